//! Non-negative magnitudes that neither overflow nor underflow, for moduli and error bounds.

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

/// The number `digits * BLOCK^blocks`. `digits` lies in `SMALL..LARGE`, so the derived order is the numeric one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Size {
    blocks: i64,
    digits: f64,
}

impl Size {
    pub const ZERO: Self = Self { blocks: -4 * MOST_BLOCKS, digits: 0.0 };
    pub const ONE: Self = Self { blocks: 0, digits: 1.0 };
    pub const INFINITE: Self = Self { blocks: 4 * MOST_BLOCKS, digits: f64::INFINITY };

    /// The absolute value. Not a number counts as infinite.
    #[inline]
    pub fn of(value: f64) -> Self {
        Self::new(value.abs(), 0)
    }

    /// `|value| * 2^exponent`.
    pub fn scaled(value: f64, exponent: i64) -> Self {
        let blocks = exponent.div_euclid(BLOCK_BITS);
        Self::normalize(value.abs() * two_to(exponent.rem_euclid(BLOCK_BITS)), blocks)
    }

    pub fn two_to(exponent: i64) -> Self {
        Self::scaled(1.0, exponent)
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

    #[inline]
    pub fn is_finite(self) -> bool {
        self.digits.is_finite()
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    /// The nearest double, which may be zero or infinite.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.blocks {
            0 => self.digits,
            blocks => (0..blocks.abs().min(3)).fold(self.digits, |d, _| if blocks > 0 { d * BLOCK } else { d / BLOCK }),
        }
    }

    pub fn sqrt(self) -> Self {
        let odd = if self.blocks & 1 == 1 { BLOCK } else { 1.0 };
        Self::new((self.digits * odd).sqrt(), self.blocks >> 1)
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }
}

impl Add for Size {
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

impl Mul for Size {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.blocks + other.blocks)
    }
}

impl Mul<f64> for Size {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.digits * factor, self.blocks)
    }
}

impl Div for Size {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.digits / other.digits, self.blocks - other.blocks)
    }
}
