//! Lets a caller steer a search: by another order of the rules, or by callbacks that rank rules and price answers.

use super::derivation::Derivation;
use super::explore::{Search, State};
use super::graph::Method;
use super::survey::Survey;
use crate::rule::{Candidates, Library};
use crate::syntax::{self, Syntax};
use crate::term::limits::{self, Stop};
use crate::term::{INTEGRAL, Kind, Term};
use integrule_schema::{Mark, Strategy};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::Instant;

/// The work for finding out whether one rule applies, before a callback is asked.
const WORK_FOR_A_CANDIDATE: u64 = 2_000_000;
/// The steps for the integrals that such a rule uses as values.
const STEPS_FOR_A_CANDIDATE: u32 = 200;
/// A larger term is not written out.
const MOST_LEAVES: u32 = 100_000;

/// An integrand that the search has come to, and the rules that apply to it. Expressions are in infix syntax.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// The integrand, without its constant factor.
    pub integrand: String,
    /// Its size as a tree.
    pub leaves: u64,
    /// In the order of the ruleset. There is at least one.
    pub candidates: Vec<Candidate>,
}

/// A rule that applies to an integrand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The name of the rule.
    pub rule: String,
    /// What it makes of the integral. `None` if that takes long to find, and then the rule may yet fail.
    pub result: Option<String>,
    /// The size of the result as a tree, or 0 without one.
    pub leaves: u64,
    /// How many integrals the result leaves open.
    pub integrals: u64,
}

/// An antiderivative that the search has found, and not yet verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Antiderivative {
    /// Its text, in infix syntax.
    pub result: String,
    /// Its size as a tree.
    pub leaves: u64,
    /// What the ruleset charges for it.
    pub cost: u64,
    /// The rules of its derivation, in order.
    pub rules: Vec<String>,
}

pub type Callback<Question, Reply> = Arc<dyn Fn(&Question) -> Result<Reply, String> + Send + Sync>;

/// How a search departs from its ruleset. Rules are given by their index in `Loaded::rules`.
#[derive(Clone, Default)]
pub struct Policy {
    /// The place of each rule in another order. A rule without one is never tried.
    pub places: Option<Arc<[Option<usize>]>>,
    pub lead: Option<Lead>,
    /// Gives the candidates to try, by their positions.
    pub rank: Option<Callback<Choice, Vec<usize>>>,
    pub cost: Option<Callback<Antiderivative, f64>>,
    /// Whether the time in a callback is added to the deadline.
    pub stops_clock: bool,
    /// In place of the one that the options name.
    pub strategy: Option<Strategy>,
    pub survey: Option<Arc<Survey>>,
}

/// A rule that goes first at one integrand.
#[derive(Clone)]
pub struct Lead {
    /// As a [`Choice`] gives them.
    pub integrand: String,
    pub leaves: u64,
    pub rule: usize,
    /// Whether no other rule is tried there.
    pub alone: bool,
}

/// Unwinds the stack when a callback has failed, with the message for the caller.
pub struct Refusal(pub String);

/// A policy at work on one problem.
pub struct Steering {
    pub policy: Policy,
    pub variable: String,
}

thread_local! {
    static CURRENT: RefCell<Option<Arc<Steering>>> = const { RefCell::new(None) };
}

