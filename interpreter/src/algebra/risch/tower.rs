//! A differential field, built from the rational functions one storey at a time, and its arithmetic.
//!
//! No denominator holds a radical storey or a constant square root, so the primes of a denominator are real and stay
//! the same whatever numerators they meet.

use crate::algebra::field::{FIRST_SUM, Prime};
use crate::algebra::fraction::{Parts, Powers, exponent_of};
use crate::algebra::linear::{common_denominator, dependencies, entries};
use crate::algebra::polynomial::Poly;
use crate::algebra::{Field, Fraction, Univariate};
use crate::term::{Rational, Term};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// How the derivative of a storey t depends on t. The rate lies in the field below.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Growth {
    /// `D(t) = rate`: x itself, or a declared function such as erf.
    Primitive,
    Logarithm,
    Arctangent,
    /// `D(t) = rate*t`.
    Exponential,
    /// `D(t) = rate*(1 + t^2)`.
    Tangent,
    /// `D(t) = rate*t`, and this power of t lies in the field below.
    Radical(u32),
    /// Anything else, such as lambertw. The algorithm can only guess there.
    Other,
}

#[derive(Clone)]
pub(super) struct Storey<'f> {
    pub growth: Growth,
    pub variable: usize,
    pub term: Term,
    pub slope: Fraction<'f>,
    pub rate: Fraction<'f>,
    /// That of the function, or the radicand.
    pub argument: Fraction<'f>,
    /// Whether it is the tangent of half an angle, which answers show as a sine and a cosine.
    pub is_half_angle: bool,
}

/// A prime and a variable, with the parts of a fraction.
pub(super) type Pole = (Prime, usize, Rational, Powers, Option<Poly>);

pub(super) struct Tower<'f> {
    pub field: &'f Field,
    /// From x upward. A storey's place is its level.
    pub storeys: Vec<Storey<'f>>,
    /// Each piecewise constant, such as `log(x^2) - 2*log(x)`, by its variable.
    pub offsets: Vec<(usize, Fraction<'f>)>,
    /// Whether a failure proves that there is no elementary antiderivative.
    pub decides: Cell<bool>,
    pub logarithmic_derivatives: RefCell<FxHashMap<Prime, Fraction<'f>>>,
    /// An equation comes down to a storey with the same coefficient for each power of those above.
    pub residues: RefCell<FxHashMap<Pole, Option<Univariate<'f>>>>,
}

