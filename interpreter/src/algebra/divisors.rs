//! Questions on the factors of a fraction, and its split by a square root.

use super::Univariate;
use super::field::FIRST_SUM;
use super::fraction::{Fraction, Parts, Powers, exponent_of};
use super::polynomial::Poly;
use crate::term::{Rational, Term, limits};

impl<'f> Fraction<'f> {
    /// Whether some known factor has several terms.
    pub fn is_sum(&self) -> bool {
        self.parts.rest.is_some() || self.parts.powers.iter().any(|(prime, _)| *prime >= FIRST_SUM)
    }

    /// The kernels that occur.
    pub fn kernels(&self) -> Vec<Term> {
        let (field, Parts { powers, rest, .. }) = (self.field, &self.parts);
        let occurs = |v: &usize| {
            powers.iter().any(|(prime, _)| field.degree(*prime, *v) > 0)
                || rest.as_ref().is_some_and(|rest| rest.has(*v))
        };
        let count = field.kernels.borrow().len();
        limits::spend((count * powers.len() / 8) as u64);
        (0..count).filter(occurs).map(|v| field.variable(v)).collect()
    }

    /// Whether a kernel occurs in some factor that has several terms.
    pub fn has_in_sum(&self, kernel: Term) -> bool {
        let mut sums = self.clone();
        sums.parts.powers.retain(|(prime, _)| *prime >= FIRST_SUM);
        sums.kernels().contains(&kernel)
    }

    /// The degree of the numerator in variable 0.
    pub fn degree(&self) -> u32 {
        let above = self.parts.powers.iter().filter(|(_, k)| *k > 0);
        let degrees = above.map(|&(prime, k)| self.field.degree(prime, 0).saturating_mul(k.unsigned_abs()));
        degrees.chain(self.parts.rest.iter().map(|rest| rest.degree(0))).fold(0, u32::saturating_add)
    }

    /// The product of the factors of the numerator that hold variable 0.
    pub fn numerator_in_x(&self) -> Self {
        let above = self.factors_in_x().1.into_iter().filter(|(_, k)| *k > 0);
        self.field.product(above.map(|(factor, k)| factor.pow(k)))
    }

    /// The powers of `base` that clear one of its known factors from this fraction, or come as near as they can.
    pub fn multiplicities(&self, base: &Self) -> Vec<i32> {
        let mut found: Vec<i32> =
            base.parts.powers.iter().map(|&(prime, k)| exponent_of(&self.parts.powers, prime) / k).collect();
        found.retain(|multiplicity| *multiplicity != 0);
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Whether some known factor of `base` is a repeated factor of the numerator.
    pub fn has_repeated(&self, base: &Self) -> bool {
        base.parts.powers.iter().any(|(prime, _)| exponent_of(&self.parts.powers, *prime) > 1)
    }

    /// The value at the zeros of a polynomial, if each factor has one value there, and that is not 0.
    pub fn value_modulo(&self, polynomial: &Self) -> Option<Self> {
        let ((constant, factors), modulus) = (self.factors_in_x(), Univariate::of(polynomial));
        factors.iter().try_fold(constant, |value, (factor, k)| {
            let remainder = Some(Univariate::of(factor).modulo(&modulus)).filter(|remainder| remainder.len() == 1)?;
            Some(&value * &remainder.coefficient(0).pow(*k))
        })
    }

    /// The part that is even in a square root and the part that is odd, neither with the root in its denominator.
    pub fn by_parity(&self, root: Term) -> [Self; 2] {
        let field = self.field;
        let count = field.kernels.borrow().len();
        let Some(v) = (0..count).find(|v| field.variable(*v) == root) else { return [self.clone(), field.integer(0)] };
        let of_parity = |polynomial: &Poly, parity: u32| {
            Poly::from_coefficients(v, polynomial.coefficients(v).into_iter().filter(|(k, _)| k % 2 == parity))
        };
        let mut outside = self.clone();
        let (inside, free): (Powers, Powers) =
            self.parts.powers.iter().copied().partition(|(prime, _)| field.degree(*prime, v) > 0);
        outside.parts.powers = free;
        let mut numerator = field.multiplied_out(&Rational::ONE, &inside, outside.parts.rest.take().as_ref());
        for (prime, k) in inside.into_iter().filter(|(_, k)| *k < 0) {
            let polynomial = field.polynomial(prime);
            let conjugate = &of_parity(&polynomial, 0) - &of_parity(&polynomial, 1);
            outside = &outside * &field.fraction(&(&polynomial * &conjugate)).pow(k);
            numerator = &numerator * &conjugate.pow(k.unsigned_abs());
        }
        [0, 1].map(|parity| &outside * &field.fraction(&of_parity(&numerator, parity)))
    }
}