impl Steering {
    /// Runs `job` with all its searches steered so. A definite integral, or one with cases, makes several.
    pub fn during<T>(steering: Option<Self>, job: impl FnOnce() -> T) -> T {
        struct Restore(Option<Arc<Steering>>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _restore = Restore(CURRENT.replace(steering.map(Arc::new)));
        job()
    }

    pub fn current() -> Option<Arc<Self>> {
        CURRENT.with_borrow(Clone::clone)
    }

    fn show(&self, library: &Library, term: Term) -> String {
        match term.leaves() {
            ..=MOST_LEAVES => limits::aside(|| syntax::print(term, &self.variable, Syntax::Infix, &library.spellings)),
            leaves => format!("<{leaves} leaves>"),
        }
    }

    /// The variants that the index lets through, in the policy's order.
    pub(super) fn ordered(&self, library: &Library, integrand: Term) -> Vec<usize> {
        let mut rules: Vec<usize> = library.candidates(integrand).collect();
        if let Some(places) = &self.policy.places {
            rules.retain(|rule| places[library.rules[*rule].record].is_some());
            rules.sort_by_key(|rule| places[library.rules[*rule].record]);
        }
        let is_here = |lead: &&Lead| {
            lead.leaves == u64::from(integrand.leaves()) && lead.integrand == self.show(library, integrand)
        };
        if let Some(lead) = self.policy.lead.as_ref().filter(is_here) {
            rules.retain(|rule| !lead.alone || library.rules[*rule].record == lead.rule);
            rules.sort_by_key(|rule| library.rules[*rule].record != lead.rule);
        }
        rules
    }

    pub(super) fn choice(&self, library: &Library, integrand: Term, applying: &[Applying]) -> Choice {
        let candidate = |(record, result): &Applying| Candidate {
            rule: library.loaded.rules[*record].record.name.value.clone(),
            result: result.map(|result| self.show(library, result)),
            leaves: result.map_or(0, |result| result.leaves().into()),
            integrals: result.map_or(0, integrals),
        };
        let candidates = applying.iter().map(candidate).collect();
        Choice { integrand: self.show(library, integrand), leaves: integrand.leaves().into(), candidates }
    }

    /// A callback may itself integrate, so it runs apart from the budgets of this problem.
    fn ask<Q, R>(&self, callback: &Callback<Q, R>, question: &Q) -> Result<R, String> {
        let start = Instant::now();
        let reply = limits::aside(|| catch_unwind(AssertUnwindSafe(|| callback(question))));
        if self.policy.stops_clock {
            limits::set_deadline(limits::deadline().and_then(|deadline| deadline.checked_add(start.elapsed())));
        }
        reply.unwrap_or_else(|_| Err("it panicked".to_owned()))
    }
}

fn refuse(callback: &str, subject: &str, fault: &str) -> ! {
    const LONGEST_SUBJECT: usize = 200;
    let mut shown: String = subject.chars().take(LONGEST_SUBJECT).collect();
    shown.extend((shown.len() < subject.len()).then_some("..."));
    resume_unwind(Box::new(Refusal(format!("the {callback} callback failed on {shown}: {fault}"))))
}

fn integrals(result: Term) -> u64 {
    match result.kind() {
        _ if !result.has_integral() => 0,
        Kind::Call(INTEGRAL, _) => 1,
        _ => result.children().iter().copied().map(integrals).sum(),
    }
}

/// What is wrong with a ranking of so many candidates.
fn fault(ranking: &[usize], count: usize) -> Option<String> {
    ranking.iter().enumerate().find_map(|(at, position)| match *position {
        beyond if beyond >= count => Some(format!("it gave the position {beyond}, and the last is {}", count - 1)),
        again if ranking[..at].contains(&again) => Some(format!("it gave the position {again} twice")),
        _ => None,
    })
}

/// A rule's index in `Loaded::rules`, and its result unless that takes too long to find.
pub(super) type Applying = (usize, Option<Term>);

/// The rules that are left to try on an integrand.
#[allow(clippy::large_enum_variant, reason = "the large one is the usual one, and a box would cost every search")]
pub(super) enum Queue<'a> {
    Listed(Candidates<'a>),
    Ranked { rules: Vec<usize>, next: usize, end: usize },
}

impl<'a> Queue<'a> {
    /// Makes this rule the only one left.
    pub fn narrow_to(&mut self, rule: usize) {
        match self {
            Self::Listed(candidates) => candidates.narrow_to(rule),
            Self::Ranked { rules, next, end } => {
                (*next, *end) = rules.iter().position(|it| *it == rule).map_or((0, 0), |at| (at, at + 1));
            }
        }
    }

    /// Makes the last rule the next one too.
    pub fn repeat(&mut self) {
        match self {
            Self::Listed(candidates) => candidates.repeat(),
            Self::Ranked { next, .. } => *next -= 1,
        }
    }

    /// Gives back all the rules after this one.
    pub fn reopen(&mut self, last: usize, library: &'a Library, integrand: Term) {
        match self {
            Self::Listed(candidates) => *candidates = library.candidates(integrand),
            Self::Ranked { rules, next, end } => (*next, *end) = (0, rules.len()),
        }
        self.find(|rule| *rule == last);
    }
}

impl Iterator for Queue<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::Listed(candidates) => candidates.next(),
            Self::Ranked { rules, next, end } => rules[..*end].get(*next).copied().inspect(|_| *next += 1),
        }
    }
}

