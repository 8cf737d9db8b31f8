//! Contents: the factors of a polynomial that are numbers, monomials, or free of a variable.

use super::{Integer, Monomial, Poly, Summand};
use crate::term::{Rational, limits};

/// The greatest common divisor of the coefficients, with the sign of the first.
pub(super) fn integer_content(summands: &[Summand]) -> Integer {
    let mut content = Integer::ZERO;
    for (_, c) in summands {
        limits::spend(1);
        content = content.gcd(c);
        if content.is_one() {
            break;
        }
    }
    if summands.first().is_some_and(|(_, c)| c.is_negative()) { -&content } else { content }
}

/// A polynomial as an integer, times a monomial, times a reduced polynomial unless that is 1.
pub struct Split {
    pub content: Rational,
    pub(super) monomial: Monomial,
    pub rest: Option<Poly>,
}

impl Split {
    pub(super) fn of(summands: &[Summand], whole: Option<&Poly>) -> Self {
        if let [(monomial, coefficient)] = summands {
            return Self { content: coefficient.to_rational(), monomial: monomial.clone(), rest: None };
        }
        let content = integer_content(summands);
        let monomial = summands[1..].iter().fold(summands[0].0.clone(), |common, (m, _)| common.gcd(m));
        let divided = |(m, c): &Summand| (m.div(&monomial), c.exact_div(&content).expect("the content divides"));
        let rest = whole.filter(|_| content.is_one() && monomial.is_one()).cloned();
        let rest = rest.unwrap_or_else(|| Poly::from_sorted(summands.iter().map(divided).collect()));
        Self { content: content.to_rational(), monomial, rest: Some(rest) }
    }

    /// The powers of the monomial.
    pub fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.monomial.powers()
    }
}

impl Poly {
    pub(super) fn integer(value: Integer) -> Self {
        Self::single(Monomial::ONE, value)
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(super) fn over(&self, divisor: &Self) -> Self {
        self.exact_div(divisor).expect("the divisor is a factor")
    }

    /// The signed integer content, the monomial content, and the rest of a polynomial that is not zero.
    ///
    /// The rest is *reduced*: it is primitive, its leading coefficient is positive, and no variable divides it.
    pub(super) fn reduced(&self) -> (Integer, Monomial, Self) {
        let (content, monomial) = (self.integer_content(), self.common_monomial());
        if content.is_one() && monomial.is_one() {
            return (content, monomial, self.clone());
        }
        let rest = self.map(|m, c| (m.div(&monomial), c.exact_div(&content).expect("the content divides")));
        (content, monomial, rest)
    }

    pub(super) fn with_positive_lead(&self) -> Self {
        if self.summands().first().is_some_and(|(_, c)| c.is_negative()) { -self } else { self.clone() }
    }

    pub(super) fn coefficient(&self, v: usize, degree: u32) -> Self {
        limits::spend(self.len() as u64 / 8);
        let summands = self.summands().iter().filter(|(m, _)| m.degree(v) == degree);
        Self::from_sorted(summands.map(|(m, c)| (m.without(v), c.clone())).collect())
    }

    pub(super) fn leading_in(&self, v: usize) -> Self {
        self.coefficient(v, self.degree(v))
    }

    /// Whether some low power of `v` occurs in just one term, which makes the content a single term.
    pub(super) fn has_lone_power(&self, v: usize) -> bool {
        limits::spend(1 + self.len() as u64 / 8);
        let mut counts = [0_u32; 32];
        for (m, _) in self.summands() {
            if let Some(count) = counts.get_mut(m.degree(v) as usize) {
                *count += 1;
            }
        }
        counts.contains(&1)
    }

    /// The greatest common divisor of the coefficients of `v`, with a positive leading coefficient.
    pub(super) fn content_in(&self, v: usize) -> Self {
        if self.has_lone_power(v) {
            return Self::single(self.common_monomial().without(v), self.integer_content().abs());
        }
        Self::gcd_of(self.coefficients(v).into_iter().map(|(_, c)| c).collect())
    }

    pub(super) fn primitive_in(&self, v: usize) -> Self {
        self.over(&self.content_in(v)).with_positive_lead()
    }

    pub(super) fn gcd_of(mut polys: Vec<Self>) -> Self {
        polys.sort_by_key(Self::len);
        let mut gcd = Self::zero();
        for poly in &polys {
            // After the first two, the divisor seldom shrinks.
            if gcd.len() < 2 || poly.exact_div(&gcd).is_none() {
                gcd = gcd.gcd(poly);
            }
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }
}
