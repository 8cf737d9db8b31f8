//! Primitives for a real x, which serve the rules for definite integrals.

use super::{Primitive, cheap, costly};
use crate::line::{self, Approach, End, Limit};
use crate::rule::definite::is_positive_or_asked;
use crate::term::{Term, limits};
use crate::{algebra, facts, numeric};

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
    costly("period(u)", "A positive period of u, which need not be the least.", |a| line::period(a[0])),
    costly(
        "steady(u, a, b)",
        "The value of u, if it is the same to a hundred digits at several points between a and b.",
        |a| steady(a[0], a[1], a[2]),
    ),
];

fn steady(term: Term, low: Term, high: Term) -> Option<Term> {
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
    equal.map(algebra::compact).min_by_key(|value| value.leaves())
}
