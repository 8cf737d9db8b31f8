//! The Risch differential equation with parameters: all y in the tower and constants c with
//! `D(y) + f*y = c1*g1 + c2*g2 + ...`.
//!
//! The poles of y are bounded as in Bronstein's book. That leaves a polynomial of bounded degree in the top storey, whose
//! coefficients are found one at a time, each from an equation of the same kind one storey lower.

use super::tower::{Growth, Tower, degree, has, integer, order, scaled};
use crate::algebra::ansatz::{Ansatz, Solution};
use crate::algebra::field::Prime;
use crate::algebra::linear::common_denominator;
use crate::algebra::{Fraction, Univariate};
use crate::term::limits::{self, Stop};

/// The most unknowns of a guess, on a storey for which no bounds are known.
const MOST_UNKNOWNS: usize = 300;

/// A polynomial whose first coefficients are found, and what it still lacks to solve the equation with these weights.
#[derive(Clone)]
struct Trial<'f> {
    value: Univariate<'f>,
    weights: Vec<Fraction<'f>>,
    lack: Univariate<'f>,
}

/// The equation `a*D(q) + b*q = side` for a polynomial q in s, which is the storey or differs from it by a constant.
struct Polynomial<'f> {
    a: Univariate<'f>,
    b: Univariate<'f>,
    /// The derivative of s.
    slope: Univariate<'f>,
    /// Whether the coefficients are found from the constant upward.
    upward: bool,
}

