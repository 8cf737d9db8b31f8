//! Complex numbers with a running bound on their error.
//!
//! A narrow ball that meets a branch cut stands for a number on the cut, and takes the principal value there. So
//! rounding noise never picks a side. A wide ball that meets a cut gives an undefined result.

use super::real::Real;
use super::size::Size;
use crate::term::Rational;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A disc in the complex plane that holds the true value. An infinite radius means that nothing is known.
#[derive(Clone, Copy, Debug)]
pub struct Ball<R: Real> {
    pub re: R,
    pub im: R,
    /// The modulus of the centre.
    pub size: R::Size,
    pub radius: R::Size,
}

impl<R: Real> Ball<R> {
    pub const ZERO: Self = Self { re: R::ZERO, im: R::ZERO, size: Size::ZERO, radius: Size::ZERO };
    pub const UNDEFINED: Self = Self { radius: Size::INFINITE, ..Self::ZERO };

    /// The result of `roundings` operations on inputs whose errors contribute `inherited`.
    #[inline(always)]
    fn rounded(re: R, im: R, inherited: R::Size, roundings: f64) -> Self {
        let (size, error) = R::measure(re, im, roundings);
        Self { re, im, size, radius: inherited + error }
    }

    pub fn exact(re: f64, im: f64) -> Self {
        Self::rounded(R::from_f64(re), R::from_f64(im), Size::ZERO, 0.0)
    }

    pub fn real(value: f64) -> Self {
        Self::exact(value, 0.0)
    }

    pub fn one() -> Self {
        Self::real(1.0)
    }

    pub fn rational(value: &Rational) -> Self {
        match value.small() {
            Some((p, q)) if p.unsigned_abs() < 1 << 52 && q.count_ones() == 1 => Self::real(p as f64 / q as f64),
            _ => Self::rounded(R::from_rational(value), R::ZERO, Size::ZERO, 2.0),
        }
    }

    /// A real number that some dozens of roundings have gone into.
    pub fn approximately(value: R) -> Self {
        Self::rounded(value, R::ZERO, Size::ZERO, 64.0)
    }

    pub fn pi() -> Self {
        Self::rounded(R::pi(), R::ZERO, Size::ZERO, 1.0)
    }

    pub fn euler_gamma() -> Self {
        Self::rounded(R::euler_gamma(), R::ZERO, Size::ZERO, 1.0)
    }

    #[inline]
    pub fn is_defined(&self) -> bool {
        self.radius.is_finite()
    }

    pub fn holds_zero(&self) -> bool {
        self.size <= self.radius
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.bound().is_zero()
    }

    /// An upper bound on the modulus.
    #[inline]
    pub fn bound(&self) -> R::Size {
        self.size + self.radius
    }

    /// The relative error up to which half of the working precision is left.
    pub fn narrow() -> R::Size {
        Size::two_to(-R::bits() / 2)
    }

    pub fn is_narrow(&self) -> bool {
        self.radius <= self.size * Self::narrow()
    }

    /// Whether the ball is taken to be zero: it holds zero, and is tiny.
    pub fn vanishes(&self) -> bool {
        self.holds_zero() && self.radius < Self::narrow()
    }

    pub fn meets_real_axis(&self) -> bool {
        R::modulus(self.im, R::ZERO) <= self.radius
    }

    /// The integer that the ball is taken to be.
    pub fn as_integer(&self) -> Option<i64> {
        let nearest = self.re.to_f64().round();
        (nearest.abs() < 1e15 && (*self - nearest).vanishes()).then_some(nearest as i64)
    }

    /// The n ≥ 0 for which the ball is taken to be -n.
    pub fn as_negated_natural(&self) -> Option<i64> {
        self.as_integer().filter(|n| *n <= 0).map(|n| -n)
    }

    pub fn widen(self, error: R::Size) -> Self {
        Self { radius: self.radius + error, ..self }
    }

    pub fn centre(self) -> Self {
        Self { radius: Size::ZERO, ..self }
    }

    pub fn real_part(self) -> Self {
        Self::rounded(self.re, R::ZERO, self.radius, 0.0)
    }

    pub fn imaginary_part(self) -> Self {
        self.over_i().real_part()
    }

    pub fn times_i(self) -> Self {
        Self { re: -self.im, im: self.re, ..self }
    }

    pub fn over_i(self) -> Self {
        Self { re: self.im, im: -self.re, ..self }
    }

    pub fn abs(self) -> Self {
        Self::rounded((self.re * self.re + self.im * self.im).sqrt(), R::ZERO, self.radius, 2.0)
    }

    /// The radius over the least modulus, unless the ball comes near zero.
    #[inline]
    fn relative_error(&self) -> Option<R::Size> {
        let ratio = self.radius / self.size;
        let rough = ratio.to_f64();
        (rough < 0.5).then(|| ratio * (1.0 + 2.0 * rough))
    }

    /// The ball, put on the negative real axis if it meets it.
    fn settle_on_cut(self) -> Self {
        match self.re.is_negative() && self.meets_real_axis() {
            false => self,
            true if self.is_narrow() => self.real_part(),
            true => Self::UNDEFINED,
        }
    }

