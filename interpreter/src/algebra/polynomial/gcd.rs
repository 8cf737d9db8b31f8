//! Greatest common divisors.
//!
//! Modular images bound the degrees of the divisor, which settles most cases. The rest go to the heuristic of Char,
//! Geddes and Gonnet if they are small, then to sparse interpolation, and to subresultants if both fail.

use super::field::Field;
use super::image::DENSE_DEGREE;
use super::resultant::subresultants;
use super::zippel::sparse_gcd;
use super::{Integer, Monomial, Poly, Powers};
use crate::term::limits;
use num_integer::Integer as _;

/// The largest integers, in bits, with which the heuristic is faster than interpolation.
const HEURISTIC_BITS: u64 = 400;
const ATTEMPTS: usize = 6;

impl Poly {
    /// The greatest common divisor over the integers. Its leading coefficient is positive, unless both are zero.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).with_positive_lead();
        }
        if self.len() == 1 || other.len() == 1 {
            let content = self.integer_content().gcd(&other.integer_content());
            return Self::single(self.common_monomial().gcd(&other.common_monomial()), content);
        }
        let ((a, m, f), (b, n, g)) = (self.reduced(), other.reduced());
        reduced_gcd(&f, &g).times_term(&m.gcd(&n), &a.gcd(&b))
    }

    /// The largest absolute value of a coefficient.
    pub(super) fn height(&self) -> Integer {
        self.summands().iter().map(|(_, c)| c.abs()).max().unwrap_or(Integer::ZERO)
    }
}

fn reduced_gcd(f: &Poly, g: &Poly) -> Poly {
    if f == g {
        return f.clone();
    }
    let shared = f.degrees().gcd(g.degrees());
    if shared.is_one() {
        return Poly::one();
    }
    if f.degrees().lcm(g.degrees()).powers().any(|(_, degree)| degree > DENSE_DEGREE) {
        let common = |&(v, k): &(usize, u32)| (v, g.summands().iter().fold(k, |k, (m, _)| k.gcd(&m.degree(v))));
        let strides: Powers = f.strides().iter().map(common).filter(|stride| stride.1 > 1).collect();
        if !strides.is_empty() {
            return reduced_gcd(&f.deflated(&strides), &g.deflated(&strides)).inflated(&strides);
        }
    }
    let bounds = degree_bounds(f, g, &shared);
    if bounds.is_one() {
        return Poly::one();
    }
    for (divisor, dividend) in [(f, g), (g, f)] {
        if *divisor.degrees() == bounds && dividend.exact_div(divisor).is_some() {
            return divisor.clone();
        }
    }
    if let Some((v, _)) = f.degrees().lcm(g.degrees()).powers().find(|&(v, _)| bounds.degree(v) == 0) {
        return Poly::gcd_of([f, g].iter().flat_map(|poly| poly.coefficients(v)).map(|(_, c)| c).collect());
    }
    // If the divisor has the whole degree of one argument in a variable, they differ only by a content.
    for (v, bound) in bounds.powers() {
        for (divisor, dividend) in [(f, g), (g, f)].into_iter().filter(|pair| pair.0.degree(v) == bound) {
            let content = divisor.content_in(v);
            let part = divisor.over(&content);
            if let Some(rest) = dividend.exact_div(&part) {
                return &part * &content.gcd(&rest);
            }
        }
    }
    heuristic_gcd(f, g, HEURISTIC_BITS).unwrap_or_else(|| {
        let cost = |&v: &usize| (f.leading_in(v).len().min(g.leading_in(v).len()), f.degree(v));
        let v = f.variables().into_iter().min_by_key(cost).expect("the arguments are not constant");
        let (a, b) = (f.content_in(v), g.content_in(v));
        let (f, g) = (f.over(&a), g.over(&b));
        let sparse = (0..ATTEMPTS).find_map(|attempt| sparse_gcd(&f, &g, v, &bounds, attempt));
        &a.gcd(&b) * &sparse.unwrap_or_else(|| subresultants(&f, &g, v).last.primitive_in(v))
    })
}

/// A monomial that every term of the greatest common divisor of two reduced polynomials divides.
fn degree_bounds(f: &Poly, g: &Poly, shared: &Monomial) -> Monomial {
    let field = Field::LARGE;
    let (f_values, g_values) = (f.evaluate(field, 0), g.evaluate(field, 0));
    let mut bounds = Monomial::ONE;
    for (v, degree) in shared.powers() {
        let images = f_values.faithful_image(v).zip(g_values.faithful_image(v));
        let bound = images.map_or(degree, |(f, g)| field.gcd(&f, &g).len() as u32 - 1);
        if bound == 0 && (f.has_lone_power(v) || g.has_lone_power(v)) {
            return Monomial::ONE;
        }
        bounds = bounds.mul(&Monomial::power(v, bound));
    }
    bounds
}

/// Reads the divisor from the digits of the divisor of two values, if those need at most about `limit` bits.
pub(super) fn heuristic_gcd(f: &Poly, g: &Poly, limit: u64) -> Option<Poly> {
    let content = f.integer_content().gcd(&g.integer_content());
    if f.is_constant() || g.is_constant() {
        return (!f.is_zero() && !g.is_zero()).then(|| Poly::integer(content));
    }
    let (f, g) = (f.primitive().1, g.primitive().1);
    let degrees = f.degrees().lcm(g.degrees());
    let (v, _) = degrees.powers().last()?;
    let digits = degrees.powers().fold(1u64, |digits, (_, e)| digits.saturating_mul(u64::from(e) + 1));
    // With a base above twice the smaller height, a candidate that divides both is the greatest that does.
    let mut base = &(&f.height().min(g.height()) * &Integer::Small(2)) + &Integer::Small(29);
    for _ in 0..ATTEMPTS {
        if digits.saturating_mul(base.bits()) > limit {
            break;
        }
        let point = [(v, base.clone())];
        let value = heuristic_gcd(&f.at(&point), &g.at(&point), limit.saturating_mul(2))?;
        let candidate = from_digits(&value, v, &base).primitive().1;
        if f.exact_div(&candidate).is_some() && g.exact_div(&candidate).is_some() {
            return Some(candidate.times_term(&Monomial::ONE, &content));
        }
        base = &(&base * &Integer::Small(37)) + &Integer::Small(12);
    }
    None
}

/// The polynomial with balanced digits for coefficients that takes the given value when `v` is `base`.
fn from_digits(value: &Poly, v: usize, base: &Integer) -> Poly {
    let mut summands = Vec::new();
    for (m, c) in value.summands() {
        let (mut rest, mut degree) = (c.clone(), 0);
        while !rest.is_zero() {
            limits::spend(2);
            let digit = rest.balanced(base);
            rest = (&rest + &-&digit).exact_div(base).expect("the last digit is zero");
            summands.push((m.mul(&Monomial::power(v, degree)), digit));
            degree += 1;
        }
    }
    Poly::from_unsorted(summands)
}
