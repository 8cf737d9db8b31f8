//! Compares two slots of a tape, point by point, raising the precision on doubt.

use super::points::{self, Admissible, Sample};
use super::{Domain, Evidence, Verdict, WORK, within_budget};
use crate::numeric::{Computation, Evaluation, Point, Precision, Real, Size, Slot, Tape};
use crate::term::limits;
use std::cell::{Cell, OnceCell};

/// Two values agree only if their difference is known to within this fraction of the expected one.
const TOLERANCE: f64 = 1e-10;
/// Zero has no size to measure an error by. There the error must be this tiny outright.
const TOLERANCE_AT_ZERO: f64 = 1e-80;
/// Two values differ only if their difference is this many times its error bound.
const MARGIN: f64 = 8.0;
const FEWEST_AGREEMENTS: usize = 3;
/// Without branch cuts, what holds at these first points holds everywhere.
const POINTS_WITHOUT_CUTS: usize = 5;
/// An elliptic integral may lie on the wrong side of a cut for a small part of the positive values only.
const POINTS_FOR_ELLIPTIC: u64 = 32;
const SCATTERED_POINTS: u64 = 16;
/// Scattered points are tried only until the comparison has taken this much work.
const WORK_FOR_SCATTERED: u64 = 20_000;
/// A longer tape is evaluated at one point at a time, to bound the memory.
const MOST_SLOTS_TOGETHER: usize = 4000;
/// Once so many points have used up their work, the others get a tenth as much.
const MOST_EXHAUSTED: u32 = 3;

/// The claim that `found` equals `expected`, and that `claim`, from which `found` comes, has a value.
pub struct Comparison {
    tape: Tape,
    claim: Slot,
    found: Slot,
    expected: Slot,
    domain: Domain,
    /// Whether any certain difference counts, or only one beyond the tolerance.
    exact: bool,
    /// The slots that `found` and `expected` depend on.
    compared: Vec<bool>,
    /// The slots that must be real at a point for the claim to concern it.
    real_slots: Vec<Slot>,
    has_special_function: bool,
    /// The tape without what only `claim` needs. There is none with special functions, whose stand-ins depend on each other.
    pruned: OnceCell<Option<Tape>>,
    exhausted: Cell<u32>,
}

/// What one point shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Agree,
    /// They agree whatever the values of the special functions are.
    AgreeFormally,
    Differ,
    /// They differ for arbitrary values of special functions. So many of those have no true value to be had.
    DifferFormally(usize),
    /// The claim is infinite where the expected value is not.
    Pole,
    /// The claim says nothing of this point.
    Outside,
    Doubt,
}

impl Comparison {
    pub fn new(tape: Tape, [claim, found, expected]: [Slot; 3], domain: Domain, exact: bool) -> Self {
        let compared = tape.needed_by(&[found, expected]);
        let has_special_function = (0..compared.len()).any(|slot| compared[slot] && tape.is_special(slot));
        let real_slots = if domain == Domain::Real { tape.real_arguments() } else { Vec::new() };
        Self {
            tape,
            claim,
            found,
            expected,
            domain,
            exact,
            compared,
            real_slots,
            has_special_function,
            pruned: OnceCell::new(),
            exhausted: Cell::new(0),
        }
    }

    fn pruned(&self) -> Option<&Tape> {
        let prune = || self.tape.pruned(&[&[self.found, self.expected], &self.real_slots[..]].concat());
        self.pruned
            .get_or_init(|| (0..self.compared.len()).all(|slot| !self.tape.is_special(slot)).then(prune))
            .as_ref()
    }

