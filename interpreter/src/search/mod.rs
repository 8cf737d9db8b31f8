//! The search for antiderivatives, in an e-graph.

mod alternatives;
mod ceiling;
mod derivation;
mod dot;
mod explore;
mod extract;
mod forms;
mod graph;
mod overview;
mod partial;
mod parts;
mod policy;
mod saturate;
mod survey;

pub use ceiling::Ceiling;
pub use derivation::{Derivation, Line};
pub use explore::{Search, Usage};
pub use extract::Burden;
pub use forms::Forms;
pub use graph::Method;
pub use overview::Explored;
pub use partial::Partial;
pub use parts::parts;
pub use policy::{Antiderivative, Callback, Candidate, Choice, Lead, Policy, Refusal, Steering};
pub use survey::{Fork, Survey, Surveyed};

use crate::term::{Class, Term, limits};
use crate::value::Halt;

/// An answer with more times the leaves of its integrand often has a much shorter form.
const USUAL_GROWTH: u32 = 9;

/// Whether a parameter stands in the exponent of what holds x. Hypergeometric functions are then in their place.
pub fn has_symbolic_exponent(term: Term) -> bool {
    term.any(|part| part.has_x() && part.exponent().split_constant_factor().0.has_parameter())
}

impl Search<'_> {
    /// Searches as far as a first antiderivative.
    pub fn first(&mut self, integrand: Term) -> Option<Derivation> {
        let (constant, varying) = integrand.split_constant_factor();
        let (root, start) = (self.goal(varying), limits::spent());
        self.further_terms = varying.terms().len() as u64 - 1;
        let reached = self.reach(root);
        self.first_work += limits::spent() - start;
        if !reached && !self.exhausted && self.strategy.backtrack {
            self.halt = Halt::Saturated;
        }
        reached.then_some(())?;
        let found = self.derive(self.goals[root].class, &self.first_solutions());
        Some(Derivation { value: found.value * constant, ..found })
    }

    /// Goes on after the first antiderivative, which simplifies to `value`.
    pub fn explore(&mut self, integrand: Term, value: Term) {
        let root = self.root(integrand);
        self.go_on(root, value.leaves() / 4 >= self.strategy.enough);
    }

    /// The most promising derivations, but for those that are `known`.
    pub fn nominees(&mut self, integrand: Term, known: &[&Derivation]) -> Vec<Derivation> {
        let (root, constant) = (self.root(integrand), integrand.split_constant_factor().0);
        let found = self.nominate(root, known).into_iter();
        let found = found.map(|found| Derivation { value: found.value * constant, ..found });
        found.filter(|found| known.iter().all(|known| known.value != found.value)).collect()
    }

    fn root(&mut self, integrand: Term) -> usize {
        self.goal(integrand.split_constant_factor().1)
    }

    /// Whether an answer, simplified to `value`, is not worth exploring for.
    pub fn is_good_enough(&self, derivation: &Derivation, value: Term, integrand: Term) -> bool {
        let enough = self.strategy.enough;
        // A short answer in special functions has an elementary form often if it is elliptic, and else hardly ever.
        let usual = match integrand.class() {
            Class::Rational | Class::Algebraic => Class::Elementary,
            class if self.strategy.saturate || !integrand.has_parameter() => class,
            class => class.max(if has_symbolic_exponent(integrand) { Class::Hypergeometric } else { Class::Special }),
        };
        value.leaves() <= integrand.leaves().saturating_mul(USUAL_GROWTH).clamp(enough / 3, enough)
            && value.class() <= usual
            && (integrand.has_imaginary_unit() || !value.has_imaginary_unit())
            && !derivation.steps.iter().any(|(step, _)| self.jumps(*step))
    }

    /// After a run that failed, how far it got.
    pub fn progress(&mut self, integrand: Term) -> Partial {
        let (constant, varying) = integrand.split_constant_factor();
        let root = self.goal(varying);
        let mut partial = self.partial(root);
        partial.derivation.value = partial.derivation.value * constant;
        partial
    }
}
