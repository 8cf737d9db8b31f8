//! Questions on the shape and the sign of a term.

use super::{is_zero, together};
use crate::numeric::real_value;
use crate::term::{self, Kind, Rational, Term, feature, limits};
use std::cmp::Ordering;

const WORK_TO_SEE_A_NUMBER: u64 = 20_000;

pub fn is_rational_function(term: Term) -> bool {
    term.features() & !feature::VARIABLE == 0
}

/// Whether x occurs in sums, products and positive integer powers only.
pub fn is_polynomial(term: Term) -> bool {
    is_rational_function(term)
        && match term.kind() {
            _ if !term.has_x() => true,
            Kind::Power(base, n) => n.as_number().is_some_and(Rational::is_positive) && is_polynomial(base),
            _ => term::memoized(term, move || term.children().iter().copied().all(is_polynomial)),
        }
}

/// The value of a term that is a rational number, perhaps in disguise as `(2*n + 2)/(n + 1)`.
pub fn rational_value(term: Term) -> Option<&'static Rational> {
    let compound = |part: &Term| part.factors().iter().any(|factor| factor.base().is_sum());
    if term.has_x() || !term.terms().iter().any(compound) {
        return term.as_number();
    }
    together(term).as_number()
}

/// The term with each constant sum that is a number, such as `2*(a + 1) - 2*a`, written as that number.
pub fn with_numbers_undisguised(term: Term) -> Term {
    let number = |sum: Term| limits::attempt(WORK_TO_SEE_A_NUMBER, || rational_value(sum)).ok().flatten();
    term.replace(&mut |part| match part.kind() {
        _ if !part.has_parameter() => Some(part),
        Kind::Sum(_) if !part.has_x() => Some(number(part).map_or(part, |number| Term::number(number.clone()))),
        _ => None,
    })
}

/// The largest g of which all the terms are integer multiples.
pub fn common_measure(terms: &[Term]) -> Option<Term> {
    let numeric = terms.iter().try_fold(Rational::ZERO, |measure, term| Some(measure.gcd(term.as_number()?)));
    if let Some(measure) = numeric {
        return (!measure.is_zero()).then(|| Term::number(measure.abs()));
    }
    let first = *terms.iter().find(|term| !term.is_zero())?;
    let first = if first.looks_negative() { -first } else { first };
    let mut ratios =
        terms.iter().map(|term| rational_value(*term / first).or_else(|| together(*term / first).as_number()));
    let measure = ratios.try_fold(Rational::ZERO, |measure, ratio| Some(measure.gcd(ratio?)))?;
    Some(super::compact(first * Term::number(measure.abs())))
}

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
