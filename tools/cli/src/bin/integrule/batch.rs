//! Many integrals, one a line, answered in order.

use crate::answer::{Answer, FORMAT};
use crate::setup::{Setup, Solver};
use crate::shard::Shard;
use crate::{lines, terminal};
use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use integrule_interpreter::api::{Probe, Step};
use serde::Serialize;
use std::io::{self, Write};
use std::{path::PathBuf, process::ExitCode, sync::mpsc};

#[derive(Args)]
#[command(after_help = "Examples:
  integrule batch problems.txt
  echo 'Int[Sin[t]^2, t]' | integrule batch --format jsonl --syntax wolfram -")]
pub struct Arguments {
    /// One integrand or Int[f, x] a line; - for standard input
    #[arg(value_name = "FILE|-")]
    file: PathBuf,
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
    let Solver { engine, options } = setup.solver()?;
    let (options, shard) = (options.steps(arguments.steps), arguments.shard);
    let (fail, failure) = mpsc::channel();
    let inputs =
        lines::problems(lines::open(&arguments.file)?).map_while(move |line| line.map_err(|e| fail.send(e)).ok());
    let solve = move |(_, input): &(usize, String)| {
        let (outcome, trace) = engine.investigate(input, &options, Probe::default());
        (Answer::new(&outcome, trace.time), outcome.map(|outcome| outcome.steps).unwrap_or_default())
    };
    let write = |(index, input): (usize, String), result: Result<(Answer, Vec<Step>), _>| {
        let (answer, steps) = result.unwrap_or_else(|lost| (Answer::lost(lost), Vec::new()));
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
    let read = failure.try_recv().map_or(Ok(ExitCode::SUCCESS), Err);
    read.with_context(|| format!("cannot read {}", arguments.file.display()))
}

fn step_as_json(step: &Step) -> serde_json::Value {
    let Step { rule, note, integrand, expression, .. } = step;
    serde_json::json!({"rule": rule, "note": note, "integrand": integrand, "expression": expression})
}
