//! Integrals of `R*y` on a curve `y^n = P`, for rational functions R and P of x.
//!
//! Both methods read the differential `R*y*dx` by its orders: at each irreducible factor of R and P, and at infinity.

mod logarithms;
mod ring;
mod substitution;
#[cfg(test)]
mod tests;

pub use logarithms::logarithms;
pub use ring::is_square_free;
pub use substitution::{radical_substitution, rational_substitution};

use super::{Field, Fraction, is_rational_function};
use crate::term::{Kind, Term, small_gcd};

const HIGHEST_INDEX: i64 = 12;
/// The polynomials here are dense, so a higher power of anything is left to other methods.
const HIGHEST_POWER: i64 = 64;

/// An integrand as `rational*y`, where y is the product of the powers.
struct Integrand {
    rational: Term,
    /// Rational functions, each with a fraction for its exponent.
    powers: Vec<(Term, Term)>,
    /// The least n for which `y^n` is rational.
    index: i64,
}

impl Integrand {
    fn new(integrand: Term) -> Option<Self> {
        let (mut rational, mut powers, mut index) = (Vec::new(), Vec::new(), 1);
        for &factor in integrand.factors() {
            match factor.kind() {
                _ if is_rational_function(factor) => rational.push(factor),
                Kind::Power(base, exponent) if is_rational_function(base) => {
                    let below = exponent.as_number()?.denominator().to_i64().filter(|n| *n <= HIGHEST_INDEX)?;
                    index = Some(index * below / small_gcd(index, below)).filter(|n| *n <= HIGHEST_INDEX)?;
                    powers.push((base, exponent));
                }
                _ => return None,
            }
        }
        let is_high = |part: Term| part.exponent().as_number().is_some_and(|k| k.abs() > HIGHEST_POWER.into());
        (index > 1 && !integrand.any(is_high)).then(|| Self { rational: Term::product(rational), powers, index })
    }

    fn field(&self) -> Field {
        Field::new(&self.powers.iter().map(|(base, _)| *base).chain([self.rational]).collect::<Vec<_>>())
    }

    /// The product of a fraction and `y^k`.
    fn times_root(&self, fraction: &Fraction, k: i64) -> Term {
        let powers: Vec<_> = self.powers.iter().map(|&(base, exponent)| (base, exponent * Term::int(k))).collect();
        fraction.factored().times_powers(&powers)
    }
}

/// The zeros of one irreducible polynomial.
struct Place<'f> {
    factor: Fraction<'f>,
    degree: i64,
    /// Its exponent in P.
    multiplicity: i64,
    /// n times its exponent in the integrand. It is a branch point unless n divides this.
    order: i64,
}

struct Differential<'f> {
    field: &'f Field,
    index: i64,
    /// R and P.
    rational: Fraction<'f>,
    radicand: Fraction<'f>,
    places: Vec<Place<'f>>,
}

impl<'f> Differential<'f> {
    /// Nothing if P is a perfect power, so that the curve falls apart.
    fn new(field: &'f Field, integrand: &Integrand) -> Option<Self> {
        let index = integrand.index;
        let power = |&(base, exponent): &(Term, Term)| {
            Some(field.import(base).factored().pow((exponent * Term::int(index)).as_i64()? as i32))
        };
        let radicand = field.product(integrand.powers.iter().map(power).collect::<Option<Vec<_>>>()?);
        let rational = Some(field.import(integrand.rational).factored()).filter(|rational| !rational.is_zero())?;
        let mut differential = Self { field, index, rational, radicand, places: Vec::new() };
        for (factor, k) in differential.radicand.factors_in_x().1 {
            let place = differential.place(factor);
            (place.multiplicity, place.order) = (k.into(), k.into());
        }
        for (factor, k) in differential.rational.factors_in_x().1 {
            differential.place(factor).order += index * i64::from(k);
        }
        let common = differential.places.iter().fold(index, |common, place| small_gcd(common, place.order));
        (common.abs() == 1).then_some(differential)
    }

    /// The place of an irreducible polynomial, which is added if it is new.
    fn place(&mut self, factor: Fraction<'f>) -> &mut Place<'f> {
        let known = self.places.iter().position(|place| place.factor.parts.powers == factor.parts.powers);
        let at = known.unwrap_or_else(|| {
            let degree = self.field.degree(factor.parts.powers[0].0, 0).into();
            self.places.push(Place { factor, degree, multiplicity: 0, order: 0 });
            self.places.len() - 1
        });
        &mut self.places[at]
    }

    fn order_at_infinity(&self) -> i64 {
        -2 * self.index - self.places.iter().map(|place| place.order * place.degree).sum::<i64>()
    }

    fn branch_points(&self) -> i64 {
        let finite = self.places.iter().filter(|place| place.order % self.index != 0).map(|place| place.degree);
        finite.sum::<i64>() + i64::from(self.order_at_infinity() % self.index != 0)
    }

    /// The product of a power of each place.
    fn product(&self, exponent: impl Fn(usize, &Place) -> i64) -> Fraction<'f> {
        self.field.product(self.places.iter().enumerate().map(|(i, place)| place.factor.pow(exponent(i, place) as i32)))
    }
}
