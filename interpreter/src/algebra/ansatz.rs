//! Integration by undetermined coefficients, after Risch and Norman.
//!
//! The guess is a polynomial in the integrand's kernels over a denominator with each pole lowered by one, plus constant
//! multiples of functions that the caller names. Its derivative is linear in the unknown coefficients. Most of
//! those are zero, or all are, which the system's image modulo a prime shows before any of it is multiplied out.

use super::field::Prime;
use super::fraction::{Powers, exponent_of, raise};
use super::linear::{Sparse, common_denominator, dependencies, entries};
use super::sampling::{Points, power, proportional, times};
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
        let ansatz = Ansatz { field: &field, slopes, most_unknowns: bounds.unknowns, needs_last: true };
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

/// A linear system. Its columns are `D(m) + drift*m` for each monomial m, and then the sides.
struct System<'f> {
    monomials: Vec<Powers>,
    /// The logarithmic derivative of each variable.
    rates: Vec<(Prime, Fraction<'f>)>,
    /// The terms of the drift.
    drift: Vec<Fraction<'f>>,
    sides: Vec<Fraction<'f>>,
}

impl System<'_> {
    /// Differentiation keeps the degree in a variable that no rate holds, such as a root or an exponential. If each side
    /// has only one such degree too, the system falls apart, and this keeps the monomials that go with the last side.
    fn keep_degrees_of_last(&mut self, field: &Field) {
        let Some(last) = self.sides.last() else { return };
        let relations = field.relations.borrow().clone();
        let radicands: Vec<_> = relations.into_iter().map(|relation| field.assemble(relation.value)).collect();
        for &(v, _) in &self.rates {
            let is_free = |f: &Fraction| degrees(f, v as usize) == [0, 0];
            let is_plain = |f: &Fraction| {
                let k = exponent_of(&f.parts.powers, v);
                degrees(f, v as usize) == [k.max(0), (-k).max(0)].map(i32::unsigned_abs)
            };
            let mut others = self.rates.iter().map(|(_, rate)| rate).chain(&self.drift).chain(&radicands);
            if others.all(is_free) && self.sides.iter().all(is_plain) {
                self.monomials.retain(|monomial| exponent_of(monomial, v) == exponent_of(&last.parts.powers, v));
            }
        }
    }
}

/// The degrees of the numerator and of the denominator in a variable.
fn degrees(f: &Fraction, v: usize) -> [u32; 2] {
    let mut degrees = [f.parts.rest.as_ref().map_or(0, |rest| rest.degree(v)), 0];
    for &(prime, k) in &f.parts.powers {
        let side = &mut degrees[usize::from(k < 0)];
        *side = side.saturating_add(f.field.degree(prime, v).saturating_mul(k.unsigned_abs()));
    }
    // No guess is so large, and sums of these cannot overflow.
    degrees.map(|degree| degree.min(u32::MAX / 4))
}

