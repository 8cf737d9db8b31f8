//! Resultants, by the subresultant remainder sequence of Collins and Brown.

use super::{Integer, Monomial, Poly};

/// The remainder of `f` times the leading coefficient of `g` to the power `deg f - deg g + 1`, or `f` if it is lower.
pub fn pseudo_remainder(f: &Poly, g: &Poly, v: usize) -> Poly {
    let (degree, leading) = (g.degree(v), g.leading_in(v));
    let mut steps = f.degree(v).checked_sub(degree).map_or(0, |gap| gap + 1);
    let mut rest = f.clone();
    while !rest.is_zero() && rest.degree(v) >= degree {
        let top = rest.leading_in(v).times_term(&Monomial::power(v, rest.degree(v) - degree), &Integer::ONE);
        rest = &(&rest * &leading) - &(&top * g);
        steps -= 1;
    }
    if rest.is_zero() { rest } else { &rest * &leading.pow(steps) }
}

/// The end of a subresultant sequence.
pub struct Subresultants {
    /// The last remainder that is not zero.
    pub last: Poly,
    resultant: Poly,
}

/// Runs the sequence of two polynomials that are not zero.
pub fn subresultants(f: &Poly, g: &Poly, v: usize) -> Subresultants {
    let both_odd = |f: &Poly, g: &Poly| f.degree(v) & g.degree(v) & 1 == 1;
    let swap = f.degree(v) < g.degree(v);
    let mut negative = swap && both_odd(f, g);
    let (mut f, mut g) = if swap { (g.clone(), f.clone()) } else { (f.clone(), g.clone()) };
    let (mut leading, mut principal) = (Poly::one(), Poly::one());
    loop {
        let gap = f.degree(v) - g.degree(v);
        let next_leading = g.leading_in(v);
        let next_principal =
            if gap == 0 { principal.clone() } else { next_leading.pow(gap).over(&principal.pow(gap - 1)) };
        if !g.has(v) {
            return Subresultants { last: g, resultant: if negative { -&next_principal } else { next_principal } };
        }
        let remainder = pseudo_remainder(&f, &g, v);
        if remainder.is_zero() {
            return Subresultants { last: g, resultant: remainder };
        }
        negative ^= both_odd(&f, &g);
        (f, g) = (g, remainder.over(&(&leading * &principal.pow(gap))));
        (leading, principal) = (next_leading, next_principal);
    }
}

impl Poly {
    /// The determinant of Sylvester's matrix in `v`: zero if either is zero, and otherwise 1 if neither has `v`.
    pub fn resultant(&self, other: &Self, v: usize) -> Self {
        if self.is_zero() || other.is_zero() { Self::zero() } else { subresultants(self, other, v).resultant }
    }
}
