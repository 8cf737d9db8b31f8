//! Zippel's greatest common divisor: sparse interpolation from images in one variable over prime fields.

use super::field::{Field, Residues, zeros};
use super::{Integer, Monomial, Poly, Summand, reserve};
use crate::term::{Random, limits};

/// Terms over a prime field, in which those with the same power of the main variable are adjacent.
type Terms = Vec<(Monomial, u64)>;

/// Coefficients this many bits shorter than the modulus are likely to be complete.
const SPARE_BITS: u64 = 6;

/// The divisor of two polynomials that are primitive in `v`, unless the points of this attempt are unlucky.
///
/// Every term of the divisor must divide `bounds`.
pub fn sparse_gcd(f: &Poly, g: &Poly, v: usize, bounds: &Monomial, attempt: usize) -> Option<Poly> {
    let lead = f.leading_in(v).gcd(&g.leading_in(v));
    let mut fields = Field::large().skip(attempt);
    let mut problem = Problem { polys: [f, g, &lead], v, field: fields.next()?, random: Random(attempt as u64) };
    let terms = problem.interpolate(&bounds.mul(lead.degrees()).without(v))?;
    let mut modulus = Integer::Small(problem.field.prime as i64);
    let mut summands: Vec<Summand> =
        terms.iter().map(|(m, c)| (m.clone(), Integer::Small(*c as i64).balanced(&modulus))).collect();
    let most_bits = f.height().bits() + lead.height().bits() + 2 * f.degrees().total_degree() + 64;
    while modulus.bits() < most_bits {
        if summands.iter().all(|(_, c)| c.bits() + SPARE_BITS < modulus.bits()) {
            // No image has a lower degree than the divisor, so a candidate that divides both is the greatest.
            let candidate = Poly::from_unsorted(summands.clone()).primitive_in(v);
            if f.exact_div(&candidate).is_some() && g.exact_div(&candidate).is_some() {
                return Some(candidate);
            }
        }
        let field = fields.next()?;
        problem.field = field;
        let residues = problem.coefficients(&terms, |_| None)?;
        let inverse = field.inverse(modulus.residue(field.prime));
        let next = &modulus * &Integer::Small(field.prime as i64);
        for ((_, c), residue) in summands.iter_mut().zip(residues) {
            let digit = field.reduce((residue + field.prime - c.residue(field.prime)) * inverse);
            *c = (&*c + &(&modulus * &Integer::Small(digit as i64))).balanced(&next);
        }
        modulus = next;
    }
    None
}

/// The search for the multiple of the divisor that has a given leading coefficient in `v`.
struct Problem<'a> {
    /// The two arguments, and that leading coefficient.
    polys: [&'a Poly; 3],
    v: usize,
    field: Field,
    random: Random,
}

