//! The sign of a constant.

use super::{is_zero, rational_value};
use crate::numeric::real_value;
use crate::term::{Kind, Rational, Term};
use std::cmp::Ordering;

/// The sign of a term, if it is known to be a real number.
pub fn sign(term: Term) -> Option<Ordering> {
    match rational_value(term) {
        Some(number) => Some(number.cmp(&Rational::ZERO)),
        None if !term.is_numeric() => None,
        None if is_zero(term) => Some(Ordering::Equal),
        None => real_value(term)?.partial_cmp(&0.0),
    }
}

/// Whether a term is a negative number, or has the sign of one if its symbols are taken as positive.
pub fn seems_negative(term: Term) -> bool {
    if let Some(order) = term.is_numeric().then(|| sign(term)).flatten() {
        return order.is_lt();
    }
    match term.kind() {
        Kind::Product(factors) => factors.iter().filter(|factor| seems_negative(**factor)).count() % 2 == 1,
        Kind::Power(base, n) => n.as_i64().is_some_and(|n| n % 2 != 0) && seems_negative(base),
        // The simplest term decides, so that `b^2 - 4*a*c` and `1 - a^2` count as positive.
        Kind::Sum(terms) => {
            let simplicity = |term: &&Term| (term.symbolic_factors().len(), term.without_coefficient().leaves());
            terms.iter().min_by_key(simplicity).is_some_and(|term| seems_negative(*term))
        }
        _ => false,
    }
}
