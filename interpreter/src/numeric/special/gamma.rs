//! The gamma function, its logarithmic derivatives and the zeta function, by Euler-Maclaurin summation.

use crate::numeric::{Ball, Real, Size};
use std::f64::consts::{PI, TAU};

/// How many steps to the right bring `z` to where the asymptotic series reach the working precision.
fn shift<R: Real>(z: Ball<R>, order: f64) -> u64 {
    (R::bits() as f64 / 4.0 + order - z.re.to_f64()).ceil() as u64
}

/// The sum over k ≥ 1 of `B(2k)/(2k)! * first * (s + 1)...(s + 2k - 2) / w^(2k - 1)`.
fn bernoulli_series<R: Real>(first: Ball<R>, s: Ball<R>, w: Ball<R>) -> Ball<R> {
    let (mut factor, mut sum, step) = (first / w, Ball::ZERO, -w.square().recip());
    for (index, coefficient) in R::bernoulli().iter().enumerate() {
        let (term, k) = (factor * Ball::approximately(*coefficient), index as f64 + 1.0);
        if term.size <= R::rounding(R::Size::ONE) {
            return sum.widen(term.bound() * 4.0);
        }
        sum = sum + term;
        factor = factor * (s + (2.0 * k - 1.0)) * (s + 2.0 * k) * step;
    }
    Ball::UNDEFINED
}

fn stirling<R: Real>(w: Ball<R>) -> Ball<R> {
    (w - 0.5) * w.log() - w + (Ball::pi() * 2.0).log() * 0.5 + bernoulli_series(Ball::one(), Ball::ZERO, w)
}

fn rising_factorial<R: Real>(z: Ball<R>, count: u64) -> Ball<R> {
    (0..count).fold(Ball::one(), |product, k| product * (z + k as f64))
}

/// `1/gamma(z)`, which has no poles.
pub fn reciprocal_gamma<R: Real>(z: Ball<R>) -> Ball<R> {
    let steps = shift(z, 0.0);
    match z.as_integer() {
        Some(..=0) => Ball::ZERO,
        Some(n) if n <= 30.max(R::bits() / 2) => rising_factorial(Ball::one(), n as u64 - 1).recip(),
        _ if z.re.to_f64() < -30.0 => (z * Ball::pi()).sin() / (Ball::pi() * reciprocal_gamma(1.0 - z)),
        _ => rising_factorial(z, steps) * (-stirling(z + steps as f64)).exp(),
    }
}

pub fn gamma<R: Real>(z: Ball<R>) -> Ball<R> {
    reciprocal_gamma(z).recip()
}

/// The branch that is analytic off the negative real axis.
pub fn log_gamma<R: Real>(z: Ball<R>) -> Ball<R> {
    let steps = shift(z, 0.0);
    let logarithm = rising_factorial(z, steps).log();
    // One logarithm of the product is cheaper than one of each factor, and doubles suffice to count its turns.
    let angle = |re: f64| if re < 0.0 && z.meets_real_axis() { PI } else { z.im.to_f64().atan2(re) };
    let angles: f64 = (0..steps).map(|k| angle(z.re.to_f64() + k as f64)).sum();
    let turns = ((angles - logarithm.im.to_f64()) / TAU).round();
    stirling(z + steps as f64) - logarithm - Ball::pi().times_i() * (2.0 * turns)
}

pub fn digamma<R: Real>(z: Ball<R>) -> Ball<R> {
    let (steps, one) = (shift(z, 1.0), Ball::one());
    let w = z + steps as f64;
    (0..steps).fold(w.log() - (bernoulli_series(one, one, w) + 0.5) / w, |sum, k| sum - (z + k as f64).recip())
}

/// Orders below -1 are left to stand-ins.
pub fn polygamma<R: Real>(order: i64, z: Ball<R>) -> Option<Ball<R>> {
    let s = Ball::real(order as f64 + 1.0);
    match order {
        ..-1 => None,
        -1 => Some(log_gamma(z)),
        0 => Some(digamma(z)),
        _ => Some(gamma(s) * hurwitz_zeta(s, z) * if order % 2 == 0 { -1.0 } else { 1.0 }),
    }
}

/// The sum of `(a + k)^-s` over k ≥ 0.
pub fn hurwitz_zeta<R: Real>(s: Ball<R>, a: Ball<R>) -> Ball<R> {
    let steps = shift(a, s.size.to_f64());
    let w = a + steps as f64;
    let tail = w.pow(-s) * (w / (s - 1.0) + 0.5 + bernoulli_series(s, s, w));
    (0..steps).fold(tail, |sum, k| sum + (a + k as f64).pow(-s))
}
