//! Compares two slots of a tape, point by point, raising the precision on doubt.

use super::points::{self, Sample};
use super::{Verdict, within_budget};
use crate::numeric::{Computation, Precision, Real, Size, Slot, Tape};

/// Two values agree only if their difference is known to within this fraction of the expected one.
const TOLERANCE: f64 = 1e-10;
/// Two values differ only if their difference is this many times its error bound.
const MARGIN: f64 = 8.0;
const FEWEST_AGREEMENTS: usize = 3;

/// The claim that `found` equals `expected`, and that `claim`, from which `found` comes, has a value.
pub struct Comparison {
    tape: Tape,
    claim: Slot,
    found: Slot,
    expected: Slot,
    /// The slots that `found` and `expected` depend on.
    compared: Vec<bool>,
    has_special_function: bool,
}

/// What one point shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Agree,
    /// They agree whatever the values of the special functions are.
    AgreeFormally,
    Differ,
    /// They differ for arbitrary values of special functions whose true values are not to be had.
    DifferFormally,
    /// The claim is infinite where the expected value is not.
    Pole,
    Doubt,
}

impl Comparison {
    pub fn new(tape: Tape, claim: Slot, found: Slot, expected: Slot) -> Self {
        let compared = tape.needed_by(&[found, expected]);
        let has_special_function = tape.special_slots().any(|slot| compared[slot]);
        Self { tape, claim, found, expected, compared, has_special_function }
    }

    pub fn verdict(&self, real: bool) -> Verdict {
        let samples: &[Sample] = if real { &points::REAL } else { &points::COMPLEX };
        let mut readings = Vec::with_capacity(samples.len());
        let count = |readings: &[Reading], wanted| readings.iter().filter(|reading| **reading == wanted).count();
        let agreements =
            |readings: &[Reading]| count(readings, Reading::Agree) + count(readings, Reading::AgreeFormally);
        for sample in samples {
            match self.read(sample) {
                Reading::Differ if !real && sample.is_real() && agreements(&readings) >= FEWEST_AGREEMENTS => {
                    return Verdict::OffCuts;
                }
                Reading::Differ => return Verdict::Refuted,
                reading => readings.push(reading),
            }
        }
        // A formal identity that fails at some points has a wrong branch there, or at least may have.
        let inconsistent =
            count(&readings, Reading::AgreeFormally) > 0 && count(&readings, Reading::DifferFormally) > 0;
        if count(&readings, Reading::Pole) >= FEWEST_AGREEMENTS {
            Verdict::Refuted
        } else if agreements(&readings) >= FEWEST_AGREEMENTS && !inconsistent {
            Verdict::Confirmed
        } else {
            Verdict::Unknown
        }
    }

    fn read(&self, sample: &Sample) -> Reading {
        let formal = self.has_special_function.then(|| self.read_with(sample, false));
        match formal {
            Some(Reading::Agree) => Reading::AgreeFormally,
            _ => match self.read_with(sample, true) {
                Reading::Doubt if formal == Some(Reading::DifferFormally) => Reading::DifferFormally,
                reading => reading,
            },
        }
    }

    /// A difference counts once two precisions have shown it, since a number may be nearer to a cut than one resolves.
    fn read_with(&self, sample: &Sample, true_values: bool) -> Reading {
        let trial = Trial { comparison: self, sample, true_values };
        let climb = || {
            let mut differed = false;
            for precision in Precision::RISING {
                let last = precision == Precision::HIGHEST;
                match precision.run(&trial) {
                    Reading::Differ if !differed && !last => differed = true,
                    Reading::Doubt | Reading::Pole if !last => {}
                    reading => return reading,
                }
            }
            Reading::Doubt
        };
        within_budget(climb).unwrap_or(Reading::Doubt)
    }
}

struct Trial<'a> {
    comparison: &'a Comparison,
    sample: &'a Sample,
    /// Whether special functions are evaluated, or stand as arbitrary values.
    true_values: bool,
}

impl Computation for Trial<'_> {
    type Output = Reading;

    fn run<R: Real>(&self) -> Reading {
        let Comparison { tape, claim, found, expected, compared, .. } = self.comparison;
        let evaluation = tape.evaluate::<R>(self.sample, &|slot| self.true_values && compared[slot]);
        let values = &evaluation.values;
        let formal = evaluation.improvised || !self.true_values;
        let (expected, difference) = (values[*expected], values[*found] - values[*expected]);
        if !expected.is_defined() {
            return Reading::Doubt;
        }
        if difference.size > difference.radius * MARGIN {
            return if formal { Reading::DifferFormally } else { Reading::Differ };
        }
        if !values[*claim].is_defined() {
            let pole = !formal && tape.meets_pole(&tape.needed_by(&[*claim]), values);
            return if pole { Reading::Pole } else { Reading::Doubt };
        }
        // Zero has no size to measure an error by. There the error must be tiny outright.
        let allowed = if expected.holds_zero() { Size::of(1e-80) } else { expected.size * TOLERANCE };
        if difference.bound() <= allowed { Reading::Agree } else { Reading::Doubt }
    }
}
