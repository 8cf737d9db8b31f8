//! Sums, products, derivatives and exact quotients of polynomials.

use super::{Integer, Monomial, Poly, Summand, reserve};
use crate::term::{Rational, limits};
use rustc_hash::FxHashMap;
use std::{cmp::Ordering, collections::BinaryHeap, ops};

/// Up to this many products of terms, sorting them is faster than hashing them.
const SORTED_PRODUCTS: usize = 48;

impl Poly {
    /// Adds the terms of `other`, with `sign` applied to their coefficients.
    fn merge(&self, other: &Self, sign: impl Fn(&Integer) -> Integer) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        let (mut left, mut right) = (self.summands(), other.summands());
        let mut sum = Vec::with_capacity(left.len() + right.len());
        while let ([(m, a), left_rest @ ..], [(n, b), right_rest @ ..]) = (left, right) {
            match m.cmp(n) {
                Ordering::Greater => {
                    sum.push((m.clone(), a.clone()));
                    left = left_rest;
                }
                Ordering::Less => {
                    sum.push((n.clone(), sign(b)));
                    right = right_rest;
                }
                Ordering::Equal => {
                    let c = a + &sign(b);
                    if !c.is_zero() {
                        sum.push((m.clone(), c));
                    }
                    (left, right) = (left_rest, right_rest);
                }
            }
        }
        sum.extend_from_slice(left);
        sum.extend(right.iter().map(|(n, b)| (n.clone(), sign(b))));
        Self::from_sorted(sum)
    }

    pub(super) fn times_term(&self, monomial: &Monomial, coefficient: &Integer) -> Self {
        if coefficient.is_zero() {
            Self::zero()
        } else if monomial.is_one() && coefficient.is_one() {
            self.clone()
        } else {
            self.map(|m, c| (m.mul(monomial), c * coefficient))
        }
    }

    /// The product with an integer.
    pub fn scale(&self, factor: &Rational) -> Self {
        self.times_term(&Monomial::ONE, &factor.into())
    }

    pub fn pow(&self, exponent: u32) -> Self {
        if exponent == 0 {
            return Self::one();
        }
        if self.len() <= 1 && exponent > 1 {
            return self.map(|m, c| (m.pow(exponent), c.pow(exponent)));
        }
        // For sparse polynomials, repeated multiplication takes fewer products of terms than squaring does.
        (1..exponent).fold(self.clone(), |power, _| &power * self)
    }

    pub fn derivative(&self, v: usize) -> Self {
        let variable = Monomial::power(v, 1);
        let summands = self.summands().iter().filter(|(m, _)| variable.divides(m));
        Self::from_sorted(summands.map(|(m, c)| (m.div(&variable), c * &Integer::Small(m.degree(v).into()))).collect())
    }

    /// The quotient, if the divisor is not zero and divides this polynomial over the integers.
    pub fn exact_div(&self, divisor: &Self) -> Option<Self> {
        limits::spend(1);
        let (leading, trailing) = (divisor.summands().first()?, divisor.summands().last()?);
        if self.is_zero() || divisor.is_one() {
            return Some(self.clone());
        }
        if !divisor.degrees().divides(self.degrees()) {
            return None;
        }
        let first = divide_terms(&self.summands()[0], leading)?;
        let last = divide_terms(&self.summands()[self.len() - 1], trailing)?;
        if divisor.len() == 1 {
            let quotient = self.summands().iter().map(|summand| divide_terms(summand, leading));
            return quotient.collect::<Option<_>>().map(Self::from_sorted);
        }
        if self.len() == 1 || first.0 < last.0 {
            return None;
        }
        let value = self.value_at_one();
        if !value.is_zero() {
            value.exact_div(&divisor.value_at_one())?;
        }
        self.long_division(divisor, &last.0)
    }

    pub(super) fn value_at_one(&self) -> Integer {
        limits::spend(self.len() as u64 / 8);
        self.summands().iter().fold(Integer::ZERO, |sum, (_, c)| &sum + c)
    }

    /// Johnson's division, which forms the terms of the remainder only as it needs them, and so fails early.
    /// The quotient can have no monomial below `lowest`.
    fn long_division(&self, divisor: &Self, lowest: &Monomial) -> Option<Self> {
        let room = self.degrees().div(divisor.degrees());
        let (mut dividend, divisor) = (self.summands().iter().peekable(), divisor.summands());
        let mut quotient: Vec<Summand> = Vec::new();
        // For each term of the quotient, its next product with a term of the divisor, and the places of the two.
        let mut products: BinaryHeap<(Monomial, usize, usize)> = BinaryHeap::new();
        while let Some(monomial) = dividend.peek().map(|next| &next.0).max(products.peek().map(|next| &next.0)).cloned()
        {
            let mut coefficient =
                dividend.next_if(|next| next.0 == monomial).map_or(Integer::ZERO, |next| next.1.clone());
            while let Some(&(_, i, j)) = products.peek().filter(|next| next.0 == monomial) {
                limits::spend(2);
                coefficient = &coefficient + &-&(&quotient[i].1 * &divisor[j].1);
                match divisor.get(j + 1) {
                    Some((m, _)) => *products.peek_mut()? = (quotient[i].0.mul(m), i, j + 1),
                    None => drop(products.pop()),
                }
            }
            if !coefficient.is_zero() {
                let next = divide_terms(&(monomial, coefficient), &divisor[0])?;
                if !next.0.divides(&room) || next.0 < *lowest {
                    return None;
                }
                if quotient.len() == quotient.capacity() {
                    reserve::<Summand>(quotient.len());
                }
                products.push((next.0.mul(&divisor[1].0), quotient.len(), 1));
                quotient.push(next);
            }
        }
        Some(Self::from_sorted(quotient))
    }
}

#[inline]
fn divide_terms((m, a): &Summand, (n, b): &Summand) -> Option<Summand> {
    if n.divides(m) { Some((m.div(n), a.exact_div(b)?)) } else { None }
}

impl ops::Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        if self.is_zero() { other.clone() } else { self.merge(other, Integer::clone) }
    }
}

impl ops::Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: Self) -> Poly {
        self.merge(other, |c| -c)
    }
}

impl ops::Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.map(|m, c| (m.clone(), -c))
    }
}

impl ops::Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: Self) -> Poly {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        if long.is_one() {
            return short.clone();
        }
        if let [(monomial, coefficient)] = short.summands() {
            return long.times_term(monomial, coefficient);
        }
        let count = short.len() * long.len();
        if count <= SORTED_PRODUCTS || short.len() == 2 {
            reserve::<Summand>(count);
            let mut products = Vec::with_capacity(count);
            for (m, a) in short.summands() {
                products.extend(long.summands().iter().map(|(n, b)| (m.mul(n), a * b)));
            }
            return Poly::from_unsorted(products);
        }
        let mut sums = FxHashMap::with_capacity_and_hasher(count.min(4 * long.len()), Default::default());
        for (m, a) in short.summands() {
            limits::spend(long.len() as u64);
            let capacity = sums.capacity();
            for (n, b) in long.summands() {
                let sum = sums.entry(m.mul(n)).or_insert(Integer::ZERO);
                *sum = &*sum + &(a * b);
            }
            if sums.capacity() > capacity {
                reserve::<Summand>(sums.capacity());
            }
        }
        Poly::from_unsorted(sums.into_iter().collect())
    }
}
