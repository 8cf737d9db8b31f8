//! What an answer takes to be non-zero.

use crate::algebra;
use crate::rule::{Library, is_made_up};
use crate::search::{Derivation, Search};
use crate::term::{Kind, Term, limits};

const WORK_FOR_CALLS: u64 = 30_000;

/// The factors of the `!=` conditions, of the answer's constant denominators and of what makes one of its calls infinite
/// for all x, but for those that the integrand needs.
pub fn assumptions(library: &Library, search: &Search, derivation: &Derivation, integrand: Term) -> Vec<Term> {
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
    let infinite = constants_at_poles(library, derivation.value, integrand);
    let given = if infinite.is_empty() { Vec::new() } else { constants_at_poles(library, integrand, Term::x()) };
    let mut assumed = bases(conditions.chain(denominators(derivation.value)).chain(infinite).collect());
    let given = bases([denominators(integrand), given].concat());
    assumed.retain(|base| !given.contains(base) && !base.any(is_made_up));
    assumed.sort_unstable();
    assumed.dedup();
    assumed
}

/// The constants whose zeros put a call of a term at an infinite value, whatever x is: `k` in `Ei(k/x)`. Calls that
/// `known` has too are passed over, and so are the logarithms of the bases of its exponentials.
fn constants_at_poles(library: &Library, term: Term, known: Term) -> Vec<Term> {
    fn constant_factors(term: Term, found: &mut Vec<Term>) {
        for factor in term.factors().iter().filter(|it| it.exponent().as_number().is_some_and(|n| n.is_positive())) {
            match factor.base() {
                base if !base.has_x() => found.push(base),
                base if base != *factor => constant_factors(base, found),
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    let mut visit = |part: Term| {
        if let Kind::Call(_, arguments) = part.kind()
            && part.has_parameter()
            && let Some(zero) = library.helper("infinite_where_zero", &[part])
            && !known.any(|it| it == part || it.exponent().has_x() && arguments == [it.base()])
        {
            constant_factors(zero, &mut found);
        }
        part.has_parameter()
    };
    _ = limits::attempt(WORK_FOR_CALLS, || term.walk(&mut visit));
    found
}
