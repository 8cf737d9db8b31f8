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

// SAFETY: nothing in it changes behind a reference, and it owns its numbers: see `Rational`.
unsafe impl Sync for Form {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Expr {
    /// The operands of the outermost operation.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (list, pair): (&[Expr], _) = match &self.form {
            Form::Number(_) | Form::Name(_) | Form::Optional(_) => (&[], None),
            Form::Sum(parts) | Form::Product(parts) | Form::Call(_, parts) | Form::List(parts) => (parts, None),
            Form::And(parts) | Form::Or(parts) => (parts, None),
            Form::Not(inner) => (std::slice::from_ref(inner), None),
            Form::Power(a, b) | Form::Compare(_, a, b) | Form::Bind(a, b) => (&[], Some([&**a, &**b])),
        };
        list.iter().chain(pair.into_iter().flatten())
    }

    /// The expression and all its parts, from the left.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let (next, start) = (pending.pop()?, pending.len());
            pending.extend(next.children());
            pending[start..].reverse();
            Some(next)
        })
    }

    pub(super) fn as_name(&self) -> Option<&str> {
        if let Form::Name(name) = &self.form { Some(name) } else { None }
    }

    pub(super) fn first_name(&self) -> Option<&str> {
        self.parts().find_map(Expr::as_name)
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.parts().any(|part| part.as_name() == Some(name))
    }

    /// The operation `form` on one or more operands. One operand stands for itself.
    pub(super) fn gathered(form: fn(Vec<Expr>) -> Form, mut operands: Vec<Expr>) -> Expr {
        let span = operands[0].span.start..operands[operands.len() - 1].span.end;
        if operands.len() == 1 { operands.remove(0) } else { Expr { form: form(operands), span } }
    }

    pub(super) fn integer(value: i64, span: Range<usize>) -> Expr {
        Expr { form: Form::Number(value.into()), span }
    }

    /// The product, with the factors of both sides in one list.
    pub(super) fn times(self, other: Expr) -> Expr {
        let span = self.span.start.min(other.span.start)..self.span.end.max(other.span.end);
        let mut factors = if let Form::Product(factors) = self.form { factors } else { vec![self] };
        match other.form {
            Form::Product(more) => factors.extend(more),
            _ => factors.push(other),
        }
        Expr { form: Form::Product(factors), span }
    }

    pub(super) fn power(self, exponent: Expr) -> Expr {
        let span = self.span.start.min(exponent.span.start)..self.span.end.max(exponent.span.end);
        Expr { form: Form::Power(self.into(), exponent.into()), span }
    }

    /// The expression after a minus sign, which stands at `sign`.
    pub(super) fn negated(self, sign: Range<usize>) -> Expr {
        match &self.form {
            Form::Number(number) => Expr { form: Form::Number(-number), span: sign.start..self.span.end },
            _ => Expr::integer(-1, sign).times(self),
        }
    }

    pub(super) fn reciprocal(self) -> Expr {
        let minus_one = Expr::integer(-1, self.span.clone());
        self.power(minus_one)
    }
}
