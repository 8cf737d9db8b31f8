//! What an answer takes to be non-zero.

use crate::algebra;
use crate::rule::is_made_up;
use crate::search::{Derivation, Search};
use crate::term::{Kind, Term};

/// The factors of the `!=` conditions and of the answer's constant denominators, but for those that the integrand needs.
pub fn assumptions(search: &Search, derivation: &Derivation, integrand: Term) -> Vec<Term> {
    let denominators = |term: Term| {
        let mut found = Vec::new();
        term.walk(&mut |part| {
            if let Kind::Power(base, exponent) = part.kind() {
                found.extend((!base.has_x() && exponent.as_number().is_some_and(|n| n.is_negative())).then_some(base));
            }
            part.has_parameter()
        });
        found
    };
    let bases = |terms: Vec<Term>| {
        let factors = terms.into_iter().flat_map(|term| algebra::factor(term).factors().to_vec());
        let vanishing = factors.filter(|factor| factor.exponent().as_number().is_some_and(|n| n.is_positive()));
        let bases = vanishing.map(Term::base).filter(|base| base.has_parameter());
        bases.map(|base| if algebra::seems_negative(base) { -base } else { base }).collect::<Vec<_>>()
    };
    let conditions = derivation.steps.iter().flat_map(|(step, _)| search.steps[*step].assumptions.iter().copied());
    let (mut assumed, given) =
        (bases(conditions.chain(denominators(derivation.value)).collect()), bases(denominators(integrand)));
    assumed.retain(|base| !given.contains(base) && !base.any(is_made_up));
    assumed.sort_unstable();
    assumed.dedup();
    assumed
}
