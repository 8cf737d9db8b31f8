//! Rational functions, kept as factored as they come.
//!
//! A denominator is always a product of irreducible polynomials, so cancelling is trial division and needs no gcd.

use super::field::{FIRST_SUM, Field, Prime, Relation};
use super::polynomial::Poly;
use crate::term::limits::{self, Stop};
use crate::term::{self, Rational};
use smallvec::{SmallVec, smallvec};
use std::ops;
use std::rc::Rc;

pub(super) type Powers = SmallVec<[(Prime, i32); 4]>;

/// The product of a number, powers of irreducible polynomials and an unfactored rest.
pub(super) struct Parts {
    pub scale: Rational,
    /// By ascending prime, with no exponent 0. A root has an exponent below the degree of its relation.
    pub powers: Powers,
    /// Primitive, with a positive leading coefficient, and divisible by no variable and nothing of the denominator.
    pub rest: Option<Poly>,
}

impl Clone for Parts {
    fn clone(&self) -> Self {
        // `SmallVec::clone` goes item by item.
        Self { scale: self.scale.clone(), powers: Powers::from_slice(&self.powers), rest: self.rest.clone() }
    }
}

/// An element of a [`Field`].
#[derive(Clone)]
pub struct Fraction<'f> {
    pub field: &'f Field,
    pub(super) parts: Parts,
}

fn checked(exponent: Option<i32>) -> i32 {
    exponent.unwrap_or_else(|| limits::stop(Stop::NumberTooLarge))
}

pub(super) fn exponent_of(powers: &Powers, prime: Prime) -> i32 {
    powers.iter().find(|(known, _)| *known == prime).map_or(0, |(_, exponent)| *exponent)
}

pub(super) fn raise(powers: &mut Powers, prime: Prime, by: i32) {
    match powers.binary_search_by_key(&prime, |(known, _)| *known) {
        Ok(place) if checked(powers[place].1.checked_add(by)) == 0 => _ = powers.remove(place),
        Ok(place) => powers[place].1 += by,
        Err(place) if by != 0 => powers.insert(place, (prime, by)),
        Err(_) => {}
    }
}

fn irreducible_factors(polynomial: &Poly) -> Rc<[(Poly, u32)]> {
    let owned = polynomial.clone();
    term::memoized(polynomial.clone(), move || owned.factor().1.into())
}

impl Field {
    pub(super) fn assemble(&self, parts: Parts) -> Fraction<'_> {
        Fraction { field: self, parts }
    }

    pub fn number(&self, value: Rational) -> Fraction<'_> {
        self.assemble(Parts { scale: value, powers: Powers::new(), rest: None })
    }

    pub fn integer(&self, value: i64) -> Fraction<'_> {
        self.number(value.into())
    }

    pub(super) fn prime_power(&self, prime: Prime, exponent: i32) -> Fraction<'_> {
        let powers = if exponent == 0 { Powers::new() } else { smallvec![(prime, exponent)] };
        self.assemble(Parts { scale: Rational::ONE, powers, rest: None }).with_roots_reduced()
    }

    fn relation(&self, applies: impl Fn(&Relation) -> bool) -> Option<Relation> {
        self.relations.borrow().iter().rev().find(|relation| applies(relation)).cloned()
    }

    /// A polynomial in the kernels, reduced by their relations.
    pub fn fraction(&self, polynomial: &Poly) -> Fraction<'_> {
        let lowest = |relation: &Relation| relation.cyclotomic.as_ref().map_or(relation.degree, |(degree, _)| *degree);
        if let Some(relation) = self.relation(|relation| polynomial.degree(relation.variable) >= lowest(relation)) {
            let (v, degree) = (relation.variable, lowest(&relation));
            let value =
                relation.cyclotomic.map_or_else(|| self.assemble(relation.value), |(_, value)| self.fraction(&value));
            return self.sum(polynomial.coefficients(v).into_iter().map(|(k, coefficient)| {
                let low = self.fraction(&Poly::from_coefficients(v, [(k % degree, coefficient)]));
                (0..k / degree).fold(low, |product, _| &product * &value)
            }));
        }
        if let Some(constant) = polynomial.as_constant() {
            return self.number(constant);
        }
        let (scale, mut rest) = polynomial.primitive();
        let monomial = rest.monomial_content();
        if rest.len() > 1 && !monomial.is_empty() {
            rest = rest.exact_div(&Poly::monomial(&Rational::ONE, &monomial)).expect("the content divides");
        }
        let powers = monomial.into_iter().map(|(v, k)| (v, checked(k.try_into().ok()))).collect();
        self.assemble(Parts { scale, powers, rest: (rest.len() > 1).then_some(rest) })
    }

    pub fn product<'f>(&'f self, factors: impl IntoIterator<Item = Fraction<'f>>) -> Fraction<'f> {
        factors.into_iter().reduce(|product, factor| &product * &factor).unwrap_or_else(|| self.integer(1))
    }

    /// Takes out what the terms have in common, and multiplies out only the rest.
    pub fn sum<'f>(&'f self, terms: impl IntoIterator<Item = Fraction<'f>>) -> Fraction<'f> {
        let mut terms: SmallVec<[Parts; 4]> = terms.into_iter().filter(|t| !t.is_zero()).map(|t| t.parts).collect();
        let Some(mut common) = terms.first().cloned() else { return self.integer(0) };
        if terms.iter().all(|term| term.powers == common.powers && term.rest == common.rest) {
            let scale = terms.iter().fold(Rational::ZERO, |total, term| &total + &term.scale);
            return if scale.is_zero() { self.integer(0) } else { self.assemble(Parts { scale, ..common }) };
        }
        common.rest = None;
        for term in &terms[1..] {
            limits::spend(4 + (term.powers.len() + common.powers.len()) as u64);
            common.scale = common.scale.gcd(&term.scale);
            let primes: SmallVec<[Prime; 8]> =
                common.powers.iter().chain(&term.powers).map(|(prime, _)| *prime).collect();
            for prime in primes {
                let lower = exponent_of(&term.powers, prime).saturating_sub(exponent_of(&common.powers, prime));
                raise(&mut common.powers, prime, lower.min(0));
            }
        }
        let mut summands: Vec<Poly> = Vec::with_capacity(terms.len());
        for term in &mut terms {
            common.powers.iter().for_each(|&(prime, exponent)| raise(&mut term.powers, prime, -exponent));
            summands.push(self.multiplied_out(&(&term.scale / &common.scale), &term.powers, term.rest.as_ref()));
        }
        while summands.len() > 1 {
            summands = summands.chunks(2).map(|pair| if let [a, b] = pair { a + b } else { pair[0].clone() }).collect();
        }
        &self.assemble(common) * &self.fraction(&summands[0])
    }

    /// The product of an integer, the positive powers and the rest.
    pub(super) fn multiplied_out(&self, integer: &Rational, powers: &[(Prime, i32)], rest: Option<&Poly>) -> Poly {
        let positive = || powers.iter().filter(|(_, k)| *k > 0).map(|&(prime, k)| (prime, k.unsigned_abs()));
        let variables: SmallVec<[(usize, u32); 8]> = positive().filter(|(prime, _)| *prime < FIRST_SUM).collect();
        let sums = positive().filter(|(prime, _)| *prime >= FIRST_SUM).map(|(prime, k)| self.polynomial(prime).pow(k));
        sums.chain(rest.cloned()).fold(Poly::monomial(integer, &variables), |product, factor| &product * &factor)
    }
}

