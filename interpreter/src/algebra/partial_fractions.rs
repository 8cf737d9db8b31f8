//! Division with remainder, expansion in powers of a polynomial, and partial fractions.

use super::{Field, Fraction, Univariate, is_polynomial, is_rational_function};
use crate::term::{Rational, Term};

fn polynomial_term(polynomial: &Univariate) -> Term {
    Term::sum(polynomial.monomials().map(|monomial| monomial.factored().term()))
}

/// The quotient and the remainder of two polynomials in x.
pub fn divide(dividend: Term, divisor: Term) -> Option<(Term, Term)> {
    let field = (is_polynomial(dividend) && is_polynomial(divisor)).then(|| Field::new(&[dividend, divisor]))?;
    let (quotient, remainder) = Univariate::of(&field.import(dividend)).divide(&Univariate::of(&field.import(divisor)));
    Some((polynomial_term(&quotient), polynomial_term(&remainder)))
}

/// The first `count` digits of a product of powers in the given base, from the lowest.
///
/// Each factor is expanded alone, so that the digits of a power of a linear factor come out factored.
fn digits<'f>(
    factors: &[(Univariate<'f>, i32)],
    base: &Univariate<'f>,
    count: usize,
    field: &'f Field,
) -> Option<Vec<Fraction<'f>>> {
    let places = |(factor, k): &(Univariate, i32)| {
        usize::try_from(*k).map_or(count, |k| (factor.len() - 1).saturating_mul(k) / (base.len() - 1))
    };
    Univariate::admit(factors.iter().map(places).fold(0, usize::saturating_add).min(count));
    if let [constant, slope] = base.coefficients() {
        return Some(taylor_series(factors, constant, slope, count)?.coefficients().to_vec());
    }
    let mut product = vec![Univariate::monomial(field.integer(1), 0)];
    for (factor, exponent) in factors {
        let (mut series, mut left) = (Vec::new(), factor.clone());
        while !left.is_zero() && series.len() < count {
            let (quotient, digit) = left.divide(base);
            series.push(digit);
            left = quotient;
        }
        if *exponent < 0 {
            series = invert(&series, base, count)?;
        }
        product = (0..exponent.unsigned_abs()).fold(product, |product, _| multiply(&product, &series, base, count));
    }
    Some(product.iter().map(Univariate::fraction).collect())
}

/// The same for the base `constant + slope*x`, whose digits are constants and carry nothing.
fn taylor_series<'f>(
    factors: &[(Univariate<'f>, i32)],
    constant: &Fraction<'f>,
    slope: &Fraction<'f>,
    count: usize,
) -> Option<Univariate<'f>> {
    let (field, step) = (slope.field, slope.recip());
    let (zero, mut product) = (-&(constant * &step), Univariate::monomial(field.integer(1), 0));
    for (factor, exponent) in factors {
        let (mut series, mut scale) = (factor.coefficients().to_vec(), field.integer(1));
        for place in 0..series.len().min(count) {
            for k in (place..series.len() - 1).rev().filter(|_| !zero.is_zero()) {
                series[k] = &series[k] + &(&series[k + 1] * &zero);
            }
            (series[place], scale) = (&series[place] * &scale, &scale * &step);
        }
        series.truncate(count);
        let (series, times) = match (series.len(), series.first()?.is_zero()) {
            (..=2, false) => (binomial_series(&series, *exponent, count), 1),
            _ if *exponent < 0 => (reciprocal_series(&series, count)?, exponent.unsigned_abs()),
            _ => (series, exponent.unsigned_abs()),
        };
        let series = Univariate::new(field, series);
        product = (0..times).fold(product, |product, _| product.truncated_product(&series, count));
    }
    Some(product)
}

fn binomial_series<'f>(linear: &[Fraction<'f>], n: i32, count: usize) -> Vec<Fraction<'f>> {
    let (field, constant) = (linear[0].field, linear[0].factored());
    let ratio = linear.get(1).map_or(field.integer(0), |slope| &slope.factored() / &constant);
    let next = |(k, coefficient): &(i64, Fraction<'f>)| {
        let factor = &ratio * &field.number(Rational::new(i64::from(n) - k, k + 1));
        (!factor.is_zero()).then(|| (k + 1, coefficient * &factor))
    };
    std::iter::successors(Some((0, constant.pow(n))), next).take(count).map(|(_, c)| c).collect()
}

fn reciprocal_series<'f>(series: &[Fraction<'f>], count: usize) -> Option<Vec<Fraction<'f>>> {
    let mut inverse = vec![Some(&series[0]).filter(|first| !first.is_zero())?.recip()];
    for _ in 1..count {
        let known = series[0].field.sum(series[1..].iter().zip(inverse.iter().rev()).map(|(a, b)| a * b));
        inverse.push(-&(&known * &inverse[0]));
    }
    Some(inverse)
}

/// The sum of `start` and the products of the digits whose places add up to `place`.
fn column<'f>(a: &[Univariate<'f>], b: &[Univariate<'f>], place: usize, start: Univariate<'f>) -> Univariate<'f> {
    let pairs = a.iter().take(place + 1).enumerate().filter_map(|(k, digit)| Some((digit, b.get(place - k)?)));
    pairs.fold(start, |total, (a, b)| &total + &(a * b))
}

