//! Hensel lifting of a factor from one variable to several, exactly over the integers.

use super::resultant::pseudo_remainder;
use super::substitution::Point;
use super::{Integer, Monomial, Poly, Summand, reserve};
use crate::term::Random;

/// Small values, none zero, for the variables of `degrees` but `v`. Their range grows with the attempt.
pub fn sample_point(degrees: &Monomial, v: usize, attempt: u32, random: &mut Random) -> Vec<(usize, Integer)> {
    // Larger values tell the factors of a leading coefficient apart, but their high powers are long.
    let (least, range) = if degrees.without(v).total_degree() > 32 { (1, 2) } else { (2, 6) };
    let mut value = || {
        let size = least + random.residue(range + 2 * u64::from(attempt)) as i64;
        Integer::Small(if random.residue(2) == 0 { size } else { -size })
    };
    degrees.powers().filter(|power| power.0 != v).map(|(w, _)| (w, value())).collect()
}

/// Sets coordinates to zero, which keeps the lifting sparse, as long as the image of `f` is acceptable.
pub fn with_zeros(
    f: &Poly,
    mut point: Vec<(usize, Integer)>,
    is_acceptable: impl Fn(&Poly) -> bool,
) -> Vec<(usize, Integer)> {
    point.sort_by_key(|(v, _)| std::cmp::Reverse(f.degree(*v)));
    let mut f = f.clone();
    for i in 0..point.len() {
        let value = std::mem::replace(&mut point[i].1, Integer::ZERO);
        let restricted = f.coefficient(point[i].0, 0);
        if is_acceptable(&restricted.at(&point)) {
            f = restricted;
        } else {
            point[i].1 = value;
        }
    }
    point
}

/// The factor of `f`, primitive in `v`, that is a multiple of `image` by a number at the point.
///
/// `lead` must be a multiple of the factor's leading coefficient in `v`, and divide that of `f`. Nothing is found if
/// `f` loses degree at the point, or if `image` is not coprime to its cofactor.
pub fn lift_factor(f: &Poly, v: usize, point: &Point, image: &Poly, lead: &Poly) -> Option<Poly> {
    // With both leading coefficients imposed, lead * f = g * h has at most one solution, and that is integral.
    let g0 = (image * &lead.at(point)).exact_div(&image.leading_in(v))?;
    let h0 = (&f.at(point) * &lead.at(point)).exact_div(&g0)?;
    if g0.degree(v) + h0.degree(v) != f.degree(v) {
        return None;
    }
    let inverse = Inverse::new(&h0, &g0, v)?;
    let product = graded(&(f * lead).shifted(point), v);
    let [mut g, mut h] = [(lead, &g0), (&f.leading_in(v), &h0)].map(|(lead, start)| {
        let top = lead.shifted(point).times_term(&Monomial::power(v, start.degree(v)), &Integer::ONE);
        let mut parts = graded(&top, v);
        parts.resize(product.len(), Poly::zero());
        parts
    });
    let back: Vec<_> = point.iter().map(|(w, value)| (*w, -value)).collect();
    let candidate = |g: &[Poly]| {
        let sum = g.iter().skip(1).fold(g0.clone(), |sum, part| &sum + part);
        Some(sum.shifted(&back).primitive_in(v)).filter(|factor| f.exact_div(factor).is_some())
    };
    let mut changed = true;
    for k in 1..product.len() {
        let known = (1..k).filter(|&i| !g[i].is_zero() && !h[k - i].is_zero());
        let error = known.fold(product[k].clone(), |error, i| &error - &(&g[i] * &h[k - i]));
        let error = &error - &(&h[k] * &g0);
        g[k] = &g[k] + &inverse.times(&(&error - &(&g[k] * &h0)))?;
        h[k] = &h[k] + &(&error - &(&g[k] * &h0)).exact_div(&g0)?;
        // A part that vanishes suggests that the factor is complete, often long before its cofactor is.
        if g[k].is_zero() && changed && g[k..].iter().all(Poly::is_zero) {
            if let Some(factor) = candidate(&g) {
                return Some(factor);
            }
            changed = false;
        }
        changed |= !g[k].is_zero();
    }
    candidate(&g)
}

/// The parts of each total degree in the variables other than `v`.
fn graded(f: &Poly, v: usize) -> Vec<Poly> {
    let mut parts: Vec<Vec<Summand>> = Vec::new();
    for (m, c) in f.summands() {
        let degree = m.without(v).total_degree() as usize;
        if degree >= parts.len() {
            reserve::<[Summand; 4]>(degree);
            parts.resize(degree + 1, Vec::new());
        }
        parts[degree].push((m.clone(), c.clone()));
    }
    parts.into_iter().map(Poly::from_sorted).collect()
}

/// Division by `h` modulo `g` over the rationals, where both have only the variable `v`.
struct Inverse {
    v: usize,
    /// The quotient of each power of `v` below the degree of `g * h`, times the denominator.
    quotients: Vec<Poly>,
    denominator: Poly,
}

impl Inverse {
    fn new(h: &Poly, g: &Poly, v: usize) -> Option<Self> {
        // Each pair (r, t) has r = t * h modulo g. Euclid's algorithm runs on r * v^n + t, with t of degree below n.
        let (n, g) = (g.degree(v), g.primitive().1);
        let raise = |f: &Poly, degree| f.times_term(&Monomial::power(v, degree), &Integer::ONE);
        let (mut previous, mut pair) = (raise(&g, n), &raise(h, n) + &Poly::one());
        while pair.degree(v) > n {
            (pair, previous) = (pseudo_remainder(&previous, &pair, v).primitive().1, pair);
            if previous.degree(v) > n && pair.degree(v) < n {
                return None;
            }
        }
        let denominator = pair.coefficient(v, n);
        let inverse = &pair - &raise(&denominator, n);
        let (count, leading) = (n + h.degree(v), g.leading_in(v));
        reserve::<Summand>(count as usize * n as usize);
        let scale = leading.pow(count);
        let mut quotients = vec![&inverse * &scale];
        for i in 1..count as usize {
            let raised = raise(&quotients[i - 1], 1);
            quotients.push(&raised - &(&raised.coefficient(v, n).over(&leading) * &g));
        }
        let denominator = &denominator * &scale;
        let common = quotients.iter().fold(denominator.clone(), |common, quotient| common.gcd(quotient));
        let quotients = quotients.iter().map(|quotient| quotient.over(&common)).collect();
        Some(Self { v, quotients, denominator: denominator.over(&common) })
    }

    /// The quotient of `f`, if it is integral.
    fn times(&self, f: &Poly) -> Option<Poly> {
        let mut sum = Poly::zero();
        for (degree, coefficient) in f.coefficients(self.v) {
            sum = &sum + &(&coefficient * self.quotients.get(degree as usize)?);
        }
        sum.exact_div(&self.denominator)
    }
}
