//! Compiles the records of a ruleset, and refuses a bad one before any problem is tried.

use super::clause::{Loader, Statement};
use super::formula::Clause;
use super::index::Index;
use super::lazy::{Lazy, Shelf};
use super::library::{FunctionFacts, Library, Variant};
use super::sieve::{self, Sieve};
use super::signature::Indexer;
use crate::syntax::Spellings;
use crate::term;
use integrule_schema::{Diagnostic, Entry, Function, Loaded, Mark, Source, Text};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A record of any kind that is compiled, by its index in the lists of `Loaded`.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    Define(usize),
    Rule(usize),
    Identity(usize),
    Function(usize),
}

enum Compiled {
    Define(Lazy<Vec<Clause>>),
    Rows(Vec<Lazy<Clause>>),
    Function(Lazy<FunctionFacts>),
}

impl Task {
    fn all(loaded: &Loaded) -> Vec<Self> {
        let (defines, rules) = ((0..loaded.defines.len()).map(Self::Define), (0..loaded.rules.len()).map(Self::Rule));
        let identities = (0..loaded.identities.len()).map(Self::Identity);
        defines.chain(rules).chain(identities).chain((0..loaded.functions.len()).map(Self::Function)).collect()
    }

    fn place(self, loaded: &Loaded) -> (&Source, &Text) {
        match self {
            Self::Define(it) => (&loaded.defines[it].source, &loaded.defines[it].record.name),
            Self::Rule(it) => (&loaded.rules[it].source, &loaded.rules[it].record.name),
            Self::Identity(it) => (&loaded.identities[it].source, &loaded.identities[it].record.name),
            Self::Function(it) => (&loaded.functions[it].source, &loaded.functions[it].record.name),
        }
    }

    fn statement(self, loaded: &Loaded) -> Statement<'_> {
        match self {
            Self::Rule(it) => Statement::of_rule(&loaded.rules[it]),
            Self::Identity(it) => Statement::of_identity(&loaded.identities[it]),
            Self::Define(_) | Self::Function(_) => unreachable!("only rules and identities have rows"),
        }
    }

    fn now(self, loader: &Loader) -> Result<Compiled, Diagnostic> {
        Ok(match self {
            Self::Define(it) => Compiled::Define(loader.helper(it)?.into()),
            Self::Function(it) => Compiled::Function(loader.function(it)?.into()),
            _ => Compiled::Rows(
                loader.rows(&self.statement(loader.globals.loaded), ..)?.into_iter().map(Lazy::from).collect(),
            ),
        })
    }

    fn later(self, shelf: &Arc<Shelf>, index: &Index) -> Compiled {
        let loaded = shelf.borrow_owner();
        match self {
            Self::Define(it) => Compiled::Define(Lazy::later(shelf, move |loader| loader.helper(it))),
            Self::Function(it) => Compiled::Function(Lazy::later(shelf, move |loader| loader.function(it))),
            _ => {
                let (source, name) = self.place(loaded);
                let rows = index.rows(source, name).expect("the index has each record of its files").1;
                let clause = |row: usize| {
                    move |loader: &Loader| Ok(loader.rows(&self.statement(loader.globals.loaded), row..=row)?.remove(0))
                };
                Compiled::Rows((0..rows).map(|row| Lazy::later(shelf, clause(row))).collect())
            }
        }
    }
}

impl Library {
    /// Compiles what the loader read, but for the shipped records that its index vouches for. If the loader
    /// found errors, those of the records that it could read join them.
    pub fn load(loaded: Result<Loaded, Diagnostic>) -> Result<Self, Diagnostic> {
        let loaded = loaded.map_err(|error| error.with_errors_of_the_rest(|rest| Self::compile(rest).err()))?;
        let index = loaded.index.map(Index::read).unwrap_or_default();
        Self::build(loaded, &index)
    }

    /// Compiles every record at once.
    pub fn compile(loaded: Loaded) -> Result<Self, Diagnostic> {
        Self::build(loaded, &Index::default())
    }

    /// Compiles what an antiderivative may need and was left for later.
    pub fn compile_rest(&self) {
        self.functions.values().for_each(|facts| _ = &**facts);
        self.identities.iter().chain(&self.rules).for_each(|variant| _ = &*variant.clause);
        self.defines.iter().for_each(|cases| _ = &**cases);
    }

