//! The compiled form of results and conditions.

use super::glance::Glance;
use super::pattern::{Pattern, Slot};
use super::primitives::Primitive;
use crate::syntax::Comparison;
use crate::term::{Features, Rational, Term};

/// An expression to evaluate. It may have no value, and then its rule does not apply.
#[derive(Debug)]
pub enum Formula {
    Number(Rational),
    Variable,
    Symbol(Box<str>),
    Name(Slot),
    /// A sum that repeats part of a pattern: what that part matched, or the formula if it was absent.
    AsMatched(Slot, Box<Formula>),
    Sum(Vec<Formula>),
    Product(Vec<Formula>),
    Power(Box<Formula>, Box<Formula>),
    /// A list of names of functions, made once a problem, and their features.
    Symbols(Vec<String>, Box<Features>),
    /// A mathematical function, a list or a substitution.
    Call(Box<str>, Vec<Formula>),
    /// `Int(f)`.
    OpenIntegral(Box<Formula>),
    /// `integral(f)`.
    SolvedIntegral(Box<Formula>),
    Primitive(&'static Primitive, Vec<Formula>),
    /// A call of the `Define` with this index.
    Defined(usize, Vec<Formula>),
    If(Box<Condition>, Box<Formula>, Box<Formula>),
    First(Vec<Formula>),
    Each(Box<Loop<Formula>>),
    Select(Box<Loop<Condition>>),
    /// Applies a `Define` to the subterms of the first argument. It gets the other arguments too.
    Rewrite(Direction, usize, Vec<Formula>),
    /// The value of a name, as a function, at these arguments.
    Apply(Slot, Vec<Formula>),
    /// A field of a record.
    Field(String, Box<Formula>),
    /// Makes the new variable in the slot the x of a value or, with `true`, undoes that.
    Exchange(Slot, bool, Box<Formula>),
    /// A root sum over the new variable in the slot.
    BindRoot(Slot, Box<Formula>),
    Resolve(Box<Resolution>),
}

// SAFETY: nothing in it changes behind a reference, and it owns its numbers: see `Rational`.
unsafe impl Sync for Formula {}

impl Formula {
    /// The formula with the new variable in the slot as its x. The exchange moves to the leaves where it can, so that
    /// `Int(f(t), t)` builds no term in t.
    pub fn in_variable(self, slot: Slot, varies: bool) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(|part| part.in_variable(slot, varies)).collect();
        match self {
            Self::Number(_) | Self::Symbol(_) | Self::Symbols(..) => self,
            Self::Name(name) if name == slot => Self::Variable,
            Self::Exchange(name, true, inner) if name == slot => *inner,
            Self::Sum(terms) => Self::Sum(each(terms)),
            Self::Product(factors) => Self::Product(each(factors)),
            Self::Power(base, n) => {
                Self::Power(base.in_variable(slot, varies).into(), n.in_variable(slot, varies).into())
            }
            // A function may hold an indeterminate, but no variable that stands for something.
            Self::Apply(function, arguments) if varies => match &arguments[..] {
                [Self::Name(name)] if *name == slot => Self::Name(function),
                _ => Self::Apply(function, each(arguments)),
            },
            _ => Self::Exchange(slot, false, self.into()),
        }
    }
}

/// A formula with what the new variables stand for in their places.
#[derive(Debug)]
pub struct Resolution {
    pub formula: Formula,
    pub values: Vec<(Slot, Formula)>,
    /// It has no value if one of these variables is left.
    pub forbidden: Vec<Slot>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    BottomUp,
    TopDown,
}

/// A body evaluated with a pattern bound to each item of a list.
#[derive(Debug)]
pub struct Loop<Body> {
    pub item: Pattern,
    pub list: Formula,
    pub body: Body,
}

#[derive(Debug)]
pub enum Condition {
    Flag(bool),
    HasValue(Formula),
    Compare(Comparison, Formula, Formula),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Not(Box<Condition>),
    Bind(Pattern, Choice, Formula),
    All(Box<Loop<Condition>>),
}

/// What a binding tries its pattern on.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Value,
    Items,
    Subterms,
}

/// Patterns, conditions and a result: one row of a rule or an identity, or one case of a function.
#[derive(Debug)]
pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub conditions: Vec<Condition>,
    pub result: Formula,
    pub slots: usize,
    /// The slot of the whole first argument, if that is used.
    pub whole: Option<Slot>,
    /// The slot and the symbol of each new variable, and whether it stands for something.
    pub symbols: Vec<(Slot, String, bool)>,
    /// The number of conditions before the first that needs a new variable. Most matches fail among them.
    pub symbols_from: usize,
    /// The places among the conditions of those that only say when the clause is worth using.
    pub tactics: Vec<usize>,
    /// The two sides of each identity that it rests on.
    pub basis: Vec<[Formula; 2]>,
    /// What the first pattern needs, which spares most cases of a table a closer look.
    pub glance: Glance,
}

impl Clause {
    pub fn new(patterns: Vec<Pattern>, conditions: Vec<Condition>, result: Formula, slots: usize) -> Self {
        let glance = patterns.first().map_or(Glance::ANY, Glance::of);
        let (symbols, symbols_from, tactics, basis) = Default::default();
        Self { patterns, conditions, result, slots, whole: None, symbols, symbols_from, tactics, basis, glance }
    }

    /// A quick test of the first argument.
    #[inline(always)]
    pub fn may_apply(&self, arguments: &[Term]) -> bool {
        arguments.first().is_none_or(|first| self.glance.admits(*first))
    }
}
