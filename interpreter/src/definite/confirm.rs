//! Quadrature of an integral: to confirm a closed form, or in place of one.

use super::{Integral, bounded, periods};
use crate::line::{self, End, Points};
use crate::numeric::quadrature::{self, Effort, Estimate, Stretch};
use crate::rule::Library;
use crate::term::{Kind, Rational, Term};
use crate::{algebra, facts, numeric};
use num_rational::BigRational;

const QUICK_WORK: u64 = 2_000_000;
const CAREFUL_WORK: u64 = 30_000_000;
const WORK_FOR_DIGITS: u64 = 400_000_000;
const MOST_POINTS: usize = 3000;
const REACH: i64 = 200;
/// A term that changes its sign more often than this marks no single place: on a finite range, and on an infinite one.
const MOST_LANDMARKS: [usize; 2] = [60, 10];
/// How many values of the parameters should confirm a closed form, and how many are tried.
const SAMPLES: (usize, u64) = (3, 5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Confirmed,
    Refuted,
    Unsettled,
}

/// A real and an imaginary part, and a bound on the error of their sum.
pub struct Decimal {
    pub parts: [Rational; 2],
    pub error: f64,
}

/// Compares a closed form with quadrature, at several values of the parameters that meet the facts.
pub fn confirm(integral: Integral, value: Term, effort: Effort) -> Verdict {
    let (mut confirmed, seeds) = (0, if integral.parameters().is_empty() { 1 } else { SAMPLES.1 });
    for seed in 0..seeds {
        let Some((integral, value)) = sampled(integral, value, seed) else { continue };
        let Some(exact) = bounded(CAREFUL_WORK, || quadrature::approximate(value)).flatten() else { continue };
        let verdict = |effort: Effort| {
            let estimate = estimate(integral, effort).filter(|it| it.error <= 1e-6 * it.mass + 1e-200)?;
            let slack = 4.0 * (estimate.error + exact.error) + 1e-11 * estimate.mass;
            Some((estimate - exact).modulus() <= slack)
        };
        let is_quickly_confirmed = effort == Effort::Quick && verdict(effort) == Some(true);
        match is_quickly_confirmed.then_some(true).or_else(|| verdict(Effort::Careful)) {
            Some(false) => return Verdict::Refuted,
            Some(true) => confirmed += 1,
            None => {}
        }
        if confirmed == SAMPLES.0 || confirmed == 0 && seed == 2 {
            break;
        }
    }
    if confirmed > 0 { Verdict::Confirmed } else { Verdict::Unsettled }
}

/// The same for what a rule gives, which may hold further integrals. One that does not is shortened first.
pub fn confirm_step(library: &Library, integral: Integral, result: Term) -> Verdict {
    let result =
        if result.any(|part| Integral::of(part).is_some()) { result } else { super::tidy::tidy(library, result) };
    let verdict = |seed: u64| {
        let (integral, result) = sampled(integral, result, seed)?;
        let (mut error, mut is_settled) = (0.0, true);
        let value = result.replace(&mut |part| {
            let found = estimate(Integral::of(part)?, Effort::Careful);
            (error, is_settled) =
                (error + found.map_or(0.0, |it| it.error + 1e-9 * it.mass), is_settled && found.is_some());
            Some(exactly(found?.re)? + exactly(found?.im)? * Term::symbol("I"))
        });
        let (left, right) =
            (estimate(integral, Effort::Careful)?, quadrature::approximate(is_settled.then_some(value)?)?);
        Some((left - right).modulus() <= 100.0 * (left.error + error) + 1e-10 * left.mass)
    };
    let verdicts: Vec<bool> = (0..if integral.parameters().is_empty() { 1 } else { 3 }).filter_map(verdict).collect();
    match () {
        () if verdicts.contains(&false) => Verdict::Refuted,
        () if verdicts.is_empty() => Verdict::Unsettled,
        () => Verdict::Confirmed,
    }
}

/// Whether quadrature finds a value for an integral that is said to diverge.
pub fn settles(integral: Integral) -> bool {
    let settles = |(integral, _)| estimate(integral, Effort::Quick).is_some_and(|it| it.error < 1e-8 * it.mass);
    sampled(integral, Term::int(0), 0).is_some_and(settles)
}

fn sampled(integral: Integral, value: Term, seed: u64) -> Option<(Integral, Term)> {
    let parameters = integral.parameters();
    let numbers = facts::typical(Term::list(&parameters), seed)?.as_list()?;
    let number = |part: Term| parameters.iter().position(|it| *it == part).map(|place| numbers[place]);
    let put = |term: Term| term.replace(&mut |part| if part.has_parameter() { number(part) } else { Some(part) });
    bounded(QUICK_WORK, || (integral.map(put), put(value)))
}

fn estimate(integral: Integral, effort: Effort) -> Option<Estimate> {
    let work = if effort == Effort::Quick { QUICK_WORK } else { CAREFUL_WORK };
    bounded(work, || {
        let parts = stretches(integral, effort)?.into_iter();
        let mut estimates = parts.map(|(integrand, stretches)| quadrature::quadrature(integrand, &stretches, effort));
        estimates.try_fold(Estimate::default(), |sum, estimate| Some(sum + estimate?))
    })?
}

