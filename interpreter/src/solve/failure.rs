//! Says why a search found no answer, and how far it got.

use super::{Ending, Settings};
use crate::algebra::risch;
use crate::rule::Library;
use crate::search::{Derivation, Partial, Search};
use crate::term::{DERIVATIVE, Kind, LIST, ROOT_SUM, Term, limits};

const WORK_FOR_A_PROOF: u64 = 2_000_000;

pub struct Failure {
    pub ending: Ending,
    /// What was found, unless it could not be put together.
    pub derivation: Option<Derivation>,
    /// The steps into a dead end, which go further than those of the result.
    pub trail: Option<Derivation>,
    pub stuck: Vec<Term>,
}

pub fn failure(search: &mut Search, library: &Library, integrand: Term, settings: &Settings) -> Failure {
    let (timeout, exhausted) = (limits::out_of_time(), search.exhausted);
    // What was found so far is put together after the deadline, within a small budget.
    let grace = if timeout { settings.strategy.work / 50 } else { u64::MAX };
    limits::allow_grace();
    let partial = limits::attempt(grace, || search.progress(integrand)).ok();
    let Some(partial) = partial.filter(|partial| partial.derivation.value.has_integral()) else {
        let ending = if timeout { Ending::Timeout } else { Ending::BudgetSpent };
        return Failure { ending, derivation: None, trail: None, stuck: Vec::new() };
    };
    let ending = if timeout { Ending::Timeout } else { ending(search, library, integrand, &partial, exhausted) };
    let trail = (settings.steps && matches!(ending, Ending::DeadEnd { .. }))
        .then(|| limits::attempt(settings.strategy.work / 50, || search.trail(&partial)).ok());
    Failure { ending, trail: trail.flatten(), derivation: Some(partial.derivation), stuck: partial.stuck }
}

fn ending(search: &mut Search, library: &Library, integrand: Term, partial: &Partial, exhausted: bool) -> Ending {
    let unknown = partial.stuck.iter().find_map(|integrand| unknown_function(library, *integrand));
    let untried = search.untried(partial);
    match unknown {
        // Another way may succeed, so nothing can be said of the integral itself.
        _ if untried.is_some() && !exhausted => Ending::DeadEnd { untried },
        // The ruleset cannot tell an arbitrary function from one that it merely lacks.
        Some(name) if partial.no_closed_form || !exhausted => Ending::UnknownFunction(name),
        None if partial.no_closed_form && untried.is_none() && parts_speak_for(integrand, &partial.stuck) => {
            Ending::NoClosedForm
        }
        _ if exhausted => Ending::BudgetSpent,
        _ if partial.no_rule => Ending::NoRule,
        _ => Ending::DeadEnd { untried },
    }
}

/// Whether the integrals at which a search ended, none of which has a known closed form, speak for the whole integrand.
///
/// With numbers for coefficients they may cancel each other, or be a part of a derivative, so a proof is asked for where
/// there can be one.
fn parts_speak_for(integrand: Term, stuck: &[Term]) -> bool {
    integrand.has_parameter()
        || if risch::may_be_decided(integrand) {
            risch::is_never_elementary(integrand, WORK_FOR_A_PROOF)
        } else {
            stuck.len() == 1
        }
}

/// The name of a function of x in the term that the ruleset does not define.
pub fn unknown_function(library: &Library, term: Term) -> Option<String> {
    let is_known = |head: &str| {
        [LIST, ROOT_SUM].contains(&head) || library.loaded.functions.iter().any(|entry| *entry.record.name == *head)
    };
    let mut found = None;
    term.walk(&mut |part| {
        match part.kind() {
            _ if !part.has_x() || found.is_some() => return false,
            Kind::Call(DERIVATIVE, [_, function, _]) => {
                found = if let Kind::Symbol(name) = function.kind() { Some(name.to_owned()) } else { None };
            }
            Kind::Call(head, _) if !is_known(head) => found = Some(head.to_owned()),
            _ => {}
        }
        true
    });
    found
}
