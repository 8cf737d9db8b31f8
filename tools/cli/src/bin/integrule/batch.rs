//! Many integrals, one a line, answered in order.

use crate::answer::{Answer, FORMAT};
use crate::setup::{Setup, Solver};
use crate::shard::Shard;
use crate::terminal;
use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use integrule::problems::{Found, Problem, Reader};
use integrule_interpreter::api::{ErrorKind, Options, Probe, Step};
use serde::Serialize;
use std::io::{self, Write};
use std::{path::PathBuf, process::ExitCode, sync::mpsc};

#[derive(Args)]
#[command(after_help = "Examples:
  integrule batch problems.txt
  echo 'Int[Sin[t]^2, t]' | integrule batch --format jsonl --syntax wolfram -")]
pub struct Arguments {
    /// A list of integrands, a table or records of the test suite; - for standard input
    #[arg(value_name = "FILE|-")]
    file: PathBuf,
    /// The column of a table that holds the integrands, by name or from 1 [default: integrand]
    #[arg(long, value_name = "NAME|N")]
    column: Option<String>,
    /// One line of text or of JSON for each problem
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Answer only problems I, I + N, I + 2N, ...
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Add the steps to each line of JSON
    #[arg(long)]
    steps: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Jsonl,
}

#[derive(Serialize)]
struct Line<'a> {
    input: &'a str,
    #[serde(flatten)]
    answer: &'a Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<serde_json::Value>>,
    index: usize,
    format: u32,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let Solver { engine, options } = setup.solver()?.preparing();
    let (options, shard) = (options.steps(arguments.steps), arguments.shard);
    let mut answered = false;
    let (fail, failure) = mpsc::channel();
    let unreadable = || format!("cannot read {}", arguments.file.display());
    let reader = Reader::open(&arguments.file, arguments.column.as_deref()).with_context(unreadable)?;
    let inputs = reader.map_while(move |found| found.map_err(|e| fail.send(e)).ok()).filter_map(|found| match found {
        Found::Problem(problem) => Some(problem),
        Found::Note(note) => {
            terminal::note(note);
            None
        }
    });
    let solve = move |(_, problem): &(usize, Problem)| {
        if problem.fault.is_some() {
            return (Answer { message: problem.fault.clone(), ..Answer::default() }, Vec::new());
        }
        let options = problem.var.iter().fold(options.clone(), Options::variable);
        let (outcome, trace) = engine.investigate(&problem.input(), &options, Probe::default());
        (Answer::new(&outcome, trace.time), outcome.map(|outcome| outcome.steps).unwrap_or_default())
    };
    let write = |(index, problem): (usize, Problem), result: Result<(Answer, Vec<Step>), _>| {
        let (mut answer, steps) = result.unwrap_or_else(|lost| (Answer::lost(lost), Vec::new()));
        let input = problem.input();
        answered = true;
        answer.notes.splice(..0, problem.notes);
        let line = match arguments.format {
            Format::Text => {
                answer.remarks().iter().for_each(|remark| terminal::note(format_args!("problem {index}: {remark}")));
                answer.line()
            }
            Format::Jsonl => {
                let steps = arguments.steps.then(|| steps.iter().map(step_as_json).collect());
                serde_json::to_string(&Line { input: &input, answer: &answer, steps, index, format: FORMAT })?
            }
        };
        Ok(io::stdout().write_all((line + "\n").as_bytes())?)
    };
    setup.pool().run_in_order((1..).zip(inputs).filter(move |(index, _)| shard.holds(*index)), solve, write)?;
    if !answered && shard.holds(1) {
        terminal::note("no problems found");
    }
    let read = failure.try_recv().map_or(Ok(ExitCode::SUCCESS), Err);
    read.with_context(unreadable)
}

/// Answers one integral with a line of JSON, and exits as for one integral.
pub fn run_one(input: String, with_steps: bool, setup: &Setup) -> Result<ExitCode> {
    let (Solver { engine, options }, text) = (setup.solver()?, input.clone());
    let options = options.steps(with_steps);
    let found = setup.pool().run_one(move || engine.investigate(&text, &options, Probe::default()))?;
    let answer =
        found.as_ref().map_or_else(|lost| Answer::lost(*lost), |(outcome, trace)| Answer::new(outcome, trace.time));
    let (steps, is_unread) = match found {
        Ok((Ok(outcome), _)) => (outcome.steps, false),
        Ok((Err(error), _)) => (Vec::new(), error.kind() == ErrorKind::Input),
        Err(_) => (Vec::new(), false),
    };
    let steps = with_steps.then(|| steps.iter().map(step_as_json).collect());
    let line = serde_json::to_string(&Line { input: &input, answer: &answer, steps, index: 1, format: FORMAT })?;
    writeln!(io::stdout(), "{line}")?;
    Ok(if is_unread { ExitCode::from(2) } else { crate::single::exit_code(&answer) })
}

fn step_as_json(step: &Step) -> serde_json::Value {
    let Step { rule, note, integrand, expression, variable, integrand_in_variable, working, legend, .. } = step;
    let mut json = serde_json::json!({
        "rule": rule, "note": note, "integrand": integrand, "expression": expression,
        "variable": variable, "integrand_in_variable": integrand_in_variable, "working": working, "legend": legend,
    });
    if !step.substitutions.is_empty() {
        let each = step
            .substitutions
            .iter()
            .map(|it| serde_json::json!({"variable": it.variable, "value": it.value, "derivative": it.derivative}));
        json["substitutions"] = each.collect();
    }
    if let Some(parts) = &step.parts {
        json["parts"] = serde_json::json!({"u": parts.u, "dv": parts.dv, "du": parts.du, "v": parts.v});
    }
    json
}
