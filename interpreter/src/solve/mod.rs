//! One problem from end to end: search, extraction, simplification and verification.

use crate::algebra;
use crate::rule::{Library, open_integral};
use crate::search::{Burden, Derivation, Line, Method, Search, Usage};
use crate::simplify::Simplifier;
use crate::term::limits::{self, Stop};
use crate::term::{Kind, ROOT, Term};
use crate::verify::{self, Verdict};
use integrule_schema::Strategy;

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
    NoRule,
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
    let mut plain = integrand;
    let ending = limits::attempt(u64::MAX, || {
        plain = algebra::with_numbers_undisguised(integrand);
        let Some(first) = search.first(plain) else {
            let (timeout, exhausted) = (limits::out_of_time(), search.exhausted);
            // What was found so far is put together after the deadline, within a small budget.
            let grace = if timeout { settings.strategy.work / 50 } else { u64::MAX };
            limits::allow_grace();
            let partial = limits::attempt(grace, || search.progress(plain)).ok();
            let labelled = partial.as_ref().is_some_and(|partial| partial.no_closed_form && !partial.stuck.is_empty());
            if let Some(partial) = partial.filter(|partial| partial.derivation.value.has_integral()) {
                (derivation, stuck) = (partial.derivation, partial.stuck);
            }
            return match () {
                () if timeout => Ending::Timeout,
                () if labelled => Ending::NoClosedForm,
                () if exhausted => Ending::BudgetSpent,
                () => Ending::NoRule,
            };
        };
        let (mut refuted, mut unverified) = (None, None);
        for (found, value) in ranked(first, &mut search, library, plain, settings) {
            let real = is_real(&search, &found);
            // If the simplified form fails, the form as derived may still stand.
            for value in [value].into_iter().chain((value != found.value).then_some(found.value)) {
                match settings.verify.then(|| verify::verify(value, integrand, real)) {
                    verdict @ (None | Some(Verdict::Confirmed)) => {
                        derivation = Derivation { value, ..found };
                        return Ending::Solved { verified: verdict.is_some() };
                    }
                    Some(Verdict::Unknown) => {
                        _ = unverified.get_or_insert_with(|| Derivation { value, ..found.clone() })
                    }
                    Some(Verdict::Refuted | Verdict::OffCuts) => _ = refuted.get_or_insert_with(|| found.clone()),
                }
            }
        }
        if let Some(found) = unverified {
            derivation = found;
            return Ending::Solved { verified: false };
        }
        refuted.map_or(Ending::BudgetSpent, |found| Ending::Refuted(false_step(&search, library, &found, show)))
    });
    let ending =
        ending.unwrap_or_else(|stop| if stop == Stop::Deadline { Ending::Timeout } else { Ending::Failed(stop) });
    let bounded = settings.strategy.work;
    limits::allow_grace();
    let lines = settings.steps.then(|| limits::attempt(bounded, || search.narrate(plain, &derivation)).ok());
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

/// The first answer and those that exploring finds, with their simplified values, the cheapest first.
///
/// The first is what the strategy `first` would give, so no other strategy does worse.
fn ranked(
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

fn false_step(search: &Search, library: &Library, derivation: &Derivation, show: &dyn Fn(Term) -> String) -> String {
    let real = is_real(search, derivation);
    let mut steps = derivation.steps.iter().map(|(step, _)| &search.steps[*step]);
    match steps
        .find(|step| matches!(verify::verify(step.result, step.integrand, real), Verdict::Refuted | Verdict::OffCuts))
    {
        Some(step) => format!("the rule `{}` is false on {}", step.method.name(library), show(step.integrand)),
        None => format!("the answer {} was refuted, though no single step was", show(derivation.value)),
    }
}

/// The factors of the `!=` conditions and of the answer's constant denominators, but for those that the integrand needs.
fn assumptions(search: &Search, derivation: &Derivation, integrand: Term) -> Vec<Term> {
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
    assumed.retain(|base| !given.contains(base) && !base.contains(Term::symbol(ROOT)));
    assumed.sort_unstable();
    assumed.dedup();
    assumed
}

#[cfg(test)]
mod round_trip;
#[cfg(test)]
mod tests;
