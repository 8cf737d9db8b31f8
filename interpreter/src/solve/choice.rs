//! Chooses among the ranked answers by verifying them, and names the false step if none stands.

use super::is_real;
use super::value::false_identity;
use crate::rule::Library;
use crate::search::{Derivation, Method, Search};
use crate::term::Term;
use crate::verify::{self, Verdict};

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
            let rule = || format!("the rule `{}` is false on {}", step.method.name(library), show(step.integrand));
            identity.flatten().unwrap_or_else(rule)
        }
        None => format!("the answer {} was refuted, though no single step was", show(derivation.value)),
    }
}