impl<'f> Fraction<'f> {
    pub fn is_zero(&self) -> bool {
        self.parts.scale.is_zero()
    }

    pub fn as_number(&self) -> Option<&Rational> {
        (self.parts.powers.is_empty() && self.parts.rest.is_none()).then_some(&self.parts.scale)
    }

    /// The primitive polynomial that this is, up to its sign, and whether the signs differ.
    pub(super) fn as_primitive(&self) -> Option<(Poly, bool)> {
        let Parts { scale, powers, rest } = &self.parts;
        rest.clone().filter(|_| powers.is_empty() && scale.abs().is_one()).map(|rest| (rest, scale.is_negative()))
    }

    /// The numerator and the denominator, multiplied out.
    pub fn polynomials(&self) -> (Poly, Poly) {
        let Parts { scale, powers, rest } = &self.parts;
        let inverted: Powers = powers.iter().map(|&(prime, k)| (prime, -k)).collect();
        let part = |integer: Rational, powers: &Powers, rest| self.field.multiplied_out(&integer, powers, rest);
        (part(scale.numerator(), powers, rest.as_ref()), part(scale.denominator(), &inverted, None))
    }

    /// The same value with the numerator factored too.
    pub fn factored(&self) -> Self {
        let mut parts = self.parts.clone();
        for (factor, k) in parts.rest.take().map(|rest| irreducible_factors(&rest)).iter().flat_map(|list| list.iter())
        {
            raise(&mut parts.powers, self.field.prime(factor), checked((*k).try_into().ok()));
        }
        self.field.assemble(parts)
    }

    /// The factor that is free of x, and the irreducible factors that hold variable 0 with their exponents.
    pub fn factors_in_x(&self) -> (Self, Vec<(Self, i32)>) {
        let mut constant = self.factored();
        let (varying, free): (Powers, Powers) =
            constant.parts.powers.iter().copied().partition(|(prime, _)| self.field.polynomial(*prime).has(0));
        constant.parts.powers = free;
        (constant, varying.into_iter().map(|(prime, k)| (self.field.prime_power(prime, 1), k)).collect())
    }

