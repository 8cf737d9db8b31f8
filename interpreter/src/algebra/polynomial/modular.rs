//! Polynomials in variable 0 modulo a large prime, with numbers for the other variables. A search runs on these images.

use super::Poly;
use super::cantor_zassenhaus::distinct_degrees;
use super::field::{Field, Residues, zeros};
use crate::term::{Random, limits};
use num_integer::Integer as _;
use smallvec::smallvec;

#[derive(Clone)]
pub struct Modular {
    field: Field,
    residues: Residues,
}

/// A prime, and a value for each variable but the first.
pub struct Point {
    field: Field,
    /// Any other variable has a random value.
    fixed: Vec<(usize, u64)>,
}

impl Point {
    /// One point for each large prime.
    pub fn all() -> impl Iterator<Item = Self> {
        [Field::LARGE].into_iter().chain(Field::large().skip(1)).map(|field| Self { field, fixed: Vec::new() })
    }

    pub fn image(&self, polynomial: &Poly) -> Modular {
        let field = self.field;
        let coordinate = |v: usize| match self.fixed.iter().find(|(known, _)| *known == v) {
            Some(&(_, value)) => value,
            None if v == 0 => 1,
            None => field.coordinate(1, v),
        };
        Modular { field, residues: polynomial.evaluate_at(field, coordinate).image(0) }
    }

    /// Makes a variable a root of a constant, if that has one modulo this prime.
    pub fn fix_root(&mut self, v: usize, index: u32, power: &Modular) -> Option<()> {
        let (field, mut factors) = (self.field, Vec::new());
        let (power, order) = (*power.residues.first()?, field.prime - 1);
        limits::spend(8);
        (field.power(power, order / order.gcd(&index.into())) == 1).then_some(())?;
        if index == 2 && field.prime % 4 == 3 {
            self.fixed.push((v, field.power(power, field.prime.div_ceil(4))));
            return Some(());
        }
        let mut binomial = zeros(index as usize + 1);
        (binomial[0], binomial[index as usize]) = (field.prime - power, 1);
        distinct_degrees(field, binomial)?.into_iter().next()?.split(field, &mut Random(0), &mut factors);
        let linear = factors.first().filter(|factor| factor.len() == 2)?;
        self.fixed.push((v, field.prime - linear[0]));
        Some(())
    }
}

impl Modular {
    fn with(&self, residues: Residues) -> Self {
        limits::spend(1);
        Self { field: self.field, residues }
    }

    /// A multiple of a power of the variable, modulo the same prime.
    pub fn monomial(&self, coefficient: i64, degree: usize) -> Self {
        let mut residues = zeros(degree + 1);
        residues[degree] = coefficient.rem_euclid(self.field.prime.cast_signed()).cast_unsigned();
        self.with(self.field.normalize(residues))
    }

    /// The degree plus one, and 0 for the zero polynomial.
    pub fn len(&self) -> usize {
        self.residues.len()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.with(self.field.subtract(&self.residues, &other.residues))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = zeros(self.len().max(other.len()));
        sum[..self.len()].copy_from_slice(&self.residues);
        self.field.add_multiple(&mut sum, 1, &other.residues);
        self.with(self.field.normalize(sum))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.with(self.field.multiply(&self.residues, &other.residues))
    }

    pub fn derivative(&self) -> Self {
        self.with(self.field.derivative(&self.residues))
    }

    /// The quotient and the remainder.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let Some(degree) = divisor.len().checked_sub(1) else { limits::stop(limits::Stop::DivisionByZero) };
        if self.len() <= degree {
            return (self.with(smallvec![]), self.clone());
        }
        limits::spend(if divisor.residues[degree] == 1 { 0 } else { 8 });
        let mut both = self.residues.clone();
        self.field.divide_in_place(&mut both, &divisor.residues);
        let [remainder, quotient] = [&both[..degree], &both[degree..]].map(Residues::from_slice);
        (self.with(quotient), self.with(self.field.normalize(remainder)))
    }
}
