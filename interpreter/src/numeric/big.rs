//! Floats of up to 1024 bits with a 64-bit exponent. They are `Copy` and never allocate.

use super::real::{Real, bernoulli_numbers};
use super::size::{Size, Wide, two_to};
use crate::term::{Rational, limits};
use num_bigint::{BigInt, Sign};
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

/// The most 64-bit limbs in a number.
pub const MOST_LIMBS: usize = 16;
/// Operations truncate, and `exp` squares its result repeatedly. So many low bits are not relied on.
const GUARD_BITS: i64 = 32;
const HALVINGS: i64 = 10;

thread_local! {
    static LIMBS: Cell<usize> = const { Cell::new(MOST_LIMBS) };
}

/// Runs `job` with arithmetic on so many limbs.
pub fn with_limbs<T>(limbs: usize, job: impl FnOnce() -> T) -> T {
    let outer = LIMBS.replace(limbs);
    let result = job();
    LIMBS.set(outer);
    result
}

/// The number `±0.limbs * 2^exponent`. Unless it is zero, the top bit of the first limb is set.
#[derive(Clone, Copy, Debug)]
pub struct Big {
    limbs: [u64; MOST_LIMBS],
    exponent: i64,
    negative: bool,
}

static PI: LazyLock<Big> = LazyLock::new(|| {
    with_limbs(MOST_LIMBS, || inverse_tangent_series(5, -1).shift(4) - inverse_tangent_series(239, -1).shift(2))
});
static LOG_2: LazyLock<Big> = LazyLock::new(|| with_limbs(MOST_LIMBS, || inverse_tangent_series(3, 1).shift(1)));

/// Brent and McMillan's quotient of Bessel series at n = 256, whose error is below `exp(-4*n)`.
static EULER_GAMMA: LazyLock<Big> = LazyLock::new(|| {
    with_limbs(MOST_LIMBS, || {
        let (mut a, mut b) = (-LOG_2.shift(3), Big::int(1));
        let (mut numerator, mut denominator) = (a, b);
        for k in 1..1000 {
            b = b.shift(16) / Big::int(k * k);
            a = (a.shift(16) / Big::int(k) + b) / Big::int(k);
            (numerator, denominator) = (numerator + a, denominator + b);
        }
        numerator / denominator
    })
});

/// `atan(1/n)` if `sign` is -1, and `atanh(1/n)` if it is 1.
fn inverse_tangent_series(n: i64, sign: i64) -> Big {
    let (mut power, mut sum, mut k) = (Big::int(1) / Big::int(n), Big::ZERO, 1);
    while !power.is_negligible() {
        sum = sum + power / Big::int(k);
        (power, k) = (power / Big::int(sign * n * n), k + 2);
    }
    sum
}

impl Big {
    /// The number `±0.digits * 2^exponent`, truncated.
    fn from_digits(digits: &[u64], exponent: i64, negative: bool) -> Self {
        let Some(first) = digits.iter().position(|digit| *digit != 0) else { return Self::ZERO };
        let (digits, zeros) = (&digits[first..], digits[first].leading_zeros());
        let mut limbs = [0; MOST_LIMBS];
        for i in 0..LIMBS.get().min(digits.len()) {
            let pair = u128::from(digits[i]) << 64 | u128::from(digits.get(i + 1).copied().unwrap_or(0));
            limbs[i] = (pair << zeros >> 64) as u64;
        }
        Self { limbs, exponent: exponent.saturating_sub(64 * first as i64 + i64::from(zeros)), negative }
    }

    fn int(value: i64) -> Self {
        Self::from_digits(&[value.unsigned_abs()], 64, value < 0)
    }

    fn from_integer(value: &BigInt) -> Self {
        let digits: Vec<u64> = value.iter_u64_digits().rev().collect();
        Self::from_digits(&digits, 64 * digits.len() as i64, value.sign() == Sign::Minus)
    }

    /// The product with `2^bits`.
    fn shift(self, bits: i64) -> Self {
        Self { exponent: self.exponent.saturating_add(bits), ..self }
    }

    /// Whether adding this to 1 changes nothing.
    fn is_negligible(self) -> bool {
        self.is_zero() || self.exponent < -64 * LIMBS.get() as i64
    }

