//! Applies a manifest to the ruleset that it extends.

use crate::manifest::Manifest;
use crate::{Cost, Define, Diagnostic, Function, Identity, Move, Record, Rule, Source, Strategy, Table, Text};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;
use wildmatch::WildMatch;

/// The most records of one kind in a ruleset.
const MAX_RECORDS: usize = 100_000;

const LIST_RULES: &str = "`integrule rules` lists the rules";

/// A record and the file that it stands in.
#[derive(Clone, Debug)]
pub struct Entry<T> {
    pub record: T,
    pub source: Arc<Source>,
}

/// A ruleset with everything that it extends, read but not yet compiled.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    pub name: String,
    /// In their effective order.
    pub rules: Vec<Entry<Rule>>,
    pub identities: Vec<Entry<Identity>>,
    pub defines: Vec<Entry<Define>>,
    pub tables: Vec<Entry<Table>>,
    pub functions: Vec<Entry<Function>>,
    pub flags: BTreeMap<String, bool>,
    pub strategies: BTreeMap<String, Strategy>,
    pub strategy: String,
    pub cost: Cost,
}

/// Whether `name` fits `glob`, in which `*` is any text and `?` any one character.
pub fn glob_matches(glob: &str, name: &str) -> bool {
    matcher(glob)(name)
}

fn matcher(glob: &str) -> impl Fn(&str) -> bool {
    let wild = glob.contains(['*', '?']).then(|| WildMatch::new(glob));
    move |name| wild.as_ref().map_or(glob == name, |wild| wild.matches(name))
}

trait Named {
    const KIND: &str;
    fn name(&self) -> &Text;
}

macro_rules! named {
    ($($record:ty => $kind:literal),*) => {$(
        impl Named for $record {
            const KIND: &str = $kind;
            fn name(&self) -> &Text {
                &self.name
            }
        }
    )*};
}
named!(Rule => "rule", Identity => "identity", Define => "definition", Table => "table", Function => "function");

fn names<T: Named>(entries: &[Entry<T>]) -> impl Iterator<Item = &str> {
    entries.iter().map(|entry| &**entry.record.name())
}

impl Loaded {
    /// Adds the records of a rule file, as a ruleset that extends this one would.
    pub fn add(&mut self, source: Source) -> Result<(), Diagnostic> {
        self.add_files(&[Arc::new(source)], &[]).map(drop)
    }

    /// The files that hold the records, each once.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        fn of<T>(entries: &[Entry<T>]) -> impl Iterator<Item = &Source> {
            entries.iter().map(|entry| &*entry.source)
        }
        let all = of(&self.rules).chain(of(&self.identities)).chain(of(&self.defines)).chain(of(&self.tables));
        let mut seen = HashSet::new();
        all.chain(of(&self.functions)).filter(move |source| seen.insert(&source.path))
    }

    /// Changes the order of the rules. The error is the name or glob that picks no rule.
    pub fn reorder<'a, N: std::ops::Deref<Target = str>>(&mut self, change: &'a Move<N>) -> Result<(), &'a N> {
        let (Move::First(glob) | Move::Last(glob) | Move::Before(glob, _) | Move::After(glob, _)) = change;
        let moves = matcher(glob);
        if !names(&self.rules).any(&moves) {
            return Err(glob);
        }
        let staying: Vec<&str> = names(&self.rules).filter(|name| !moves(name)).collect();
        let place = match change {
            Move::First(_) => 0,
            Move::Last(_) => staying.len(),
            Move::Before(_, anchor) => staying.into_iter().position(matcher(anchor)).ok_or(anchor)?,
            Move::After(_, anchor) => staying.into_iter().rposition(matcher(anchor)).ok_or(anchor)? + 1,
        };
        let moved: Vec<_> = self.rules.extract_if(.., |entry| moves(&entry.record.name)).collect();
        self.rules.splice(place..place, moved);
        Ok(())
    }

    pub(crate) fn apply(&mut self, manifest: &Manifest, at: &Source, files: &[Arc<Source>]) -> Result<(), Diagnostic> {
        self.name = manifest.name.value.clone();
        let replaced = self.add_files(files, &manifest.replace)?;
        if let Some(glob) = manifest.replace.iter().find(|glob| !replaced.iter().any(|name| glob_matches(glob, name))) {
            let hint = "a replacement has the name of an inherited record, and stands in one of `files`";
            let error = Diagnostic::on(at, glob, format!("nothing named `{}` is replaced", &**glob));
            return Err(error.suggest(glob, names(&self.rules).filter(|name| *name != &**glob), hint));
        }
        disable(&mut self.rules, &manifest.disable, at)?;
        disable(&mut self.identities, &manifest.disable_identities, at)?;
        for change in &manifest.moves {
            self.reorder(change).map_err(|glob| {
                if names(&self.rules).any(matcher(glob)) {
                    Diagnostic::on(at, glob, "rules cannot move relative to themselves").hint("name a rule that stays")
                } else {
                    unknown(&self.rules, glob, at)
                }
            })?;
        }
        self.set_flags(manifest, at, files)?;
        self.set_strategies(manifest, at)?;
        self.cost = manifest.cost.apply(self.cost);
        Ok(())
    }

    /// Returns the names of the inherited records that were replaced.
    fn add_files(&mut self, files: &[Arc<Source>], replace: &[Text]) -> Result<Vec<String>, Diagnostic> {
        let mut new = Self::default();
        let parsed = crate::in_parts(files, |files| files.iter().map(|file| file.parse::<Vec<Record>>()).collect())?;
        for (file, records) in files.iter().zip(parsed) {
            for record in records {
                let source = file.clone();
                match record {
                    Record::Rule(record) => new.rules.push(Entry { record, source }),
                    Record::Identity(record) => new.identities.push(Entry { record, source }),
                    Record::Define(record) => new.defines.push(Entry { record, source }),
                    Record::Table(record) => new.tables.push(Entry { record, source }),
                    Record::Function(record) => new.functions.push(Entry { record, source }),
                }
            }
        }
        Ok([
            merge(&mut self.rules, new.rules, replace)?,
            merge(&mut self.identities, new.identities, replace)?,
            merge(&mut self.defines, new.defines, replace)?,
            merge(&mut self.tables, new.tables, replace)?,
            merge(&mut self.functions, new.functions, replace)?,
        ]
        .concat())
    }

    fn set_flags(&mut self, manifest: &Manifest, at: &Source, files: &[Arc<Source>]) -> Result<(), Diagnostic> {
        for (flag, value) in &manifest.flags {
            // In an extension, a flag that is neither inherited nor used is a misspelling.
            let declares = manifest.extends.is_none() || files.iter().any(|file| file.text.contains(&**flag));
            if !declares && !self.flags.contains_key(&**flag) {
                let hint = "a flag is inherited, or used by a rule in one of `files`";
                let error = Diagnostic::on(at, flag, format!("unknown flag `{}`", &**flag));
                return Err(error.suggest(flag, self.flags.keys().map(String::as_str), hint));
            }
            self.flags.insert(flag.value.clone(), *value);
        }
        Ok(())
    }

    fn set_strategies(&mut self, manifest: &Manifest, at: &Source) -> Result<(), Diagnostic> {
        for (name, change) in &manifest.strategies {
            let strategy = self.strategies.entry(name.value.clone()).or_default();
            *strategy = change.apply(*strategy);
            if strategy.width == 0 {
                return Err(Diagnostic::on(at, name, "this strategy has width 0").hint("the least width is 1"));
            }
        }
        if let Some(name) = &manifest.strategy {
            if !self.strategies.contains_key(&**name) {
                let known: Vec<&str> = self.strategies.keys().map(String::as_str).collect();
                let hint = format!("the strategies are: {}", known.join(", "));
                let error = Diagnostic::on(at, name, format!("unknown strategy `{}`", &**name));
                return Err(error.suggest(name, known.into_iter(), &hint));
            }
            self.strategy = name.value.clone();
        }
        if !self.strategies.contains_key(&self.strategy) {
            return Err(Diagnostic::on(at, &manifest.name, "this ruleset has no strategy")
                .hint("a root ruleset sets `strategies` and `strategy`"));
        }
        Ok(())
    }
}

