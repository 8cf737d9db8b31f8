//! Reading and printing expressions.
//!
//! Typed text is transcribed to plain signs, parsed to an [`Expr`], and resolved to a term. A term is laid out as a
//! person would arrange it, then written in one [`Syntax`].

mod alphabet;
mod assumptions;
mod bounds;
mod conditions;
mod decimal;
mod differential;
mod error;
mod expr;
mod latex_input;
mod latex_output;
mod latex_rule;
mod layout;
mod loose;
mod notation;
mod preamble;
mod print;
mod programs;
mod read;
mod resolve;
mod signs;
mod spellings;
mod strict;
mod targets;
mod template;
mod token;
mod transcript;

pub use assumptions::{Assumption, Property, read_assumptions, take_assumptions};
pub use bounds::{Bounds, take_words};
pub use conditions::{compared, joined, otherwise, piecewise};
pub use decimal::DECIMAL;
pub use error::SyntaxError;
pub use expr::{Comparison, Expr, Form};
pub use latex_rule::rule_latex;
pub use print::{Syntax, print};
pub use read::{Problem, read, read_bound, read_expression};
pub use spellings::Spellings;
pub use strict::{Case, parse_case, parse_let, parse_rule};

#[cfg(test)]
mod tests;
