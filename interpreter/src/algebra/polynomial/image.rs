//! Images of a polynomial in one variable over a prime field, and the test of divisibility that they give.

use super::field::{Field, Residues, zeros};
use super::{Integer, Poly};
use crate::term::limits;
use smallvec::SmallVec;

/// Powers are tabulated for variables and exponents below this.
const TABULATED: usize = 8;
/// Above this degree, a dense image may cost more than the sparse operation that it could save.
pub const DENSE_DEGREE: u32 = 128;

/// The values of the terms of a polynomial at a point with no zero coordinate.
pub struct Evaluation<'a> {
    poly: &'a Poly,
    field: Field,
    values: SmallVec<[u32; 64]>,
}

impl Evaluation<'_> {
    /// The polynomial on the line through the point along `v`, with the point at 1.
    pub fn image(&self, v: usize) -> Residues {
        limits::spend(2 + self.values.len() as u64 / 8);
        let mut image = zeros(self.poly.degree(v) as usize + 1);
        for ((m, _), &value) in self.poly.summands().iter().zip(&self.values) {
            image[m.degree(v) as usize] += u64::from(value);
        }
        self.field.normalize(image)
    }

    /// Multiplies the point by another, given the values of the monomials there.
    pub fn multiply(&mut self, ratios: &Self) {
        limits::spend(self.values.len() as u64 / 8);
        for (value, &ratio) in self.values.iter_mut().zip(&ratios.values) {
            *value = self.field.reduce(u64::from(*value) * u64::from(ratio)) as u32;
        }
    }

    /// The image if it keeps the degree, in which case so does the image of every factor.
    pub fn faithful_image(&self, v: usize) -> Option<Residues> {
        Some(self.image(v)).filter(|image| image.len() > self.poly.degree(v) as usize)
    }
}

impl Poly {
    /// The prime of [`Self::residue_over`].
    pub const MODULUS: u64 = Field::LARGE.prime;

    /// The quotient by another polynomial at one fixed point modulo a large prime, unless it has a pole there.
    pub fn residue_over(&self, below: &Self) -> Option<u64> {
        let field = Field::LARGE;
        let value = |poly: &Self| field.reduce(poly.evaluate(field, 1).values.iter().copied().map(u64::from).sum());
        Some(value(below)).filter(|below| *below != 0).map(|below| field.reduce(value(self) * field.inverse(below)))
    }

    /// Evaluates at a point that depends only on the field and the seed.
    pub(super) fn evaluate(&self, field: Field, seed: u64) -> Evaluation<'_> {
        self.evaluate_at(field, |v| field.coordinate(seed, v))
    }

    pub(super) fn evaluate_at(&self, field: Field, coordinate: impl Fn(usize) -> u64) -> Evaluation<'_> {
        self.evaluate_terms(field, coordinate, |c| c.residue(field.prime))
    }

    /// Evaluates as if every coefficient were 1.
    pub(super) fn evaluate_monomials(&self, field: Field, coordinate: impl Fn(usize) -> u64) -> Evaluation<'_> {
        self.evaluate_terms(field, coordinate, |_| 1)
    }

    fn evaluate_terms(
        &self,
        field: Field,
        coordinate: impl Fn(usize) -> u64,
        residue: impl Fn(&Integer) -> u64,
    ) -> Evaluation<'_> {
        limits::spend(4 + self.len() as u64);
        let mut table = [[1u32; TABULATED]; TABULATED];
        for (v, degree) in self.degrees().powers().take_while(|power| power.0 < TABULATED) {
            let base = coordinate(v);
            for e in 1..TABULATED.min(degree as usize + 1) {
                table[v][e] = field.reduce(u64::from(table[v][e - 1]) * base) as u32;
            }
        }
        let power = |v: usize, e: u32| match table.get(v).and_then(|row| row.get(e as usize)) {
            Some(&power) => power.into(),
            None => field.power(coordinate(v), e.into()),
        };
        let values = self
            .summands()
            .iter()
            .map(|(m, c)| m.powers().fold(residue(c), |value, (v, e)| field.reduce(value * power(v, e))) as u32);
        Evaluation { poly: self, field, values: values.collect() }
    }

    /// False only if this polynomial does not divide `dividend` over the integers. Zero divides nothing.
    pub fn may_divide(&self, dividend: &Self) -> bool {
        limits::spend(1);
        if self.is_zero() || dividend.is_zero() {
            return !self.is_zero();
        }
        let divides = |i: usize, j: usize| {
            let ((m, a), (n, b)) = (&self.summands()[i], &dividend.summands()[j]);
            m.divides(n) && b.exact_div(a).is_some()
        };
        if !(self.degrees().divides(dividend.degrees()) && divides(0, 0) && divides(self.len() - 1, dividend.len() - 1))
        {
            return false;
        }
        let Some((v, _)) = self.degrees().powers().find(|&(v, _)| dividend.degree(v) <= DENSE_DEGREE) else {
            return true;
        };
        let [f, g] = [dividend, self].map(|poly| poly.evaluate(Field::LARGE, 0).image(v));
        if g.is_empty() { f.is_empty() } else { Field::LARGE.remainder(f, &g).is_empty() }
    }
}
