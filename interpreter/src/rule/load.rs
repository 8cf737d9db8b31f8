//! Compiles the records of a ruleset, and refuses a bad one before any problem is tried.

use super::compile::{self, Compiler, Globals, UNINTEGRABLE};
use super::formula::Clause;
use super::library::{FunctionFacts, Library, Variant};
use super::sieve::Sieve;
use super::signature::Indexer;
use super::table::{Row, Tables};
use crate::syntax::{self, Expr, Form, Spellings, SyntaxError};
use crate::term;
use integrule_schema::{Define, Diagnostic, Entry, Function, Identity, Loaded, Mark, Rule, Source, Text};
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
    Function(String, FunctionFacts),
}

impl Library {
    pub fn compile(loaded: Loaded) -> Result<Self, Diagnostic> {
        let loader = Loader { globals: globals(&loaded)?, tables: Tables::new(&loaded.tables) };
        let tasks: Vec<Task> = (loaded.defines.iter().map(Task::Define))
            .chain(loaded.rules.iter().map(Task::Rule))
            .chain(loaded.identities.iter().map(Task::Identity))
            .chain(loaded.functions.iter().map(Task::Function))
            .collect();
        let compiled = integrule_schema::in_parts(&tasks, |tasks| {
            term::scope(None, || tasks.iter().map(|task| loader.compile(task)).collect())
        })?;
        let (mut defines, mut rules, mut identities) = (Vec::new(), Vec::new(), Vec::new());
        let mut functions = FxHashMap::default();
        for record in compiled {
            match record {
                Compiled::Define(cases) => defines.push(cases),
                Compiled::Rule(rows) => rules.push(rows),
                Compiled::Identity(rows) => identities.push(rows),
                Compiled::Function(name, facts) => _ = functions.insert(name, facts),
            }
        }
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
        Ok(Self { rules, identities, rule_sieve, identity_sieve, defines, functions, spellings, loaded })
    }
}

fn located(source: &Source, text: &Text) -> impl Fn(SyntaxError) -> Diagnostic {
    move |error| {
        let diagnostic = Diagnostic::at(source, text, error.span, error.message);
        error.hint.into_iter().fold(diagnostic, Diagnostic::hint)
    }
}

fn whole(source: &Source, text: &Text, message: String) -> Diagnostic {
    Diagnostic::at(source, text, 0..text.len(), message)
}

fn globals(loaded: &Loaded) -> Result<Globals<'_>, Diagnostic> {
    let mut globals = Globals { functions: FxHashMap::default(), defines: FxHashMap::default(), flags: &loaded.flags };
    let taken = |source: &Source, name: &Text| whole(source, name, format!("the name `{}` is taken", name.value));
    for Entry { record, source } in &loaded.functions {
        if Globals::is_reserved(&record.name) {
            return Err(taken(source, &record.name));
        }
        globals.functions.insert(&record.name, record.arguments.len());
    }
    for (index, Entry { record, source }) in loaded.defines.iter().enumerate() {
        if Globals::is_reserved(&record.name) || globals.functions.contains_key(&*record.name) {
            return Err(taken(source, &record.name));
        }
        let Some(first) = record.cases.first() else {
            return Err(whole(source, &record.name, "a `Define` needs a case".to_owned()));
        };
        let head = first.split_once('=').and_then(|(head, _)| syntax::parse_rule(head).ok());
        let head = head.map_or_else(|| syntax::parse_case(first).map(|case| case.left), Ok);
        let arity =
            arguments(&head.map_err(located(source, first))?, &record.name).map_err(located(source, first))?.len();
        globals.defines.insert(&record.name, (index, arity));
    }
    Ok(globals)
}

fn arguments<'a>(left: &'a Expr, name: &str) -> Result<&'a [Expr], SyntaxError> {
    match &left.form {
        Form::Call(head, arguments) if head == name => Ok(arguments),
        _ => Err(compile::error(left, format!("a case of `{name}` begins with `{name}(...) =`"))),
    }
}

struct Loader<'a> {
    tables: Tables<'a>,
    globals: Globals<'a>,
}

