//! Integration by undetermined coefficients, after Risch and Norman.
//!
//! The guess is a polynomial in the integrand's kernels over a denominator with each pole lowered by one, plus constant
//! multiples of functions that the caller names. Its derivative is linear in the unknown coefficients.

use super::field::Prime;
use super::fraction::{Powers, exponent_of, raise};
use super::linear::{common_denominator, dependencies, entries};
use super::{Field, Fraction, derivative};
use crate::term::{Term, limits};
use std::collections::BTreeMap;

/// Where the method gives up.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub kernels: usize,
    pub unknowns: usize,
    pub work: u64,
}

impl Bounds {
    /// Those of the primitive that takes none.
    pub const RELEASED: Self = Self { kernels: 7, unknowns: 200, work: 400_000 };
}

/// An antiderivative, if one of the guessed form exists. Each relation gives the square of a kernel.
pub fn undetermined_coefficients(
    integrand: Term,
    extras: &[Term],
    relations: &[(Term, Term)],
    bounds: Bounds,
) -> Option<Term> {
    let found = limits::attempt(bounds.work, || {
        let sides: Vec<Term> = extras.iter().map(|extra| derivative(*extra)).collect::<Option<_>>()?;
        let field = Field::new(&[&sides[..], &[integrand, derivative(integrand)?]].concat());
        relations.iter().for_each(|(kernel, square)| field.relate(*kernel, *square));
        let (integrand, mut slopes) = (field.import(integrand), BTreeMap::new());
        let sides: Vec<_> = sides.iter().map(|side| field.import(*side)).chain([integrand.clone()]).collect();
        // Importing a derivative may add kernels, whose derivatives are needed in turn.
        for v in (0..).take_while(|v| *v < field.kernels.borrow().len()).filter(|v| field.variable(*v).has_x()) {
            (slopes.len() < bounds.kernels).then_some(())?;
            slopes.insert(v, field.import(derivative(field.variable(v))?));
        }
        let ansatz = Ansatz { field: &field, slopes, most_unknowns: bounds.unknowns };
        let Solution { value, weights } = ansatz.solve(&integrand, &field.integer(0), &sides)?.pop()?;
        let others = extras.iter().zip(&weights).map(|(extra, weight)| (-weight).term() * *extra);
        (!weights[extras.len()].is_zero()).then(|| Term::sum(others.chain([value.factored().term()])))
    });
    limits::spend(0);
    found.ok()?
}

/// A solution y of `D(y) + f*y = c1*g1 + c2*g2 + ...`, with its constants c.
#[derive(Clone)]
pub(super) struct Solution<'f> {
    pub value: Fraction<'f>,
    pub weights: Vec<Fraction<'f>>,
}

pub(super) struct Ansatz<'f> {
    pub field: &'f Field,
    /// The derivative of each variable that holds x.
    pub slopes: BTreeMap<usize, Fraction<'f>>,
    pub most_unknowns: usize,
}

impl<'f> Ansatz<'f> {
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

    /// A basis of the solutions of `D(y) + f*y = c1*g1 + c2*g2 + ...` of the form that an integral of `shape` would have.
    pub fn solve(&self, shape: &Fraction<'f>, f: &Fraction<'f>, sides: &[Fraction<'f>]) -> Option<Vec<Solution<'f>>> {
        let (field, mut poles, mut drift) = (self.field, Powers::new(), vec![f.clone()]);
        for &(prime, k) in shape.parts.powers.iter().filter(|(prime, k)| *k < 0 && self.varies(*prime)) {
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
        let sides: Vec<Fraction> = sides.iter().map(|side| -&(side / &below)).collect();

        let varies = |v: usize| self.slopes.contains_key(&v);
        let common =
            common_denominator(field, rates.iter().map(|(_, rate)| rate).chain([&drift]).chain(&sides), &varies);
        let rates: Vec<(Prime, Fraction)> = rates.into_iter().map(|(v, rate)| (v, &rate * &common)).collect();
        let drift = &drift * &common;

        let monomials = self.monomials(&(shape / &below), &below)?;
        let image = |monomial: &Powers| {
            let terms = rates.iter().map(|(v, rate)| rate * &field.integer(exponent_of(monomial, *v).into()));
            &field.sum(terms.chain([drift.clone()])) * &self.product(monomial)
        };
        let columns = monomials.iter().map(image).chain(sides.iter().map(|side| side * &common));
        let columns: Vec<_> = columns.map(|column| entries(&column, &varies)).collect::<Option<_>>()?;
        let solutions = dependencies(field, columns).into_iter().map(|found| {
            let terms = found.range(..monomials.len()).map(|(index, c)| c * &self.product(&monomials[*index]));
            let weight = |index| found.get(&(monomials.len() + index)).cloned().unwrap_or_else(|| field.integer(0));
            Solution { value: &field.sum(terms) * &below, weights: (0..sides.len()).map(weight).collect() }
        });
        Some(solutions.collect())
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
            // One that its own slope divides by, as Lambert's W does, may grow like x and share the degree of x.
            let like_x = if slope.polynomials().1.has(*v) { top.degree(0) + 1 } else { 0 };
            let highest = root.unwrap_or(own + like_x.max(u32::from(primitive || *v == 0 || bottom.has(*v))));
            (monomials.len().saturating_mul(highest as usize + 1) <= self.most_unknowns).then_some(())?;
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
}