impl Problem<'_> {
    /// A new random point, at which the main variable is 1.
    fn point(&mut self) -> impl Fn(usize) -> u64 + Copy + use<> {
        let (seed, v, field) = (self.random.residue(1 << 32), self.v, self.field);
        move |w| if w == v { 1 } else { field.coordinate(seed, w) }
    }

    /// The images at `count` points in geometric progression.
    fn images(
        &self,
        start: impl Fn(usize) -> u64,
        ratio: impl Fn(usize) -> u64,
        count: usize,
    ) -> Option<Vec<Residues>> {
        let field = self.field;
        let mut values = self.polys.map(|poly| poly.evaluate_at(field, &start));
        let ratios = (count > 1).then(|| self.polys.map(|poly| poly.evaluate_monomials(field, &ratio)));
        let mut images = Vec::new();
        for i in 0..count {
            if i > 0 {
                values.iter_mut().zip(ratios.iter().flatten()).for_each(|(values, ratios)| values.multiply(ratios));
            }
            let [f, g, lead] = values.each_ref().map(|values| values.faithful_image(self.v));
            images.push(field.scale(field.monic(field.gcd(&f?, &g?)), lead?[0]));
        }
        Some(images)
    }

    /// The coefficients of the monomials of `terms`, when the variables that they lack have the values of `fixed`.
    fn coefficients(&mut self, terms: &Terms, fixed: impl Fn(usize) -> Option<u64>) -> Option<Vec<u64>> {
        let (field, v, point) = (self.field, self.v, self.point());
        let groups = || terms.chunk_by(|a, b| a.0.degree(v) == b.0.degree(v));
        let (count, degree) = (groups().map(<[_]>::len).max()?, terms.last()?.0.degree(v) as usize);
        reserve::<u64>(count * degree);
        let ratio = |w| if fixed(w).is_some() { 1 } else { point(w) };
        let images = self.images(|w| fixed(w).unwrap_or_else(|| point(w)), ratio, count)?;
        if images.iter().any(|image| image.len() != degree + 1) {
            return None;
        }
        let node = |m: &Monomial| m.powers().fold(1, |n, (w, e)| field.reduce(n * field.power(point(w), e.into())));
        let mut coefficients = Vec::with_capacity(terms.len());
        for group in groups() {
            let nodes: Residues = group.iter().map(|(m, _)| node(m)).collect();
            let sums: Residues = images.iter().map(|image| image[group[0].0.degree(v) as usize]).collect();
            coefficients.extend(solve_vandermonde(field, &nodes, &sums)?);
        }
        Some(coefficients)
    }

    /// Brings in one variable at a time, assuming that a term which vanishes at a random point is absent.
    fn interpolate(&mut self, bounds: &Monomial) -> Option<Terms> {
        let (field, v, anchor) = (self.field, self.v, self.point());
        let image = self.images(anchor, anchor, 1)?.pop()?;
        let mut terms: Terms = (0..).zip(image).filter(|t| t.1 != 0).map(|(e, c)| (Monomial::power(v, e), c)).collect();
        for (w, bound) in bounds.powers() {
            // Newton's interpolation of each coefficient. The basis vanishes at all the values of w so far.
            let mut interpolants: Vec<Residues> = terms.iter().map(|(_, c)| Residues::from_slice(&[*c])).collect();
            let mut basis = Residues::from_slice(&[field.prime - anchor(w), 1]);
            for _ in 0..bound {
                reserve::<u64>(terms.len() * basis.len().max(32));
                let value = self.point()(w);
                let fixed = |u: usize| (u >= w).then(|| if u == w { value } else { anchor(u) });
                let inverse = field.inverse(Some(field.value(&basis, value)).filter(|&n| n != 0)?);
                let mut changed = false;
                for (interpolant, c) in interpolants.iter_mut().zip(self.coefficients(&terms, fixed)?) {
                    let excess = field.reduce((field.value(interpolant, value) + field.prime - c) * inverse);
                    if excess != 0 {
                        *interpolant = field.subtract(interpolant, &field.scale(basis.clone(), excess));
                        changed = true;
                    }
                }
                if !changed {
                    break;
                }
                basis = field.multiply(&basis, &[field.prime - value, 1]);
            }
            let expand = |((m, _), interpolant): ((Monomial, u64), Residues)| {
                (0..).zip(interpolant).filter(|t| t.1 != 0).map(move |(e, c)| (m.mul(&Monomial::power(w, e)), c))
            };
            terms = terms.into_iter().zip(interpolants).flat_map(expand).collect();
        }
        Some(terms)
    }
}

/// The c with `sums[j] = Σ c[i] nodes[i]^(j+1)`, if the nodes are distinct and not zero.
fn solve_vandermonde(field: Field, nodes: &[u64], sums: &[u64]) -> Option<Residues> {
    let mut master = zeros(nodes.len() + 1);
    master[0] = 1;
    for (i, node) in nodes.iter().enumerate() {
        limits::spend(12 + nodes.len() as u64 / 2);
        (0..=i).rev().for_each(|j| master[j + 1] = field.reduce(master[j + 1] + master[j] * (field.prime - node)));
    }
    let solve = |&node: &u64| {
        // Synthetic division gives the polynomial that vanishes at all the other nodes, highest power first.
        let (mut coefficient, mut numerator, mut value) = (0, 0, 0);
        for (m, sum) in master.iter().zip(sums[..nodes.len()].iter().rev()) {
            coefficient = field.reduce(coefficient * node + m);
            numerator = field.reduce(numerator + coefficient * sum);
            value = field.reduce((value + coefficient) * node);
        }
        (value != 0).then(|| field.reduce(numerator * field.inverse(value)))
    };
    nodes.iter().map(solve).collect()
}
