//! Looks back on a search for the places at which another order of the rules would have led elsewhere.

use super::derivation::Derivation;
use super::explore::{Goal, Search};
use super::graph::Method;
use super::policy::{Applying, Choice};
use crate::term::{Term, limits};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What to find out about the searches of one problem. Rules are given by their index in `Loaded::rules`.
#[derive(Default)]
pub struct Survey {
    /// The most integrands of a search at which the rules that were not reached are tried. Those of the answer go first.
    pub integrands: usize,
    /// The work for one such try. A rule that needs more counts as one that applies.
    pub work: u64,
    /// Whether each fork gets its `choice`.
    pub texts: bool,
    pub found: Mutex<Surveyed>,
}

#[derive(Default)]
pub struct Surveyed {
    /// The rules that gave a step, in the answer or not.
    pub fired: BTreeSet<usize>,
    pub forks: Vec<Fork>,
    /// Whether the problem has bounds. The rules for those are not traced.
    pub definite: bool,
}

/// An integrand to which several rules apply.
pub struct Fork {
    /// In the order of the search.
    pub rules: Vec<usize>,
    /// How many of them the search took.
    pub taken: usize,
    /// Whether a step of the result works on it.
    pub in_result: bool,
    pub choice: Option<Choice>,
}

impl Survey {
    pub fn found(&self) -> MutexGuard<'_, Surveyed> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Search<'_> {
    /// Adds this search, which has ended with this result, to the policy's survey.
    pub fn survey(&self, result: &Derivation) {
        let Some((steering, survey)) = self.steering.as_ref().and_then(|it| Some((it, it.policy.survey.as_ref()?)))
        else {
            return;
        };
        let in_result: FxHashSet<Term> = result.steps.iter().map(|(step, _)| self.steps[*step].integrand).collect();
        let taken = self.goals.iter().map(|goal| (goal.integrand, self.taken(goal)));
        let mut goals: Vec<(Term, Vec<Applying>)> = taken.filter(|(_, taken)| !taken.is_empty()).collect();
        goals.sort_by_key(|(integrand, _)| !in_result.contains(integrand));
        survey.found().fired.extend(goals.iter().flat_map(|(_, taken)| taken).map(|(record, _)| *record));
        for (integrand, mut applying) in goals.into_iter().take(survey.integrands) {
            let (taken, rules) = (applying.len(), limits::aside(|| steering.ordered(self.library, integrand)));
            let is_taken = |rule: &usize| applying.iter().any(|(it, _)| *it == self.library.rules[*rule].record);
            let later = &rules[rules.iter().rposition(is_taken).map_or(0, |last| last + 1)..];
            applying.extend(self.applying(steering, integrand, later, survey.work));
            if applying.len() > 1 {
                let choice = survey.texts.then(|| steering.choice(self.library, integrand, &applying));
                let rules = applying.iter().map(|(record, _)| *record).collect();
                survey.found().forks.push(Fork { rules, taken, in_result: in_result.contains(&integrand), choice });
            }
        }
    }

    /// The rules whose steps a goal was given, each once.
    fn taken(&self, goal: &Goal) -> Vec<Applying> {
        let mut taken = Vec::<Applying>::new();
        for alternative in goal.alternatives.iter().take(if self.strategy.backtrack { usize::MAX } else { 1 }) {
            let step = &self.steps[alternative.step];
            if let Method::Rule(rule) = step.method
                && taken.iter().all(|(record, _)| *record != self.library.rules[rule].record)
            {
                taken.push((self.library.rules[rule].record, Some(step.result)));
            }
        }
        taken
    }
}
