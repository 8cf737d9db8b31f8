//! Adds the records of a ruleset's files to those that it inherits.

use crate::pick::Named;
use crate::salvage::Faults;
use crate::{Define, Diagnostic, Entry, Loaded, Record, Source, Table, Text, deferred, glob_matches};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::sync::Arc;

/// The most records of one kind in a ruleset.
const MAX_RECORDS: usize = 100_000;

impl Loaded {
    /// Returns the names of the inherited records that were replaced. With `former`, those of format 1 count.
    pub(crate) fn add_files(
        &mut self,
        files: &[Arc<Source>],
        replace: &[Text],
        former: bool,
    ) -> Result<Vec<String>, Diagnostic> {
        self.files.extend_from_slice(files);
        let mut new = Self::default();
        let is_vouched_for = |file: &Source| file.layer.shipped && self.index.is_some();
        let records = |file: &Arc<Source>| match is_vouched_for(file).then(|| deferred::skim(file)).flatten() {
            Some(records) => (records, Faults::default()),
            None => file.records(),
        };
        let parsed = crate::in_parts(files, |files| Ok(files.iter().map(records).collect()))?;
        let records = || parsed.iter().flat_map(|(records, _)| records);
        new.rules.reserve(records().map(Record::rules).sum());
        new.defines.reserve(records().filter(|record| matches!(record, Record::Define(_))).count());
        new.functions.reserve(records().filter(|record| matches!(record, Record::Function(_))).count());
        for (file, (records, faults)) in files.iter().zip(parsed) {
            self.faults.add(faults);
            for record in records {
                let name = record.name().value.clone();
                if let Err(error) = new.push(record, file) {
                    self.faults.add(Faults { errors: vec![error], unread: vec![name] });
                }
            }
        }
        let mut merge = Merge { replace, former, replaced: Vec::new(), clashes: Vec::new(), errors: Vec::new() };
        merge.unique(&mut self.rules, new.rules)?;
        merge.unique(&mut self.identities, new.identities)?;
        let others = merge.clashes.len();
        merge.unique(&mut self.functions, new.functions)?;
        self.yielded.extend(merge.clashes[others..].iter().map(|(name, _)| name.clone()));
        merge.scoped(&mut self.defines, new.defines)?;
        merge.scoped(&mut self.tables, new.tables)?;
        self.faults.errors.append(&mut merge.errors);
        // A name that format 1 had cannot have been taken before it was shipped.
        if !merge.clashes.is_empty() {
            let released = self.released_names()?;
            self.faults.errors.extend(merge.clashes.into_iter().filter(|it| released.contains(&it.0)).map(|it| it.1));
        }
        Ok(merge.replaced)
    }

    fn push(&mut self, record: Record, file: &Arc<Source>) -> Result<(), Diagnostic> {
        if let Some(name) = (file.layer.format == 1).then(|| needs_format_2(&record)).flatten() {
            return Err(Diagnostic::on(file, name, "this record has fields of format 2, and its ruleset has format 1")
                .hint("`integrule migrate` turns a ruleset into format 2"));
        }
        let source = file.clone();
        match record {
            Record::Rule(rule) => {
                rule.expand(file, |record| self.rules.push(Entry { record, source: file.clone() }))?
            }
            Record::Expanded(record) => self.rules.push(Entry { record, source }),
            Record::Identity(record) => self.identities.push(Entry { record: *record, source }),
            Record::Define(record) => self.defines.push(Entry { record, source }),
            Record::Table(record) => self.tables.push(Entry { record, source }),
            Record::Function(record) => self.functions.push(Entry { record: *record, source }),
        }
        Ok(())
    }
}

impl Record {
    /// How many rules it stands for.
    fn rules(&self) -> usize {
        if let Record::Rule(rule) = self { rule.count() } else { matches!(self, Record::Expanded(_)).into() }
    }
}

fn needs_format_2(record: &Record) -> Option<&Text> {
    match record {
        Record::Rule(rule) => rule.needs_format_2(),
        Record::Identity(it) => (it.vars.len() + it.lets.len() + it.tactic.len() > 0).then_some(&it.name),
        Record::Define(it) => {
            (it.export || it.vars.len() + it.symbols.len() + it.basis.len() + it.examples.len() > 0).then_some(&it.name)
        }
        Record::Function(it) => (!it.vars.is_empty()).then_some(&it.name),
        Record::Table(_) | Record::Expanded(_) => None,
    }
}

/// A record whose name is looked up from the file that uses it, so that several may share one name.
trait Scoped: Clone {
    const KIND: &str;
    fn name(&self) -> &Text;
    fn is_exported(&self) -> bool;
    /// This record, visible where an inherited one is.
    fn in_place_of(&self, inherited: &Entry<Self>) -> Self;
}

impl Scoped for Define {
    const KIND: &str = "definition";

    fn name(&self) -> &Text {
        &self.name
    }

    fn is_exported(&self) -> bool {
        self.export
    }

    fn in_place_of(&self, Entry { record, source }: &Entry<Self>) -> Self {
        Self { export: record.export, home: record.home.clone().or(Some(source.clone())), ..self.clone() }
    }
}

impl Scoped for Table {
    const KIND: &str = "table";

    fn name(&self) -> &Text {
        &self.name
    }

    fn is_exported(&self) -> bool {
        true
    }

