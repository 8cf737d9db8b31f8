//! Sparse linear systems over a field of rational functions.

use super::fraction::{Powers, exponent_of, raise};
use super::polynomial::{self, Poly};
use super::{Field, Fraction};
use crate::term::{Rational, limits};
use std::collections::BTreeMap;

/// A vector by its entries other than zero.
pub type Sparse<'f, Key> = BTreeMap<Key, Fraction<'f>>;

fn subtract<'f, Key: Ord + Clone>(from: &mut Sparse<'f, Key>, factor: &Fraction<'f>, vector: &Sparse<'f, Key>) {
    limits::spend(4 * vector.len() as u64);
    for (key, entry) in vector {
        let product = factor * entry;
        let difference = from.remove(key).map_or_else(|| -&product, |old| &old - &product);
        from.extend((!difference.is_zero()).then(|| (key.clone(), difference)));
    }
}

/// A basis of the combinations of the columns that are zero. Each has the weight 1 on its last column, and no weight on
/// the last column of another.
pub fn dependencies<'f, Key: Ord + Clone>(
    field: &'f Field,
    columns: impl IntoIterator<Item = Sparse<'f, Key>>,
) -> Vec<Sparse<'f, usize>> {
    // Each vector of the echelon form by its last key, with the combination of columns that it is.
    let mut echelon: BTreeMap<Key, (Sparse<Key>, Sparse<usize>)> = BTreeMap::new();
    let mut found = Vec::new();
    for (index, mut vector) in columns.into_iter().enumerate() {
        let mut origin = Sparse::from([(index, field.integer(1))]);
        while let Some((key, entry)) = vector.last_key_value()
            && let Some((pivot, pivot_origin)) = echelon.get(key)
        {
            let factor = entry / &pivot[key];
            subtract(&mut vector, &factor, pivot);
            subtract(&mut origin, &factor, pivot_origin);
        }
        match vector.keys().next_back().cloned() {
            Some(key) => _ = echelon.insert(key, (vector, origin)),
            None => found.push(origin),
        }
    }
    found
}

/// The least product of primes that hold such a variable which clears them from the denominators.
pub fn common_denominator<'a, 'f: 'a>(
    field: &'f Field,
    fractions: impl IntoIterator<Item = &'a Fraction<'f>>,
    varies: &dyn Fn(usize) -> bool,
) -> Fraction<'f> {
    let mut common = Powers::new();
    for &(prime, k) in fractions.into_iter().flat_map(|fraction| &fraction.parts.powers) {
        let lacking = -k - exponent_of(&common, prime);
        if lacking > 0 && field.polynomial(prime).variables().into_iter().any(varies) {
            raise(&mut common, prime, lacking);
        }
    }
    field.product(common.iter().map(|&(prime, k)| field.prime_power(prime, k)))
}

/// The coefficients of a fraction that is a polynomial in the variables that vary.
pub fn entries<'f>(fraction: &Fraction<'f>, varies: &dyn Fn(usize) -> bool) -> Option<Sparse<'f, polynomial::Powers>> {
    let field = fraction.field;
    let (above, scale) = fraction.split();
    let is_constant = |prime| !field.polynomial(prime).variables().into_iter().any(varies);
    scale.parts.powers.iter().all(|(prime, _)| is_constant(*prime)).then_some(())?;
    let mut groups: BTreeMap<polynomial::Powers, Vec<(Rational, polynomial::Powers)>> = BTreeMap::new();
    for (coefficient, powers) in above.terms() {
        let (varying, constant) = powers.into_iter().partition(|(v, _)| varies(*v));
        groups.entry(varying).or_default().push((coefficient, constant));
    }
    Some(groups.into_iter().map(|(key, terms)| (key, &field.fraction(&Poly::from_terms(terms)) * &scale)).collect())
}
