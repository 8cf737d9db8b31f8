//! Hermite reduction of a rational function times powers of polynomials and exponentials.
//!
//! Write the integrand as N*U, where N is a polynomial and U holds each base f to an exponent e. With F the product of the
//! bases, `(T*F*U)' = (T'*F + T*W)*U` for any polynomial T, where `W = F*(F*U)'/(F*U)` is a polynomial too. A suitable T
//! makes what is left of N divisible by a base, which raises its exponent, or else lowers the degree of N. These two
//! steps are all the classical recurrences for products of powers of polynomials.

use super::{Field, Fraction, Univariate, derivative, is_rational_function};
use crate::term::{Kind, Rational, Term};

/// A square-free polynomial, coprime to the others, that occurs to the power `offset + shift`.
struct Base<'f> {
    fraction: Fraction<'f>,
    polynomial: Univariate<'f>,
    /// What the powers that are not rational functions contribute to the exponent.
    offset: Fraction<'f>,
    shift: i32,
    /// Whether the logarithmic derivative of the exponentials has a pole here.
    twisted: bool,
    /// F over this base, times the derivative of this base.
    weight: Univariate<'f>,
}

impl<'f> Base<'f> {
    fn exponent(&self) -> Fraction<'f> {
        &self.offset + &self.offset.field.integer(self.shift.into())
    }

    fn is_too_low(&self) -> bool {
        self.exponent().as_number().is_some_and(|e| *e < Rational::from(-1) || self.twisted && e.to_i64() == Some(-1))
    }

    fn is_too_high(&self) -> bool {
        self.exponent().as_number().is_some_and(Rational::is_positive)
    }
}

struct Reduction<'f> {
    field: &'f Field,
    bases: Vec<Base<'f>>,
    /// N.
    numerator: Univariate<'f>,
    /// F.
    product: Univariate<'f>,
    /// F times the logarithmic derivative of the exponentials.
    drift: Univariate<'f>,
    /// The rational factors of the terms of the closed part.
    closed: Vec<Fraction<'f>>,
}

/// Splits an integrand into the derivative of a closed part, and a remainder with exponents from -1 to 0 and a numerator
/// of the least degree. Symbolic exponents stay, unless raising one leads to a closed form. Nothing if no step applies.
pub fn hermite_reduce(integrand: Term) -> Option<(Term, Term)> {
    let (mut rational, mut powers, mut drift) = (Vec::new(), Vec::new(), Vec::new());
    for factor in integrand.factors() {
        match factor.kind() {
            _ if is_rational_function(*factor) => rational.push(*factor),
            Kind::Power(base, exponent) if !exponent.has_x() && is_rational_function(base) => {
                powers.push((base, exponent))
            }
            Kind::Power(base, exponent) if !base.has_x() => {
                drift.push(Some(derivative(exponent)? * base.log()).filter(|slope| is_rational_function(*slope))?);
                powers.push((base, exponent));
            }
            _ => return None,
        }
    }
    let (rational, drift) = (Term::product(rational), Term::sum(drift));
    let algebraic: Vec<(Term, Term)> = powers.iter().copied().filter(|(base, _)| base.has_x()).collect();
    let field = Field::new(&algebraic.iter().flat_map(|(b, e)| [*b, *e]).chain([rational, drift]).collect::<Vec<_>>());
    let mut reduction = Reduction::new(&field, rational, &algebraic, drift)?;
    reduction.run(&algebraic)?;
    if reduction.closed.is_empty() {
        return None;
    }
    let term = |fraction: &Fraction| fraction.times_powers(&powers);
    let remainder = &reduction.numerator.fraction().factored() * &reduction.shifted(0);
    Some((Term::sum(reduction.closed.iter().map(term)), term(&remainder)))
}

impl<'f> Reduction<'f> {
    fn new(field: &'f Field, rational: Term, powers: &[(Term, Term)], drift: Term) -> Option<Self> {
        let (mut numerator, integer_powers) = field.import(rational).factors_in_x();
        let drift = field.import(drift);
        let poles: Vec<_> = drift.factors_in_x().1.into_iter().filter(|(_, k)| *k < 0).collect();
        if poles.iter().any(|(_, order)| *order < -1) {
            return None;
        }
        // Irreducible factors with the same multiplicities everywhere stay together, as in `1 - x^4`.
        let mut lists = vec![integer_powers, poles];
        lists.extend(powers.iter().map(|(base, _)| field.import(*base).factors_in_x().1));
        let (mut seen, mut groups): (Vec<&Fraction>, Vec<(Vec<i32>, Fraction)>) = (Vec::new(), Vec::new());
        let same = |a: &Fraction, b: &Fraction| a.parts.powers == b.parts.powers;
        for (factor, _) in lists.iter().flatten() {
            if seen.iter().any(|known| same(known, factor)) {
                continue;
            }
            seen.push(factor);
            let order = |list: &Vec<(Fraction, i32)>| list.iter().find(|(f, _)| same(f, factor)).map_or(0, |(_, k)| *k);
            let orders: Vec<i32> = lists.iter().map(order).collect();
            match groups.iter_mut().find(|(known, _)| *known == orders) {
                Some((_, product)) => *product = &*product * factor,
                None => groups.push((orders, factor.clone())),
            }
        }
        let mut bases = Vec::new();
        for (orders, fraction) in groups {
            let parts =
                orders[2..].iter().zip(powers).map(|(k, (_, e))| &field.import(*e) * &field.integer((*k).into()));
            let (offset, mut shift, twisted) = (field.sum(parts), orders[0], orders[1] != 0);
            let whole = offset.as_number().and_then(Rational::to_i64).and_then(|n| i32::try_from(n).ok());
            if let Some(whole) = whole.filter(|whole| !twisted && whole.saturating_add(shift) >= 0) {
                numerator = &numerator * &fraction.pow(whole.saturating_add(shift));
                shift = -whole;
            }
            let polynomial = Univariate::of(&fraction);
            bases.push(Base { weight: polynomial.derivative(), fraction, polynomial, offset, shift, twisted });
        }
        let regular = |base: &Base| !base.twisted && base.exponent().is_zero();
        let product = field.product(bases.iter().filter(|base| !regular(base)).map(|base| base.fraction.clone()));
        for base in bases.iter_mut().filter(|base| !regular(base)) {
            base.weight = &base.weight * &Univariate::of(&(&product / &base.fraction));
        }
        for base in bases.iter_mut().filter(|base| regular(base)) {
            base.weight = Univariate::new(field, Vec::new());
        }
        let (numerator, drift) = (Univariate::of(&numerator), Univariate::of(&(&drift * &product)));
        Some(Self { field, bases, numerator, product: Univariate::of(&product), drift, closed: Vec::new() })
    }

