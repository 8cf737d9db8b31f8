//! Cauchy's principal value, as ordinary integrals.

use super::Integral;
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Limit};
use crate::term::Term;

const MOST_POINTS: usize = 100;

/// Integrals whose sum is the principal value: the two sides of each inner pole are folded onto each other, and so are
/// those of the whole line. Each comes with the pole that its x is measured from.
pub fn folded(integral: Integral) -> Result<Vec<(Integral, Option<Term>)>, Doubt> {
    let (mut rest, sign) = integral.rising()?;
    rest.integrand = sign * rest.integrand;
    let (x, zero) = (Term::x(), End::At(Term::int(0)));
    if (rest.low, rest.high) == (End::MinusInfinity, End::Infinity) {
        rest = Integral { integrand: algebra::compact(rest.integrand + rest.integrand.at(-x)), low: zero, ..rest };
    }
    let (integrand, mut poles) = (rest.integrand, Vec::new());
    for point in line::singular_points(integrand, rest.interval()).listed(rest.interval(), MOST_POINTS)? {
        let limit = line::limit((x - point) * integrand, Approach::FromAbove(End::At(point)))?.0;
        poles.extend((!matches!(limit, Limit::Finite(value) if facts::vanishes(value))).then_some(point));
    }
    let mut parts = Vec::new();
    for (index, pole) in poles.iter().copied().enumerate() {
        let next = poles.get(index + 1).map(|next| (*next - pole) / Term::int(2));
        let gaps = [rest.low.finite().map(|low| pole - low), next.or(rest.high.finite().map(|high| high - pole))];
        let radius = match gaps {
            [Some(a), Some(b)] if !facts::vanishes(a - b) && facts::sign(a - b)?.is_gt() => b,
            [a, b] => a.or(b).ok_or(Doubt::Unknown)?,
        };
        let [radius, below, above] = [radius, pole - radius, pole + radius].map(|end| End::At(algebra::compact(end)));
        let both = algebra::compact(integrand.at(pole + x) + integrand.at(pole - x));
        parts.push((Integral { high: below, ..rest }, None));
        parts.push((Integral { integrand: both, low: zero, high: radius }, Some(pole)));
        rest.low = above;
    }
    parts.push((rest, None));
    Ok(parts)
}
