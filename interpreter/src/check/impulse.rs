//! Tests a step with Dirac's delta, which is 0 wherever a derivative can be compared.
//!
//! Each impulse becomes a narrow Gaussian. For a smooth weight w, the integrals of f*w and of -F*D(w) must then agree.

use crate::algebra::derivative;
use crate::numeric::{Input, Point, Slot, Tape};
use crate::term::{DIRAC, DIRAC_DERIVATIVE, Kind, Term};

/// The reciprocals of the widths of the Gaussian. A difference that the width causes shrinks with it.
const SHARPNESS: [i64; 2] = [32, 128];
const POINTS_IN_WIDTH: i64 = 8;
/// The weight is negligible beyond this.
const REACH: i64 = 12;

struct At(f64);

impl Point for At {
    fn input(&self, _: Input) -> (f64, f64) {
        (self.0, 0.0)
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (0.0, 0.0)
    }
}

/// Whether an integrand without parameters has impulses, and its antiderivative the wrong steps for them.
pub fn misses_impulses(integrand: Term, antiderivative: Term) -> bool {
    let is_impulse = |part: Term| matches!(part.kind(), Kind::Call(DIRAC | DIRAC_DERIVATIVE, _));
    let misses = || {
        let difference = |sharpness| difference(integrand, antiderivative, sharpness);
        let wide = difference(SHARPNESS[0]).filter(|wide| *wide > 0.01)?;
        Some(difference(SHARPNESS[1])? > 0.8 * wide)
    };
    integrand.any(is_impulse) && !integrand.has_parameter() && misses() == Some(true)
}

/// That of the two weighted integrals, as a part of their size.
fn difference(integrand: Term, antiderivative: Term, sharpness: i64) -> Option<f64> {
    let (open, closed): (Vec<Term>, Vec<Term>) = antiderivative.terms().iter().partition(|term| term.has_integral());
    let weight = (-(Term::x() - Term::ratio(1, 3)).powi(2) / Term::int(6)).exp();
    let left = (integrand - derivative(Term::sum(open))?) * weight;
    let right = -Term::sum(closed) * derivative(weight)?;
    let [left, right] = [left, right].map(|side| integral(smoothed(side, sharpness), sharpness * POINTS_IN_WIDTH));
    let (left, right) = left.zip(right)?;
    Some((left - right).abs() / (left.abs() + right.abs() + 0.1))
}

fn smoothed(term: Term, sharpness: i64) -> Term {
    let scale = Term::int(sharpness);
    // The exponent levels off far out, where a double would underflow.
    let (square, floor) = ((scale * Term::x()).powi(2), Term::int(300));
    let gaussian = scale * (-floor * square / (floor + square)).exp() / Term::symbol("Pi").sqrt();
    term.replace(&mut |part| match part.kind() {
        Kind::Call(DIRAC, [z]) => Some(gaussian.at(*z)),
        Kind::Call(DIRAC_DERIVATIVE, [n, z]) => {
            let order = n.as_i64().filter(|order| (0..5).contains(order))?;
            Some((0..order).try_fold(gaussian, |lower, _| derivative(lower))?.at(*z))
        }
        _ => None,
    })
}

/// The real part of the integral over the line, by the trapezoidal rule with so many points to the unit.
fn integral(term: Term, density: i64) -> Option<f64> {
    if term.has_integral() {
        return None;
    }
    let mut tape = Tape::default();
    let slot = tape.compile(term);
    let value = |index: i64| {
        // The offset keeps the points off the steps.
        let evaluation = tape.evaluate::<f64>(&At((index as f64 + 0.45) / density as f64), &|_| true);
        let value = evaluation.values[slot];
        (evaluation.improvised() == 0 && value.is_defined()).then_some(value.re / density as f64)
    };
    (-REACH * density..REACH * density).map(value).sum()
}
