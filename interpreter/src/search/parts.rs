//! Finds the two factors of a step by parts, for a reader. A rule states only its result, so they are read off that.

use super::{Line, Method, Search};
use crate::algebra;
use crate::rule::Library;
use crate::term::{Kind, Term};
use integrule_schema::Strategy;

/// Of a longer product, not every way to split it is tried.
const MOST_FACTORS: usize = 6;

/// u, the derivative of v, that of u, and v, if the line's rule has the method `by-parts` and they can be told.
pub fn parts(library: &Library, strategy: &Strategy, line: &Line) -> Option<[Term; 4]> {
    let Method::Rule(rule) = line.method else { return None };
    library.rule(rule).method.iter().any(|method| &**method == "by-parts").then_some(())?;
    let integrand = line.integrand;
    let closed = Term::sum(line.result.terms().iter().copied().filter(|term| !term.has_integral()));
    let splits = divisors(integrand).into_iter().chain(divisors(closed)).map(|u| (u, closed / u));
    // A reduction formula has been solved for the integral, and so has a multiple of u*v.
    let fitting = |(u, v): (Term, Term)| {
        let multiple = algebra::ratio(algebra::derivative(v).filter(|it| !it.is_zero())?, integrand / u)?;
        (!multiple.is_zero()).then(|| (u, v / multiple))
    };
    let repeated = || {
        let u = first_to_differentiate(integrand).filter(|_| !line.result.has_integral())?;
        let (constant, dv) = (integrand / u).split_constant_factor();
        Some((u, constant * Search::new(library, strategy).first(dv)?.value))
    };
    let (u, v) = splits.filter_map(fitting).next().or_else(repeated)?;
    Some([u, integrand / u, algebra::compact(algebra::derivative(u)?), algebra::compact(v)])
}

/// The products of some of the factors that hold x, those of fewer factors first.
fn divisors(term: Term) -> Vec<Term> {
    let factors: Vec<Term> = term.factors().iter().copied().filter(|it| it.has_x()).take(MOST_FACTORS).collect();
    let mut masks: Vec<usize> = (1..1 << factors.len()).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let product = |mask: usize| Term::product((0..factors.len()).filter(|k| mask >> k & 1 == 1).map(|k| factors[k]));
    masks.into_iter().map(product).collect()
}

/// What goes on being differentiated where a rule takes many steps at once: a logarithm, or else a polynomial.
fn first_to_differentiate(integrand: Term) -> Option<Term> {
    let factors = || integrand.factors().iter().copied().filter(|factor| factor.has_x());
    let is_logarithm = |factor: &Term| {
        let is_power = factor.exponent().as_i64().is_some_and(|n| n > 0);
        is_power && factor.base().any(|part| matches!(part.kind(), Kind::Call("log", _)) && part.has_x())
    };
    let polynomial = Term::product(factors().filter(|factor| algebra::is_polynomial(*factor)));
    factors().find(is_logarithm).or(polynomial.has_x().then_some(polynomial))
}
