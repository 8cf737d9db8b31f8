//! Shows that an integral diverges from the size of its integrand alone.

use super::stretches::estimate;
use super::{Integral, bounded, stairs};
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Limit, Points};
use crate::numeric;
use crate::numeric::quadrature::{self, Effort};
use crate::term::{Class, Kind, Term};

const MOST_POINTS: usize = 24;
const WORK: u64 = 3_000_000;

/// A place where an integral with rising ends diverges, if one is found, and what that takes not to be zero.
pub fn divergence(integral: Integral) -> Result<Option<(End, Vec<Term>)>, Doubt> {
    let (integrand, interval) = (integral.integrand, integral.interval());
    let points = line::singular_points(integrand, interval);
    let mut doubt = points.undecided.first().copied().map(Doubt::Sign);
    let inside = some_points(&points, integral).into_iter().map(End::At);
    let approaches = inside.flat_map(|point| [Approach::FromAbove(point), Approach::FromBelow(point)]);
    for approach in approaches.chain([Approach::FromAbove(integral.low), Approach::FromBelow(integral.high)]) {
        let (Approach::FromAbove(end) | Approach::FromBelow(end)) = approach;
        let distance = end.finite().map_or(Term::x(), |point| Term::x() - point);
        if let Some(generic) = end.finite().is_none().then(|| bounded(WORK, || by_mean(integrand, approach))?).flatten()
        {
            return Ok(Some((end, generic)));
        }
        let limit = line::limit(distance * integrand, approach).and_then(|limit| match limit {
            (Limit::Finite(value), _) if integrand.any(is_logarithm) && facts::vanishes(value) => {
                line::limit(distance * (distance * distance).log() * integrand, approach).or(Ok(limit))
            }
            _ => Ok(limit),
        });
        match limit {
            Ok((Limit::Finite(value), _)) if facts::vanishes(value) => {}
            Ok((Limit::Finite(value) | Limit::Infinite(value), generic)) => {
                return Ok(Some((end, [generic, vec![value]].concat())));
            }
            Err(open @ Doubt::Sign(_)) => doubt = doubt.or(Some(open)),
            _ if end.finite().is_some() => {}
            _ => match keeps_swinging(integrand, approach) {
                Ok(Some(generic)) => return Ok(Some((end, generic))),
                Err(open @ Doubt::Sign(_)) => doubt = doubt.or(Some(open)),
                _ => {}
            },
        }
    }
    let pole = (!points.unsolved.is_empty()).then(|| bounded(WORK, || unnamed_pole(integral))?).flatten();
    match pole {
        Some(pole) => Ok(Some((End::At(pole), Vec::new()))),
        None => doubt.map_or(Ok(None), Err),
    }
}

fn is_logarithm(term: Term) -> bool {
    matches!(term.kind(), Kind::Call("log", _)) && term.has_x()
}

/// Shows that the product of a periodic and a calm factor diverges at infinity: the calm one does not die out, or it
/// does so like 1/x and the mean of the other is not zero. It gives what that takes not to be zero.
fn by_mean(integrand: Term, approach: Approach) -> Option<Vec<Term>> {
    let is_restless = |factor: &Term| factor.is_piecewise() || factor.any(|part| stairs::is_wave(part) && part.has_x());
    let (wave, calm): (Vec<Term>, Vec<Term>) = integrand.factors().iter().partition(|factor| is_restless(factor));
    let (wave, calm) = (Term::product(wave), Term::product(calm));
    (wave.has_x() && !wave.has_parameter() && calm.class() <= Class::Elementary).then_some(())?;
    let repeats = |period: &Term| stairs::rise(wave, *period).is_some_and(Term::is_zero);
    let period = stairs::period(wave).filter(repeats).or_else(|| line::period(wave))?;
    let lasts = |term: Term| match line::limit(term, approach).ok()? {
        (Limit::Finite(value) | Limit::Infinite(value), generic) if !facts::vanishes(value) => {
            Some([generic, vec![value]].concat())
        }
        _ => None,
    };
    let slow = lasts(Term::x() * calm)?;
    let mean = estimate(Integral::new(wave, Term::int(0), period), Effort::Careful)?;
    let is_clear = |size: f64| size > 1e-6 * mean.mass + 100.0 * mean.error;
    if is_clear(mean.modulus()) { Some(slow) } else { lasts(calm).filter(|_| is_clear(mean.mass)) }
}

