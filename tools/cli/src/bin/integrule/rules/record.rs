//! A record of any kind as named fields of text, to search and to show.

use super::one_line;
use crate::terminal::FAINT;
use clap::ValueEnum;
use integrule_schema::glob_matches;
use integrule_schema::{Define, Diagnostic, Entry, Function, Identity, Loaded, Mark, Rule, Source, Table, Text, Vars};
use serde_json::Value;
use std::io::{self, Write};
use std::{collections::BTreeSet, fmt};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    #[value(alias = "rules")]
    Rule,
    #[value(alias = "identities")]
    Identity,
    #[value(alias = "helpers")]
    Helper,
    #[value(alias = "tables")]
    Table,
    #[value(alias = "functions")]
    Function,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The fields that hold one text, and not a list.
const SINGLE: [&str; 8] = ["name", "view", "pattern", "result", "derivation", "note", "definition", "class"];
/// The fields that may call helpers.
const FORMULAS: [&str; 9] = ["vars", "view", "pattern", "symbols", "let", "conditions", "tactic", "result", "cases"];

type Fields = Vec<(&'static str, Vec<String>)>;

pub struct Record<'a> {
    pub kind: Kind,
    /// Its place among those of its kind.
    pub index: usize,
    pub name: &'a Text,
    pub source: &'a Source,
    fields: Fields,
}

impl<'a> Record<'a> {
    /// The rules in their order, and then the other records.
    pub fn all(loaded: &'a Loaded) -> Vec<Self> {
        fn of<T>(kind: Kind, entries: &[Entry<T>], parts: fn(&T) -> (&Text, Fields)) -> Vec<Record<'_>> {
            let current = entries.iter().enumerate().filter(|(_, entry)| !entry.source.layer.compatibility);
            let records = current.map(|(index, Entry { record, source })| {
                let (name, mut fields) = parts(record);
                fields.insert(0, ("name", all([name])));
                Record { kind, index, name, source, fields }
            });
            records.collect()
        }
        let kinds = [
            of(Kind::Rule, &loaded.rules, rule),
            of(Kind::Identity, &loaded.identities, identity),
            of(Kind::Helper, &loaded.defines, helper),
            of(Kind::Table, &loaded.tables, |it: &Table| (&it.name, vec![("rows", all(&it.rows))])),
            of(Kind::Function, &loaded.functions, function),
        ];
        kinds.into_iter().flatten().collect()
    }

    pub fn is_rule(&self) -> bool {
        self.kind == Kind::Rule
    }

    pub fn field(&self, label: &str) -> &[String] {
        self.fields.iter().find(|(own, _)| *own == label).map_or(&[], |(_, texts)| texts)
    }

    /// By its name, or for a rule also by that of its family, a method tag or a source.
    pub fn is_picked_by(&self, glob: &str, loaded: &Loaded) -> bool {
        let is_source = |source: &String| glob_matches(&one_line(glob).to_lowercase(), &source.to_lowercase());
        match self.kind {
            Kind::Rule => {
                loaded.rules[self.index].record.is_picked_by(glob) || self.field("sources").iter().any(is_source)
            }
            _ => glob_matches(glob, self.name),
        }
    }

    /// Whether some field holds this text, which is in lower case.
    pub fn holds(&self, text: &str) -> bool {
        self.fields.iter().flat_map(|(_, texts)| texts).any(|own| own.to_lowercase().contains(text))
    }

    pub fn summary(&self) -> &str {
        let first = ["pattern", "note", "rows", "arguments"].into_iter().find_map(|label| self.field(label).first());
        first.map_or("", String::as_str)
    }

    pub fn place(&self) -> String {
        Diagnostic::on(self.source, self.name, "").place().unwrap_or_default()
    }

    /// The helpers that it calls itself.
    pub fn helpers<'l>(&self, loaded: &'l Loaded) -> Vec<&'l str> {
        let is_sign = |c: char| !c.is_alphanumeric() && c != '_';
        let texts = FORMULAS.iter().flat_map(|label| self.field(label));
        let words: BTreeSet<&str> = texts.flat_map(|text| text.split(is_sign)).collect();
        let visible = loaded.defines.iter().filter(|Entry { record, source }| {
            record.export || source.layer.format == 1 || source.path == self.source.path
        });
        let is_called = |name: &&str| {
            let uses = [format!("{name}("), format!("({name},"), format!("\"{name}\"")];
            let texts = || FORMULAS.iter().flat_map(|label| self.field(label));
            texts().any(|text| text == name || uses.iter().any(|written| text.contains(written)))
        };
        let names =
            visible.map(|entry| &*entry.record.name).filter(|name| words.contains(name) && *name != &**self.name);
        names.filter(is_called).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn write(&self, out: &mut impl Write, loaded: &Loaded) -> io::Result<()> {
        let mut line = |label: &str, text: &str| match text {
            "" => Ok(()),
            text => writeln!(out, "{FAINT}{label:11}{FAINT:#} {text}"),
        };
        for (label, texts) in &self.fields {
            let joined = [texts.join(", ")];
            let texts = if *label == "marks" { &joined[..] } else { texts };
            texts.iter().enumerate().try_for_each(|(row, text)| line(if row == 0 { label } else { "" }, text))?;
        }
        line("helpers", &self.helpers(loaded).join(", "))?;
        match self.kind {
            Kind::Rule => line("priority", &(self.index + 1).to_string())?,
            kind => line("kind", &kind.to_string())?,
        }
        line("file", &self.place())
    }

    pub fn json(&self) -> Value {
        let field = |(label, texts): &(&'static str, Vec<String>)| match SINGLE.contains(label) {
            true => (*label, texts.first().cloned().into()),
            false => (*label, texts.clone().into()),
        };
        let about = [("kind", self.kind.to_string().into()), ("file", self.place().into())];
        let priority = self.is_rule().then(|| ("priority", Value::from(self.index + 1)));
        self.fields.iter().map(field).chain(about).chain(priority).collect()
    }
}