impl<'f> Tower<'f> {
    pub fn variable(&self, v: usize) -> Fraction<'f> {
        self.field.prime_power(v as Prime, 1)
    }

    pub fn varies(&self, v: usize) -> bool {
        self.storeys.iter().any(|storey| storey.variable == v)
    }

    /// The highest storey in a fraction. A constant has none.
    pub fn level(&self, f: &Fraction) -> Option<usize> {
        self.storeys.iter().rposition(|storey| has(f, storey.variable))
    }

    pub fn level_of_prime(&self, prime: Prime) -> Option<usize> {
        self.storeys.iter().rposition(|storey| self.field.degree(prime, storey.variable) > 0)
    }

    pub fn is_constant(&self, f: &Fraction) -> bool {
        self.level(f).is_none()
    }

    pub fn derive(&self, f: &Fraction<'f>) -> Fraction<'f> {
        let varying = f.parts.powers.iter().filter(|(prime, _)| self.level_of_prime(*prime).is_some());
        let rates = varying.map(|&(prime, k)| scaled(&self.logarithmic_derivative(prime), k.into()));
        let (rate, mut core) = (self.field.sum(rates), f.clone());
        match core.parts.rest.take() {
            Some(rest) => &core * &(&(&self.field.fraction(&rest) * &rate) + &self.derive_polynomial(&rest)),
            None => &core * &rate,
        }
    }

    fn derive_polynomial(&self, polynomial: &Poly) -> Fraction<'f> {
        let present = self.storeys.iter().filter(|storey| polynomial.has(storey.variable));
        self.field.sum(present.map(|t| &self.field.fraction(&polynomial.derivative(t.variable)) * &t.slope))
    }

    pub fn logarithmic_derivative(&self, prime: Prime) -> Fraction<'f> {
        if let Some(known) = self.logarithmic_derivatives.borrow().get(&prime) {
            return known.clone();
        }
        let rate = self.over(&self.derive_polynomial(&self.field.polynomial(prime)), &self.field.prime_power(prime, 1));
        self.logarithmic_derivatives.borrow_mut().insert(prime, rate.clone());
        rate
    }

    /// The derivative by one variable of the field.
    pub fn partial(&self, f: &Fraction<'f>, v: usize) -> Fraction<'f> {
        let (above, below) = f.split();
        let rates = below.parts.powers.iter().map(|&(prime, k)| {
            let slope = self.field.fraction(&self.field.polynomial(prime).derivative(v));
            scaled(&(&slope * &self.field.prime_power(prime, -1)), k.into())
        });
        &(f * &self.field.sum(rates)) + &(&self.field.fraction(&above.derivative(v)) * &below)
    }

    /// The highest root in a fraction that may not stand in a denominator, with its degree and its radicand.
    fn root_in(&self, f: &Fraction) -> Option<(usize, u32, Parts)> {
        let relations = self.field.relations.borrow();
        let found = relations.iter().rev().find(|r| (r.degree == 2 || self.varies(r.variable)) && has(f, r.variable));
        found.map(|relation| (relation.variable, relation.degree, relation.value.clone()))
    }

    pub fn has_root(&self, f: &Fraction) -> bool {
        self.root_in(f).is_some()
    }

    /// The same value with the relations applied to the whole numerator.
    pub fn reduced(&self, f: &Fraction<'f>) -> Fraction<'f> {
        if !self.has_root(f) {
            return f.clone();
        }
        let (above, below) = f.split();
        &self.field.fraction(&above) * &below
    }

    /// The quotient.
    pub fn over(&self, above: &Fraction<'f>, below: &Fraction<'f>) -> Fraction<'f> {
        let (mut above, mut below) = (above.clone(), self.reduced(below));
        while let Some((v, degree, radicand)) = self.root_in(&below) {
            let (field, (polynomial, _)) = (self.field, below.split());
            let cofactor = if degree == 2 {
                conjugate(&field.fraction(&polynomial), v)
            } else {
                let power = Univariate::monomial(field.integer(1), degree as usize);
                let relation = &power - &Univariate::monomial(field.assemble(radicand), 0);
                let inverse = Univariate::in_variable(&field.fraction(&polynomial), v).inverse(&relation);
                inverse.map_or_else(|| field.integer(0), |inverse| self.rationalised(&inverse.at_variable(v)))
            };
            (above, below) = (&above * &cofactor, self.reduced(&(&below * &cofactor)));
        }
        // Most of a long divisor cancels, and a gcd is much cheaper than factoring it.
        if let (Some(a), Some(b)) = (&above.parts.rest, &below.parts.rest) {
            let common = a.gcd(b);
            let without = |rest: &Poly| rest.exact_div(&common).filter(|left| !left.is_one());
            (above.parts.rest, below.parts.rest) = (without(a), without(b));
        }
        &above / &below
    }

    pub fn power(&self, f: &Fraction<'f>, exponent: i32) -> Fraction<'f> {
        if !self.has_root(f) {
            return f.pow(exponent);
        }
        let base = if exponent < 0 { self.over(&self.field.integer(1), f) } else { f.clone() };
        (0..exponent.abs()).fold(self.field.integer(1), |power, _| self.reduced(&(&power * &base)))
    }

    /// The result of the field's own division, with the roots moved out of its denominator.
    pub fn rationalised(&self, f: &Fraction<'f>) -> Fraction<'f> {
        if !self.has_root(f) {
            return f.clone();
        }
        let (mut plain, field) = (f.clone(), self.field);
        let is_sum_with_root = |prime| field.polynomial(prime).len() > 1 && self.has_root(&field.prime_power(prime, 1));
        let rooted: Vec<_> = plain.parts.powers.drain_filter(|(prime, _)| is_sum_with_root(*prime)).collect();
        let power = |&(prime, k): &(Prime, i32)| self.power(&field.fraction(&field.polynomial(prime)), k);
        field.product(rooted.iter().map(power).chain([plain]))
    }

    /// A fraction whose denominator is free of a variable, as a polynomial in it.
    pub fn in_powers(&self, f: &Fraction<'f>, v: usize) -> Univariate<'f> {
        Univariate::in_variable(&self.reduced(f), v)
    }

    /// The fraction with a value in place of a variable.
    pub fn substituted(&self, f: &Fraction<'f>, v: usize, value: &Fraction<'f>) -> Fraction<'f> {
        let (above, below) = self.sides(f, v);
        self.over(&self.in_powers(&above, v).at(value), &self.in_powers(&below, v).at(value))
    }

    /// The numerator and the denominator as polynomials in a variable, over the fractions in the others.
    pub fn sides(&self, f: &Fraction<'f>, v: usize) -> (Fraction<'f>, Fraction<'f>) {
        let below = common_denominator(self.field, [f], &|w| w == v);
        (f * &below, below)
    }

    /// The quotient of two fractions modulo a polynomial in a variable, unless it has a pole there.
    pub fn modulo(&self, [a, b]: [&Fraction<'f>; 2], modulus: &Univariate<'f>, v: usize) -> Option<Univariate<'f>> {
        let ((a_above, a_below), (b_above, b_below)) = (self.sides(a, v), self.sides(b, v));
        let left = |f: &Fraction<'f>| self.in_powers(f, v).modulo(modulus);
        let above = (&left(&a_above) * &left(&b_below)).modulo(modulus);
        let below = (&left(&a_below) * &left(&b_above)).modulo(modulus);
        let top = below.len().checked_sub(1)?;
        if top == 0 {
            return Some(self.each(&above, |c| self.over(c, &below.coefficient(0))));
        }
        // A quotient that is free of the variable is common, and needs no inverse.
        let (a_top, b_top) = (above.coefficient(top), below.coefficient(top));
        if (&above.scale(&b_top) - &below.scale(&a_top)).is_zero() {
            return Some(Univariate::monomial(self.over(&a_top, &b_top), 0));
        }
        let (norm, cofactor) = below.euclid(modulus, 1);
        let norm = self.rationalised(norm.coefficients().first()?);
        Some(self.each(&(&above * &cofactor).modulo(modulus), |c| self.over(&self.rationalised(c), &norm)))
    }

    pub fn each(&self, polynomial: &Univariate<'f>, change: impl Fn(&Fraction<'f>) -> Fraction<'f>) -> Univariate<'f> {
        Univariate::new(self.field, polynomial.coefficients().iter().map(change).collect())
    }

    pub fn prime_in(&self, prime: Prime, v: usize) -> Univariate<'f> {
        Univariate::in_variable(&self.field.prime_power(prime, 1), v)
    }

    /// The prime that divides its own derivative: t for an exponential, and `1 + t^2` for a tangent.
    pub fn special(&self, storey: &Storey) -> Option<Prime> {
        match storey.growth {
            Growth::Exponential => Some(storey.variable as Prime),
            Growth::Tangent => Some(self.field.prime(&(&Poly::variable(storey.variable).pow(2) + &Poly::one()))),
            _ => None,
        }
    }

    /// The other primes of the denominator that hold a storey, with their multiplicities.
    pub fn normal_poles(&self, f: &Fraction, storey: &Storey) -> Vec<(Prime, i32)> {
        let special = self.special(storey);
        let is_normal = |prime| Some(prime) != special && self.field.degree(prime, storey.variable) > 0;
        f.parts.powers.iter().filter(|(prime, k)| *k < 0 && is_normal(*prime)).map(|&(prime, k)| (prime, -k)).collect()
    }

    /// The coefficient of the highest power of a variable, in the expansion at infinity.
    pub fn leading(&self, f: &Fraction<'f>, v: usize) -> Fraction<'f> {
        self.edge(f, v, true)
    }

    /// The coefficient of the lowest power, in the expansion at zero.
    pub fn trailing(&self, f: &Fraction<'f>, v: usize) -> Fraction<'f> {
        self.edge(f, v, false)
    }

    fn edge(&self, f: &Fraction<'f>, v: usize, highest: bool) -> Fraction<'f> {
        let (field, mut free) = (self.field, f.clone());
        let of = |p: &Poly| {
            let coefficients = p.coefficients(v);
            field.fraction(&coefficients[if highest { coefficients.len() - 1 } else { 0 }].1)
        };
        let varying: Vec<_> = free.parts.powers.drain_filter(|(prime, _)| field.degree(*prime, v) > 0).collect();
        let rest = free.parts.rest.take().map(|rest| of(&rest));
        let powers = varying.iter().map(|&(prime, k)| self.power(&of(&field.polynomial(prime)), k));
        field.product(powers.chain(rest).chain([free]))
    }

    /// A basis of the linear relations among fractions, with constant weights, or else with rational ones.
    pub fn relations(&self, fractions: &[Fraction<'f>], rational: bool) -> Vec<Vec<Fraction<'f>>> {
        let (field, varies) = (self.field, |v: usize| rational || self.varies(v));
        let fractions: Vec<_> = fractions.iter().map(|f| self.reduced(f)).collect();
        let mut live: Vec<usize> = (0..fractions.len()).collect();
        let degrees: Vec<i64> =
            self.storeys.iter().flat_map(|t| fractions.iter().map(|f| degree(f, t.variable))).collect();
        // What has a pole of a higher order than all the others is in no relation.
        while let Some(place) = (0..live.len()).find(|place| self.stands_out(&fractions, &degrees, &live, live[*place]))
        {
            live.remove(place);
        }
        let common = common_denominator(field, live.iter().map(|index| &fractions[*index]), &varies);
        let columns = live.iter().map(|index| entries(&(&fractions[*index] * &common), &varies));
        let Some(columns) = columns.collect::<Option<Vec<_>>>() else {
            self.decides.set(false);
            return Vec::new();
        };
        let dense = dependencies(field, columns).into_iter().map(|sparse| {
            let mut weights = vec![field.integer(0); fractions.len()];
            sparse.iter().for_each(|(place, weight)| weights[live[*place]] = self.rationalised(weight));
            weights
        });
        dense.collect()
    }

    /// `degrees` has those of all the fractions in each storey in turn.
    fn stands_out(&self, fractions: &[Fraction], degrees: &[i64], live: &[usize], own: usize) -> bool {
        let others = || live.iter().copied().filter(|index| *index != own && !fractions[*index].is_zero());
        let f = &fractions[own];
        let at_pole = |&(prime, k): &(Prime, i32)| {
            k < 0 && others().all(|other| order(&fractions[other], prime) > k) && self.level_of_prime(prime).is_some()
        };
        let at_infinity = |degrees: &[i64]| others().all(|other| degrees[other] < degrees[own]);
        !f.is_zero() && (f.parts.powers.iter().any(at_pole) || degrees.chunks(fractions.len()).any(at_infinity))
    }

    /// The weights with which the last fraction is a combination of the others.
    pub fn combination(&self, fractions: &[Fraction<'f>], rational: bool) -> Option<Vec<Fraction<'f>>> {
        let mut weights = self.relations(fractions, rational).pop()?;
        (!weights.pop()?.is_zero()).then(|| weights.iter().map(|weight| -weight).collect())
    }

    pub fn imaginary_unit(&self) -> Fraction<'f> {
        self.field.import(Term::symbol("I"))
    }

    fn imaginary_variable(&self) -> Option<usize> {
        self.field.kernels.borrow().iter().position(|kernel| *kernel == (Term::int(-1), Term::ratio(1, 2)))
    }

    pub fn is_real(&self, f: &Fraction) -> bool {
        self.imaginary_variable().is_none_or(|i| !has(f, i))
    }

    /// The fraction with -I in place of I.
    pub fn reflected(&self, f: &Fraction<'f>) -> Fraction<'f> {
        self.imaginary_variable().filter(|i| has(f, *i)).map_or_else(|| f.clone(), |i| conjugate(f, i))
    }
}

pub(super) fn has(f: &Fraction, v: usize) -> bool {
    f.parts.rest.as_ref().is_some_and(|rest| rest.has(v))
        || f.parts.powers.iter().any(|(prime, _)| f.field.degree(*prime, v) > 0)
}

/// The degree of the numerator in a variable, less that of the denominator.
pub(super) fn degree(f: &Fraction, v: usize) -> i64 {
    let (variables, sums) = f.parts.powers.split_at(f.parts.powers.partition_point(|(prime, _)| *prime < FIRST_SUM));
    let own = variables.binary_search_by_key(&(v as Prime), |(prime, _)| *prime).ok().map(|place| &variables[place]);
    let powers = sums.iter().chain(own).map(|&(prime, k)| i64::from(f.field.degree(prime, v)) * i64::from(k));
    powers.sum::<i64>() + f.parts.rest.as_ref().map_or(0, |rest| rest.degree(v).into())
}

/// The exponent of a prime. It is exact for a variable and for a pole, and otherwise may be too low.
pub(super) fn order(f: &Fraction, prime: Prime) -> i32 {
    exponent_of(&f.parts.powers, prime)
}

pub(super) fn scaled<'f>(f: &Fraction<'f>, factor: i64) -> Fraction<'f> {
    f * &f.field.integer(factor)
}

pub(super) fn integer(f: &Fraction) -> Option<i64> {
    f.as_number()?.to_i64()
}

/// The fraction with the sign of a square root changed.
fn conjugate<'f>(f: &Fraction<'f>, v: usize) -> Fraction<'f> {
    let (above, below) = f.split();
    let flipped = above.coefficients(v).into_iter().map(|(k, c)| (k, if k % 2 == 1 { -&c } else { c }));
    &f.field.fraction(&Poly::from_coefficients(v, flipped)) * &below
}
