//! Factoring over the integers.
//!
//! Contents, proofs of irreducibility and special shapes come first, as they settle most polynomials. What is left is
//! factored at a point in one variable, and the factors are lifted.

use super::Poly;
use super::binomial::{Binomial, prime_factors};
use super::field::Field;
use super::grading::Grading;
use super::hensel::{lift_factor, sample_point, with_zeros};
use super::substitution::Point;
use super::zassenhaus::{factor_univariate, recombine};
use crate::term::{Random, Rational};

type Factors = Vec<(Poly, u32)>;

impl Poly {
    /// The signed content, and the irreducible factors with their multiplicities. Zero has content zero and no factors.
    ///
    /// The factors are primitive, with positive leading coefficients. They ascend by number of terms, and then as
    /// polynomials are ordered.
    pub fn factor(&self) -> (Rational, Vec<(Self, u32)>) {
        if self.is_constant() {
            return (self.leading_coefficient(), Vec::new());
        }
        let (content, monomial, rest) = self.reduced();
        let mut factors: Factors = monomial.powers().map(|(v, e)| (Self::variable(v), e)).collect();
        factors.extend(factor_reduced(&rest));
        factors.sort_by(|(f, _), (g, _)| (f.len(), f).cmp(&(g.len(), g)));
        (content.to_rational(), factors)
    }
}

/// Factors each of some coprime parts.
fn refine(parts: impl IntoIterator<Item = (Poly, u32)>, factor: impl Fn(&Poly) -> Factors) -> Factors {
    parts.into_iter().flat_map(|(part, m)| factor(&part).into_iter().map(move |(f, n)| (f, m * n))).collect()
}

fn once(factors: impl IntoIterator<Item = Poly>) -> Factors {
    factors.into_iter().map(|f| (f, 1)).collect()
}

fn factor_reduced(f: &Poly) -> Factors {
    let Some(v) = f.lowest_variable() else { return Vec::new() };
    if f.is_plainly_irreducible() {
        return once([f.clone()]);
    }
    if let Some(binomial) = Binomial::new(f) {
        if binomial.is_irreducible() {
            return once([f.clone()]);
        }
        let parts = once(binomial.cyclotomic_factors());
        return match parts.len() {
            _ if binomial.splits_completely() => parts,
            1 => factor_square_free(f),
            _ => refine(parts, factor_reduced),
        };
    }
    if let Some(factors) = factor_by_content(f, v) {
        return factors;
    }
    if f.has_irreducible_images(v) {
        return once([f.clone()]);
    }
    if let Some(factors) = f.degrees().powers().filter(|power| power.0 != v).find_map(|(w, _)| factor_by_content(f, w))
    {
        return factors;
    }
    if f.degree(v) == 2 {
        return factor_quadratic(f, v);
    }
    if let Some(grading) = Grading::of(f) {
        let factors = factor_reduced(&grading.dehomogenize(f));
        return factors.into_iter().map(|(factor, m)| (grading.homogenize(&factor), m)).collect();
    }
    let strides = f.strides();
    if strides.is_empty() {
        return refine(f.square_free_in(v), factor_square_free);
    }
    // Inflation keeps parts square-free and coprime, as no variable divides them.
    match &factor_reduced(&f.deflated(&strides))[..] {
        [(core, 1)] if strides.len() == 1 => factor_inflated(core, strides[0]),
        [(_, 1)] => factor_square_free(f),
        parts => refine(parts.iter().map(|(part, m)| (part.inflated(&strides), *m)), factor_reduced),
    }
}

/// Factors an irreducible polynomial with `v^stride` in place of v.
///
/// By Capelli's theorem that splits only if it does for a prime that divides the stride, or for 4.
fn factor_inflated(core: &Poly, (v, stride): (usize, u32)) -> Factors {
    for step in prime_factors(stride.into()).into_iter().chain(stride.is_multiple_of(4).then_some(4)) {
        let parts = factor_square_free(&core.inflated(&[(v, step)]));
        if step == stride {
            return parts;
        }
        if parts.len() > 1 {
            return refine(parts.iter().map(|(part, m)| (part.inflated(&[(v, stride / step)]), *m)), factor_reduced);
        }
    }
    once([core.inflated(&[(v, stride)])])
}

fn factor_by_content(f: &Poly, v: usize) -> Option<Factors> {
    let content = f.content_in(v);
    (!content.is_one()).then(|| refine(once([f.over(&content), content]), factor_reduced))
}

