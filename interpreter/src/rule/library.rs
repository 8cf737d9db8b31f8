//! A compiled ruleset, and the ways to apply it to a term.

use super::evaluate::{Evaluator, Solver};
use super::formula::Clause;
use super::lazy::Lazy;
use super::sieve::Sieve;
use super::tabulated::Tabulated;
use crate::syntax::Spellings;
use crate::term::{Behaviour, Class, Formula, Knowledge, Term, limits};
use integrule_schema::{Loaded, Mark, Rule};
use rustc_hash::FxHashMap;
use std::{cell::RefCell, sync::Arc};

pub struct Library {
    /// The records as they were read.
    pub loaded: Arc<Loaded>,
    pub spellings: Spellings,
    /// The rules in their order of priority, one entry for each row of a table.
    pub rules: Vec<Variant>,
    /// The indices of those that are marked `Whole`.
    pub whole: Vec<usize>,
    /// As `rules`, for the rules with bounds, which the search for an antiderivative never sees.
    pub definite: Vec<Variant>,
    pub identities: Vec<Variant>,
    pub(super) rule_sieve: Sieve,
    pub(super) identity_sieve: Sieve,
    pub(super) defines: Vec<Lazy<Vec<Clause>>>,
    pub(super) functions: FxHashMap<String, Lazy<FunctionFacts>>,
    /// The index in `defines` of each helper that the engine can call by name.
    pub(super) helpers: FxHashMap<String, usize>,
    pub(super) tabulated: Tabulated,
    /// For each record of an identity, the first whose name begins as its own does, up to the `/`.
    pub families: Vec<usize>,
}

/// A rule or an identity, for one row of its table.
pub struct Variant {
    /// The index of its record in `Loaded`.
    pub record: usize,
    /// Whether it only says that no closed form is known.
    pub terminal: bool,
    /// Its place among the rows of its record's table.
    pub row: usize,
    /// One bit for each mark of the record, since the search asks at every try.
    pub(super) marks: u32,
    pub(super) clause: Lazy<Clause>,
}

pub(super) struct FunctionFacts {
    pub class: Class,
    pub derivatives: Vec<Option<Clause>>,
    pub values: Vec<Clause>,
    pub behaviour: Behaviour,
    /// The formulas that `behaviour` refers to.
    pub formulas: Vec<Clause>,
}

/// What came of trying a rule or an identity on a term.
pub enum Application {
    NoMatch,
    /// The pattern matched, and this condition stopped it. An index past the last means that the result had no value.
    Stopped(usize),
    /// The result, and what `!=` conditions took to be non-zero.
    Applied(Term, Vec<Term>),
}

impl Variant {
    pub fn has(&self, mark: Mark) -> bool {
        self.marks & 1 << mark as u32 != 0
    }
}

impl Library {
    pub fn rule(&self, variant: usize) -> &Rule {
        &self.loaded.rules[self.rules[variant].record].record
    }

    /// Rules that hold for complex values take a step function for a constant, and would leave jumps. So a piecewise
    /// integrand is offered only to those marked as real.
    pub fn is_offered(&self, variant: usize, integrand: Term) -> bool {
        !integrand.is_piecewise() || self.rules[variant].has(Mark::Real)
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

    /// Applies a rule or an identity for a test, perhaps where its tactics would not, and gives the sides of its basis.
    pub fn examine(
        &self,
        variant: &Variant,
        term: Term,
        solver: Option<Solver>,
        with_tactics: bool,
    ) -> (Application, Vec<Option<[Term; 2]>>) {
        let (mut evaluator, basis) = (Evaluator::new(self, solver.map(|solver| solver as Solver)), RefCell::default());
        evaluator.ignored = if with_tactics { &[] } else { &variant.clause.tactics };
        evaluator.basis = Some(&basis);
        let application = match evaluator.run(&variant.clause, &[term]) {
            Some(result) => Application::Applied(result, evaluator.assumptions()),
            None => evaluator.furthest_condition().map_or(Application::NoMatch, Application::Stopped),
        };
        (application, basis.into_inner())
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
        let cases = &self.defines[*self.helpers.get(name)?];
        Evaluator::new(self, None).run_cases(cases, arguments)
    }

    /// What the identities turn a term into at its root. Those that hold up to a constant are used only on request,
    /// and those that explore are left to saturation.
    pub fn identities(&self, term: Term, up_to_constant: bool) -> Vec<Term> {
        let usable = |identity: &&Variant| {
            !identity.has(Mark::Explores) && (up_to_constant || !identity.has(Mark::UpToConstant))
        };
        let evaluator = Evaluator::new(self, None);
        self.identities_for(term)
            .filter(usable)
            .filter_map(|identity| evaluator.run(&identity.clause, &[term]))
            .collect()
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

    fn behaviour(&self, head: &str) -> Option<&Behaviour> {
        Some(&self.functions.get(head)?.behaviour)
    }

    fn formula(&self, head: &str, formula: Formula, arguments: &[Term]) -> Option<Term> {
        Evaluator::new(self, None).run(self.functions.get(head)?.formulas.get(formula)?, arguments)
    }

    fn class(&self, head: &str) -> Class {
        self.functions.get(head).map_or(Class::Special, |function| function.class)
    }
}
