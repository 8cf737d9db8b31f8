//! The self-test of a ruleset, record by record.

use super::{Engine, Error, ErrorKind, contained};
use crate::check::{self, Subject};

impl Engine {
    pub fn subjects(&self) -> Vec<Subject> {
        check::subjects(&self.library)
    }

    pub fn name_and_file(&self, subject: Subject) -> (&str, &str) {
        let records = self.records();
        let source = match subject {
            Subject::Rule(index) => &records.rules[index].source,
            Subject::Identity(index) => &records.identities[index].source,
            Subject::Function(index) => &records.functions[index].source,
        };
        (subject.name(&self.library), &source.path)
    }

    /// The number of steps confirmed, and each finding with whether it is an error.
    pub fn check(&self, subject: Subject) -> (usize, Vec<(bool, String)>) {
        match contained(ErrorKind::Limit, || Ok(check::check(&self.library, subject))) {
            Ok(report) => {
                let describe = |finding: check::Finding| {
                    (finding.fault.is_error(), Error::ruleset(finding.diagnostic).to_string())
                };
                (report.confirmed, report.findings.into_iter().map(describe).collect())
            }
            Err(error) => (0, vec![(true, format!("the check of `{}` failed: {error}", subject.name(&self.library)))]),
        }
    }
}
