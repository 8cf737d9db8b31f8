//! Floats that are the sum of two doubles. Long series run several times faster in them than in [`Big`].

use super::big::{self, Big};
use super::real::Real;
use super::size::{Narrow, Size, two_to};
use crate::term::{Rational, limits};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

/// Transcendental functions are taken from `Big`, with this many limbs.
const LIMBS: usize = 3;
const BITS: i64 = 101;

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

    fn through_big(function: fn(Big, Big) -> (Big, Big), re: Self, im: Self) -> (Self, Self) {
        let widen = |part: Self| Big::from_f64(part.0) + Big::from_f64(part.1);
        let (re, im) = big::with_limbs(LIMBS, || function(widen(re), widen(im)));
        (Self::from_big(re), Self::from_big(im))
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
        Self::from_big(big::with_limbs(LIMBS, || Big::from_rational(value)))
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
        Self::through_big(Big::exp, re, im)
    }

    fn log(re: Self, im: Self) -> (Self, Self) {
        Self::through_big(Big::log, re, im)
    }
}
