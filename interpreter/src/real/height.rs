//! The height of a jump: exact where limits are found, and otherwise a number.

use crate::line::{self, Approach, End, Limit};
use crate::numeric::{self, quadrature};
use crate::syntax::DECIMAL;
use crate::term::{Class, Kind, Rational, SUBSTITUTION, Term, limits};
use crate::{algebra, facts};
use num_rational::BigRational;

const WORK_FOR_A_LIMIT: u64 = 2_000_000;
const WORK_FOR_A_FORM: u64 = 100_000;
/// The digits of a height that has no closed form.
pub const DIGITS: u16 = 12;

/// The limit from above less that from below, or its real part. It is a candidate, which the caller tests.
pub fn exact(term: Term, point: Term, real_part: bool) -> Option<Term> {
    let side = |approach: Approach| limit(term, approach).or_else(|| limit(settled(term, approach)?, approach));
    let height = side(Approach::FromAbove(End::At(point)))? - side(Approach::FromBelow(End::At(point)))?;
    let real = || limits::attempt(WORK_FOR_A_FORM, || facts::parts(height)).ok()?.ok().map(|parts| parts.0);
    Some(tidy(real_part.then(real).flatten().unwrap_or(height)))
}

fn limit(term: Term, approach: Approach) -> Option<Term> {
    match limits::attempt(WORK_FOR_A_LIMIT, || line::limit(term, approach)) {
        Ok(Ok((Limit::Finite(value), _))) => Some(value),
        _ => None,
    }
}

/// The term with each special function that has no series there at the limits of its arguments, if that changes it.
fn settled(term: Term, approach: Approach) -> Option<Term> {
    let value = |part: Term| {
        let Kind::Call(head, arguments) = part.kind() else { return None };
        let is_special = part.has_x() && arguments.iter().all(|argument| argument.class() < part.class());
        (is_special && part.class() > Class::Elementary && limit(part, approach).is_none()).then_some(())?;
        let each = |argument: &Term| if argument.has_x() { limit(*argument, approach) } else { Some(*argument) };
        Some(Term::call(head, &arguments.iter().map(each).collect::<Option<Vec<_>>>()?))
    };
    limits::attempt(u64::MAX, || term.replace(&mut |part| value(part))).ok().filter(|changed| *changed != term)
}

/// The same as a rational number, from values on both sides less the area between, where there is no parameter.
pub fn measured(term: Term, integrand: Term, point: Term, real_part: bool) -> Option<Term> {
    let across = |power: i64| {
        let gap = Term::int(10).powi(power);
        let [above, below] = [point + gap, point - gap].map(|x| move |term| Term::inert_call(SUBSTITUTION, &[term, x]));
        let excess = above(term) - below(term) - gap * (above(integrand) + below(integrand));
        limits::attempt(5 * WORK_FOR_A_LIMIT, || quadrature::approximate(excess)).ok()?
    };
    // Beside a pole of the integrand the area is small only very near, where a rounded point will not do.
    let (far, near) = (across(-6)?, across(-7)?);
    let height = if (far - near).modulus() < 1e-10 * near.modulus().max(1.0) { near } else { across(-30)? };
    let number = |part: f64| {
        let part = if part.abs() > 1e-11 * height.modulus().max(1e-3) { part } else { 0.0 };
        Some(Term::number(BigRational::from_float(part)?.into()))
    };
    Some(number(height.re)? + number(if real_part { 0.0 } else { height.im })? * Term::symbol("I"))
}

/// A polynomial with measured coefficients, written in decimals.
pub fn in_decimals(polynomial: Term) -> Term {
    let terms = algebra::expand(polynomial).terms().to_vec();
    let largest = terms.iter().map(|term| term.coefficient().to_f64().abs()).fold(0.0, f64::max);
    let written = |term: Term| decimal(term.coefficient().to_f64(), DIGITS) * term.without_coefficient();
    Term::sum(terms.into_iter().filter(|term| term.coefficient().to_f64().abs() > 1e-11 * largest).map(written))
}

/// A number with so many digits, written as a decimal unless it is whole.
pub fn decimal(value: f64, digits: u16) -> Term {
    let size = BigRational::from_float(value.abs()).map_or(Rational::ZERO, |it| numeric::rounded(&it.into(), digits));
    let size = if size.is_integer() { Term::number(size) } else { Term::inert_call(DECIMAL, &[Term::number(size)]) };
    if value < 0.0 { -size } else { size }
}

/// A constant in a short form, and without `I` if it is real.
pub fn tidy(value: Term) -> Term {
    let real = || facts::parts(value).ok().filter(|parts| facts::vanishes(parts.1)).map(|parts| parts.0);
    let forms: [&dyn Fn() -> Option<Term>; 2] = [&|| Some(value), &real];
    let short = |form: &dyn Fn() -> Option<Term>| {
        limits::attempt(WORK_FOR_A_FORM, || Some(algebra::compact(algebra::expand(form()?)))).ok()?
    };
    let all = forms.into_iter().filter_map(short).chain([value]);
    all.min_by_key(|form| (form.has_imaginary_unit(), form.leaves())).unwrap_or(value)
}
