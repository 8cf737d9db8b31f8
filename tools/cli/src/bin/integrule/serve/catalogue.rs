//! The rules and identities as formulas: all of them as a table of integrals, and each in full.

use super::prose::prose;
use crate::rules::record::{Kind, Record};
use anyhow::{Context, Result};
use integrule_interpreter::api::written::{Expr, Form, parse_rule};
use integrule_interpreter::api::{Engine, Options, Syntax};
use integrule_schema::Loaded;
use serde_json::{Value, json};
use std::collections::BTreeSet;

pub fn table(engine: &Engine) -> Value {
    let records = Record::all(engine.records());
    let shown = records.iter().filter(|record| matches!(record.kind, Kind::Rule | Kind::Identity));
    shown.map(|record| entry(record, &records, engine)).collect()
}

fn formula(text: &str, engine: &Engine) -> Value {
    json!({"text": text, "latex": engine.rule_latex(text)})
}

/// What a table of integrals would print.
fn entry(record: &Record, records: &[Record], engine: &Engine) -> Value {
    let formulas = |label| record.field(label).iter().map(|text| formula(text, engine)).collect::<Vec<_>>();
    let pattern = record.field("pattern").concat();
    let left = match record.field("bounds") {
        _ if !record.is_rule() => pattern,
        [low, high] => format!("Definite({pattern}, {low}, {high})"),
        _ => format!("Int({pattern})"),
    };
    json!({
        "name": record.name.value,
        "identity": !record.is_rule(),
        "left": formula(&left, engine),
        "right": formula(&record.field("result").concat(), engine),
        "conditions": formulas("conditions"),
        "names": ([formulas("symbols"), formulas("let")].concat()),
        "tables": tables(record, records, engine),
        "vars": record.field("vars"),
    "method": record.field("method"),
        "words": (["derivation", "examples", "sources", "table"].map(|label| record.field(label).join(" ")).join(" ")),
    })
}

pub fn record(engine: &Engine, name: &str, is_identity: bool) -> Result<Value> {
    let (loaded, kind) = (engine.records(), if is_identity { Kind::Identity } else { Kind::Rule });
    let records = Record::all(loaded);
    let record = records
        .iter()
        .find(|it| it.kind == kind && it.name.value == name)
        .with_context(|| format!("no {kind} is named `{name}`"))?;

    let formulas = |label| record.field(label).iter().map(|text| formula(text, engine)).collect::<Vec<_>>();
    let example = |text: &String| {
        let options = Options::default().variable("x").syntax(Syntax::Latex);
        let latex = if is_identity {
            engine.rule_latex(text)
        } else {
            engine.as_read(text, &options).ok().map(|read| read.integral)
        };
        json!({"text": text, "latex": latex})
    };
    let helper = |helper: &Record| json!({"name": helper.name.value, "note": prose(&helper.field("note").concat(), engine), "source": source(helper)});

    Ok(json!({
        "entry": entry(record, &records, engine),
        "priority": record.index + 1,
        "derivation": prose(&record.field("derivation").concat(), engine),
        "view": record.field("view"),

        "optional": optional(&record.field("pattern").concat(), engine),
        "tactic": formulas("tactic"),
        "basis": formulas("basis"),

        "examples": record.field("examples").iter().map(example).collect::<Vec<_>>(),
        "sources": record.field("sources"),
        "marks": record.field("marks"),
        "cases": cases(record, loaded),
        "helpers": record.helpers(loaded).into_iter().filter_map(|name| nearest(&records, Kind::Helper, name, record)).map(helper).collect::<Vec<_>>(),
        "file": record.place(),
        "source": source(record),
    }))
}

/// The other cases of its rule.
fn cases<'a>(record: &Record, loaded: &'a Loaded) -> Vec<&'a str> {
    let family = record.is_rule().then(|| loaded.rules[record.index].record.family.as_deref()).flatten();
    let rules = loaded
        .rules
        .iter()
        .map(|entry| &entry.record)
        .filter(|rule| family.is_some() && rule.family.as_deref() == family);
    rules.map(|rule| &*rule.name).filter(|name| *name != &**record.name).collect()
}

/// The whole record as its file has it, without the indent of the list.
fn source(record: &Record) -> Option<String> {
    let (text, at) = (&record.source.text, record.name.offset_in(&record.source.text)?);
    let span = record.source.record_around(at)?;
    let indent = text[..span.start].chars().rev().take_while(|c| *c == ' ').count();
    Some(text[span].replace(&format!("\n{}", " ".repeat(indent)), "\n"))
}

/// Of several records with one name, a file sees its own, and otherwise the latest.
fn nearest<'a>(records: &'a [Record<'a>], kind: Kind, name: &str, user: &Record) -> Option<&'a Record<'a>> {
    let named = records.iter().filter(|it| it.kind == kind && it.name.value == name);
    named.max_by_key(|it| it.source.path == user.source.path)
}

/// The header and the rows of each of its tables, in the columns that its formulas use.
fn tables(record: &Record, records: &[Record], engine: &Engine) -> Vec<Vec<Value>> {
    let shared =
        record.field("table").iter().map(|name| Some(nearest(records, Kind::Table, name, record)?.field("rows")));
    let tables = shared.collect::<Option<Vec<_>>>().unwrap_or_else(|| vec![record.field("table")]);
    let texts = ["pattern", "symbols", "let", "conditions", "tactic", "basis", "result"]
        .iter()
        .flat_map(|label| record.field(label));
    let words: BTreeSet<&str> = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let table = |rows: &[String]| {
        let (rows, mut seen) = (rows.iter().map(|row| cells(row)).collect::<Vec<_>>(), BTreeSet::new());
        let used = |row: &Vec<String>| {
            let cells = row.iter().zip(&rows[0]).filter(|(_, name)| words.contains(name.as_str()));
            cells.map(|(cell, _)| cell.clone()).collect::<Vec<_>>()
        };
        let distinct = rows.iter().map(used).filter(|row| seen.insert(row.clone()));
        // In brackets, a name of the header such as `sign` is not taken for the function.
        let cell =
            |place: usize, text: &String| formula(&if place == 0 { format!("({text})") } else { text.clone() }, engine);
        distinct
            .enumerate()
            .map(|(place, row)| row.iter().map(|text| cell(place, text)).collect())
            .collect::<Vec<Value>>()
    };
    tables.into_iter().map(table).filter(|rows| rows.len() > 1).collect()
}

/// A row is split at the commas that lie in no bracket.
fn cells(row: &str) -> Vec<String> {
    let mut depth = 0;
    let is_between = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    row.split(is_between).map(|cell| cell.trim().to_owned()).collect()
}

/// The parts of a pattern that may be absent.
fn optional(pattern: &str, engine: &Engine) -> Vec<Value> {
    let (whole, mut found) = (parse_rule(pattern), BTreeSet::new());
    let mut pending: Vec<&Expr> = whole.iter().collect();
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Optional(name) => found.extend([&**name]),
            Form::Call(head, _) if head == "maybe" => found.extend(pattern.get(expr.span.clone())),
            _ => {}
        }
        pending.extend(expr.children());
    }
    found.into_iter().map(|text| formula(text, engine)).collect()
}
