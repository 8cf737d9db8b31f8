//! What the names of one record stand for, and the conditions that their sorts amount to.

use super::expression::{call, compare, number};
use super::primitives::Role;
use crate::syntax::{Comparison, Expr, Form};
use crate::term::same_name;
use integrule_schema::{Sort, Source, Text, Vars};

/// The sorts of the names of one record.
#[derive(Clone, Copy)]
pub enum Sorts<'a> {
    /// Format 1: a name that begins with u, v or w matches anything, and any other a constant.
    ByLetter,
    /// Format 2: a name that is not declared matches a constant.
    Declared(&'a [(Text, Sort)]),
}

impl<'a> Sorts<'a> {
    pub fn new(vars: &'a Vars, source: &Source) -> Self {
        if source.layer.format == 1 { Self::ByLetter } else { Self::Declared(vars) }
    }

    /// The declaration of a name. That of a case comes after its rule's, and wins.
    pub fn declaration(self, name: &str) -> Option<&'a (Text, Sort)> {
        let Self::Declared(vars) = self else { return None };
        let name = name.trim_end_matches('?');
        vars.iter().rfind(|(names, _)| names.split(' ').any(|declared| same_name(declared, name)))
    }

    pub fn of(self, name: &str) -> Option<&'a Sort> {
        self.declaration(name).map(|(_, sort)| sort)
    }

    /// Each declared name, with its declaration.
    pub fn all(self) -> impl Iterator<Item = (&'a str, &'a (Text, Sort))> {
        let vars = if let Self::Declared(vars) = self { vars } else { &[] };
        let names = vars.iter().flat_map(|it| it.0.split_whitespace().map(move |name| (name, it)));
        names.filter(move |(name, it)| self.declaration(name).is_some_and(|last| std::ptr::eq(last, *it)))
    }

    /// Whether a name matches what holds x.
    pub fn is_wild(self, name: &str) -> bool {
        match self {
            Self::ByLetter => name.starts_with(['u', 'v', 'w']),
            Self::Declared(_) => is_hidden(name) || self.of(name).is_some_and(varies),
        }
    }

    /// Whether a name takes one operand of a sum or a product, and leaves the others to another name.
    pub fn takes_one(self, name: &str) -> bool {
        matches!(self.of(name), Some(Sort::Sum | Sort::Linear))
    }

    /// If a name takes all the factors of its sort from a product, its turn: the narrowest sort goes first.
    pub fn turn_to_gather(self, name: &str) -> Option<u8> {
        match self.of(name)? {
            Sort::Polynomial => Some(0),
            Sort::Rational => Some(1),
            Sort::Algebraic => Some(2),
            Sort::Is(_) => Some(3),
            _ => None,
        }
    }
}

/// Whether the compiler made up this name, for a part of a pattern that later steps take apart.
pub fn is_hidden(name: &str) -> bool {
    name.len() > 1 && name.starts_with('#')
}

pub fn varies(sort: &Sort) -> bool {
    use Sort::*;
    matches!(sort, Any | Varying | Sum | Linear | Polynomial | Rational | Algebraic | Is(_))
}

/// The conditions under which a value has this sort, beyond being free of x if the sort is a constant one.
pub fn conditions(sort: &Sort, value: &Expr) -> Vec<Expr> {
    let test = |name: &str| call(name, [value.clone()]);
    let not = |test: Expr| Expr { span: test.span.clone(), form: Form::Not(test.into()) };
    let against = |comparison, left: Expr, n| compare(comparison, left, number(n, value));
    match sort {
        Sort::Constant | Sort::Any => Vec::new(),
        Sort::Number => vec![test(Role::Number.head())],
        Sort::Integer => vec![test(Role::Integer.head())],
        Sort::PositiveInteger => vec![test(Role::Integer.head()), against(Comparison::Greater, value.clone(), 0)],
        Sort::NegativeInteger => vec![test(Role::Integer.head()), against(Comparison::Less, value.clone(), 0)],
        Sort::NonInteger => vec![not(test(Role::Integer.head()))],
        Sort::Fraction => vec![test(Role::Fraction.head())],
        Sort::HalfInteger => {
            vec![call(
                Role::Odd.head(),
                [Expr { form: Form::Product(vec![number(2, value), value.clone()]), ..value.clone() }],
            )]
        }
        Sort::Varying => vec![not(test(Role::Constant.head()))],
        Sort::Sum => vec![test(Role::IsSum.head())],
        Sort::Linear => vec![test(Role::Polynomial.head()), against(Comparison::Equal, test(Role::Degree.head()), 1)],
        Sort::Polynomial => vec![test(Role::Polynomial.head())],
        Sort::Rational => vec![test(Role::Rational.head())],
        Sort::Algebraic => vec![test(Role::Algebraic.head())],
        Sort::Is(helper) => vec![test(helper)],
    }
}
