//! Rational functions, kept as factored as they come.
//!
//! A denominator is always a product of irreducible polynomials, so cancelling is trial division and needs no gcd.

use super::field::{FIRST_SUM, Field, Prime, Relation};
use super::polynomial::{Accumulator, Poly, Split};
use crate::term::limits::{self, Stop};
use crate::term::{self, Rational};
use smallvec::SmallVec;
use std::ops;
use std::rc::Rc;

/// A numerator with more terms than this and a higher degree seldom splits, and factoring it takes cubic time.
const LONG_NUMERATOR: usize = 40;
/// The work that is spent on the chance that it does.
const WORK_FOR_LONG_NUMERATOR: u64 = 100_000;

pub(super) type Powers = SmallVec<[(Prime, i32); 8]>;

/// The product of a number, powers of irreducible polynomials and an unfactored rest.
pub(super) struct Parts {
    pub scale: Rational,
    /// By ascending prime, with no exponent 0. A root has an exponent below the degree of its relation.
    pub powers: Powers,
    /// Primitive, with a positive leading coefficient, and divisible by no variable and nothing of the denominator.
    pub rest: Option<Poly>,
}

impl Clone for Parts {
    #[inline]
    fn clone(&self) -> Self {
        self.with_scale(self.scale.clone())
    }
}

impl Parts {
    #[inline]
    fn with_scale(&self, scale: Rational) -> Self {
        Self { scale, powers: copy(&self.powers), rest: self.rest.clone() }
    }
}

/// `SmallVec` copies item by item, or by a call, and both take several times as long.
#[inline]
fn copy(powers: &Powers) -> Powers {
    // SAFETY: unless it has spilled, a `SmallVec` of plain numbers owns nothing.
    if powers.spilled() { Powers::from_slice(powers) } else { unsafe { std::ptr::read(powers) } }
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
        Err(place) if by != 0 && place == powers.len() => powers.push((prime, by)),
        Err(place) if by != 0 => powers.insert(place, (prime, by)),
        Err(_) => {}
    }
}

fn irreducible_factors(polynomial: &Poly) -> Rc<[(Poly, u32)]> {
    let owned = polynomial.clone();
    term::memoized(polynomial.clone(), move || owned.factor().1.into())
}

