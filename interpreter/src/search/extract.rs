//! Picks the derivations that are worth building and comparing.
//!
//! egg's `Extractor` is quadratic in the length of a chain, and keeps one candidate. A cost of "highest class, then size"
//! is not monotone and terms cancel only once collected, so the estimates here only nominate.

use super::derivation::{Choice, Derivation};
use super::explore::{Goal, Search};
use super::graph::Node;
use crate::term::{Kind, Term, limits};
use egg::{Id, Language};
use integrule_schema::Cost;
use rustc_hash::FxHashMap;
use std::iter::repeat;

/// Each nominee has to be built and simplified. The second number is for a strategy that saturates.
const MOST_DEPARTURES: [usize; 2] = [3, 12];

/// What counts against an antiderivative.
#[derive(Clone, Copy, Default)]
pub struct Burden {
    class: u64,
    imaginary: bool,
    jumps: bool,
    leaves: u64,
    /// About how many of the leaves are x, and so grow in a substitution.
    variables: u64,
}

impl Burden {
    pub fn of(term: Term, jumps: bool) -> Self {
        let leaves = u64::from(term.leaves());
        let (class, imaginary) = (term.class() as u64, term.has_imaginary_unit());
        Self { class, imaginary, jumps, leaves, variables: occurrences_of_x(term) }
    }

    fn with(self, other: Self) -> Self {
        Self {
            class: self.class.max(other.class),
            imaginary: self.imaginary || other.imaginary,
            jumps: self.jumps || other.jumps,
            leaves: self.leaves.saturating_add(other.leaves).min(u32::MAX.into()),
            variables: self.variables.saturating_add(other.variables).min(u32::MAX.into()),
        }
    }

    /// The cost in leaves, charging nothing for what `granted` has already.
    pub fn cost(self, weights: &Cost, granted: Self) -> u64 {
        self.leaves
            + u64::from(weights.class) * self.class.saturating_sub(granted.class)
            + u64::from(weights.imaginary) * u64::from(self.imaginary && !granted.imaginary)
            + u64::from(weights.jump) * u64::from(self.jumps && !granted.jumps)
    }
}

fn occurrences_of_x(term: Term) -> u64 {
    match term.kind() {
        _ if !term.has_x() => 0,
        Kind::Variable => 1,
        _ => crate::term::memoized(term, move || {
            term.children().iter().copied().map(occurrences_of_x).fold(0, u64::saturating_add)
        }),
    }
}

struct Estimates<'a, 'b> {
    search: &'a Search<'b>,
    best: FxHashMap<Id, (Burden, u64)>,
    choice: Choice,
}

impl Estimates<'_, '_> {
    fn of_class(&self, class: Id) -> Option<Burden> {
        match &self.search.graph[class].nodes[..] {
            [node] if !matches!(node, Node::Int(_)) => self.of_node(node),
            _ => self.best.get(&self.search.graph.find(class)).map(|(burden, _)| *burden),
        }
    }

    fn of_node(&self, node: &Node) -> Option<Burden> {
        limits::spend(4);
        let own = Burden { leaves: 1, ..Burden::default() };
        let inner = node.children().iter().try_fold(own, |sum, child| Some(sum.with(self.of_class(*child)?)))?;
        Some(match *node {
            Node::Int(_) => return None,
            Node::Closed(term) | Node::Scale(term, _) => inner.with(Burden::of(term, false)),
            Node::Sum(_) => inner,
            Node::Subst(_, value) => {
                let value = Burden::of(value, false);
                let (leaves, variables) = (inner.variables * (value.leaves - 1), inner.variables * value.variables);
                Burden { variables: 0, ..inner }.with(Burden { leaves, variables, ..value })
            }
            Node::Step(step, _) => Burden { jumps: inner.jumps || self.search.jumps(step), ..inner },
        })
    }

    /// Lowers the estimates until nothing changes. A node costs more than its children, so the choice has no cycle.
    fn settle(&mut self, granted: Burden) {
        let (search, mut changed) = (self.search, true);
        while std::mem::take(&mut changed) {
            for goal in search.goals.iter().rev() {
                let class = search.graph.find(goal.class);
                for node in &goal.solutions {
                    let Some(burden) = self.of_node(node) else { continue };
                    let cost = burden.cost(&search.library.loaded.cost, granted);
                    if self.best.get(&class).is_none_or(|(_, known)| cost < *known) {
                        self.best.insert(class, (burden, cost));
                        self.choice.insert(class, node.clone());
                        changed = true;
                    }
                }
            }
        }
    }
}

