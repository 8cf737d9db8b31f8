//! Turns egg's explanation of an equality into steps.

use super::Values;
use super::graph::{Node, add};
use super::rewrites::ALGEBRA;
use crate::term::Term;
use egg::FlatTerm;

/// One step of an explanation.
pub struct Rewriting {
    /// The index in `Loaded::identities`, or none for a step of the algebra.
    pub identity: Option<usize>,
    pub before: Term,
    pub after: Term,
}

fn term_of(flat: &FlatTerm<Node>) -> Term {
    flat.node.operator.apply(&flat.children.iter().map(term_of).collect::<Vec<_>>())
}

fn reason_in(flat: &FlatTerm<Node>) -> Option<egg::Symbol> {
    flat.forward_rule.or(flat.backward_rule).or_else(|| flat.children.iter().find_map(reason_in))
}

impl Values<'_> {
    /// The steps from a term to another of its class. There are none unless the graph was made to explain.
    pub fn explain(&mut self, from: Term, to: Term) -> Vec<Rewriting> {
        let mut steps: Vec<Rewriting> = Vec::new();
        if !self.graph.are_explanations_enabled() || from == to {
            return steps;
        }
        let [start, end] = [from, to].map(|term| add(&mut self.graph, term));
        self.settle();
        if self.graph.find(start) != self.graph.find(end) {
            return vec![Rewriting { identity: None, before: from, after: to }];
        }
        let identities = &self.graph.analysis.library.loaded.identities;
        for flat in self.graph.explain_id_equivalence(start, end).make_flat_explanation() {
            let (before, after) = (steps.last().map_or(from, |step| step.after), term_of(flat));
            let reason = reason_in(flat).map_or(ALGEBRA, |reason| reason.as_str());
            let identity = identities.iter().position(|entry| *entry.record.name == *reason);
            // Much that is a step between nodes is none between canonical terms, and a detour is left out.
            if let Some(place) = steps.iter().position(|step| step.before == after) {
                steps.truncate(place);
            } else if let Some(last) = steps.last_mut().filter(|last| last.identity.is_none() && identity.is_none()) {
                last.after = after;
            } else if after != before {
                steps.push(Rewriting { identity, before, after });
            }
        }
        steps
    }

    /// The distinct identities of those steps.
    pub fn identities_between(&mut self, from: Term, to: Term) -> Vec<usize> {
        let mut identities = Vec::new();
        for identity in self.explain(from, to).into_iter().filter_map(|step| step.identity) {
            identities.extend((!identities.contains(&identity)).then_some(identity));
        }
        identities
    }
}
