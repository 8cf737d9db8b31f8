//! Non-negative magnitudes, for moduli and error bounds.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul};

const BLOCK_BITS: i64 = 512;
const BLOCK: f64 = two_to(BLOCK_BITS);
const LARGE: f64 = two_to(BLOCK_BITS / 2);
const SMALL: f64 = two_to(-BLOCK_BITS / 2);
const MOST_BLOCKS: i64 = 1 << 44;

/// `2^n`, for n in the range of normal doubles.
pub const fn two_to(n: i64) -> f64 {
    f64::from_bits(((1023 + n) as u64) << 52)
}

/// A magnitude. What is not a number counts as infinite, and only zero gives zero.
pub trait Size:
    Copy + Debug + PartialOrd + Add<Output = Self> + Mul<Output = Self> + Mul<f64, Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    const INFINITE: Self;

    /// The absolute value.
    fn of(value: f64) -> Self;
    fn two_to(exponent: i64) -> Self;
    fn is_finite(self) -> bool;
    /// The nearest double, which may be zero or infinite.
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }
}

/// A size in the range of doubles, for the precisions that have that range. It rounds up where it would underflow.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Narrow(f64);

impl Narrow {
    /// A number that is not negative, and has not underflowed.
    #[inline]
    pub fn in_range(value: f64) -> Self {
        Self(value)
    }

    /// The result of a product or a quotient.
    #[inline]
    fn new(value: f64, is_zero: impl FnOnce() -> bool) -> Self {
        match value {
            _ if value >= f64::MIN_POSITIVE => Self(value),
            _ if value.is_nan() => Self::INFINITE,
            _ if is_zero() => Self::ZERO,
            _ => Self(f64::MIN_POSITIVE),
        }
    }
}

impl Size for Narrow {
    const ZERO: Self = Self(0.0);
    const ONE: Self = Self(1.0);
    const INFINITE: Self = Self(f64::INFINITY);

    #[inline]
    fn of(value: f64) -> Self {
        Self::new(value.abs(), || value == 0.0)
    }

    #[inline]
    fn two_to(exponent: i64) -> Self {
        Self(two_to(exponent))
    }

    #[inline]
    fn is_finite(self) -> bool {
        self.0 < f64::INFINITY
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self.0
    }

    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
}

impl Add for Narrow {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Mul for Narrow {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self * other.0
    }
}

impl Mul<f64> for Narrow {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.0 * factor, || self.0 == 0.0 || factor == 0.0)
    }
}

impl Div for Narrow {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.0 / other.0, || self.0 == 0.0 || !other.is_finite())
    }
}

/// A size that neither overflows nor underflows: `digits * BLOCK^blocks`.
///
/// `digits` lies in `SMALL..LARGE`, so the derived order is the numeric one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Wide {
    blocks: i64,
    digits: f64,
}

impl Wide {
    /// `|value| * 2^exponent`.
    pub fn scaled(value: f64, exponent: i64) -> Self {
        let blocks = exponent.div_euclid(BLOCK_BITS);
        Self::normalize(value.abs() * two_to(exponent.rem_euclid(BLOCK_BITS)), blocks)
    }

    #[inline]
    fn new(digits: f64, blocks: i64) -> Self {
        if (SMALL..LARGE).contains(&digits) && blocks.abs() < MOST_BLOCKS {
            Self { blocks, digits }
        } else if digits == 0.0 {
            Self::ZERO
        } else {
            Self::normalize(digits, blocks)
        }
    }

    fn normalize(mut digits: f64, mut blocks: i64) -> Self {
        if digits == 0.0 {
            return Self::ZERO;
        }
        if !digits.is_finite() || blocks.abs() >= MOST_BLOCKS {
            return Self::INFINITE;
        }
        while digits >= LARGE {
            (digits, blocks) = (digits / BLOCK, blocks + 1);
        }
        while digits < SMALL {
            (digits, blocks) = (digits * BLOCK, blocks - 1);
        }
        Self { blocks, digits }
    }
}

impl Size for Wide {
    const ZERO: Self = Self { blocks: -4 * MOST_BLOCKS, digits: 0.0 };
    const ONE: Self = Self { blocks: 0, digits: 1.0 };
    const INFINITE: Self = Self { blocks: 4 * MOST_BLOCKS, digits: f64::INFINITY };

    fn of(value: f64) -> Self {
        Self::new(value.abs(), 0)
    }

    fn two_to(exponent: i64) -> Self {
        Self::scaled(1.0, exponent)
    }

    fn is_finite(self) -> bool {
        self.digits.is_finite()
    }

    fn to_f64(self) -> f64 {
        match self.blocks {
            0 => self.digits,
            blocks => (0..blocks.abs().min(3)).fold(self.digits, |d, _| if blocks > 0 { d * BLOCK } else { d / BLOCK }),
        }
    }

    fn sqrt(self) -> Self {
        let odd = if self.blocks & 1 == 1 { BLOCK } else { 1.0 };
        Self::new((self.digits * odd).sqrt(), self.blocks >> 1)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.blocks < other.blocks { (other, self) } else { (self, other) };
        match large.blocks - small.blocks {
            0 => Self::new(large.digits + small.digits, large.blocks),
            1 => Self::new(large.digits + small.digits / BLOCK, large.blocks),
            _ => large,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.blocks + other.blocks)
    }
}

impl Mul<f64> for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.digits * factor, self.blocks)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.digits / other.digits, self.blocks - other.blocks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_size_is_never_below_the_wide_one() {
        let values = [0.0, 1e-300, 1e-160, 0.3, 1.0, 1e160, 1e300, f64::INFINITY, f64::NAN];
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (*a, *b))) {
            let ((m, n), (v, w)) = ((Narrow::of(a), Narrow::of(b)), (Wide::of(a), Wide::of(b)));
            for (narrow, wide) in [(m + n, v + w), (m * n, v * w), (m / n, v / w)] {
                assert!(Wide::of(narrow.0) >= wide * (1.0 - 1e-15), "{a} and {b}");
                assert_eq!(narrow.is_zero(), wide.is_zero(), "{a} and {b}");
            }
        }
    }
}
