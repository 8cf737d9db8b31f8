//! Puts the answers that the search finds in the order of their cost.

use super::Settings;
use crate::rule::Library;
use crate::search::{Burden, Derivation, Search};
use crate::simplify::Simplifier;
use crate::term::{Term, limits};

/// The first answer and those that exploring finds, with their simplified values, the cheapest first.
///
/// The first is what the strategy `first` would give, so no other strategy does worse.
pub fn ranked(
    first: Derivation,
    search: &mut Search,
    library: &Library,
    integrand: Term,
    settings: &Settings,
) -> Vec<(Derivation, Term)> {
    let simplifier = Simplifier::new(library, integrand);
    let simplified =
        |value: Term| limits::attempt(settings.strategy.work, || simplifier.simplify(value)).unwrap_or(value);
    let value = simplified(first.value);
    if search.is_good_enough(&first, value, integrand) {
        return vec![(first, value)];
    }
    let mut others = search.others(integrand, &first, value);
    let cost = |derivation: &Derivation, value: Term| {
        let jumps = derivation.steps.iter().any(|(step, _)| search.jumps(*step));
        Burden::of(value, jumps).cost(&library.loaded.cost, Burden::of(integrand, false))
    };
    let digits = |value: Term| if value.leaves() < 1 << 20 { value.leaves_of_long_numbers() } else { 0 };
    others.sort_by_cached_key(|found| cost(found, found.value));
    let (mut cheapest, mut ranked) = (cost(&first, value), vec![(first, value)]);
    for found in others {
        // Simplifying may take away most of the leaves, but none of the charges.
        let hopeful = cost(&found, found.value) - u64::from(found.value.leaves()) < cheapest;
        let value = if hopeful { simplified(found.value) } else { found.value };
        cheapest = cheapest.min(cost(&found, value));
        ranked.push((found, value));
    }
    ranked.sort_by_cached_key(|(found, value)| cost(found, *value) + digits(*value));
    ranked
}