fn all<'a>(texts: impl IntoIterator<Item = &'a Text>) -> Vec<String> {
    texts.into_iter().map(|text| one_line(text)).collect()
}

fn vars(vars: &Vars) -> Vec<String> {
    vars.iter().map(|(names, sort)| format!("{}: {sort}", names.value)).collect()
}

fn symbols(symbols: &[(Text, Text)]) -> Vec<String> {
    let symbol = |(name, value): &(Text, Text)| match value.is_empty() {
        true => name.value.clone(),
        false => format!("{} = {}", name.value, one_line(value)),
    };
    symbols.iter().map(symbol).collect()
}

fn marks(marks: &[Mark]) -> Vec<String> {
    marks.iter().map(|mark| format!("{mark:?}")).collect()
}

fn rule(it: &Rule) -> (&Text, Fields) {
    let fields = vec![
        ("method", all(&it.method)),
        ("table", all(&it.table)),
        ("vars", vars(&it.vars)),
        ("view", all(&it.view)),
        ("pattern", all([&it.pattern])),
        ("bounds", all(&it.bounds)),
        ("symbols", symbols(&it.symbols)),
        ("let", all(&it.lets)),
        ("conditions", all(&it.conditions)),
        ("tactic", all(&it.tactic)),
        ("basis", all(&it.basis)),
        ("result", all([&it.result])),
        ("derivation", all([&it.derivation])),
        ("examples", all(&it.examples)),
        ("sources", all(&it.sources)),
        ("marks", marks(&it.marks)),
    ];
    (&it.name, fields)
}

fn identity(it: &Identity) -> (&Text, Fields) {
    let fields = vec![
        ("table", all(&it.table)),
        ("vars", vars(&it.vars)),
        ("pattern", all([&it.pattern])),
        ("let", all(&it.lets)),
        ("conditions", all(&it.conditions)),
        ("tactic", all(&it.tactic)),
        ("result", all([&it.result])),
        ("derivation", all([&it.derivation])),
        ("examples", all(&it.examples)),
        ("marks", marks(&it.marks)),
    ];
    (&it.name, fields)
}

fn helper(it: &Define) -> (&Text, Fields) {
    let fields = vec![
        ("note", all([&it.note])),
        ("table", all(&it.table)),
        ("vars", vars(&it.vars)),
        ("symbols", symbols(&it.symbols)),
        ("cases", all(&it.cases)),
        ("basis", all(&it.basis)),
        ("examples", all(&it.examples)),
    ];
    (&it.name, fields)
}

fn function(it: &Function) -> (&Text, Fields) {
    let fields = vec![
        ("arguments", vec![all(&it.arguments).join(", ")]),
        ("class", vec![format!("{:?}", it.class)]),
        ("definition", all(&it.definition)),
        ("derivatives", all(&it.derivatives)),
        ("recurrence", all(&it.recurrence)),
        ("vars", vars(&it.vars)),
        ("values", all(&it.values)),
        ("spellings", all(it.wolfram.iter().chain(&it.sympy).chain(&it.latex).chain(&it.aliases))),
    ];
    (&it.name, fields)
}
