//! The values of a term at single points, each in as much precision as it needs.

use super::Estimate;
use crate::numeric::elementary::SURE_FLOOR;
use crate::numeric::{Ball, Computation, Input, Point, Precision, Real, Size, Slot, Tape};
use crate::term::{Kind, SUBSTITUTION, Term};

/// A compiled term in x and in the [`knob`]s.
pub struct Sampler {
    tape: Tape,
    result: Slot,
    knobs: [Option<Input>; 2],
}

/// One of two numbers that a [`Sampler`] takes besides x.
pub fn knob(index: usize) -> Term {
    Term::symbol(["#p", "#q"][index])
}

/// The integrand at a point, left for the tape to put in.
pub fn composed(integrand: Term, point: Term) -> Term {
    let sure = integrand.replace(&mut |part| match part.kind() {
        _ if !part.is_piecewise() => Some(part),
        Kind::Call("floor", [argument]) if !argument.is_piecewise() => Some(Term::inert_call(SURE_FLOOR, &[*argument])),
        _ => None,
    });
    Term::inert_call(SUBSTITUTION, &[sure, point])
}

/// A sampler with its inputs.
pub struct At<'a>(pub &'a Sampler, pub f64, pub [f64; 2]);

impl Point for At<'_> {
    fn input(&self, input: Input) -> (f64, f64) {
        let knob = self.0.knobs.iter().position(|knob| *knob == Some(input));
        (if input == Input::Variable { self.1 } else { knob.map_or(f64::NAN, |index| self.2[index]) }, 0.0)
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (0.0, 0.0)
    }
}

impl At<'_> {
    pub fn ball<R: Real>(&self) -> Option<Ball<R>> {
        let evaluation = self.0.tape.evaluate::<R>(self, &|_| true);
        Some(evaluation.values[self.0.result]).filter(|value| value.is_defined() && evaluation.improvised() == 0)
    }
}

impl Computation for At<'_> {
    type Output = Option<Estimate>;

    fn run<R: Real>(&self) -> Self::Output {
        let value = self.ball::<R>()?;
        let (re, im, mass) = (value.re.to_f64(), value.im.to_f64(), value.size.to_f64());
        Some(Estimate { re, im, error: value.radius.to_f64(), mass }).filter(|it| (it.error + mass).is_finite())
    }
}

impl Sampler {
    pub fn new(term: Term) -> Self {
        let mut tape = Tape::default();
        // No sample meets an impulse, so quadrature would pass over it. A list has no value.
        let result = tape.compile(if term.has_impulse() { Term::list(&[]) } else { term });
        Self { knobs: [0, 1].map(|index| tape.input_of(knob(index))), tape, result }
    }

    /// The value, with an error below the `relative` or the `absolute` one.
    pub fn at(&self, x: f64, knobs: [f64; 2], relative: f64, absolute: f64) -> Option<Estimate> {
        let is_sharp = |value: &Estimate| value.error <= (value.mass * relative).max(absolute).max(1e-250);
        Precision::RISING.into_iter().find_map(|precision| precision.run(&At(self, x, knobs)).filter(is_sharp))
    }
}

/// The value of a term with no parameter and no x.
pub fn approximate(term: Term) -> Option<Estimate> {
    Sampler::new(term).at(0.0, [0.0; 2], 1e-12, 1e-80)
}
