//! The trapezoid rule after a double exponential substitution, which takes the sting out of both ends.

use super::sampler::{Sampler, composed, knob};
use super::{Effort, Estimate, gauss};
use crate::term::Term;
use std::f64::consts::{FRAC_PI_2, PI};

const FIRST_STEP: f64 = 0.5;
/// A panel is halved at most so often. Its ends stay exact in a double.
const DEEPEST: u32 = 48;

/// A range that has been halved so often probably has many waves, for which Gauss's rule needs far fewer nodes.
const DEPTHS_FOR_WAVES: std::ops::Range<u32> = 3..15;

/// Why a rule gave no value.
enum Trouble {
    /// The terms do not die out towards an end.
    AtEnd,
    /// They do not settle in between. This is their mass.
    Inside(f64),
}

impl Effort {
    fn tolerance(self) -> f64 {
        if self == Self::Quick { 1e-10 } else { 1e-13 }
    }
}

pub fn between(integrand: Term, low: Term, high: Term, effort: Effort, scale: f64) -> Option<Estimate> {
    // A node is an offset from the nearer end of its panel, so that it keeps its distance from that end.
    let point = low * knob(0) + high * knob(1) + (high - low) * Term::x();
    let sampler = Sampler::new(composed(integrand, point) * (high - low));
    let (mut total, mut pending) = (Estimate::default(), vec![(0.0, 0, scale)]);
    while let Some((start, depth, scale)) = pending.pop() {
        let width = 0.5_f64.powi(depth as i32);
        let term = |t: f64, allowed: f64| {
            let share = 1.0 / (1.0 + (PI * t.abs().sinh()).exp());
            let weight = width * PI * t.cosh() * share * (1.0 - share);
            let (end, offset) = if t > 0.0 { (start + width, -width * share) } else { (start, width * share) };
            (share > 1e-290).then_some(())?;
            Some(sampler.at(offset, [1.0 - end, end], effort.tolerance(), allowed / weight)? * weight)
        };
        let smooth = |start: f64, width: f64| {
            let sample = |(node, weight): &(f64, f64)| {
                Some(sampler.at(width * node, [1.0 - start, start], 1e-11, 1e-11 * scale)? * (weight * width))
            };
            gauss::LONG.iter().try_fold(Estimate::default(), |sum, node| Some(sum + sample(node)?))
        };
        let waves = || {
            let (whole, half) = (smooth(start, width)?, width / 2.0);
            let halves = smooth(start, half)? + smooth(start + half, half)?;
            let change = (halves - whole).modulus();
            (change <= 1e-13 * halves.mass.max(scale * width) + whole.error + halves.error)
                .then(|| halves.widened(change))
        };
        let is_inner = DEPTHS_FOR_WAVES.contains(&depth) && start > 0.0 && start + width < 1.0;
        match if is_inner { waves().ok_or(Trouble::Inside(scale)) } else { trapezoid(&term, effort, 4, scale) } {
            Ok(value) => total = total + value,
            Err(Trouble::Inside(mass)) if depth < if effort == Effort::Quick { 2 } else { DEEPEST } => {
                let scale = if depth == 0 { mass.max(scale) } else { scale };
                pending.extend([(start + width / 2.0, depth + 1, scale), (start, depth + 1, scale)]);
            }
            Err(_) => return None,
        }
    }
    Some(total)
}

/// The integral over the half line that starts at `end`, in the direction 1 or -1.
pub fn beyond(integrand: Term, end: Term, direction: Term, effort: Effort, scale: f64) -> Option<Estimate> {
    let sampler = Sampler::new(composed(integrand, end + direction * Term::x()));
    let term = |t: f64, allowed: f64| {
        let distance = Some((FRAC_PI_2 * t.sinh()).exp()).filter(|distance| (1e-290..1e290).contains(distance))?;
        let weight = distance * FRAC_PI_2 * t.cosh();
        Some(sampler.at(distance, [0.0; 2], effort.tolerance(), allowed / weight)? * weight)
    };
    trapezoid(&term, effort, 6, scale).ok()
}

/// Halves the step until two sums agree, relative to their mass or to `scale`. `term` is told what error it may have.
fn trapezoid(
    term: &dyn Fn(f64, f64) -> Option<Estimate>,
    effort: Effort,
    halvings: u32,
    scale: f64,
) -> Result<Estimate, Trouble> {
    let tolerance = effort.tolerance();
    let mut sum = term(0.0, scale * tolerance).ok_or(Trouble::Inside(scale))?;
    let mut seen = vec![(0.0, sum.mass)];
    // A careful rule looks close to each end even where it has seen nothing, since a narrow peak may sit there.
    let least_reach = if effort == Effort::Quick { 1.5 } else { 3.5 };
    let (mut ends, mut count) = ([None; 2], 0.0);
    while ends.contains(&None) {
        count += 1.0;
        for (end, side) in ends.iter_mut().zip([-1.0, 1.0]).filter(|(end, _)| end.is_none()) {
            let (t, negligible) = (side * count * FIRST_STEP, sum.mass.max(scale) * tolerance / 16.0);
            let last = seen.iter().rfind(|(other, _)| other * side >= 0.0).map_or(0.0, |(_, mass)| *mass);
            match term(t, negligible) {
                Some(value) => {
                    sum = sum + value;
                    seen.push((t, value.mass));
                    let has_died = value.mass <= negligible && (sum.mass.max(scale) > 0.0 || t.abs() >= 5.0);
                    *end = (has_died && t.abs() >= least_reach).then_some(t);
                }
                None if last <= 1e3 * negligible && count > 2.0 => {
                    (*end, sum) = (Some(t - side * FIRST_STEP), sum.widened(2.0 * last));
                }
                None if count > 2.0 => return Err(Trouble::AtEnd),
                None => return Err(Trouble::Inside(scale)),
            }
        }
    }
    // Only the range that matters is refined, with one step to spare.
    let negligible = sum.mass.max(scale) * tolerance / 16.0;
    let matters = || seen.iter().filter(|(_, mass)| *mass > negligible).map(|(t, _)| *t);
    let low = (matters().fold(-0.5, f64::min) - FIRST_STEP).max(ends[0].unwrap_or_default());
    let high = (matters().fold(0.5, f64::max) + FIRST_STEP).min(ends[1].unwrap_or_default());
    let (mut total, mut step, at_first) = (sum * FIRST_STEP, FIRST_STEP, sum.error);
    for halving in 1..=halvings {
        let (mut added, allowed) = (Estimate::default(), total.mass.max(scale) * tolerance / 16.0);
        for index in 0..((high - low) / step) as u32 {
            let t = low + (f64::from(index) + 0.5) * step;
            added = added + term(t, allowed).ok_or(Trouble::Inside(total.mass))?;
        }
        step /= 2.0;
        let next = total * 0.5 + added * step;
        let change = (next - total).modulus();
        total = next;
        // Each halving doubles the digits, so the change is far above the error.
        let enough = if effort == Effort::Quick { 1e-8 } else { tolerance };
        if change <= total.mass.max(scale) * enough + total.error + at_first && (halving > 1 || effort == Effort::Quick)
        {
            return Ok(total.widened(change + at_first + 2.0 * negligible));
        }
    }
    Err(Trouble::Inside(total.mass))
}
