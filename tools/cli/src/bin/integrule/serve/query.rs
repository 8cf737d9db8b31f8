//! What the page can send.

use super::order::Order;
use crate::setup::Solver;
use integrule_interpreter::api::Options;
use serde::Deserialize;
use std::collections::BTreeMap;

type Switch = fn(Options, bool) -> Options;

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Query {
    pub problem: String,
    assume: String,
    real: bool,
    cases: bool,
    principal: bool,
    pub strategy: Option<String>,
    #[serde(flatten)]
    pub order: Order,
    /// For a plot: what an earlier one gave, the range of the variable, and values of parameters.
    pub antiderivative: Option<String>,
    pub window: Option<[f64; 2]>,
    pub values: BTreeMap<String, f64>,
    /// For a record of the ruleset.
    pub name: String,
    pub identity: bool,
}

impl Query {
    pub fn is_same_problem(&self, other: &Self) -> bool {
        let switches = |it: &Self| [it.real, it.cases, it.principal];
        (&self.problem, &self.assume, &self.strategy, &self.order, switches(self))
            == (&other.problem, &other.assume, &other.strategy, &other.order, switches(other))
    }

    /// The page's options add to those of the command line.
    pub fn options(&self, solver: Solver) -> Options {
        let assumed = Some(&self.assume).filter(|facts| !facts.trim().is_empty());
        let options =
            self.strategy.iter().fold(assumed.into_iter().fold(solver.options, Options::assume), Options::strategy);
        let switches: [(bool, Switch); 3] =
            [(self.real, Options::real), (self.cases, Options::cases), (self.principal, Options::principal_value)];
        switches.into_iter().filter(|(is_on, _)| *is_on).fold(options, |options, (_, set)| set(options, true))
    }
}
