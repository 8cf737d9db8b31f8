//! Looks for an answer of a simpler kind than the best so far, whatever the order of the rules.

use super::explore::{Search, State};
use crate::term::{Class, Term};

/// The work for this beyond the strategy's patience. A simpler kind of answer often has the longer derivation.
const EXTRA_WORK: u64 = 600_000;

/// The highest class of function that a step may bring in, and whether it may bring in `I`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ceiling {
    pub class: Class,
    pub imaginary: bool,
}

impl Ceiling {
    pub(super) fn admits(self, result: Term) -> bool {
        result.class() <= self.class && (self.imaginary || !result.has_imaginary_unit())
    }
}

impl Search<'_> {
    /// Searches depth first again, past `Final`, and passes over each step that is above the ceiling.
    pub fn search_under(&mut self, integrand: Term, ceiling: Ceiling) -> bool {
        let root = self.root(integrand);
        self.reopen();
        let before: Vec<State> = self.goals.iter().map(|goal| goal.state).collect();
        for goal in self.goals.iter_mut().filter(|goal| goal.state == State::Solved) {
            goal.state = State::Waiting;
        }
        self.ceiling = Some(ceiling);
        let found = self.reach_within(root, self.patience().saturating_add(EXTRA_WORK));
        self.ceiling = None;
        for (index, goal) in self.goals.iter_mut().enumerate() {
            let unsolved = before.get(index).copied().unwrap_or(State::Waiting);
            goal.state = if goal.solutions.is_empty() { unsolved } else { State::Solved };
        }
        found
    }
}
