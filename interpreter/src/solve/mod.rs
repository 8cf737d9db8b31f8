//! One problem from end to end: search, extraction, simplification and verification.

mod assumed;
mod assumptions;
mod choice;
mod failure;
mod ranking;

pub use assumed::solve_assuming;
pub use failure::unknown_function;

use crate::algebra;
use crate::rule::{Library, open_integral};
use crate::search::{Derivation, Line, Method, Search, Usage};
use crate::term::Term;
use crate::term::limits::{self, Stop};
use assumptions::assumptions;
use choice::{Choice, choose, false_step};
use failure::failure;
use integrule_schema::Strategy;
use ranking::ranked;

pub struct Settings {
    pub strategy: Strategy,
    pub verify: bool,
    /// Whether to list the steps.
    pub steps: bool,
    /// Whether to write the e-graph.
    pub dot: bool,
    /// Whether to count how often each rule was tried.
    pub usage: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Solved {
        verified: bool,
    },
    NoClosedForm,
    /// The search ended at a function of this name, which the ruleset does not define.
    UnknownFunction(String),
    /// No rule applies to any integral that is left in the result.
    NoRule,
    /// Rules apply, but those that were followed lead to no answer.
    DeadEnd {
        /// A way that the strategy did not go back for, and its integrand.
        untried: Option<(Method, Term)>,
    },
    BudgetSpent,
    Timeout,
    /// Every answer was refuted. The message names the false step.
    Refuted(String),
    Failed(Stop),
}

pub struct Solution {
    pub ending: Ending,
    /// It holds an `Int` unless the problem is solved.
    pub value: Term,
    /// Whether it holds for real values only.
    pub real: bool,
    /// What it takes to be non-zero.
    pub assumptions: Vec<Term>,
    pub lines: Vec<Line>,
    /// The steps of the answer, in order.
    pub used: Vec<Method>,
    /// By ascending index in `Library::rules`.
    pub usage: Vec<(usize, Usage)>,
    /// The integrands on which the search got stuck.
    pub stuck: Vec<Term>,
    /// How many steps the search made, how many nodes its graph has, and the work of the whole problem.
    pub steps: usize,
    pub nodes: usize,
    pub work: u64,
    pub dot: Option<String>,
}

/// Integrates. The caller sets the deadline, and this lifts it once the answer is known.
pub fn solve(library: &Library, integrand: Term, settings: &Settings, show: &dyn Fn(Term) -> String) -> Solution {
    let (start, mut search) = (limits::spent(), Search::new(library, &settings.strategy));
    search.usage = settings.usage.then(Default::default);
    let (mut derivation, mut stuck) = (Derivation { value: open_integral(integrand), steps: Vec::new() }, Vec::new());
    let (mut plain, mut trail) = (integrand, None);
    let ending = limits::attempt(u64::MAX, || {
        plain = algebra::with_numbers_undisguised(integrand);
        let Some(first) = search.first(plain) else {
            let failure = failure(&mut search, library, plain, settings);
            (trail, stuck) = (failure.trail, failure.stuck);
            if let Some(found) = failure.derivation {
                derivation = found;
            }
            return failure.ending;
        };
        let ranked = ranked(first, &mut search, library, plain, settings);
        match choose(ranked, &search, integrand, settings.verify) {
            Some(Choice::Answer { derivation: found, verified }) => {
                derivation = found;
                Ending::Solved { verified }
            }
            Some(Choice::Refuted(found)) => Ending::Refuted(false_step(&search, library, &found, show)),
            None => Ending::BudgetSpent,
        }
    });
    let ending =
        ending.unwrap_or_else(|stop| if stop == Stop::Deadline { Ending::Timeout } else { Ending::Failed(stop) });
    let bounded = settings.strategy.work;
    limits::allow_grace();
    let told = trail.as_ref().unwrap_or(&derivation);
    let lines = settings.steps.then(|| limits::attempt(bounded, || search.narrate(plain, told)).ok());
    // An answer must not lose its assumptions to the clock.
    if ending != Ending::Timeout {
        limits::set_deadline(None);
    }
    let assumptions = limits::attempt(bounded / 50, || assumptions(&search, &derivation, integrand));
    limits::set_deadline(None);
    let mut usage: Vec<_> = search.usage.take().into_iter().flatten().collect();
    usage.sort_by_key(|(rule, _)| *rule);
    Solution {
        ending,
        value: derivation.value,
        real: is_real(&search, &derivation),
        assumptions: assumptions.unwrap_or_default(),
        lines: lines.flatten().unwrap_or_default(),
        used: derivation.steps.iter().map(|(step, _)| search.steps[*step].method).collect(),
        usage,
        stuck,
        steps: search.steps.len(),
        nodes: search.nodes(),
        work: limits::spent() - start,
        dot: settings.dot.then(|| search.dot(&derivation, show)),
    }
}

fn is_real(search: &Search, derivation: &Derivation) -> bool {
    derivation.steps.iter().any(|(step, _)| search.steps[*step].real)
}

#[cfg(test)]
mod round_trip;
#[cfg(test)]
mod tests;