/// Appends `new` to `entries`, but puts a replacement in the place of what it replaces, and returns those names.
fn merge<T: Named>(
    entries: &mut Vec<Entry<T>>,
    new: Vec<Entry<T>>,
    replace: &[Text],
) -> Result<Vec<String>, Diagnostic> {
    let mut replaced = Vec::new();
    if new.is_empty() {
        return Ok(replaced);
    }
    // Each name's index, and whether the record there is inherited.
    let mut places: HashMap<String, (usize, bool)> =
        names(entries).enumerate().map(|(index, name)| (name.to_owned(), (index, true))).collect();
    for entry in new {
        let name = entry.record.name();
        let error = |message: String| Diagnostic::on(&entry.source, name, message);
        if name.is_empty() || name.contains(['*', '?']) {
            return Err(
                error(format!("this is no name for a {}", T::KIND)).hint("a name has a character, but no * or ?")
            );
        }
        match places.get_mut(&**name) {
            None if entries.len() == MAX_RECORDS => {
                return Err(error(format!("the ruleset passes the limit of {MAX_RECORDS} records of one kind")));
            }
            None => {
                places.insert(name.value.clone(), (entries.len(), false));
                entries.push(entry);
            }
            Some((index, inherited)) if *inherited && replace.iter().any(|glob| glob_matches(glob, name)) => {
                *inherited = false;
                replaced.push(name.value.clone());
                entries[*index] = entry;
            }
            Some((index, inherited)) => {
                let first = &entries[*index];
                let place = Diagnostic::on(&first.source, first.record.name(), "").place().unwrap_or_default();
                let remedy = if *inherited { "list it under `replace` in ruleset.ron" } else { "remove one" };
                return Err(error(format!("the {} `{}` is defined twice", T::KIND, &**name))
                    .hint(format!("the first is at {place}; rename this one, or {remedy}")));
            }
        }
    }
    Ok(replaced)
}

fn disable<T: Named>(entries: &mut Vec<Entry<T>>, globs: &[Text], at: &Source) -> Result<(), Diagnostic> {
    // Globs may overlap, so all are checked before any takes effect.
    if let Some(glob) = globs.iter().find(|glob| !names(entries).any(matcher(glob))) {
        return Err(unknown(entries, glob, at));
    }
    for glob in globs {
        let disabled = matcher(glob);
        entries.retain(|entry| !disabled(entry.record.name()));
    }
    Ok(())
}

fn unknown<T: Named>(entries: &[Entry<T>], glob: &Text, at: &Source) -> Diagnostic {
    Diagnostic::on(at, glob, format!("no {} is named `{}`", T::KIND, &**glob)).suggest(glob, names(entries), LIST_RULES)
}
