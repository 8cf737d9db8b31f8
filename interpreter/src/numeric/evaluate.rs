//! Runs a tape at some points.

use super::ball::Ball;
use super::real::Real;
use super::size::Size;
use super::tape::{Input, Operation, Slot, Tape, X};
use super::{defined, elementary, roots::roots, special};
use smallvec::SmallVec;
use std::ops::Range;

/// From this exponent on, a power is made from one that is at most so much lower, if the tape has it.
const HIGH_POWER: i64 = 16;
const MOST_GAP: i64 = 4;

/// Supplies the values that a tape does not determine, as pairs `(re, im)`.
pub trait Point {
    fn input(&self, input: Input) -> (f64, f64);
    /// An arbitrary value, to stand for the call in a slot.
    fn stand_in(&self, slot: Slot) -> (f64, f64);
}

/// The value of every slot of a tape.
pub struct Evaluation<R: Real> {
    pub values: Vec<Ball<R>>,
    /// The slots of the distinct calls that have a stand-in, and of those among them whose true value was asked for.
    stand_ins: Vec<Slot>,
    improvised: Vec<Slot>,
    latest_roots: Vec<Ball<R>>,
}

impl<R: Real> Evaluation<R> {
    /// How many different stand-ins took the place of a function whose true value was asked for.
    pub fn improvised(&self) -> usize {
        self.improvised.len()
    }

    #[inline(always)]
    fn push(&mut self, value: Ball<R>) {
        self.values.push(if value.is_defined() { value } else { Ball::UNDEFINED });
    }

    fn gather(&self, slots: &[Slot]) -> SmallVec<[Ball<R>; 6]> {
        slots.iter().map(|slot| self.values[*slot]).collect()
    }
}

#[inline(always)]
fn at_each<R: Real>(evaluations: &mut [Evaluation<R>], value: impl Fn(&[Ball<R>]) -> Ball<R>) {
    for evaluation in evaluations {
        evaluation.push(value(&evaluation.values));
    }
}

impl Tape {
    /// Special functions take their true values in the slots for which `truly` holds. In the others, and where the
    /// function has no definition, they stand as arbitrary values that depend on the function and its arguments alone.
    pub fn evaluate<R: Real>(&self, point: &dyn Point, truly: &dyn Fn(Slot) -> bool) -> Evaluation<R> {
        self.evaluate_all(&[point], truly).remove(0)
    }

    /// The same at several points, one operation at a time, which lets the processor overlap their work.
    pub fn evaluate_all<R: Real>(&self, points: &[&dyn Point], truly: &dyn Fn(Slot) -> bool) -> Vec<Evaluation<R>> {
        self.evaluate_given(points, truly, &[], 0)
    }

    /// The same with `given` values for the first parameters, inside `depth` definitions of functions.
    pub(super) fn evaluate_given<R: Real>(
        &self,
        points: &[&dyn Point],
        truly: &dyn Fn(Slot) -> bool,
        given: &[Ball<R>],
        depth: usize,
    ) -> Vec<Evaluation<R>> {
        let fresh = |_| {
            let values = Vec::with_capacity(self.operations().len());
            Evaluation { values, stand_ins: Vec::new(), improvised: Vec::new(), latest_roots: Vec::new() }
        };
        let mut evaluations: Vec<Evaluation<R>> = points.iter().map(fresh).collect();
        self.evaluate_slots(0..self.operations().len(), &mut evaluations, points, truly, given, depth);
        evaluations
    }

    /// Moves an evaluation with true values to another x. The slots before `start`, but for x itself, must be constant.
    pub fn evaluate_again<R: Real>(&self, start: Slot, evaluation: &mut Evaluation<R>, point: &dyn Point) {
        let (re, im) = point.input(Input::Variable);
        evaluation.values.truncate(start);
        evaluation.values[X] = Ball::exact(re, im);
        evaluation.stand_ins.retain(|slot| *slot < start);
        evaluation.improvised.retain(|slot| *slot < start);
        for (slot, operation) in self.operations().iter().enumerate().skip(start) {
            let values = &evaluation.values;
            match *operation {
                Operation::Add(a, b) => evaluation.push(values[a] + values[b]),
                Operation::Multiply(a, b) => evaluation.push(values[a] * values[b]),
                _ => self.evaluate_slots(slot..slot + 1, std::slice::from_mut(evaluation), &[point], &|_| true, &[], 0),
            }
        }
    }

