//! Integration by undetermined coefficients, after Risch and Norman.
//!
//! The guess is a polynomial in the integrand's kernels over a denominator with each pole lowered by one, plus constant
//! multiples of functions that the caller names. Its derivative is linear in the unknown coefficients.

use super::field::Prime;
use super::fraction::{Powers, exponent_of, raise};
use super::linear::{Sparse, combination};
use super::polynomial::{self, Poly};
use super::{Field, Fraction, derivative};
use crate::term::{Rational, Term, limits};
use std::collections::BTreeMap;

/// The method is a last resort that mostly fails, so it gives up early.
const MOST_KERNELS: usize = 7;
const MOST_UNKNOWNS: usize = 200;
const WORK: u64 = 400_000;

/// An antiderivative, if one of the guessed form exists. Each relation gives the square of a kernel.
pub fn undetermined_coefficients(integrand: Term, extras: &[Term], relations: &[(Term, Term)]) -> Option<Term> {
    let found = limits::attempt(WORK, || {
        let slopes: Vec<Term> = extras.iter().map(|extra| derivative(*extra)).collect::<Option<_>>()?;
        let field = Field::new(&[&slopes[..], &[integrand, derivative(integrand)?]].concat());
        relations.iter().for_each(|(kernel, square)| field.relate(*kernel, *square));
        Ansatz::new(&field, integrand, &slopes)?.solve(extras)
    });
    limits::spend(0);
    found.ok()?
}

struct Ansatz<'f> {
    field: &'f Field,
    integrand: Fraction<'f>,
    extra_slopes: Vec<Fraction<'f>>,
    /// The derivative of each variable that holds x.
    slopes: BTreeMap<usize, Fraction<'f>>,
}

impl<'f> Ansatz<'f> {
    fn new(field: &'f Field, integrand: Term, extra_slopes: &[Term]) -> Option<Self> {
        let (integrand, mut slopes) = (field.import(integrand), BTreeMap::new());
        let extra_slopes = extra_slopes.iter().map(|slope| field.import(*slope)).collect();
        // Importing a derivative may add kernels, whose derivatives are needed in turn.
        for v in (0..).take_while(|v| *v < field.kernels.borrow().len()).filter(|v| field.variable(*v).has_x()) {
            (slopes.len() < MOST_KERNELS).then_some(())?;
            slopes.insert(v, field.import(derivative(field.variable(v))?));
        }
        Some(Self { field, integrand, extra_slopes, slopes })
    }

    fn varies(&self, prime: Prime) -> bool {
        self.field.polynomial(prime).variables().iter().any(|v| self.slopes.contains_key(v))
    }

