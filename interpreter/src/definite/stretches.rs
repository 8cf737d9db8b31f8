//! Tells quadrature where to cut a range, and in which variable to sample it.

use super::confirm::exactly;
use super::stairs::{Stairs, is_wave, stairs};
use super::{Integral, bounded, periods, steps};
use crate::line::{self, End, Interval, Points};
use crate::numeric::quadrature::{self, Effort, Estimate, Stretch};
use crate::term::{Kind, Term};
use crate::{algebra, facts, numeric};

pub const QUICK_WORK: u64 = 2_000_000;
pub const CAREFUL_WORK: u64 = 30_000_000;
const MOST_POINTS: usize = 3000;
const REACH: i64 = 200;
/// A term that changes its sign more often than this marks no single place: on a finite range, and on an infinite one.
const MOST_LANDMARKS: [usize; 2] = [60, 10];
/// A power as high as this is as good as a step where its base is 1.
const STEEP: f64 = 20.0;
/// How often an exponential is put for x, to hasten an integrand that dies out slowly.
const MOST_EXPONENTIALS: usize = 2;

/// The value of an integral with no parameter, if quadrature settles.
pub fn estimate(integral: Integral, effort: Effort) -> Option<Estimate> {
    if effort == Effort::Quick {
        return bounded(QUICK_WORK, || plainly(integral, effort))?;
    }
    bounded(CAREFUL_WORK, || {
        let (integral, sign) = integral.rising().ok()?;
        let found = over_endless_steps(integral)
            .or_else(|| over_endless_singularities(integral))
            .or_else(|| hastened(integral, MOST_EXPONENTIALS));
        Some(found? * sign.coefficient().to_f64())
    })?
}

fn total(estimates: impl IntoIterator<Item = Option<Estimate>>) -> Option<Estimate> {
    estimates.into_iter().try_fold(Estimate::default(), |sum, estimate| Some(sum + estimate?))
}

fn plainly(integral: Integral, effort: Effort) -> Option<Estimate> {
    total(stretches(integral, effort)?.iter().map(|(integrand, all)| quadrature::quadrature(*integrand, all, effort)))
}

fn over_endless_steps(integral: Integral) -> Option<Estimate> {
    let one = |Stairs { integral, period }: Stairs| {
        let low = integral.low.finite().filter(|_| integral.high == End::Infinity)?;
        // The first period may have a singular end.
        let start = low + period;
        let second = Integral { low: End::At(start), high: End::At(start + period), ..integral };
        let beyond = Interval { low: second.low, high: End::Infinity };
        line::singular_points(integral.integrand, beyond).isolated.is_empty().then_some(())?;
        let steps = steps::points(second)?.into_iter().chain([start + period]);
        let shares = steps.map(|step| position(End::At((step - start) / period))).collect::<Option<Vec<_>>>()?;
        let tail = quadrature::over_steps(integral.integrand, start, period, &shares)?;
        Some(tail + plainly(Integral { high: second.low, ..integral }, Effort::Careful)?)
    };
    total(stairs(integral)?.into_iter().map(one))
}

/// For an integrand like `log(cos(x)^2)/x^2`.
fn over_endless_singularities(integral: Integral) -> Option<Estimate> {
    let low = integral.low.finite().filter(|_| integral.high == End::Infinity && !integral.integrand.is_piecewise())?;
    let points = line::singular_points(integral.integrand, integral.interval());
    let period =
        points.periodic.iter().map(|family| family.period).max_by_key(|it| it.coefficient().to_f64() as i64)?;
    let repeats = points.periodic.iter().all(|family| (period / family.period).is_integer());
    (repeats && points.isolated.is_empty() && !has_endless_peaks(integral)).then_some(())?;
    let start = low + period;
    let inside = points.listed(Interval { low: End::At(start), high: End::At(start + period) }, MOST_LANDMARKS[0]);
    let steps = inside.ok()?.into_iter().chain([start + period]);
    let shares = steps.map(|step| position(End::At((step - start) / period))).collect::<Option<Vec<_>>>()?;
    let tail = quadrature::over_steps(integral.integrand, start, period, &shares)?;
    Some(tail + plainly(Integral { high: End::At(start), ..integral }, Effort::Careful)?)
}

/// The integral as it is, or else in the logarithm of x.
fn hastened(integral: Integral, exponentials: usize) -> Option<Estimate> {
    plainly(integral, Effort::Careful).or_else(|| {
        let [low, high] = ends(integral)?;
        let is_calm = !integral.integrand.is_piecewise() && phases(integral.integrand).is_empty();
        (exponentials > 0 && is_calm && (low == 0.0 || low > 0.0 && high.is_infinite())).then_some(())?;
        let logarithm = |end: End| match end {
            End::At(point) if point.is_zero() => End::MinusInfinity,
            End::At(point) => End::At(point.log()),
            infinite => infinite,
        };
        let power = Term::x().exp();
        let integrand = || facts::refine(integral.integrand.at(power) * power);
        let integrand = facts::supposing(&Interval::WHOLE.facts(), integrand).ok()?;
        let (low, high) = (logarithm(integral.low), logarithm(integral.high));
        hastened(Integral { integrand, low, high }, exponentials - 1)
    })
}

