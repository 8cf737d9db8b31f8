//! The best that can be said of an integral that the search did not close.

use super::derivation::{Choice, Derivation};
use super::explore::{Search, State};
use super::graph::{Method, Node};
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
    /// Whether a terminal rule matches each of those, or an integral that led to it, which was searched to the end.
    pub no_closed_form: bool,
    /// Whether no rule applies to any integral that is left in the result.
    pub no_rule: bool,
    /// The unsolved goals that were passed, from the root on, each with the step that was taken from it.
    passed: Vec<(usize, Option<Node>)>,
}

struct Descent<'a, 'b> {
    search: &'a mut Search<'b>,
    choice: Choice,
    /// Whether each goal seen so far has a closed part.
    seen: FxHashMap<usize, Option<bool>>,
    stuck: Vec<Term>,
    no_closed_form: bool,
    passed: Vec<(usize, Option<Node>)>,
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
            passed: Vec::new(),
        };
        descent.follow(root, false);
        let Descent { mut choice, stuck, no_closed_form, passed, .. } = descent;
        let no_closed_form = no_closed_form && !stuck.is_empty();
        let no_rule = passed.iter().map(|(goal, _)| &self.goals[*goal]).all(|goal| {
            let by_rule = |step: usize| matches!(self.steps[step].method, Method::Rule(_));
            choice.contains_key(&self.graph.find(goal.class)) || !goal.alternatives.iter().any(|way| by_rule(way.step))
        });
        choice.extend(self.first_solutions());
        Partial { derivation: self.derive(self.goals[root].class, &choice), stuck, no_closed_form, no_rule, passed }
    }

    /// All the steps that were followed, even those that brought out nothing. Only its steps are of use.
    pub fn trail(&self, partial: &Partial) -> Derivation {
        let class = |goal: usize| self.graph.find(self.goals[goal].class);
        let taken = partial.passed.iter().filter_map(|(goal, node)| Some((class(*goal), node.clone()?)));
        let choice: Choice = taken.chain(self.first_solutions()).collect();
        match partial.passed.first() {
            Some((root, _)) => self.derive(class(*root), &choice),
            None => partial.derivation.clone(),
        }
    }

    /// A rule that applies on the way to a dead end, and its integrand, if the strategy did not go back to try it.
    pub fn untried(&mut self, partial: &Partial) -> Option<(Method, Term)> {
        (!self.strategy.backtrack).then_some(())?;
        // The others are those that a rule asked for as values. With an answer to one, that rule might have applied.
        let dead = (0..self.goals.len()).filter(|goal| self.goals[*goal].state == State::Dead);
        let goals: Vec<usize> = partial.passed.iter().map(|(goal, _)| *goal).chain(dead).collect();
        goals.into_iter().find_map(|goal| {
            let other = limits::attempt(self.strategy.work, || self.alternative(goal, 1, true)).ok()??;
            Some((self.steps[other.step].method, self.goals[goal].integrand))
        })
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
        // A terminal rule speaks of what no other rule closes, which a search that was cut short cannot tell.
        let labelled = labelled || self.search.goals[goal].state == State::Dead && self.search.is_labelled(integrand);
        // Fallbacks apply to so much that they say nothing of a failure, unless they barred the way to other rules.
        let with_fallbacks = !self.search.strategy.backtrack;
        let on_path = |need: &usize| self.seen.get(need) == Some(&None);
        let alternative = (self.search.goals[goal].alternatives.iter())
            .filter(|alternative| with_fallbacks || !alternative.fallback)
            .find(|alternative| !alternative.needs.iter().any(|(need, _)| on_path(need)))
            .filter(|_| self.seen.len() <= MOST_STEPS)
            .cloned();
        self.passed.push((goal, alternative.as_ref().map(|alternative| alternative.node.clone())));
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
