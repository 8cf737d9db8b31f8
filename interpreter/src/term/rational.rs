//! Exact rational numbers that stay in machine words while they fit.

use super::limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::{cell::Cell, cmp::Ordering, fmt, marker::PhantomData, ops, sync::Arc};

/// A rational number in lowest terms.
///
/// It never changes, and threads could share it. It is marked as not `Sync` only so that a reference to the number of a
/// term cannot leave the term's arena. A type that owns its numbers may therefore declare itself `Sync`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr, PhantomData<Cell<()>>);

/// A number is `Big` only if it does not fit `Small`, so equal numbers have equal representations.
#[derive(Clone)]
enum Repr {
    Small(i64, i64),
    Big(Arc<BigRational>),
}
use Repr::{Big, Small};

// `BigRational` compares and hashes by recursion on a continued fraction, which overflows the stack on long numbers.
impl PartialEq for Repr {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Small(a, b), Small(c, d)) => (a, b) == (c, d),
            (Big(a), Big(b)) => (a.numer(), a.denom()) == (b.numer(), b.denom()),
            _ => false,
        }
    }
}

impl Eq for Repr {}

impl std::hash::Hash for Repr {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self {
            Small(n, d) => (n, d).hash(state),
            Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Rational {
    pub const ZERO: Self = Self(Small(0, 1), PhantomData);
    pub const ONE: Self = Self(Small(1, 1), PhantomData);

    pub fn new(numerator: i64, denominator: i64) -> Self {
        Self::reduce(numerator.into(), denominator.into())
    }

    fn reduce(n: i128, d: i128) -> Self {
        let fit = |v: i128| i64::try_from(v).ok().filter(|v| *v != i64::MIN);
        match (fit(n), fit(d)) {
            (_, Some(0)) => limits::stop(limits::Stop::DivisionByZero),
            (Some(n), Some(d)) => Self::reduce_small(n * d.signum(), d.abs()),
            _ => Self::reduce_long(n, d),
        }
    }

    /// The denominator is positive.
    #[inline]
    fn reduce_small(n: i64, d: i64) -> Self {
        if d == 1 || n.abs() == 1 {
            return Self(Small(n, d), PhantomData);
        }
        match small_gcd(n, d) {
            1 => Self(Small(n, d), PhantomData),
            g => Self(Small(n / g, d / g), PhantomData),
        }
    }

    #[cold]
    fn reduce_long(n: i128, d: i128) -> Self {
        BigRational::new(n.into(), d.into()).into()
    }

    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(b) => (**b).clone(),
        }
    }

    /// The numerator and denominator, if both fit a word.
    pub fn small(&self) -> Option<(i64, i64)> {
        if let Small(n, d) = self.0 { Some((n, d)) } else { None }
    }

    /// The value, if it is an integer that fits a word.
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(n, 1) = self.0 { Some(n) } else { None }
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n, d) => *n as f64 / *d as f64,
            Big(b) => b.to_f64().unwrap_or(f64::NAN),
        }
    }

    pub fn numerator(&self) -> Self {
        match &self.0 {
            Small(n, _) => (*n).into(),
            Big(b) => b.numer().clone().into(),
        }
    }

    pub fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, d) => (*d).into(),
            Big(b) => b.denom().clone().into(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == 1,
            Big(b) => b.is_integer(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(b) => b.is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(n, d) => n.div_euclid(*d).into(),
            Big(b) => b.floor().into(),
        }
    }

    pub fn recip(&self) -> Self {
        match &self.0 {
            Small(0, _) => limits::stop(limits::Stop::DivisionByZero),
            Small(n, d) => Self(Small(d * n.signum(), n.abs()), PhantomData),
            Big(b) => b.recip().into(),
        }
    }

    /// The length in bits of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n, d) => u64::from(64 - (n.unsigned_abs() | d.unsigned_abs()).leading_zeros()),
            Big(b) => b.numer().bits().max(b.denom().bits()),
        }
    }

    pub fn pow(&self, exponent: i64) -> Self {
        match exponent {
            _ if exponent == 1 || self.is_one() => return self.clone(),
            -1 => return self.recip(),
            _ => {}
        }
        limits::admit_number((self.bits() - 1).saturating_mul(exponent.unsigned_abs()));
        let mut base = if exponent < 0 { self.recip() } else { self.clone() };
        let (mut result, mut n) = (Self::ONE, exponent.unsigned_abs());
        while n > 0 {
            if n & 1 == 1 {
                result = &result * &base;
            }
            n >>= 1;
            if n > 0 {
                base = &base * &base;
            }
        }
        result
    }

    /// The largest number of which both are integer multiples. It is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let multiple = if b == d { (*b).into() } else { i128::from(b / small_gcd(*b, *d)) * i128::from(*d) };
            return Self::reduce(small_gcd(*a, *c).into(), multiple);
        }
        let (a, b) = (self.to_big(), other.to_big());
        let multiple = a.denom() * (b.denom() / big_gcd(a.denom(), b.denom()));
        BigRational::new_raw(big_gcd(a.numer(), b.numer()), multiple).into()
    }
}

