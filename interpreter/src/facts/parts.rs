//! The real and the imaginary part of a term.

use super::{Doubt, is_real, sign};
use crate::algebra::{self, expand};
use crate::term::{self, Described, Kind, Term};

type Parts = (Term, Term);

/// The real and the imaginary part, or the sign that they depend on.
pub fn parts(term: Term) -> Result<Parts, Doubt> {
    if is_real(term) {
        return Ok((term, Term::int(0)));
    }
    term::memoized(term, move || {
        let (re, im) = split(term)?;
        let plain = |part: Term| if algebra::is_zero(part) { Term::int(0) } else { part };
        Ok((plain(re), plain(im)))
    })
}

fn times((a, b): Parts, (c, d): Parts) -> Parts {
    (a * c - b * d, a * d + b * c)
}

fn turned(size: Term, angle: Term) -> Parts {
    (size * Term::call("cos", &[angle]), size * Term::call("sin", &[angle]))
}

fn split(term: Term) -> Result<Parts, Doubt> {
    let (zero, one) = (Term::int(0), Term::int(1));
    match term.kind() {
        Kind::Symbol("I") => Ok((zero, one)),
        Kind::Sum(terms) => {
            terms.iter().try_fold((zero, zero), |(a, b), term| parts(*term).map(|(c, d)| (a + c, b + d)))
        }
        Kind::Product(factors) => factors.iter().try_fold((one, zero), |all, factor| Ok(times(all, parts(*factor)?))),
        Kind::Power(base, n) => match n.as_i64().filter(|n| n.unsigned_abs() <= 16) {
            Some(n) => {
                let (a, b) = parts(base)?;
                let (re, im) = (0..n.abs()).fold((one, zero), |power, _| times(power, (a, b)));
                let norm = expand(a * a + b * b).powi(n.min(0));
                Ok((expand(re) * norm, expand(im) * norm * Term::int(n.signum())))
            }
            None => {
                let ((size, angle), (a, b)) = (polar(base)?, parts(n)?);
                Ok(turned(size.pow(a) * (-b * angle).exp(), a * angle + if b.is_zero() { b } else { b * size.log() }))
            }
        },
        Kind::Call("log", [argument]) => polar(*argument).map(|(size, angle)| (size.log(), angle)),
        Kind::Call("conjugate", [argument]) => parts(*argument).map(|(re, im)| (re, -im)),
        Kind::Call(..) => {
            let call = Described::of(term).ok_or(Doubt::Unknown)?;
            for argument in call.operands() {
                if parts(argument)?.1.is_zero() {
                    continue;
                }
                return parts(call.definition().ok_or(Doubt::Unknown)?);
            }
            let Some(conditions) = &call.behaviour.real else { return parts(call.definition().ok_or(Doubt::Unknown)?) };
            for condition in conditions {
                if sign(call.value(*condition).ok_or(Doubt::Unknown)?)?.is_lt() {
                    return parts(call.definition().ok_or(Doubt::Unknown)?);
                }
            }
            Ok((term, zero))
        }
        _ => Err(Doubt::Unknown),
    }
}

/// The absolute value and the principal argument.
fn polar(term: Term) -> Result<Parts, Doubt> {
    let ((a, b), pi) = (parts(term)?, Term::symbol("Pi"));
    if b.is_zero() {
        return Ok(if sign(a)?.is_lt() { (-a, pi) } else { (a, b) });
    }
    let size = algebra::compact(expand(a * a + b * b)).sqrt();
    let angle = match sign(a) {
        Ok(order) if order.is_gt() => Term::call("atan", &[algebra::compact(b / a)]),
        _ => Term::ratio(sign(b)? as i64, 2) * pi - Term::call("atan", &[algebra::compact(a / b)]),
    };
    Ok((size, angle))
}
