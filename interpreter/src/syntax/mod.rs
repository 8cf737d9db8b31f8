//! Reading and printing expressions.

mod expr;

pub use expr::{Comparison, Expr, Form};
