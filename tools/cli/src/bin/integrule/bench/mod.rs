//! Runs problem files, grades the answers and reports on them.

mod export;
pub mod html;
mod problems;
mod report;
mod row;
pub mod summary;

pub use problems::{Problem, Selection};
pub use row::{Grade, Row};

use crate::lab::choices::{self, Others};
use crate::pool::{Interrupted, Pool};
use crate::rows::{self, Rows};
use crate::setup::{Setup, Solver};
use crate::shard::Shard;
use crate::{output, terminal};
use anyhow::{Context, Result, ensure};
use clap::Args;
use export::Export;
use report::Report;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Examples:
  integrule bench suite --sample 1000
  integrule bench suite --rules mine --only '^3 .*/3\\.4 ' --list stuck,large --top 10
  integrule bench suite --shard 2/8 --rows part2.jsonl --resume
  integrule bench suite --sample 500 --strategy first --choices choices.jsonl

Exits 1 if an answer was refuted.")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Run only problems I, I + N, I + 2N, ...
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write one line of JSON for each problem, as soon as it is done; earlier rows are set aside
    #[arg(long, value_name = "FILE")]
    rows: Option<PathBuf>,
    /// Keep the rows that the file already has, and run the other problems
    #[arg(long, requires = "rows")]
    resume: bool,
    /// Write each choice between rules as a line of JSON, with what each rule leads to
    #[arg(long, value_name = "FILE")]
    choices: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
}

#[derive(Args)]
#[command(after_help = "Example:\n  integrule report part*.jsonl --by file --list stuck")]
pub struct ReportArguments {
    /// Files written by `bench --rows`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    report: Report,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let files = [&arguments.selection.paths[..], arguments.rows.as_slice()].concat();
    arguments.report.validate(&[&files, arguments.choices.as_slice()].concat())?;
    arguments.choices.iter().try_for_each(|path| output::ensure_apart("--choices", path, &files))?;
    let (solver, usage) = (setup.solver()?.prepared(), arguments.report.needs_usage());
    let mut problems = arguments.selection.problems()?;
    let (mut rows, total) = (Vec::new(), problems.len());
    let exports = arguments.choices.is_some();
    let settings = format!("{usage}{}", if exports { " with choices" } else { "" });
    let run = if arguments.rows.is_some() || exports { digest(&solver, &settings, &problems)? } else { String::new() };
    let open = |path: &Path| {
        arguments.selection.protect("--rows", path)?;
        if arguments.resume && path.exists() { reopen(path, &run, &mut rows) } else { Ok(output::start_afresh(path)?) }
            .with_context(|| format!("cannot write rows to {}", path.display()))
    };
    let mut file = arguments.rows.as_deref().map(open).transpose()?;
    let done: BTreeSet<usize> = rows.iter().map(|row| row.problem.index).collect();
    problems.retain(|problem| arguments.shard.holds(problem.index) && !done.contains(&problem.index));
    let mut export = arguments.choices.as_deref().map(|path| Export::open(path, &run, &done)).transpose()?;
    let pool = Pool::new(setup.jobs, setup.timeout.saturating_mul(if exports { choices::SOLVES } else { 1 }));
    let (progress, shared) = (terminal::progress("bench", problems.len()), solver.clone());
    let solve = move |problem: &Problem| {
        let row = Row::solve(problem, &shared, usage);
        (row, if exports { choices::points(problem, &shared, Others::Dropped) } else { Vec::new() })
    };
    let finished = pool.run(problems.into_iter(), solve, |_, problem, found| {
        let (row, points) = found.unwrap_or_else(|lost| (Row::lost(problem, lost), Vec::new()));
        // The row goes last, since it marks the problem as done.
        export.iter_mut().try_for_each(|export| export.add(&run, problem, &points))?;
        progress.inc(1);
        let row = Row { run: run.clone(), total, ..row };
        if let Some(file) = &mut file {
            file.write_all((serde_json::to_string(&row)? + "\n").as_bytes()).context("cannot write a row")?;
        }
        rows.push(row);
        Ok(())
    });
    drop(progress);
    rows.sort_by_key(|row| row.problem.index);
    if finished.as_ref().is_err_and(|error| error.is::<Interrupted>()) {
        arguments.report.print(&rows, &solver)?;
    }
    finished?;
    arguments.report.print(&rows, &solver)
}

pub fn report(arguments: &ReportArguments, setup: &Setup) -> Result<ExitCode> {
    arguments.report.validate(&arguments.files)?;
    let lines = Rows::read(&arguments.files)?;
    let rows = parse(&lines)?;
    ensure!(!rows.is_empty(), "there are no rows");
    let counted = rows.iter().any(|row| !row.usage.is_empty());
    ensure!(
        counted || !arguments.report.needs_usage(),
        "these rows do not count rules: run `bench` with `--list rules`"
    );
    lines.note_missing();
    arguments.report.print(&rows, &setup.solver()?)
}

fn parse(rows: &Rows) -> Result<Vec<Row>> {
    ensure!(!rows.has_parts(), "these are no rows of `bench --rows`: give them to the command that wrote them");
    rows.lines().map(|line| serde_json::from_str(line).context("these are no rows of `bench --rows`")).collect()
}

/// Reads the rows of an interrupted run, and opens the file for more.
fn reopen(path: &Path, run: &str, rows: &mut Vec<Row>) -> Result<std::fs::File> {
    *rows = parse(&Rows::read(&[path.to_owned()])?)?;
    let same = rows.iter().all(|row| row.run == run);
    ensure!(same, "its rows are of other rules, options or problems: run without --resume to start again");
    terminal::note(format!("resuming after {}", terminal::counted(rows.len(), "row")));
    rows::reopen(path)
}

/// The same wherever the files lie, so that shards from different machines agree.
pub fn digest(Solver { engine, options }: &Solver, more: &str, problems: &[Problem]) -> Result<String> {
    let (records, strategy) = (engine.records(), engine.strategy(options)?);
    let settings =
        format!("{} {options:?} {strategy:?} {:?} {:?} {more}", env!("CARGO_PKG_VERSION"), records.flags, records.cost);
    let mut hash = Sha256::new_with_prefix(settings);
    records.sources().for_each(|source| hash.update(&*source.text));
    records.rules.iter().for_each(|entry| hash.update(&*entry.record.name));
    records.identities.iter().for_each(|entry| hash.update(&*entry.record.name));
    problems.iter().for_each(|problem| hash.update(problem.input() + problem.var.as_deref().unwrap_or_default()));
    Ok(hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect())
}