pub(super) struct Ansatz<'f> {
    pub field: &'f Field,
    /// The derivative of each variable that holds x.
    pub slopes: BTreeMap<usize, Fraction<'f>>,
    pub most_unknowns: usize,
    /// Whether the solutions are of no use unless the last side has a weight in one.
    pub needs_last: bool,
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
        let below = self.product(&poles);
        let monomials = self.monomials(&(shape / &below), &below)?;
        let rates = self.slopes.keys().map(|v| (*v as Prime, self.logarithmic_derivative(*v as Prime))).collect();
        let sides = sides.iter().map(|side| -&(side / &below)).collect();
        let mut system = System { monomials, rates, drift, sides };
        if self.needs_last {
            system.keep_degrees_of_last(self.field);
        }
        let (unknowns, count) = (system.monomials.len(), system.monomials.len() + system.sides.len());
        let found = match self.dependent(&system) {
            Some((needed, _)) if self.needs_last && needed.last() != Some(&(count - 1)) => return None,
            // If as many are found as the image has, they are all that there are.
            Some((needed, most)) => self.dependencies(&system, &needed).filter(|found| found.len() == most),
            None => None,
        };
        let found = found.or_else(|| self.dependencies(&system, &Vec::from_iter(0..count)))?;
        let solutions = found.into_iter().map(|found| {
            let terms = found.range(..unknowns).map(|(index, c)| c * &self.product(&system.monomials[*index]));
            let weight = |index| found.get(&index).cloned().unwrap_or_else(|| field.integer(0));
            Solution { value: &field.sum(terms) * &below, weights: (unknowns..count).map(weight).collect() }
        });
        Some(solutions.collect())
    }

    /// The columns that occur in a dependency modulo a prime, and the number of those dependencies.
    fn dependent(&self, System { monomials, rates, drift, sides }: &System<'f>) -> Option<(Vec<usize>, usize)> {
        let mut points = Points::new(self.field, &|v| self.slopes.contains_key(&v))?;
        let fractions = rates.iter().map(|(_, rate)| rate).chain(drift).chain(sides);
        let images: Vec<_> = fractions.map(|f| points.image(f)).collect();
        points.dependent(monomials.len() + sides.len(), &|point| {
            limits::spend(monomials.len() as u64 / 2);
            let (values, mut rate) = (proportional(&images, point)?, vec![0; point.len()]);
            rates.iter().zip(&values).for_each(|((v, _), value)| rate[*v as usize] = *value);
            let (drift, sides) = values[rates.len()..].split_at(drift.len());
            let drift: u64 = drift.iter().sum();
            let column = |monomial: &Powers| {
                let powers = monomial.iter().map(|&(v, k)| (v as usize, u64::from(k.unsigned_abs())));
                let sum = times(1, powers.clone().map(|(v, k)| k * rate[v]).sum::<u64>() + drift);
                powers.fold(sum, |product, (v, k)| times(product, power(point[v], k)))
            };
            Some(monomials.iter().map(column).chain(sides.iter().copied()).collect())
        })
    }

    /// A basis of the exact dependencies among some of the columns.
    fn dependencies(&self, system: &System<'f>, among: &[usize]) -> Option<Vec<Sparse<'f, usize>>> {
        let (field, varies) = (self.field, |v: usize| self.slopes.contains_key(&v));
        let (monomials, sides) = among.split_at(among.partition_point(|index| *index < system.monomials.len()));
        let sides = sides.iter().map(|index| &system.sides[index - system.monomials.len()]);
        let drift = field.sum(system.drift.iter().cloned());
        let rates = system.rates.iter().map(|(_, rate)| rate);
        let common = common_denominator(field, rates.chain([&drift]).chain(sides.clone()), &varies);
        let rates: Vec<(Prime, Fraction)> = system.rates.iter().map(|(v, rate)| (*v, rate * &common)).collect();
        let drift = &drift * &common;
        let image = |monomial: &Powers| {
            let terms = rates.iter().map(|(v, rate)| rate * &field.integer(exponent_of(monomial, *v).into()));
            &field.sum(terms.chain([drift.clone()])) * &self.product(monomial)
        };
        let columns = monomials.iter().map(|index| image(&system.monomials[*index]));
        let columns = columns.chain(sides.map(|side| side * &common)).map(|column| entries(&column, &varies));
        let found = dependencies(field, columns.collect::<Option<Vec<_>>>()?).into_iter();
        Some(found.map(|found| found.into_iter().map(|(place, weight)| (among[place], weight)).collect()).collect())
    }

    /// The monomials of the numerator, by ascending degree.
    fn monomials(&self, target: &Fraction, below: &Fraction) -> Option<Vec<Powers>> {
        let mut monomials = vec![Powers::new()];
        for (v, slope) in &self.slopes {
            let ([top, bottom], [rising, falling]) = (degrees(target, *v), degrees(slope, *v));
            let own = top.saturating_sub(bottom).max(degrees(below, *v)[1]);
            // Only a primitive, which its derivative is free of, gains a degree in an integral.
            let primitive = rising == 0 && (*v == 0 || top > 0 || bottom > 0);
            let root = self.field.relations.borrow().iter().find(|r| r.variable == *v).map(|r| r.degree - 1);
            // One that its own slope divides by, as Lambert's W does, may grow like x and share the degree of x.
            let like_x = if falling > 0 { degrees(target, 0)[0] + 1 } else { 0 };
            let highest = root.unwrap_or(own + like_x.max(u32::from(primitive || *v == 0 || bottom > 0)));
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
