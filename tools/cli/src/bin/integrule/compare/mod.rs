//! Runs several rulesets, strategies or orders on the same problems, and sets them against the first.

mod html;
mod parting;
mod saved;
pub mod statistics;

use crate::bench::{self, Problem, Row, Selection, summary};
use crate::lab::{Lab, Storage};
use crate::pool::Pool;
use crate::setup::{self, Setup, Solver};
use crate::table::{self, Format, Table, cells, rounded};
use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};
use parting::Parting;
use std::collections::{BTreeMap, BTreeSet};
use std::{path::PathBuf, process::ExitCode};

#[derive(Args)]
#[command(
    after_help = "Each combination of the values of --rules, --strategy and --shuffle is run, and set against the first.
With --shuffle, the ruleset's own order is run too. In place of problems, files of `bench --rows` give saved runs.

Examples:
  integrule compare problems.txt --rules default --rules mine --html report.html
  integrule compare suite --sample 1000 --strategy first,beam
  integrule compare suite --sample 300 --shuffle 1,2,3
  integrule compare before.jsonl after.jsonl --table differences --format csv"
)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Also write a self-contained report with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// The most problems listed for each kind of change
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Print only this table
    #[arg(long, value_enum)]
    table: Option<Listing>,
    /// CSV holds the changed problems, unless --table names another
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    storage: Storage,
}

/// In the order of the report.
#[derive(Clone, Copy, ValueEnum)]
enum Listing {
    /// The figures of each run
    Summary,
    /// How many problems changed, and how
    Counts,
    /// Each measure with its confidence interval and its paired test
    Differences,
    /// The same for each chapter
    Chapters,
    /// The changed problems
    Changes,
}

struct Run {
    name: String,
    /// Of a saved run, it only writes expressions.
    solver: Solver,
    is_saved: bool,
    rows: Vec<Row>,
}

const CHANGES: [&str; 4] = ["gained", "lost", "shrunk", "grown"];

/// One of `CHANGES`, with a weight that is least for the problems most worth a look.
fn change(before: &Row, after: &Row) -> Option<(&'static str, f64)> {
    let length = before.problem.integrand.len() as f64;
    match (before.leaves, after.leaves) {
        (None, Some(_)) => Some(("gained", length)),
        (Some(_), None) => Some(("lost", length)),
        (Some(old), Some(new)) if new < old => Some(("shrunk", new as f64 / old as f64)),
        (Some(old), Some(new)) if new > old => Some(("grown", old as f64 / new as f64)),
        _ => None,
    }
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let Arguments { selection, storage, .. } = arguments;
    arguments.html.iter().try_for_each(|path| bench::html::validate(path, &storage.files(selection)))?;
    let (mut runs, mut fresh) = (saved_runs(selection, setup)?, contenders(setup)?);
    if !runs.is_empty() && setup.rules.is_empty() && setup.strategy.is_empty() && setup.shuffle.is_empty() {
        fresh.clear();
    }
    ensure!(
        runs.len() + fresh.len() > 1,
        "there is nothing to compare\n  = help: give --rules or --strategy twice, --shuffle SEED, or two saved runs"
    );
    let all: Vec<Problem> = match runs.first() {
        Some(run) => run.rows.iter().map(|row| row.problem.clone()).collect(),
        None => selection.problems()?,
    };
    let settings = fresh.iter().map(|run| bench::digest(&run.solver, "", &all)).collect::<Result<Vec<_>>>()?;
    let (mut lab, problems) = (Lab::new(setup, 1, storage.open("compare", &settings, selection)?), storage.share(&all));
    runs.iter_mut().for_each(|run| run.rows.retain(|row| storage.holds(&row.problem)));
    for (number, Run { name, solver, rows, .. }) in (1..).zip(&mut fresh) {
        // The number keeps the runs in order when their rows are read back.
        *rows = lab.rows(name, &format!("{number:03} {name}"), solver, &problems)?;
    }
    runs.append(&mut fresh);
    let figures = summary::table("run", runs.iter().map(|run| (&*run.name, run.rows.iter().collect())));
    let changed = changes(&runs, arguments.top, setup.pool())?;
    let mut tables = vec![figures, counts(&runs), differences(&runs, false), differences(&runs, true), changed];
    let is_one_chapter = problems.iter().all(|problem| problem.chapter == problems[0].chapter);
    if is_one_chapter && arguments.table.is_none() && arguments.format == Format::Table {
        tables.remove(Listing::Chapters as usize);
    }
    if let Some(path) = &arguments.html {
        html::write(path, &runs, &tables, setup.pool())?;
    }
    let shown = arguments.table.map_or(&tables[..], |listing| std::slice::from_ref(&tables[listing as usize]));
    table::print(shown, arguments.format)?;
    Ok(ExitCode::SUCCESS)
}

/// None, if the files are of problems.
fn saved_runs(selection: &Selection, setup: &Setup) -> Result<Vec<Run>> {
    let Some(rows) = selection.paths.iter().find(|path| saved::is_rows(path)) else { return Ok(Vec::new()) };
    let is_empty = |path: &PathBuf| path.metadata().is_ok_and(|it| it.is_file() && it.len() == 0);
    if let Some(other) = selection.paths.iter().find(|path| !saved::is_rows(path) && !is_empty(path)) {
        bail!("{} is a saved run, and {} is none", rows.display(), other.display());
    }
    let solver = setup.solver_for(&setup::load("default".as_ref())?, None, None)?;
    let (runs, mut kept) = (saved::read(&selection.paths)?, None);
    let run = |(name, rows): saved::Saved| {
        let problems = || selection.narrowed(rows.iter().map(|row| row.problem.clone()).collect());
        let kept: &BTreeSet<usize> = kept.get_or_insert_with(problems);
        let rows: Vec<Row> = (0..).zip(rows).filter(|(at, _)| kept.contains(at)).map(|(_, row)| row).collect();
        ensure!(!rows.is_empty(), "--only or --sample leaves no problem of the saved runs");
        Ok(Run { name, solver: solver.clone(), is_saved: true, rows })
    };
    runs.into_iter().map(run).collect()
}

