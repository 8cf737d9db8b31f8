//! Tests the records of a ruleset on their examples and on random instances. `docs/verification.md` has the method.

mod behaviour;
mod coverage;
mod definite;
mod dice;
mod equation;
mod flags;
mod function;
mod helper;
mod impulse;
mod mutation;
mod record;
mod ruleset;
mod shadow;
mod template;
#[cfg(test)]
mod tests;

pub use coverage::{Coverage, ron_files};
pub use ruleset::Checker;

use crate::rule::{self, Library};
use crate::syntax::{self, Syntax};
use crate::term::{self, Term};
use integrule_schema::{Diagnostic, Source};
use std::sync::Arc;

/// Helper functions of rules recurse deeply, and the caller's thread may have a small stack.
const STACK: usize = 64 << 20;

/// A record, by its index in the lists of `Library::loaded`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Rule(usize),
    Identity(usize),
    Function(usize),
    Helper(usize),
}

/// What came of checking one record.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// How many steps were verified.
    pub confirmed: usize,
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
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
    /// No setting of the flags lets the record apply.
    SwitchedOff,
    /// A case of a helper, or a branch of an `if` or a `first`, was not tested.
    Unreached,
    /// The result of a rule for real values jumps, and the rule does not say so. Or it has the wrong steps.
    Jumps,
    /// An earlier rule gives the same results.
    Duplicate,
    /// An earlier rule leaves it nothing to improve.
    Shadowed,
    /// A file that the manifest does not list.
    Omitted,
    /// The test itself came to no end.
    Failed,
}

impl Fault {
    /// Whether the record is at fault for certain. The others are warnings.
    pub fn is_error(self) -> bool {
        matches!(self, Self::False | Self::NoExample | Self::BadExample | Self::Unmatched | Self::Failed)
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::False => "false",
            Self::NoExample => "no-example",
            Self::BadExample => "bad-example",
            Self::Unmatched => "unmatched",
            Self::Unevaluated => "unevaluated",
            Self::Untested | Self::SwitchedOff => "untested",
            Self::Unreached => "never-ran",
            Self::Jumps => "jumps",
            Self::Duplicate => "duplicate",
            Self::Shadowed => "shadowed",
            Self::Omitted => "omitted",
            Self::Failed => "failed",
        }
    }
}

impl Subject {
    pub fn name(self, library: &Library) -> &str {
        match self {
            Self::Rule(index) => &library.loaded.rules[index].record.name,
            Self::Identity(index) => &library.loaded.identities[index].record.name,
            Self::Function(index) => &library.loaded.functions[index].record.name,
            Self::Helper(index) => &library.loaded.defines[index].record.name,
        }
    }

    pub fn source(self, library: &Library) -> &Source {
        match self {
            Self::Rule(index) => &library.loaded.rules[index].source,
            Self::Identity(index) => &library.loaded.identities[index].source,
            Self::Function(index) => &library.loaded.functions[index].source,
            Self::Helper(index) => &library.loaded.defines[index].source,
        }
    }
}

/// Whether a file is one of the ruleset's own, and not inherited.
fn is_own(library: &Library, source: &Source) -> bool {
    source.layer.depth + 1 == library.loaded.depth && !source.layer.compatibility
}

/// Every record that can be checked: the functions, the helpers that claim something, the identities, then the rules.
pub fn subjects(library: &Library) -> Vec<Subject> {
    let functions = (0..library.loaded.functions.len()).map(Subject::Function);
    let identities = (0..library.loaded.identities.len()).map(Subject::Identity);
    let claims = |index: &usize| {
        let helper = &library.loaded.defines[*index].record;
        helper.examples.len() + helper.basis.len() > 0
    };
    let helpers = (0..library.loaded.defines.len()).filter(claims).map(Subject::Helper);
    functions.chain(helpers).chain(identities).chain((0..library.loaded.rules.len()).map(Subject::Rule)).collect()
}

/// Checks one record. The instances depend on its name and the seed alone, so the report is the same on every run.
fn check(library: &Arc<Library>, subject: Subject, seed: u64) -> Report {
    let mut report = Report::default();
    stacker::grow(STACK, || {
        term::scope(Some(library.clone()), || {
            match subject {
                Subject::Rule(index) if library.loaded.rules[index].record.definite => {
                    definite::check(library, index, &mut report);
                }
                Subject::Rule(index) => record::Record::rule(library, index).check(seed, &mut report),
                Subject::Identity(index) => record::Record::identity(library, index).check(seed, &mut report),
                Subject::Helper(index) => helper::check(library, index, seed, &mut report),
                Subject::Function(index) => function::check(library, index, seed, &mut report),
            }
            report.coverage.ran.extend(rule::branches_run());
        });
    });
    report
}

impl Report {
    fn confirm(&mut self, step: &equation::Step) {
        self.confirmed += 1;
        self.coverage.confirmed.extend(&step.branches);
    }

    fn add(&mut self, fault: Fault, diagnostic: Diagnostic) {
        self.findings.push(Finding { fault, diagnostic });
    }
}

/// A term as it would be typed.
fn show(library: &Library, term: Term) -> String {
    syntax::print(term, "x", Syntax::Infix, &library.spellings)
}
