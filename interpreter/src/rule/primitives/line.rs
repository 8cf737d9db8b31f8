//! Primitives for a real x, which serve the rules for definite integrals.

use super::{Primitive, cheap, costly};
use crate::line::{self, Approach, End, Limit};
use crate::rule::definite::is_positive_or_asked;
use crate::term::{DEFINITE, SUBSTITUTION, Term, limits};
use crate::{algebra, facts, numeric};

const WORK_TO_SHORTEN: u64 = 100_000;

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap(
        "positive(a)",
        "a is known to be positive. If its sign is open, a definite integral is tried again under each sign.",
        |a| is_positive_or_asked(a[0]).then(Term::truth),
    ),
    costly("limit(u, a)", "The limit of u as x falls to a, if it is finite.", |a| {
        let (Limit::Finite(value), _) = line::limit(a[0], Approach::FromAbove(End::At(a[1]))).ok()? else {
            return None;
        };
        Some(value)
    }),
    costly("parts(a)", "`[b, c]` with real b and c, such that the constant a is `b + I*c`.", |a| {
        let (re, im) = facts::parts(a[0]).ok().filter(|_| !a[0].has_x())?;
        Some(Term::list(&[re, im]))
    }),
    costly(
        "constant_term(u)",
        "That of the Laurent series at 0 of a product of integer powers of polynomials in x and `1/x`.",
        |a| algebra::constant_term(a[0]),
    ),
    cheap(
        "iterated(u, t, a, b)",
        "The integral of u over the indeterminate t from a up to b. The integrals in u are done first.",
        |a| {
            let parameter = Term::unused_symbol("t", Term::list(a));
            Some(Term::inert_call(DEFINITE, &[a[0].substitute(a[1], parameter), a[2], a[3], parameter]))
        },
    ),
    costly(
        "real_zeros(u)",
        "The list of each `[r, p]` such that u is zero at r and at each `r + k*p`, if these are all its real zeros. p may be 0.",
        |a| real_zeros(a[0]),
    ),
    costly(
        "complex_parts(u)",
        "The real and the imaginary part of u for real x and parameters, with `heaviside` where they depend on a sign.",
        |a| complex_parts(a[0]),
    ),
    cheap("parameters(u)", "The list of the parameters of u.", |a| Some(Term::list(&facts::parameters(a[0])))),
    costly("period(u)", "A positive period of u, which need not be the least.", |a| line::period(a[0])),
    costly(
        "steady(u, a, b)",
        "The value of u, if it is the same to a hundred digits at several points between a and b.",
        |a| steady(a[0], a[1], a[2]),
    ),
];

fn real_zeros(term: Term) -> Option<Term> {
    let points = line::zeros(term, line::Interval::WHOLE);
    (points.unsolved.is_empty() && points.undecided.is_empty()).then_some(())?;
    let isolated = points.isolated.iter().map(|point| [*point, Term::int(0)]);
    let mut zeros = Vec::new();
    for [point, period] in isolated.chain(points.periodic.iter().map(|family| [family.offset, family.period])) {
        let is_zero = |point: Term| limits::attempt(u64::MAX, || facts::vanishes(term.at(point))) == Ok(true);
        // A candidate need not be a zero.
        match [is_zero(point), is_zero(point + period)] {
            [true, true] => zeros.push(Term::list(&[point, period])),
            _ if period.is_zero() && !term.has_parameter() => {}
            _ => return None,
        }
    }
    Some(Term::list(&zeros))
}

fn complex_parts(term: Term) -> Option<Term> {
    const MOST_SIGNS: usize = 3;
    // What is assumed of the problem's variable need not hold of this x.
    let x = Term::symbol("#x");
    let term = term.at(x);
    let real: Vec<_> = facts::parameters(term).into_iter().map(facts::Fact::Real).collect();
    let mut sums = [Term::int(0); 2];
    for (signs, parts) in facts::supposing(&real, || facts::cases(MOST_SIGNS, &|| facts::parts(term))).ok()? {
        let there = Term::product(signs.iter().map(|fact| Term::call("heaviside", &[fact.term()])));
        let (re, im) = parts.ok()?;
        sums = [sums[0] + there * re, sums[1] + there * im];
    }
    Some(Term::list(&sums).substitute(x, Term::x()))
}

fn steady(term: Term, low: Term, high: Term) -> Option<Term> {
    // Most terms plainly vary, and doubles show that without building exact values, which may be huge.
    let rough = |p: i64| {
        let point = Term::inert_call(SUBSTITUTION, &[term, low + Term::ratio(p, 7) * (high - low)]);
        numeric::quadrature::approximate(Some(point).filter(|point| !point.has_parameter())?)
    };
    if rough(2).zip(rough(4)).is_some_and(|(a, b)| (a - b).modulus() > 4.0 * (a.error + b.error) + 1e-9 * a.mass) {
        return None;
    }
    let at = |share: Term| limits::attempt(u64::MAX, || term.at(low + share * (high - low))).ok();
    let values = [(2, 7), (5, 11), (12, 13), (1, 17)].map(|(p, q)| at(Term::ratio(p, q)));
    let vanishes =
        |term: Term| if term.is_numeric() { term.is_zero() || numeric::vanishes(term) } else { facts::vanishes(term) };
    let first = values[0]?;
    for other in &values[1..] {
        vanishes((*other)? - first).then_some(())?;
    }
    if vanishes(first) {
        return Some(Term::int(0));
    }
    let plainer = [Term::ratio(1, 2), Term::int(0), Term::int(1), Term::ratio(1, 3)].into_iter().filter_map(at);
    let equal = plainer.filter(|value| facts::has_value(*value) && vanishes(*value - first)).chain([first]);
    let plainest = equal.min_by_key(|value| value.leaves())?;
    Some(limits::attempt(WORK_TO_SHORTEN, || algebra::compact(plainest)).unwrap_or(plainest))
}
