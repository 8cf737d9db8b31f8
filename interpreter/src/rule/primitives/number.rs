//! Primitives on numbers and on what is free of x.

use super::{Primitive, cheap, costly, truth};
use crate::algebra::{self, rational_value as rational, seems_negative, sign};
use crate::facts::{self, Signs};
use crate::term::{Rational, Term, limits};
use std::cmp::Ordering;

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap("integer(n)", "n is an integer, however it is written.", |a| truth(rational(a[0])?.is_integer())),
    cheap("whole(n)", "n is an integer, or is one by the assumptions.", |a| {
        truth(!a[0].has_x() && facts::is_whole(rational(a[0]).map_or(a[0], |n| Term::number(n.clone()))))
    }),
    cheap("real(a)", "a is a real number, or is one by the assumptions.", |a| {
        truth(!a[0].has_x() && (a[0].is_numeric() || facts::any()) && facts::is_real(a[0]))
    }),
    cheap("rational(n)", "n is a rational number.", |a| truth(rational(a[0]).is_some())),
    cheap("fraction(n)", "n is rational and no integer.", |a| truth(!rational(a[0])?.is_integer())),
    cheap("even(n)", "n is an even integer.", |a| truth(half(rational(a[0])?).is_integer())),
    cheap("odd(n)", "n is an odd integer.", |a| truth(half(&(rational(a[0])? + &Rational::ONE)).is_integer())),
    cheap("constant(u)", "u is free of x.", |a| truth(!a[0].has_x())),
    cheap("numeric(u)", "u holds neither x nor a parameter.", |a| truth(a[0].is_numeric())),
    cheap("imaginary(u)", "u holds `I` or another root of -1.", |a| truth(a[0].has_imaginary_unit())),
    cheap("negative_form(u)", "u is written with a minus sign: true of just one of u and -u.", |a| {
        truth(a[0].looks_negative())
    }),
    costly(
        "seems_negative(a)",
        "a is known to be negative or, if its sign is open, is so if its symbols are taken as positive.",
        |a| truth(is_rather_negative(a[0])),
    ),
    cheap("integer_part(n)", "The floor of the rational term of n: 1 for `3/2`, 2 for `m + 2`.", |a| {
        Some(Term::number(a[0].terms()[0].as_number().map_or(Rational::ZERO, Rational::floor)))
    }),
    cheap("numerator(u)", "The product of the factors of u without a negative exponent.", |a| {
        Some(a[0] * denominator(a[0]))
    }),
    cheap("denominator(u)", "The product of the other factors, inverted.", |a| Some(denominator(a[0]))),
    cheap("gcd(list)", "The largest g of which all items are integer multiples: `n/2` for `[n, 3*n/2]`.", |a| {
        algebra::common_measure(a[0].as_list()?)
    }),
    cheap("lcm(list)", "The least common multiple of rational numbers.", |a| {
        let inverses = a[0].as_list()?.iter().map(|n| n.as_number().map(Rational::recip));
        Some(Term::number(inverses.collect::<Option<Vec<_>>>()?.into_iter().reduce(|g, n| g.gcd(&n))?.abs().recip()))
    }),
    cheap("min(list)", "The least of real numbers.", |a| extreme(a[0], Ordering::Less)),
    cheap("max(list)", "The greatest of real numbers.", |a| extreme(a[0], Ordering::Greater)),
    cheap("binomial(n, k)", "The binomial coefficient, for an integer k >= 0.", |a| {
        let k = a[1].as_i64().filter(|k| *k >= 0)?;
        Some((0..k).fold(Term::int(1), |product, j| {
            limits::spend(4);
            Term::product([product, a[0] - Term::int(j), Term::ratio(1, j + 1)])
        }))
    }),
    costly("root(a, n)", "The simplest r with `r^n = a`, on any branch: `2*b` for `root(4*b^2, 2)`.", |a| {
        Some(root(a[0], a[1].as_i64().filter(|n| *n > 0)?))
    }),
];

fn is_rather_negative(term: Term) -> bool {
    let known = |wanted: Signs| facts::any() && !term.has_x() && facts::is(term, wanted);
    !known(Signs::NOT_NEGATIVE) && (known(Signs::NOT_POSITIVE) || seems_negative(term))
}

fn half(number: &Rational) -> Rational {
    number / &2.into()
}

fn denominator(term: Term) -> Term {
    let below = term.symbolic_factors().iter().filter(|factor| factor.exponent().coefficient().is_negative());
    Term::product(below.map(|factor| factor.recip()).chain([Term::number(term.coefficient().denominator())]))
}

fn extreme(list: Term, wanted: Ordering) -> Option<Term> {
    let (first, rest) = list.as_list()?.split_first()?;
    rest.iter().try_fold(*first, |best, item| Some(if sign(*item - best)? == wanted { *item } else { best }))
}

fn root(term: Term, n: i64) -> Term {
    // The principal root is real where the assumptions make the term positive, and other branches may be negative.
    let principal = (facts::any() && term.has_parameter() && !term.has_x() && facts::is(term, Signs::POSITIVE))
        .then(|| facts::refine(term.pow(Term::ratio(1, n))));
    let candidates = [term, algebra::factor(term)].map(|form| root_of_factors(form, n));
    let candidates = candidates.map(|root| principal.filter(|_| !facts::is(root, Signs::POSITIVE)).unwrap_or(root));
    candidates.into_iter().min_by_key(|root| (root.class(), root.leaves())).unwrap_or(term)
}

/// The product of a root of each factor. A minus sign goes into a sum if there is one, since that needs no `I`.
fn root_of_factors(term: Term, n: i64) -> Term {
    let (mut roots, mut negative) = (Vec::new(), term.coefficient().is_negative());
    let mut inexact = Vec::new();
    for factor in term.symbolic_factors() {
        let (base, exponent) = (factor.base(), factor.exponent());
        let odd = exponent.as_i64().is_some_and(|k| k % 2 != 0);
        let flip = odd && (base.is_sum() || facts::any()) && is_rather_negative(base);
        negative ^= flip;
        let power = (if flip { -base } else { base }, exponent / Term::int(n));
        if odd && !power.1.is_integer() { inexact.push(power) } else { roots.push(power.0.pow(power.1)) }
    }
    let host =
        inexact.iter().position(|(base, _)| base.is_sum()).or(inexact.iter().position(|(base, _)| !base.is_numeric()));
    match host {
        _ if !negative => {}
        _ if n % 2 == 1 => roots.push(Term::int(-1)),
        Some(index) => inexact[index].0 = -inexact[index].0,
        None => roots.push(Term::int(-1).pow(Term::ratio(1, n))),
    }
    roots.push(Term::number(term.coefficient().abs()).pow(Term::ratio(1, n)));
    Term::product(roots.into_iter().chain(inexact.into_iter().map(|(base, exponent)| base.pow(exponent))))
}
