//! Tests the records of a ruleset on their examples and on random instances. `docs/verification.md` has the method.

mod behaviour;
mod equation;
mod function;
mod mutation;
mod record;
mod template;
#[cfg(test)]
mod tests;

use crate::rule::Library;
use crate::syntax::{self, Syntax};
use crate::term::{self, Term};
use integrule_schema::Diagnostic;
use std::sync::Arc;

/// Helper functions of rules recurse deeply, and the caller's thread may have a small stack.
const STACK: usize = 64 << 20;

/// A record, by its index in the lists of `Library::loaded`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Rule(usize),
    Identity(usize),
    Function(usize),
}

/// What came of checking one record.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// How many steps were verified.
    pub confirmed: usize,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub fault: Fault,
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A step is wrong.
    False,
    NoExample,
    /// An example cannot be read.
    BadExample,
    /// The record does not apply to one of its examples.
    Unmatched,
    /// A step was neither confirmed nor refuted.
    Unevaluated,
    /// No instance was found for a row of a table, an identity or a value.
    Untested,
}

impl Fault {
    /// Whether the record is at fault for certain. The others are warnings.
    pub fn is_error(self) -> bool {
        !matches!(self, Self::Unevaluated | Self::Untested)
    }
}

impl Subject {
    pub fn name(self, library: &Library) -> &str {
        match self {
            Self::Rule(index) => &library.loaded.rules[index].record.name,
            Self::Identity(index) => &library.loaded.identities[index].record.name,
            Self::Function(index) => &library.loaded.functions[index].record.name,
        }
    }
}

/// Every record that can be checked: the functions, the identities, then the rules.
pub fn subjects(library: &Library) -> Vec<Subject> {
    let functions = (0..library.loaded.functions.len()).map(Subject::Function);
    let identities = (0..library.loaded.identities.len()).map(Subject::Identity);
    functions.chain(identities).chain((0..library.loaded.rules.len()).map(Subject::Rule)).collect()
}

/// Checks one record. The instances are seeded by its name, so the report is the same on every run.
pub fn check(library: &Arc<Library>, subject: Subject) -> Report {
    let mut report = Report::default();
    stacker::grow(STACK, || {
        term::scope(Some(library.clone()), || match subject {
            Subject::Rule(index) => record::Record::rule(library, index).check(&mut report),
            Subject::Identity(index) => record::Record::identity(library, index).check(&mut report),
            Subject::Function(index) => function::check(library, index, &mut report),
        });
    });
    report
}

impl Report {
    fn add(&mut self, fault: Fault, diagnostic: Diagnostic) {
        self.findings.push(Finding { fault, diagnostic });
    }
}

/// A term as it would be typed.
fn show(library: &Library, term: Term) -> String {
    syntax::print(term, "x", Syntax::Infix, &library.spellings)
}