fn multiply<'f>(
    a: &[Univariate<'f>],
    b: &[Univariate<'f>],
    base: &Univariate<'f>,
    count: usize,
) -> Vec<Univariate<'f>> {
    let (mut carry, mut product) = (base.zero(), Vec::new());
    for place in 0..count.min(a.len() + b.len()) {
        let (high, digit) = column(a, b, place, carry).divide(base);
        product.push(digit);
        carry = high;
    }
    while product.pop_if(|digit| digit.is_zero()).is_some() {}
    product
}

fn invert<'f>(series: &[Univariate<'f>], base: &Univariate<'f>, count: usize) -> Option<Vec<Univariate<'f>>> {
    let mut inverse = vec![series.first()?.inverse(base)?];
    let mut carry = (&inverse[0] * &series[0]).divide(base).0;
    for place in 1..count {
        let known = column(&inverse, series, place, carry);
        let digit = (&(&base.zero() - &known.modulo(base)) * &inverse[0]).modulo(base);
        carry = (&known + &(&digit * &series[0])).divide(base).0;
        inverse.push(digit);
    }
    Some(inverse)
}

fn univariate_factors<'f>(factors: &[(Fraction<'f>, i32)]) -> Vec<(Univariate<'f>, i32)> {
    factors.iter().map(|(factor, exponent)| (Univariate::of(factor), *exponent)).collect()
}

/// A polynomial as the sum of the powers of another, each times a polynomial of lower degree than that.
pub fn expand_in_powers(polynomial: Term, base: Term) -> Option<Term> {
    let field = (is_polynomial(polynomial) && is_polynomial(base)).then(|| Field::new(&[polynomial, base]))?;
    let (constant, factors) = field.import(polynomial).factors_in_x();
    let divisor = Some(Univariate::of(&field.import(base))).filter(|divisor| divisor.len() > 1)?;
    let digits = digits(&univariate_factors(&factors), &divisor, usize::MAX, &field)?;
    Some(Term::sum((0..).zip(digits).map(|(k, digit)| (&digit * &constant).factored().term() * base.powi(k))))
}

/// The polynomial part of a rational function, and one term for each power of each irreducible factor below.
pub fn partial_fractions(term: Term) -> Option<Term> {
    let field = is_rational_function(term).then(|| Field::new(&[term]))?;
    let terms = field.import(term).partial_fractions()?;
    Some(Term::sum(terms.iter().map(|(digit, power)| digit.factored().term() * power.term())))
}

impl<'f> Fraction<'f> {
    /// The partial fractions, each as a numerator and a power of an irreducible polynomial.
    pub fn partial_fractions(&self) -> Option<Vec<(Self, Self)>> {
        let (field, (constant, factors)) = (self.field, self.factors_in_x());
        let (polynomials, mut terms) = (univariate_factors(&factors), Vec::new());
        for (index, (factor, exponent)) in factors.iter().enumerate().filter(|(_, (_, exponent))| *exponent < 0) {
            let mut others = polynomials.clone();
            let (base, _) = others.remove(index);
            for (k, digit) in (*exponent..).zip(digits(&others, &base, exponent.unsigned_abs() as usize, field)?) {
                terms.push((&digit * &constant, factor.pow(k)));
            }
        }
        let degree = polynomials.iter().map(|(factor, k)| (factor.len() as i64 - 1) * i64::from(*k)).sum::<i64>();
        if let Ok(degree @ 0..) = i32::try_from(degree) {
            // The polynomial part is the expansion at infinity, which is that of the reversed polynomials at 0.
            let reversed = |(p, k): &(Univariate<'f>, i32)| {
                (Univariate::new(field, (0..p.len()).rev().map(|degree| p.coefficient(degree)).collect()), *k)
            };
            let x = Univariate::monomial(field.integer(1), 1);
            let series = digits(&polynomials.iter().map(reversed).collect::<Vec<_>>(), &x, degree as usize + 1, field)?;
            let monomial = |(k, digit): (i32, Fraction<'f>)| (&digit * &constant, field.prime_power(0, degree - k));
            terms.extend((0..).zip(series).map(monomial));
        }
        terms.retain(|(digit, _)| !digit.is_zero());
        (degree <= i32::MAX.into()).then_some(terms)
    }

    /// The terms that come of writing the numerator in powers of a polynomial.
    pub fn in_powers(&self, base: &Self) -> Option<Vec<Self>> {
        let (constant, factors) = self.factors_in_x();
        let stays = |(factor, k): &(Self, i32)| *k < 0 || (factor / base).as_number().is_some();
        let (kept, opened): (Vec<_>, Vec<_>) = factors.into_iter().partition(stays);
        let outside = self.field.product(kept.iter().map(|(factor, k)| factor.pow(*k)).chain([constant]));
        let divisor = Some(Univariate::of(base)).filter(|divisor| divisor.len() > 1)?;
        let digits = digits(&univariate_factors(&opened), &divisor, usize::MAX, self.field)?;
        let present = (0..).zip(digits).filter(|(_, digit)| !digit.is_zero());
        Some(present.map(|(k, digit)| &(&digit * &outside) * &base.pow(k)).collect())
    }
}
