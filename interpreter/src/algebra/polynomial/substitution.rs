//! Changes of variables that make a polynomial smaller, and their inverses.

use super::{Integer, Monomial, Poly, Powers, reserve};
use crate::term::limits;
use num_integer::Integer as _;

/// Values for some of the variables.
pub type Point = [(usize, Integer)];

impl Poly {
    /// Changes the monomials by any function.
    pub(super) fn map_monomials(&self, change: impl Fn(&Monomial) -> Monomial) -> Self {
        Self::from_unsorted(self.summands().iter().map(|(m, c)| (change(m), c.clone())).collect())
    }

    pub(super) fn at(&self, point: &Point) -> Self {
        limits::spend((self.len() * point.len() / 2) as u64);
        let substitute = |(m, c): (Monomial, Integer), (v, value): &(usize, Integer)| match m.degree(*v) {
            0 => (m, c),
            e => (m.without(*v), &c * &value.pow(e)),
        };
        Self::from_unsorted(self.summands().iter().map(|term| point.iter().fold(term.clone(), substitute)).collect())
    }

    /// Adds to each variable its value at the point.
    pub(super) fn shifted(&self, point: &Point) -> Self {
        point.iter().filter(|(v, value)| self.has(*v) && !value.is_zero()).fold(self.clone(), |f, (v, value)| {
            let mut summands = Vec::new();
            for (m, c) in f.summands() {
                let (degree, rest, mut c) = (m.degree(*v), m.without(*v), c.clone());
                for e in (0..=degree).rev() {
                    limits::spend(2);
                    if summands.len() == summands.capacity() {
                        reserve::<super::Summand>(2 * summands.len());
                    }
                    let next = (&(&c * value) * &Integer::Small(e.into()))
                        .exact_div(&Integer::Small(i64::from(degree - e) + 1))
                        .expect("binomial coefficients are integers");
                    summands.push((rest.mul(&Monomial::power(*v, e)), std::mem::replace(&mut c, next)));
                }
            }
            Self::from_unsorted(summands)
        })
    }

    /// The variables whose exponents have a common divisor above 1, with the greatest.
    pub(super) fn strides(&self) -> Powers {
        let stride = |(v, degree): (usize, u32)| {
            let mut exponents = self.summands().iter().map(|(m, _)| m.degree(v));
            exponents.try_fold(degree, |stride, e| Some(stride.gcd(&e)).filter(|&s| s > 1)).map(|stride| (v, stride))
        };
        self.degrees().powers().filter_map(stride).collect()
    }

    fn rescale_exponents(&self, strides: &[(usize, u32)], scale: fn(u32, u32) -> u32) -> Self {
        let rescale =
            |m: Monomial, &(v, k): &(usize, u32)| m.without(v).mul(&Monomial::power(v, scale(m.degree(v), k)));
        self.map(|m, c| (strides.iter().fold(m.clone(), rescale), c.clone()))
    }

    pub(super) fn deflated(&self, strides: &[(usize, u32)]) -> Self {
        self.rescale_exponents(strides, |e, k| e / k)
    }

    pub(super) fn inflated(&self, strides: &[(usize, u32)]) -> Self {
        self.rescale_exponents(strides, |e, k| e * k)
    }

    /// The coefficients of `v` in the opposite order.
    pub(super) fn reversed(&self, v: usize) -> Self {
        self.map_monomials(|m| m.without(v).mul(&Monomial::power(v, self.degree(v) - m.degree(v))))
    }
}
