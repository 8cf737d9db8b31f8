//! One problem from end to end: search, extraction, simplification and verification.

mod assumed;
mod assumptions;
mod cases;
mod choice;
mod elementary;
mod failure;
mod ranking;
mod value;

pub use assumed::solve_assuming;
pub use cases::{Cases, special_cases};
pub use elementary::is_never_elementary;
pub use failure::unknown_function;
pub use value::simplify;

use crate::rule::{Library, open_integral};
use crate::search::{Derivation, Forms, Line, Method, Search, Steering, Usage};
use crate::simplify::may_be_disguised;
use crate::term::Term;
use crate::term::limits::{self, Stop};
use crate::value::{Halt, Values};
use assumptions::assumptions;
use choice::{Choice, false_step};
use failure::{Failure, failure};
use integrule_schema::Strategy;

/// The work for saturating an integrand that is stuck, and for searching on each of its forms.
const WORK_FOR_A_FORM: u64 = 120_000;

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
    pub classes: usize,
    pub work: u64,
    /// The classes and the nodes of the graph of values.
    pub values: [usize; 2],
    /// The iterations of egg's loop on both graphs, and why the search ended.
    pub iterations: usize,
    pub halt: Halt,
    /// What was taken for zero without a proof, and an identity that was found false.
    pub notes: Vec<String>,
    pub dot: Option<String>,
    /// The same e-graph as data, if the steps are listed.
    pub overview: Vec<crate::search::Explored>,
}

/// Integrates. The caller sets the deadline, and this lifts it once the answer is known.
pub fn solve(library: &Library, integrand: Term, settings: &Settings, show: &dyn Fn(Term) -> String) -> Solution {
    let (start, mut search) = (limits::spent(), Search::new(library, &settings.strategy));
    (search.usage, search.steering) = (settings.usage.then(Default::default), Steering::current());
    let (mut derivation, mut stuck) = (Derivation { value: open_integral(integrand), steps: Vec::new() }, Vec::new());
    let (mut plain, mut trail, mut identities, mut notes) = (integrand, None, Vec::new(), Vec::new());
    if settings.steps {
        search.values = Values::explaining(library);
    }
    let ending = limits::attempt(u64::MAX, || {
        plain = search.values.undisguised(integrand);
        let first = match first(&mut search, library, plain, settings) {
            Ok(first) => first,
            Err(failure) => {
                (trail, stuck) = (failure.trail, failure.stuck);
                if let Some(found) = failure.derivation {
                    derivation = found;
                }
                return failure.ending;
            }
        };
        let best = ranking::best(first, &mut search, library, [plain, integrand], settings, show);
        identities = best.identities;
        notes.extend(best.note);
        match best.choice {
            Some(Choice::Answer { derivation: found, verified }) => {
                derivation = found;
                Ending::Solved { verified }
            }
            Some(Choice::Refuted(found)) => Ending::Refuted(false_step(&search, library, &found, show)),
            None if limits::out_of_time() => Ending::Timeout,
            None => Ending::BudgetSpent,
        }
    });
    let ending =
        ending.unwrap_or_else(|stop| if stop == Stop::Deadline { Ending::Timeout } else { Ending::Failed(stop) });
    let bounded = settings.strategy.work;
    limits::allow_grace();
    let told = trail.as_ref().unwrap_or(&derivation);
    let lines = || lines(&mut search, [plain, integrand], told, identities);
    let lines = settings.steps.then(|| limits::attempt(bounded, lines).ok());
    notes.extend(value::presumptions(&mut search.values, show));
    // An answer must not lose its assumptions to the clock.
    if ending != Ending::Timeout {
        limits::set_deadline(None);
    }
    let assumptions = limits::attempt(bounded / 50, || assumptions(library, &search, &derivation, integrand));
    limits::set_deadline(None);
    search.survey(&derivation);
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
        classes: search.classes(),
        work: limits::spent() - start,
        values: [search.values.classes(), search.values.nodes()],
        iterations: search.iterations + search.values.iterations,
        halt: search.halt,
        notes,
        dot: settings.dot.then(|| search.dot(&derivation, show)),
        overview: if settings.steps { search.overview(&derivation) } else { Vec::new() },
    }
}

/// A first antiderivative, if need be of another form of the integrand or of one at which the search was stuck.
fn first(search: &mut Search, library: &Library, integrand: Term, settings: &Settings) -> Result<Derivation, Failure> {
    if let Some(first) = search.first(integrand) {
        return Ok(first);
    }
    let failure = failure(search, library, integrand, settings);
    let (forms, work) = match failure.ending {
        Ending::Timeout => return Err(failure),
        _ if !settings.strategy.backtrack => return Err(failure),
        Ending::NoClosedForm if !settings.strategy.saturate && !may_be_disguised(integrand) => return Err(failure),
        Ending::NoClosedForm if !settings.strategy.saturate => (Forms::Cheaper, WORK_FOR_A_FORM / 4),
        _ => (Forms::Any, WORK_FOR_A_FORM),
    };
    let solve = || search.try_forms(integrand, &failure.stuck, forms, work).then(|| search.first(integrand))?;
    limits::attempt(u64::MAX, solve).ok().flatten().ok_or(failure)
}

/// The steps of a derivation, after the rewriting of the given integrand and before the last simplification.
fn lines(search: &mut Search, [plain, given]: [Term; 2], derivation: &Derivation, identities: Vec<usize>) -> Vec<Line> {
    let mut lines = search.narrate(plain, derivation);
    if plain != given {
        let identities = search.values.identities_between(given, plain);
        lines.insert(0, Line::plain(Method::Rewrite, given, open_integral(plain), identities));
    }
    if let Some(last) = lines.last().filter(|last| last.whole != derivation.value && !derivation.value.has_integral()) {
        lines.push(Line::plain(Method::Simplify, last.whole, derivation.value, identities));
    }
    lines
}

fn is_real(search: &Search, derivation: &Derivation) -> bool {
    derivation.steps.iter().any(|(step, _)| search.steps[*step].real)
}

#[cfg(test)]
mod round_trip;
#[cfg(test)]
mod tests;
