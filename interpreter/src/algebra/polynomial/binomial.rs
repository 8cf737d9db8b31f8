//! Factors of binomials, from Capelli's theorem and the cyclotomic polynomials.

use super::root::monomial_root;
use super::{Integer, Monomial, Poly};
use crate::term::limits;
use num_integer::Integer as _;

/// A reduced binomial as `(a m^stride)^index ± (b n^stride)^index`, with both exponents as large as they can be.
pub struct Binomial {
    terms: [(Monomial, Integer); 2],
    stride: u32,
    index: u32,
    is_sum: bool,
}

/// The distinct prime factors, ascending.
pub fn prime_factors(mut n: u64) -> Vec<u32> {
    let (mut primes, mut p) = (Vec::new(), 2);
    while n > 1 {
        limits::spend(1);
        if p * p > n {
            p = n;
        }
        if n.is_multiple_of(p) {
            primes.push(p as u32);
            while n.is_multiple_of(p) {
                n /= p;
            }
        }
        p += 1;
    }
    primes
}

/// The cyclotomic polynomial in variable 0.
fn cyclotomic(order: u64) -> Poly {
    let primes = prime_factors(order);
    let radical: u64 = primes.iter().map(|&p| u64::from(p)).product();
    let start = &Poly::variable(0) - &Poly::one();
    let core = primes.iter().fold(start, |f, &p| f.inflated(&[(0, p)]).over(&f));
    core.inflated(&[(0, (order / radical) as u32)])
}

impl Binomial {
    pub fn new(f: &Poly) -> Option<Self> {
        let [(m, a), (n, b)] = f.summands() else { return None };
        let degree = f.degrees().powers().fold(0, |degree, (_, e)| degree.gcd(&e));
        let (mut roots, mut index) = ((a.abs(), b.abs()), 1);
        for p in prime_factors(degree.into()) {
            while (degree / index).is_multiple_of(p)
                && let Some(next) = roots.0.exact_root(p).zip(roots.1.exact_root(p))
            {
                (roots, index) = (next, index * p);
            }
        }
        let terms = [(monomial_root(m, degree)?, roots.0), (monomial_root(n, degree)?, roots.1)];
        Some(Self { terms, stride: degree / index, index, is_sum: !b.is_negative() })
    }

    pub fn is_irreducible(&self) -> bool {
        if self.is_sum { self.index.is_power_of_two() && !self.is_aurifeuillian() } else { self.index == 1 }
    }

    /// Whether this is `u^4 + 4 w^4`, up to a constant factor.
    fn is_aurifeuillian(&self) -> bool {
        let is_twice_square = |n: &Integer| (n * &Integer::Small(2)).exact_root(2).is_some();
        let [(_, a), (_, b)] = &self.terms;
        self.index == 2
            && self.stride.is_multiple_of(2)
            && [(a, b), (b, a)].iter().any(|(a, b)| a.exact_root(2).is_some() && is_twice_square(b))
    }

    /// Whether the cyclotomic factors are known to be irreducible.
    pub fn splits_completely(&self) -> bool {
        self.stride == 1
    }

    /// The values of homogeneous cyclotomic polynomials whose product is the binomial.
    pub fn cyclotomic_factors(&self) -> Vec<Poly> {
        let index = u64::from(self.index);
        let period = if self.is_sum { 2 * index } else { index };
        limits::spend(period.isqrt());
        let mut orders: Vec<u64> =
            (1..=period.isqrt()).filter(|&d| period.is_multiple_of(d)).flat_map(|d| [d, period / d]).collect();
        orders.dedup();
        orders.retain(|&order| !(self.is_sum && index.is_multiple_of(order)));
        let [(m, a), (n, b)] = &self.terms;
        let substitute = |f: Poly| {
            f.map(|power, c| {
                let (i, j) = (power.degree(0), f.degree(0) - power.degree(0));
                (m.pow(i * self.stride).mul(&n.pow(j * self.stride)), &(c * &a.pow(i)) * &b.pow(j))
            })
        };
        orders.into_iter().map(cyclotomic).map(substitute).collect()
    }
}
