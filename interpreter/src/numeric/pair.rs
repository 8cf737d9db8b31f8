//! Floats that are the sum of two doubles. Long series run several times faster in them than in [`Big`].

use super::big::{self, Big};
use super::real::Real;
use super::size::{Narrow, Size, two_to};
use crate::term::{Rational, limits};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

/// Long rational numbers are rounded by way of `Big`, with this many limbs.
const LIMBS: usize = 3;
const BITS: i64 = 101;
const LN_2: Pair = Pair(std::f64::consts::LN_2, 2.319_046_813_846_299_6e-17);
/// `1/32!` is below the last place, so Taylor's series needs no more terms for an argument up to 1.
const TERMS: usize = 32;

/// The second double is at most half a unit in the last place of the first.
#[derive(Clone, Copy, Debug)]
pub struct Pair(f64, f64);

/// The exact sum, by Knuth's method.
#[inline]
fn sum(a: f64, b: f64) -> Pair {
    let high = a + b;
    let part = high - a;
    Pair(high, (a - (high - part)) + (b - part))
}

/// The exact product, by Dekker's method.
#[inline]
fn product(a: f64, b: f64) -> Pair {
    let split = |value: f64| {
        let scaled = value * (two_to(27) + 1.0);
        let high = scaled - (scaled - value);
        (high, value - high)
    };
    let (high, (a1, a2), (b1, b2)) = (a * b, split(a), split(b));
    Pair(high, (a1 * b1 - high + a1 * b2 + a2 * b1) + a2 * b2)
}

impl Pair {
    fn from_big(value: Big) -> Self {
        let high = value.to_f64();
        if !high.is_normal() {
            return Self(if value.is_zero() { 0.0 } else { f64::NAN }, 0.0);
        }
        sum(high, big::with_limbs(LIMBS, || (value - Big::from_f64(high)).to_f64()))
    }

    /// The even and the odd part of the series of `exp(self)`, with `square` in place of the square of `self`.
    fn halves_of_series(self, square: Self) -> (Self, Self) {
        static COEFFICIENTS: LazyLock<Vec<Pair>> = LazyLock::new(|| {
            let next = |(n, last): &(f64, Pair)| Some((n + 1.0, *last / Pair(n + 1.0, 0.0)));
            std::iter::successors(Some((0.0, Pair(1.0, 0.0))), next).take(TERMS).map(|(_, inverse)| inverse).collect()
        });
        let step = |(even, odd): (Self, Self), next: &[Self]| (even * square + next[0], odd * square + next[1]);
        let (even, odd) = COEFFICIENTS.chunks_exact(2).rev().fold((Self::ZERO, Self::ZERO), step);
        (even, odd * self)
    }

    /// The nearest multiple of a period, and what is left.
    fn reduced(self, period: Self) -> (i64, Self) {
        let multiple = (self.0 / period.0).round();
        (multiple as i64, self - product(multiple, period.0) - product(multiple, period.1))
    }

    fn scaled(self, power_of_two: f64) -> Self {
        Self(self.0 * power_of_two, self.1 * power_of_two)
    }
}

impl Neg for Pair {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let Self(high, low) = sum(self.0, other.0);
        sum(high, low + (self.1 + other.1))
    }
}

impl Sub for Pair {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Pair {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let Self(high, low) = product(self.0, other.0);
        sum(high, low + (self.0 * other.1 + self.1 * other.0))
    }
}

impl Div for Pair {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = self.0 / other.0;
        sum(first, (self - other * Self(first, 0.0)).0 / other.0)
    }
}

impl Real for Pair {
    type Size = Narrow;

    const ZERO: Self = Self(0.0, 0.0);
    const TRANSCENDENTAL_ROUNDINGS: f64 = 8.0;

    #[inline]
    fn bits() -> i64 {
        BITS
    }

    #[inline]
    fn rounding(size: Narrow) -> Narrow {
        // Within this range both parts of the square of a modulus are normal doubles.
        match size.to_f64() {
            _ if size.is_zero() => size,
            rough if (two_to(-440)..two_to(440)).contains(&rough) => size * two_to(-BITS),
            _ => Size::INFINITE,
        }
    }

    #[inline]
    fn spend(multiplications: u64) {
        limits::spend(3 * multiplications);
    }

