//! Tails that oscillate.
//!
//! The integrand is faded out by `exp(-(x/L)^8)`. That removes the error from a wave of any frequency very fast. What
//! does not oscillate leaves powers of L, which Wynn's epsilon algorithm removes as L grows by a fixed factor.

use super::Estimate;
use super::sampler::{Sampler, composed};
use crate::term::Term;
use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

const NODES: usize = 16;
/// The fading has ended at this multiple of L.
const REACH: f64 = 1.6;
const MOST_SAMPLES: usize = 60_000;

/// The nodes and weights of Gauss and Legendre on `0..1`.
static GAUSS: LazyLock<[(f64, f64); NODES]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let (n, mut slope) = (NODES as f64, 0.0);
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let next = |(before, p): (f64, f64), k: f64| (p, ((2.0 * k - 1.0) * x * p - (k - 1.0) * before) / k);
            let (before, p) = (2..=NODES).map(|k| k as f64).fold((1.0, x), next);
            slope = n * (x * p - before) / (x * x - 1.0);
            x -= p / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// Nodes in rising order, each with its share of the integral.
type Samples = Vec<(f64, Estimate)>;

fn total(samples: &[(f64, Estimate)]) -> Estimate {
    samples.iter().fold(Estimate::default(), |sum, (_, share)| sum + *share)
}

pub fn tail(integrand: Term, start: Term, direction: Term) -> Option<Estimate> {
    let sampler = Sampler::new(composed(integrand, start + direction * Term::x()));
    let (mut samples, mut faded, mut swings) = (Samples::new(), Vec::new(), Vec::new());
    let (mut length, mut covered, mut best) = (1.0, 0.0, None::<Estimate>);
    while samples.len() < MOST_SAMPLES && length < 1e9 {
        let (known, mass) = (samples.len(), total(&samples).mass);
        let Some(error) = cover(&sampler, [covered, length * REACH], mass, &mut samples) else { break };
        samples[known].1.error += error;
        let fade = |(x, share): &(f64, Estimate)| *share * (-(x / length).powi(8)).exp();
        faded.push(samples.iter().map(fade).fold(Estimate::default(), |sum, share| sum + share));
        let partial = |sum: &mut Estimate, (_, share): &(f64, Estimate)| {
            *sum = *sum + *share;
            Some(sum.modulus())
        };
        swings.push(samples[known..].iter().scan(Estimate::default(), partial).fold(0.0, f64::max));
        (covered, length) = (length * REACH, length * SQRT_2);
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
        if found.error <= 1e-11 * found.mass {
            break;
        }
    }
    best.filter(|best| best.error <= 1e-7 * best.mass)
}

/// Adds the samples of a range, halving panels until they agree with their halves, and gives the error.
fn cover(sampler: &Sampler, [low, high]: [f64; 2], mass: f64, samples: &mut Samples) -> Option<f64> {
    let panel = |low: f64, width: f64| {
        let sample = |(node, weight): &(f64, f64)| {
            let x = low + width * node;
            Some((x, sampler.at(x, [0.0; 2], 1e-11, 1e-13 * mass / high)? * (weight * width)))
        };
        GAUSS.iter().map(sample).collect::<Option<Samples>>()
    };
    let (mut error, mut pending) = (0.0, vec![(low, high - low, total(&panel(low, high - low)?))]);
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
