//! Looks for an answer of a simpler kind than the best so far, whatever the order of the rules.

use super::derivation::Derivation;
use super::explore::{Search, State};
use super::policy::Queue;
use crate::term::{Class, INTEGRAL, Kind, Term};

/// The work for this beyond the strategy's patience. A simpler kind of answer often has the longer derivation.
const EXTRA_WORK: u64 = 600_000;
/// Nested radicals of a higher degree than this are many times as long as a sum over the roots of their polynomial.
const HIGHEST_NESTED_DEGREE: i64 = 4;

/// The highest class of function that a step may bring in, and whether it may bring in `I`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ceiling {
    pub class: Class,
    pub imaginary: bool,
    /// If it is given, no step may nest radicals deeply, or leave an integral with a root of a constant that this lacks.
    pub roots_of: Option<Term>,
}

impl Ceiling {
    pub(super) fn admits(self, result: Term) -> bool {
        let splits = |given: Term| {
            let is_new = |part: Term| root_index(part) > 1 && !part.has_x() && !given.contains(part);
            has_deep_radicals(result)
                || result.any(|part| matches!(part.kind(), Kind::Call(INTEGRAL, _)) && part.any(is_new))
        };
        result.class() <= self.class
            && (self.imaginary || !result.has_imaginary_unit())
            && !self.roots_of.is_some_and(splits)
    }
}

/// The n of an n-th root, and 1 for any other term.
fn root_index(term: Term) -> i64 {
    match term.kind() {
        Kind::Symbol("I") => 2,
        Kind::Power(_, exponent) => exponent.as_number().and_then(|k| k.denominator().to_i64()).unwrap_or(1),
        _ => 1,
    }
}

/// The highest product of the indices of roots that stand inside one another.
fn nested_degree(term: Term) -> i64 {
    crate::term::memoized(term, move || {
        root_index(term).saturating_mul(term.children().iter().copied().map(nested_degree).max().unwrap_or(1))
    })
}

fn has_deep_radicals(term: Term) -> bool {
    term.any(|part| {
        !part.has_x() && nested_degree(part) > HIGHEST_NESTED_DEGREE.max(root_index(part)) && root_index(part) > 1
    })
}

impl Search<'_> {
    /// An answer with sums over roots, if an integrand with the root of a sum has led to deeply nested radicals.
    pub fn with_root_sums(&mut self, integrand: Term, best: Term) -> Option<Derivation> {
        let is_root_of_sum = |part: Term| part.has_x() && root_index(part) > 1 && !part.base().is_x();
        let is_elementary = integrand.class() == Class::Algebraic && best.class() == Class::Elementary;
        (is_elementary && integrand.any(is_root_of_sum) && has_deep_radicals(best)).then_some(())?;
        // The solutions so far stand aside, so that the first ones are those of this search.
        let earlier: Vec<_> = self.goals.iter_mut().map(|goal| std::mem::take(&mut goal.solutions)).collect();
        // The search for alternatives has passed over the fallbacks.
        for goal in &mut self.goals {
            goal.candidates = Queue::Listed(self.library.candidates(goal.integrand));
        }
        let ceiling = Ceiling { class: Class::RootSum, imaginary: false, roots_of: Some(integrand) };
        let choice = self.search_under(integrand, ceiling).then(|| self.first_solutions());
        for (goal, mut solutions) in self.goals.iter_mut().zip(earlier) {
            goal.solutions.retain(|node| !solutions.contains(node));
            solutions.append(&mut goal.solutions);
            goal.solutions = solutions;
        }
        let root = self.root(integrand);
        let found = self.derive(self.goals[root].class, &choice?);
        Some(Derivation { value: found.value * integrand.split_constant_factor().0, ..found })
    }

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