    #[inline]
    fn from_f64(value: f64) -> Self {
        Self(value, 0.0)
    }

    fn from_rational(value: &Rational) -> Self {
        match value.small() {
            Some((p, q)) if p.unsigned_abs() < 1 << 52 && q < 1 << 52 => Self(p as f64, 0.0) / Self(q as f64, 0.0),
            _ => Self::from_big(big::with_limbs(LIMBS, || Big::from_rational(value))),
        }
    }

    fn pi() -> Self {
        Self(std::f64::consts::PI, 1.224_646_799_147_353_2e-16)
    }

    fn euler_gamma() -> Self {
        Self(f64::euler_gamma(), -4.942_915_152_430_645e-18)
    }

    fn bernoulli() -> &'static [Self] {
        static NUMBERS: LazyLock<Vec<Pair>> = LazyLock::new(|| super::real::bernoulli_numbers(40));
        &NUMBERS
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self.0
    }

    #[inline]
    fn is_zero(self) -> bool {
        self.0 == 0.0
    }

    #[inline]
    fn is_negative(self) -> bool {
        self.0 < 0.0
    }

    #[inline]
    fn modulus(re: Self, im: Self) -> Narrow {
        f64::modulus(re.0, im.0)
    }

    fn sqrt(self) -> Self {
        let root = self.0.sqrt();
        if root == 0.0 { self } else { sum(root, (self - product(root, root)).0 / (root + root)) }
    }

    fn exp(re: Self, im: Self) -> (Self, Self) {
        if re.0.is_nan() || re.0.abs() > 600.0 {
            return (Self(f64::NAN, 0.0), Self::ZERO);
        }
        let (doublings, rest) = re.reduced(LN_2);
        let (cosh, sinh) = rest.halves_of_series(rest * rest);
        let modulus = (cosh + sinh).scaled(two_to(doublings));
        if im.is_zero() {
            return (modulus, im);
        }
        let (quarters, angle) = im.reduced(Self::pi().scaled(0.5));
        let (cos, sin) = angle.halves_of_series(-(angle * angle));
        let (cos, sin) = [(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)][quarters.rem_euclid(4) as usize];
        (modulus * cos, modulus * sin)
    }

    /// The logarithm in doubles is y. Then `z*exp(-y)` is `1 + d`, whose logarithm is `d - d^2/2`.
    fn log(re: Self, im: Self) -> (Self, Self) {
        let angle = im.is_zero().then(|| if re.is_negative() { Self::pi() } else { Self::ZERO });
        let re = if im.is_zero() && re.is_negative() { -re } else { re };
        let (a, b) = <f64 as Real>::log(re.0, im.0);
        let (c, s) = Self::exp(Self(-a, 0.0), Self(-b, 0.0));
        let (d, e) = (re * c - im * s - Self(1.0, 0.0), re * s + im * c);
        (sum(a, (e.0 * e.0 - d.0 * d.0) / 2.0) + d, angle.unwrap_or_else(|| sum(b, -d.0 * e.0) + e))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Ball;
    use crate::term::Random;

    #[test]
    fn exponentials_and_logarithms_lie_well_within_their_error_bounds() {
        fn both<R: Real>(re: &Rational, im: &Rational) -> [Ball<R>; 2] {
            let z = Ball::rational(re) + Ball::rational(im).times_i();
            [z.exp(), z.log()]
        }
        let mut random = Random::new(1, 1);
        for _ in 0..4000 {
            let mut draw = |scales: &[i64]| {
                let scale = *random.choose(scales).unwrap();
                Rational::new((random.below(1 << 21) as i64 - (1 << 20)) * scale, (1 << 30) - 1)
            };
            let (re, im) = (draw(&[1, 700, 2000, 1 << 18]), draw(&[0, 1, 700, 5000, 1 << 40]));
            big::with_limbs(6, || {
                for (short, long) in both::<Pair>(&re, &im).into_iter().zip(both::<Big>(&re, &im)) {
                    let off =
                        |short: Pair, long: Big| (long - Big::from_f64(short.0) - Big::from_f64(short.1)).to_f64();
                    let error = off(short.re, long.re).hypot(off(short.im, long.im));
                    assert!(short.is_narrow() && error < short.radius.to_f64() / 2.0, "{re} + I*{im}");
                }
            });
        }
    }
}
