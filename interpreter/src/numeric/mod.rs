//! Numeric evaluation of terms with error bounds, in doubles and in higher precision.

mod ball;
mod big;
mod defined;
mod digits;
mod elementary;
mod evaluate;
mod pair;
pub mod quadrature;
mod real;
mod roots;
mod size;
mod special;
mod tape;

pub use ball::Ball;
pub use defined::lacks_definition;
pub use digits::{MOST_DIGITS, rounded, rounded_parts};
pub use evaluate::{Evaluation, Point};
pub use real::Real;
pub use size::Size;
pub use tape::{Input, Operation, Slot, Tape};

use crate::term::{self, Term};
use big::Big;
use pair::Pair;
use std::cmp::Ordering;

/// A working precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Double,
    TwoDoubles,
    Limbs(usize),
}

/// A computation that can be done in any precision.
pub trait Computation {
    type Output;

    fn run<R: Real>(&self) -> Self::Output;
}

impl Precision {
    pub const HIGHEST: Self = Self::Limbs(big::MOST_LIMBS);
    /// About 15, 30, 105 and 298 digits.
    pub const RISING: [Self; 4] = [Self::Double, Self::TwoDoubles, Self::Limbs(6), Self::HIGHEST];

    pub fn run<C: Computation>(self, computation: &C) -> C::Output {
        match self {
            Self::Double => computation.run::<f64>(),
            Self::TwoDoubles => computation.run::<Pair>(),
            Self::Limbs(limbs) => big::with_limbs(limbs, || computation.run::<Big>()),
        }
    }
}

/// The value of a term with no parameter and no x, if it is certainly real.
///
/// The sign is right and so are ten digits, except that a value beyond the range of doubles becomes the nearest
/// normal one. A zero that is not written `0` has no certain sign, and gives `None`.
pub fn real_value(term: Term) -> Option<f64> {
    if let Some((numerator, denominator)) = term.as_number().and_then(term::Rational::small) {
        return Some(numerator as f64 / denominator as f64);
    }
    if !term.is_numeric() {
        return None;
    }
    term::memoized(term, move || {
        let mut tape = Tape::default();
        let constant = Constant { result: tape.compile(term), tape };
        Precision::RISING.into_iter().find_map(|precision| precision.run(&constant))?
    })
}

/// The signs of the real and the imaginary part of a term with no parameter and no x, if it has a finite value.
///
/// A part counts as zero if it is so to a hundred digits.
pub fn complex_signs(term: Term) -> Option<(Ordering, Ordering)> {
    struct Quadrant(Constant);
    impl Computation for Quadrant {
        /// `None` asks for more precision.
        type Output = Option<(Ordering, Ordering)>;

        fn run<R: Real>(&self) -> Self::Output {
            let evaluation = self.0.tape.evaluate::<R>(&self.0, &|_| true);
            let value = evaluation.values[self.0.result];
            let sign = |part: Ball<R>| match part.holds_zero() {
                true => (part.radius < Size::of(1e-100) && (part.radius < value.size * 1e-80 || value.holds_zero()))
                    .then_some(Ordering::Equal),
                false => Some(if part.re.is_negative() { Ordering::Less } else { Ordering::Greater }),
            };
            (evaluation.improvised() == 0 && value.is_defined())
                .then(|| sign(value.real_part()).zip(sign(value.imaginary_part())))?
        }
    }
    term::memoized(term, move || {
        let mut tape = Tape::default();
        let quadrant = Quadrant(Constant { result: tape.compile(term), tape });
        Precision::RISING.into_iter().find_map(|precision| precision.run(&quadrant))
    })
}

/// Whether a term with no parameter and no x has a finite value.
pub fn is_defined(term: Term) -> bool {
    struct Defined(Constant);
    impl Computation for Defined {
        type Output = bool;

        fn run<R: Real>(&self) -> bool {
            self.0.tape.evaluate::<R>(&self.0, &|_| true).values[self.0.result].is_defined()
        }
    }
    let mut tape = Tape::default();
    let defined = Defined(Constant { result: tape.compile(term), tape });
    Precision::RISING[..3].iter().any(|precision| precision.run(&defined))
}

/// Whether a term with no parameter and no x is zero to a hundred digits, as `log(2) + log(3) - log(6)` is.
pub fn vanishes(term: Term) -> bool {
    struct Vanishing(Constant);
    impl Computation for Vanishing {
        /// `None` asks for more precision.
        type Output = Option<bool>;

        fn run<R: Real>(&self) -> Self::Output {
            let evaluation = self.0.tape.evaluate::<R>(&self.0, &|_| true);
            let value = evaluation.values[self.0.result];
            // A double may have overflowed.
            if !value.is_defined() {
                return None;
            }
            let undecided = evaluation.improvised() == 0 && value.holds_zero();
            if undecided { (value.radius < Size::of(1e-100)).then_some(true) } else { Some(false) }
        }
    }
    let mut tape = Tape::default();
    let vanishing = Vanishing(Constant { result: tape.compile(term), tape });
    // Only the highest precision tells a zero from a number that is merely tiny.
    Precision::Double.run(&vanishing) != Some(false) && Precision::HIGHEST.run(&vanishing) == Some(true)
}

struct Constant {
    tape: Tape,
    result: Slot,
}

impl Point for Constant {
    fn input(&self, _: Input) -> (f64, f64) {
        (0.0, 0.0)
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (0.0, 0.0)
    }
}

impl Computation for Constant {
    /// `None` asks for more precision.
    type Output = Option<Option<f64>>;

    fn run<R: Real>(&self) -> Self::Output {
        let evaluation = self.tape.evaluate::<R>(self, &|_| true);
        let value = evaluation.values[self.result];
        if evaluation.improvised() > 0 || !value.meets_real_axis() {
            return Some(None);
        }
        let real = value.im.is_zero() || value.radius < value.size * 1e-40;
        let size = value.size.to_f64().clamp(f64::MIN_POSITIVE, f64::MAX);
        (real && value.radius < value.size * 1e-10).then_some(Some(if value.re.is_negative() { -size } else { size }))
    }
}
