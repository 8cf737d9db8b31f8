//! The logarithmic part, after Rothstein and Trager: a simple pole comes from logarithms just if its residues are constant.

use super::export::shorter;
use super::tower::{Growth, Storey, Tower, has, scaled};
use crate::algebra::field::Prime;
use crate::algebra::linear::{Sparse, dependencies};
use crate::algebra::{Fraction, Univariate, seems_negative};
use crate::term::{ROOT, ROOT_SUM, Term};

/// A term of an antiderivative, not yet written.
pub(super) enum Part<'f> {
    Rational(Fraction<'f>),
    /// A constant times the logarithm of an element.
    Logarithm(Fraction<'f>, Fraction<'f>),
    /// A constant times the logarithm of the cosine of this angle.
    Cosine(Fraction<'f>, Term),
    /// With d and p, the integral of `2*d*D(p)/(p^2 - d)`.
    Arctangent(Fraction<'f>, Fraction<'f>),
    /// The sum of `z*log(element)` over the roots z of the first.
    RootSum(Fraction<'f>, Fraction<'f>),
}

impl<'f> Tower<'f> {
    /// The residue at the zeros of a simple pole, as a polynomial in the storey.
    pub fn residue(&self, f: &Fraction<'f>, prime: Prime, storey: &Storey<'f>) -> Option<Univariate<'f>> {
        let (v, p) = (storey.variable, self.field.prime_power(prime, 1));
        let pole = (prime, v, f.parts.scale.clone(), f.parts.powers.clone(), f.parts.rest.clone());
        if let Some(known) = self.residues.borrow().get(&pole) {
            return known.clone();
        }
        let residue = self.modulo([&(f * &p), &self.derive(&p)], &self.prime_in(prime, v), v);
        self.residues.borrow_mut().insert(pole, residue.clone());
        residue
    }

    /// The monic polynomial with constant coefficients whose roots are the values of r at the zeros of p.
    pub fn values(&self, r: &Univariate<'f>, p: &Univariate<'f>, v: usize) -> Option<Univariate<'f>> {
        let one = Univariate::monomial(self.field.integer(1), 0);
        if r.len() <= 1 {
            let value = Some(r.coefficient(0)).filter(|value| self.is_constant(value))?;
            return Some(Univariate::new(self.field, vec![-&value, self.field.integer(1)]));
        }
        let (mut power, mut powers) = (one.clone(), vec![one.at_variable(v)]);
        (1..p.len()).find_map(|_| {
            power = (&power * r).modulo(p);
            powers.push(power.at_variable(v));
            self.relations(&powers, false).pop().map(|weights| Univariate::new(self.field, weights))
        })
    }

    /// The irreducible factors of a polynomial with constant coefficients.
    pub fn factors(&self, polynomial: &Univariate<'f>) -> Vec<Univariate<'f>> {
        if polynomial.len() == 2 {
            return vec![polynomial.clone()];
        }
        let z = self.root_variable();
        let factored = polynomial.at_variable(z).factored();
        let primes = factored.parts.powers.iter().filter(|(prime, _)| self.field.degree(*prime, z) > 0);
        primes.map(|(prime, _)| self.monic(&self.prime_in(*prime, z))).collect()
    }

    fn root_variable(&self) -> usize {
        self.field.kernel(Term::symbol(ROOT), Term::int(1)).0
    }

    fn monic(&self, p: &Univariate<'f>) -> Univariate<'f> {
        let lead = self.rationalised(&p.coefficient(p.len() - 1));
        self.each(p, |c| self.over(&self.rationalised(c), &lead))
    }

    /// The logarithms that remove a simple pole, and their derivative.
    pub fn logarithms(
        &self,
        f: &Fraction<'f>,
        prime: Prime,
        storey: &Storey<'f>,
    ) -> Option<(Vec<Part<'f>>, Fraction<'f>)> {
        let (v, residue) = (storey.variable, self.residue(f, prime, storey)?);
        let p = self.prime_in(prime, v);
        let factors = self.factors(&self.values(&residue, &p, v)?);
        let (mut parts, mut slopes) = (Vec::new(), Vec::new());
        for values in &factors {
            let mut zeros = p.clone();
            if factors.len() > 1 {
                let step = |value: Univariate<'f>, c: &Fraction<'f>| {
                    &(&value * &residue) + &Univariate::monomial(c.clone(), 0)
                };
                let mut other = values.coefficients().iter().rev().fold(p.zero(), step).modulo(&p);
                while !other.is_zero() {
                    let divisor = self.monic(&other);
                    (other, zeros) = (zeros.modulo(&divisor), divisor);
                }
            }
            let (count, residue) = (values.len() - 1, residue.modulo(&zeros));
            let mean = &values.coefficient(count - 1) / &self.field.integer(-(count as i64));
            if count > 2 {
                parts.push(self.root_sum(values, &residue, &zeros, storey, &mut slopes)?);
                continue;
            }
            if count == 2 {
                let square = &(&mean * &mean) - &values.coefficient(0);
                let offset = &residue - &Univariate::monomial(mean.clone(), 0);
                for argument in self.arctangents(&square, offset.euclid(&zeros, zeros.len() / 2 + 1), v)? {
                    let slope = self.over(&self.derive(&argument), &(&(&argument * &argument) - &square));
                    slopes.push(scaled(&(&slope * &square), 2));
                    parts.push(Part::Arctangent(square.clone(), argument));
                }
            }
            if !mean.is_zero() {
                let argument = self.plain_argument(&zeros, storey);
                slopes.push(&mean * &self.over(&self.derive(&argument), &argument));
                parts.push(Part::Logarithm(mean, argument));
            }
        }
        Some((parts, self.field.sum(slopes)))
    }

    /// A multiple of a polynomial without denominators. In the tangent of a half angle, one that has no poles.
    fn plain_argument(&self, p: &Univariate<'f>, storey: &Storey<'f>) -> Fraction<'f> {
        let argument = self.field.fraction(&p.at_variable(storey.variable).split().0);
        match self.special(storey).filter(|_| storey.is_half_angle && p.len() % 2 == 1) {
            Some(special) => &argument * &self.field.prime_power(special, -((p.len() / 2) as i32)),
            None => argument,
        }
    }

    /// The arguments of the arctangents that stand for that of a/b. If the coefficients are constant, they are
    /// polynomials, after Rioboo, so that the sum does not jump where b vanishes.
    fn arctangents(
        &self,
        d: &Fraction<'f>,
        (mut a, mut b): (Univariate<'f>, Univariate<'f>),
        v: usize,
    ) -> Option<Vec<Fraction<'f>>> {
        let element = |p: &Univariate<'f>| self.rationalised(&p.at_variable(v));
        let lead = b.coefficient(b.len().checked_sub(1)?).recip();
        (a, b) = (a.scale(&lead), b.scale(&lead));
        let is_plain = a.coefficients().iter().chain(b.coefficients()).all(|c| self.is_constant(c));
        let mut arguments = Vec::new();
        while is_plain && seems_negative(d.term()) && b.len() > 1 {
            if a.len() < b.len() {
                (a, b) = (b.scale(d), a);
                continue;
            }
            let inverse = b.inverse(&a)?;
            let cofactor = (&b * &inverse).divide(&a).0;
            arguments.push(element(&(&(&a * &inverse) - &(&b * &cofactor).scale(d))));
            (a, b) = (inverse, cofactor);
        }
        // Of the quotient and its reciprocal, the one with fewer poles.
        let quotient = self.without_content(self.over(&element(&a), &element(&b)), d, v);
        let poles = |f: &Fraction<'f>| self.storeys.iter().map(|t| self.normal_poles(f, t).len()).sum::<usize>();
        let forms = [quotient.clone(), self.over(d, &quotient)];
        arguments.extend(forms.into_iter().min_by_key(|form| (poles(form), self.term(form).leaves())));
        Some(arguments)
    }

    /// The argument a/b of an arctangent, less the arctangents on lower storeys that it holds.
    ///
    /// Those are the factors of `a + sqrt(d)*b` that are free of the storey, and so they show in `a^2 - d*b^2`.
    fn without_content(&self, argument: Fraction<'f>, d: &Fraction<'f>, v: usize) -> Fraction<'f> {
        if self.has_root(&argument) || self.has_root(d) {
            return argument;
        }
        let norm = (&(&argument * &argument) - d).factored();
        let lower = norm.parts.powers.iter().filter(|(prime, k)| *k > 0 && self.field.degree(*prime, v) == 0);
        lower.fold(argument, |argument, &(prime, _)| {
            let reduced = || {
                let w = self.storeys[self.level_of_prime(prime)?].variable;
                let q = Some(self.prime_in(prime, w)).filter(|q| q.len() % 2 == 1)?;
                let (a, b) = self.modulo([&argument, &self.field.integer(1)], &q, w)?.euclid(&q, q.len() / 2 + 1);
                let other = Some(self.over(&a.at_variable(w), &b.at_variable(w))).filter(|other| !has(other, v))?;
                Some(self.over(&(&(&argument * &other) - d), &(&other - &argument)))
            };
            reduced().unwrap_or(argument)
        })
    }

    /// The factor of p at whose zeros the residue is z is `t^e` plus lower powers, times powers of z.
    fn root_sum(
        &self,
        values: &Univariate<'f>,
        residue: &Univariate<'f>,
        p: &Univariate<'f>,
        storey: &Storey<'f>,
        slopes: &mut Vec<Fraction<'f>>,
    ) -> Option<Part<'f>> {
        let (field, v, z, count) = (self.field, storey.variable, self.root_variable(), values.len() - 1);
        if storey.growth == Growth::Tangent {
            self.decides.set(false);
            return None;
        }
        let e = (p.len() - 1) / count;
        let monomials: Vec<(usize, usize)> =
            (0..e).flat_map(|j| (0..count).map(move |i| (i, j))).chain([(0, e)]).collect();
        let columns = monomials.iter().map(|&(i, j)| -> Sparse<usize> {
            let value = (0..i).fold(Univariate::monomial(field.integer(1), j), |value, _| (&value * residue).modulo(p));
            value.coefficients().iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect()
        });
        let terms = dependencies(field, columns).pop()?.into_iter().map(|(index, c)| {
            let (i, j) = monomials[index];
            field.product([self.rationalised(&c), self.variable(z).pow(i as i32), self.variable(v).pow(j as i32)])
        });
        let whole = p.at_variable(v);
        let proper = (residue * &self.in_powers(&self.derive(&whole), v)).modulo(p);
        slopes.push(self.over(&proper.at_variable(v), &whole));
        if storey.growth == Growth::Exponential {
            slopes.push(scaled(&(&storey.rate * &values.coefficient(count - 1)), -(e as i64)));
        }
        Some(Part::RootSum(field.fraction(&values.at_variable(z).split().0), field.sum(terms)))
    }

    /// The sum of the parts as a term.
    pub fn total(&self, parts: &[Part<'f>]) -> Term {
        let rational: Vec<_> =
            parts.iter().filter_map(|part| if let Part::Rational(f) = part { Some(f) } else { None }).collect();
        let apart = Term::sum(rational.iter().map(|f| self.short_term(f)));
        let together = (rational.len() > 1).then(|| self.short_term(&self.field.sum(rational.into_iter().cloned())));
        let others = parts.iter().map(|part| match part {
            Part::Rational(_) => Term::int(0),
            Part::Logarithm(c, argument) => {
                let varying = self.term(argument).split_constant_factor().1;
                self.short_term(c) * varying.log()
            }
            Part::Cosine(c, angle) => self.short_term(c) * Term::call("cos", &[*angle]).log(),
            Part::Arctangent(d, p) => {
                let (name, square) = if seems_negative(self.term(d)) { ("atan", -d) } else { ("atanh", d.clone()) };
                let root = self.square_root(&square);
                Term::int(-2) * root * Term::call(name, &[self.short_term(p) / root])
            }
            Part::RootSum(values, argument) => {
                let summand = Term::symbol(ROOT) * self.term(argument).log();
                Term::inert_call(ROOT_SUM, &[self.field.expanded(&values.split().0), summand])
            }
        });
        Term::sum(others.chain([together.into_iter().fold(apart, shorter)]))
    }
}