    /// The value divided by `2^exponent`, as a double.
    fn to_f64_over(self, exponent: i64) -> f64 {
        let size = match self.exponent.saturating_sub(exponent) {
            _ if self.is_zero() => 0.0,
            ..-1021 => 0.0,
            1024.. => f64::INFINITY,
            shift => self.limbs[0] as f64 * two_to(-64) * two_to(shift),
        };
        if self.negative { -size } else { size }
    }

    /// The larger exponent of the parts of a complex number.
    fn common_exponent(re: Self, im: Self) -> i64 {
        [re, im].iter().filter(|part| !part.is_zero()).map(|part| part.exponent).max().unwrap_or(0)
    }

    /// Refines a double by an iteration that doubles the number of right bits.
    fn newton(start: Self, step: impl Fn(Self) -> Self) -> Self {
        let doublings = (64 * LIMBS.get()).div_ceil(50).next_power_of_two().ilog2();
        (0..doublings).fold(start, |estimate, _| step(estimate))
    }
}

fn complex_product(a: (Big, Big), b: (Big, Big)) -> (Big, Big) {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

impl Neg for Big {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}

impl Add for Big {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let n = LIMBS.get();
        let ordered = (self.exponent, &self.limbs[..n]) >= (other.exponent, &other.limbs[..n]);
        let (large, small) = if ordered { (&self, &other) } else { (&other, &self) };
        let gap = large.exponent.abs_diff(small.exponent);
        if gap >= 64 * n as u64 {
            return *large;
        }
        let (whole, part) = (gap as usize / 64, gap % 64);
        let limb = |i: usize, back: usize| i.checked_sub(back).map_or(0, |i| u128::from(small.limbs[i]));
        let (mut digits, mut carry) = ([0; MOST_LIMBS + 1], 0_i128);
        for i in (0..n).rev() {
            let aligned = i128::from(((limb(i, whole + 1) << 64 | limb(i, whole)) >> part) as u64);
            carry += i128::from(large.limbs[i]) + if large.negative == small.negative { aligned } else { -aligned };
            digits[i + 1] = carry as u64;
            carry >>= 64;
        }
        digits[0] = carry as u64;
        Self::from_digits(&digits[..=n], large.exponent.saturating_add(64), large.negative)
    }
}

impl Sub for Big {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Big {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let n = LIMBS.get();
        let mut digits = [0; MOST_LIMBS + 1];
        for i in (0..n).rev() {
            let mut carry = 0;
            for j in (0..n - i).rev() {
                carry += u128::from(self.limbs[i]) * u128::from(other.limbs[j]) + u128::from(digits[i + j + 1]);
                digits[i + j + 1] = carry as u64;
                carry >>= 64;
            }
            digits[i] = carry as u64;
        }
        Self::from_digits(&digits[..=n], self.exponent.saturating_add(other.exponent), self.negative != other.negative)
    }
}

impl Div for Big {
    type Output = Self;

    /// Division by zero gives zero: balls rule it out beforehand.
    fn div(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let n = LIMBS.get();
        if other.limbs[1..n].iter().any(|limb| *limb != 0) {
            let start = Self::from_f64(other.to_f64_over(other.exponent).recip()).shift(-other.exponent);
            return self * Self::newton(start, |y| y + y * (Self::int(1) - other * y));
        }
        let (mut digits, mut remainder, divisor) = ([0; MOST_LIMBS + 1], 0, u128::from(other.limbs[0]));
        for (i, digit) in digits[..=n].iter_mut().enumerate() {
            let dividend = remainder << 64 | if i < n { u128::from(self.limbs[i]) } else { 0 };
            *digit = (dividend / divisor) as u64;
            remainder = dividend - u128::from(*digit) * divisor;
        }
        let exponent = self.exponent.saturating_sub(other.exponent).saturating_add(64);
        Self::from_digits(&digits[..=n], exponent, self.negative != other.negative)
    }
}

impl Real for Big {
    type Size = Wide;

    const ZERO: Self = Self { limbs: [0; MOST_LIMBS], exponent: 0, negative: false };

