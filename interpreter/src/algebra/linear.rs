//! Sparse linear systems over a field of rational functions.

use super::Fraction;
use crate::term::limits;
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

/// The coefficients, by index, of a combination of the columns that is the target. Earlier columns are preferred.
pub fn combination<'f, Key: Ord + Clone>(
    columns: impl IntoIterator<Item = Sparse<'f, Key>>,
    target: Sparse<'f, Key>,
) -> Option<Sparse<'f, usize>> {
    // Each vector of the echelon form by its last key, with the combination of columns that it is.
    let mut echelon: BTreeMap<Key, (Sparse<Key>, Sparse<usize>)> = BTreeMap::new();
    let reduce =
        |echelon: &BTreeMap<Key, (Sparse<'f, Key>, Sparse<'f, usize>)>, mut vector: Sparse<'f, Key>, mut origin| {
            while let Some((key, entry)) = vector.last_key_value()
                && let Some((pivot, pivot_origin)) = echelon.get(key)
            {
                let factor = entry / &pivot[key];
                subtract(&mut vector, &factor, pivot);
                subtract(&mut origin, &factor, pivot_origin);
            }
            (vector, origin)
        };
    for (index, column) in columns.into_iter().enumerate() {
        let Some(one) = column.values().next().map(|entry| entry.field.integer(1)) else { continue };
        let (vector, origin) = reduce(&echelon, column, Sparse::from([(index, one)]));
        if let Some(key) = vector.keys().next_back().cloned() {
            echelon.insert(key, (vector, origin));
        }
    }
    let (left, negated) = reduce(&echelon, target, Sparse::new());
    left.is_empty().then(|| negated.into_iter().map(|(index, coefficient)| (index, -&coefficient)).collect())
}
