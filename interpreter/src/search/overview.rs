//! The e-graph as a reader sees it: a class for each integral, with the steps that lead from it to others.

use super::derivation::Derivation;
use super::explore::Search;
use super::graph::{Method, Node};
use crate::term::{Term, limits};
use egg::{Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};

/// The class of an integral. The first of an overview is the problem's.
pub struct Explored {
    pub integrand: Term,
    /// The other terms in its class of values, if it was saturated.
    pub forms: Vec<Term>,
    pub ways: Vec<Way>,
}

/// A `Step` node.
pub struct Way {
    pub method: Method,
    pub result: Term,
    /// The classes of the integrals in the result, by index. The sums, multiples and substitutions between are left out.
    pub needs: Vec<usize>,
    /// The estimate that extraction goes by. A step that was not followed to an answer has none.
    pub cost: Option<u64>,
    pub chosen: bool,
}

impl Search<'_> {
    pub fn overview(&self, derivation: &Derivation) -> Vec<Explored> {
        let places: FxHashMap<Id, usize> = self.goals.iter().map(|goal| self.graph.find(goal.class)).zip(0..).collect();
        let chosen: FxHashSet<usize> = derivation.steps.iter().map(|(step, _)| *step).collect();
        let costs = limits::aside(|| self.costs());
        let way = |node: &Node| {
            let Node::Step(index, body) = *node else { return None };
            let (step, needs) = (&self.steps[index], self.integrals_under(body, &places));
            Some(Way {
                method: step.method,
                result: step.result,
                needs,
                cost: costs.get(&index).copied(),
                chosen: chosen.contains(&index),
            })
        };
        let class = |(integrand, class): (Term, Id)| {
            let mut nodes = self.graph[class].nodes.clone();
            nodes.sort();
            let forms = self.values.forms(integrand).into_iter().filter(|form| *form != integrand).collect();
            Explored { integrand, forms, ways: nodes.iter().filter_map(way).collect() }
        };
        self.goals.iter().map(|goal| class((goal.integrand, goal.class))).collect()
    }

    fn integrals_under(&self, body: Id, places: &FxHashMap<Id, usize>) -> Vec<usize> {
        let (mut pending, mut seen, mut found) = (vec![body], FxHashSet::default(), Vec::new());
        while let Some(class) = pending.pop().map(|class| self.graph.find(class)) {
            match places.get(&class) {
                _ if !seen.insert(class) => {}
                Some(place) => found.push(*place),
                None => pending.extend(self.graph[class].nodes[0].children().iter().rev()),
            }
        }
        found
    }
}