    fn bits() -> i64 {
        64 * LIMBS.get() as i64 - GUARD_BITS
    }

    fn rounding(size: Wide) -> Wide {
        size * Wide::two_to(-Self::bits())
    }

    fn spend(multiplications: u64) {
        limits::spend(multiplications * (12 + (LIMBS.get() * LIMBS.get()) as u64 / 5));
    }

    fn from_f64(value: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        Self::from_digits(&[mantissa], 64 + i64::from(exponent), sign < 0)
    }

    fn from_rational(value: &Rational) -> Self {
        if let Some((numerator, denominator)) = value.small() {
            return Self::int(numerator) / Self::int(denominator);
        }
        let value = value.to_big();
        Self::from_integer(value.numer()) / Self::from_integer(value.denom())
    }

    fn pi() -> Self {
        *PI
    }

    fn euler_gamma() -> Self {
        *EULER_GAMMA
    }

    fn bernoulli() -> &'static [Self] {
        static NUMBERS: LazyLock<Vec<Big>> = LazyLock::new(|| with_limbs(MOST_LIMBS, || bernoulli_numbers(160)));
        &NUMBERS
    }

    fn to_f64(self) -> f64 {
        self.to_f64_over(0)
    }

    fn is_zero(self) -> bool {
        self.limbs[0] == 0
    }

    fn is_negative(self) -> bool {
        self.negative && !self.is_zero()
    }

    fn modulus(re: Self, im: Self) -> Wide {
        let exponent = Self::common_exponent(re, im);
        let (re, im) = (re.to_f64_over(exponent), im.to_f64_over(exponent));
        Wide::scaled((re * re + im * im).sqrt(), exponent)
    }

    fn sqrt(self) -> Self {
        if self.is_zero() {
            return self;
        }
        let half = self.exponent / 2;
        let start = Self::from_f64(self.to_f64_over(2 * half).sqrt().recip()).shift(-half);
        self * Self::newton(start, |y| y + y * (Self::int(1) - self * y * y).shift(-1))
    }

    fn exp(re: Self, im: Self) -> (Self, Self) {
        let twos = (re.to_f64() / std::f64::consts::LN_2).round() as i64;
        let turns = (im.to_f64() / std::f64::consts::TAU).round() as i64;
        let reduced = (re - *LOG_2 * Self::int(twos), im - PI.shift(1) * Self::int(turns));
        let small = (reduced.0.shift(-HALVINGS), reduced.1.shift(-HALVINGS));
        let (mut term, mut sum, mut k) = (small, (Self::int(1), Self::ZERO), 1);
        while !(term.0.is_negligible() && term.1.is_negligible()) {
            (sum, k) = ((sum.0 + term.0, sum.1 + term.1), k + 1);
            let (re, im) = complex_product(term, small);
            term = (re / Self::int(k), im / Self::int(k));
        }
        let (re, im) = (0..HALVINGS).fold(sum, |power, _| complex_product(power, power));
        (re.shift(twos), im.shift(twos))
    }

    fn log(re: Self, im: Self) -> (Self, Self) {
        if im.is_zero() && re.is_negative() {
            return (Self::log(-re, im).0, *PI);
        }
        let exponent = Self::common_exponent(re, im);
        let height = im.to_f64_over(exponent);
        let height = if height == 0.0 && !im.is_zero() { f64::MIN_POSITIVE.copysign(height) } else { height };
        let rough = <f64 as Real>::log(re.to_f64_over(exponent), height);
        let mut sum = (Self::from_f64(rough.0), Self::from_f64(rough.1));
        // What the double missed is log(1 - h) for a tiny h.
        let quotient = complex_product((re.shift(-exponent), im.shift(-exponent)), Self::exp(-sum.0, -sum.1));
        let h = (Self::int(1) - quotient.0, -quotient.1);
        let (mut power, mut k) = (h, 1);
        while !(power.0.is_negligible() && power.1.is_negligible()) {
            sum = (sum.0 - power.0 / Self::int(k), sum.1 - power.1 / Self::int(k));
            (power, k) = (complex_product(power, h), k + 1);
        }
        (sum.0 + *LOG_2 * Self::int(exponent), sum.1)
    }
}
