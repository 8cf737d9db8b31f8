//! Chooses among the ranked answers by verifying them, and names the false step if none stands.

use super::is_real;
use super::value::false_identity;
use crate::rule::Library;
use crate::search::{Derivation, Method, Search};
use crate::term::Term;
use crate::verify::{self, Verdict};
use crate::{facts, numeric};

pub enum Choice {
    Answer { derivation: Derivation, verified: bool },
    Refuted(Derivation),
}

/// The first answer that is confirmed, or else the first that cannot be evaluated.
pub fn choose(ranked: Vec<(Derivation, Term)>, search: &Search, integrand: Term, verify: bool) -> Option<Choice> {
    let (mut refuted, mut unverified) = (None, None);
    for (found, value) in ranked {
        let real = is_real(search, &found);
        // If the simplified form fails, the form as derived may still stand.
        for value in [value].into_iter().chain((value != found.value).then_some(found.value)) {
            match verify.then(|| verify::verify(value, integrand, real)) {
                None | Some(Verdict::Confirmed) => {
                    return Some(Choice::Answer { derivation: Derivation { value, ..found }, verified: verify });
                }
                Some(Verdict::Unknown) => _ = unverified.get_or_insert_with(|| Derivation { value, ..found.clone() }),
                Some(Verdict::Refuted | Verdict::OffCuts) => _ = refuted.get_or_insert_with(|| found.clone()),
            }
        }
    }
    unverified.map(|derivation| Choice::Answer { derivation, verified: false }).or(refuted.map(Choice::Refuted))
}

/// A constant divisor that is zero at some typical values of its parameters, as `sqrt(a^2) - a` is.
fn vanishing_divisor(term: Term) -> Option<Term> {
    let mut divisors = Vec::new();
    term.walk(&mut |part| {
        divisors.extend((!part.has_x() && part.exponent().coefficient().is_negative()).then(|| part.base()));
        part.has_parameter()
    });
    let vanishes = |it: &Term| (0..8).any(|seed| facts::typical(*it, seed).is_some_and(numeric::vanishes));
    divisors.into_iter().filter(|divisor| divisor.has_parameter()).find(vanishes)
}

pub fn false_step(
    search: &Search,
    library: &Library,
    derivation: &Derivation,
    show: &dyn Fn(Term) -> String,
) -> String {
    let real = is_real(search, derivation);
    let mut steps = derivation.steps.iter().map(|(step, _)| &search.steps[*step]);
    match steps
        .find(|step| matches!(verify::verify(step.result, step.integrand, real), Verdict::Refuted | Verdict::OffCuts))
    {
        Some(step) => {
            let identity = (step.method == Method::Rewrite).then(|| false_identity(&search.values, library, show));
            let (name, integrand) = (step.method.name(library), show(step.integrand));
            let rule = || match vanishing_divisor(step.result) {
                Some(zero) => format!(
                    "the rule `{name}` divides by {}, which is zero for a whole range of values: \
                     assume the signs of its parameters",
                    show(zero)
                ),
                None => format!("the rule `{name}` is false on {integrand}"),
            };
            identity.flatten().unwrap_or_else(rule)
        }
        None => format!("the answer {} was refuted, though no single step was", show(derivation.value)),
    }
}