impl<'a> Search<'a> {
    /// Whether a step's mark for jumps counts: only where the coefficients are numbers.
    pub fn jumps(&self, step: usize) -> bool {
        self.steps[step].jumps && !self.steps[step].integrand.has_parameter()
    }

    fn estimates(&self, granted: Burden) -> Estimates<'_, 'a> {
        let mut estimates = Estimates { search: self, best: FxHashMap::default(), choice: Choice::default() };
        estimates.settle(granted);
        estimates
    }

    /// For each step that led to an answer, the estimate of the cheapest one. What the best has is not charged for.
    pub(super) fn costs(&self) -> FxHashMap<usize, u64> {
        let granted = self.goals.first().and_then(|root| self.estimates(Burden::default()).of_class(root.class));
        let granted = granted.unwrap_or_default();
        let estimates = self.estimates(granted);
        let cost = |node: &Node| {
            let Node::Step(step, _) = *node else { return None };
            Some((step, estimates.of_node(node)?.cost(&self.library.loaded.cost, granted)))
        };
        self.goals.iter().flat_map(|goal| &goal.solutions).filter_map(cost).collect()
    }

    /// The steps of the derivation that seems the cheapest.
    pub(super) fn cheapest_steps(&self, root: usize) -> Vec<usize> {
        let class = self.goals[root].class;
        let granted = self.estimates(Burden::default()).of_class(class).unwrap_or_default();
        self.steps_of(class, &self.estimates(granted).choice)
    }

    /// The derivations that promise to be cheaper than those `known`. No two have the same value.
    pub(super) fn nominate(&self, root: usize, known: &[&Derivation]) -> Vec<Derivation> {
        let (class, mut found) = (self.goals[root].class, Vec::<Derivation>::new());
        if self.goals.iter().all(|goal| goal.solutions.len() < 2) {
            return found;
        }
        let mut built: Vec<Vec<usize>> =
            known.iter().map(|known| known.steps.iter().map(|(step, _)| *step).collect()).collect();
        let mut offer = |choice: &Choice| {
            let steps = self.steps_of(class, choice);
            if !built.contains(&steps) {
                built.push(steps);
                let derivation = self.derive(class, choice);
                let is_new = found.iter().chain(known.iter().copied()).all(|known| known.value != derivation.value);
                found.extend(is_new.then_some(derivation));
            }
        };
        // The first derivation stands whatever happens to these.
        let _ = limits::attempt(u64::MAX, || {
            let strict = self.estimates(Burden::default());
            offer(&strict.choice);
            let lenient = self.estimates(strict.of_class(class).unwrap_or_default());
            offer(&lenient.choice);
            if self.strategy.saturate {
                offer(&self.estimates(Burden { class: u64::MAX, imaginary: true, ..Burden::default() }).choice);
            }
            // Then those that depart from it at one integral, from the top.
            let used = self.steps_of(class, &lenient.choice);
            let chosen = |goal: &&Goal| used.iter().any(|step| self.steps[*step].integrand == goal.integrand);
            let goals = self.goals.iter().filter(|goal| goal.solutions.len() > 1).filter(chosen);
            let departures = goals.flat_map(|goal| repeat(self.graph.find(goal.class)).zip(&goal.solutions));
            let most = MOST_DEPARTURES[usize::from(self.strategy.saturate || self.is_priced())];
            for (at, node) in departures.filter(|(at, node)| lenient.choice.get(at) != Some(node)).take(most) {
                let mut choice = lenient.choice.clone();
                choice.insert(at, node.clone());
                if !self.reaches(node, at, &choice) {
                    offer(&choice);
                }
            }
        });
        found
    }

    fn reaches(&self, from: &Node, target: Id, choice: &Choice) -> bool {
        let (mut pending, mut seen) = (from.children().to_vec(), rustc_hash::FxHashSet::default());
        while let Some(class) = pending.pop().map(|class| self.graph.find(class)) {
            if seen.insert(class) {
                pending.extend(choice.get(&class).unwrap_or(&self.graph[class].nodes[0]).children());
            }
        }
        seen.contains(&target)
    }
}
