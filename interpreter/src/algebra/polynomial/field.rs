//! Dense polynomials in one variable over a prime field.

use super::reserve;
use crate::term::{Random, limits};
use smallvec::{SmallVec, smallvec};

/// Reduced coefficients by ascending power. The last is not zero.
pub type Residues = SmallVec<[u64; 24]>;

/// The integers modulo a prime below 2^31.
#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
    /// Barrett's approximation to 2^64 / prime.
    reciprocal: u64,
}

pub fn zeros(count: usize) -> Residues {
    reserve::<u64>(count);
    smallvec![0; count]
}

pub fn trimmed(mut f: Residues) -> Residues {
    f.truncate(f.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
    f
}

impl Field {
    /// A field in which a chance zero is rare.
    pub const LARGE: Self = Self::new((1 << 31) - 1);

    pub const fn new(prime: u64) -> Self {
        Self { prime, reciprocal: u64::MAX / prime }
    }

    /// Fields in which factoring is cheap, and yet most images stay square-free.
    pub fn small() -> impl Iterator<Item = Self> {
        let is_prime = |n: &u64| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
        (17..1 << 31).step_by(2).filter(is_prime).map(Self::new)
    }

    /// The largest fields, descending from [`Self::LARGE`].
    pub fn large() -> impl Iterator<Item = Self> {
        // No odd composite below 2^32 passes the Miller-Rabin test to these bases.
        let is_prime = |ring: &Self| {
            limits::spend(10);
            let last = ring.prime - 1;
            [2, 7, 61].into_iter().all(|base| {
                let start = ring.power(base, last >> last.trailing_zeros());
                let squares = std::iter::successors(Some(start), |n| Some(ring.reduce(n * n)));
                start == 1 || squares.take(last.trailing_zeros() as usize).any(|n| n == last)
            })
        };
        (1 << 29..1 << 30).rev().map(|n| Self::new(2 * n + 1)).filter(is_prime)
    }

    /// The value of variable `v`, never zero, at the random point with this seed.
    pub fn coordinate(self, seed: u64, v: usize) -> u64 {
        1 + Random((seed << 32) ^ v as u64).residue(self.prime - 1)
    }

    pub fn value(self, f: &[u64], point: u64) -> u64 {
        f.iter().rev().fold(0, |value, c| self.reduce(value * point + c))
    }

    #[inline]
    pub fn reduce(self, n: u64) -> u64 {
        let rest = n - ((u128::from(n) * u128::from(self.reciprocal)) >> 64) as u64 * self.prime;
        if rest >= self.prime { rest - self.prime } else { rest }
    }

    pub fn power(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.reduce(power * base);
            }
            base = self.reduce(base * base);
            exponent >>= 1;
        }
        power
    }

    pub fn inverse(self, n: u64) -> u64 {
        if n == 1 { 1 } else { self.power(n, self.prime - 2) }
    }

    /// Adds a multiple of `f` to the start of `sum`, which is left for [`Self::normalize`] to reduce.
    #[inline]
    pub fn add_multiple(self, sum: &mut [u64], factor: u64, f: &[u64]) {
        if factor == 0 {
            return;
        }
        // With a prime this small, no sum of as many products as fit in memory overflows.
        if self.prime < 1 << 16 {
            sum.iter_mut().zip(f).for_each(|(s, c)| *s += factor * c);
        } else {
            sum.iter_mut().zip(f).for_each(|(s, c)| *s = self.reduce(*s + factor * c));
        }
    }

    /// Reduces the coefficients, and drops leading zeros.
    pub fn normalize(self, mut f: Residues) -> Residues {
        f.iter_mut().for_each(|c| *c = self.reduce(*c));
        trimmed(f)
    }

    pub fn scale(self, mut f: Residues, factor: u64) -> Residues {
        f.iter_mut().for_each(|c| *c = self.reduce(*c * factor));
        f
    }

    pub fn monic(self, f: Residues) -> Residues {
        let factor = f.last().map_or(1, |&c| self.inverse(c));
        self.scale(f, factor)
    }

    pub fn subtract(self, f: &[u64], g: &[u64]) -> Residues {
        let mut difference = zeros(f.len().max(g.len()));
        difference[..f.len()].copy_from_slice(f);
        self.add_multiple(&mut difference, self.prime - 1, g);
        self.normalize(difference)
    }

    pub fn multiply(self, f: &[u64], g: &[u64]) -> Residues {
        limits::spend(1 + (f.len() * g.len() / 16) as u64);
        let mut product = zeros(f.len() + g.len());
        for (i, &c) in f.iter().enumerate() {
            self.add_multiple(&mut product[i..], c, g);
        }
        self.normalize(product)
    }

    pub fn derivative(self, f: &[u64]) -> Residues {
        trimmed(f.iter().zip(0..).skip(1).map(|(c, i)| self.reduce(c * i)).collect())
    }

    /// Leaves the remainder in the places below the degree of `g`, and the quotient in the rest.
    pub fn divide_in_place(self, f: &mut [u64], g: &[u64]) {
        let (&leading, lower) = g.split_last().expect("the divisor is not zero");
        let inverse = self.inverse(leading);
        for top in (lower.len()..f.len()).rev() {
            let c = self.reduce(self.reduce(f[top]) * inverse);
            f[top] = c;
            if c != 0 {
                limits::spend(1 + g.len() as u64 / 16);
                self.add_multiple(&mut f[top - lower.len()..], self.prime - c, lower);
            }
        }
        f.iter_mut().take(lower.len()).for_each(|c| *c = self.reduce(*c));
    }

    pub fn remainder(self, mut f: Residues, g: &[u64]) -> Residues {
        self.divide_in_place(&mut f, g);
        f.truncate(g.len() - 1);
        trimmed(f)
    }

    pub fn quotient(self, mut f: Residues, g: &[u64]) -> Residues {
        self.divide_in_place(&mut f, g);
        Residues::from_slice(f.get(g.len() - 1..).unwrap_or_default())
    }

    /// A greatest common divisor, not always monic.
    pub fn gcd(self, f: &[u64], g: &[u64]) -> Residues {
        let (mut first, mut second) = (Residues::from_slice(f), Residues::from_slice(g));
        let (mut f, mut g) = (&mut first[..], &mut second[..]);
        while g.len() > 1 {
            // Scaling the dividend saves an inversion, which costs more unless the dividend is long.
            if f.len() > g.len() + 16 {
                self.divide_in_place(f, g);
                f = &mut f[..g.len() - 1];
            }
            while let Some(shift) = f.len().checked_sub(g.len()) {
                limits::spend(1 + f.len() as u64 / 12);
                let top = f.len() - 1;
                let (a, b) = (g[g.len() - 1], self.prime - f[top]);
                f = &mut f[..top];
                f[..shift].iter_mut().for_each(|c| *c = self.reduce(*c * a));
                f[shift..].iter_mut().zip(&*g).for_each(|(c, d)| *c = self.reduce(*c * a + d * b));
            }
            let length = f.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1);
            (f, g) = (g, &mut f[..length]);
        }
        Residues::from_slice(if g.is_empty() { f } else { g })
    }

    pub fn is_square_free(self, f: &[u64]) -> bool {
        self.gcd(f, &self.derivative(f)).len() == 1
    }

    pub fn multiply_modulo(self, f: &[u64], g: &[u64], modulus: &[u64]) -> Residues {
        self.remainder(self.multiply(f, g), modulus)
    }

    /// A positive power of a reduced polynomial.
    pub fn power_modulo(self, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
        (0..exponent.ilog2()).rev().fold(Residues::from_slice(base), |power, bit| {
            let square = self.multiply_modulo(&power, &power, modulus);
            if exponent >> bit & 1 == 1 { self.multiply_modulo(&square, base, modulus) } else { square }
        })
    }

    /// The inverse of a polynomial that is coprime to the modulus.
    pub fn inverse_modulo(self, f: Residues, modulus: &[u64]) -> Residues {
        let (mut r, mut next_r) = (Residues::from_slice(modulus), self.remainder(f, modulus));
        let (mut t, mut next_t): (Residues, Residues) = (smallvec![], smallvec![1]);
        while next_r.len() > 1 {
            let quotient = self.quotient(r.clone(), &next_r);
            let new_r = self.remainder(r, &next_r);
            let new_t = self.subtract(&t, &self.multiply(&quotient, &next_t));
            (r, next_r, t, next_t) = (next_r, new_r, next_t, new_t);
        }
        self.scale(next_t, self.inverse(next_r[0]))
    }
}
