//! A ruleset's `format_1` file, which gives the extensions in that format the names and the helpers that it had then.

use crate::pick::picker;
use crate::{Define, Diagnostic, Entry, Loaded, Rule, Table, Text};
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

    /// The names of the rules, identities and functions that the inherited rulesets had in format 1.
    pub(crate) fn released_names(&self) -> Result<HashSet<String>, Diagnostic> {
        let mut names = self.released.clone();
        for source in &self.compatibility {
            names.extend(source.parse::<Vec<Former>>()?.iter().flat_map(Former::names));
        }
        Ok(names)
    }
}
