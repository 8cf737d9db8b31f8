//! Makes the value of an integral short, and real in form where it is real.

use super::bounded;
use crate::numeric::{self, quadrature};
use crate::rule::Library;
use crate::simplify::Simplifier;
use crate::term::{self, Class, Kind, Rational, Term};
use crate::value::Values;
use crate::{algebra, facts};
use std::f64::consts::{LN_2, PI, SQRT_2};

const WORK_FOR_FORM: u64 = 300_000;
const WORK_TO_RECOGNISE: u64 = 3_000_000;
/// What an `I` and each special function cost, in leaves.
const IMAGINARY: u32 = 40;
const SPECIAL: u32 = 15;
/// A shorter value is not worth saturating.
const SHORT: u32 = 20;

pub fn cost(term: Term) -> u32 {
    let mut cost = term.leaves().saturating_add(if term.has_imaginary_unit() { IMAGINARY } else { 0 });
    term.walk(&mut |part| {
        let is_special = part.class() > Class::Elementary;
        cost = cost.saturating_add(if is_special && matches!(part.kind(), Kind::Call(..)) { SPECIAL } else { 0 });
        is_special
    });
    cost
}

pub fn tidy(library: &Library, value: Term) -> Term {
    let mut best = bounded(WORK_TO_RECOGNISE, || recognised(value)).flatten().unwrap_or(value);
    let forms: [&dyn Fn(Term) -> Option<Term>; 8] = [
        &|term| Some(facts::refine(term)),
        &|term| Some(shortest(term)),
        &|term| Some(shortest(inside_calls(term))),
        &|term| Some(shortest(with_plain_calls(library, term))),
        &|term| in_parts(term).map(shortest),
        &|term| Some(shortest(with_logarithms_split(inside_calls(term)))),
        &with_angles_added,
        &|term| saturated(library, term),
    ];
    for form in forms {
        if best.children().is_empty() {
            break;
        }
        best = bounded(WORK_FOR_FORM, || form(best)).flatten().filter(|form| cost(*form) < cost(best)).unwrap_or(best);
    }
    best
}

fn with_plain_calls(library: &Library, term: Term) -> Term {
    let inner = term.map_children(|child| with_plain_calls(library, child));
    let is_special = matches!(inner.kind(), Kind::Call(..)) && inner.class() > Class::Elementary;
    is_special.then(|| library.helper("plain_constant", &[inner])).flatten().unwrap_or(inner)
}

fn saturated(library: &Library, term: Term) -> Option<Term> {
    (term.leaves() > SHORT)
        .then(|| Simplifier::new(library, term).value(&mut Values::new(library), term, WORK_FOR_FORM / 4).0)
}

fn shortest(term: Term) -> Term {
    let expanded = bounded(WORK_FOR_FORM / 4, || algebra::expand(term)).unwrap_or(term);
    let compact = bounded(WORK_FOR_FORM / 3, || algebra::compact(expanded));
    [term, expanded].into_iter().chain(compact).min_by_key(|form| cost(*form)).unwrap_or(term)
}

fn inside_calls(term: Term) -> Term {
    let inner = term.map_children(inside_calls);
    if matches!(inner.kind(), Kind::Call(..) | Kind::Power(..)) { inner.map_children(shortest) } else { inner }
}

fn in_parts(term: Term) -> Option<Term> {
    let (re, im) = facts::parts(term).ok()?;
    Some(inside_calls(if facts::vanishes(im) { re } else { re + Term::symbol("I") * im }))
}

/// The logarithm of a product of powers of positive numbers becomes a sum of logarithms of primes.
fn with_logarithms_split(term: Term) -> Term {
    let of_integer = |n: Rational| {
        let primes = term::factorize(&n);
        Term::sum(primes.into_iter().map(|(p, k)| Term::int(k) * Term::number(p).log()))
    };
    let of_factor = |factor: &Term| {
        let (base, n) = (factor.base(), factor.exponent());
        (facts::is(base, facts::Signs::POSITIVE) && facts::is_real(n)).then_some(())?;
        let split = base.as_number().map(|q| of_integer(q.numerator()) - of_integer(q.denominator()));
        Some(n * split.unwrap_or_else(|| base.log()))
    };
    term.replace(&mut |part| {
        let Kind::Call("log", [argument]) = part.kind() else { return None };
        argument.factors().iter().map(of_factor).collect::<Option<Vec<_>>>().map(Term::sum)
    })
}

/// Inverse functions often add up to a multiple of pi.
fn with_angles_added(term: Term) -> Option<Term> {
    let is_angle =
        |part: &Term| matches!(part.kind(), Kind::Call("atan" | "asin" | "acos" | "acot" | "asec" | "acsc", _));
    let (mut groups, mut rest) = (Vec::<(Term, Term)>::new(), Vec::new());
    term.any(|part| is_angle(&part)).then_some(())?;
    for part in algebra::expand(term).terms() {
        let Some(angle) = part.factors().iter().copied().find(|it| is_angle(it) && it.is_numeric()) else {
            rest.push(*part);
            continue;
        };
        let (unit, multiple) = ((*part / angle).without_coefficient(), Term::number(part.coefficient()) * angle);
        match groups.iter_mut().find(|group| group.0 == unit) {
            Some(group) => group.1 = group.1 + multiple,
            None => groups.push((unit, multiple)),
        }
    }
    let added = groups.into_iter().map(|(unit, sum)| unit * multiple_of(Term::symbol("Pi"), sum).unwrap_or(sum));
    Some(shortest(Term::sum(added.chain(rest))))
}

/// A long constant that is a small rational multiple of a usual one.
fn recognised(term: Term) -> Option<Term> {
    (cost(term) > 12 && facts::parameters(term).is_empty()).then_some(())?;
    let (pi, two) = (Term::symbol("Pi"), Term::int(2));
    let value = term::memoized(term, move || quadrature::approximate(term))?.re;
    let sizes = [
        (Term::int(1), 1.0),
        (two.sqrt(), SQRT_2),
        (Term::int(3).sqrt(), 3_f64.sqrt()),
        (two.log(), LN_2),
        ((Term::int(1) + two.sqrt()).log(), 1_f64.asinh()),
    ];
    let units = (0..4).flat_map(|n| sizes.map(|(size, number)| (size, n, number * PI.powi(n))));
    let others = [
        (Term::symbol("Catalan"), 0, 0.915_965_594_177_219),
        (Term::call("zeta", &[Term::int(3)]), 0, 1.202_056_903_159_594),
    ];
    let mut units = units.chain(others).filter(|(.., number)| denominator(value / number).is_some());
    units.find_map(|(size, n, _)| multiple_of(size * pi.powi(n.into()), term))
}

/// The small denominator of a ratio that seems rational.
fn denominator(ratio: f64) -> Option<i64> {
    let fits = |q: &i64| ((ratio * *q as f64).round() - ratio * *q as f64).abs() < 1e-8;
    (1..=720).find(fits).filter(|_| ratio.abs() < 1e4)
}

/// The rational multiple of `unit` that a constant equals to a hundred digits.
fn multiple_of(unit: Term, term: Term) -> Option<Term> {
    let value = term::memoized(term, move || quadrature::approximate(term))?;
    let ratio = value.re / numeric::real_value(unit)?;
    let denominator = denominator(ratio).filter(|_| value.im.abs() <= 1e-9)?;
    let multiple = Term::ratio((ratio * denominator as f64).round() as i64, denominator) * unit;
    // A tiny number is no zero.
    (!multiple.is_zero() || value.mass <= value.error).then_some(())?;
    numeric::vanishes(term - multiple).then_some(multiple)
}
