//! The values of fractions modulo a prime, at random points that keep the relations of their field.
//!
//! The constants have one value throughout. So fractions that are linearly dependent over the constants have values that
//! are dependent too, which a small dense system shows without any polynomial being multiplied out.

use super::polynomial::{self, Poly};
use super::{Field, Fraction};
use crate::term::{Random, Rational, limits};
use num_traits::ToPrimitive;

/// The order of `ROOT_OF_UNITY`. It divides `P - 1`, and the quotient is prime, which makes roots easy to find.
const TORSION: u64 = 8;
const ROOT_OF_UNITY: u64 = 243_633_527;
/// Modulo this prime every number has an odd root, and -1, 2, 5, 7, 11 and 13 are squares.
const P: u64 = 268_392_569;
/// So many products of two residues, and one residue, fit in a word.
const PRODUCTS_IN_A_WORD: usize = 255;
const HIGHEST_DEGREE: u64 = 64;
/// Most points have no root of some radicand.
const MOST_DRAWS: usize = 256;
/// A system is taken to be complete once so many points in a row have added nothing to it.
const IDLE_POINTS: usize = 4;

pub fn times(a: u64, b: u64) -> u64 {
    a * b % P
}

pub fn power(base: u64, exponent: u64) -> u64 {
    let Some(top) = exponent.checked_ilog2() else { return 1 };
    (0..top).rev().fold(base, |power, bit| match exponent >> bit & 1 {
        0 => times(power, power),
        _ => times(times(power, power), base),
    })
}

fn inverse(value: u64) -> Option<u64> {
    limits::spend(6);
    (value != 0).then(|| power(value, P - 2))
}

fn residue(integer: &Rational) -> u64 {
    let short = integer.to_i64().or_else(|| (integer.to_big().numer() % P).to_i64());
    short.unwrap_or(0).rem_euclid(P.cast_signed()).cast_unsigned()
}

/// A random one of the roots of a residue other than zero.
fn root(value: u64, degree: u64, random: &mut Random) -> Option<u64> {
    const LARGE: u64 = (P - 1) / TORSION;
    limits::spend(12);
    let exponent = (0..degree.min(HIGHEST_DEGREE)).map(|k| 1 + k * LARGE).find(|n| n % degree == 0)? / degree;
    // This is right up to a root of unity.
    let start = times(power(value, exponent), power(ROOT_OF_UNITY, random.residue(TORSION)));
    let step = power(ROOT_OF_UNITY, degree);
    let turned = |&(root, raised): &(u64, u64)| Some((times(root, ROOT_OF_UNITY), times(raised, step)));
    let mut candidates = std::iter::successors(Some((start, power(start, degree))), turned).take(TORSION as usize);
    candidates.find(|(_, raised)| *raised == value && value != 0).map(|(root, _)| root)
}

/// A fraction with residues for its constants: a product of powers of polynomials in the variables that vary.
pub struct Image(Vec<(Vec<(polynomial::Powers, u64)>, i32)>);

impl Image {
    /// The numerator and the denominator.
    fn sides(&self, point: &[u64]) -> [u64; 2] {
        let mut sides = [1, 1];
        for (terms, k) in &self.0 {
            limits::spend(1 + terms.len() as u64 / 2);
            let term = |(powers, c): &(polynomial::Powers, u64)| {
                powers.iter().fold(*c, |product, &(v, k)| times(product, power(point[v], k.into())))
            };
            let side = &mut sides[usize::from(*k < 0)];
            *side = times(*side, power(terms.iter().map(term).sum::<u64>() % P, k.unsigned_abs().into()));
        }
        sides
    }

    /// The value, unless there is a pole.
    fn at(&self, point: &[u64]) -> Option<u64> {
        let [above, below] = self.sides(point);
        Some(if below == 1 { above } else { times(above, inverse(below)?) })
    }
}

/// The values of some fractions times the product of their denominators, unless that is zero.
pub fn proportional(images: &[Image], point: &[u64]) -> Option<Vec<u64>> {
    let (mut values, mut common) = (Vec::with_capacity(images.len()), 1);
    for [above, below] in images.iter().map(|image| image.sides(point)) {
        values.iter_mut().for_each(|value| *value = times(*value, below));
        values.push(times(above, common));
        common = times(common, below);
    }
    (common != 0).then_some(values)
}

pub struct Points {
    /// The value of each variable at the latest point.
    values: Vec<u64>,
    varies: Vec<bool>,
    /// Each root that varies, with its degree and its radicand, the innermost first.
    roots: Vec<(usize, u64, Image)>,
    random: Random,
}

impl Points {
    /// There are none if no values are found for the constant roots.
    pub fn new(field: &Field, varies: &dyn Fn(usize) -> bool) -> Option<Self> {
        let (count, relations) = (field.kernels.borrow().len(), field.relations.borrow().clone());
        relations.iter().all(|relation| relation.cyclotomic.is_none()).then_some(())?;
        let varies = (0..count).map(varies).collect();
        let mut points = Self { values: vec![0; count], varies, roots: Vec::new(), random: Random(0) };
        let (moving, fixed): (Vec<_>, Vec<_>) = relations.into_iter().partition(|it| points.varies[it.variable]);
        (0..MOST_DRAWS / 8).find_map(|_| {
            points.values.iter_mut().for_each(|value| *value = points.random.residue(P));
            fixed.iter().try_for_each(|relation| {
                let radicand = points.image(&field.assemble(relation.value.clone()));
                let mut terms = radicand.0.iter().flat_map(|(terms, _)| terms);
                let value = terms.all(|(powers, _)| powers.is_empty()).then(|| radicand.at(&[]))??;
                points.values[relation.variable] = root(value, relation.degree.into(), &mut points.random)?;
                Some(())
            })
        })?;
        let roots =
            moving.into_iter().map(|it| (it.variable, it.degree.into(), points.image(&field.assemble(it.value))));
        points.roots = roots.collect();
        Some(points)
    }