    /// The points to try, as long as they are asked for. Each comes with its first evaluation, made along with others.
    fn samples(&self, has_cuts: bool) -> impl Iterator<Item = (Admissible, Option<Evaluation<f64>>)> {
        let (first, then, scattered): (&[Sample], &[Sample], _) = match self.domain {
            Domain::Real => (&[], &points::REAL, 0),
            Domain::Plane if has_cuts => (&points::REMOTE, &points::COMPLEX, SCATTERED_POINTS),
            _ => (&[], &points::COMPLEX, SCATTERED_POINTS),
        };
        let (start, mut fixed, mut scattered) =
            (limits::spent(), first.iter().chain(then).copied(), points::scattered(scattered));
        let next_points = move || {
            let mut samples: Vec<Sample> =
                fixed.by_ref().take(if has_cuts { usize::MAX } else { POINTS_WITHOUT_CUTS }).collect();
            let spent = limits::spent() - start;
            if samples.is_empty() && spent < WORK_FOR_SCATTERED {
                // As many as are likely to fit.
                let count = (WORK_FOR_SCATTERED - spent) * then.len() as u64 / (spent + 1) + 1;
                samples.extend(scattered.by_ref().take(count as usize));
            }
            (!samples.is_empty()).then_some(samples)
        };
        std::iter::from_fn(next_points).flat_map(|samples| {
            let samples: Vec<_> = samples.iter().filter_map(|sample| sample.admissible(&self.tape)).collect();
            let points: Vec<&dyn Point> = samples.iter().map(|sample| sample as _).collect();
            let together = || within_budget(WORK, || self.tape.evaluate_all(&points, &|_| false)).ok();
            let evaluations = (self.compared.len() <= MOST_SLOTS_TOGETHER).then(together).flatten().unwrap_or_default();
            samples.into_iter().zip(evaluations.into_iter().map(Some).chain(std::iter::repeat_with(|| None)))
        })
    }

    pub fn evidence(&self) -> Evidence {
        let (mut agreements, mut poles, mut formal, mut mismatch) = (0, 0, false, None);
        let settled = |verdict| Evidence { verdict, arbitrary_values: None };
        let varies = self.tape.varying_with(|_| true);
        let has_cuts = (0..varies.len()).any(|slot| varies[slot] && self.compared[slot] && self.tape.may_jump(slot));
        let is_constant = [self.claim, self.found, self.expected].iter().all(|slot| !varies[*slot]);
        let constant =
            is_constant.then(|| points::COMPLEX[0].admissible(&self.tape)).flatten().map(|any| self.read(&any, None));
        let mut samples = self.samples(has_cuts);
        while (has_cuts || agreements < POINTS_WITHOUT_CUTS)
            && let Some((sample, rough)) = samples.next()
        {
            match constant.unwrap_or_else(|| self.read(&sample, rough)) {
                Reading::Differ
                    if self.domain != Domain::Real && sample.is_real() && agreements >= FEWEST_AGREEMENTS =>
                {
                    return settled(Verdict::OffCuts);
                }
                Reading::Differ => return settled(Verdict::Refuted),
                Reading::Agree => agreements += 1,
                Reading::AgreeFormally => (agreements, formal) = (agreements + 1, true),
                Reading::DifferFormally(count) => mismatch = mismatch.max(Some(count)),
                Reading::Pole => poles += 1,
                Reading::Outside | Reading::Doubt => {}
            }
        }
        // A formal identity that fails at some points has a wrong branch there, or at least may have.
        let inconsistent = mismatch.is_some_and(|count| formal || count > 0);
        if poles >= FEWEST_AGREEMENTS {
            settled(Verdict::Refuted)
        } else if self.domain == Domain::NearRealAxis && self.parts_from_derivative_somewhere() {
            settled(Verdict::OffCuts)
        } else if agreements >= FEWEST_AGREEMENTS && !inconsistent {
            settled(Verdict::Confirmed)
        } else {
            Evidence { verdict: Verdict::Unknown, arbitrary_values: mismatch.filter(|count| *count > 0) }
        }
    }

    fn parts_from_derivative_somewhere(&self) -> bool {
        self.claim != self.found && self.tape.has_elliptic_integral() && {
            let samples: Vec<_> =
                points::positive(POINTS_FOR_ELLIPTIC).filter_map(|sample| sample.admissible(&self.tape)).collect();
            let parts = |samples: &[Admissible]| {
                let points: Vec<&dyn Point> = samples.iter().map(|sample| sample as _).collect();
                let evaluations = self.tape.evaluate_all::<f64>(&points, &|_| false);
                evaluations.iter().any(|evaluation| self.tape.parts_from_derivative(&evaluation.values))
            };
            samples.chunks(8).any(parts)
        }
    }

