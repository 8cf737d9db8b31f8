//! The few places where a reader prefers a form with a leaf or two more.

use super::gather::with_content_outside;
use crate::algebra;
use crate::term::{Kind, Term};

/// The leaves that it is worth to be rid of a minus sign before a bracket, or of a fraction inside one.
const PRICE: u32 = 3;

/// `2*(a*x + 5)/a` for `(2*x + 10/a)`, and `(b - a)/2` for `-(a - b)/2`.
fn with_plain_bracket(product: Term, sum: Term) -> Term {
    let affordable = |form: &Term| form.leaves() <= product.leaves() + PRICE;
    let below = sum.terms().iter().flat_map(Term::factors).filter(|factor| {
        matches!(factor.base().kind(), Kind::Symbol(_)) && factor.exponent().as_i64().is_some_and(|n| n < 0)
    });
    let mut below: Vec<Term> = below.copied().collect();
    below.sort_by_key(|power| (power.base(), power.exponent().as_i64()));
    below.dedup_by_key(|power| power.base());
    let options = [Term::product(below), Term::int(1)].map(|outside| with_content_outside(product, sum, outside));
    let (product, sum) = options.into_iter().find(|(form, _)| affordable(form)).unwrap_or((product, sum));
    let negative = |term: &Term| term.coefficient().is_negative();
    if !(sum.terms().iter().all(negative) || negative(&product) && sum.terms().iter().any(negative)) {
        return product;
    }
    let others = product.factors().iter().copied().filter(|factor| *factor != sum);
    let flipped = Term::product(others.chain([Term::int(-1), -sum]));
    if product.factors().contains(&sum) && flipped.leaves() <= product.leaves() + PRICE { flipped } else { product }
}

/// Makes each bracket plain, but for those that the integrand has and those under a root.
fn with_plain_brackets(term: Term, integrand: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        _ if part.leaves() < 6 => Some(part),
        Kind::Power(base, exponent) if !exponent.is_integer() && base.leaves() > 1 => Some(part),
        Kind::Product(factors) if factors.iter().any(|factor| factor.is_sum()) => {
            let product = part.map_children(|factor| with_plain_brackets(factor, integrand));
            let is_new = |sum: &&Term| sum.is_sum() && !integrand.contains(**sum);
            let plain = |product: Term, sum: &Term| {
                if product.factors().contains(sum) && product != *sum {
                    with_plain_bracket(product, *sum)
                } else {
                    product
                }
            };
            Some(product.factors().iter().filter(is_new).fold(product, plain))
        }
        _ => None,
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
    within(with_plain_brackets(expanded, integrand), expanded)
}
