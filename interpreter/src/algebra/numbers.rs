//! Rational numbers, however they are written, and rational ratios.

use super::together;
use crate::term::{Kind, Rational, Term, limits};

const WORK_TO_SEE_A_NUMBER: u64 = 20_000;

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