impl Search<'_> {
    /// Puts the rules of a goal in the order of the policy, before the first is tried.
    #[inline]
    pub(super) fn steer(&mut self, goal: usize, with_fallbacks: bool) {
        if let (Some(steering), Queue::Listed(_)) = (&self.steering, &self.goals[goal].candidates) {
            let rules = self.ranked(steering, goal, with_fallbacks);
            self.goals[goal].candidates = Queue::Ranked { next: 0, end: rules.len(), rules };
        }
    }

    #[cold]
    fn ranked(&self, steering: &Steering, goal: usize, with_fallbacks: bool) -> Vec<usize> {
        let (library, integrand) = (self.library, self.goals[goal].integrand);
        let mut rules = steering.ordered(library, integrand);
        // With no way back, the rules for a sum that was split are only looked at for a message.
        let is_open = self.strategy.backtrack || self.goals[goal].alternatives.is_empty();
        let Some(rank) = steering.policy.rank.as_ref().filter(|_| is_open) else { return rules };
        rules.retain(|rule| with_fallbacks || !library.rules[*rule].has(Mark::Fallback));
        let applying = self.applying(steering, integrand, &rules, WORK_FOR_A_CANDIDATE);
        if limits::out_of_time() {
            limits::stop(Stop::Deadline);
        }
        if applying.is_empty() {
            return Vec::new();
        }
        let choice = steering.choice(library, integrand, &applying);
        let checked = |ranking: Vec<usize>| fault(&ranking, applying.len()).map_or(Ok(ranking), Err);
        let ranking = steering.ask(rank, &choice).and_then(checked);
        let records = ranking.unwrap_or_else(|fault| refuse("ranking", &choice.integrand, &fault)).into_iter();
        let rows = |record: usize| rules.iter().copied().filter(move |rule| library.rules[*rule].record == record);
        records.flat_map(|position| rows(applying[position].0)).collect()
    }

    /// Those of these variants that apply, each rule once. A search of their own tries them, and nothing is counted.
    pub(super) fn applying(&self, steering: &Steering, integrand: Term, rules: &[usize], work: u64) -> Vec<Applying> {
        let (library, deadline) = (self.library, limits::deadline());
        let strategy = Strategy { steps: STEPS_FOR_A_CANDIDATE, work: u64::MAX, ..*self.strategy };
        let (mut apart, mut found) = (Search::new(library, &strategy), Vec::<Applying>::new());
        apart.steering = steering.policy.places.clone().map(|places| {
            let policy = Policy { places: Some(places), ..Policy::default() };
            Arc::new(Steering { policy, variable: String::new() })
        });
        limits::aside(|| {
            limits::set_deadline(deadline);
            // A rule cannot use the integral that it is to solve.
            let own = apart.goal(integrand);
            apart.goals[own].state = State::Dead;
            for (rule, variant) in rules.iter().map(|rule| (*rule, &library.rules[*rule])) {
                if variant.terminal || found.last().is_some_and(|(record, _)| *record == variant.record) {
                    continue;
                }
                apart.visits = 0;
                match limits::attempt(work, || apart.apply(rule, integrand, &[])) {
                    Ok(step) => found.extend(step.map(|step| (variant.record, Some(step.result)))),
                    Err(Stop::Work) => found.push((variant.record, None)),
                    Err(_) => break,
                }
            }
        });
        found
    }

    /// Whether a callback gives the cost of answers.
    pub fn is_priced(&self) -> bool {
        self.steering.as_ref().is_some_and(|steering| steering.policy.cost.is_some())
    }

    /// The cost of an answer, or else a number that sorts as the callback's cost does.
    pub fn priced(&self, derivation: &Derivation, value: Term, cost: u64) -> u64 {
        let Some((steering, price)) = self.steering.as_ref().and_then(|it| Some((it, it.policy.cost.as_ref()?))) else {
            return cost;
        };
        let methods = derivation.steps.iter().map(|(step, _)| self.steps[*step].method);
        let rules = methods.filter(|method| matches!(method, Method::Rule(_)));
        let rules = rules.map(|method| method.name(self.library).to_owned()).collect();
        let answer =
            Antiderivative { result: steering.show(self.library, value), leaves: value.leaves().into(), cost, rules };
        match steering.ask(price, &answer) {
            Ok(price) if price.is_nan() => refuse("cost", &answer.result, "it gave NaN"),
            Ok(price) if price < 0.0 => !price.to_bits(),
            Ok(price) => price.to_bits() | 1 << 63,
            Err(fault) => refuse("cost", &answer.result, &fault),
        }
    }
}
