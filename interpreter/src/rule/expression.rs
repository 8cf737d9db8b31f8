//! Reads the names of an expression as written, and builds the expressions that a pattern is expanded into.

use super::pattern::MAYBE;
use crate::syntax::{Comparison, Expr, Form};
use crate::term::{CONSTANTS, ROOT};

pub fn for_each_part(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    match &mut expr.form {
        Form::Number(_) | Form::Name(_) | Form::Optional(_) => {}
        Form::Sum(parts)
        | Form::Product(parts)
        | Form::Call(_, parts)
        | Form::List(parts)
        | Form::And(parts)
        | Form::Or(parts) => {
            parts.iter_mut().for_each(visit);
        }
        Form::Power(a, b) | Form::Compare(_, a, b) | Form::Bind(a, b) => {
            visit(a);
            visit(b);
        }
        Form::Not(inner) => visit(inner),
    }
}

/// Whether some part of an expression passes `test`.
pub fn any<'e>(expr: &'e Expr, test: &mut impl FnMut(&'e Expr) -> bool) -> bool {
    test(expr) || expr.children().any(|part| any(part, test))
}

/// Whether some name that an expression holds or calls passes `test`.
pub fn mentions<'e>(expr: &'e Expr, mut test: impl FnMut(&'e str) -> bool) -> bool {
    any(expr, &mut |part| matches!(&part.form, Form::Name(it) | Form::Optional(it) | Form::Call(it, _) if test(it)))
}

/// The names that a pattern gives a value.
pub fn names_of(pattern: &Expr) -> Vec<&str> {
    let mut names = Vec::new();
    any(pattern, &mut |part| {
        if let Form::Name(name) | Form::Optional(name) = &part.form
            && !(name == "x" || name == ROOT || CONSTANTS.contains(&name.as_str()))
        {
            names.push(name.as_str());
        }
        false
    });
    names
}

/// A pattern whose names all have values, as a formula.
pub fn without_marks(mut pattern: Expr) -> Expr {
    fn strip(expr: &mut Expr) {
        for_each_part(expr, &mut strip);
        match &mut expr.form {
            Form::Optional(name) => expr.form = Form::Name(std::mem::take(name)),
            Form::Call(head, parts) if head == MAYBE && parts.len() == 1 => *expr = parts.remove(0),
            _ => {}
        }
    }
    strip(&mut pattern);
    pattern
}

pub fn name(name: &str, at: &Expr) -> Expr {
    Expr { form: Form::Name(name.to_owned()), span: at.span.clone() }
}

pub fn number(value: i64, at: &Expr) -> Expr {
    Expr { form: Form::Number(value.into()), span: at.span.clone() }
}

pub fn call(head: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
    let arguments: Vec<Expr> = arguments.into();
    Expr { span: arguments[0].span.clone(), form: Form::Call(head.to_owned(), arguments) }
}

pub fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    Expr { span: left.span.clone(), form: Form::Compare(comparison, left.into(), right.into()) }
}

pub fn bind(pattern: Expr, value: Expr) -> Expr {
    Expr { span: pattern.span.clone(), form: Form::Bind(pattern.into(), value.into()) }
}