    fn evaluate_slots<R: Real>(
        &self,
        slots: Range<Slot>,
        all: &mut [Evaluation<R>],
        points: &[&dyn Point],
        truly: &dyn Fn(Slot) -> bool,
        given: &[Ball<R>],
        depth: usize,
    ) {
        for (slot, operation) in slots.clone().zip(&self.operations()[slots]) {
            let mut constant = |value: Ball<R>| all.iter_mut().for_each(|evaluation| evaluation.push(value));
            match *operation {
                Operation::Number(ref number) => constant(Ball::rational(number)),
                Operation::Pi => constant(Ball::pi()),
                Operation::ImaginaryUnit => constant(Ball::exact(0.0, 1.0)),
                Operation::EulerGamma => constant(Ball::euler_gamma()),
                Operation::Undefined => constant(Ball::UNDEFINED),
                Operation::Add(a, b) => at_each(all, |values| values[a] + values[b]),
                Operation::Multiply(a, b) => at_each(all, |values| values[a] * values[b]),
                Operation::IntegerPower(a, -1) => at_each(all, |values| values[a].recip()),
                Operation::IntegerPower(a, n @ HIGH_POWER..) => match self.lower_power(slot, a, n) {
                    Some((lower, gap)) => at_each(all, |values| values[lower] * values[a].powi(gap)),
                    None => at_each(all, |values| values[a].powi(n)),
                },
                Operation::IntegerPower(a, n) => at_each(all, |values| values[a].powi(n)),
                Operation::Sqrt(a) => at_each(all, |values| values[a].sqrt()),
                Operation::Exp(a) => at_each(all, |values| values[a].exp()),
                Operation::Log(a) => at_each(all, |values| values[a].log()),
                Operation::Elementary(head, a) => match elementary::function(head) {
                    Some(function) => at_each(all, |values| function(values[a])),
                    None => constant(Ball::UNDEFINED),
                },
                Operation::Input(Input::Parameter(k)) if k < given.len() as u64 => constant(given[k as usize]),
                Operation::Input(input) => all.iter_mut().zip(points).for_each(|(evaluation, point)| {
                    let (re, im) = point.input(input);
                    evaluation.push(Ball::exact(re, im));
                }),
                Operation::Special { head, listed, ref arguments } => {
                    for (evaluation, point) in all.iter_mut().zip(points) {
                        let arguments = evaluation.gather(arguments);
                        let has_none =
                            !arguments.iter().all(Ball::is_defined) || special::is_pole(head, listed, &arguments);
                        let value = || {
                            special::evaluate(head, listed, &arguments)
                                .or_else(|| defined::evaluate(head, &arguments, depth))
                        };
                        let known = has_none.then_some(Ball::UNDEFINED).or_else(|| truly(slot).then(value)?);
                        let value = known.unwrap_or_else(|| self.stand_in(slot, evaluation, *point, truly(slot)));
                        evaluation.push(value);
                    }
                }
                Operation::Root { index, ref coefficients } => all.iter_mut().for_each(|evaluation| {
                    if index == 0 {
                        evaluation.latest_roots = roots(&evaluation.gather(coefficients));
                    }
                    evaluation.push(evaluation.latest_roots[index]);
                }),
            }
        }
    }

    /// An earlier slot with a slightly lower power of a base, and by how much it is lower.
    fn lower_power(&self, slot: Slot, base: Slot, exponent: i64) -> Option<(Slot, i64)> {
        let earlier = |gap| self.slot_of(&Operation::IntegerPower(base, exponent - gap)).filter(|lower| *lower < slot);
        (1..=MOST_GAP).find_map(|gap| Some((earlier(gap)?, gap)))
    }

