//! Multiplies out products and powers of sums, without entering functions or denominators.

use super::{compact, is_zero};
use crate::term::{self, Kind, Rational, Term, limits};
use std::rc::Rc;

/// A sum with every product and positive power of sums multiplied out.
pub fn expand(term: Term) -> Term {
    if term.children().is_empty() {
        return term;
    }
    term::memoized(term, move || multiply_out(term, &|_| true, &expand))
}

/// The sum of distinct products that hold x, each with one constant coefficient.
pub fn expand_in_x(term: Term) -> Term {
    if !term.has_x() || term.is_x() {
        return term;
    }
    term::memoized(term, move || {
        let sum = multiply_out(term, &Term::has_x, &expand_in_x);
        let mut parts: Vec<(Term, Term)> = sum.terms().iter().map(|term| term.split_constant_factor()).collect();
        parts.sort_by_key(|(_, varying)| *varying);
        Term::sum(parts.chunk_by(|a, b| a.1 == b.1).map(|like| match like {
            [(constant, varying)] => *constant * *varying,
            _ => {
                let total = Term::sum(like.iter().map(|(constant, _)| *constant));
                if is_zero(total) { Term::int(0) } else { compact(total) * like[0].1 }
            }
        }))
    })
}

fn multiply_out(term: Term, opens: &dyn Fn(Term) -> bool, inner: &dyn Fn(Term) -> Term) -> Term {
    let summands = |sum: Term| -> Vec<Term> {
        let (open, shut): (Vec<Term>, Vec<Term>) = sum.terms().iter().partition(|term| opens(**term));
        open.into_iter().chain((!shut.is_empty()).then(|| Term::sum(shut))).collect()
    };
    match term.kind() {
        Kind::Sum(terms) => Term::sum(terms.iter().map(|term| inner(*term))),
        Kind::Product(factors) => {
            let (sums, plain): (Vec<Term>, Vec<Term>) =
                factors.iter().map(|factor| inner(*factor)).partition(|factor| factor.is_sum() && opens(*factor));
            sums.into_iter().fold(Term::product(plain), |product, sum| {
                let (left, right) = (summands(product), summands(sum));
                limits::spend((left.len() * right.len()) as u64);
                Term::sum(left.iter().flat_map(|a| right.iter().map(|b| inner(*a * *b))))
            })
        }
        Kind::Power(base, n) if base.is_sum() && opens(base) => match n.as_i64().filter(|n| *n > 0) {
            Some(n) => Term::sum(multinomial(&summands(inner(base)), n).into_iter().map(inner)),
            None => term,
        },
        _ => term,
    }
}

/// The terms of the n-th power of a sum.
fn multinomial(terms: &[Term], n: i64) -> Vec<Term> {
    let [first, rest @ ..] = terms else { return Vec::new() };
    if rest.is_empty() || n == 0 {
        return vec![first.powi(n)];
    }
    limits::spend(n.unsigned_abs().saturating_mul(8));
    let (mut binomial, mut expanded) = (Rational::ONE, Vec::new());
    for k in 0..=n {
        let factor = Term::number(binomial.clone()) * first.powi(n - k);
        expanded.extend(multinomial(rest, k).into_iter().map(|term| term * factor));
        binomial = &binomial * &Rational::new(n - k, k + 1);
    }
    expanded
}

/// The pairs of a coefficient and an exponent, if the term is a sum of constant multiples of constant powers of x.
pub fn coefficients(term: Term) -> Option<Rc<[(Term, Term)]>> {
    term::memoized(term, move || {
        let (constant, varying) = expand_in_x(term).split_constant_term();
        let mut found = Vec::from_iter((!constant.is_zero()).then(|| (constant, Term::int(0))));
        for monomial in varying.terms().iter().filter(|monomial| !monomial.is_zero()) {
            let (coefficient, power) = monomial.split_constant_factor();
            (power.base().is_x() && !power.exponent().has_x()).then(|| found.push((coefficient, power.exponent())))?;
        }
        found.sort_by_key(|(_, exponent)| *exponent);
        Some(found.into())
    })
}
