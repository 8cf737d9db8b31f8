//! Adaptive quadrature of a term in x with no parameter. `docs/definite.md` has the method.

mod digits;
mod gauss;
mod landmarks;
mod sampler;
mod tail;
mod trapezoid;

pub use digits::quadrature_to;
pub use landmarks::sign_changes;
pub use sampler::approximate;

use crate::term::Term;
use std::ops::{Add, Mul, Sub};

/// A complex number with a bound on its error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub re: f64,
    pub im: f64,
    pub error: f64,
    /// The sum of the moduli of all that was added up.
    pub mass: f64,
}

/// A stretch of the real line, inside which the integrand should be smooth.
#[derive(Clone, Copy, Debug)]
pub enum Stretch {
    Between(Term, Term),
    Above(Term),
    Below(Term),
}

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Enough to agree with a value that is known.
    Quick,
    /// Enough to stand alone.
    Careful,
}

/// The integral over some stretches, if each of them settles.
pub fn quadrature(integrand: Term, stretches: &[Stretch], effort: Effort) -> Option<Estimate> {
    let over = |stretch: &Stretch, effort: Effort, scale: f64| match *stretch {
        Stretch::Between(low, high) => trapezoid::between(integrand, low, high, effort, scale),
        Stretch::Above(end) => half_line(integrand, end, 1, effort, scale),
        Stretch::Below(end) => half_line(integrand, end, -1, effort, scale),
    };
    // A stretch that adds next to nothing need not be resolved to its own last digit.
    let rough = stretches.iter().filter(|_| effort == Effort::Careful && stretches.len() > 1);
    let masses = rough.filter_map(|stretch| Some(over(stretch, Effort::Quick, 0.0)?.mass));
    let scale = masses.sum::<f64>() / stretches.len().max(1) as f64;
    let over = |stretch: &Stretch| over(stretch, effort, scale);
    let total = stretches.iter().try_fold(Estimate::default(), |total, stretch| Some(total + over(stretch)?))?;
    total.mass.is_finite().then(|| total.widened(total.mass * 4.0 * f64::EPSILON + f64::MIN_POSITIVE))
}

/// The integral from `start` to infinity, with steps at these shares of each period. The last share is 1.
pub fn over_steps(integrand: Term, start: Term, period: Term, shares: &[f64]) -> Option<Estimate> {
    let by = |cover: tail::Cover| tail::tail(integrand, start, period, shares, cover);
    Some(by(tail::smooth).or_else(|| by(tail::with_singular_ends))? * approximate(period)?.re)
}

fn half_line(integrand: Term, end: Term, direction: i64, effort: Effort, scale: f64) -> Option<Estimate> {
    let direction = Term::int(direction);
    trapezoid::beyond(integrand, end, direction, effort, scale).or_else(|| {
        // A kink near the end of a panel could slip between the nodes of a tail.
        (effort == Effort::Careful && !integrand.is_piecewise()).then_some(())?;
        let head = trapezoid::between(integrand, end, end + direction, effort, scale)?;
        Some(
            head * direction.coefficient().to_f64()
                + tail::tail(integrand, end + direction, direction, &[], tail::smooth)?,
        )
    })
}

impl Estimate {
    pub fn modulus(self) -> f64 {
        self.re.hypot(self.im)
    }

    fn widened(self, error: f64) -> Self {
        Self { error: self.error + error, ..self }
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (error, mass) = (self.error + other.error, self.mass + other.mass);
        Self { re: self.re + other.re, im: self.im + other.im, error, mass }
    }
}

impl Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self { re: -other.re, im: -other.im, ..other }
    }
}

impl Mul<f64> for Estimate {
    type Output = Self;

    fn mul(self, by: f64) -> Self {
        Self { re: self.re * by, im: self.im * by, error: self.error * by.abs(), mass: self.mass * by.abs() }
    }
}
