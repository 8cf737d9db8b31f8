//! Dense polynomials in x whose coefficients are rational functions of the parameters.

use super::field::{Field, Prime};
use super::fraction::{Fraction, Powers};
use crate::term::limits::{self, Stop};
use smallvec::SmallVec;
use std::ops;

/// A dense polynomial of a higher degree would only run into the budget.
const HIGHEST_DEGREE: usize = 20_000;

#[derive(Clone)]
pub struct Univariate<'f> {
    field: &'f Field,
    /// From the constant upward. The last is not zero.
    coefficients: Vec<Fraction<'f>>,
}

impl<'f> Univariate<'f> {
    pub fn new(field: &'f Field, mut coefficients: Vec<Fraction<'f>>) -> Self {
        limits::spend(2 + coefficients.len() as u64);
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self { field, coefficients }
    }

    /// Abandons the computation if it needs this many coefficients.
    pub fn admit(count: usize) {
        if count > HIGHEST_DEGREE {
            limits::stop(Stop::NumberTooLarge);
        }
    }

    fn zeros(field: &'f Field, count: usize) -> Vec<Fraction<'f>> {
        Self::admit(count);
        let mut zeros = Vec::with_capacity(count + 1);
        zeros.resize_with(count, || field.integer(0));
        zeros
    }

    pub fn monomial(coefficient: Fraction<'f>, degree: usize) -> Self {
        let (field, mut coefficients) = (coefficient.field, Self::zeros(coefficient.field, degree));
        coefficients.push(coefficient);
        Self::new(field, coefficients)
    }

    /// A fraction whose denominator is free of x.
    pub fn of(fraction: &Fraction<'f>) -> Self {
        Self::in_variable(fraction, 0)
    }

    /// The same with any variable of the field in place of x.
    pub fn in_variable(fraction: &Fraction<'f>, v: usize) -> Self {
        let (field, mut constant) = (fraction.field, fraction.clone());
        let varying: Powers = constant.parts.powers.drain_filter(|(prime, _)| field.degree(*prime, v) > 0).collect();
        let rest = constant.parts.rest.take_if(|rest| rest.has(v));
        if varying.is_empty() && rest.is_none() {
            return Self::new(field, vec![constant]);
        }
        let polynomial = field.multiplied_out(&1.into(), &varying, rest.as_ref());
        let mut coefficients = Self::zeros(field, polynomial.degree(v) as usize + 1);
        if v == 0 && field.relations.borrow().is_empty() {
            for (degree, split) in polynomial.split_coefficients() {
                coefficients[degree as usize] = &constant * &field.of_split(split);
            }
        } else {
            for (degree, coefficient) in polynomial.coefficients(v) {
                coefficients[degree as usize] = &constant * &field.fraction(&coefficient);
            }
        }
        Self::new(field, coefficients)
    }

    pub fn fraction(&self) -> Fraction<'f> {
        self.field.sum(self.monomials())
    }

