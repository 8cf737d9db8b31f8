//! Tails that oscillate.
//!
//! The integrand is faded out by `exp(-(x/L)^8)`. That removes the error from a wave of any frequency very fast. What
//! does not oscillate leaves powers of L, which Wynn's epsilon algorithm removes as L grows by a fixed factor.

use super::sampler::{Sampler, composed};
use super::{Estimate, gauss};
use crate::term::Term;
use std::f64::consts::{PI, SQRT_2};

/// The fading has ended at this multiple of L.
const REACH: f64 = 1.6;
/// A wave that is longer than this would pass for no wave.
const LEAST_LENGTH: f64 = 20.0;
const MOST_SAMPLES: usize = 60_000;

/// Nodes in rising order, each with its share of the integral.
type Samples = Vec<(f64, Estimate)>;

/// Adds the samples of some panels to those of a given mass, and gives the error.
pub type Cover = fn(&Sampler, &[f64], f64, &mut Samples) -> Option<f64>;

fn total(samples: &[(f64, Estimate)]) -> Estimate {
    samples.iter().fold(Estimate::default(), |sum, (_, share)| sum + *share)
}

/// The integral from `start` on. If there are `steps`, they are the rising offsets of those in `0..1`, the last being 1,
/// and they repeat after each further multiple of `direction`.
pub fn tail(integrand: Term, start: Term, direction: Term, steps: &[f64], cover: Cover) -> Option<Estimate> {
    let sampler = Sampler::new(composed(integrand, start + direction * Term::x()));
    let (mut samples, mut faded, mut swings) = (Samples::new(), Vec::new(), Vec::new());
    let (mut length, mut covered, mut best) = (if steps.is_empty() { 1.0 } else { 2.0 }, 0.0, None::<Estimate>);
    while samples.len() < MOST_SAMPLES && length < 1e9 {
        let (known, mass) = (samples.len(), total(&samples).mass);
        // A panel that ended just beside a step would be hard on either rule.
        let reach = if steps.is_empty() { length * REACH } else { (length * REACH).ceil() };
        let Some(error) = cover(&sampler, &panels(covered, reach, steps), mass, &mut samples) else { break };
        samples[known].1.error += error;
        let fade = |(x, share): &(f64, Estimate)| *share * (-(x / length).powi(8)).exp();
        faded.push(samples.iter().map(fade).fold(Estimate::default(), |sum, share| sum + share));
        let partial = |sum: &mut Estimate, (_, share): &(f64, Estimate)| {
            *sum = *sum + *share;
            Some(sum.modulus())
        };
        swings.push(samples[known..].iter().scan(Estimate::default(), partial).fold(0.0, f64::max));
        (covered, length) = (reach, length * SQRT_2);
        // Fading would give a value to the integral of sin(x) too, so the plain integral must calm down.
        let [.., a, b, c, d, e, f, g, h] = swings[..] else { continue };
        if e.max(f).max(g).max(h) > 0.8 * a.max(b).max(c).max(d) {
            best = None;
            continue;
        }
        let found = extrapolated(&faded);
        if best.is_none_or(|best| found.error < best.error || (found - best).modulus() > found.error + best.error) {
            best = Some(found);
        }
        if found.error <= 1e-11 * found.mass + 2.0 * faded[faded.len() - 1].error && length > LEAST_LENGTH {
            break;
        }
    }
    best.filter(|best| best.error <= 1e-7 * best.mass)
}

/// The ends of the panels of a range.
fn panels(low: f64, high: f64, steps: &[f64]) -> Vec<f64> {
    let turns = if steps.is_empty() { 0..0 } else { low as u32..high as u32 + 1 };
    let inside = turns.flat_map(|turn| steps.iter().map(move |step| f64::from(turn) + step));
    [low].into_iter().chain(inside.filter(|step| low < *step && *step < high)).chain([high]).collect()
}

