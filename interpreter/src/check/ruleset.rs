//! Checks the records of one ruleset, and then what only all their tests together can show.

use super::{Coverage, Finding, Report, Subject, check, coverage, flags};
use crate::rule::{Branch, Library, Owner};
use integrule_schema::{Diagnostic, Loaded};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Checker {
    pub library: Arc<Library>,
    branches: Vec<(Owner, Branch)>,
    seed: u64,
    /// The same ruleset with some flags flipped, compiled when a record first needs it.
    flipped: Mutex<BTreeMap<Vec<String>, Arc<Library>>>,
}

impl Checker {
    pub fn new(loaded: Loaded, seed: u64) -> Result<Self, Diagnostic> {
        let (library, branches) = Library::traced(loaded)?;
        Ok(Self { library: Arc::new(library), branches, seed, flipped: Mutex::default() })
    }

    pub fn check(&self, subject: Subject) -> Result<Report, Diagnostic> {
        let report = |flags: Vec<String>| {
            let mut report = check(&self.with_flipped(&flags)?, subject, self.seed);
            if !flags.is_empty() {
                let setting = format!("with `{}` flipped", flags.join("` and `"));
                for Finding { diagnostic, .. } in &mut report.findings {
                    let hint = diagnostic.help().map_or(setting.clone(), |hint| format!("{setting}, {hint}"));
                    *diagnostic = diagnostic.clone().hint(hint);
                }
            }
            Ok(report)
        };
        let reports = flags::settings(&self.library.loaded, subject).into_iter().map(report);
        reports.collect::<Result<_, _>>().map(flags::merged)
    }

    fn with_flipped(&self, flags: &[String]) -> Result<Arc<Library>, Diagnostic> {
        if flags.is_empty() {
            return Ok(self.library.clone());
        }
        let mut known = self.flipped.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(flags) {
            let mut loaded = (*self.library.loaded).clone();
            loaded.flags.iter_mut().for_each(|(flag, set)| *set ^= flags.contains(flag));
            known.insert(flags.to_vec(), Arc::new(Library::traced(loaded)?.0));
        }
        Ok(known[flags].clone())
    }

    /// What the tests of these records left out, with the name of the record at fault if there is one.
    pub fn gaps(
        &self,
        checked: &[Subject],
        coverage: &Coverage,
        home: Option<&Path>,
    ) -> Vec<(Option<String>, Finding)> {
        let branches = coverage.gaps(&self.library, &self.branches, checked);
        let files = home
            .into_iter()
            .flat_map(|home| coverage::omitted_files(&self.library, home))
            .map(|finding| (None, finding));
        branches.into_iter().map(|(name, finding)| (Some(name), finding)).chain(files).collect()
    }
}
