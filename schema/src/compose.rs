//! Applies a manifest to the ruleset that it extends.

use crate::glob_matches;
use crate::manifest::Manifest;
use crate::pick::{Named, names, picker};
use crate::{Cost, Define, Diagnostic, Function, Identity, Layer, Move, Rule, Source, Strategy, Table, Text};
use std::collections::{BTreeMap, HashSet};
use std::{ops::Deref, path::PathBuf, sync::Arc};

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
    /// The text of each file that was read from disk, manifests too.
    pub on_disk: BTreeMap<PathBuf, Arc<str>>,
    /// The text of the shipped `index.txt`, unless a replacement may have changed what the shipped records mean.
    pub index: Option<&'static str>,
    /// The number of rulesets that have been applied.
    pub depth: usize,
    /// The `format_1` files that no extension has needed yet.
    pub(crate) compatibility: Vec<Arc<Source>>,
    /// The names of the rules, identities and functions in those that one has needed.
    pub(crate) released: HashSet<String>,
    /// The shipped functions whose names an extension has taken.
    pub(crate) yielded: Vec<String>,
    /// Every rule file, also those whose records have been disabled or replaced.
    pub files: Vec<Arc<Source>>,
    pub(crate) faults: crate::salvage::Faults,
}

impl Loaded {
    /// Adds the records of a rule file, as a ruleset that extends this one would.
    pub fn add(&mut self, path: String, text: String, format: u32) -> Result<(), Diagnostic> {
        let layer = Layer { depth: self.depth, format, ..Layer::default() };
        self.depth += 1;
        self.add_files(&[Arc::new(Source { path, text: text.into(), layer })], &[], format == 1)?;
        Diagnostic::join(self.faults.errors.drain(..)).map_or(Ok(()), Err)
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
    pub fn reorder<'a, N: Deref<Target = str>>(&mut self, change: &'a Move<N>) -> Result<(), &'a N> {
        self.reorder_by(change, false)
    }

    fn reorder_by<'a, N: Deref<Target = str>>(&mut self, change: &'a Move<N>, former: bool) -> Result<(), &'a N> {
        let (Move::First(glob) | Move::Last(glob) | Move::Before(glob, _) | Move::After(glob, _)) = change;
        let moves = picker(&self.rules, glob, former).ok_or(glob)?;
        let staying: Vec<&Entry<Rule>> = self.rules.iter().filter(|entry| !moves(entry)).collect();
        let picks = |anchor: &'a N| picker(&self.rules, anchor, former).ok_or(anchor);
        let place = match change {
            Move::First(_) => 0,
            Move::Last(_) => staying.len(),
            Move::Before(_, anchor) => staying.into_iter().position(picks(anchor)?).ok_or(anchor)?,
            Move::After(_, anchor) => staying.into_iter().rposition(picks(anchor)?).ok_or(anchor)? + 1,
        };
        let moved: Vec<_> = self.rules.extract_if(.., |entry| moves(entry)).collect();
        self.rules.splice(place..place, moved);
        Ok(())
    }

    pub(crate) fn apply(&mut self, manifest: &Manifest, at: &Source, files: &[Arc<Source>]) -> Result<(), Diagnostic> {
        self.name = manifest.name.value.clone();
        self.depth += 1;
        self.index = self.index.filter(|_| manifest.replace.is_empty());
        let former = manifest.format == 1;
        if former {
            self.restore_format_1()?;
        }
        let replaced = self.add_files(files, &manifest.replace, former)?;
        if let Some(glob) = manifest.replace.iter().find(|glob| !replaced.iter().any(|name| glob_matches(glob, name))) {
            let hint = "a replacement has the name of an inherited record, and stands in one of `files`";
            let error = Diagnostic::on(at, glob, format!("nothing named `{}` is replaced", &**glob));
            return Err(error.suggest(glob, names(&self.rules).filter(|name| *name != &**glob), hint));
        }
        let mut results = vec![
            disable(&mut self.rules, &manifest.disable, former, at),
            disable(&mut self.identities, &manifest.disable_identities, former, at),
        ];
        for change in &manifest.moves {
            results.push(self.reorder_by(change, former).map_err(|glob| {
                if picker(&self.rules, glob, former).is_some() {
                    Diagnostic::on(at, glob, "rules cannot move relative to themselves").hint("name a rule that stays")
                } else {
                    unknown(&self.rules, glob, at)
                }
            }));
        }
        results.extend([self.set_flags(manifest, at, files), self.set_strategies(manifest, at)]);
        self.faults.errors.extend(results.into_iter().filter_map(Result::err));
        self.cost = manifest.cost.apply(self.cost);
        Ok(())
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

fn disable<T: Named>(entries: &mut Vec<Entry<T>>, globs: &[Text], former: bool, at: &Source) -> Result<(), Diagnostic> {
    // Globs may overlap, so all are checked before any takes effect.
    let pickers = globs.iter().map(|glob| picker(entries, glob, former).ok_or_else(|| unknown(entries, glob, at)));
    let pickers = Diagnostic::gather(pickers)?;
    entries.retain(|entry| !pickers.iter().any(|picks| picks(entry)));
    Ok(())
}

fn unknown<T: Named>(entries: &[Entry<T>], glob: &Text, at: &Source) -> Diagnostic {
    Diagnostic::on(at, glob, format!("no {} is named `{}`", T::KIND, &**glob)).suggest(glob, names(entries), LIST_RULES)
}
