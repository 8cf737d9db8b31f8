//! Reading and printing expressions.

mod error;
mod expr;
mod strict;
mod token;

pub use error::SyntaxError;
pub use expr::{Comparison, Expr, Form};
pub use strict::{Case, parse_case, parse_rule};