/// The arguments of the sines and cosines in a term.
fn phases(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if let Kind::Call("sin" | "cos" | "besselj", [.., phase]) = part.kind() {
            found.extend(phase.has_x().then_some(*phase));
        }
        part.has_x()
    });
    found
}

/// Whether waves crowd towards a finite end of a piece.
fn is_crowded(integrand: Term, end: Term, inside: Term) -> bool {
    let size = |phase: Term, share: i64| {
        let point = end + (inside - end) / Term::int(share);
        bounded(QUICK_WORK, || quadrature::approximate(phase.at(point)))?.map(Estimate::modulus)
    };
    let has_pole = |phase: &Term| !algebra::is_polynomial(*phase);
    let grows = |phase: Term| size(phase, 1 << 50).zip(size(phase, 7)).is_some_and(|(a, b)| a > 1e3 * b.max(1.0));
    phases(integrand).into_iter().filter(has_pole).any(grows)
}

/// The stretches of a piece. Waves that crowd towards an end become a tail, in the reciprocal of the distance.
fn unfolded(piece: Integral, tails: &mut Vec<(Term, Vec<Stretch>)>) -> Option<Stretch> {
    let (x, one, integrand) = (Term::x(), Term::int(1), piece.integrand);
    let (low, high) = (piece.low.finite(), piece.high.finite());
    let reach = low.zip(high).map_or(one, |(low, high)| (high - low) / Term::int(3));
    let [low, high] = [(low, reach), (high, -reach)].map(|(end, inwards)| {
        let Some(end) = end.filter(|end| is_crowded(integrand, *end, *end + inwards)) else { return end };
        tails.push((integrand.at(end + inwards / x) * reach / (x * x), vec![Stretch::Above(one)]));
        Some(end + inwards)
    });
    low.zip(high)
        .map(|(low, high)| Stretch::Between(low, high))
        .or(low.map(Stretch::Above))
        .or(high.map(Stretch::Below))
}

/// Whether the integrand may have endless peaks that grow ever narrower, which samples would miss: an argument, an
/// exponent or a denominator that does not repeat has endless poles, or a wave that grows or fades.
fn has_endless_peaks(integral: Integral) -> bool {
    let is_endless = |points: Points| !points.periodic.is_empty();
    let is_modulated = |part: Term| {
        let (waves, others): (Vec<Term>, Vec<Term>) = part.factors().iter().partition(|it| !phases(**it).is_empty());
        !waves.is_empty()
            && Term::product(others).has_x()
            && is_endless(line::zeros(Term::product(waves), integral.interval()))
    };
    let is_wild = |inner: &Term| {
        inner.any(|part| is_wave(part) && part.has_x())
            && !inner.is_piecewise()
            && line::period(*inner).is_none()
            && (is_endless(line::singular_points(*inner, integral.interval()))
                || algebra::factor(*inner).any(is_modulated))
    };
    integral.integrand.any(|part| match part.kind() {
        Kind::Power(_, n) if n.as_i64().is_some_and(|n| n > 0) => false,
        Kind::Power(..) | Kind::Call(..) => part.children().iter().any(is_wild),
        _ => false,
    })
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
pub fn stretches(integral: Integral, effort: Effort) -> Option<Vec<(Term, Vec<Stretch>)>> {
    let (integral, sign) = integral.rising().ok()?;
    if sign.is_zero() {
        return Some(Vec::new());
    }
    if (integral.low.finite().is_none() || integral.high.finite().is_none()) && has_endless_peaks(integral) {
        return None;
    }
    let in_periods = (effort == Effort::Careful).then(|| periods::in_periods(integral)).flatten();
    let part = |(times, part): (Term, Integral)| {
        let mut cuts = if effort == Effort::Careful { cuts(part)? } else { Vec::new() };
        if cuts.is_empty() && (part.low, part.high) == (End::MinusInfinity, End::Infinity) {
            cuts.push(Term::int(0));
        }
        let (pieces, mut all) = (part.with(sign * times * part.integrand).cut_at(&cuts), Vec::new());
        let plain = pieces.iter().map(|piece| unfolded(*piece, &mut all)).collect::<Option<_>>()?;
        all.push((pieces.first()?.integrand, plain));
        Some(all)
    };
    let parts = in_periods.unwrap_or(vec![(Term::int(1), integral)]).into_iter().map(part);
    Some(parts.collect::<Option<Vec<_>>>()?.concat())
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
    let window = Interval { low: near(interval.low, -REACH), high: near(interval.high, REACH) };
    let has_families = !periodic.is_empty();
    let listed = Points { periodic, ..isolated.clone() }.listed(window, MOST_POINTS);
    if listed.is_err() && integral.integrand.is_piecewise() && has_families && (high - low).is_finite() {
        return None;
    }
    let exact = listed.or_else(|_| isolated.listed(interval, MOST_POINTS)).unwrap_or_default();
    let mut cuts =
        exact.into_iter().map(|point| Some((position(End::At(point))?, point))).collect::<Option<Vec<_>>>()?;
    let mut inner = Vec::new();
    integral.integrand.walk(&mut |part| {
        if matches!(part.kind(), Kind::Power(..) | Kind::Call(..)) {
            inner.extend(part.children().iter().copied().filter(|child| child.has_x() && child.as_list().is_none()));
        }
        if part.exponent().as_number().is_some_and(|n| n.to_f64().abs() >= STEEP) {
            inner.push(part.base().powi(2) - Term::int(1));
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
