//! Sparse polynomials in several variables over the integers.
//!
//! Any variables and exponents are allowed. The first 16 variables, with exponents under 128, are much the fastest.

mod arithmetic;
mod binomial;
mod cantor_zassenhaus;
mod content;
mod factor;
mod field;
mod gcd;
mod grading;
mod hensel;
mod image;
mod integer;
mod irreducible;
mod modular;
mod monomial;
mod resultant;
mod root;
mod square_free;
mod substitution;
#[cfg(test)]
mod tests;
mod zassenhaus;
mod zippel;

pub use content::Split;
pub use modular::{Modular, Point};
pub use monomial::Powers;

use crate::term::{Rational, limits};
use integer::Integer;
use monomial::Monomial;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use std::{fmt, rc::Rc};

type Summand = (Monomial, Integer);

/// A polynomial, cheap to clone. Its terms are in lexicographic order, with variable 0 the most significant.
///
/// Every [`Rational`] that is given as a coefficient must be an integer.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poly(Rc<Sum>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sum {
    /// The least common multiple of the monomials.
    degrees: Monomial,
    /// Strictly descending, with no zero coefficient.
    summands: Vec<Summand>,
}

/// Long polynomials that agree in their first terms are rare, and hashing all is slow.
impl Hash for Sum {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.summands.len().hash(state);
        self.summands.iter().take(3).chain(self.summands.last()).for_each(|summand| summand.hash(state));
    }
}

/// A sum of multiples of polynomials, which are put in order all at once.
#[derive(Default)]
pub struct Accumulator(Vec<Summand>);

impl Accumulator {
    pub fn with_capacity(terms: usize) -> Self {
        Self(Vec::with_capacity(terms))
    }

    /// Adds the product of an integer, powers of variables, and perhaps a polynomial.
    pub fn add(&mut self, integer: &Rational, powers: impl Iterator<Item = (usize, u32)>, factor: Option<&Poly>) {
        let (monomial, integer) = (Monomial::of(powers), Integer::from(integer));
        let Some(factor) = factor else { return self.0.push((monomial, integer)) };
        if self.0.len() + factor.len() > self.0.capacity() {
            reserve::<Summand>(self.0.len() + factor.len());
        }
        self.0.extend(factor.summands().iter().map(|(m, c)| (m.mul(&monomial), c * &integer)));
    }

    pub fn total(self) -> Poly {
        Poly::from_unsorted(self.0)
    }
}

/// Pays for `count` values that are about to be stored.
fn reserve<T>(count: usize) {
    limits::spend(count as u64 * size_of::<T>() as u64 / 64);
    if count > limits::MEMORY / size_of::<T>() {
        limits::stop(limits::Stop::Memory);
    }
}

impl Poly {
    fn from_sorted(summands: Vec<Summand>) -> Self {
        limits::spend(3 + summands.len() as u64);
        let degrees = summands.iter().fold(Monomial::ONE, |degrees, (m, _)| degrees.lcm(m));
        Self(Rc::new(Sum { degrees, summands }))
    }

