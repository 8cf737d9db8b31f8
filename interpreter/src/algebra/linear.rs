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

/// The earliest columns of which the last is a combination, itself too, as their images modulo a prime show.
/// That spares [`dependencies`] the long fractions of the others. With related constants it is all the columns.
pub fn needed_for_last<Key: Ord + Clone>(field: &Field, columns: &[Sparse<Key>]) -> Option<Vec<usize>> {
    const P: u64 = Poly::MODULUS;
    let image = |column: &Sparse<Key>| -> Option<BTreeMap<Key, u64>> {
        let entries = column.iter().map(|(key, entry)| (key.clone(), entry.polynomials()));
        entries.map(|(key, (above, below))| Some((key, above.residue_over(&below).filter(|n| *n != 0)?))).collect()
    };
    let is_free = field.relations.borrow().iter().all(|relation| field.variable(relation.variable).has_x());
    let Some(images) = is_free.then(|| columns.iter().map(image).collect::<Option<Vec<_>>>()).flatten() else {
        return Some((0..columns.len()).collect());
    };
    /// `a*own - b*other`, so that nothing is divided.
    fn cross<Key: Ord + Clone>(own: &mut BTreeMap<Key, u64>, [a, b]: [u64; 2], other: &BTreeMap<Key, u64>) {
        limits::spend(1 + (own.len() + other.len()) as u64 / 4);
        own.values_mut().for_each(|entry| *entry = *entry * a % P);
        for (key, theirs) in other {
            let entry = own.entry(key.clone()).or_default();
            *entry = (*entry + (P - b) * theirs) % P;
        }
        own.retain(|_, entry| *entry != 0);
    }
    let (mut echelon, mut last) = (BTreeMap::<Key, (BTreeMap<Key, u64>, BTreeMap<usize, u64>)>::new(), None);
    for (index, mut vector) in images.into_iter().enumerate() {
        let mut origin = BTreeMap::from([(index, 1)]);
        while let Some((key, entry)) = vector.last_key_value()
            && let Some((pivot, pivot_origin)) = echelon.get(key)
        {
            let weights = [pivot[key], *entry];
            cross(&mut vector, weights, pivot);
            cross(&mut origin, weights, pivot_origin);
        }
        last = vector.is_empty().then(|| origin.keys().copied().collect());
        echelon.extend(vector.keys().next_back().cloned().map(|key| (key, (vector, origin))));
    }
    last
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