    fn logarithmic_derivative(&self, prime: Prime) -> Fraction<'f> {
        let polynomial = self.field.polynomial(prime);
        let terms = self.slopes.iter().map(|(v, slope)| &self.field.fraction(&polynomial.derivative(*v)) * slope);
        &self.field.sum(terms) / &self.field.prime_power(prime, 1)
    }

    fn product(&self, powers: &Powers) -> Fraction<'f> {
        self.field.product(powers.iter().map(|&(prime, k)| self.field.prime_power(prime, k)))
    }

    fn solve(&self, extras: &[Term]) -> Option<Term> {
        let (field, mut poles, mut drift) = (self.field, Powers::new(), Vec::new());
        for &(prime, k) in self.integrand.parts.powers.iter().filter(|(prime, k)| *k < 0 && self.varies(*prime)) {
            // Differentiation raises the order of a pole, unless it is one of an exponential or of a radicand.
            // Under a relation a prime may be a square, as `1 - sin(x)` is, and then the order rises by a half.
            let slope = self.logarithmic_derivative(prime);
            let related =
                field.relations.borrow().iter().any(|relation| exponent_of(&relation.value.powers, prime) > 0);
            let k = k + i32::from(!related && exponent_of(&slope.parts.powers, prime) < 0);
            raise(&mut poles, prime, k);
            drift.push(&slope * &field.integer(k.into()));
        }
        let (below, drift) = (self.product(&poles), field.sum(drift));
        let rates: Vec<(Prime, Fraction)> =
            self.slopes.keys().map(|v| (*v as Prime, self.logarithmic_derivative(*v as Prime))).collect();
        let target = &self.integrand / &below;
        let extra_columns: Vec<Fraction> = self.extra_slopes.iter().map(|slope| slope / &below).collect();

        let mut common = Powers::new();
        for fraction in rates.iter().map(|(_, rate)| rate).chain([&drift, &target]).chain(&extra_columns) {
            for &(prime, k) in fraction.parts.powers.iter().filter(|(prime, _)| self.varies(*prime)) {
                let lacking = -k - exponent_of(&common, prime);
                raise(&mut common, prime, lacking.max(0));
            }
        }
        let common = self.product(&common);
        let rates: Vec<(Prime, Fraction)> = rates.into_iter().map(|(v, rate)| (v, &rate * &common)).collect();
        let drift = &drift * &common;

        let monomials = self.monomials(&target, &below)?;
        let column = |monomial: &Powers| {
            let terms = rates.iter().map(|(v, rate)| rate * &field.integer(exponent_of(monomial, *v).into()));
            self.entries(&(&field.sum(terms.chain([drift.clone()])) * &self.product(monomial)))
        };
        let columns =
            monomials.iter().map(column).chain(extra_columns.iter().map(|slope| self.entries(&(slope * &common))));
        let solution = combination(columns.collect::<Option<Vec<_>>>()?, self.entries(&(&target * &common))?)?;

        let rational = solution.range(..monomials.len()).map(|(index, c)| c * &self.product(&monomials[*index]));
        let others = solution.range(monomials.len()..).map(|(index, c)| c.term() * extras[index - monomials.len()]);
        Some(Term::sum(others.chain([(&field.sum(rational) * &below).factored().term()])))
    }

    /// The monomials of the numerator, by ascending degree.
    fn monomials(&self, target: &Fraction, below: &Fraction) -> Option<Vec<Powers>> {
        let ((top, bottom), (_, poles)) = (target.polynomials(), below.polynomials());
        let mut monomials = vec![Powers::new()];
        for (v, slope) in &self.slopes {
            let own = top.degree(*v).saturating_sub(bottom.degree(*v)).max(poles.degree(*v));
            // Only a primitive, which its derivative is free of, gains a degree in an integral.
            let primitive = !slope.polynomials().0.has(*v) && (*v == 0 || top.has(*v) || bottom.has(*v));
            let root = self.field.relations.borrow().iter().find(|r| r.variable == *v).map(|r| r.degree - 1);
            let highest = root.unwrap_or(own + u32::from(primitive || *v == 0 || bottom.has(*v)));
            (monomials.len().saturating_mul(highest as usize + 1) <= MOST_UNKNOWNS).then_some(())?;
            let times = |(monomial, k): (&Powers, u32)| {
                let mut product = monomial.clone();
                raise(&mut product, *v as Prime, k.cast_signed());
                product
            };
            monomials =
                monomials.iter().flat_map(|monomial| (0..=highest).map(move |k| (monomial, k))).map(times).collect();
        }
        monomials.sort_by_key(|monomial| monomial.iter().map(|(_, k)| k).sum::<i32>());
        Some(monomials)
    }

    /// The constant coefficients of a polynomial in the kernels that hold x.
    fn entries(&self, fraction: &Fraction<'f>) -> Option<Sparse<'f, polynomial::Powers>> {
        let (above, below) = fraction.polynomials();
        let (above, more_below) = self.field.fraction(&above).polynomials();
        let below = Some(&below * &more_below).filter(|below| !self.slopes.keys().any(|v| below.has(*v)))?;
        let mut groups: BTreeMap<polynomial::Powers, Vec<(Rational, polynomial::Powers)>> = BTreeMap::new();
        for (coefficient, powers) in above.terms() {
            let (varying, constant) = powers.into_iter().partition(|(v, _)| self.slopes.contains_key(v));
            groups.entry(varying).or_default().push((coefficient, constant));
        }
        let scale = self.field.fraction(&below).recip();
        Some(
            groups
                .into_iter()
                .map(|(key, terms)| (key, &self.field.fraction(&Poly::from_terms(terms)) * &scale))
                .collect(),
        )
    }
}
