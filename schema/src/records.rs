//! The records of a rule file. `docs/rules.md` explains each field.

use crate::deferred::Deferred;
use crate::rule::{Rule, WrittenRule};
use crate::{Source, Text, pairs};
use serde::Deserialize;
use std::{fmt, ops::Deref, sync::Arc};

/// What the names of a pattern stand for. A key holds one or more names, apart by spaces.
pub type Vars = Vec<(Text, Sort)>;

/// What a name of a pattern can match.
#[derive(Clone, Debug, Deserialize)]
pub enum Sort {
    Constant,
    /// A rational number.
    Number,
    Integer,
    PositiveInteger,
    NegativeInteger,
    /// A constant that is not known to be an integer.
    NonInteger,
    /// A rational number that is no integer.
    Fraction,
    /// Half of an odd integer.
    HalfInteger,
    Any,
    /// What holds x.
    Varying,
    Sum,
    Linear,
    Polynomial,
    Rational,
    Algebraic,
    /// What the helper of this name has a value for.
    Is(Text),
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Is(helper) => write!(f, "Is(\"{}\")", helper.value),
            sort => write!(f, "{sort:?}"),
        }
    }
}

/// What the engine must know of a rule or an identity beyond its formula.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
pub enum Mark {
    /// Tried only on an integral that nothing before it has solved.
    Fallback,
    /// Once this rule has solved an integral, no alternative is looked for.
    Final,
    /// Each way of matching gives an alternative, not only the first.
    EveryMatch,
    /// Tried on a sum before that is taken term by term.
    Whole,
    /// The result can jump on the real line where the integrand is continuous.
    Jumps,
    /// Holds for a real variable and real parameters only.
    Real,
    /// An identity whose sides differ by a piecewise constant.
    UpToConstant,
    /// An identity that only saturation uses, since it applies too often for the greedy pass.
    Explores,
}

/// An equation that the simplifier may use from left to right.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Identity {
    pub name: Text,
    #[serde(default)]
    pub table: Vec<Text>,
    #[serde(default, deserialize_with = "pairs")]
    pub vars: Vars,
    pub pattern: Text,
    #[serde(default, rename = "let")]
    pub lets: Vec<Text>,
    #[serde(default, rename = "when", alias = "conditions")]
    pub conditions: Vec<Text>,
    #[serde(default)]
    pub tactic: Vec<Text>,
    pub result: Text,
    #[serde(default)]
    pub derivation: Text,
    #[serde(default)]
    pub examples: Vec<Text>,
    #[serde(default)]
    pub marks: Vec<Mark>,
}

/// A helper function that rules call by name, given by cases `name(patterns) = result if condition; condition`.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Definition")]
pub struct Define {
    pub name: Text,
    /// Whether other files may call it. In format 1 they always may.
    pub export: bool,
    /// It shows the number of arguments.
    pub first_case: Option<Text>,
    /// The file of the record that this one replaces, among whose readers it is visible.
    pub home: Option<Arc<Source>>,
    pub(crate) body: Deferred<Definition>,
}

impl From<Definition> for Define {
    fn from(body: Definition) -> Self {
        let (name, first_case) = (body.name.clone(), body.cases.first().cloned());
        Self { name, export: body.export, first_case, home: None, body: body.into() }
    }
}

impl Deref for Define {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        self.body.get()
    }
}

impl Define {
    pub(crate) fn into_definition(self) -> Definition {
        self.body.into_inner()
    }
}

/// The fields of a `Define` record.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    name: Text,
    pub note: Text,
    #[serde(default)]
    export: bool,
    #[serde(default)]
    pub table: Vec<Text>,
    #[serde(default, deserialize_with = "pairs")]
    pub vars: Vars,
    #[serde(default, deserialize_with = "pairs")]
    pub symbols: Vec<(Text, Text)>,
    pub cases: Vec<Text>,
    /// Identities that hold of each call with a value, such as `D(twin(u)) == D(u)`.
    #[serde(default)]
    pub basis: Vec<Text>,
    /// Calls, or equations `call == value`.
    #[serde(default)]
    pub examples: Vec<Text>,
}