/// One division first, since the library's binary gcd is quadratic even when one operand is small.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    if short.bits() == 0 {
        return long.abs();
    }
    limits::spend(short.bits() * short.bits() / 1024);
    let rest = long % short;
    match short.to_i64().filter(|n| *n != i64::MIN).zip(rest.to_i64()) {
        Some((short, rest)) => small_gcd(short, rest).into(),
        None => short.gcd(&rest),
    }
}

/// Euclid's algorithm, which beats the binary one on the tiny numbers that are usual here.
pub fn small_gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

impl From<i64> for Rational {
    #[inline]
    fn from(n: i64) -> Self {
        if n == i64::MIN { Self::reduce(n.into(), 1) } else { Self(Small(n, 1), PhantomData) }
    }
}

impl From<BigInt> for Rational {
    fn from(n: BigInt) -> Self {
        BigRational::from_integer(n).into()
    }
}

impl From<BigRational> for Rational {
    fn from(b: BigRational) -> Self {
        if let (Some(n), Some(d)) = (b.numer().to_i64().filter(|n| *n != i64::MIN), b.denom().to_i64()) {
            return Self(Small(n, d), PhantomData);
        }
        let big = Self(Big(Arc::new(b)), PhantomData);
        limits::admit_number(big.bits());
        limits::spend(8 + big.bits() / 32);
        big
    }
}

impl ops::Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: Self) -> Rational {
        if let (&Small(a, 1), &Small(c, 1)) = (&self.0, &other.0)
            && let Some(sum) = a.checked_add(c).filter(|sum| *sum != i64::MIN)
        {
            return Rational(Small(sum, 1), PhantomData);
        }
        self.general_sum(other)
    }
}

impl Rational {
    fn general_sum(&self, other: &Self) -> Self {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else { return self.long_sum(other) };
        let wide = i128::from;
        Self::reduce(wide(a) * wide(d) + wide(c) * wide(b), wide(b) * wide(d))
    }

    #[cold]
    fn long_sum(&self, other: &Self) -> Self {
        let (p, q) = (self.to_big(), other.to_big());
        let (n, d) = (p.numer() * q.denom() + q.numer() * p.denom(), p.denom() * q.denom());
        let g = big_gcd(&n, &d);
        BigRational::new_raw(n / &g, d / g).into()
    }
}

impl ops::Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(1, 1), &Small(n, d)) | (&Small(n, d), &Small(1, 1)) => Rational(Small(n, d), PhantomData),
            (&Small(-1, 1), &Small(n, d)) | (&Small(n, d), &Small(-1, 1)) => Rational(Small(-n, d), PhantomData),
            _ => self.general_product(other),
        }
    }
}

impl Rational {
    fn general_product(&self, other: &Self) -> Self {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else { return self.long_product(other) };
        match (a.checked_mul(c), b.checked_mul(d)) {
            (Some(n), Some(d)) if n != i64::MIN => Self::reduce_small(n, d),
            _ => Self::reduce(i128::from(a) * i128::from(c), i128::from(b) * i128::from(d)),
        }
    }

    #[cold]
    fn long_product(&self, other: &Self) -> Self {
        let (p, q) = (self.to_big(), other.to_big());
        let (g, h) = (big_gcd(p.numer(), q.denom()), big_gcd(q.numer(), p.denom()));
        BigRational::new_raw((p.numer() / &g) * (q.numer() / &h), (p.denom() / h) * (q.denom() / g)).into()
    }
}

impl ops::Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(-n, *d), PhantomData),
            Big(b) => (-&**b).into(),
        }
    }
}

impl ops::Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl ops::Div for &Rational {
    type Output = Rational;

    fn div(self, other: Self) -> Rational {
        ops::Mul::mul(self, &other.recip())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))),
            _ => {
                let (a, b) = (self.to_big(), other.to_big());
                (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
            }
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Small(n, 1) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(b) => write!(f, "{b}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