    fn run(&mut self, powers: &[(Term, Term)]) -> Option<()> {
        while !self.numerator.is_zero() {
            let most = |test: fn(&Base<'f>) -> bool| {
                let failing = (0..self.bases.len()).filter(|index| test(&self.bases[*index]));
                failing.max_by_key(|index| self.bases[*index].exponent().as_number().map(Rational::abs))
            };
            let (low, high) =
                (most(Base::is_too_low).or_else(|| self.symbolic_to_raise(powers)), most(Base::is_too_high));
            if let Some(high) = high {
                self.numerator = &self.numerator * &self.bases[high].polynomial;
                self.bases[high].shift -= 1;
            }
            match low {
                Some(low) => self.raise(low)?,
                None => self.lower_degree(),
            }
            if low.is_none() && high.is_none() {
                break;
            }
        }
        Some(())
    }

    /// Symbolic exponents whose sum is a negative integer leave infinity regular, and raising one ends in a closed form.
    fn symbolic_to_raise(&self, powers: &[(Term, Term)]) -> Option<usize> {
        let fractional =
            || self.bases.iter().enumerate().filter(|(_, b)| !b.offset.as_number().is_some_and(Rational::is_integer));
        let symbolic = powers.iter().any(|(_, exponent)| exponent.as_number().is_none()) && self.drift.is_zero();
        let degree = |base: &Base<'f>| self.field.integer(base.polynomial.len() as i64 - 1);
        let total = symbolic.then(|| {
            self.field.sum(fractional().map(|(_, b)| &(&b.exponent() + &self.field.integer(1)) * &degree(b)))
        })?;
        total.as_number().filter(|total| total.is_integer() && !total.is_positive())?;
        let lowness = |base: &Base| {
            let exponent = super::expand(base.exponent().term());
            (
                !super::seems_negative(exponent.terms()[exponent.terms().len() - 1]),
                exponent.terms()[0].as_number().cloned(),
            )
        };
        let symbols = fractional().filter(|(_, base)| base.offset.as_number().is_none());
        symbols.min_by_key(|(_, base)| lowness(base)).map(|(index, _)| index)
    }

    /// W.
    fn weight(&self) -> Univariate<'f> {
        let one = self.field.integer(1);
        self.bases
            .iter()
            .fold(self.drift.clone(), |total, base| &total + &base.weight.scale(&(&base.exponent() + &one)))
    }

    /// The rational factor of U, with each base of F raised by `more`.
    fn shifted(&self, more: i32) -> Fraction<'f> {
        self.field
            .product(self.bases.iter().map(|b| b.fraction.pow(b.shift + if b.weight.is_zero() { 0 } else { more })))
    }

    fn image(&self, multiplier: &Univariate<'f>, weight: &Univariate<'f>) -> Univariate<'f> {
        &(&multiplier.derivative() * &self.product) + &(multiplier * weight)
    }

    fn raise(&mut self, index: usize) -> Option<()> {
        let (weight, base) = (self.weight(), self.bases[index].polynomial.clone());
        let multiplier = (&self.numerator.modulo(&base) * &weight.inverse(&base)?).modulo(&base);
        if !multiplier.is_zero() {
            self.closed.push(&multiplier.fraction().factored() * &self.shifted(1));
        }
        self.numerator = (&self.numerator - &self.image(&multiplier, &weight)).divide(&base).0;
        self.bases[index].shift += 1;
        Some(())
    }

    fn lower_degree(&mut self) {
        let (weight, one) = (self.weight(), self.field.integer(1));
        let reach = weight.len().max(self.product.len() - 1);
        for length in (reach.max(1)..=self.numerator.len()).rev() {
            let wanted = self.numerator.coefficient(length - 1);
            if wanted.is_zero() {
                continue;
            }
            let monomial = Univariate::monomial(one.clone(), length - reach);
            let image = self.image(&monomial, &weight);
            if image.len() == length {
                let coefficient = &wanted.factored() / &image.coefficient(length - 1);
                self.closed.push(&monomial.scale(&coefficient).fraction() * &self.shifted(1));
                self.numerator = &self.numerator - &image.scale(&coefficient);
            }
        }
    }
}