/// Some of the points that are certainly in the range.
fn some_points(points: &Points, integral: Integral) -> Vec<Term> {
    let members = points.periodic.iter().flat_map(|family| {
        let end = integral.low.finite().or(integral.high.finite()).unwrap_or(family.offset);
        let near = facts::typical((end - family.offset) / family.period, 0).and_then(numeric::real_value);
        let near = near.unwrap_or(0.0).clamp(-1e15, 1e15) as i64;
        [0, 1, -1, 2, -2].map(|step| family.member(near + step))
    });
    let all = points.isolated.iter().copied().chain(members);
    all.filter(|point| integral.interval().holds(*point) == Ok(true)).take(MOST_POINTS).collect()
}

/// Whether the integrand has waves of a steady length that do not die out, and what that takes not to be zero.
fn keeps_swinging(integrand: Term, approach: Approach) -> Result<Option<Vec<Term>>, Doubt> {
    let is_linear = |term: Term| algebra::derivative(term).is_some_and(|slope| !slope.has_x());
    let may_speed_up = |part: Term| match part.kind() {
        _ if !part.has_x() => false,
        Kind::Call("log", _) => false,
        Kind::Call("besselj", &[order, argument]) => order.has_x() || !is_linear(argument),
        Kind::Call(_, arguments) => part.class() > Class::Elementary || !arguments.iter().copied().all(is_linear),
        Kind::Power(_, exponent) => !is_linear(exponent),
        _ => false,
    };
    if line::period(integrand).is_some() && !integrand.is_piecewise() && !facts::vanishes(integrand) {
        return Ok(Some(Vec::new()));
    }
    if integrand.any(may_speed_up) {
        return Ok(None);
    }
    let (limit, generic) = line::limit(integrand, approach)?;
    Ok((limit == Limit::Oscillating).then_some(generic))
}

/// A number near a simple zero of a denominator that has no closed form, at which no other factor is small.
fn unnamed_pole(integral: Integral) -> Option<Term> {
    let [low, high] = super::stretches::ends(integral)?;
    let whole = Some(algebra::together(integral.integrand)).filter(|whole| !whole.has_parameter())?;
    let is_pole = |factor: &&Term| factor.exponent().as_number().is_some_and(|n| n.to_f64() <= -1.0);
    whole.factors().iter().filter(is_pole).find_map(|factor| {
        let (base, rest) = (factor.base(), whole / *factor);
        let slope = algebra::derivative(base)?;
        quadrature::sign_changes(base, low, high).into_iter().find_map(|root| {
            let near = [-1e-9, 1e-9].map(|shift| super::confirm::exactly(root + shift * root.abs()));
            let near = [near[0]?, near[1]?];
            let around = |term: Term| {
                let [a, b] = near.map(|point| quadrature::approximate(term.at(point)));
                a.zip(b)
            };
            let is_steady = |term: Term| around(term).is_some_and(|(a, b)| (a - b).modulus() < 1e-4 * a.modulus());
            let crosses = around(base).is_some_and(|(a, b)| a.re * b.re < 0.0 && a.im.abs() <= a.error);
            let is_inside = near.iter().all(|point| integral.interval().holds(*point) == Ok(true));
            let rounded = || Some(Term::number(numeric::rounded(near[0].as_number()?, 8)));
            (crosses && is_inside && is_steady(slope) && is_steady(rest))
                .then(|| Some(Term::inert_call(crate::syntax::DECIMAL, &[rounded()?])))?
        })
    })
}
