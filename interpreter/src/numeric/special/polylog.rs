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
            z * hypergeometric(&vec![Ball::one(); n as usize + 1], &vec![Ball::real(2.0); n as usize], z)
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

/// `polylog(1 - s, z)` from two values of Hurwitz's function.
fn jonquiere<R: Real>(s: Ball<R>, z: Ball<R>) -> Ball<R> {
    let turn = Ball::pi() * 2.0;
    let (offset, phase) = ((-z).log().over_i() / turn, (s * turn.times_i() * 0.25).exp());
    gamma(s) * turn.pow(-s) * (phase * hurwitz_zeta(s, 0.5 + offset) + hurwitz_zeta(s, 0.5 - offset) / phase)
}
