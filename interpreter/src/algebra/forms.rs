//! Other ways to write a term: over one denominator, factored, or as is shortest.

use super::{Field, expand};
use crate::term::{self, Kind, Term};

/// A term larger than this is not multiplied out on the chance that it shrinks.
const MOST_LEAVES_TO_EXPAND: u32 = 40;

/// Whether a sum is reached without entering a function or a root.
fn has_sum(term: Term) -> bool {
    match term.kind() {
        Kind::Sum(_) => true,
        Kind::Product(factors) => factors.iter().any(|factor| has_sum(*factor)),
        Kind::Power(base, n) => n.is_integer() && has_sum(base),
        _ => false,
    }
}

/// One fraction in lowest terms, with its denominator factored.
pub fn together(term: Term) -> Term {
    if !has_sum(term) {
        return term;
    }
    term::memoized(term, move || Field::new(&[term]).import(term).term())
}

/// One fraction in lowest terms, factored as far as that makes it shorter.
pub fn factor(term: Term) -> Term {
    if !has_sum(term) {
        return term;
    }
    term::memoized(term, move || Field::new(&[term]).import(term).factored_if_cheap().term())
}

/// The product of powers of irreducible polynomials in the kernels.
pub fn factor_list(term: Term) -> Term {
    Field::new(&[term]).import(term).factored().separate()
}

/// The shortest of the term as it is, factored and expanded.
pub fn compact(term: Term) -> Term {
    if !has_sum(term) {
        return term;
    }
    term::memoized(term, move || {
        let factored = factor(term);
        let low = |factor: &Term| !factor.base().is_sum() || factor.exponent().is_one();
        let small = factored.leaves() <= MOST_LEAVES_TO_EXPAND && factored.factors().iter().all(low);
        let forms = [term, factored].into_iter().chain(small.then(|| expand(factored)));
        forms.min_by_key(|form| form.leaves()).unwrap_or(term)
    })
}