    fn in_place_of(&self, Entry { record, source }: &Entry<Self>) -> Self {
        Self { home: record.home.clone().or(Some(source.clone())), ..self.clone() }
    }
}

struct Merge<'a> {
    replace: &'a [Text],
    former: bool,
    replaced: Vec<String>,
    /// The names of shipped records that have given way to new ones, each with the error if it should not have.
    clashes: Vec<(String, Diagnostic)>,
    errors: Vec<Diagnostic>,
}

impl Merge<'_> {
    fn replaces(&self, name: &str) -> bool {
        self.replace.iter().any(|glob| glob_matches(glob, name))
    }

    /// Appends `new` to `entries`, but puts a replacement in the place of what it replaces.
    fn unique<T: Named>(&mut self, entries: &mut Vec<Entry<T>>, new: Vec<Entry<T>>) -> Result<(), Diagnostic> {
        let mut own: FxHashMap<&str, &Entry<T>> = FxHashMap::with_capacity_and_hasher(2 * new.len(), FxBuildHasher);
        let mut repeated = Vec::new();
        for (index, entry) in new.iter().enumerate() {
            let (name, family) = (entry.record.name(), entry.record.family());
            admit(T::KIND, name, &entry.source, entries.len() + index)?;
            let is_further_case = |first: &&Entry<T>| {
                first.record.family().offset_in(&entry.source.text) == family.offset_in(&entry.source.text)
            };
            let rule = (family.value != name.value).then(|| *own.entry(family).or_insert(entry));
            if let Some(first) = own.insert(name, entry).or(rule.filter(|first| !is_further_case(first))) {
                repeated.push(twice(
                    T::KIND,
                    (&entry.source, name),
                    (&first.source, first.record.name()),
                    "remove one",
                ));
            }
        }
        self.errors.append(&mut repeated);
        // For each inherited record that is replaced, the family that takes its place.
        let mut successors: Vec<Option<String>> = vec![None; entries.len()];
        for (Entry { record, source }, successor) in entries.iter_mut().zip(&mut successors) {
            let names = record.former().filter(|_| self.former).into_iter().chain([&**record.name(), record.family()]);
            let Some((name, entry)) = names.into_iter().find_map(|name| own.get_key_value(name)) else { continue };
            if self.replaces(name) {
                self.replaced.push((*name).to_owned());
                *successor = Some(entry.record.family().value.clone());
                continue;
            }
            let remedy = "list it under `replace` in ruleset.ron";
            let error = twice(T::KIND, (&entry.source, entry.record.name()), (source, record.name()), remedy);
            if !source.layer.shipped || entry.source.layer.shipped {
                self.errors.push(error);
                continue;
            }
            self.clashes.push(((*name).to_owned(), error));
            record.name_mut().value.insert_str(0, "shipped:");
        }
        if entries.is_empty() {
            *entries = new;
            return Ok(());
        }
        let mut new = new;
        for (entry, successor) in std::mem::take(entries).into_iter().zip(successors) {
            match successor {
                Some(family) => entries.extend(new.extract_if(.., |entry| entry.record.family().value == family)),
                None => entries.push(entry),
            }
        }
        entries.append(&mut new);
        Ok(())
    }

    /// Appends `new` to `entries`. A replacement also takes the place of each inherited record of its name.
    fn scoped<T: Scoped>(&mut self, entries: &mut Vec<Entry<T>>, new: Vec<Entry<T>>) -> Result<(), Diagnostic> {
        let mut seen = FxHashSet::with_capacity_and_hasher(2 * new.len(), FxBuildHasher);
        for (index, Entry { record, source }) in new.iter().enumerate() {
            let name = record.name();
            admit(T::KIND, name, source, entries.len() + index)?;
            let exported = record.is_exported() || source.layer.format == 1;
            if !seen.insert((&**name, Some(&source.path))) || exported && !seen.insert((&**name, None)) {
                let first = new.iter().find(|entry| entry.record.name().value == name.value).unwrap_or(&new[index]);
                self.errors.push(twice(T::KIND, (source, name), (&first.source, first.record.name()), "remove one"));
            }
            if self.replaces(name) {
                for inherited in entries.iter_mut().filter(|entry| entry.record.name().value == name.value) {
                    *inherited = Entry { record: record.in_place_of(inherited), source: source.clone() };
                    self.replaced.push(name.value.clone());
                }
            }
        }
        entries.extend(new);
        Ok(())
    }
}

fn admit(kind: &str, name: &Text, source: &Source, earlier: usize) -> Result<(), Diagnostic> {
    let error = |message: String| Diagnostic::on(source, name, message);
    if name.is_empty() || memchr::memchr2(b'*', b'?', name.as_bytes()).is_some() {
        return Err(error(format!("this is no name for a {kind}")).hint("a name has a character, but no * or ?"));
    }
    if earlier >= MAX_RECORDS {
        return Err(error(format!("the ruleset passes the limit of {MAX_RECORDS} records of one kind")));
    }
    Ok(())
}

fn twice(kind: &str, (source, name): (&Source, &Text), first: (&Source, &Text), remedy: &str) -> Diagnostic {
    let place = Diagnostic::on(first.0, first.1, "").place().unwrap_or_default();
    Diagnostic::on(source, name, format!("the {kind} `{}` is defined twice", name.value))
        .hint(format!("the first is at {place}; rename this one, or {remedy}"))
}