    fn stand_in<R: Real>(&self, slot: Slot, so_far: &mut Evaluation<R>, point: &dyn Point, wanted: bool) -> Ball<R> {
        let twin = so_far.stand_ins.iter().copied().find(|other| self.same_call(*other, slot, &so_far.values));
        if twin.is_none() {
            so_far.stand_ins.push(slot);
        }
        let first = twin.unwrap_or(slot);
        if wanted && !so_far.improvised.contains(&first) {
            so_far.improvised.push(first);
        }
        let (re, im) = point.stand_in(first);
        Ball::exact(re, im)
    }

    /// Whether two slots apply one special function to the same numbers.
    fn same_call<R: Real>(&self, a: Slot, b: Slot, values: &[Ball<R>]) -> bool {
        let (
            Operation::Special { head: f, listed: m, arguments: a },
            Operation::Special { head: g, listed: n, arguments: b },
        ) = (&self.operations()[a], &self.operations()[b])
        else {
            return false;
        };
        let same = |(a, b): (&Slot, &Slot)| {
            let (u, v) = (values[*a], values[*b]);
            a == b || (u.is_narrow() && v.is_narrow() && (u - v).holds_zero())
        };
        (f, m, a.len()) == (g, n, b.len()) && a.iter().zip(b).all(same)
    }

    /// Whether a slot is known to be finite. Sums and products of what is finite are, even beyond the range of `R`.
    pub fn is_finite<R: Real>(&self, slot: Slot, values: &[Ball<R>]) -> bool {
        values[slot].is_defined() || {
            let mut finite: Vec<bool> = Vec::with_capacity(slot + 1);
            for (operation, value) in self.operations()[..=slot].iter().zip(values) {
                finite.push(match *operation {
                    Operation::Number(_) => true,
                    Operation::Add(a, b) | Operation::Multiply(a, b) => finite[a] && finite[b],
                    Operation::IntegerPower(a, 1..) => finite[a],
                    _ => value.is_defined(),
                });
            }
            finite[slot]
        }
    }

    pub fn has_elliptic_integral(&self) -> bool {
        let is_elliptic = |head: &str| head.starts_with("elliptic_");
        self.operations()
            .iter()
            .any(|operation| matches!(operation, Operation::Special { head, .. } if is_elliptic(head)))
    }

    /// Whether some special function lies on a cut along which its declared derivative does not hold.
    pub fn parts_from_derivative<R: Real>(&self, values: &[Ball<R>]) -> bool {
        self.operations().iter().any(|operation| {
            let Operation::Special { head, arguments, .. } = operation else { return false };
            special::parts_from_derivative(head, &arguments.iter().map(|a| values[*a]).collect::<SmallVec<[_; 6]>>())
        })
    }

    /// Whether one of the `needed` slots is at a pole: a reciprocal or a function is undefined
    /// although its argument is known well. An argument whose derivative is not zero only comes near the pole, though
    /// perhaps nearer than any precision resolves, as `1 + x^700` does to 1.
    pub fn meets_pole<R: Real>(&self, needed: &[bool], values: &[Ball<R>]) -> bool {
        let slope = |slot: Slot| Some(values[(*self.slopes.get(slot)?)?]);
        let moves = |slot: Slot| slope(slot).is_some_and(|slope| slope.is_narrow() && !slope.holds_zero());
        self.operations().iter().enumerate().any(|(slot, operation)| {
            needed[slot]
                && !values[slot].is_defined()
                && !matches!(operation.operands()[..], [argument] if moves(argument))
                && match *operation {
                    Operation::IntegerPower(a, ..0) | Operation::Log(a) => values[a].vanishes(),
                    Operation::Elementary(_, a) => {
                        values[a].radius < Ball::<R>::narrow() && values[a].size.to_f64() < 1e3
                    }
                    Operation::Special { head, listed, ref arguments } => {
                        special::is_pole(head, listed, &arguments.iter().map(|a| values[*a]).collect::<Vec<_>>())
                    }
                    _ => false,
                }
        })
    }
}