impl<'f> Tower<'f> {
    /// A solution below this height whose first weight is 1, and in which as few of the last weights as can be are not 0.
    pub fn particular(&self, height: usize, f: &Fraction<'f>, sides: &[Fraction<'f>]) -> Option<Solution<'f>> {
        let mut all = self.solve(height, f, sides);
        let eliminate = |all: &mut Vec<Solution<'f>>, pivot: &Solution<'f>, column: usize| {
            for other in all.iter_mut().filter(|other| !other.weights[column].is_zero()) {
                let factor = self.over(&other.weights[column], &pivot.weights[column]);
                let pairs = other.weights.iter_mut().zip(&pivot.weights).chain([(&mut other.value, &pivot.value)]);
                pairs.for_each(|(own, theirs)| *own = &*own - &(&factor * theirs));
            }
        };
        let first = all.swap_remove(all.iter().position(|solution| !solution.weights[0].is_zero())?);
        eliminate(&mut all, &first, 0);
        let mut found = vec![first];
        for column in (1..sides.len()).rev() {
            if let Some(place) = all.iter().position(|solution| !solution.weights[column].is_zero()) {
                let pivot = all.swap_remove(place);
                eliminate(&mut all, &pivot, column);
                eliminate(&mut found, &pivot, column);
            }
        }
        let Solution { value, weights } = found.pop()?;
        let is_real = sides.iter().chain([f]).chain(self.storeys.iter().map(|t| &t.slope)).all(|g| self.is_real(g));
        let normal = |part: &Fraction<'f>| {
            let part = self.over(part, &weights[0]);
            if is_real && !self.is_real(&part) {
                &(&part + &self.reflected(&part)) / &self.field.integer(2)
            } else {
                part
            }
        };
        Some(Solution { value: normal(&value), weights: weights.iter().map(normal).collect() })
    }

    /// A basis of the solutions in the storeys below this height.
    fn solve(&self, height: usize, f: &Fraction<'f>, sides: &[Fraction<'f>]) -> Vec<Solution<'f>> {
        let (field, f) = (self.field, &self.reduced(f));
        limits::spend(20);
        // A tower that decides has no constants but those that it starts with.
        let is_trivial = self.decides.get() && f.is_zero() && sides.iter().all(Fraction::is_zero);
        let Some(level) = height.checked_sub(1).filter(|_| !is_trivial) else {
            return self.solve_in_constants(f, sides);
        };
        let (storey, v) = (&self.storeys[level], self.storeys[level].variable);
        if storey.growth == Growth::Other || matches!(storey.growth, Growth::Radical(_)) && has(f, v) {
            return self.guess(height, f, sides);
        }
        let sides: Vec<_> = sides.iter().map(|g| self.reduced(g)).collect();
        let present: Vec<_> = sides.iter().filter(|g| !g.is_zero()).collect();
        let (mut below, mut free) = (self.denominator(level, f, &present), Vec::new());
        let highest = self.highest_power(level, f, &present, &mut free);
        let lowest = self.lowest_power(level, f, &present, &mut free);
        let (Some(highest), Some(lowest)) = (highest, lowest) else { return self.solve_algebraic(None, &sides) };
        if let Some(special) = self.special(storey) {
            below = &below * &field.prime_power(special, small(-lowest));
        }
        let shift = degree(&below, v);
        let count = usize::try_from(highest + shift + 1).unwrap_or(0);
        Univariate::admit(count);

        let drift = f - &(&self.derive(&below) / &below);
        let sides: Vec<_> = sides.iter().map(|g| g * &below).collect();
        let a = common_denominator(field, sides.iter().chain([&drift]), &|w| w == v);
        // A tangent is expanded at t = I, where it grows as an exponential does at 0.
        let centre = (storey.growth == Growth::Tangent).then(|| self.imaginary_unit());
        let expanded = |g: &Fraction<'f>| match &centre {
            Some(centre) => shifted(&self.in_powers(g, v), centre),
            None => self.in_powers(g, v),
        };
        let (b, slope) = (expanded(&(&drift * &a)), expanded(&storey.slope));
        let mut equation = Polynomial { a: expanded(&a), b, slope, upward: centre.is_some() };
        equation.upward |= storey.growth == Growth::Exponential
            && equation.b.len() <= equation.a.len()
            && lowest_degree(&equation.b) < lowest_degree(&equation.a);
        let trials = sides.iter().enumerate().map(|(index, g)| Trial {
            value: equation.a.zero(),
            weights: self.unit_vector(sides.len(), index),
            lack: expanded(&(g * &a)),
        });
        let is_free = |n: usize| storey.growth != Growth::Exponential || free.contains(&(n as i64 - shift));
        let trials = self.coefficients(level, &equation, trials.collect(), count, &is_free);
        let solutions = trials.into_iter().map(|Trial { value, weights, .. }| {
            let value = centre.as_ref().map_or_else(|| value.clone(), |centre| shifted(&value, &-centre));
            Solution { value: &value.at_variable(v) / &below, weights }
        });
        solutions.collect()
    }

    fn unit_vector(&self, length: usize, index: usize) -> Vec<Fraction<'f>> {
        (0..length).map(|place| self.field.integer((place == index).into())).collect()
    }

    /// The solutions of `b*y = c1*g1 + ...`. Without b, those with y = 0.
    fn solve_algebraic(&self, b: Option<&Fraction<'f>>, sides: &[Fraction<'f>]) -> Vec<Solution<'f>> {
        let Some(b) = b else {
            let relations = self.relations(sides, false).into_iter();
            return relations.map(|weights| Solution { value: self.field.integer(0), weights }).collect();
        };
        let solution = |(index, g)| Solution { value: self.over(g, b), weights: self.unit_vector(sides.len(), index) };
        sides.iter().enumerate().map(solution).collect()
    }

    fn solve_in_constants(&self, f: &Fraction<'f>, sides: &[Fraction<'f>]) -> Vec<Solution<'f>> {
        let mut all = self.solve_algebraic(Some(f).filter(|f| !f.is_zero()), sides);
        let weights = vec![self.field.integer(0); sides.len()];
        all.extend(f.is_zero().then(|| Solution { value: self.field.integer(1), weights }));
        all
    }

    fn guess(&self, height: usize, f: &Fraction<'f>, sides: &[Fraction<'f>]) -> Vec<Solution<'f>> {
        let slopes = self.storeys[..height].iter().map(|storey| (storey.variable, storey.slope.clone())).collect();
        let ansatz = Ansatz { field: self.field, slopes, most_unknowns: MOST_UNKNOWNS, needs_last: false };
        let shape = self.field.sum(sides.iter().zip(0..).map(|(g, k)| scaled(g, 1 + 101 * k * k)));
        let Some(all) = ansatz.solve(&shape, f, sides) else { return self.solve_algebraic(None, sides) };
        let plain = |Solution { value, weights }| Solution {
            value: self.rationalised(&value),
            weights: weights.iter().map(|weight| self.rationalised(weight)).collect(),
        };
        all.into_iter().map(plain).collect()
    }

    /// A multiple of the normal part of the denominator of every solution.
    fn denominator(&self, level: usize, f: &Fraction<'f>, sides: &[&Fraction<'f>]) -> Fraction<'f> {
        let (field, storey) = (self.field, &self.storeys[level]);
        let mut primes: Vec<_> =
            sides.iter().chain([&f]).flat_map(|g| self.normal_poles(g, storey)).map(|p| p.0).collect();
        primes.sort_unstable();
        primes.dedup();
        field.product(primes.into_iter().map(|prime| {
            let (own, theirs) = (-order(f, prime), sides.iter().map(|g| -order(g, prime)).max().unwrap_or(0));
            // With roots in f, the prime may have factors at which f behaves differently.
            let may_split = own > 0 && self.has_root(f) && field.degree(prime, storey.variable) > 1;
            self.decides.set(self.decides.get() && !may_split);
            let residue = (own == 1).then(|| {
                let residue = self.residue(f, prime, storey)?;
                let mean = residue.coefficient(0);
                if residue.len() == 1 { integer(&mean) } else { integer(&scaled(&mean, 2)).filter(|_| may_split) }
            });
            let lowered = theirs - if may_split { 1 } else { own.max(1) };
            field.prime_power(prime, small(residue.flatten().unwrap_or(0)).max(lowered).max(0))
        }))
    }

    /// A bound on the degree of a solution in the storey, unless there is no solution but 0.
    /// `free` gains the power of an exponential at which the leading terms of the equation cancel.
    fn highest_power(
        &self,
        level: usize,
        f: &Fraction<'f>,
        sides: &[&Fraction<'f>],
        free: &mut Vec<i64>,
    ) -> Option<i64> {
        let (storey, v) = (&self.storeys[level], self.storeys[level].variable);
        let (theirs, own) = (sides.iter().map(|g| degree(g, v)).max(), if f.is_zero() { -2 } else { degree(f, v) });
        let coefficient = |f: &Fraction<'f>, power: i64| {
            if degree(f, v) == power { self.leading(f, v) } else { self.field.integer(0) }
        };
        match storey.growth {
            Growth::Radical(degree) => Some(i64::from(degree) - 1),
            Growth::Tangent if own <= 1 => {
                let cancelling = integer(&-&self.over(&coefficient(f, 1), &storey.rate));
                theirs.map(|theirs| theirs - 1).max(cancelling).max(Some(0))
            }
            _ if own > 0 => Some(theirs? - own),
            Growth::Exponential => {
                let cancelling = self.cancelling_power(level, &coefficient(f, 0), &storey.rate);
                free.extend(cancelling);
                theirs.max(cancelling)
            }
            _ => {
                // A solution z*t^n + ... loses its leading term just if D(z)/z cancels the constant term of f.
                let constant = coefficient(f, 0);
                if !constant.is_zero() && self.solve(level, &constant, &[]).iter().all(|z| z.value.is_zero()) {
                    return theirs;
                }
                let next = coefficient(&(f - &constant), -1);
                let cancelling = if next.is_zero() {
                    Some(0)
                } else {
                    let found = self.particular(level, &self.field.integer(0), &[next, storey.rate.clone()]);
                    found.and_then(|found| integer(&found.weights[1]))
                };
                theirs.map(|theirs| theirs + 1).max(cancelling)
            }
        }
    }

    /// The same for the exponent of the special prime, from below.
    fn lowest_power(
        &self,
        level: usize,
        f: &Fraction<'f>,
        sides: &[&Fraction<'f>],
        free: &mut Vec<i64>,
    ) -> Option<i64> {
        let (storey, v) = (&self.storeys[level], self.storeys[level].variable);
        let Some(special) = self.special(storey) else { return Some(0) };
        let (theirs, own) = (sides.iter().map(|g| i64::from(order(g, special))).min(), order(f, special));
        if storey.growth == Growth::Tangent {
            let pole = self.field.prime_power(special, -own.min(0));
            let lead = self.modulo([&(f * &pole), &self.field.integer(1)], &self.prime_in(special, v), v);
            let cancelling = [1, -1].into_iter().filter_map(|sign| {
                let point = scaled(&self.imaginary_unit(), sign);
                let value = lead.as_ref()?.at(&point);
                if own < 0 {
                    // A complex f may have its pole at only one of the two points.
                    self.decides.set(self.decides.get() && !value.is_zero());
                    return None;
                }
                self.cancelling_power(level, &value, &scaled(&(&point * &storey.rate), 2))
            });
            return cancelling.chain(theirs).chain([0]).min();
        }
        if own < 0 {
            return Some(theirs? - i64::from(own));
        }
        let value = if own == 0 { self.trailing(f, v) } else { self.field.integer(0) };
        let cancelling =
            if has(f, v) { self.cancelling_power(level, &value, &storey.rate) } else { free.first().copied() };
        free.extend(cancelling);
        theirs.into_iter().chain(cancelling).min()
    }

    /// The integer n for which `f + n*rate` may be a logarithmic derivative in the storeys below a level.
    ///
    /// Such a derivative is a combination of those of exponentials, of radicals, and of primes that are poles of f, of the
    /// rate or of the derivative of a storey.
    fn cancelling_power(&self, level: usize, f: &Fraction<'f>, rate: &Fraction<'f>) -> Option<i64> {
        if f.is_zero() {
            return Some(0);
        }
        let (below, mut columns) = (&self.storeys[..level], Vec::new());
        let mut primes: Vec<Prime> = below.iter().filter_map(|storey| self.special(storey)).collect();
        for g in below.iter().map(|storey| &storey.slope).chain([f, rate]) {
            primes.extend(g.parts.powers.iter().filter(|(_, k)| *k < 0).map(|(prime, _)| prime));
        }
        primes.sort_unstable();
        primes.dedup();
        for prime in primes.into_iter().filter(|prime| self.level_of_prime(*prime).is_some_and(|own| own < level)) {
            columns.push(self.logarithmic_derivative(prime));
            let may_split = self
                .storeys
                .iter()
                .all(|t| self.special(t) != Some(prime) && self.field.degree(prime, t.variable) != 1);
            self.decides.set(self.decides.get() && (!may_split || self.is_real(f) && self.is_real(rate)));
        }
        if !self.is_real(f) || !self.is_real(rate) {
            let tangents = below.iter().filter(|storey| storey.growth == Growth::Tangent);
            columns.extend(tangents.map(|storey| &storey.rate * &self.imaginary_unit()));
        }
        columns.extend([rate.clone(), -f]);
        integer(&self.combination(&columns, true)?.pop()?)
    }

    /// Finds the coefficients of the first `count` powers. One that is not free is 0 unless something calls for it.
    fn coefficients(
        &self,
        level: usize,
        Polynomial { a, b, slope, upward }: &Polynomial<'f>,
        mut trials: Vec<Trial<'f>>,
        count: usize,
        is_free: &dyn Fn(usize) -> bool,
    ) -> Vec<Trial<'f>> {
        let edge = if *upward { lowest_degree(a).min(lowest_degree(b)) } else { a.len().max(b.len()) - 1 };
        let (a_edge, b_edge, along) = (a.coefficient(edge), b.coefficient(edge), a * slope);
        let drift = (!a_edge.is_zero()).then(|| self.over(&b_edge, &a_edge));
        let weights = vec![self.field.integer(0); trials.len()];
        let nothing = Trial { value: a.zero(), weights, lack: a.zero() };
        for n in (0..count).map(|k| if *upward { k } else { count - 1 - k }) {
            limits::spend(4);
            let sides: Vec<_> = trials.iter().map(|trial| trial.lack.coefficient(n + edge)).collect();
            if sides.iter().all(Fraction::is_zero) && !(drift.is_some() && is_free(n)) {
                continue;
            }
            let solutions = match &drift {
                Some(drift) => {
                    let sides: Vec<_> = sides.iter().map(|g| self.over(g, &a_edge)).collect();
                    self.solve(level, &(drift + &scaled(&slope.coefficient(1), n as i64)), &sides)
                }
                None => self.solve_algebraic(Some(&b_edge), &sides),
            };
            let next = combined(&nothing, trials, &solutions).into_iter().map(|(mut trial, z)| {
                if !z.is_zero() {
                    // All that `z*s^n` gives is a multiple of this power of s.
                    let (low, one) = (n.saturating_sub(1), self.field.integer(1));
                    let [term, rate] = [z.clone(), self.derive(&z)].map(|c| Univariate::monomial(c, n - low));
                    let image = &(&(a * &rate) + &(b * &term)) + &along.scale(&scaled(&z, n as i64));
                    trial.lack.add_multiple(&image, &-&one, low);
                    trial.value.add_multiple(&term, &one, low);
                }
                trial
            });
            trials = next.collect();
        }
        while let Some(top) = trials.iter().filter_map(|trial| trial.lack.len().checked_sub(1)).max() {
            let sides: Vec<_> = trials.iter().map(|trial| trial.lack.coefficient(top)).collect();
            let solutions = self.solve_algebraic(None, &sides);
            trials = combined(&nothing, trials, &solutions).into_iter().map(|(trial, _)| trial).collect();
        }
        trials
    }
}

