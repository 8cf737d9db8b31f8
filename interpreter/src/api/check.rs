//! The self-test of a ruleset, record by record.

use super::{Engine, Error, ErrorKind, contained};
use crate::check;
pub use crate::check::{Coverage, Fault, Subject, ron_files};
use std::{path::Path, sync::Arc};

/// A ruleset that is compiled for testing. A clone shares it.
#[derive(Clone)]
pub struct Checker(Arc<check::Checker>);

/// What came of testing one record.
#[derive(Default)]
pub struct Checked {
    /// The number of steps that were confirmed.
    pub confirmed: usize,
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
}

/// An error or a warning.
pub struct Finding {
    pub fault: Fault,
    /// The name of the record that it concerns.
    pub record: Option<String>,
    pub problem: Error,
    /// `file:line:column`.
    pub place: Option<String>,
}

impl Finding {
    fn new(record: Option<String>, check::Finding { fault, diagnostic }: check::Finding) -> Self {
        Self { fault, record, place: diagnostic.place(), problem: Error::ruleset(diagnostic) }
    }
}

impl Engine {
    /// Each seed draws other random instances.
    pub fn checker(&self, seed: u64) -> Result<Checker, Error> {
        let compile = || check::Checker::new(self.records().clone(), seed).map_err(Error::ruleset);
        contained(ErrorKind::Ruleset, compile).map(|checker| Checker(Arc::new(checker)))
    }
}

impl Checker {
    pub fn subjects(&self) -> Vec<Subject> {
        check::subjects(&self.0.library)
    }

    pub fn name_and_file(&self, subject: Subject) -> (&str, &str) {
        (subject.name(&self.0.library), &subject.source(&self.0.library).path)
    }

    pub fn check(&self, subject: Subject) -> Checked {
        match contained(ErrorKind::Limit, || self.0.check(subject).map_err(Error::ruleset)) {
            Ok(check::Report { confirmed, findings, coverage }) => {
                let named = |finding| Finding::new(Some(self.name_and_file(subject).0.to_owned()), finding);
                Checked { confirmed, findings: findings.into_iter().map(named).collect(), coverage }
            }
            Err(error) => self.failed(subject, &format!("failed: {error}")),
        }
    }

    /// The report of a test that came to no end.
    pub fn failed(&self, subject: Subject, cause: &str) -> Checked {
        let name = self.name_and_file(subject).0;
        let problem = Error::new(ErrorKind::Internal, format!("the check of `{name}` {cause}"));
        let finding = Finding { fault: Fault::Failed, record: Some(name.to_owned()), problem, place: None };
        Checked { findings: vec![finding], ..Checked::default() }
    }

    /// The branches that the tests of these records should have reached and did not, and the omitted files of `home`.
    pub fn gaps(&self, checked: &[Subject], coverage: &Coverage, home: Option<&Path>) -> Vec<Finding> {
        self.0
            .gaps(checked, coverage, home)
            .into_iter()
            .map(|(record, finding)| Finding::new(record, finding))
            .collect()
    }
}
