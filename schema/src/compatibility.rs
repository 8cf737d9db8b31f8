//! A ruleset's `format_1` file, which gives the extensions in that format the names and the helpers that it had then.

use crate::pick::picker;
use crate::{Define, Diagnostic, Entry, Loaded, Rule, Table, Text, glob_matches};
use serde::Deserialize;
use std::collections::HashSet;

/// One entry of the file's list.
#[derive(Deserialize)]
enum Former {
    /// The rules, identities and functions that have kept their names.
    Kept(Vec<Text>),
    /// A rule, and the rules that have taken its place.
    Renamed(Text, Vec<Text>),
    /// A rule that is no more, and one that stands where it stood.
    Dropped(Text, Text),
    Define(Define),
    Table(Table),
}

impl Former {
    fn names(&self) -> impl Iterator<Item = String> {
        let names = match self {
            Self::Kept(names) => &names[..],
            Self::Renamed(name, _) | Self::Dropped(name, _) => std::slice::from_ref(name),
            Self::Define(_) | Self::Table(_) => &[],
        };
        names.iter().map(|name| name.value.clone())
    }
}

impl Loaded {
    /// Lets the inherited rules answer to their names of format 1, and adds the helpers and tables of that format.
    pub fn restore_format_1(&mut self) -> Result<(), Diagnostic> {
        for source in std::mem::take(&mut self.compatibility) {
            for former in source.parse::<Vec<Former>>()? {
                self.released.extend(former.names());
                let source = source.clone();
                match former {
                    Former::Kept(_) => {}
                    Former::Renamed(old, new) => {
                        let successors = |entry: &&mut Entry<Rule>| {
                            let family = entry.record.family.as_ref().unwrap_or(&entry.record.name);
                            new.iter().any(|name| name.value == entry.record.name.value || name.value == family.value)
                        };
                        for entry in self.rules.iter_mut().filter(successors) {
                            entry.record.former = Some(old.value.clone());
                        }
                    }
                    Former::Dropped(name, near) => {
                        let place =
                            picker(&self.rules, &near, false).and_then(|picks| self.rules.iter().position(picks));
                        let record = Rule { name, dropped: true, ..Rule::default() };
                        self.rules.insert(place.unwrap_or(self.rules.len()), Entry { record, source });
                    }
                    Former::Define(record) => self.defines.push(Entry { record, source }),
                    Former::Table(record) => self.tables.push(Entry { record, source }),
                }
            }
        }
        Ok(())
    }

    /// The indices of the rules that have taken the place of those of format 1 whose names fit a glob.
    pub fn successors(&self, glob: &str) -> Vec<usize> {
        let formers = self.compatibility.iter().flat_map(|source| source.parse::<Vec<Former>>().unwrap_or_default());
        let names = formers.flat_map(|former| match former {
            Former::Renamed(old, new) if glob_matches(glob, &old) => new,
            Former::Dropped(old, near) if glob_matches(glob, &old) => vec![near],
            _ => Vec::new(),
        });
        let names: Vec<Text> = names.collect();
        let succeeds = |rule: &Rule| {
            rule.former.as_ref().is_some_and(|old| glob_matches(glob, old))
                || names.iter().any(|name| rule.is_picked_by(name))
        };
        (0..self.rules.len()).filter(|index| succeeds(&self.rules[*index].record)).collect()
    }

    /// The names of the rules, identities and functions that the inherited rulesets had in format 1.
    pub(crate) fn released_names(&self) -> Result<HashSet<String>, Diagnostic> {
        let mut names = self.released.clone();
        for source in &self.compatibility {
            names.extend(source.parse::<Vec<Former>>()?.iter().flat_map(Former::names));
        }
        Ok(names)
    }
}
