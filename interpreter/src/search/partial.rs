//! The best that can be said of an integral that the search did not close.

use super::derivation::{Choice, Derivation};
use super::explore::{Search, State};
use crate::rule::Application;
use crate::term::{Term, limits};
use rustc_hash::FxHashMap;

/// A partial result follows no more steps than this: further down a runaway chain it only grows.
const MOST_STEPS: usize = 60;

/// How far an unsolved integral got.
pub struct Partial {
    pub derivation: Derivation,
    /// The integrands at which the preferred rules ended, whether or not they show in the result.
    pub stuck: Vec<Term>,
    /// Whether a terminal rule matches each of those, or an integral that led to it.
    pub no_closed_form: bool,
}

struct Descent<'a, 'b> {
    search: &'a mut Search<'b>,
    choice: Choice,
    /// Whether each goal seen so far has a closed part.
    seen: FxHashMap<usize, Option<bool>>,
    stuck: Vec<Term>,
    no_closed_form: bool,
}

impl Search<'_> {
    /// Follows the first rule for each integral, as far as that brings out a closed part.
    pub(super) fn partial(&mut self, root: usize) -> Partial {
        let mut descent = Descent {
            search: self,
            choice: Choice::default(),
            seen: FxHashMap::default(),
            stuck: Vec::new(),
            no_closed_form: true,
        };
        descent.follow(root, false);
        let Descent { mut choice, stuck, no_closed_form, .. } = descent;
        choice.extend(self.first_solutions());
        Partial { derivation: self.derive(self.goals[root].class, &choice), stuck, no_closed_form }
    }

    fn is_labelled(&self, integrand: Term) -> bool {
        let rules = self.library.candidates(integrand);
        rules.map(|rule| &self.library.rules[rule]).filter(|rule| rule.terminal).any(|rule| {
            matches!(
                limits::attempt(1 << 18, || self.library.apply(rule, integrand, None)),
                Ok(Application::Applied(..))
            )
        })
    }
}

impl Descent<'_, '_> {
    fn follow(&mut self, goal: usize, labelled: bool) -> bool {
        // The search gives up a step at its first dead end, so the others may not have been tried.
        if self.search.goals[goal].state == State::Solved || self.search.reach(goal) {
            return true;
        }
        if let Some(known) = self.seen.get(&goal) {
            return known.unwrap_or(false);
        }
        self.seen.insert(goal, None);
        let integrand = self.search.goals[goal].integrand;
        let labelled = labelled || self.search.is_labelled(integrand);
        let on_path = |need: &usize| self.seen.get(need) == Some(&None);
        let alternative = (self.search.goals[goal].alternatives.iter())
            .find(|alternative| !alternative.fallback && !alternative.needs.iter().any(|(need, _)| on_path(need)))
            .filter(|_| self.seen.len() <= MOST_STEPS)
            .cloned();
        let mut closed = false;
        if let Some(alternative) = alternative {
            closed = self.search.steps[alternative.step].result.terms().iter().any(|term| !term.has_integral());
            for (need, _) in alternative.needs.iter() {
                closed |= self.follow(*need, labelled);
            }
            if closed {
                self.choice.insert(self.search.graph.find(self.search.goals[goal].class), alternative.node);
            }
        } else {
            self.stuck.push(integrand);
            self.no_closed_form &= labelled;
        }
        self.seen.insert(goal, Some(closed));
        closed
    }
}
