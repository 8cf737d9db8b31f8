//! The polylogarithm of any order.

use super::gamma::{gamma, hurwitz_zeta};
use super::hypergeometric::hypergeometric;
use crate::numeric::{Ball, Real, Size};

/// Above this order the differential equation is too large to follow.
const HIGHEST_ORDER: i64 = 64;

pub fn polylog<R: Real>(s: Ball<R>, z: Ball<R>) -> Ball<R> {
    match s.as_integer() {
        Some(0) => z / (1.0 - z),
        Some(1) => -(1.0 - z).log(),
        _ if (z - 1.0).vanishes() && s.re.to_f64() > 1.0 => hurwitz_zeta(s, Ball::one()),
        _ if z.size.to_f64() < 0.5 => series(s, z),
        Some(n @ 2..=HIGHEST_ORDER) => {
            let quick = if z.size.to_f64() > 2.0 { by_inversion(n, z) } else { in_logarithm(n, z) };
            quick.unwrap_or_else(|| {
                z * hypergeometric(&vec![Ball::one(); n as usize + 1], &vec![Ball::real(2.0); n as usize], z)
            })
        }
        _ => jonquiere(1.0 - s, z),
    }
}

fn series<R: Real>(s: Ball<R>, z: Ball<R>) -> Ball<R> {
    let (mut power, mut sum, mut k) = (z, z, 1.0);
    while sum.is_defined() {
        (power, k) = (power * z, k + 1.0);
        let term = power * Ball::real(k).pow(-s);
        sum = sum + term;
        // From here on each term is under 0.83 of the one before.
        if k > -2.0 * s.re.to_f64() && term.size <= R::rounding(z.size) {
            return sum.widen(term.bound() * 5.0);
        }
    }
    sum
}

/// The polylogarithm of an order above 1 at 1, or at -1 if it `alternates`.
fn at_unit<R: Real>(order: i64, alternates: bool) -> Ball<R> {
    let zeta = match R::bernoulli().get(order as usize / 2 - 1).filter(|_| order % 2 == 0) {
        Some(coefficient) => Ball::approximately(*coefficient) * (Ball::pi() * 2.0).powi(order) * 0.5,
        None => hurwitz_zeta(Ball::real(order as f64), Ball::one()),
    };
    if alternates { zeta * (Ball::real(0.5).powi(order - 1) - 1.0) } else { zeta }
}

/// The values at z and at `1/z` differ, up to a sign, by a polynomial in `log(-z)`.
fn by_inversion<R: Real>(n: i64, z: Ball<R>) -> Option<Ball<R>> {
    let inverse = Some(z.recip()).filter(|inverse| inverse.bound().to_f64() < 0.51)?;
    let (logarithm, mut power) = ((-z).log(), Ball::one());
    let mut sum = series(Ball::real(n as f64), inverse) * if n % 2 == 0 { -1.0 } else { 1.0 };
    for k in 0..n {
        if (n - k) % 2 == 0 {
            sum = sum + at_unit(n - k, true) * power * 2.0;
        }
        power = power * logarithm / (k + 1) as f64;
    }
    Some(sum - power)
}

/// The series in `log(z)`, or near the negative axis in `log(-z)`, unless the Bernoulli numbers run out.
fn in_logarithm<R: Real>(n: i64, z: Ball<R>) -> Option<Ball<R>> {
    let alternates = z.re.to_f64() < -0.5 * z.size.to_f64();
    // Within these bounds each term of the tail is under a third of the one before.
    let (w, reach) = if alternates { ((-z).log(), 1.6) } else { (z.log(), 3.6) };
    (w.bound().to_f64() < reach).then_some(())?;
    let (mut power, mut sum, mut harmonic) = (Ball::one(), Ball::ZERO, Ball::ZERO);
    for k in 1..n {
        let share = Ball::real(k as f64).recip();
        (sum, power, harmonic) = (sum + at_unit(n + 1 - k, alternates) * power, power * w * share, harmonic + share);
    }
    sum = sum + power * if alternates { -Ball::real(2.0).log() } else { harmonic - (-w).log() };
    power = power * w / n as f64;
    sum = sum - power * 0.5;
    // The term j has `(2*j - 1)!*w^(n + 2*j - 1)/(n + 2*j - 1)!`.
    let (mut factor, mut fours, square) = (-power * w / (n + 1) as f64, Ball::real(4.0), w.square());
    for (coefficient, j) in R::bernoulli().iter().zip(1..) {
        let term = factor * Ball::approximately(*coefficient);
        let term = if alternates { term * (fours - 1.0) } else { term };
        if term.size <= R::rounding(R::Size::ONE) {
            return Some(sum.widen(term.bound() * 1.5));
        }
        let (above, below) = (2 * j * (2 * j + 1), (n + 2 * j) * (n + 2 * j + 1));
        (sum, factor, fours) = (sum + term, -factor * square * above as f64 / below as f64, fours * 4.0);
    }
    None
}

/// `polylog(1 - s, z)` from two values of Hurwitz's function.
fn jonquiere<R: Real>(s: Ball<R>, z: Ball<R>) -> Ball<R> {
    let turn = Ball::pi() * 2.0;
    let (offset, phase) = ((-z).log().over_i() / turn, (s * turn.times_i() * 0.25).exp());
    gamma(s) * turn.pow(-s) * (phase * hurwitz_zeta(s, 0.5 + offset) + hurwitz_zeta(s, 0.5 - offset) / phase)
}
