//! Offers an integrand to the rules in the other forms of its class of values.

use super::explore::{Search, State};
use super::graph::{Method, Step};
use crate::rule::open_integral;
use crate::term::{Term, limits};
use crate::value::{Identities, Price};

/// A larger integrand is not saturated.
const MOST_LEAVES: u32 = 150;
/// The most integrands that are saturated for one problem, after the whole.
const MOST_STUCK: usize = 4;
/// Unless the strategy saturates, no form is begun once so many times the work for one has been spent.
const FORMS_IN_FULL: u64 = 3;
/// The share of the strategy's steps that one form may take.
const SHARES_OF_STEPS: u64 = 16;

/// Which forms of an integrand are worth a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forms {
    Any,
    Cheaper,
}

impl Search<'_> {
    /// Tries the forms of the whole integrand, and then of those at which the search was `stuck`, until it is solved.
    /// Saturating one of them takes at most `work`, and so does the search on each of its forms.
    pub fn try_forms(&mut self, integrand: Term, stuck: &[Term], wanted: Forms, work: u64) -> bool {
        let (root, exhausted, halt) = (self.root(integrand), self.exhausted, self.halt);
        let mut goals = vec![root];
        goals.extend(stuck.iter().map(|stuck| self.goal(*stuck)).filter(|goal| *goal != root).take(MOST_STUCK));
        // A runaway chain of steps may have spent them all.
        self.visits = self.visits.min(u64::from(self.strategy.steps) / 2);
        let shares = if self.strategy.saturate { u64::MAX } else { FORMS_IN_FULL };
        let ends = limits::spent().saturating_add(work.saturating_mul(shares)).min(self.last_work);
        let solved = goals.into_iter().any(|goal| {
            self.solve_by_form(goal, wanted, work, ends)
                && (goal == root || self.try_again(root, work.saturating_mul(4)))
        });
        (self.exhausted, self.halt) = (exhausted, if solved { Default::default() } else { halt });
        solved
    }

    /// Searches once more, since what was a dead end may be one no longer.
    fn try_again(&mut self, root: usize, work: u64) -> bool {
        let is_open = |state: State, alternatives: usize| state == State::Dead && alternatives > 0;
        for goal in self.goals.iter_mut().filter(|goal| is_open(goal.state, goal.alternatives.len())) {
            goal.state = State::Waiting;
        }
        self.reach_within(root, work)
    }

    fn solve_by_form(&mut self, goal: usize, wanted: Forms, work: u64, ends: u64) -> bool {
        let integrand = self.goals[goal].integrand;
        if integrand.leaves() > MOST_LEAVES || limits::spent() >= ends {
            return false;
        }
        self.values.saturate(integrand, work, Identities::All);
        let price = Price::strict(self.library);
        let is_wanted = |form: &Term| match wanted {
            Forms::Any => *form != integrand,
            Forms::Cheaper => price.of(*form) < price.of(integrand),
        };
        let mut forms = self.values.forms(integrand);
        forms.retain(|form| is_wanted(form) && !self.forms.values().any(|tried| tried == form));
        forms.into_iter().take_while(|_| limits::spent() < ends).any(|form| {
            self.last_visit = self.visits + u64::from(self.strategy.steps) / SHARES_OF_STEPS;
            let solved = self.guarded(work, |search| {
                let step = Step::plain(Method::Rewrite, integrand, open_integral(form));
                search.forms.insert(search.steps.len(), form);
                search.record(goal, step, true);
                let last = search.goals[goal].alternatives.last().cloned();
                last.is_some_and(|alternative| search.pursue(goal, &alternative))
            });
            self.last_visit = u64::MAX;
            solved
        })
    }
}
