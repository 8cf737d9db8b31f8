//! The syntax tree of an expression as written, before it becomes a term.

use crate::term::Rational;
use std::ops::Range;

/// An expression, with the bytes of the text that it came from.
#[derive(Clone, Debug)]
pub struct Expr {
    pub form: Form,
    pub span: Range<usize>,
}

/// The outermost operation of an expression.
#[derive(Clone, Debug)]
pub enum Form {
    Number(Rational),
    Name(String),
    /// `a?`, in a pattern.
    Optional(String),
    /// `a - b` is a sum of `a` and the product of -1 and `b`.
    Sum(Vec<Expr>),
    /// All the factors of `-a*b/c`, in one list: -1, `a`, `b` and `c^-1`.
    Product(Vec<Expr>),
    Power(Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
    List(Vec<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    /// `pattern := value`.
    Bind(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
