//! Compiles the records of a ruleset, and refuses a bad one before any problem is tried.

use super::clause::{Loader, Statement};
use super::formula::Clause;
use super::library::{FunctionFacts, Library, Variant};
use super::sieve::Sieve;
use super::signature::Indexer;
use crate::syntax::Spellings;
use crate::term;
use integrule_schema::{Define, Diagnostic, Entry, Function, Identity, Loaded, Rule};
use rustc_hash::FxHashMap;
use std::iter::repeat;

/// A record of any kind that is compiled.
enum Task<'a> {
    Define(&'a Entry<Define>),
    Rule(&'a Entry<Rule>),
    Identity(&'a Entry<Identity>),
    Function(&'a Entry<Function>),
}

enum Compiled {
    Define(Vec<Clause>),
    Rule(Vec<Variant>),
    Identity(Vec<Variant>),
    Function(String, Box<FunctionFacts>),
}

impl Library {
    /// Compiles what the loader read. If that had errors, those of the records that it could read join them.
    pub fn load(loaded: Result<Loaded, Diagnostic>) -> Result<Self, Diagnostic> {
        Self::compile(loaded.map_err(|error| error.with_errors_of_the_rest(|rest| Self::compile(rest).err()))?)
    }

    pub fn compile(loaded: Loaded) -> Result<Self, Diagnostic> {
        let loader = Loader::new(&loaded)?;
        let tasks: Vec<Task> = (loaded.defines.iter().map(Task::Define))
            .chain(loaded.rules.iter().map(Task::Rule))
            .chain(loaded.identities.iter().map(Task::Identity))
            .chain(loaded.functions.iter().map(Task::Function))
            .collect();
        let compiled = integrule_schema::in_parts(&tasks, |tasks| {
            term::scope(None, || Diagnostic::gather(tasks.iter().map(|task| loader.compile(task))))
        })?;
        let (mut defines, mut rules, mut identities) = (Vec::new(), Vec::new(), Vec::new());
        let mut functions = FxHashMap::default();
        for record in compiled {
            match record {
                Compiled::Define(cases) => defines.push(cases),
                Compiled::Rule(rows) => rules.push(rows),
                Compiled::Identity(rows) => identities.push(rows),
                Compiled::Function(name, facts) => _ = functions.insert(name, *facts),
            }
        }
        let definite = super::definite::take_definite(&mut rules, &loaded);
        let mut indexer = Indexer::new(&defines);
        let mut indexed = |records: Vec<Vec<Variant>>, is_rule: bool| {
            let (mut variants, mut sieve) = (Vec::with_capacity(records.iter().map(Vec::len).sum()), Sieve::default());
            for (record, variant) in records.into_iter().enumerate().flat_map(|(record, rows)| repeat(record).zip(rows))
            {
                sieve.add(indexer.signature(&variant.clause, is_rule), &variant.clause);
                variants.push(Variant { record, ..variant });
            }
            (variants, sieve)
        };
        let ((rules, rule_sieve), (identities, identity_sieve)) = (indexed(rules, true), indexed(identities, false));
        let spellings = Spellings::new(loaded.functions.iter().map(|entry| &entry.record));
        Ok(Self { rules, definite, identities, rule_sieve, identity_sieve, defines, functions, spellings, loaded })
    }
}

impl Loader<'_> {
    fn compile(&self, task: &Task) -> Result<Compiled, Diagnostic> {
        Ok(match task {
            Task::Define(Entry { record: it, source }) => {
                Compiled::Define(self.cases(source, &it.name, (&it.table, &it.vars, &it.symbols), &it.cases)?)
            }
            Task::Rule(entry) => Compiled::Rule(self.variants(&Statement::of_rule(entry))?),
            Task::Identity(entry) => Compiled::Identity(self.variants(&Statement::of_identity(entry))?),
            Task::Function(entry) => Compiled::Function(entry.record.name.value.clone(), self.function(entry)?.into()),
        })
    }

    fn function(&self, entry @ Entry { record, source }: &Entry<Function>) -> Result<FunctionFacts, Diagnostic> {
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