    pub fn pow(&self, exponent: i32) -> Self {
        match exponent {
            0 => return self.field.integer(1),
            1 => return self.clone(),
            ..0 if self.is_zero() => limits::stop(Stop::DivisionByZero),
            _ => {}
        }
        if let Some(conjugate) = (exponent < 0).then(|| self.numeric_conjugate()).flatten() {
            let norm = self.field.fraction(&(&self.polynomials().0 * &conjugate));
            let inverse = &self.field.fraction(&(&self.polynomials().1 * &conjugate)) * &norm.pow(-1);
            return (1..-exponent).fold(inverse.clone(), |power, _| &power * &inverse);
        }
        let Parts { scale, powers, .. } = self.factored().parts;
        let powers = powers.into_iter().map(|(prime, k)| (prime, checked(k.checked_mul(exponent)))).collect();
        self.field.assemble(Parts { scale: scale.pow(exponent.into()), powers, rest: None }).with_roots_reduced()
    }

    /// For a sum of roots of numbers, the numerator with the sign of one square root changed.
    fn numeric_conjugate(&self) -> Option<Poly> {
        let (field, Parts { powers, rest, .. }) = (self.field, &self.parts);
        if field.relations.borrow().is_empty() || rest.is_none() && powers.iter().all(|(prime, _)| *prime < FIRST_SUM) {
            return None;
        }
        let sums = powers.iter().filter(|(prime, _)| *prime >= FIRST_SUM).map(|(prime, _)| field.polynomial(*prime));
        let variables: Vec<usize> = sums.chain(rest.clone()).flat_map(|sum| sum.variables()).collect();
        let square_root = |v: &usize| {
            field.kernels.borrow()[*v].0.as_number().is_some()
                && field.relation(|r| r.variable == *v && r.degree == 2).is_some()
        };
        if !variables.iter().all(square_root) {
            return None;
        }
        let numerator = self.polynomials().0;
        let v = *variables.iter().find(|v| numerator.has(**v))?;
        let flipped = numerator.coefficients(v).into_iter().map(|(k, c)| (k, if k % 2 == 1 { -&c } else { c }));
        Some(Poly::from_coefficients(v, flipped))
    }

    pub fn recip(&self) -> Self {
        self.pow(-1)
    }

    /// Brings the exponent of each root between 0 and its degree.
    fn with_roots_reduced(mut self) -> Self {
        if self.field.relations.borrow().is_empty() {
            return self;
        }
        let outside = |relation: &Relation| {
            !(0..i64::from(relation.degree)).contains(&exponent_of(&self.parts.powers, relation.variable).into())
        };
        let Some(Relation { variable, degree, value, .. }) = self.field.relation(outside) else { return self };
        let whole = exponent_of(&self.parts.powers, variable).div_euclid(degree.cast_signed());
        raise(&mut self.parts.powers, variable, -whole * degree.cast_signed());
        &self * &self.field.assemble(value).pow(whole)
    }
}

/// Divides `rest` by the sums of the denominator of `other`, as far as they are in that of the product too.
fn cancel(field: &Field, rest: &Option<Poly>, other: &Powers, product: &mut Powers) -> Option<Poly> {
    let mut rest = rest.clone()?;
    for &(prime, _) in other.iter().filter(|(prime, k)| *prime >= FIRST_SUM && *k < 0) {
        let divisor = field.polynomial(prime);
        while exponent_of(product, prime) < 0
            && let Some(quotient) = rest.exact_div(&divisor)
        {
            rest = quotient;
            raise(product, prime, 1);
        }
    }
    (!rest.is_one()).then_some(rest)
}

impl<'f> ops::Mul for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn mul(self, other: Self) -> Fraction<'f> {
        let (field, a, b) = (self.field, &self.parts, &other.parts);
        limits::spend(2 + b.powers.len() as u64);
        if self.is_zero() || other.is_zero() {
            return field.integer(0);
        }
        let (scale, mut powers) = (&a.scale * &b.scale, Powers::from_slice(&a.powers));
        b.powers.iter().for_each(|&(prime, exponent)| raise(&mut powers, prime, exponent));
        let rests = (cancel(field, &a.rest, &b.powers, &mut powers), cancel(field, &b.rest, &a.powers, &mut powers));
        let assembled = |rest| field.assemble(Parts { scale, powers, rest });
        match rests {
            (Some(a), Some(b)) if field.relations.borrow().is_empty() => assembled(Some(&a * &b)),
            (Some(a), Some(b)) => &assembled(None) * &field.fraction(&(&a * &b)),
            (a, b) => assembled(a.or(b)).with_roots_reduced(),
        }
    }
}

impl<'f> ops::Add for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn add(self, other: Self) -> Fraction<'f> {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.field.sum([self.clone(), other.clone()]),
        }
    }
}

impl<'f> ops::Neg for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn neg(self) -> Fraction<'f> {
        self.field.assemble(Parts { scale: -&self.parts.scale, ..self.parts.clone() })
    }
}

impl<'f> ops::Sub for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn sub(self, other: Self) -> Fraction<'f> {
        ops::Add::add(self, &-other)
    }
}

impl<'f> ops::Div for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn div(self, other: Self) -> Fraction<'f> {
        ops::Mul::mul(self, &other.recip())
    }
}