/// Factors a reduced polynomial that is primitive and quadratic in `v`.
fn factor_quadratic(f: &Poly, v: usize) -> Factors {
    let [c, b, a] = [0, 1, 2].map(|degree| f.coefficient(v, degree));
    let Some(root) = (&(&b * &b) - &(&a * &c).scale(&4.into())).exact_root(2) else { return once([f.clone()]) };
    let factor = (&f.derivative(v) + &root).primitive_in(v);
    if root.is_zero() { vec![(factor, 2)] } else { once([f.over(&factor), factor]) }
}

/// Factors a reduced square-free polynomial that is primitive in each of its variables.
fn factor_square_free(f: &Poly) -> Factors {
    let variables = f.variables();
    let Some(lowest) = f.lowest_variable() else { return Vec::new() };
    match f.degree(lowest) {
        1 => once([f.clone()]),
        2 => factor_quadratic(f, lowest),
        _ if variables.len() == 1 => once(factor_univariate(f, lowest)),
        _ => {
            // The leading coefficient is multiplied into the factors while they are lifted, so it should be small.
            let cost = |&(v, reverse): &(usize, bool)| {
                let lead = f.coefficient(v, if reverse { 0 } else { f.degree(v) });
                (lead.len(), lead.degrees().total_degree(), f.degree(v))
            };
            match variables.iter().flat_map(|&v| [(v, false), (v, true)]).min_by_key(cost).unwrap_or((lowest, false)) {
                (v, false) => once(factor_by_lifting(f, v)),
                (v, true) => {
                    let factors = factor_by_lifting(&f.reversed(v).with_positive_lead(), v);
                    once(factors.iter().map(|g| g.reversed(v).with_positive_lead()))
                }
            }
        }
    }
}

fn factor_by_lifting(f: &Poly, v: usize) -> Vec<Poly> {
    let image = |point: &Point| f.at(point).primitive().1;
    let is_faithful = |image: &Poly| image.degree(v) == f.degree(v) && is_square_free(image, v);
    let mut random = Random(0);
    let mut points =
        (0..).map(|attempt| sample_point(f.degrees(), v, attempt, &mut random)).filter(|p| is_faithful(&image(p)));
    let mut best: Option<(Vec<_>, Vec<_>)> = None;
    // An image may split further than the polynomial does, so a sparse point must do as well as a general one.
    for sparse in [false, true] {
        let mut point = points.next().expect("the range of the points grows until one is faithful");
        if sparse {
            point =
                with_zeros(f, point, |image| image.len() > 2 && is_faithful(image) && image.common_monomial().is_one());
        }
        let pieces = factor_univariate(&image(&point), v);
        if pieces.len() == 1 {
            return vec![f.clone()];
        }
        if best.as_ref().is_none_or(|(_, fewest)| pieces.len() <= fewest.len()) {
            best = Some((point, pieces));
        }
    }
    let (point, pieces) = best.expect("two points were tried");
    let mut rest = f.clone();
    let mut factors = recombine(pieces, |chosen, _| {
        let image = chosen.iter().fold(Poly::one(), |product, piece| &product * piece);
        let factor = lift_factor(&rest, v, &point, &image, &leading_multiple(&rest, v, &point, &image))?;
        rest = rest.over(&factor);
        Some(factor)
    });
    factors.push(rest);
    factors
}

/// A multiple of the leading coefficient of the factor of `f` with this primitive image.
///
/// As in Wang's method, a factor of the lead of `f` is left out if its value does not divide the image's.
fn leading_multiple(f: &Poly, v: usize, point: &Point, image: &Poly) -> Poly {
    let value = image.leading_in(v).scale(&f.at(point).content());
    let (content, factors) = f.leading_in(v).factor();
    let mut multiple = Poly::constant(&content).gcd(&value);
    for (factor, multiplicity) in factors {
        let divisor = factor.at(point);
        let quotients = std::iter::successors(value.exact_div(&divisor), |rest| rest.exact_div(&divisor));
        multiple = &multiple * &factor.pow(quotients.take(multiplicity as usize).count() as u32);
    }
    multiple
}

fn is_square_free(f: &Poly, v: usize) -> bool {
    f.evaluate(Field::LARGE, 0).faithful_image(v).is_some_and(|image| Field::LARGE.is_square_free(&image))
        || f.gcd(&f.derivative(v)).is_constant()
}
