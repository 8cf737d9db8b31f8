//! The orders of growth in which a series runs, as its variable X tends to infinity.

use crate::algebra::{self, expand};
use crate::facts::{self, Doubt};
use crate::numeric;
use crate::term::{self, Kind, Term};
use std::cmp::Ordering;

/// `Log(k, x)` stands for the k-th iterated logarithm of X, and `Large(g, x)` for any other unbounded scale `exp(g)`.
const LOG: &str = "Log";
const LARGE: &str = "Large";

/// A product such as `X^a*log(X)^2*exp(-X^2 + I*X)`, kept as its logarithm: an expanded sum of constant multiples of
/// unbounded positive scales. Imaginary multiples make it oscillate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(Term);

/// The terms with parameters that were taken not to be zero.
#[derive(Default)]
pub struct Generic(pub Vec<Term>);

/// Notes that a constant, which does not vanish for all values, is taken not to vanish at all.
pub fn assume_not_zero(constant: Term) {
    if constant.has_parameter() && facts::may_vanish(constant) {
        term::cache::<Generic>().borrow_mut().0.push(constant);
    }
}

/// The sign of the real part of a constant, for all but special values.
pub fn real_sign(constant: Term) -> Result<Ordering, Doubt> {
    if constant.is_numeric() && !facts::is_real(constant) {
        return numeric::complex_signs(constant).map(|(real, _)| real).ok_or(Doubt::Unknown);
    }
    let real = facts::parts(constant)?.0;
    if facts::vanishes(real) {
        return Ok(Ordering::Equal);
    }
    facts::sign(real).inspect(|_| assume_not_zero(real))
}

fn logarithm(depth: i64) -> Term {
    Term::inert_call(LOG, &[Term::int(depth), Term::x()])
}

/// The scale that one of the terms of a logarithm stands for.
fn scale_of(unit: Term) -> Scale {
    match unit.kind() {
        Kind::Call(LOG, [depth, _]) => Scale(Term::inert_call(LOG, &[*depth + Term::int(1), Term::x()])),
        _ => Scale(unit.children()[0]),
    }
}

impl Scale {
    pub fn one() -> Self {
        Self(Term::int(0))
    }

    /// X itself.
    pub fn variable() -> Self {
        Self(logarithm(1))
    }

    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    pub fn over(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }

    pub fn pow(self, exponent: Term) -> Self {
        Self(if exponent.as_number().is_some() { self.0.distribute(exponent) } else { expand(self.0 * exponent) })
    }

    /// `exp(coefficient*self)`, for an unbounded scale that does not oscillate.
    pub fn exp(self, coefficient: Term) -> Self {
        let unit = match self.0.kind() {
            Kind::Call(LOG, [depth, _]) if let Some(depth @ 2..) = depth.as_i64() => logarithm(depth - 1),
            _ => Term::inert_call(LARGE, &[self.0, Term::x()]),
        };
        Self(unit).pow(coefficient)
    }

    /// The terms of the logarithm.
    pub fn log(self) -> Vec<(Self, Term)> {
        let mut parts: Vec<_> =
            self.0.terms().iter().filter(|term| term.has_x()).map(|term| term.split_constant_factor()).collect();
        parts.sort_by_key(|(_, unit)| *unit);
        let collected = parts
            .chunk_by(|a, b| a.1 == b.1)
            .map(|like| (scale_of(like[0].1), Term::sum(like.iter().map(|part| part.0))));
        collected.filter(|(_, coefficient)| !facts::vanishes(*coefficient)).collect()
    }

    /// Whether two scales are the same, however their exponents are written.
    pub fn is_same(self, other: Self) -> bool {
        let plain = |scale: Self| scale.0.terms().iter().all(|term| term.symbolic_factors().len() < 2);
        self == other
            || !(plain(self) && plain(other))
                && self.over(other).growth() == Ok(Ordering::Equal)
                && self.over(other).log().is_empty()
    }

    pub fn holds(self, symbol: Term) -> bool {
        self.0.contains(symbol)
    }

    /// Whether it is complex, or may be.
    pub fn oscillates(self) -> bool {
        self.log().into_iter().any(|(_, coefficient)| facts::realness(coefficient) != Ok(true))
    }

    /// How its absolute value compares with 1 in the end: it tends to infinity or to 0, or is 1.
    pub fn growth(self) -> Result<Ordering, Doubt> {
        term::memoized(self.0, move || {
            let mut parts = self.log();
            while !parts.is_empty() {
                let mut best = 0;
                for index in 1..parts.len() {
                    match parts[index].0.compare(parts[best].0)? {
                        Ordering::Greater => best = index,
                        Ordering::Equal => return Err(Doubt::Unknown),
                        Ordering::Less => {}
                    }
                }
                let sign = real_sign(algebra::compact(parts.swap_remove(best).1))?;
                if sign.is_ne() {
                    return Ok(sign);
                }
            }
            Ok(Ordering::Equal)
        })
    }

    fn compare(self, other: Self) -> Result<Ordering, Doubt> {
        match (self.0.kind(), other.0.kind()) {
            (Kind::Call(LOG, [own, _]), Kind::Call(LOG, [depth, _])) => Ok(depth.as_i64().cmp(&own.as_i64())),
            _ => self.over(other).growth(),
        }
    }

    /// Whether it is known to grow no faster than another.
    pub fn is_within(self, other: Self) -> bool {
        self.over(other).growth().is_ok_and(Ordering::is_le)
    }

    /// Whether it is known to be negligible beside another.
    pub fn is_below(self, other: Self) -> bool {
        self.over(other).growth() == Ok(Ordering::Less)
    }
}
