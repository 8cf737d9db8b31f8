//! Exact roots of polynomials.

use super::{Integer, Monomial, Poly, Powers};
use std::collections::BTreeMap;

impl Poly {
    /// The polynomial whose power `index` is this one. An even root has a positive leading coefficient.
    pub fn exact_root(&self, index: u32) -> Option<Self> {
        if index <= 1 || self.is_zero() {
            return (index > 0).then(|| self.clone());
        }
        let (first, last) = (self.summands().first()?, self.summands().last()?);
        monomial_root(self.degrees(), index)?;
        let leading = Self::single(monomial_root(&first.0, index)?, integer_root(&first.1, index)?);
        if self.len() == 1 {
            return Some(leading);
        }
        monomial_root(&last.0, index)?;
        integer_root(&last.1, index)?;
        integer_root(&self.value_at_one(), index)?;
        self.series_root(index).filter(|root| root.pow(index) == *self)
    }

    /// The only candidate for the root g of f, from n f g' = f' g in descending powers of the first variable.
    fn series_root(&self, index: u32) -> Option<Self> {
        let (v, degree) = self.degrees().powers().next()?;
        let mut coefficients = self.coefficients(v);
        let lowest = coefficients.first()?.0;
        let (_, leading) = coefficients.pop()?;
        let number = |n: i128| Self::integer(n.into());
        let mut root = Vec::new();
        // For each distance from the top, what the coefficients found so far contribute to the one there.
        let mut sums: BTreeMap<u32, Self> = BTreeMap::new();
        let (mut k, mut coefficient) = (0, leading.exact_root(index)?);
        loop {
            for (e, c) in coefficients.iter().rev() {
                let i = degree - e;
                if coefficient.is_zero() || i > (degree - lowest) / index - k {
                    break;
                }
                let weighted = &coefficient * &number(i128::from(i) - i128::from(index * k));
                let sum = sums.entry(k + i).or_insert_with(Self::zero);
                *sum = &*sum + &(&weighted * c);
            }
            root.push((degree / index - k, coefficient));
            let Some((next, sum)) = sums.pop_first() else {
                return Some(Self::from_coefficients(v, root));
            };
            (k, coefficient) = (next, sum.exact_div(&(&leading * &number((index * next).into())))?);
        }
    }
}

pub fn monomial_root(m: &Monomial, index: u32) -> Option<Monomial> {
    let powers = m.powers().map(|(v, e)| e.is_multiple_of(index).then_some((v, e / index)));
    Some(Monomial::new(&powers.collect::<Option<Powers>>()?))
}

fn integer_root(n: &Integer, index: u32) -> Option<Integer> {
    if n.is_negative() {
        n.exact_root(index).filter(|_| index % 2 == 1).map(|root| -&root)
    } else {
        n.exact_root(index)
    }
}
