//! Lists, searches and shows the records of a ruleset, and says what each rule makes of an integrand.

pub mod record;
mod trials;

use crate::answer::FORMAT;
use crate::setup::{Setup, Solver};
use crate::terminal::{self, NAME};
use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};
use integrule_schema::{Loaded, nearest};
use record::{Kind, Record};
use serde_json::{Value, json};
use std::io::Write;
use std::process::ExitCode;

#[derive(Args, Default)]
#[command(after_help = "Examples:
  integrule rules 'exponential/*'
  integrule rules --search 'by parts'
  integrule rules 'Rubi 3.4-17'
  integrule rules --kind helper
  integrule rules --for 'x^n*exp(x)'
  integrule rules logarithm/by-parts --for 'sin(x)*log(x)^n'

Exits 1 if no rule is found.")]
pub struct Arguments {
    /// A rule, a helper or a source to show in full, or a glob of those to list
    #[arg(value_name = "NAME|GLOB")]
    pub name: Option<String>,
    /// Only records that hold this text in some field, in upper or lower case
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Say which rules apply to this integrand; with a name, why that rule does not
    #[arg(long = "for", value_name = "INTEGRAND", allow_hyphen_values = true)]
    pub integrand: Option<String>,
    /// With --for, every rule that matches, not only a screenful; otherwise records of every kind
    #[arg(long)]
    pub all: bool,
    /// The kinds of record [default: rules, or the others if no rule is found]
    #[arg(long, value_enum, value_delimiter = ',', conflicts_with = "integrand")]
    pub kind: Vec<Kind>,
    /// Text, or one object of JSON
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    #[value(alias = "jsonl")]
    Json,
}

impl Arguments {
    /// The name, if it is no glob.
    fn exact(&self) -> Option<&str> {
        self.name.as_deref().filter(|name| !name.contains(['*', '?', '@']))
    }

    fn choose<'a>(&self, loaded: &'a Loaded) -> Result<Vec<Record<'a>>> {
        let (mut records, name) = (Record::all(loaded), self.name.as_deref());
        let near = self.exact().and_then(|name| nearest(name, records.iter().map(|record| &**record.name)));
        records.retain(|record| {
            self.kind.contains(&record.kind) || self.kind.is_empty() && (self.integrand.is_none() || record.is_rule())
        });
        if let Some(name) = name.filter(|name| !records.iter().any(|record| record.is_picked_by(name, loaded))) {
            let successors = loaded.successors(name);
            records.retain(|record| record.is_rule() && successors.contains(&record.index));
            if !records.is_empty() {
                terminal::note(format!("`{name}` is a name of format 1, and these rules have taken its place"));
            } else if self.exact().is_some() && self.search.is_none() {
                let hint = near.filter(|near| *near != name).map(|near| format!("did you mean `{near}`?"));
                let hint = hint.as_deref().unwrap_or("use a glob, --search TEXT or --for INTEGRAND");
                bail!("no rule is named `{name}`\n  = help: {hint}");
            }
        } else {
            records.retain(|record| name.is_none_or(|name| record.is_picked_by(name, loaded)));
        }
        let search = self.search.as_ref().map(|text| text.to_lowercase());
        records.retain(|record| search.as_ref().is_none_or(|text| record.holds(text)));
        if self.kind.is_empty()
            && !self.all
            && (name.or(search.as_deref()).is_none() || records.iter().any(Record::is_rule))
        {
            records.retain(Record::is_rule);
        }
        Ok(records)
    }
}

pub fn run(arguments: &Arguments, solver: &Solver, setup: &Setup) -> Result<ExitCode> {
    let loaded = solver.engine.records();
    let (chosen, mut out) = (arguments.choose(loaded)?, anstream::stdout());
    let found = if let Some(integrand) = &arguments.integrand {
        ensure!(!integrand.trim().is_empty(), "--for needs an integrand");
        trials::run(integrand, &chosen, arguments, solver, setup)?
    } else {
        if arguments.format == Format::Json {
            write_json(loaded, chosen.iter().map(Record::json).collect())?;
        } else if arguments.exact().is_some() {
            for (place, record) in chosen.iter().enumerate() {
                out.write_all(if place > 0 { b"\n" } else { b"" })?;
                record.write(&mut out, loaded)?;
            }
        } else {
            let width = chosen.iter().map(|record| record.name.chars().count()).max().unwrap_or(0);
            for record in &chosen {
                let label = if record.is_rule() { (record.index + 1).to_string() } else { record.kind.to_string() };
                writeln!(out, "{label:>4}  {NAME}{:width$}{NAME:#}  {}", &**record.name, record.summary())?;
            }
        }
        !chosen.is_empty()
    };
    if !found {
        terminal::note("no rule matches");
    }
    Ok(if found { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn write_json(loaded: &Loaded, records: Vec<Value>) -> std::io::Result<()> {
    writeln!(std::io::stdout(), "{:#}", json!({"format": FORMAT, "ruleset": loaded.name, "rules": records}))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
