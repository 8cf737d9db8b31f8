//! Products of powers of variables, in lexicographic order with variable 0 the most significant.

use crate::term::limits::{self, Stop};
use smallvec::SmallVec;
use std::{cmp::Ordering, cmp::Reverse, rc::Rc};

/// Variables with their exponents.
pub type Powers = SmallVec<[(usize, u32); 8]>;

const PACKED_VARIABLES: usize = 16;
/// The top bit of each byte. It is clear in a packed monomial, so that carries and borrows stay in their byte.
const GUARDS: u128 = u128::from_ne_bytes([0x80; 16]);

/// A `u128` with the alignment of a word, which makes terms smaller and their allocation quicker.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(8))]
pub struct Bytes(u128);

/// A monomial is `Wide` only if it cannot be `Packed`, so equal monomials have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Monomial {
    /// A byte for each exponent, with variable 0 in the highest.
    Packed(Bytes),
    /// Positive exponents, by ascending variable.
    Wide(Rc<[(usize, u32)]>),
}
use Monomial::{Packed, Wide};

#[inline]
fn shift(variable: usize) -> usize {
    8 * (PACKED_VARIABLES - 1 - variable)
}

/// All ones in the bytes where `a` is at least `b`.
#[inline]
fn at_least(a: u128, b: u128) -> u128 {
    ((((a | GUARDS) - b) & GUARDS) >> 7) * 0xff
}

/// An exponent that was computed in a wider type.
pub fn exponent(value: u64) -> u32 {
    value.try_into().unwrap_or_else(|_| limits::stop(Stop::NumberTooLarge))
}

impl Monomial {
    pub const ONE: Self = Packed(Bytes(0));

    /// The product of powers, which may come in any order and repeat a variable.
    pub fn new(powers: &[(usize, u32)]) -> Self {
        Self::of(powers.iter().copied())
    }

    #[inline]
    pub fn of(powers: impl Iterator<Item = (usize, u32)>) -> Self {
        powers.fold(Self::ONE, |product, (v, e)| product.mul(&Self::power(v, e)))
    }

    #[inline]
    pub fn power(variable: usize, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            ..0x80 if variable < PACKED_VARIABLES => Packed(Bytes(u128::from(exponent) << shift(variable))),
            _ => Wide(Rc::new([(variable, exponent)])),
        }
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Packed(Bytes(0)))
    }

    /// The variables that occur, ascending, with their exponents.
    #[inline]
    pub fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        let (mut bytes, mut wide) = match self {
            &Packed(Bytes(bytes)) => (bytes, [].iter()),
            Wide(powers) => (0, powers.iter()),
        };
        std::iter::from_fn(move || {
            if bytes == 0 {
                return wide.next().copied();
            }
            let variable = bytes.leading_zeros() as usize / 8;
            let exponent = bytes >> shift(variable);
            bytes ^= exponent << shift(variable);
            Some((variable, exponent as u32))
        })
    }

    #[inline]
    pub fn degree(&self, variable: usize) -> u32 {
        match self {
            Packed(bytes) if variable < PACKED_VARIABLES => (bytes.0 >> shift(variable)) as u32 & 0xff,
            Packed(_) => 0,
            Wide(powers) => powers.binary_search_by_key(&variable, |power| power.0).map_or(0, |i| powers[i].1),
        }
    }

    #[inline]
    pub fn without(&self, variable: usize) -> Self {
        self.div(&Self::power(variable, self.degree(variable)))
    }

    pub fn total_degree(&self) -> u64 {
        self.powers().map(|(_, e)| u64::from(e)).sum()
    }

    /// Applies an operation to the two exponents of each variable.
    #[cold]
    fn combine(&self, other: &Self, operation: fn(u32, u32) -> u32) -> Self {
        let (mut left, mut right) = (self.powers().peekable(), other.powers().peekable());
        let mut powers = Powers::new();
        while let Some(v) = left.peek().into_iter().chain(right.peek()).map(|power| power.0).min() {
            let [a, b] = [&mut left, &mut right].map(|side| side.next_if(|power| power.0 == v).map_or(0, |p| p.1));
            powers.extend(Some((v, operation(a, b))).filter(|power| power.1 > 0));
        }
        limits::spend(3 + powers.len() as u64 / 2);
        if powers.iter().all(|&(v, e)| v < PACKED_VARIABLES && e < 0x80) {
            Packed(Bytes(powers.iter().map(|&(v, e)| u128::from(e) << shift(v)).sum()))
        } else {
            Wide(powers[..].into())
        }
    }

    #[inline]
    pub fn mul(&self, other: &Self) -> Self {
        match (self, other) {
            (Packed(a), Packed(b)) if (a.0 + b.0) & GUARDS == 0 => Packed(Bytes(a.0 + b.0)),
            _ => self.combine(other, |a, b| exponent(u64::from(a) + u64::from(b))),
        }
    }

    pub fn pow(&self, n: u32) -> Self {
        Self::of(self.powers().map(|(v, e)| (v, exponent(u64::from(e) * u64::from(n)))))
    }

    #[inline]
    pub fn divides(&self, other: &Self) -> bool {
        match (self, other) {
            (&Packed(Bytes(a)), &Packed(Bytes(b))) => ((b | GUARDS) - a) & GUARDS == GUARDS,
            _ => self.powers().all(|(v, e)| e <= other.degree(v)),
        }
    }

    /// The quotient by a monomial that divides this one.
    #[inline]
    pub fn div(&self, divisor: &Self) -> Self {
        match (self, divisor) {
            (&Packed(Bytes(a)), &Packed(Bytes(b))) => Packed(Bytes(a - b)),
            _ => self.combine(divisor, |a, b| a - b),
        }
    }

    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (&Packed(Bytes(a)), &Packed(Bytes(b))) => Packed(Bytes(a ^ ((a ^ b) & at_least(a, b)))),
            _ => self.combine(other, u32::min),
        }
    }

    #[inline]
    pub fn lcm(&self, other: &Self) -> Self {
        match (self, other) {
            (&Packed(Bytes(a)), &Packed(Bytes(b))) => Packed(Bytes(b ^ ((a ^ b) & at_least(a, b)))),
            _ => self.combine(other, u32::max),
        }
    }

    #[cold]
    fn compare_powers(&self, other: &Self) -> Ordering {
        let key = |(v, e)| (Reverse(v), e);
        self.powers().map(key).cmp(other.powers().map(key))
    }
}

impl Ord for Monomial {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Packed(Bytes(a)), &Packed(Bytes(b))) = (self, other) { a.cmp(&b) } else { self.compare_powers(other) }
    }
}

impl PartialOrd for Monomial {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
