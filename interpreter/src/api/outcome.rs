//! What came of a problem, as text.

use crate::syntax::Problem;
use crate::value::Halt;
use std::{fmt, time::Duration};

/// An antiderivative or a definite integral, or how far the search for one got.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the integral was solved, and if not, why.
    pub status: Status,
    /// The antiderivative, without a constant. Unless it is solved, it holds open integrals.
    pub result: String,
    /// What the status and its reason leave unsaid, such as where the search stopped.
    pub message: Option<String>,
    /// The integrand as it was read.
    pub integrand: String,
    /// The variable of integration.
    pub variable: String,
    /// Whether the derivative of the result was found to agree with the integrand.
    pub verified: bool,
    /// Whether the result holds only for a real variable and real parameters.
    pub real: bool,
    /// `Some(false)` if it is proved that no elementary antiderivative exists, for generic values of the parameters.
    pub elementary: Option<bool>,
    /// Whether the result may jump at a real point where the integrand is integrable. A note then says where.
    pub jumps: bool,
    /// The expressions that the result takes to be non-zero, such as `n + 1`.
    pub assumptions: Vec<String>,
    /// The conditions on the parameters under which a definite result holds, such as `a > 0`.
    pub conditions: Vec<String>,
    /// A definite integral with no parameter, as a decimal.
    pub value: Option<String>,
    /// A bound on the error of `value`, as a decimal.
    pub error: Option<String>,
    /// The readings that had to be chosen, and likely misspellings.
    pub notes: Vec<String>,
    /// The derivation, if the options ask for it. After a dead end it goes on to where the search stopped.
    pub steps: Vec<Step>,
    /// The effort that it took.
    pub stats: Stats,
}

impl Outcome {
    /// A solved problem, not verified, with no remark but the notes of its reading.
    pub(super) fn plain(problem: &Problem, integrand: String, result: String) -> Self {
        Self {
            status: Status::Solved,
            result,
            message: None,
            integrand,
            variable: problem.variable.clone(),
            verified: false,
            real: false,
            elementary: None,
            jumps: false,
            assumptions: Vec::new(),
            conditions: Vec::new(),
            value: None,
            error: None,
            notes: problem.notes.clone(),
            steps: Vec::new(),
            stats: Stats::default(),
        }
    }
}

/// How a problem ended. It displays as one word: `solved`, `partial`, `unsolved`, `timeout`, `divergent` or `numeric`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The result holds no integral.
    Solved,
    /// The result has a closed part, and open integrals.
    Partial(Reason),
    /// The result is the integral itself.
    Unsolved(Reason),
    /// The time ran out. The result is what had been found by then.
    Timeout,
    /// The definite integral does not exist. The message names the point, and the result is the integral itself.
    Divergent,
    /// No closed form was found for a definite integral. The result is its `value`.
    Numeric,
}

/// Why an integral stays open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A terminal rule says that no closed form is known.
    NoClosedForm,
    /// No rule applies to the integrals that are left.
    NoRule,
    /// The search ran out of steps, nodes or work.
    BudgetSpent,
    /// The search ended at a function that the ruleset does not define, such as `f(x)`.
    UnknownFunction,
    /// Rules apply, but those that the strategy followed lead to no answer.
    DeadEnd,
}

/// One rewriting of an integral.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The name of the rule, or `linearity`, `cycle`, `rewrite` or `simplify` for the engine's own steps.
    pub rule: String,
    /// Why the step holds.
    pub note: String,
    /// The integrand that the step works on.
    pub integrand: String,
    /// The whole expression after the step. It is in the problem's variable alone, with `Subst` for a substitution.
    pub expression: String,
    /// The variable of the integral that the step works on: the problem's, or that of an earlier substitution.
    pub variable: String,
    /// The integrand in that variable.
    pub integrand_in_variable: String,
    /// The whole expression with named variables. Where the step finishes a substitution, a second item undoes it.
    pub working: Vec<String>,
    /// The variables that the step brings in.
    pub substitutions: Vec<Substitution>,
    /// The two factors of a step by parts.
    pub parts: Option<Parts>,
    /// The substitutions and the parts as lines for a reader, such as `t = cos(x), dt = -sin(x) dx`.
    pub legend: Vec<String>,
}

/// A new variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Substitution {
    /// Its name.
    pub variable: String,
    /// What it stands for.
    pub value: String,
    /// The derivative of that by the step's variable.
    pub derivative: String,
}

/// The integrand of a step by parts is `u*dv`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parts {
    /// The factor that is differentiated.
    pub u: String,
    /// The factor that is integrated.
    pub dv: String,
    /// The derivative of `u`.
    pub du: String,
    /// An antiderivative of `dv`.
    pub v: String,
}

/// The effort spent on a problem. All but the time are the same in every run.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The steps that the search took, in the answer or not.
    pub steps: u64,
    /// The nodes of the e-graph of antiderivatives.
    pub nodes: u64,
    /// Its classes.
    pub classes: u64,
    /// The nodes of the e-graph of values.
    pub value_nodes: u64,
    /// Its classes.
    pub value_classes: u64,
    /// The iterations of egg's loop, on both graphs.
    pub iterations: u64,
    /// Why the search ended, or the saturation of an expression.
    pub halt: Halt,
    /// Operations on terms and monomials.
    pub work: u64,
    /// The size of the result as a tree.
    pub leaves: u64,
    /// From reading the problem to writing the result.
    pub time: Duration,
}

impl Status {
    /// Why the integral stays open, unless it is solved or the time ran out.
    pub fn reason(self) -> Option<Reason> {
        match self {
            Self::Partial(reason) | Self::Unsolved(reason) => Some(reason),
            Self::Solved | Self::Timeout | Self::Divergent | Self::Numeric => None,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Solved => "solved",
            Self::Partial(_) => "partial",
            Self::Unsolved(_) => "unsolved",
            Self::Timeout => "timeout",
            Self::Divergent => "divergent",
            Self::Numeric => "numeric",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::NoClosedForm => "no closed form known",
            Self::NoRule => "no rule applies",
            Self::BudgetSpent => "budget spent",
            Self::UnknownFunction => "unknown function",
            Self::DeadEnd => "dead end",
        })
    }
}
