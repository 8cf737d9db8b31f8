//! The search for antiderivatives, in an e-graph.

mod derivation;
mod dot;
mod explore;
mod extract;
mod graph;
mod partial;

pub use derivation::{Derivation, Line};
pub use explore::{Search, Usage};
pub use extract::Burden;
pub use graph::{Method, Step};
pub use partial::Partial;

use crate::term::{Term, limits};

impl Search<'_> {
    /// Searches for antiderivatives, and says whether there is one.
    pub fn run(&mut self, integrand: Term) -> bool {
        let (root, start) = (self.goal(integrand.split_constant_factor().1), limits::spent());
        self.further_terms = self.goals[root].integrand.terms().len() as u64 - 1;
        let solved = self.reach(root);
        if solved {
            self.go_on(root, limits::spent() - start);
        }
        solved
    }

    /// After a run that succeeded, the first antiderivative found and then the most promising others.
    pub fn antiderivatives(&mut self, integrand: Term) -> Vec<Derivation> {
        let (constant, varying) = integrand.split_constant_factor();
        let root = self.goal(varying);
        self.graph.rebuild();
        self.nominate(root).into_iter().map(|found| Derivation { value: found.value * constant, ..found }).collect()
    }

    /// After a run that failed, how far it got.
    pub fn progress(&mut self, integrand: Term) -> Partial {
        let (constant, varying) = integrand.split_constant_factor();
        let root = self.goal(varying);
        let mut partial = self.partial(root);
        self.graph.rebuild();
        partial.derivation.value = partial.derivation.value * constant;
        partial
    }
}