/// For a multiple of each solution, its combination of the trials and its value.
///
/// The multiple gives the weight 1 to a trial that is not needed again, so that a long one is neither copied nor scaled.
fn combined<'f>(
    nothing: &Trial<'f>,
    mut trials: Vec<Trial<'f>>,
    solutions: &[Solution<'f>],
) -> Vec<(Trial<'f>, Fraction<'f>)> {
    let combination = |(index, Solution { value, weights }): (usize, &Solution<'f>)| {
        let present = || (0..weights.len()).filter(|k| !weights[*k].is_zero());
        let is_spare = |k: &usize| solutions[index + 1..].iter().all(|later| later.weights[*k].is_zero());
        let kept = present().filter(|k| weights[*k].as_number().is_some()).find(is_spare);
        let (mut sum, scale) = (nothing.clone(), kept.map_or(value.field.integer(1), |k| weights[k].recip()));
        kept.into_iter().for_each(|k| std::mem::swap(&mut sum, &mut trials[k]));
        for k in present().filter(|k| Some(*k) != kept) {
            let (trial, weight) = (&trials[k], &weights[k] * &scale);
            sum.value.add_multiple(&trial.value, &weight, 0);
            sum.lack.add_multiple(&trial.lack, &weight, 0);
            for (own, theirs) in sum.weights.iter_mut().zip(&trial.weights).filter(|(_, theirs)| !theirs.is_zero()) {
                *own = &*own + &(theirs * &weight);
            }
        }
        (sum, value * &scale)
    };
    solutions.iter().enumerate().map(combination).collect()
}

/// The polynomial `p(s + centre)`.
fn shifted<'f>(p: &Univariate<'f>, centre: &Fraction<'f>) -> Univariate<'f> {
    let point = Univariate::new(centre.field, vec![centre.clone(), centre.field.integer(1)]);
    p.coefficients().iter().rev().fold(p.zero(), |value, c| &(&value * &point) + &Univariate::monomial(c.clone(), 0))
}

fn lowest_degree(p: &Univariate) -> usize {
    p.coefficients().iter().position(|c| !c.is_zero()).unwrap_or(usize::MAX)
}

pub(super) fn small(n: i64) -> i32 {
    i32::try_from(n).unwrap_or_else(|_| limits::stop(Stop::NumberTooLarge))
}
