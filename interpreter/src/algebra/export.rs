//! Writes a rational function as a short term.

use super::field::{FIRST_SUM, Field, is_compound};
use super::fraction::{Fraction, Parts, exponent_of};
use super::polynomial::Poly;
use super::seems_negative;
use crate::term::{Kind, Term, memoized};

/// A polynomial with more terms than this is not searched for a shorter grouping.
const MOST_TERMS_TO_GROUP: usize = 400;

impl Field {
    /// The sum of the monomials.
    pub fn expanded(&self, polynomial: &Poly) -> Term {
        Term::sum(polynomial.lazy_terms().map(|(coefficient, powers)| {
            let powers = powers.map(|(v, k)| self.variable(v).powi(k.into()));
            Term::product(powers.chain([Term::number(coefficient)]))
        }))
    }

    /// The shortest of a primitive polynomial as the input had it, expanded, and grouped by one of its variables.
    fn grouped(&self, polynomial: &Poly) -> Term {
        if let Some(known) = self.exported.borrow().get(polynomial) {
            return *known;
        }
        let written = self.written.borrow().get(polynomial).map(|&(term, negated)| if negated { -term } else { term });
        let is_monomial = |term: &Term| {
            term.factors().iter().all(|factor| factor.as_number().is_some() || !is_compound(factor.base()))
        };
        if let Some(binomial) = written.filter(|sum| polynomial.len() == 2 && sum.terms().iter().all(is_monomial)) {
            return binomial;
        }
        let groups = (3..=MOST_TERMS_TO_GROUP).contains(&polynomial.len()).then(|| {
            // Grouping by what holds x leaves constant coefficients, as rules and readers expect.
            let key = |v: &usize| (!self.variable(*v).has_x(), polynomial.degree(*v), polynomial.count_powers(*v));
            let v = polynomial.variables().into_iter().min_by_key(key)?;
            let coefficients = (polynomial.count_powers(v) < polynomial.len()).then(|| polynomial.coefficients(v))?;
            let group = |(k, c): &(u32, Poly)| {
                let power = self.variable(v).powi((*k).into());
                let factored = self.fraction(c).factored_if_cheap().term() * power;
                if *k == 0 && c.len() > 1 { shorter(self.expanded(c), factored) } else { factored }
            };
            Some(Term::sum(coefficients.iter().map(group)))
        });
        let best = written.into_iter().chain([self.expanded(polynomial)]).chain(groups.flatten()).reduce(shorter);
        let best = best.expect("the expanded form is there");
        self.exported.borrow_mut().insert(polynomial.clone(), best);
        best
    }

    /// A primitive polynomial or its negative, whichever reads better, and whether it is the negative.
    fn signed(&self, polynomial: &Poly) -> (Term, bool) {
        let term = self.grouped(polynomial);
        let negated = match self.written.borrow().get(polynomial) {
            Some(&(_, negated)) => negated,
            None if !term.terms().iter().any(|term| term.coefficient().is_negative()) => false,
            None => memoized(term, move || reads_better_negated(term)),
        };
        (if negated { -term } else { term }, negated)
    }
}

fn reads_better_negated(sum: Term) -> bool {
    let key = |sum: Term| (if sum.terms().len() == 2 { 0 } else { sum.leaves() }, seems_negative(sum));
    key(-sum) < key(sum)
}

fn shorter(a: Term, b: Term) -> Term {
    if b.leaves() < a.leaves() { b } else { a }
}

impl Fraction<'_> {
    /// The product of the factors as they stand, with conjugates multiplied where that is shorter: `a^2 - b^2`.
    pub fn term(&self) -> Term {
        self.times_powers(&[])
    }

    /// The product with powers given by base and exponent, each of which takes in the factors of its base.
    pub fn times_powers(&self, powers: &[(Term, Term)]) -> Term {
        if self.is_zero() {
            return Term::int(0);
        }
        let (field, mut fraction, mut powers) = (self.field, self.clone(), powers.to_vec());
        fraction.parts.powers.retain(|&mut (prime, k)| {
            let Some(&(base, unit)) = field.kernels.borrow().get(prime as usize) else { return true };
            if !matches!(base.kind(), Kind::Sum(_) | Kind::Product(_) | Kind::Power(..)) {
                return true;
            }
            let exponent = unit * Term::int(k.into());
            match powers.iter_mut().find(|(known, _)| *known == base) {
                Some((_, total)) => *total = *total + exponent,
                None => powers.push((base, exponent)),
            }
            false
        });
        for (base, exponent) in powers.iter_mut().filter(|(_, exponent)| !exponent.has_x()) {
            let whole = field.import(*base).factored();
            let shifts = whole.parts.powers.iter().map(|&(prime, k)| exponent_of(&fraction.parts.powers, prime) / k);
            let mut shifts: Vec<i32> = shifts.filter(|shift| *shift != 0).collect();
            shifts.dedup();
            let options = shifts.into_iter().chain([0]).map(|shift| (shift, &fraction * &whole.pow(-shift)));
            if let Some((shift, rest)) = options.min_by_key(|(_, rest)| rest.parts.bulk(field)) {
                (fraction, *exponent) = (rest, *exponent + Term::int(shift.into()));
            }
        }
        Term::product(powers.into_iter().map(|(base, exponent)| base.pow(exponent)).chain([fraction.merged()]))
    }

    /// The product of the factors, none multiplied with another.
    pub fn separate(&self) -> Term {
        self.written_from(self.sums())
    }

    fn sums(&self) -> Vec<(Poly, i32)> {
        let sums = self.parts.powers.iter().filter(|(prime, _)| *prime >= FIRST_SUM);
        sums.map(|&(prime, k)| (self.field.polynomial(prime), k))
            .chain(self.parts.rest.clone().map(|rest| (rest, 1)))
            .collect()
    }

    fn merged(&self) -> Term {
        let mut sums = self.sums();
        let mut index = 0;
        while index < sums.len() {
            let (a, j) = sums[index].clone();
            let partner = (0..sums.len()).filter(|other| *other != index).find_map(|other| {
                let (b, k) = &sums[other];
                let small = *k == j && a.len() * b.len() <= 40 && a.variables() == b.variables();
                let product = small.then(|| &a * b).filter(|product| product.len() < a.len() + b.len())?;
                let leaves = |polynomial: &Poly| self.field.grouped(polynomial).leaves();
                (leaves(&product) <= leaves(&a) + leaves(b) + 2).then_some((other, product))
            });
            index = partner.map_or(index + 1, |(other, product)| {
                sums[index].0 = product;
                sums.remove(other);
                0
            });
        }
        self.written_from(sums)
    }

    fn written_from(&self, sums: Vec<(Poly, i32)>) -> Term {
        let (field, mut scale) = (self.field, self.parts.scale.clone());
        let variables = self.parts.powers.iter().filter(|(prime, _)| *prime < FIRST_SUM);
        let mut factors: Vec<Term> = variables.map(|&(v, k)| field.variable(v as usize).powi(k.into())).collect();
        for (polynomial, k) in sums {
            let (sum, negated) = field.signed(&polynomial);
            if negated && k % 2 != 0 {
                scale = -&scale;
            }
            factors.push(sum.powi(k.into()));
        }
        Term::product(factors.into_iter().chain([Term::number(scale)]))
    }
}

impl Parts {
    /// About the leaves that the known factors take.
    fn bulk(&self, field: &Field) -> usize {
        let size = |prime| if prime < FIRST_SUM { 1 } else { 4 * field.polynomial(prime).len() };
        self.powers.iter().map(|&(prime, k)| size(prime) + if k == 1 { 0 } else { 2 }).sum()
    }
}
