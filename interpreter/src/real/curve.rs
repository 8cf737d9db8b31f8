//! A term as a numeric function of x, for some values of the parameters.

use crate::facts;
use crate::numeric::{self, Computation, Evaluation, Input, Operation, Point, Precision, Real, Size, Slot, Tape};
use crate::term::{Term, limits};
use std::cell::Cell;

/// A value for each parameter.
pub type Draw = Vec<(Term, f64)>;

/// Up to `count` draws that meet the facts. Where nothing is assumed, the first is all positive.
pub fn draws(term: Term, count: u64) -> Vec<Draw> {
    let parameters = facts::parameters(term);
    let draw = |seed: u64| {
        let value = |parameter: &Term| {
            let value = match facts::any() {
                true => numeric::real_value(facts::typical(*parameter, seed)?)?,
                false if seed == 0 => facts::arbitrary(*parameter, seed).abs(),
                false => facts::arbitrary(*parameter, seed),
            };
            Some((*parameter, value))
        };
        parameters.iter().map(value).collect()
    };
    (0..if parameters.is_empty() { 1 } else { count }).filter_map(draw).collect()
}

/// A complex number with a bound on its error.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub re: f64,
    pub im: f64,
    pub error: f64,
}

impl Value {
    pub fn size(self) -> f64 {
        self.re.abs() + self.im.abs()
    }

    pub fn is_real(self) -> bool {
        self.im.abs() <= self.error + 1e-14 * self.re.abs()
    }

    pub fn is_precise(self) -> bool {
        self.error <= 1e-9 * self.size() + 1e-22
    }

    pub fn plus(self, factor: f64, other: Self) -> Self {
        let error = self.error + factor.abs() * other.error;
        Self { re: self.re + factor * other.re, im: self.im + factor * other.im, error }
    }
}

pub struct Curve {
    tape: Tape,
    slot: Slot,
    /// The slots before this one do not change with x.
    start: Slot,
    /// The latest evaluation in doubles and its draw.
    latest: Cell<Option<Latest>>,
}

type Latest = Box<(Draw, Evaluation<f64>)>;

impl Curve {
    pub fn new(term: Term) -> Self {
        let mut tape = Tape::default();
        Self { start: tape.compile_constants(term), slot: tape.compile(term), tape, latest: Cell::new(None) }
    }

    /// The arguments of the logarithms in a term. A root sum has one for each root.
    pub fn under_logarithms(term: Term) -> Vec<Self> {
        let argument = |operation: &Operation| if let Operation::Log(slot) = operation { Some(*slot) } else { None };
        let whole = Self::new(term);
        whole.tape.operations().iter().filter_map(argument).map(|slot| Self { slot, ..Self::new(term) }).collect()
    }

    /// The value in doubles, however rough.
    pub fn roughly(&self, draw: &Draw, x: f64) -> Option<Value> {
        self.with_evaluation(draw, x, |evaluation| value(evaluation, self.slot))
    }

    fn with_evaluation<T>(&self, draw: &Draw, x: f64, read: impl FnOnce(&Evaluation<f64>) -> T) -> T {
        let place = Place { curve: self, draw, x };
        limits::spend((self.tape.operations().len() - self.start) as u64);
        let latest = match self.latest.take().filter(|latest| latest.0 == *draw) {
            Some(mut latest) => {
                self.tape.evaluate_again(self.start, &mut latest.1, &place);
                latest
            }
            None => Box::new((draw.clone(), self.tape.evaluate(&place, &|_| true))),
        };
        let value = read(&latest.1);
        self.latest.set(Some(latest));
        value
    }

    /// The value to nine digits or to 22 decimals, if they can be found.
    pub fn at(&self, draw: &Draw, x: f64) -> Option<Value> {
        let finer = Precision::RISING[1..3].iter().filter_map(|it| it.run(&Place { curve: self, draw, x }));
        self.roughly(draw, x).into_iter().chain(finer).find(|value| value.is_precise())
    }
}

/// Several terms that are evaluated together, since they have much in common.
pub struct Bundle {
    curve: Curve,
    slots: Vec<Slot>,
}

impl Bundle {
    pub fn new(terms: &[Term]) -> Self {
        let mut tape = Tape::default();
        let (start, slots) = (tape.compile_constants(Term::list(terms)), terms.iter().map(|it| tape.compile(*it)));
        Self { slots: slots.collect(), curve: Curve { tape, slot: 0, start, latest: Cell::new(None) } }
    }

    /// Appends the rough value of each term.
    pub fn roughly(&self, draw: &Draw, x: f64, values: &mut Vec<Option<Value>>) {
        self.curve.with_evaluation(draw, x, |all| values.extend(self.slots.iter().map(|slot| value(all, *slot))));
    }
}

fn value<R: Real>(evaluation: &Evaluation<R>, slot: Slot) -> Option<Value> {
    let ball = evaluation.values[slot];
    let (re, im) = (ball.re.to_f64(), ball.im.to_f64());
    let value = Value { re, im, error: ball.radius.to_f64() + f64::EPSILON * (re.abs() + im.abs()) };
    (evaluation.improvised() == 0 && ball.is_defined() && value.error.is_finite()).then_some(value)
}

struct Place<'a> {
    curve: &'a Curve,
    draw: &'a Draw,
    x: f64,
}

impl Point for Place<'_> {
    fn input(&self, input: Input) -> (f64, f64) {
        let drawn = || self.draw.iter().find(|(parameter, _)| self.curve.tape.input_of(*parameter) == Some(input));
        (if input == Input::Variable { self.x } else { drawn().map_or(0.7, |(_, value)| *value) }, 0.0)
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (1.0, 0.0)
    }
}

impl Computation for Place<'_> {
    type Output = Option<Value>;

    fn run<R: Real>(&self) -> Option<Value> {
        limits::spend(self.curve.tape.operations().len() as u64);
        value(&self.curve.tape.evaluate::<R>(self, &|_| true), self.curve.slot)
    }
}