/// The double exponential rule on each panel, which must agree with that of twice its step.
pub fn with_singular_ends(sampler: &Sampler, ends: &[f64], mass: f64, samples: &mut Samples) -> Option<f64> {
    const STEP: f64 = 0.125;
    // Nearer to an end, a double cannot tell a node from it.
    const LAST: i32 = 22;
    let mut error = 0.0;
    for pair in ends.windows(2) {
        let (known, width) = (samples.len(), pair[1] - pair[0]);
        for t in (-LAST..=LAST).map(|index| f64::from(index) * STEP) {
            let share = 1.0 / (1.0 + (-PI * t.sinh()).exp());
            let (x, weight) = (pair[0] + width * share, STEP * width * PI * t.cosh() * share * (1.0 - share));
            samples.push((
                x,
                sampler.at(x, [0.0; 2], 1e-10 / (4.0 * share * (1.0 - share)), 1e-12 * mass / pair[1])? * weight,
            ));
        }
        let panel = &samples[known..];
        let (fine, coarse) = (total(panel), total(&panel.iter().copied().step_by(2).collect::<Samples>()) * 2.0);
        let (change, left_out) = ((fine - coarse).modulus(), panel[0].1.mass + panel[panel.len() - 1].1.mass);
        (change <= 1e-5 * fine.mass && left_out <= 1e-7 * fine.mass).then_some(())?;
        // The finer rule has twice the digits.
        error += change * change / fine.mass.max(f64::MIN_POSITIVE) + left_out;
    }
    Some(error)
}

/// Gauss's rule, on panels that are halved until they agree with their halves.
pub fn smooth(sampler: &Sampler, ends: &[f64], mass: f64, samples: &mut Samples) -> Option<f64> {
    let high = *ends.last()?;
    let panel = |low: f64, width: f64| {
        let sample = |(node, weight): &(f64, f64)| {
            let x = low + width * node;
            Some((x, sampler.at(x, [0.0; 2], 1e-11, 1e-13 * mass / high)? * (weight * width)))
        };
        gauss::SHORT.iter().map(sample).collect::<Option<Samples>>()
    };
    let first = |pair: &[f64]| Some((pair[0], pair[1] - pair[0], total(&panel(pair[0], pair[1] - pair[0])?)));
    let (mut error, mut pending) = (0.0, ends.windows(2).rev().map(first).collect::<Option<Vec<_>>>()?);
    while let Some((low, width, whole)) = pending.pop() {
        let half = width / 2.0;
        let (left, right) = (panel(low, half)?, panel(low + half, half)?);
        let both = total(&left) + total(&right);
        let change = (both - whole).modulus();
        if change <= 1e-13 * mass.max(both.mass) + both.error + whole.error {
            error += change;
            samples.extend(left.into_iter().chain(right));
        } else if half > high * 1e-15 && samples.len() < 2 * MOST_SAMPLES {
            pending.extend([(low + half, half, total(&right)), (low, half, total(&left))]);
        } else {
            return None;
        }
    }
    Some(error)
}

/// The limit of a sequence of at least eight terms, from the column of the epsilon table that is steadiest at its end.
fn extrapolated(sequence: &[Estimate]) -> Estimate {
    let limit = |part: fn(&Estimate) -> f64| {
        let (mut before, mut column) = (vec![0.0; sequence.len()], sequence.iter().map(part).collect::<Vec<_>>());
        let mut best = (0.0, f64::INFINITY);
        while let [.., a, b, c] = column[..] {
            let spread = (a - b).abs() + (b - c).abs();
            best = if spread < best.1 { (c, spread) } else { best };
            for _ in 0..2 {
                let next = column.windows(2).zip(&before[1..]).map(|(pair, old)| old + 1.0 / (pair[1] - pair[0]));
                (column, before) = (next.collect(), column);
            }
        }
        best
    };
    let ((re, re_spread), (im, im_spread), last) = (limit(|it| it.re), limit(|it| it.im), sequence[sequence.len() - 1]);
    Estimate { re, im, error: last.error + 8.0 * (re_spread + im_spread), mass: last.mass }
}
