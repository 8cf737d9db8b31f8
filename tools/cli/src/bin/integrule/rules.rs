//! Lists, searches and shows rules, and says what each makes of an integrand.

use crate::setup::{Setup, Solver};
use crate::terminal::{self, FAINT, NAME};
use anyhow::{Result, anyhow};
use clap::Args;
use integrule_interpreter::api::Trial;
use integrule_schema::{Diagnostic, Entry, Rule, Text, nearest};
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Args, Default)]
#[command(after_help = "Examples:
  integrule rules 'exponential/*'
  integrule rules --search 'by parts'
  integrule rules --for 'x^n*exp(x)'

Exits 1 if no rule is found.")]
pub struct Arguments {
    /// A rule to show in full, or a glob of the rules to list
    #[arg(value_name = "NAME|GLOB")]
    pub name: Option<String>,
    /// Only rules that hold this text in some field, in upper or lower case
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
    /// Say which rules match this integrand, and what each gives or which condition stops it
    #[arg(long = "for", value_name = "INTEGRAND", allow_hyphen_values = true)]
    pub integrand: Option<String>,
}

pub fn run(arguments: &Arguments, solver: &Solver, setup: &Setup) -> Result<ExitCode> {
    let rules = &solver.engine.records().rules;
    let search = arguments.search.as_ref().map(|text| text.to_lowercase());
    let wanted = |rule: &Rule| {
        let found =
            |text: &String| fields(rule).iter().flat_map(|(_, texts)| texts).any(|t| t.to_lowercase().contains(text));
        arguments.name.as_ref().is_none_or(|glob| rule.is_picked_by(glob)) && search.as_ref().is_none_or(found)
    };
    let chosen: Vec<usize> = (0..rules.len()).filter(|index| wanted(&rules[*index].record)).collect();
    let exact = arguments.name.as_ref().filter(|name| !name.contains(['*', '?', '@']));
    if let Some(name) = exact.filter(|_| chosen.is_empty() && search.is_none()) {
        let near = nearest(name, rules.iter().map(|entry| &*entry.record.name));
        let hint = near.map_or("use a glob, --search TEXT or --for INTEGRAND".to_owned(), |near| {
            format!("did you mean `{near}`?")
        });
        return Err(anyhow!("no rule is named `{name}`\n  = help: {hint}"));
    }
    let mut out = anstream::stdout();
    let found = if let Some(integrand) = arguments.integrand.clone() {
        let Solver { engine, options } = solver.clone();
        let trials = setup.pool().run_one(move || engine.trials(&integrand, &options))?;
        let mut trials = trials.map_err(|_| anyhow!("the rules could not be tried in the time allowed"))??;
        trials.retain(|trial| chosen.contains(&trial.rule));
        trials.iter().try_for_each(|trial| write_trial(&mut out, trial, &rules[trial.rule].record))?;
        trials.len()
    } else {
        let width = chosen.iter().map(|index| rules[*index].record.name.chars().count()).max().unwrap_or(0);
        for &index in &chosen {
            let Rule { name, pattern, .. } = &rules[index].record;
            match exact {
                Some(_) => write_rule(&mut out, index, &rules[index])?,
                None => writeln!(out, "{:>4}  {NAME}{:width$}{NAME:#}  {}", index + 1, &**name, one_line(pattern))?,
            }
        }
        chosen.len()
    };
    if found == 0 {
        terminal::note("no rule matches");
    }
    Ok(if found == 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn fields(rule: &Rule) -> [(&'static str, Vec<String>); 15] {
    let all = |texts: &[Text]| texts.iter().map(|text| text.value.clone()).collect();
    let one = |text: &Text| vec![text.value.clone()];
    let symbol = |(name, value): &(Text, Text)| match value.is_empty() {
        true => name.value.clone(),
        false => format!("{} = {}", name.value, value.value),
    };
    [
        ("name", one(&rule.name)),
        ("method", all(&rule.method)),
        ("table", all(&rule.table)),
        ("vars", rule.vars.iter().map(|(names, sort)| format!("{}: {sort}", names.value)).collect()),
        ("view", all(rule.view.as_slice())),
        ("pattern", one(&rule.pattern)),
        ("symbols", rule.symbols.iter().map(symbol).collect()),
        ("let", all(&rule.lets)),
        ("conditions", all(&rule.conditions)),
        ("tactic", all(&rule.tactic)),
        ("basis", all(&rule.basis)),
        ("result", one(&rule.result)),
        ("derivation", one(&rule.derivation)),
        ("examples", all(&rule.examples)),
        ("sources", all(&rule.sources)),
    ]
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn write_rule(out: &mut impl Write, index: usize, Entry { record, source }: &Entry<Rule>) -> io::Result<()> {
    let mut line = |label: &str, text: &str| writeln!(out, "{FAINT}{label:10}{FAINT:#}  {}", one_line(text));
    for (label, texts) in fields(record) {
        texts.iter().enumerate().try_for_each(|(row, text)| line(if row == 0 { label } else { "" }, text))?;
    }
    if !record.marks.is_empty() {
        line("marks", &record.marks.iter().map(|mark| format!("{mark:?}")).collect::<Vec<_>>().join(", "))?;
    }
    line("priority", &(index + 1).to_string())?;
    line("file", &Diagnostic::on(source, &record.name, "").place().unwrap_or_default())
}

fn write_trial(out: &mut impl Write, trial: &Trial, rule: &Rule) -> io::Result<()> {
    writeln!(out, "{:>4}  {NAME}{}{NAME:#}  {FAINT}{}{FAINT:#}", trial.rule + 1, &*rule.name, one_line(&rule.pattern))?;
    match &trial.result {
        Ok(result) => writeln!(out, "      gives {result}"),
        Err(obstacle) => writeln!(out, "      stopped: {}", one_line(obstacle)),
    }
}