/// A table that several records share: a header of names, then rows of their values.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    pub name: Text,
    pub rows: Vec<Text>,
    /// The file of the record that this one replaces, among whose readers it is visible.
    #[serde(skip)]
    pub home: Option<Arc<Source>>,
}

/// What is known of a mathematical function.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Function {
    /// The name in rules and in infix output. One name has one number of arguments.
    pub name: Text,
    pub arguments: Vec<Text>,
    #[serde(default)]
    pub class: Class,
    /// The partial derivative by each argument, or `""` where none is known.
    #[serde(default)]
    pub derivatives: Vec<Text>,
    /// The sorts of the names in `values`.
    #[serde(default, deserialize_with = "pairs")]
    pub vars: Vars,
    /// Equations that apply by themselves, written as the cases of a `Define`.
    #[serde(default)]
    pub values: Vec<Text>,
    /// The function in terms of simpler ones. This field and the next seven are explained in `docs/real-line.md`.
    #[serde(default)]
    pub definition: Option<Text>,
    #[serde(default)]
    pub singular: Option<Vec<Singularity>>,
    #[serde(default)]
    pub expansions: Vec<Expansion>,
    #[serde(default)]
    pub real: Option<Vec<Text>>,
    #[serde(default)]
    pub range: Vec<Text>,
    #[serde(default)]
    pub sign: Option<Text>,
    #[serde(default)]
    pub inverse: Vec<Text>,
    #[serde(default)]
    pub period: Option<Text>,
    /// The term, in k, of a series that converges to it. This field and the next are in `docs/verification.md`.
    #[serde(default)]
    pub series: Option<Text>,
    #[serde(default)]
    pub initial: Option<Initial>,
    /// The function in terms of itself at earlier arguments. It is explained in `docs/special-functions.md`.
    #[serde(default)]
    pub recurrence: Option<Text>,
    #[serde(default)]
    pub wolfram: Option<Text>,
    #[serde(default)]
    pub sympy: Option<Text>,
    #[serde(default)]
    pub latex: Option<Text>,
    /// Further names accepted in input.
    #[serde(default)]
    pub aliases: Vec<Text>,
}

/// The value of a function at one value of its last argument, from which its derivative gives all others.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Initial {
    pub at: Text,
    pub value: Text,
}

/// A place where a function is not analytic: where `on` is zero, and for a cut also where it is negative.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Singularity {
    Pole {
        on: Text,
    },
    Step {
        on: Text,
        #[serde(default)]
        above: Option<Text>,
        #[serde(default)]
        below: Option<Text>,
    },
    Cut {
        on: Text,
        #[serde(default)]
        above: Option<Text>,
        #[serde(default)]
        below: Option<Text>,
    },
}

/// A function near a value of its last argument: `leading` plus the sum of `term` over k = 0, 1, 2, ...
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Expansion {
    pub at: Text,
    #[serde(default)]
    pub when: Vec<Text>,
    #[serde(default)]
    pub leading: Option<Text>,
    #[serde(default)]
    pub term: Option<Text>,
}

/// The classes of function, from the simplest.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Rational,
    Algebraic,
    Elementary,
    #[default]
    Special,
    Hypergeometric,
    Appell,
    RootSum,
}

/// One entry of a rule file's list. The large ones are boxed, since a list is copied as it grows.
#[derive(Clone, Debug, Deserialize)]
pub(crate) enum Record {
    Rule(Box<WrittenRule>),
    Identity(Box<Identity>),
    Define(Define),
    Table(Table),
    Function(Box<Function>),
    /// A rule or one of its cases, from a file that was skimmed.
    #[serde(skip)]
    Expanded(Rule),
}
