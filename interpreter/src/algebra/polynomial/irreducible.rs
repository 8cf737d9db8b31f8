//! Cheap proofs of irreducibility.

use super::Poly;
use super::binomial::Binomial;
use super::cantor_zassenhaus::{PossibleDegrees, distinct_degrees};
use super::field::Field;
use crate::term::limits;

/// The highest degree at which factoring images is cheap.
const ANALYSED_DEGREE: u32 = 24;
/// The most images that are tried for one proof.
const IMAGES: usize = 8;
const TINY_FIELDS: [Field; IMAGES] = {
    let new = Field::new;
    [new(11), new(13), new(17), new(19), new(23), new(29), new(31), new(37)]
};

impl Poly {
    /// True only if the polynomial is primitive, not constant, and irreducible over the integers.
    pub fn is_surely_irreducible(&self) -> bool {
        let Some(v) = self.lowest_variable() else { return false };
        let (content, monomial, rest) = self.reduced();
        if !content.abs().is_one() {
            return false;
        }
        if !monomial.is_one() {
            return rest.is_one() && monomial.total_degree() == 1;
        }
        if let Some(binomial) = Binomial::new(&rest) {
            return binomial.is_irreducible();
        }
        rest.is_plainly_irreducible() || rest.content_in(v).is_one() && rest.has_irreducible_images(v)
    }

    /// Whether a reduced polynomial is linear in a variable, with a single term for one of the two coefficients.
    pub fn is_plainly_irreducible(&self) -> bool {
        let with = |v: usize| self.summands().iter().filter(|(monomial, _)| monomial.degree(v) == 1).count();
        limits::spend(1 + self.len() as u64 / 4);
        (self.degrees().powers())
            .any(|(v, degree)| degree == 1 && (self.len() == 2 || [1, self.len() - 1].contains(&with(v))))
    }

    /// Whether modular images show that no factor has a degree in `v` between none and all.
    pub(super) fn has_irreducible_images(&self, v: usize) -> bool {
        let degree = self.degree(v);
        if degree == 1 || degree > ANALYSED_DEGREE {
            return degree == 1;
        }
        // A cubic with no root has no factor, and in a tiny field each value can be tried.
        let has_no_root = |field: Field| {
            let image = self.evaluate(field, field.prime).faithful_image(v);
            image.is_some_and(|image| (0..field.prime).all(|point| field.value(&image, point) != 0))
        };
        if degree == 3 {
            return TINY_FIELDS.into_iter().any(has_no_root);
        }
        let mut degrees = PossibleDegrees::default();
        let mut repeated = 0;
        for field in Field::small().take(IMAGES) {
            let Some(image) = self.evaluate(field, field.prime).faithful_image(v) else { continue };
            if let [c, b, a] = image[..] {
                let discriminant = field.reduce(b * b + 4 * (field.prime - a) * c);
                if field.power(discriminant, field.prime / 2) > 1 {
                    return true;
                }
            } else if let Some(groups) = distinct_degrees(field, image) {
                degrees.restrict(&groups);
                if degrees.are_trivial() {
                    return true;
                }
            } else {
                repeated += 1;
                if repeated == 3 {
                    break;
                }
            }
        }
        false
    }
}