    #[inline]
    pub fn recip(self) -> Self {
        let Some(error) = self.relative_error() else { return Self::UNDEFINED };
        R::spend(3);
        if self.im.is_zero() {
            // The inverse functions of a reciprocal have branch points at ±1, where any error would be too much.
            if self.radius.is_zero() && self.size == Size::ONE && (self.re * self.re - R::from_f64(1.0)).is_zero() {
                return self;
            }
            return Self::rounded(R::from_f64(1.0) / self.re, R::ZERO, error / self.size, 0.5);
        }
        let scale = R::from_f64(1.0) / (self.re * self.re + self.im * self.im);
        Self::rounded(self.re * scale, -self.im * scale, error / self.size, 2.0)
    }

    pub fn square(self) -> Self {
        self * self
    }

    #[inline]
    pub fn powi(self, exponent: i64) -> Self {
        if exponent == 0 {
            return Self::one();
        }
        let n = exponent.unsigned_abs();
        let mut power = self;
        for bit in (0..n.ilog2()).rev() {
            power = power * power;
            if n >> bit & 1 == 1 {
                power = power * self;
            }
        }
        if exponent < 0 { power.recip() } else { power }
    }

    pub fn sqrt(self) -> Self {
        if self.relative_error().is_none() {
            return Self::ZERO.widen(self.bound().sqrt());
        }
        let z = self.settle_on_cut();
        let Some(error) = z.relative_error() else { return Self::UNDEFINED };
        R::spend(6);
        let (half, across) = (R::from_f64(0.5), if z.re.is_negative() { -z.re } else { z.re });
        let large = if z.im.is_zero() { across.sqrt() } else { ((z.abs().re + across) * half).sqrt() };
        let small = z.im * half / large;
        let (re, im) = match (z.re.is_negative(), z.im.is_negative()) {
            (false, _) => (large, small),
            (true, false) => (small, large),
            (true, true) => (-small, -large),
        };
        Self::rounded(re, im, error * z.size.sqrt() * 0.5, 2.0)
    }

    pub fn exp(self) -> Self {
        let spread = self.radius.to_f64();
        if spread > 0.5 || self.size.to_f64() > 1e15 {
            return Self::UNDEFINED;
        }
        R::spend(if R::bits() < 64 { 3 } else { 20 + R::bits() as u64 / 8 });
        let (re, im) = R::exp(self.re, self.im);
        // Reducing the argument costs as much as one rounding of it.
        let error = (self.radius + R::rounding(self.size.max(Size::ONE))) * (1.0 + spread);
        Self::rounded(re, im, R::modulus(re, im) * error, R::TRANSCENDENTAL_ROUNDINGS)
    }

    pub fn log(self) -> Self {
        let z = self.settle_on_cut();
        let Some(error) = z.relative_error() else { return Self::UNDEFINED };
        R::spend(if R::bits() < 64 { 3 } else { 25 + R::bits() as u64 / 8 });
        let (re, im) = R::log(z.re, z.im);
        Self::rounded(re, im, error + R::rounding(Size::ONE) * R::TRANSCENDENTAL_ROUNDINGS, R::TRANSCENDENTAL_ROUNDINGS)
    }

    pub fn pow(self, exponent: Self) -> Self {
        match exponent.as_integer() {
            Some(n) => self.powi(n),
            None if self.is_exactly_zero() && exponent.re.to_f64() > exponent.radius.to_f64() => self,
            None => (exponent * self.log()).exp(),
        }
    }
}

impl<R: Real> Neg for Ball<R> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }
}

impl<R: Real> Add for Ball<R> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (re, im) = (self.re + other.re, self.im + other.im);
        // Doubles round the exact sum. Longer floats truncate the operands first.
        let truncation = if R::bits() < 64 { R::Size::ZERO } else { R::rounding(self.size.max(other.size)) };
        Self::rounded(re, im, self.radius + other.radius + truncation, 0.5)
    }
}

impl<R: Real> Sub for Ball<R> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Real> Mul for Ball<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        R::spend(1);
        let (size, radius) = R::of_product((self.size, self.radius), (other.size, other.radius));
        let (re, im) = (self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re);
        Self { re, im, size, radius }
    }
}

impl<R: Real> Div for Ball<R> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Mul::mul(self, other.recip())
    }
}

/// Arithmetic with a double, which counts as exact.
macro_rules! with_double {
    ($($operation:ident $method:ident),*) => {$(
        impl<R: Real> $operation<f64> for Ball<R> {
            type Output = Self;

            fn $method(self, other: f64) -> Self {
                self.$method(Self::real(other))
            }
        }

        impl<R: Real> $operation<Ball<R>> for f64 {
            type Output = Ball<R>;

            fn $method(self, other: Ball<R>) -> Ball<R> {
                Ball::real(self).$method(other)
            }
        }
    )*};
}

with_double!(Add add, Sub sub, Mul mul, Div div);
