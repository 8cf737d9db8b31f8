//! The e-graph of antiderivatives. A class holds functions that differ by a piecewise constant, never values.

use super::saturate::Host;
use crate::rule::Library;
use crate::term::Term;
use egg::{EGraph, Id, Language};

pub type Graph<'a> = EGraph<Node, Host<'a>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// Any antiderivative of the term.
    Int(Term),
    Closed(Term),
    Sum(Vec<Id>),
    /// A constant or piecewise constant multiple.
    Scale(Term, Id),
    /// The class with the term in place of x.
    Subst(Id, Term),
    /// What the step with this index made of an integral. Only these nodes are merged with an `Int`.
    Step(usize, Id),
}

impl Language for Node {
    type Discriminant = std::mem::Discriminant<Self>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &Self) -> bool {
        let erased = |node: &Self| node.clone().map_children(|_| Id::from(0));
        erased(self) == erased(other)
    }

    fn children(&self) -> &[Id] {
        match self {
            Self::Int(_) | Self::Closed(_) => &[],
            Self::Sum(ids) => ids,
            Self::Scale(_, id) | Self::Subst(id, _) | Self::Step(_, id) => std::slice::from_ref(id),
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Int(_) | Self::Closed(_) => &mut [],
            Self::Sum(ids) => ids,
            Self::Scale(_, id) | Self::Subst(id, _) | Self::Step(_, id) => std::slice::from_mut(id),
        }
    }
}

/// What justifies a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The rule with this index in `Library::rules`.
    Rule(usize),
    /// A sum is integrated term by term.
    Linearity,
    /// The integral came back with a factor other than 1, and the equation is solved for it.
    Cycle,
    /// The integrand is written in another form of its class of values.
    Rewrite,
    /// The antiderivative is simplified.
    Simplify,
}

impl Method {
    /// The name of a rule, or of one of the engine's own steps.
    pub fn name(self, library: &Library) -> &str {
        match self {
            Self::Rule(rule) => &library.rule(rule).name,
            Self::Linearity => "linearity",
            Self::Cycle => "cycle",
            Self::Rewrite => "rewrite",
            Self::Simplify => "simplify",
        }
    }

    /// Why a step holds.
    pub fn note(self, library: &Library) -> &str {
        match self {
            Self::Rule(rule) => &library.rule(rule).derivation,
            Self::Linearity => "Integrate a sum term by term.",
            Self::Cycle => "The integral has come back: solve the equation for it.",
            Self::Rewrite => "Write the integrand in another form.",
            Self::Simplify => "Simplify, up to a constant.",
        }
    }
}

/// One rewriting of an integral.
#[derive(Clone, Debug)]
pub struct Step {
    pub method: Method,
    pub integrand: Term,
    /// It may hold further integrals.
    pub result: Term,
    /// What the step takes to be non-zero.
    pub assumptions: Vec<Term>,
    pub jumps: bool,
    pub real: bool,
}

impl Step {
    /// A step of the engine's own, which assumes nothing.
    pub fn plain(method: Method, integrand: Term, result: Term) -> Self {
        Self { method, integrand, result, assumptions: Vec::new(), jumps: false, real: false }
    }
}