    /// The value with a variable of the field in place of x.
    pub fn at_variable(&self, v: usize) -> Fraction<'f> {
        self.field.sum(self.monomials_in(v))
    }

    /// The value at a point.
    pub fn at(&self, point: &Fraction<'f>) -> Fraction<'f> {
        self.coefficients.iter().rev().fold(self.field.integer(0), |value, coefficient| &(&value * point) + coefficient)
    }

    /// Each coefficient other than zero, times its power of x.
    pub fn monomials(&self) -> impl Iterator<Item = Fraction<'f>> {
        self.monomials_in(0)
    }

    fn monomials_in(&self, v: usize) -> impl Iterator<Item = Fraction<'f>> {
        let present = (0..).zip(&self.coefficients).filter(|(_, coefficient)| !coefficient.is_zero());
        present.map(move |(degree, coefficient)| coefficient * &self.field.prime_power(v as Prime, degree))
    }

    /// The zero polynomial over the same field.
    pub fn zero(&self) -> Self {
        Self::new(self.field, Vec::new())
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The degree plus one, and 0 for the zero polynomial.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn coefficient(&self, degree: usize) -> Fraction<'f> {
        self.coefficients.get(degree).cloned().unwrap_or_else(|| self.field.integer(0))
    }

    /// From the constant upward.
    pub fn coefficients(&self) -> &[Fraction<'f>] {
        &self.coefficients
    }

    pub fn scale(&self, factor: &Fraction<'f>) -> Self {
        Self::new(self.field, self.coefficients.iter().map(|coefficient| coefficient * factor).collect())
    }

    /// Adds a multiple of another polynomial, times this power of x.
    pub fn add_multiple(&mut self, other: &Self, factor: &Fraction<'f>, shift: usize) {
        Self::admit(other.len() + shift);
        limits::spend(2 + other.len() as u64 / 8);
        self.coefficients.resize_with(self.len().max(other.len() + shift), || self.field.integer(0));
        for (own, theirs) in
            self.coefficients[shift..].iter_mut().zip(&other.coefficients).filter(|(_, c)| !c.is_zero())
        {
            *own = &*own + &(theirs * factor);
        }
        while self.coefficients.pop_if(|last| last.is_zero()).is_some() {}
    }

    pub fn derivative(&self) -> Self {
        let terms = (0..).zip(&self.coefficients).skip(1);
        Self::new(self.field, terms.map(|(degree, coefficient)| coefficient * &self.field.integer(degree)).collect())
    }

    fn combined(&self, other: &Self, operation: impl Fn(&Fraction<'f>, &Fraction<'f>) -> Fraction<'f>) -> Self {
        let zero = self.field.integer(0);
        let at =
            |k: usize| operation(self.coefficients.get(k).unwrap_or(&zero), other.coefficients.get(k).unwrap_or(&zero));
        Self::new(self.field, (0..self.len().max(other.len())).map(at).collect())
    }

    /// The product, without its powers from `count` on.
    pub fn truncated_product(&self, other: &Self, count: usize) -> Self {
        let (short, long) = if self.len() < other.len() { (self, other) } else { (other, self) };
        let present: SmallVec<[_; 8]> = short.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero()).collect();
        let coefficient = |degree: usize| {
            let pairs = present.iter().filter_map(|(k, a)| Some((*a, long.coefficients.get(degree.checked_sub(*k)?)?)));
            self.field.sum(pairs.filter(|(_, b)| !b.is_zero()).map(|(a, b)| a * b))
        };
        Self::new(self.field, (0..(self.len() + other.len()).saturating_sub(1).min(count)).map(coefficient).collect())
    }

    /// The quotient and the remainder.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let Some((lead, lower)) = divisor.coefficients.split_last() else { limits::stop(Stop::DivisionByZero) };
        if self.len() < divisor.len() {
            return (Self::new(self.field, Vec::new()), self.clone());
        }
        let (inverse, mut work) = (lead.recip(), self.coefficients.clone());
        for top in (lower.len()..work.len()).rev() {
            limits::spend(lower.len() as u64 / 4);
            if work[top].is_zero() {
                continue;
            }
            work[top] = &work[top] * &inverse;
            for (index, coefficient) in lower.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero()) {
                let place = top - lower.len() + index;
                work[place] = &work[place] - &(&work[top] * coefficient);
            }
        }
        let quotient = work.split_off(lower.len());
        (Self::new(self.field, quotient), Self::new(self.field, work))
    }

    pub fn modulo(&self, modulus: &Self) -> Self {
        self.divide(modulus).1
    }

    /// The first remainder r of Euclid's algorithm with at most `length` coefficients, and the s with `r = s*self` modulo.
    pub fn euclid(&self, modulus: &Self, length: usize) -> (Self, Self) {
        let mut previous = (modulus.clone(), self.zero());
        let mut current = (self.modulo(modulus), Self::monomial(self.field.integer(1), 0));
        while current.0.len() > length {
            let (quotient, remainder) = previous.0.divide(&current.0);
            let next = (remainder, &previous.1 - &(&quotient * &current.1));
            previous = std::mem::replace(&mut current, next);
        }
        current
    }

    /// The inverse modulo a polynomial, unless the two have a common factor.
    pub fn inverse(&self, modulus: &Self) -> Option<Self> {
        let (remainder, cofactor) = self.euclid(modulus, 1);
        Some(cofactor.scale(&remainder.coefficients.first()?.recip()))
    }
}

impl<'f> ops::Add for &Univariate<'f> {
    type Output = Univariate<'f>;

    fn add(self, other: Self) -> Univariate<'f> {
        self.combined(other, |a, b| a + b)
    }
}

impl<'f> ops::Sub for &Univariate<'f> {
    type Output = Univariate<'f>;

    fn sub(self, other: Self) -> Univariate<'f> {
        self.combined(other, |a, b| a - b)
    }
}

impl<'f> ops::Mul for &Univariate<'f> {
    type Output = Univariate<'f>;

    fn mul(self, other: Self) -> Univariate<'f> {
        self.truncated_product(other, usize::MAX)
    }
}