impl Loader<'_> {
    fn compile(&self, task: &Task) -> Result<Compiled, Diagnostic> {
        Ok(match task {
            Task::Define(Entry { record, source }) => {
                Compiled::Define(self.cases(source, &record.name, &record.table, &record.cases)?)
            }
            Task::Rule(Entry { record: r, source }) => {
                Compiled::Rule(self.rows(source, &r.table, &r.pattern, &r.conditions, &r.result, &r.marks)?)
            }
            Task::Identity(Entry { record: r, source }) => {
                Compiled::Identity(self.rows(source, &r.table, &r.pattern, &r.conditions, &r.result, &r.marks)?)
            }
            Task::Function(entry) => Compiled::Function(entry.record.name.value.clone(), self.function(entry)?),
        })
    }

    /// A rule or an identity, once for each row of its table. The caller fills in the index of the record.
    fn rows(
        &self,
        source: &Source,
        table: &[Text],
        pattern: &Text,
        conditions: &[Text],
        result: &Text,
        marks: &[Mark],
    ) -> Result<Vec<Variant>, Diagnostic> {
        let marks = marks.iter().fold(0, |bits, mark| bits | 1 << *mark as u32);
        let parse = |text: &Text| syntax::parse_rule(text).map_err(located(source, text));
        let (left, right) = (parse(pattern)?, parse(result)?);
        let tests = conditions.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let variant = |row: &Row| {
            let (mut compiler, left) = (Compiler::new(&self.globals), row.fill(&left));
            let patterns = vec![compiler.pattern(&left).map_err(located(source, pattern))?];
            let conditions = (tests.iter().zip(conditions))
                .map(|(test, text)| compiler.condition(&row.fill(test)).map_err(located(source, text)))
                .collect::<Result<_, _>>()?;
            let result = compiler.formula(&row.fill(&right)).map_err(located(source, result))?;
            let terminal = matches!(&right.form, Form::Name(name) if name == UNINTEGRABLE);
            let clause = Clause::new(patterns, conditions, result, compiler.scope.slots);
            Ok(Variant { record: 0, terminal, written: left.into_owned(), marks, clause })
        };
        self.tables.rows(table, source)?.iter().map(variant).collect()
    }

    /// The cases of a helper, or the values of a function. A case that uses the table is repeated for each row.
    fn cases(&self, source: &Source, name: &str, table: &[Text], cases: &[Text]) -> Result<Vec<Clause>, Diagnostic> {
        let (rows, mut clauses) = (self.tables.rows(table, source)?, Vec::new());
        for text in cases {
            let case = syntax::parse_case(text).map_err(located(source, text))?;
            let clause = |row: &Row| {
                let (mut compiler, left) = (Compiler::new(&self.globals), row.fill(&case.left));
                let arguments = arguments(&left, name)?;
                self.globals.check_call(&left, name, arguments.len())?;
                let patterns = arguments.iter().map(|argument| compiler.pattern(argument)).collect::<Result<_, _>>()?;
                let conditions =
                    case.conditions.iter().map(|c| compiler.condition(&row.fill(c))).collect::<Result<_, _>>()?;
                let result = compiler.formula(&row.fill(&case.right))?;
                Ok(Clause::new(patterns, conditions, result, compiler.scope.slots))
            };
            let mut parts = [&case.left, &case.right].into_iter().chain(&case.conditions);
            let varies = rows.first().is_some_and(|row| parts.any(|part| row.occurs_in(part)));
            for row in rows.iter().take(if varies { rows.len() } else { 1 }) {
                clauses.push(clause(row).map_err(located(source, text))?);
            }
        }
        Ok(clauses)
    }

    fn function(&self, Entry { record, source }: &Entry<Function>) -> Result<FunctionFacts, Diagnostic> {
        if ![0, record.arguments.len()].contains(&record.derivatives.len()) {
            let problem = whole(source, &record.name, "a function needs one derivative for each argument".to_owned());
            return Err(problem.hint("write \"\" for one that is not known"));
        }
        let derivative = |text: &Text| {
            let mut compiler = Compiler::new(&self.globals);
            let patterns = (record.arguments.iter())
                .map(|name| {
                    syntax::parse_rule(name).and_then(|name| compiler.binding(&name)).map_err(located(source, name))
                })
                .collect::<Result<_, _>>()?;
            let result =
                syntax::parse_rule(text).and_then(|expr| compiler.formula(&expr)).map_err(located(source, text))?;
            Ok(Clause::new(patterns, Vec::new(), result, compiler.scope.slots))
        };
        let derivatives =
            record.derivatives.iter().map(|text| (!text.is_empty()).then(|| derivative(text)).transpose());
        Ok(FunctionFacts {
            class: record.class,
            derivatives: derivatives.collect::<Result<_, _>>()?,
            values: self.cases(source, &record.name, &[], &record.values)?,
        })
    }
}
