//! What the rules make of one integrand: first those that apply, then those that a condition stops.

use super::record::Record;
use super::{Arguments, Format, write_json};
use crate::setup::{Setup, Solver};
use crate::terminal::{self, FAINT, NAME, clipped, counted};
use anyhow::{Result, anyhow};
use integrule_interpreter::api::Trial;
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::io::{self, Write};

/// The rules that fit on a screen, at two lines each.
const SCREENFUL: usize = 11;
/// The most characters of a result in such a list.
const LONGEST_RESULT: usize = 200;

/// Tells whether some rule matched.
pub fn run(integrand: &str, chosen: &[Record], arguments: &Arguments, solver: &Solver, setup: &Setup) -> Result<bool> {
    let (Solver { engine, options }, text) = (solver.clone(), integrand.to_owned());
    let named: Option<Vec<usize>> = arguments.exact().map(|_| chosen.iter().map(|record| record.index).collect());
    let trials = setup.pool().run_one(move || match &named {
        Some(rules) => engine.explain(&text, &options, rules),
        None => engine.trials(&text, &options),
    })?;
    let trials = trials.map_err(|_| anyhow!("the rules could not be tried in the time allowed"))??;
    let with_record = |trial: Trial| Some((chosen.iter().find(|record| record.index == trial.rule)?, trial));
    let mut trials: Vec<(&Record, Trial)> = trials.into_iter().filter_map(with_record).collect();
    let (found, total) = (trials.iter().any(|(_, trial)| trial.matched), trials.len());
    let is_brief = !arguments.all && arguments.name.is_none() && arguments.search.is_none();
    let is_brief = is_brief && arguments.format == Format::Text;
    if is_brief {
        // An author's own rules, and those with the fullest patterns, are the likeliest to have been expected.
        trials.sort_by_key(|(it, trial)| (trial.result.is_err(), it.source.layer.shipped, Reverse(it.summary().len())));
        trials.truncate(SCREENFUL.max(trials.partition_point(|(_, trial)| trial.result.is_ok())));
    }
    trials.sort_by_key(|(_, trial)| (trial.result.is_err(), !trial.matched, trial.rule));
    if arguments.format == Format::Json {
        write_json(solver.engine.records(), trials.iter().map(|(record, trial)| as_json(record, trial)).collect())?;
        return Ok(found);
    }
    let (mut out, longest) = (anstream::stdout(), if is_brief { LONGEST_RESULT } else { usize::MAX });
    trials.iter().try_for_each(|(record, trial)| write(&mut out, record, trial, longest))?;
    if trials.len() < total {
        let more = counted(total - trials.len(), "more rule");
        terminal::note(format!("a condition stops {more}: --all lists them, and `rules NAME --for` explains one"));
    }
    Ok(found)
}

fn write(out: &mut impl Write, record: &Record, trial: &Trial, longest: usize) -> io::Result<()> {
    writeln!(out, "{:>4}  {NAME}{}{NAME:#}  {FAINT}{}{FAINT:#}", trial.rule + 1, &**record.name, record.summary())?;
    match &trial.result {
        Ok(result) => writeln!(out, "      gives {}", clipped(result, longest))?,
        Err(obstacle) if trial.matched => writeln!(out, "      stopped: {}", clipped(obstacle, longest))?,
        Err(fault) => writeln!(out, "      no match: {fault}")?,
    }
    let values: Vec<String> = trial.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if values.is_empty() { Ok(()) } else { writeln!(out, "      where {}", values.join(", ")) }
}

fn as_json(record: &Record, trial: &Trial) -> Value {
    let mut object = record.json();
    object["applies"] = json!(trial.result.is_ok());
    match &trial.result {
        Ok(result) => object["gives"] = json!(result),
        Err(obstacle) => object[if trial.matched { "stopped" } else { "mismatch" }] = json!(obstacle),
    }
    if !trial.values.is_empty() {
        object["values"] = trial.values.iter().cloned().collect();
    }
    object
}