    fn from_unsorted(mut summands: Vec<Summand>) -> Self {
        limits::spend(summands.len() as u64);
        if summands.is_sorted_by(|a, b| a.0 > b.0) {
            summands.retain(|(_, c)| !c.is_zero());
            return Self::from_sorted(summands);
        }
        summands.sort_by(|a, b| b.0.cmp(&a.0));
        summands.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 = &kept.1 + &next.1;
            }
            alike
        });
        summands.retain(|(_, c)| !c.is_zero());
        Self::from_sorted(summands)
    }

    fn single(monomial: Monomial, coefficient: Integer) -> Self {
        Self::from_sorted(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    fn summands(&self) -> &[Summand] {
        &self.0.summands
    }

    fn degrees(&self) -> &Monomial {
        &self.0.degrees
    }

    /// Changes each term by a function that keeps their order and makes none zero.
    fn map(&self, change: impl Fn(&Monomial, &Integer) -> Summand) -> Self {
        Self::from_sorted(self.summands().iter().map(|(m, c)| change(m, c)).collect())
    }

    pub fn zero() -> Self {
        Self::from_sorted(Vec::new())
    }

    pub fn one() -> Self {
        Self::single(Monomial::ONE, Integer::ONE)
    }

    pub fn constant(value: &Rational) -> Self {
        Self::single(Monomial::ONE, value.into())
    }

    pub fn variable(v: usize) -> Self {
        Self::single(Monomial::power(v, 1), Integer::ONE)
    }

    pub fn monomial(coefficient: &Rational, powers: &[(usize, u32)]) -> Self {
        Self::single(Monomial::new(powers), coefficient.into())
    }

    /// The sum of terms, which may come in any order and be alike.
    pub fn from_terms<P: AsRef<[(usize, u32)]>>(terms: impl IntoIterator<Item = (Rational, P)>) -> Self {
        Self::from_unsorted(
            terms.into_iter().map(|(c, powers)| (Monomial::new(powers.as_ref()), (&c).into())).collect(),
        )
    }

    /// The terms, the leading one first, each with its variables ascending.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Rational, Powers)> + ExactSizeIterator {
        self.summands().iter().map(|(m, c)| (c.to_rational(), m.powers().collect()))
    }

    /// The same, with no list made.
    pub fn lazy_terms(&self) -> impl Iterator<Item = (Rational, impl Iterator<Item = (usize, u32)>)> {
        self.summands().iter().map(|(m, c)| (c.to_rational(), m.powers()))
    }

    pub fn is_zero(&self) -> bool {
        self.summands().is_empty()
    }

    pub fn is_one(&self) -> bool {
        matches!(self.summands(), [(m, c)] if m.is_one() && c.is_one())
    }

    fn is_constant(&self) -> bool {
        self.degrees().is_one()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.is_constant().then(|| self.leading_coefficient())
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.summands().len()
    }

    pub fn degree(&self, v: usize) -> u32 {
        self.degrees().degree(v)
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<usize> {
        self.degrees().powers().map(|(v, _)| v).collect()
    }

    pub fn has(&self, v: usize) -> bool {
        self.degree(v) > 0
    }

    pub fn leading_coefficient(&self) -> Rational {
        self.summands().first().map_or(Rational::ZERO, |(_, c)| c.to_rational())
    }

    /// The powers of `v` that occur, ascending, with their coefficients.
    pub fn coefficients(&self, v: usize) -> Vec<(u32, Self)> {
        let mut groups: Vec<(u32, Vec<Summand>)> = Vec::new();
        for (m, c) in self.summands() {
            let degree = m.degree(v);
            let place = groups.binary_search_by(|group| degree.cmp(&group.0)).unwrap_or_else(|place| {
                limits::spend((groups.len() - place) as u64 / 16);
                groups.insert(place, (degree, Vec::new()));
                place
            });
            groups[place].1.push((m.without(v), c.clone()));
        }
        groups.into_iter().rev().map(|(degree, summands)| (degree, Self::from_sorted(summands))).collect()
    }

    /// How many distinct powers of `v` occur.
    pub fn count_powers(&self, v: usize) -> usize {
        let mut degrees: SmallVec<[u32; 32]> = self.summands().iter().map(|(m, _)| m.degree(v)).collect();
        degrees.sort_unstable();
        degrees.dedup();
        degrees.len()
    }

    /// Each power of variable 0 that occurs, with its coefficient split as by [`Self::split`].
    pub fn split_coefficients(&self) -> impl Iterator<Item = (u32, Split)> {
        self.summands().chunk_by(|a, b| a.0.degree(0) == b.0.degree(0)).map(|like| {
            let mut split = Split::of(like, None);
            split.monomial = split.monomial.without(0);
            (like[0].0.degree(0), split)
        })
    }

    /// The contents and the rest of a polynomial that is not zero.
    pub fn split(&self) -> Split {
        Split::of(self.summands(), Some(self))
    }

    /// The sum of the coefficients times their powers of `v`.
    pub fn from_coefficients(v: usize, coefficients: impl IntoIterator<Item = (u32, Self)>) -> Self {
        let mut summands = Vec::new();
        for (degree, coefficient) in coefficients {
            let power = Monomial::power(v, degree);
            summands.extend(coefficient.summands().iter().map(|(m, c)| (m.mul(&power), c.clone())));
        }
        Self::from_unsorted(summands)
    }

    fn integer_content(&self) -> Integer {
        content::integer_content(self.summands())
    }

    /// The greatest common divisor of the coefficients, with the sign of the leading one.
    pub fn content(&self) -> Rational {
        self.integer_content().to_rational()
    }

    /// The content, and the quotient by it. Both are zero for zero.
    pub fn primitive(&self) -> (Rational, Self) {
        let content = self.integer_content();
        if content.is_one() {
            return (Rational::ONE, self.clone());
        }
        (content.to_rational(), self.map(|m, c| (m.clone(), c.exact_div(&content).expect("the content divides"))))
    }

    fn common_monomial(&self) -> Monomial {
        limits::spend(self.len() as u64 / 4);
        self.summands().iter().fold(self.degrees().clone(), |common, (m, _)| common.gcd(m))
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_zero() {
            return write!(f, "0");
        }
        for (i, (coefficient, powers)) in self.terms().enumerate() {
            write!(f, "{}{coefficient}", if i > 0 { " + " } else { "" })?;
            powers.iter().try_for_each(|(v, e)| write!(f, "*v{v}^{e}"))?;
        }
        Ok(())
    }
}
