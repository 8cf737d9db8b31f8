//! Factoring in one variable: factor modulo a prime, lift to a power of it, and recombine.

use super::cantor_zassenhaus::{EqualDegree, PossibleDegrees, distinct_degrees};
use super::field::{Field, Residues, trimmed};
use super::{Integer, Monomial, Poly, reserve};
use crate::term::{Random, limits};

/// Coefficients by ascending power.
type Dense = Vec<Integer>;

/// The irreducible factors of a primitive square-free polynomial in `v` alone, with a positive leading coefficient.
pub fn factor_univariate(f: &Poly, v: usize) -> Vec<Poly> {
    reserve::<Integer>(f.degree(v) as usize + 1);
    let mut dense = vec![Integer::ZERO; f.degree(v) as usize + 1];
    f.summands().iter().for_each(|(m, c)| dense[m.degree(v) as usize] = c.clone());
    let Some((field, modular, degrees)) = factor_modulo_prime(&dense) else { return vec![f.clone()] };
    // Mignotte's bound on the coefficients of a factor of at most half the degree, scaled to the lead of f.
    let bits = f.height().bits() + u64::from(f.len().ilog2() / 2 + f.degree(v) / 2) + 3;
    let (lifted, modulus) = lift(&dense, field, &modular, bits);
    let mut rest = f.clone();
    let mut factors = recombine(lifted, |chosen, others| {
        let degree = |factors: &[&Dense]| factors.iter().map(|g| g.len() - 1).sum::<usize>();
        if !degrees.contains(degree(chosen)) {
            return None;
        }
        let is_lower = degree(chosen) <= degree(others);
        let factor = product_as_factor(&rest, v, if is_lower { chosen } else { others }, &modulus)?;
        let cofactor = rest.exact_div(&factor)?;
        let found;
        (found, rest) = if is_lower { (factor, cofactor) } else { (cofactor, factor) };
        Some(found)
    });
    factors.push(rest);
    factors
}

/// Offers `extract` the subsets of up to half of the pieces, smallest first, and drops those that give a factor.
///
/// `extract` gets the subset and its complement. The factor that the last pieces make up is not returned.
pub fn recombine<T>(mut pieces: Vec<T>, mut extract: impl FnMut(&[&T], &[&T]) -> Option<Poly>) -> Vec<Poly> {
    let mut factors = Vec::new();
    let mut subset = vec![0];
    while 2 * subset.len() <= pieces.len() {
        limits::spend(4 + pieces.len() as u64);
        let size = subset.len();
        let chosen: Vec<_> = subset.iter().map(|&i| &pieces[i]).collect();
        let others: Vec<_> = (0..pieces.len()).filter(|i| !subset.contains(i)).map(|i| &pieces[i]).collect();
        let next = if let Some(factor) = extract(&chosen, &others) {
            factors.push(factor);
            subset.iter().rev().for_each(|&i| drop(pieces.remove(i)));
            // Every subset that starts earlier has already failed.
            Some((0, subset[0])).filter(|_| subset[0] + size <= pieces.len())
        } else {
            (0..size).rfind(|&i| subset[i] + size - i < pieces.len()).map(|i| (i, subset[i] + 1))
        };
        match next {
            Some((place, start)) => subset[place..].iter_mut().zip(start..).for_each(|(i, next)| *i = next),
            None => subset = (0..=size).collect(),
        }
    }
    factors
}

fn residues(f: &[Integer], field: Field) -> Residues {
    limits::spend(f.len() as u64 / 4);
    trimmed(f.iter().map(|c| c.residue(field.prime)).collect())
}

/// The monic factors modulo the best of a few primes, or nothing if their degrees prove irreducibility.
fn factor_modulo_prime(f: &[Integer]) -> Option<(Field, Vec<Residues>, PossibleDegrees)> {
    let count = |groups: &[EqualDegree]| groups.iter().map(EqualDegree::count).sum::<usize>();
    let images = Field::small().filter_map(|field| {
        let image = Some(residues(f, field)).filter(|image| image.len() == f.len())?;
        Some((field, distinct_degrees(field, image)?))
    });
    let mut degrees = PossibleDegrees::default();
    let (mut tried, mut fewest) = (Vec::new(), usize::MAX);
    for (field, groups) in images {
        degrees.restrict(&groups);
        if degrees.are_trivial() {
            return None;
        }
        fewest = fewest.min(count(&groups));
        tried.push((field, groups));
        // Another prime pays only if there are many subsets to recombine.
        if tried.len() >= (fewest / 2).min(8) {
            break;
        }
    }
    let (field, groups) = tried.into_iter().min_by_key(|(_, groups)| count(groups))?;
    let (mut factors, mut random) = (Vec::new(), Random(0));
    groups.into_iter().for_each(|group| group.split(field, &mut random, &mut factors));
    Some((field, factors, degrees))
}

/// The product of a number and polynomials, with balanced residues.
fn product<'a>(lead: &Integer, factors: impl IntoIterator<Item = &'a Dense>, modulus: &Integer) -> Dense {
    factors.into_iter().fold(vec![lead.clone()], |f, g| {
        limits::spend(2 + (f.len() * g.len() / 2) as u64);
        let mut product = vec![Integer::ZERO; f.len() + g.len() - 1];
        for (i, a) in f.iter().enumerate() {
            product[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum = &*sum + &(a * b));
        }
        product.iter_mut().for_each(|c| *c = c.balanced(modulus));
        product
    })
}

/// Lifts monic factors, one digit at a time, to a modulus of more than `bits` bits.
fn lift(f: &[Integer], field: Field, factors: &[Residues], bits: u64) -> (Vec<Dense>, Integer) {
    let image = residues(f, field);
    let inverses: Vec<_> = factors.iter().map(|g| field.inverse_modulo(field.quotient(image.clone(), g), g)).collect();
    let prime = Integer::Small(field.prime as i64);
    let digit = |c: &u64| Integer::Small(*c as i64).balanced(&prime);
    let mut lifted: Vec<Dense> = factors.iter().map(|g| g.iter().map(digit).collect()).collect();
    let mut modulus = prime.clone();
    while modulus.bits() <= bits {
        let next = &modulus * &prime;
        let excess = |(a, b): (&Integer, Integer)| (a + &-&b).exact_div(&modulus).expect("the lower digits agree");
        let error: Dense = f.iter().zip(product(&f[f.len() - 1], &lifted, &next)).map(excess).collect();
        let error = residues(&error, field);
        for ((lifted, g), inverse) in lifted.iter_mut().zip(factors).zip(&inverses) {
            let correction = field.multiply_modulo(&error, inverse, g);
            lifted.iter_mut().zip(&correction).for_each(|(c, d)| *c = &*c + &(&digit(d) * &modulus));
        }
        modulus = next;
    }
    (lifted, modulus)
}

/// The only factor of `f` that could be the product of these modular factors, unless its constant term rules it out.
fn product_as_factor(f: &Poly, v: usize, factors: &[&Dense], modulus: &Integer) -> Option<Poly> {
    let ((_, lead), (last, trailing)) = (f.summands().first()?, f.summands().last()?);
    if last.is_one() {
        (lead * trailing).exact_div(&factors.iter().fold(lead.clone(), |c, g| (&c * &g[0]).balanced(modulus)))?;
    }
    let coefficients = product(lead, factors.iter().copied(), modulus).into_iter().enumerate().rev();
    let summands = coefficients.filter(|(_, c)| !c.is_zero()).map(|(e, c)| (Monomial::power(v, e as u32), c));
    Some(Poly::from_sorted(summands.collect()).primitive().1)
}
