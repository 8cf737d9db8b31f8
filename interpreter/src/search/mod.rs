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

use crate::term::{Class, Term, limits};

impl Search<'_> {
    /// Searches, and gives the first antiderivative found and then the most promising others.
    pub fn antiderivatives(&mut self, integrand: Term) -> Vec<Derivation> {
        let (constant, varying) = integrand.split_constant_factor();
        let (root, start) = (self.goal(varying), limits::spent());
        self.further_terms = varying.terms().len() as u64 - 1;
        if !self.reach(root) {
            return Vec::new();
        }
        let work = limits::spent() - start;
        self.rebuild();
        let mut found = vec![self.derive(self.goals[root].class, &self.first_solutions())];
        if !self.is_good_enough(&found[0], varying) {
            self.go_on(root, work);
            self.rebuild();
            self.nominate(root, &mut found);
        }
        found.into_iter().map(|found| Derivation { value: found.value * constant, ..found }).collect()
    }

    /// egg times each rebuild, and its clock spins for up to 200 ms to calibrate itself on first use. It gets a stopped one.
    fn rebuild(&mut self) {
        quanta::with_clock(&quanta::Clock::mock().0, || self.graph.rebuild());
    }

    fn is_good_enough(&self, Derivation { value, steps }: &Derivation, integrand: Term) -> bool {
        value.leaves() <= self.strategy.enough
            && value.class() <= integrand.class().max(Class::Elementary)
            && (integrand.has_imaginary_unit() || !value.has_imaginary_unit())
            && !steps.iter().any(|(step, _)| self.jumps(*step))
    }

    /// After a run that failed, how far it got.
    pub fn progress(&mut self, integrand: Term) -> Partial {
        let (constant, varying) = integrand.split_constant_factor();
        let root = self.goal(varying);
        let mut partial = self.partial(root);
        self.rebuild();
        partial.derivation.value = partial.derivation.value * constant;
        partial
    }
}
