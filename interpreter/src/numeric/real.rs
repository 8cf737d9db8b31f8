//! What ball arithmetic needs of a floating-point type, and doubles as one such type.

use super::size::{Narrow, Size, two_to};
use crate::term::{Rational, limits};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

/// A floating-point number. Complex numbers are pairs `(re, im)`.
pub trait Real:
    'static + Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Size: Size;

    const ZERO: Self;

    /// How many bits of the result of one operation are right.
    fn bits() -> i64;
    /// A bound on the rounding error of an operation whose result has this size.
    fn rounding(size: Self::Size) -> Self::Size;
    /// How many roundings an exponential or a logarithm may be off by.
    const TRANSCENDENTAL_ROUNDINGS: f64 = 1.0;
    /// Accounts for the work of some complex multiplications.
    fn spend(multiplications: u64);

    fn from_f64(value: f64) -> Self;
    fn from_rational(value: &Rational) -> Self;
    fn pi() -> Self;
    fn euler_gamma() -> Self;
    /// `|B(2k)|/(2k)!` for k from 1, as many as Stirling's series needs.
    fn bernoulli() -> &'static [Self];

    /// The nearest double, which may be zero or infinite.
    fn to_f64(self) -> f64;
    fn is_zero(self) -> bool;
    fn is_negative(self) -> bool;
    fn modulus(re: Self, im: Self) -> Self::Size;

    /// The modulus of a number, and a bound on the error of so many roundings of it.
    #[inline]
    fn measure(re: Self, im: Self, roundings: f64) -> (Self::Size, Self::Size) {
        measure::<Self>(re, im, roundings)
    }

    /// The modulus and the error of a product, from those of its factors.
    #[inline]
    fn of_product(a: (Self::Size, Self::Size), b: (Self::Size, Self::Size)) -> (Self::Size, Self::Size) {
        of_product::<Self>(a, b)
    }

    fn sqrt(self) -> Self;
    fn exp(re: Self, im: Self) -> (Self, Self);
    /// The principal logarithm of a number that is not zero. A zero imaginary part has no sign.
    fn log(re: Self, im: Self) -> (Self, Self);
}

/// The roundings in a complex product.
const PRODUCT_ROUNDINGS: f64 = 1.125;

#[inline(never)]
fn measure<R: Real>(re: R, im: R, roundings: f64) -> (R::Size, R::Size) {
    let size = R::modulus(re, im);
    (size, R::rounding(size) * roundings)
}

#[inline(never)]
fn of_product<R: Real>((a, r): (R::Size, R::Size), (b, s): (R::Size, R::Size)) -> (R::Size, R::Size) {
    (a * b, (a + r) * s + r * b + R::rounding(a * b) * PRODUCT_ROUNDINGS)
}

/// The first values of [`Real::bernoulli`], by a recurrence in which nothing cancels.
pub fn bernoulli_numbers<R: Real>(count: usize) -> Vec<R> {
    let mut numbers = vec![R::from_f64(1.0) / R::from_f64(12.0)];
    for n in 2..=count {
        let convolution = numbers.iter().zip(numbers.iter().rev()).fold(R::ZERO, |sum, (a, b)| sum + *a * *b);
        numbers.push(convolution / R::from_f64(2.0 * n as f64 + 1.0));
    }
    numbers
}

impl Real for f64 {
    type Size = Narrow;

    const ZERO: Self = 0.0;

    fn bits() -> i64 {
        52
    }

    #[inline]
    fn rounding(size: Self::Size) -> Self::Size {
        // Within this range the square of a modulus is a normal double too.
        if (two_to(-500)..two_to(500)).contains(&size.to_f64()) {
            size * f64::EPSILON
        } else if size.is_zero() {
            size
        } else {
            Size::INFINITE
        }
    }

    #[inline]
    fn spend(multiplications: u64) {
        limits::spend(multiplications);
    }

    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }

    fn from_rational(value: &Rational) -> Self {
        let nearest = value.to_f64();
        if nearest == 0.0 && !value.is_zero() { f64::NAN } else { nearest }
    }

    fn pi() -> Self {
        std::f64::consts::PI
    }

    fn euler_gamma() -> Self {
        0.577_215_664_901_532_9
    }

    fn bernoulli() -> &'static [Self] {
        static NUMBERS: LazyLock<Vec<f64>> = LazyLock::new(|| bernoulli_numbers(30));
        &NUMBERS
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn is_zero(self) -> bool {
        self == 0.0
    }

    #[inline]
    fn is_negative(self) -> bool {
        self < 0.0
    }

    #[inline]
    fn modulus(re: Self, im: Self) -> Self::Size {
        let square = re * re + im * im;
        Size::of(if square.is_normal() { square.sqrt() } else { re.abs() + im.abs() })
    }

    /// One test of the range takes the place of those in each operation on sizes.
    #[inline(always)]
    fn measure(re: Self, im: Self, roundings: f64) -> (Narrow, Narrow) {
        let square = re * re + im * im;
        if !(two_to(-990)..two_to(990)).contains(&square) {
            return measure::<Self>(re, im, roundings);
        }
        (Narrow::in_range(square.sqrt()), Narrow::in_range(square.sqrt() * (f64::EPSILON * roundings)))
    }

    /// In this range, an inherited error that underflows is far below the last place of the rounding error.
    #[inline(always)]
    fn of_product(left: (Narrow, Narrow), right: (Narrow, Narrow)) -> (Narrow, Narrow) {
        let [a, r, b, s] = [left.0, left.1, right.0, right.1].map(Narrow::to_f64);
        let (size, inherited) = (a * b, (a + r) * s + r * b);
        if !(two_to(-500)..two_to(500)).contains(&size) || inherited.is_nan() {
            return of_product::<Self>(left, right);
        }
        (Narrow::in_range(size), Narrow::in_range(inherited + size * (f64::EPSILON * PRODUCT_ROUNDINGS)))
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn exp(re: Self, im: Self) -> (Self, Self) {
        let modulus = if re < -700.0 { f64::NAN } else { re.exp() };
        let (sin, cos) = if im == 0.0 { (0.0, 1.0) } else { im.sin_cos() };
        (modulus * cos, modulus * sin)
    }

    fn log(re: Self, im: Self) -> (Self, Self) {
        if im == 0.0 {
            (re.abs().ln(), if re < 0.0 { Self::pi() } else { 0.0 })
        } else {
            ((re * re + im * im).ln() / 2.0, im.atan2(re))
        }
    }
}
