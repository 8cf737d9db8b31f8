//! Goes on loading past a bad record, so that an author sees all the errors of a ruleset at once.

use crate::document::record_spans;
use crate::{Diagnostic, Loaded, Record, Source, Text};

/// What has gone wrong so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    pub errors: Vec<Diagnostic>,
    /// The names in the records that were left out. That they are unknown is no error of its own.
    pub unread: Vec<String>,
}

impl Faults {
    pub fn add(&mut self, other: Self) {
        self.errors.extend(other.errors);
        self.unread.extend(other.unread);
    }

    /// The errors so far, and then one that ends the loading.
    pub fn before(&self, last: Diagnostic) -> Diagnostic {
        self.join([last.clone()]).unwrap_or(last)
    }

    fn join(&self, later: impl IntoIterator<Item = Diagnostic>) -> Option<Diagnostic> {
        let follows = |error: &Diagnostic| {
            let is_about = |name: &str| self.unread.iter().any(|unread| crate::glob_matches(name, unread));
            let is_absence = ["unknown function", "unknown table", "no rule", "no identity", "nothing named"];
            is_absence.iter().any(|start| error.message().starts_with(start))
                && error.message().split('`').nth(1).is_some_and(is_about)
        };
        let all = self.errors.iter().cloned().chain(later).flat_map(Diagnostic::split);
        Diagnostic::join(all.filter(|error| !follows(error)))
    }
}

impl Record {
    pub(crate) fn name(&self) -> &Text {
        match self {
            Self::Rule(record) => &record.name,
            Self::Expanded(record) => &record.name,
            Self::Identity(record) => &record.name,
            Self::Define(record) => &record.name,
            Self::Table(record) => &record.name,
            Self::Function(record) => &record.name,
        }
    }
}

impl Source {
    /// The records of a rule file. If it has an error they are read one by one, as far as its brackets allow.
    pub(crate) fn records(&self) -> (Vec<Record>, Faults) {
        let (mut records, mut faults) = (Vec::new(), Faults::default());
        if let Some(records) = self.layer.shipped.then(|| crate::plain::read(&self.text)).flatten() {
            return (records, faults);
        }
        let first = match self.parse() {
            Ok(records) => return (records, faults),
            Err(error) => error,
        };
        faults.errors.push(first);
        let spans = record_spans(&self.text).filter(|spans| !spans.is_empty());
        if spans.is_none() {
            faults.unread.extend(names_in(&self.text));
        }
        for span in spans.unwrap_or_default() {
            match self.parse_part(span.clone()) {
                Ok(record) => records.push(record),
                Err(error) => faults.add(Faults { errors: vec![error], unread: names_in(&self.text[span]).collect() }),
            }
        }
        (records, faults)
    }
}

fn names_in(text: &str) -> impl Iterator<Item = String> {
    text.split("name:").skip(1).filter_map(|rest| rest.split('"').nth(1)).map(str::to_owned)
}

impl Loaded {
    pub(crate) fn unless_faulty(self) -> Result<Self, Diagnostic> {
        let Some(mut error) = self.faults.join([]) else { return Ok(self) };
        error.salvage = Some(Box::new(self));
        Err(error)
    }
}

impl Diagnostic {
    /// Adds the errors that `compile` finds in the records that could be read.
    pub fn with_errors_of_the_rest(mut self, compile: impl FnOnce(Loaded) -> Option<Self>) -> Self {
        let Some(rest) = self.salvage.take() else { return self };
        rest.faults.clone().join(compile(*rest)).unwrap_or(self)
    }
}