fn resists_factoring(polynomial: &Poly) -> bool {
    let owned = polynomial.clone();
    term::memoized(polynomial.clone(), move || {
        let factors = limits::attempt(WORK_FOR_LONG_NUMERATOR, || irreducible_factors(&owned));
        // The end of the caller's budget says nothing of the polynomial.
        limits::spend(0);
        factors.is_err()
    })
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
        let powers = Powers::from_buf_and_len([(prime, exponent); 8], usize::from(exponent != 0));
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
        if polynomial.is_zero() { self.integer(0) } else { self.of_split(polynomial.split()) }
    }

    /// The same for a polynomial that needs no reduction.
    pub(super) fn of_split(&self, split: Split) -> Fraction<'_> {
        let mut powers = Powers::new();
        split.powers().for_each(|(v, k)| powers.push((v as Prime, checked(k.try_into().ok()))));
        self.assemble(Parts { scale: split.content, powers, rest: split.rest })
    }

    pub fn product<'f>(&'f self, factors: impl IntoIterator<Item = Fraction<'f>>) -> Fraction<'f> {
        factors.into_iter().reduce(|product, factor| &product * &factor).unwrap_or_else(|| self.integer(1))
    }

    /// Takes out what the terms have in common, and multiplies out only the rest.
    pub fn sum<'f>(&'f self, terms: impl IntoIterator<Item = Fraction<'f>>) -> Fraction<'f> {
        let mut terms = terms.into_iter().filter(|term| !term.is_zero());
        let Some(first) = terms.next() else { return self.integer(0) };
        let Some(second) = terms.next() else { return first };
        let Some(third) = terms.next() else { return &first + &second };
        let all: Vec<Fraction> = [first, second, third].into_iter().chain(terms).collect();
        self.total(&all.iter().map(|term| &term.parts).collect::<SmallVec<[_; 16]>>())
    }

    /// The sum of several terms, none of which is zero.
    fn total(&self, terms: &[&Parts]) -> Fraction<'_> {
        let first = terms[0];
        if terms[1..].iter().all(|term| term.powers[..] == first.powers[..] && term.rest == first.rest) {
            limits::spend(terms.len() as u64);
            let scale = terms[1..].iter().fold(first.scale.clone(), |total, term| &total + &term.scale);
            return if scale.is_zero() { self.integer(0) } else { self.assemble(first.with_scale(scale)) };
        }
        let mut common = Parts { scale: first.scale.clone(), powers: copy(&first.powers), rest: None };
        for term in &terms[1..] {
            limits::spend(4 + (term.powers.len() + common.powers.len()) as u64);
            common.scale = common.scale.gcd(&term.scale);
            common.powers = merged(&common.powers, &term.powers, i32::min);
        }
        let mut sum = Accumulator::with_capacity(terms.len() + 4);
        for term in terms {
            let left = merged(&term.powers, &common.powers, |own, shared| checked(own.checked_sub(shared)));
            self.accumulate(&mut sum, &(&term.scale / &common.scale), &left, term.rest.as_ref());
        }
        &self.assemble(common) * &self.fraction(&sum.total())
    }

    fn accumulate(&self, sum: &mut Accumulator, integer: &Rational, powers: &[(Prime, i32)], rest: Option<&Poly>) {
        let positive = || powers.iter().filter(|(_, k)| *k > 0).map(|&(prime, k)| (prime, k.unsigned_abs()));
        let sums = positive().filter(|(prime, _)| *prime >= FIRST_SUM).map(|(prime, k)| self.polynomial(prime).pow(k));
        let product = sums.chain(rest.cloned()).reduce(|product, factor| &product * &factor);
        sum.add(
            integer,
            positive().filter(|(prime, _)| *prime < FIRST_SUM).map(|(v, k)| (v as usize, k)),
            product.as_ref(),
        );
    }

    /// The product of an integer, the positive powers and the rest.
    pub(super) fn multiplied_out(&self, integer: &Rational, powers: &[(Prime, i32)], rest: Option<&Poly>) -> Poly {
        match (powers, rest) {
            ([], Some(rest)) if integer.is_one() => rest.clone(),
            (&[(prime, 1)], None) if integer.is_one() => self.polynomial(prime),
            _ => {
                let mut product = Accumulator::default();
                self.accumulate(&mut product, integer, powers, rest);
                product.total()
            }
        }
    }
}