/// The sum of some integrals with no parameter, to so many digits if that can be done.
pub fn decimal(integrals: &[Integral], digits: u16) -> Option<Decimal> {
    let add = |sum: Estimate, integral: &Integral| Some(sum + estimate(*integral, Effort::Careful)?);
    let rough = integrals.iter().try_fold(Estimate::default(), add).filter(|it| it.error <= 1e-6 * it.mass)?;
    let error = rough.modulus().max(rough.error) * 0.1_f64.powi(i32::from(digits) + 1);
    let sharp = || {
        let parts = integrals.iter().map(|integral| stretches(*integral, Effort::Careful));
        let parts = parts.collect::<Option<Vec<_>>>()?.concat();
        let (each, mut sum) = (error / parts.len() as f64, [Rational::ZERO, Rational::ZERO]);
        let digits = (rough.mass / each).log10().min(270.0) as u16;
        for (integrand, stretches) in parts {
            let [re, im] = quadrature::quadrature_to(integrand, &stretches, each, digits)?;
            sum = [&sum[0] + &re, &sum[1] + &im];
        }
        let gap = (sum[0].to_f64() - rough.re).hypot(sum[1].to_f64() - rough.im);
        (gap <= 2.0 * rough.error).then_some(Decimal { parts: sum, error })
    };
    let sharp = (error < rough.error).then(|| crate::term::limits::attempt(WORK_FOR_DIGITS, sharp).ok()?).flatten();
    let part = |part: f64| Some(exactly(part)?.as_number()?.clone());
    sharp.or_else(|| Some(Decimal { parts: [part(rough.re)?, part(rough.im)?], error: rough.error }))
}

pub fn exactly(value: f64) -> Option<Term> {
    Some(Term::number(BigRational::from_float(value)?.into()))
}

fn position(end: End) -> Option<f64> {
    match end {
        End::MinusInfinity => Some(f64::NEG_INFINITY),
        End::At(point) => quadrature::approximate(point).map(|point| point.re),
        End::Infinity => Some(f64::INFINITY),
    }
}

/// The ends of an integral as doubles, if they hold no parameter.
pub fn ends(integral: Integral) -> Option<[f64; 2]> {
    Some([position(integral.low)?, position(integral.high)?])
}

/// Integrands with their stretches, which add up to the integral.
fn stretches(integral: Integral, effort: Effort) -> Option<Vec<(Term, Vec<Stretch>)>> {
    let (integral, sign) = integral.rising().ok()?;
    if sign.is_zero() {
        return Some(Vec::new());
    }
    let in_periods = (effort == Effort::Careful).then(|| periods::in_periods(integral)).flatten();
    let part = |(times, part): (Term, Integral)| {
        let mut cuts = if effort == Effort::Careful { cuts(part)? } else { Vec::new() };
        if cuts.is_empty() && (part.low, part.high) == (End::MinusInfinity, End::Infinity) {
            cuts.push(Term::int(0));
        }
        let stretch = |piece: Integral| match (piece.low.finite(), piece.high.finite()) {
            (Some(low), Some(high)) => Some(Stretch::Between(low, high)),
            (low, high) => low.map(Stretch::Above).or(high.map(Stretch::Below)),
        };
        Some((sign * times * part.integrand, part.cut_at(&cuts).into_iter().map(stretch).collect::<Option<_>>()?))
    };
    in_periods.unwrap_or(vec![(Term::int(1), integral)]).into_iter().map(part).collect()
}

/// The singular points, and the places where a peak or a kink may hide: the zeros and the extremes of each base,
/// exponent and argument.
fn cuts(integral: Integral) -> Option<Vec<Term>> {
    let (interval, [low, high]) = (integral.interval(), ends(integral)?);
    let Points { isolated, periodic, .. } = line::singular_points(integral.integrand, interval);
    let isolated = Points { isolated, ..Points::default() };
    // Of endless steps the first are cut at, which serves if the integrand dies out.
    let start = interval.low.finite().or(interval.high.finite()).unwrap_or(Term::int(0));
    let near = |end: End, reach: i64| match end {
        End::At(_) => end,
        _ if integral.integrand.is_piecewise() => End::At(start + Term::int(reach)),
        _ => end,
    };
    let window = line::Interval { low: near(interval.low, -REACH), high: near(interval.high, REACH) };
    let listed = Points { periodic, ..isolated.clone() }.listed(window, MOST_POINTS);
    let exact = listed.or_else(|_| isolated.listed(interval, MOST_POINTS)).unwrap_or_default();
    let mut cuts =
        exact.into_iter().map(|point| Some((position(End::At(point))?, point))).collect::<Option<Vec<_>>>()?;
    let mut inner = Vec::new();
    integral.integrand.walk(&mut |part| {
        if matches!(part.kind(), Kind::Power(..) | Kind::Call(..)) {
            inner.extend(part.children().iter().copied().filter(|child| child.has_x() && child.as_list().is_none()));
        }
        part.has_x()
    });
    let slopes: Vec<Term> = inner.iter().copied().filter_map(algebra::derivative).collect();
    let hazards = line::hazards(integral.integrand).into_iter();
    inner.extend(hazards.filter_map(|it| if let line::Hazard::At(_, on) = it { Some(on) } else { None }).chain(slopes));
    inner.retain(|term| term.has_x());
    inner.sort_unstable();
    inner.dedup();
    let found = inner.into_iter().map(|term| match term.is_x() {
        true => (low < 0.0 && 0.0 < high).then_some(0.0).into_iter().collect(),
        false => quadrature::sign_changes(term, low, high),
    });
    for place in
        found.filter(|places| places.len() <= MOST_LANDMARKS[usize::from((high - low).is_infinite())]).flatten()
    {
        let is_near = |other: f64| (other - place).abs() <= 1e-12 * place.abs().max(1e-2);
        if !cuts.iter().map(|cut| cut.0).chain([low, high]).any(is_near) {
            cuts.push((place, Term::number(numeric::rounded(exactly(place)?.as_number()?, 17))));
        }
    }
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(cuts.into_iter().map(|(_, point)| point).collect())
}
