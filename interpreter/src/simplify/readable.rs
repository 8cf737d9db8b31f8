//! The few places where a reader prefers a form with a leaf or two more.

use crate::algebra;
use crate::term::Term;

/// The leaves that it is worth to be rid of a minus sign before a bracket.
const PRICE_OF_A_SIGN: u32 = 3;

/// `(b - a)/2` for `-(a - b)/2`, but for the sums that the integrand has.
fn without_outer_signs(term: Term, integrand: Term) -> Term {
    term.replace(&mut |part| {
        if part.leaves() < 6 || part.factors().len() < 2 || !part.coefficient().is_negative() {
            return (part.leaves() < 6).then_some(part);
        }
        let is_mixed = |sum: &Term| sum.is_sum() && sum.terms().iter().any(|term| term.coefficient().is_negative());
        let sums = part.factors().iter().copied().filter(is_mixed).filter(|sum| !integrand.contains(*sum));
        let flipped = |sum: Term| {
            let others = part.factors().iter().copied().filter(|factor| *factor != sum);
            Term::product(others.chain([Term::int(-1), -sum]))
        };
        let best = sums.map(flipped).min_by_key(|form| form.leaves())?;
        let pays = best.leaves() <= part.leaves() + PRICE_OF_A_SIGN && !best.coefficient().is_negative();
        pays.then(|| best.map_children(|factor| without_outer_signs(factor, integrand)))
    })
}

/// `x^3/3 + x^2/2` for `x^2*(2*x + 3)/6`.
fn as_monomials(term: Term) -> Option<Term> {
    let sum = *term.factors().iter().find(|factor| factor.is_sum() && factor.has_x())?;
    let is_monomial = |term: &Term| term.factors().iter().all(|factor| !factor.has_x() || factor.base().is_x());
    let outside = Some(term / sum).filter(|outside| outside.without_coefficient().base().is_x())?;
    let plain = !term.has_parameter() || outside.without_coefficient().is_x();
    (plain && algebra::is_polynomial(term) && sum.terms().iter().all(is_monomial)).then(|| sum.distribute(outside))
}

/// The same value as it reads best, if that has no more than `most` leaves.
pub fn readable(answer: Term, integrand: Term, most: u32) -> Term {
    let within = |form: Term, before: Term| if form.leaves() <= most { form } else { before };
    let expanded = within(Term::sum(answer.terms().iter().map(|term| as_monomials(*term).unwrap_or(*term))), answer);
    within(without_outer_signs(expanded, integrand), expanded)
}
