//! A compiled ruleset, and the ways to apply it to a term.

use super::evaluate::{Evaluator, Solver};
use super::formula::Clause;
use super::index::{Exponent, Signature};
use crate::syntax::{Expr, Spellings};
use crate::term::{self, Class, Features, Knowledge, Term, limits};
use integrule_schema::{Loaded, Mark, Rule};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

pub struct Library {
    /// The records as they were read.
    pub loaded: Loaded,
    pub spellings: Spellings,
    /// The rules in their order of priority, one entry for each row of a table.
    pub rules: Vec<Variant>,
    pub identities: Vec<Variant>,
    pub(super) defines: Vec<Vec<Clause>>,
    pub(super) functions: FxHashMap<String, FunctionFacts>,
}

/// A rule or an identity, for one row of its table.
pub struct Variant {
    /// The index of its record in `Loaded`.
    pub record: usize,
    /// Whether it only says that no closed form is known.
    pub terminal: bool,
    /// The pattern as written, with the row filled in.
    pub written: Expr,
    pub(super) signature: Signature,
    pub(super) exponent: Option<Exponent>,
    pub(super) clause: Clause,
}

pub(super) struct FunctionFacts {
    pub class: Class,
    pub derivatives: Vec<Option<Clause>>,
    pub values: Vec<Clause>,
}

/// What came of trying a rule or an identity on a term.
pub enum Application {
    NoMatch,
    /// The pattern matched, and this condition stopped it. An index past the last means that the result had no value.
    Stopped(usize),
    /// The result, and what `!=` conditions took to be non-zero.
    Applied(Term, Vec<Term>),
}

/// The index of a rule, and the exponent that it needs.
type Candidate = (usize, Option<Exponent>);

#[derive(Default)]
struct Candidates(FxHashMap<(Features, bool), Vec<Candidate>>);

impl Library {
    pub fn rule(&self, variant: usize) -> &Rule {
        &self.loaded.rules[self.rules[variant].record].record
    }

    /// Rules that hold for complex values take a step function for a constant, and would leave jumps. So a piecewise
    /// integrand is offered only to those marked as real.
    pub fn is_offered(&self, variant: usize, integrand: Term) -> bool {
        !integrand.is_piecewise() || self.rule(variant).marks.contains(&Mark::Real)
    }

    /// The indices in `rules` of those that can match an integrand, by the functions and powers that it holds.
    pub fn candidates(&self, integrand: Term) -> Rc<[usize]> {
        let key @ (features, _) = (integrand.features(), integrand.is_piecewise());
        let admits =
            |index: &usize| self.rules[*index].signature.admits(features) && self.is_offered(*index, integrand);
        let admitted = || (0..self.rules.len()).filter(admits).map(|rule| (rule, self.rules[rule].exponent)).collect();
        let present: SmallVec<[Exponent; 8]> =
            integrand.factors().iter().filter_map(|factor| factor.exponent().as_number()?.small()).collect();
        let mut known = term::cache::<Candidates>().borrow_mut();
        let admitted = known.0.entry(key).or_insert_with(admitted).iter();
        admitted.filter(|(_, wanted)| wanted.is_none_or(|n| present.contains(&n))).map(|(rule, _)| *rule).collect()
    }

    pub fn apply(&self, variant: &Variant, term: Term, solver: Option<Solver>) -> Application {
        self.apply_beyond(variant, term, solver, &[])
    }

    /// Tries further ways of matching while the result is one of those `known`.
    pub fn apply_beyond(&self, variant: &Variant, term: Term, solver: Option<Solver>, known: &[Term]) -> Application {
        let evaluator = Evaluator::new(self, solver);
        match evaluator.run_beyond(&variant.clause, &[term], known) {
            Some(result) => Application::Applied(result, evaluator.assumptions()),
            None => evaluator.furthest_condition().map_or(Application::NoMatch, Application::Stopped),
        }
    }

    /// Tries one of the `values` of a function by itself.
    pub fn apply_value(&self, head: &str, case: usize, arguments: &[Term]) -> Application {
        let evaluator = Evaluator::new(self, None);
        match self.functions.get(head).and_then(|function| evaluator.run(function.values.get(case)?, arguments)) {
            Some(result) => Application::Applied(result, evaluator.assumptions()),
            None => evaluator.furthest_condition().map_or(Application::NoMatch, Application::Stopped),
        }
    }

    /// The value of the `Define` of this name, if the ruleset has one and some case applies.
    pub fn helper(&self, name: &str, arguments: &[Term]) -> Option<Term> {
        let index = self.loaded.defines.iter().position(|define| *define.record.name == *name)?;
        let cases = Some(&self.defines[index])
            .filter(|cases| cases.iter().all(|case| case.patterns.len() == arguments.len()))?;
        Evaluator::new(self, None).run_cases(cases, arguments)
    }

    /// What the identities turn a term into at its root. Those that hold up to a constant are used only on request.
    pub fn identities(&self, term: Term, up_to_constant: bool) -> Vec<Term> {
        let usable = |identity: &&Variant| {
            (!term.has_x() || identity.signature.admits(term.features()))
                && (up_to_constant
                    || !self.loaded.identities[identity.record].record.marks.contains(&Mark::UpToConstant))
        };
        let evaluator = Evaluator::new(self, None);
        self.identities.iter().filter(usable).filter_map(|identity| evaluator.run(&identity.clause, &[term])).collect()
    }
}

impl Knowledge for Library {
    fn value(&self, head: &str, arguments: &[Term]) -> Option<Term> {
        limits::spend(2);
        Evaluator::new(self, None).run_cases(&self.functions.get(head)?.values, arguments)
    }

    fn derivative(&self, head: &str, arguments: &[Term], index: usize) -> Option<Term> {
        Evaluator::new(self, None).run(self.functions.get(head)?.derivatives.get(index)?.as_ref()?, arguments)
    }

    fn class(&self, head: &str) -> Class {
        self.functions.get(head).map_or(Class::Special, |function| function.class)
    }
}
