//! The records of a rule file. `docs/rules.md` explains each field.

use crate::Text;
use serde::Deserialize;

/// An integration rule.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub name: Text,
    /// A header of names and rows of their values, or the names of shared `Table`s. The rule holds for each row.
    #[serde(default)]
    pub table: Vec<Text>,
    pub pattern: Text,
    #[serde(default)]
    pub conditions: Vec<Text>,
    /// The antiderivative, or `Unintegrable` for a terminal rule.
    pub result: Text,
    pub derivation: Text,
    #[serde(default)]
    pub examples: Vec<Text>,
    #[serde(default)]
    pub sources: Vec<Text>,
    #[serde(default)]
    pub marks: Vec<Mark>,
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
    /// The result can jump on the real line where the integrand is continuous.
    Jumps,
    /// Holds for a real variable and real parameters only.
    Real,
    /// An identity whose sides differ by a piecewise constant.
    UpToConstant,
}

/// An equation that the simplifier may use from left to right.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Identity {
    pub name: Text,
    #[serde(default)]
    pub table: Vec<Text>,
    pub pattern: Text,
    #[serde(default)]
    pub conditions: Vec<Text>,
    pub result: Text,
    #[serde(default)]
    pub examples: Vec<Text>,
    #[serde(default)]
    pub marks: Vec<Mark>,
}

/// A helper function that rules call by name, given by cases `name(patterns) = result if condition; condition`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Define {
    pub name: Text,
    pub note: Text,
    #[serde(default)]
    pub table: Vec<Text>,
    pub cases: Vec<Text>,
}

/// A table that several records share: a header of names, then rows of their values.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    pub name: Text,
    pub rows: Vec<Text>,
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
    /// Equations that apply by themselves, written as the cases of a `Define`.
    #[serde(default)]
    pub values: Vec<Text>,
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

/// One entry of a rule file's list.
#[derive(Clone, Debug, Deserialize)]
pub enum Record {
    Rule(Rule),
    Identity(Identity),
    Define(Define),
    Table(Table),
    Function(Function),
}