    /// `rough` is the evaluation in doubles with stand-ins, if it has been made.
    fn read(&self, sample: &Admissible, rough: Option<Evaluation<f64>>) -> Reading {
        if !self.has_special_function {
            return self.read_with(sample, true, rough);
        }
        match self.read_with(sample, false, rough) {
            Reading::Agree => Reading::AgreeFormally,
            formal => match (self.read_with(sample, true, None), formal) {
                (Reading::Doubt, mismatch @ Reading::DifferFormally(_)) => mismatch,
                (reading, _) => reading,
            },
        }
    }

    /// A difference counts once two precisions have shown it, since a number may be nearer to a cut than one resolves.
    fn read_with(&self, sample: &Admissible, true_values: bool, mut rough: Option<Evaluation<f64>>) -> Reading {
        let trial = Trial { comparison: self, sample, true_values, claim_has_value: Cell::new(false) };
        let climb = || {
            let mut differed = false;
            for precision in Precision::RISING {
                let last = precision == Precision::HIGHEST;
                match rough.take().map_or_else(|| precision.run(&trial), |rough| trial.judge(&rough)) {
                    Reading::Differ if !differed && !last => differed = true,
                    Reading::Doubt | Reading::Pole if !last => {}
                    reading => return reading,
                }
            }
            Reading::Doubt
        };
        let work = if self.exhausted.get() < MOST_EXHAUSTED { WORK } else { WORK / 10 };
        within_budget(work, climb).unwrap_or_else(|_| {
            self.exhausted.set(self.exhausted.get() + 1);
            Reading::Doubt
        })
    }
}

struct Trial<'a> {
    comparison: &'a Comparison,
    sample: &'a Admissible,
    /// Whether special functions are evaluated, or stand as arbitrary values.
    true_values: bool,
    /// Whether some precision has shown the claim to be finite, which is all that is asked of its own value.
    claim_has_value: Cell<bool>,
}

impl Computation for Trial<'_> {
    type Output = Reading;

    fn run<R: Real>(&self) -> Reading {
        self.judge(&self.evaluate::<R>(self.sample))
    }
}

impl Trial<'_> {
    /// The tape that will do, once the claim is known to have a value.
    fn pruned(&self) -> Option<&Tape> {
        self.claim_has_value.get().then(|| self.comparison.pruned())?
    }

    fn evaluate<R: Real>(&self, sample: &Admissible) -> Evaluation<R> {
        self.pruned()
            .unwrap_or(&self.comparison.tape)
            .evaluate(sample, &|slot| self.true_values && self.comparison.compared[slot])
    }

    fn judge<R: Real>(&self, evaluation: &Evaluation<R>) -> Reading {
        let Comparison { tape, claim, found, expected, real_slots, exact, .. } = self.comparison;
        let values = &evaluation.values;
        let has_value = self.pruned().is_some() || tape.is_finite(*claim, values);
        self.claim_has_value.set(has_value);
        let formal = evaluation.improvised() > 0 || !self.true_values;
        let (target, difference) = (values[*expected], values[*found] - values[*expected]);
        if !formal && real_slots.iter().any(|slot| !values[*slot].meets_real_axis()) {
            return Reading::Outside;
        }
        if !target.is_defined() {
            return Reading::Doubt;
        }
        if self.sample.is_real() && claim != found && tape.parts_from_derivative(values) {
            return Reading::Differ;
        }
        let allowed = if target.holds_zero() { Size::of(TOLERANCE_AT_ZERO) } else { target.size * TOLERANCE };
        if difference.size > difference.radius * MARGIN && (*exact || difference.size > allowed) {
            // A difference that is the same for other stand-ins does not rest on them.
            let is_unmoved = || {
                let other = self.evaluate::<R>(&self.sample.redrawn()).values;
                let change = other[*found] - other[*expected] - difference;
                change.holds_zero() && change.radius < difference.size * 1e-6
            };
            let certain = !formal || self.true_values && is_unmoved();
            return if certain { Reading::Differ } else { Reading::DifferFormally(evaluation.improvised()) };
        }
        if !has_value {
            let pole = self.true_values && tape.meets_pole(&tape.needed_by(&[*claim]), values);
            return if pole { Reading::Pole } else { Reading::Doubt };
        }
        if difference.bound() <= allowed { Reading::Agree } else { Reading::Doubt }
    }
}
