//! Runs several rulesets, strategies or orders on the same problems, and sets them against the first.

mod html;
mod parting;

pub use parting::Parting;

use crate::bench::{Grader, Row, Selection, summary};
use crate::output;
use crate::pool::Pool;
use crate::setup::{self, Setup, Solver};
use crate::table::{self, Format, Table, cells, rounded};
use anyhow::{Result, ensure};
use clap::Args;
use std::{path::PathBuf, process::ExitCode};

#[derive(Args)]
#[command(
    after_help = "Each combination of the values of --rules, --strategy and --shuffle is run, and set against the first.
With --shuffle, the ruleset's own order is run too.

Examples:
  integrule compare problems.txt --rules default --rules mine --html report.html
  integrule compare suite --sample 1000 --strategy first,beam
  integrule compare suite --sample 300 --shuffle 1,2,3"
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
    /// CSV holds the changed problems
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

struct Run {
    name: String,
    solver: Solver,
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
    let (mut runs, problems) = (contenders(setup)?, arguments.selection.problems()?);
    if let Some(path) = &arguments.html {
        arguments.selection.protect("--html", path)?;
        output::ensure_writable(path)?;
    }
    for Run { name, solver, rows } in &mut runs {
        *rows = Grader { solver, pool: setup.pool(), label: name, usage: false }.rows(&problems)?;
    }
    let figures = summary::table("run", runs.iter().map(|run| (&*run.name, run.rows.iter().collect())));
    let tables = [figures, counts(&runs), changes(&runs, arguments.top, setup.pool())?];
    if let Some(path) = &arguments.html {
        html::write(path, &runs, &tables, setup.pool())?;
    }
    table::print(&tables, arguments.format)?;
    Ok(ExitCode::SUCCESS)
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
                runs.push(Run { name, solver: setup.solver_for(&engine, *strategy, seed)?, rows: Vec::new() });
            }
        }
    }
    ensure!(
        runs.len() > 1,
        "there is nothing to compare\n  = help: give --rules or --strategy twice, or --shuffle SEED"
    );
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

fn changes(runs: &[Run], top: usize, pool: Pool) -> Result<Table> {
    let mut lines = Vec::new();
    for (run, kind) in runs[1..].iter().flat_map(|run| CHANGES.map(|kind| (run, kind))) {
        let weighed = |(a, b)| change(a, b).filter(|(found, _)| *found == kind).map(|(_, weight)| (weight, a, b));
        let mut changed: Vec<_> = runs[0].rows.iter().zip(&run.rows).filter_map(weighed).collect();
        changed.sort_by(|a, b| a.0.total_cmp(&b.0));
        changed.truncate(top);
        let problems = changed.iter().map(|(_, row, _)| row.problem.clone()).collect();
        for ((_, a, b), parting) in changed.iter().zip(Parting::find(problems, [&runs[0].solver, &run.solver], pool)?) {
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