    fn build(loaded: Loaded, index: &Index) -> Result<Self, Diagnostic> {
        let loaded = Arc::new(loaded);
        let (shelf, tasks) = (Arc::new(Shelf::try_new(loaded.clone(), |it| Loader::new(it))?), Task::all(&loaded));
        let is_known = |task: &Task| match (task, task.place(&loaded)) {
            (Task::Rule(_) | Task::Identity(_), (source, name)) => index.rows(source, name).is_some(),
            (_, (source, _)) => index.covers(source),
        };
        let unknown: Vec<Task> = tasks.iter().copied().filter(|task| !is_known(task)).collect();
        let mut unknown_ahead = unknown.iter().peekable();
        let mut compiled = integrule_schema::in_parts(&unknown, |tasks| {
            term::scope(None, || Diagnostic::gather(tasks.iter().map(|task| task.now(shelf.borrow_dependent()))))
        })?
        .into_iter();
        let (mut defines, mut statements, mut functions) =
            (Vec::with_capacity(loaded.defines.len()), Vec::new(), FxHashMap::default());
        for task in tasks {
            let now = unknown_ahead.next_if_eq(&&task).and_then(|_| compiled.next());
            match now.unwrap_or_else(|| task.later(&shelf, index)) {
                Compiled::Define(cases) => defines.push(cases),
                Compiled::Rows(rows) => statements.push((task, rows)),
                Compiled::Function(facts) => _ = functions.insert(task.place(&loaded).1.value.clone(), facts),
            }
        }
        let (mut rules, mut definite, mut identities) =
            (Vec::<Variant>::with_capacity(index.len()), Vec::new(), Vec::new());
        let (mut rule_sieve, mut identity_sieve, mut indexer) =
            (Sieve::with_capacity(index.len()), Sieve::default(), Indexer::new(&defines));
        for (task, rows) in statements {
            let (record, variants, sieve) = match task {
                Task::Rule(it) if loaded.rules[it].record.definite => (it, &mut definite, None),
                Task::Rule(it) => (it, &mut rules, Some(&mut rule_sieve)),
                Task::Identity(it) | Task::Define(it) | Task::Function(it) => {
                    (it, &mut identities, Some(&mut identity_sieve))
                }
            };
            if let Some(sieve) = sieve {
                let ((source, name), is_rule) = (task.place(&loaded), matches!(task, Task::Rule(_)));
                let worked_out = |clause: &Lazy<Clause>| sieve::needs(indexer.signature(clause, is_rule), clause);
                match index.rows(source, name) {
                    Some(known) => known.needs().for_each(|needs| sieve.add(needs)),
                    None => rows.iter().map(worked_out).for_each(|needs| sieve.add(needs)),
                }
            }
            let (marks, terminal) = match task {
                Task::Rule(it) => (&loaded.rules[it].record.marks, loaded.rules[it].record.terminal),
                _ => (&loaded.identities[record].record.marks, false),
            };
            let marks = marks.iter().fold(0, |bits, mark| bits | 1 << *mark as u32);
            let variant = |(row, clause)| Variant { record, terminal, row, marks, clause };
            variants.extend(rows.into_iter().enumerate().map(variant));
        }
        let spellings = Spellings::new(loaded.functions.iter().map(|entry| &entry.record));
        let callable = loaded.defines.iter().enumerate().rev().filter(|(_, it)| !it.source.layer.compatibility);
        let helpers = callable.map(|(index, it)| (it.record.name.value.clone(), index)).collect();
        let mut firsts = FxHashMap::default();
        let prefixes = loaded.identities.iter().map(|it| it.record.name.split('/').next());
        let families = prefixes.enumerate().map(|(index, prefix)| *firsts.entry(prefix).or_insert(index)).collect();
        let tabulated = Default::default();
        Ok(Self {
            whole: (0..rules.len()).filter(|index| rules[*index].has(Mark::Whole)).collect(),
            rules,
            definite,
            identities,
            rule_sieve,
            identity_sieve,
            defines,
            functions,
            helpers,
            tabulated,
            families,
            spellings,
            loaded,
        })
    }
}

impl Loader<'_> {
    fn helper(&self, index: usize) -> Result<Vec<Clause>, Diagnostic> {
        let Entry { record: it, source } = &self.globals.loaded.defines[index];
        self.cases(source, &it.name, (&it.table, &it.vars, &it.symbols), &it.cases)
    }

    fn function(&self, index: usize) -> Result<FunctionFacts, Diagnostic> {
        let entry @ Entry::<Function> { record, source } = &self.globals.loaded.functions[index];
        if ![0, record.arguments.len()].contains(&record.derivatives.len()) {
            let problem = Diagnostic::on(source, &record.name, "a function needs one derivative for each argument");
            return Err(problem.hint("write \"\" for one that is not known"));
        }
        let derivative = |text| self.formula_in(source, &record.arguments, text);
        let derivatives =
            record.derivatives.iter().map(|text| (!text.is_empty()).then(|| derivative(text)).transpose());
        let (behaviour, formulas) = self.behaviour(entry)?;
        Ok(FunctionFacts {
            behaviour,
            formulas,
            class: record.class,
            derivatives: derivatives.collect::<Result<_, _>>()?,
            values: self.cases(source, &record.name, (&[], &record.vars, &[]), &record.values)?,
        })
    }
}