    pub fn image(&self, f: &Fraction) -> Image {
        let terms = |polynomial: &Poly| {
            limits::spend(2 * polynomial.len() as u64);
            let term = |(c, mut powers): (Rational, polynomial::Powers)| {
                let constants = powers.drain_filter(|(v, _)| !self.varies[*v]);
                let c = constants.fold(residue(&c), |c, (v, k)| times(c, power(self.values[v], k.into())));
                (powers, c)
            };
            let mut terms: Vec<_> = polynomial.terms().map(term).collect();
            terms.sort_unstable();
            terms.dedup_by(|next, kept| {
                let alike = next.0 == kept.0;
                kept.1 = (kept.1 + if alike { next.1 } else { 0 }) % P;
                alike
            });
            terms
        };
        let number = |n: Rational, k| (vec![(polynomial::Powers::new(), residue(&n))], k);
        let numbers = [number(f.parts.scale.numerator(), 1), number(f.parts.scale.denominator(), -1)];
        let primes = f.parts.powers.iter().map(|&(prime, k)| (terms(&f.field.polynomial(prime)), k));
        Image(primes.chain(f.parts.rest.iter().map(|rest| (terms(rest), 1))).chain(numbers).collect())
    }

    /// What `read` makes of the next point at which it has a value.
    fn next<T>(&mut self, read: &dyn Fn(&[u64]) -> Option<T>) -> Option<T> {
        (0..MOST_DRAWS).find_map(|_| {
            for (value, _) in self.values.iter_mut().zip(&self.varies).filter(|(_, varies)| **varies) {
                *value = self.random.residue(P);
            }
            for (v, degree, radicand) in &self.roots {
                self.values[*v] = root(radicand.at(&self.values)?, *degree, &mut self.random)?;
            }
            read(&self.values)
        })
    }

    /// Of so many functions, whose values `row` gives: those that occur in some dependency, and the number of
    /// independent dependencies. That is never less than the exact number. A row need not be reduced.
    pub fn dependent(&mut self, count: usize, row: &dyn Fn(&[u64]) -> Option<Vec<u64>>) -> Option<(Vec<usize>, usize)> {
        // For each column, the rest of the row that starts there with -1.
        let mut echelon: Vec<Option<Vec<u32>>> = vec![None; count];
        let (mut free, mut idle) = (count, 0);
        while free > 0 && idle < IDLE_POINTS {
            let is_new = insert(&mut echelon, self.next(row)?);
            (free, idle) = if is_new { (free - 1, 0) } else { (free, idle + 1) };
        }
        let mut weights = vec![0; count];
        for column in (0..count).rev() {
            weights[column] = match &echelon[column] {
                Some(rest) => {
                    rest.iter().zip(&weights[column + 1..]).map(|(a, b)| times((*a).into(), *b)).sum::<u64>() % P
                }
                None => 1 + self.random.residue(P - 1),
            };
        }
        Some(((0..count).filter(|column| weights[*column] != 0).collect(), free))
    }
}

/// Reduces a row by an echelon form, and says whether something was left to add to that.
fn insert(echelon: &mut [Option<Vec<u32>>], mut row: Vec<u64>) -> bool {
    for column in 0..row.len() {
        if column % PRODUCTS_IN_A_WORD == 0 {
            row.iter_mut().for_each(|entry| *entry %= P);
        }
        let (lead, rest) = (row[column] % P, &mut row[column + 1..]);
        limits::spend(rest.len() as u64 / 64);
        if let Some(pivot) = &echelon[column] {
            let lead = lead as u32;
            rest.iter_mut().zip(pivot).for_each(|(own, theirs)| *own += u64::from(lead) * u64::from(*theirs));
        } else if let Some(inverse) = inverse(lead) {
            echelon[column] = Some(rest.iter().map(|entry| times(entry % P, P - inverse) as u32).collect());
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, with_terms};

    fn dependent(texts: &[&str]) -> Option<(Vec<usize>, usize)> {
        let terms: Vec<_> = texts.iter().map(|text| read(text)).collect();
        let field = Field::new(&terms);
        let fractions: Vec<_> = terms.iter().map(|term| field.import(*term)).collect();
        let mut points = Points::new(&field, &|v| field.variable(v).has_x())?;
        let images: Vec<_> = fractions.iter().map(|f| points.image(f)).collect();
        points.dependent(images.len(), &|point| proportional(&images, point))
    }

    #[test]
    fn dependencies_over_the_constants_are_found_under_the_relations_of_roots() {
        with_terms(|| {
            assert_eq!(dependent(&["1", "x", "log(x)", "1/(a + x)"]), Some((vec![], 0)));
            assert_eq!(
                dependent(&["1/(x + I*sqrt(a))", "x^2", "1/(x^2 + a)", "x/(x^2 + a)"]),
                Some((vec![0, 2, 3], 1))
            );
            let roots = ["x", "1/(x + sqrt(x^2 + b))", "(1 + x)^(1/3)", "sqrt(x^2 + b)", "2^70*x/3"];
            assert_eq!(dependent(&roots), Some((vec![0, 1, 3, 4], 2)));
            assert_eq!(dependent(&["x", "sqrt(x^2)"]), Some((vec![], 0)));
            assert_eq!(dependent(&["x", "sqrt(3)*x"]), None);
        });
    }
}