fn contenders(setup: &Setup) -> Result<Vec<Run>> {
    let rulesets = if setup.rules.is_empty() { &[setup.ruleset()?.to_owned()] } else { &setup.rules[..] };
    let strategies: Vec<_> = setup.strategy.iter().map(Some).chain(setup.strategy.is_empty().then_some(None)).collect();
    let mut runs = Vec::new();
    for ruleset in rulesets {
        let engine = setup::load(ruleset)?;
        for strategy in &strategies {
            for seed in [None].into_iter().chain(setup.shuffle.iter().copied().map(Some)) {
                let name = [
                    Some(ruleset.display().to_string()),
                    strategy.cloned(),
                    seed.map(|seed| format!("shuffle {seed}")),
                ];
                let name = name.into_iter().flatten().collect::<Vec<_>>().join(", ");
                runs.push(Run {
                    name,
                    solver: setup.solver_for(&engine, *strategy, seed)?.prepared(),
                    is_saved: false,
                    rows: Vec::new(),
                });
            }
        }
    }
    Ok(runs)
}

fn counts(runs: &[Run]) -> Table {
    let line = |run: &Run| {
        let pairs = || runs[0].rows.iter().zip(&run.rows);
        let [gained, lost, shrunk, grown] =
            CHANGES.map(|kind| pairs().filter(|(a, b)| change(a, b).is_some_and(|(found, _)| found == kind)).count());
        let merit = |row: &Row| (row.grade, row.leaves);
        let (better, worse) =
            (pairs().filter(|(a, b)| merit(b) < merit(a)), pairs().filter(|(a, b)| merit(b) > merit(a)));
        let size = summary::geometric_mean(pairs().filter_map(|(a, b)| Some(b.leaves? as f64 / a.leaves? as f64)));
        cells![run.name, gained, lost, shrunk, grown, better.count(), worse.count(), size.map(|size| rounded(size, 3))]
    };
    let columns = [&["run"][..], &CHANGES, &["better", "worse", "size"]].concat();
    Table::new("counts", format!("Against {}", runs[0].name), &columns, &[]).with(runs[1..].iter().map(line))
}

/// Each measure of each run against the first, over all the problems or over each chapter.
fn differences(runs: &[Run], by_chapter: bool) -> Table {
    let mut lines = Vec::new();
    for run in &runs[1..] {
        let mut groups: BTreeMap<Option<&str>, Vec<(&Row, &Row)>> = BTreeMap::new();
        for pair in runs[0].rows.iter().zip(&run.rows) {
            groups.entry(by_chapter.then_some(&pair.0.problem.chapter)).or_default().push(pair);
        }
        for (chapter, pairs) in groups {
            let label: Vec<_> = [&*run.name].into_iter().chain(chapter).map(serde_json::Value::from).collect();
            lines.extend(statistics::lines(&pairs).into_iter().map(|line| [label.clone(), line].concat()));
        }
    }
    let (name, title, label) = match by_chapter {
        true => ("chapters", "Differences by chapter", &["run", "chapter"][..]),
        false => ("differences", "Differences, with 95% intervals and paired tests", &["run"][..]),
    };
    Table::new(name, title, &[label, &statistics::COLUMNS].concat(), &[]).with(lines)
}

fn changes(runs: &[Run], top: usize, pool: Pool) -> Result<Table> {
    let mut lines = Vec::new();
    for (run, kind) in runs[1..].iter().flat_map(|run| CHANGES.map(|kind| (run, kind))) {
        let weighed = |(a, b)| change(a, b).filter(|(found, _)| *found == kind).map(|(_, weight)| (weight, a, b));
        let mut changed: Vec<_> = runs[0].rows.iter().zip(&run.rows).filter_map(weighed).collect();
        changed.sort_by(|a, b| a.0.total_cmp(&b.0));
        changed.truncate(top);
        let problems = changed.iter().map(|(_, row, _)| row.problem.clone()).collect();
        let partings = if runs[0].is_saved || run.is_saved {
            changed.iter().map(|(_, a, b)| Parting::of_rows([a, b])).collect()
        } else {
            Parting::find(problems, [&runs[0].solver, &run.solver], pool)?
        };
        for ((_, a, b), parting) in changed.iter().zip(partings) {
            let (grades, parting) =
                (format!("{:?} -> {:?}", a.grade, b.grade), parting.map(|parting| parting.to_string()));
            lines.push(cells![
                run.name,
                kind,
                grades,
                a.leaves,
                b.leaves,
                a.problem.integrand,
                parting,
                a.answer.line(),
                b.answer.line()
            ]);
        }
    }
    let columns = ["run", "change", "grade", "leaves_before", "leaves_after"];
    let title = if lines.is_empty() { "No problem is listed as changed" } else { "Changed problems" };
    Ok(Table::new("changes", title, &columns, &["integrand", "parting", "before", "after"]).with(lines))
}
