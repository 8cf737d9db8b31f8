//! The incomplete gamma function and its special cases: error functions and exponential integrals.

use super::gamma::{digamma, gamma, reciprocal_gamma};
use super::hypergeometric::series;
use crate::numeric::{Ball, Real, Size};

/// `uppergamma(a, z)` by its asymptotic series, if that ends or reaches the working precision.
fn asymptotic<R: Real>(a: Ball<R>, z: Ball<R>) -> Option<Ball<R>> {
    let distance = z.size.to_f64();
    if distance < R::bits() as f64 * 0.7 {
        return None;
    }
    let (mut term, mut sum, step) = (Ball::one(), Ball::ZERO, z.recip());
    for k in 1..distance.min(4.0 * R::bits() as f64) as u32 {
        sum = sum + term;
        term = term * (a - f64::from(k)) * step;
        if term.size <= R::rounding(R::Size::ONE) {
            // Near the negative axis the remainder exceeds the first term left out, by about this factor.
            return Some(sum.widen(term.bound() * f64::from(2 + k)) * z.pow(a - 1.0) * (-z).exp());
        }
    }
    None
}

/// The lower incomplete gamma function over `z^a`, which is entire in z. The form is the one that cancels less.
fn scaled_lower_gamma<R: Real>(a: Ball<R>, z: Ball<R>) -> Ball<R> {
    if z.re.is_negative() {
        series(&[a], &[a + 1.0], -z) / a
    } else {
        series(&[Ball::one()], &[a + 1.0], z) * (-z).exp() / a
    }
}

pub fn upper_gamma<R: Real>(a: Ball<R>, z: Ball<R>) -> Ball<R> {
    asymptotic(a, z).unwrap_or_else(|| match a.as_negated_natural() {
        Some(_) => z.pow(a) * expint(1.0 - a, z),
        None => gamma(a) - z.pow(a) * scaled_lower_gamma(a, z),
    })
}

pub fn expint<R: Real>(n: Ball<R>, z: Ball<R>) -> Ball<R> {
    if z.is_exactly_zero() && n.re.to_f64() > 1.0 {
        return (n - 1.0).recip();
    }
    if let Some(value) = asymptotic(1.0 - n, z) {
        return z.pow(n - 1.0) * value;
    }
    let Some(pole) = (1.0 - n).as_negated_natural() else {
        return z.pow(n - 1.0) * gamma(1.0 - n) - scaled_lower_gamma(1.0 - n, z);
    };
    // The term of the series that has a pole at this order gives way to a logarithm.
    let (mut power, mut sum, one) = (Ball::one(), Ball::ZERO, Ball::one());
    for k in 0..pole {
        sum = sum + power / (pole - k) as f64;
        power = power * -z / (k + 1) as f64;
    }
    let tail = z / n * series(&[one, one], &[Ball::real(2.0), n + 1.0], -z);
    sum + (-z).powi(pole) * reciprocal_gamma(n) * (digamma(n) - z.log() + tail)
}

/// The integral of `(1 - exp(-t))/t` from 0, which is entire.
fn ein<R: Real>(z: Ball<R>) -> Ball<R> {
    match asymptotic(Ball::ZERO, z) {
        Some(value) => value + z.log() + Ball::euler_gamma(),
        None => z * series(&[Ball::one(); 2], &[Ball::real(2.0); 2], -z),
    }
}

pub fn ei<R: Real>(z: Ball<R>) -> Ball<R> {
    Ball::euler_gamma() + (z.log() - z.recip().log()) * 0.5 - ein(-z)
}

pub fn shi<R: Real>(z: Ball<R>) -> Ball<R> {
    (ein(z) - ein(-z)) * 0.5
}

/// `Chi(z) - log(z)`.
pub fn chi_less_log<R: Real>(z: Ball<R>) -> Ball<R> {
    Ball::euler_gamma() - (ein(z) + ein(-z)) * 0.5
}

pub fn erf<R: Real>(z: Ball<R>) -> Ball<R> {
    let (half, square, root_pi) = (Ball::real(0.5), z.square(), Ball::pi().sqrt());
    match asymptotic(half, square) {
        Some(value) => z / square.sqrt() * (1.0 - value / root_pi),
        None => z * scaled_lower_gamma(half, square) / root_pi,
    }
}

pub fn erfc<R: Real>(z: Ball<R>) -> Ball<R> {
    let far_right = z.re.to_f64() > 1.0;
    match far_right.then(|| asymptotic(Ball::real(0.5), z.square())).flatten() {
        Some(value) => value / Ball::pi().sqrt(),
        None => 1.0 - erf(z),
    }
}

/// The sine and the cosine integral of Fresnel.
pub fn fresnel<R: Real>(z: Ball<R>) -> (Ball<R>, Ball<R>) {
    let part = |turn: Ball<R>| turn.recip() * erf(turn * z * Ball::pi().sqrt() * 0.5) * 0.5;
    let (rising, falling) = (part(Ball::exact(1.0, -1.0)), part(Ball::exact(1.0, 1.0)));
    ((rising - falling).over_i(), rising + falling)
}