/// Combines the two exponents of each prime. One that is absent is 0.
#[inline]
fn merged(mut left: &[(Prime, i32)], mut right: &[(Prime, i32)], combine: impl Fn(i32, i32) -> i32) -> Powers {
    let mut powers = Powers::new();
    loop {
        let (prime, exponent);
        (prime, exponent, left, right) = match (left, right) {
            ([(p, j), more @ ..], [(q, k), others @ ..]) if p == q => (*p, combine(*j, *k), more, others),
            ([(p, j), more @ ..], _) if right.first().is_none_or(|(q, _)| p < q) => (*p, combine(*j, 0), more, right),
            (_, [(q, k), others @ ..]) => (*q, combine(0, *k), left, others),
            _ => return powers,
        };
        if exponent != 0 {
            powers.push((prime, exponent));
        }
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

    /// The numerator, multiplied out and reduced by the relations, and the fraction by which it is multiplied.
    pub(super) fn split(&self) -> (Poly, Self) {
        let Parts { scale, powers, rest } = &self.parts;
        if self.is_zero() {
            return (Poly::zero(), self.field.integer(1));
        }
        let above = self.field.multiplied_out(&Rational::ONE, powers, rest.as_ref());
        let powers = powers.iter().copied().filter(|(_, k)| *k < 0).collect();
        let below = self.field.assemble(Parts { scale: scale.clone(), powers, rest: None });
        if self.field.relations.borrow().iter().any(|relation| above.degree(relation.variable) >= relation.degree) {
            return (&self.field.fraction(&above) * &below).split();
        }
        (above, below)
    }

    /// The same value with the numerator factored too.
    pub fn factored(&self) -> Self {
        let mut parts = self.parts.clone();
        let Some(rest) = parts.rest.take() else { return self.field.assemble(parts) };
        if rest.is_plainly_irreducible() {
            raise(&mut parts.powers, self.field.prime(&rest), 1);
            return self.field.assemble(parts);
        }
        for (factor, k) in irreducible_factors(&rest).iter() {
            raise(&mut parts.powers, self.field.prime(factor), checked((*k).try_into().ok()));
        }
        self.field.assemble(parts)
    }

    /// The same where that is only to make it shorter: a long numerator stays whole unless it splits easily.
    pub fn factored_if_cheap(&self) -> Self {
        let is_dear = |rest: &Poly| {
            rest.len() > LONG_NUMERATOR
                && rest.variables().iter().any(|&v| rest.degree(v) as usize > LONG_NUMERATOR)
                && resists_factoring(rest)
        };
        if self.parts.rest.as_ref().is_some_and(is_dear) { self.clone() } else { self.factored() }
    }

    /// The same, and a numerator that stays whole passes for irreducible from then on. Values stay right, but a fraction
    /// that is divided by it may not be in lowest terms.
    pub fn factored_for_writing(&self) -> Self {
        let mut factored = self.factored_if_cheap();
        if let Some(rest) = factored.parts.rest.take() {
            raise(&mut factored.parts.powers, self.field.prime(&rest), 1);
        }
        factored
    }

    /// The factor that is free of x, and the irreducible factors that hold variable 0 with their exponents.
    pub fn factors_in_x(&self) -> (Self, Vec<(Self, i32)>) {
        let mut constant = self.factored();
        let varying = constant.parts.powers.drain_filter(|(prime, _)| self.field.degree(*prime, 0) > 0);
        let varying = varying.map(|(prime, k)| (self.field.prime_power(prime, 1), k)).collect();
        (constant, varying)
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
        let mut power = self.factored();
        power.parts.powers.iter_mut().for_each(|(_, k)| *k = checked(k.checked_mul(exponent)));
        power.parts.scale = power.parts.scale.pow(exponent.into());
        power.with_roots_reduced()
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
    #[inline(always)]
    pub(super) fn with_roots_reduced(self) -> Self {
        if self.field.relations.borrow().is_empty() { self } else { self.reduced_by_relations() }
    }

    fn reduced_by_relations(mut self) -> Self {
        let outside = |relation: &Relation| {
            !(0..i64::from(relation.degree))
                .contains(&exponent_of(&self.parts.powers, relation.variable as Prime).into())
        };
        let Some(Relation { variable, degree, value, .. }) = self.field.relation(outside) else { return self };
        let variable = variable as Prime;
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
        let scale = &a.scale * &b.scale;
        match (self.as_number(), other.as_number()) {
            (_, Some(_)) => return field.assemble(a.with_scale(scale)),
            (Some(_), _) => return field.assemble(b.with_scale(scale)),
            _ => {}
        }
        let mut powers = merged(&a.powers, &b.powers, |j, k| checked(j.checked_add(k)));
        if a.rest.is_none() && b.rest.is_none() {
            return field.assemble(Parts { scale, powers, rest: None }).with_roots_reduced();
        }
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
            _ => self.field.total(&[&self.parts, &other.parts]),
        }
    }
}

impl<'f> ops::Neg for &Fraction<'f> {
    type Output = Fraction<'f>;

    fn neg(self) -> Fraction<'f> {
        self.field.assemble(self.parts.with_scale(-&self.parts.scale))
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
