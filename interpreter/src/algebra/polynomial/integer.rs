//! The coefficients of polynomials: integers that stay in a machine word while they fit.

use crate::term::{Rational, limits, small_gcd};
use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, ToPrimitive, Zero};
use std::{borrow::Cow, cmp::Ordering, ops, rc::Rc};

/// `Small` holds all words but `i64::MIN` and `Big` the rest, so equal numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    Big(Rc<BigInt>),
}
use Integer::{Big, Small};

impl Integer {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(n) => Cow::Owned((*n).into()),
            Big(n) => Cow::Borrowed(n),
        }
    }

    /// Both as big numbers, having paid for an operation that takes quadratic time.
    fn operands<'a>(&'a self, other: &'a Self) -> (Cow<'a, BigInt>, Cow<'a, BigInt>) {
        limits::spend(self.bits() * other.bits() / 65536);
        (self.big(), other.big())
    }

    #[inline]
    pub fn to_rational(&self) -> Rational {
        match self {
            Small(n) => (*n).into(),
            Big(n) => (**n).clone().into(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(n) => *n < 0,
            Big(n) => n.is_negative(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        if let Small(n) = self
            && let Some(power) = n.checked_pow(exponent)
        {
            return i128::from(power).into();
        }
        let bits = self.bits().saturating_sub(1) * u64::from(exponent);
        limits::admit_number(bits);
        limits::spend(bits * bits / 65536);
        self.big().pow(exponent).into()
    }

    /// The quotient, if the divisor is not zero and leaves no remainder.
    #[inline]
    pub fn exact_div(&self, divisor: &Self) -> Option<Self> {
        match (self, divisor) {
            (_, Small(0)) => None,
            (_, Small(1)) => Some(self.clone()),
            (Small(a), Small(b)) => (a % b == 0).then(|| Small(a / b)),
            _ => {
                let (a, b) = self.operands(divisor);
                let (quotient, remainder) = a.div_rem(&b);
                remainder.is_zero().then(|| quotient.into())
            }
        }
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (Small(a), Small(b)) => Small(small_gcd(*a, *b)),
            _ => (&self.to_rational().gcd(&other.to_rational())).into(),
        }
    }

    /// The least residue that is not negative.
    #[inline]
    pub fn residue(&self, modulus: u64) -> u64 {
        match self {
            Small(n) if n.unsigned_abs() < modulus => (if *n < 0 { n + modulus as i64 } else { *n }) as u64,
            Small(n) => n.rem_euclid(modulus as i64) as u64,
            Big(n) => {
                limits::spend(4 + n.bits() / 128);
                n.mod_floor(&modulus.into()).to_u64().expect("a residue is less than its modulus")
            }
        }
    }

    /// The residue nearest to zero.
    pub fn balanced(&self, modulus: &Self) -> Self {
        if let (Small(n), Small(m)) = (self, modulus) {
            let residue = n.rem_euclid(*m);
            return Small(if residue > m / 2 { residue - m } else { residue });
        }
        let (n, m) = self.operands(modulus);
        let residue = n.mod_floor(&m);
        (if residue > &*m >> 1 { residue - &*m } else { residue }).into()
    }

    /// The root of the absolute value, if it is an integer.
    pub fn exact_root(&self, index: u32) -> Option<Self> {
        if self.bits() <= index.into() {
            return (self.bits() <= 1).then(|| self.abs());
        }
        limits::spend(8 + self.bits() * self.bits() / 4096);
        let root = Self::from(self.big().abs().nth_root(index));
        (root.pow(index) == self.abs()).then_some(root)
    }
}

impl From<i128> for Integer {
    #[inline]
    fn from(n: i128) -> Self {
        if n.unsigned_abs() <= i64::MAX as u128 { Small(n as i64) } else { BigInt::from(n).into() }
    }
}

impl From<BigInt> for Integer {
    fn from(n: BigInt) -> Self {
        limits::admit_number(n.bits());
        limits::spend(4 + n.bits() / 512);
        n.to_i64().filter(|n| *n != i64::MIN).map_or_else(|| Big(Rc::new(n)), Small)
    }
}

impl From<&Rational> for Integer {
    fn from(n: &Rational) -> Self {
        let long = || {
            assert!(n.is_integer(), "the coefficients of a polynomial are integers");
            n.to_big().into_raw().0.into()
        };
        n.to_i64().map_or_else(long, Small)
    }
}

impl ops::Add for &Integer {
    type Output = Integer;

    #[inline]
    fn add(self, other: Self) -> Integer {
        match (self, other) {
            (Small(a), Small(b)) => (i128::from(*a) + i128::from(*b)).into(),
            _ => (&*self.big() + &*other.big()).into(),
        }
    }
}

impl ops::Mul for &Integer {
    type Output = Integer;

    #[inline]
    fn mul(self, other: Self) -> Integer {
        if let (Small(a), Small(b)) = (self, other) {
            return (i128::from(*a) * i128::from(*b)).into();
        }
        let (a, b) = self.operands(other);
        (&*a * &*b).into()
    }
}

impl ops::Neg for &Integer {
    type Output = Integer;

    #[inline]
    fn neg(self) -> Integer {
        match self {
            Small(n) => Small(-n),
            Big(n) => (-&**n).into(),
        }
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Small(a), Small(b)) = (self, other) { a.cmp(b) } else { self.big().cmp(&other.big()) }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
