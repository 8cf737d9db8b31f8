//! The comparison as one page, with the two derivations of each changed problem side by side.

use super::{Run, statistics};
use crate::bench::{Problem, summary};
use crate::pool::Pool;
use crate::report::{Columns, Html, derivations, plot};
use crate::table::{self, Table};
use anyhow::Result;
use std::path::Path;

const AGAINST: &[(&str, &str)] = &[
    ("gained", "Problems that only this run solves."),
    ("lost", "Problems that only the first run solves."),
    ("shrunk", "Answers with fewer leaves than in the first run."),
    ("grown", "Answers with more."),
    ("better", "Answers of a better grade, or of the same grade with fewer leaves."),
    ("worse", "The reverse."),
    ("size", "Leaves against those of the first run, as a geometric mean over the problems that both solve."),
    ("change", "Gained, lost, shrunk or grown, against the first run."),
    ("grade", "A: at most twice the best known leaves. B: more. C: a higher class of function. F: no answer."),
    ("leaves_before", "The size of the first run's answer, as a tree."),
    ("leaves_after", "That of this run's."),
    ("parting", "The first step at which the derivations differ, and the rule that each takes."),
];

pub(super) fn write(path: &Path, runs: &[Run], tables: &[Table], pool: Pool) -> Result<()> {
    let mut html = Html::new("compare", &runs[0].solver.engine);
    let against = Columns { formulas: &["integrand", "before", "after"], keys: &[AGAINST] };
    for table in tables {
        match table.name {
            "summary" => html.table(table, Columns { formulas: &[], keys: &[summary::KEY] }),
            "differences" | "chapters" => html.table(table, Columns { formulas: &[], keys: &[statistics::KEY] }),
            "changes" => {
                html.section("plots", "columns", &plots(runs));
                let both = table.rows.iter().map(|row| match changed(runs, table, row) {
                    Some((run, problem)) if !runs[0].is_saved && !run.is_saved => {
                        derivations(problem, [&runs[0], run].map(|run| (&*run.name, &run.solver)), pool)
                    }
                    _ => Ok(String::new()),
                });
                html.table_with(table, against, &both.collect::<Result<Vec<_>>>()?);
            }
            _ => html.table(table, against),
        }
    }
    html.write(path)
}

fn plots(runs: &[Run]) -> String {
    let series: Vec<plot::Series> = runs.iter().map(|run| (&*run.name, &run.rows[..])).collect();
    let sizes = (1..series.len()).map(|index| plot::size_against_size(series[0], series[index], index));
    plot::solved_against_work(&series) + &sizes.collect::<String>()
}

/// The run and the problem that a row of changes is about.
fn changed<'a>(runs: &'a [Run], table: &Table, row: &[serde_json::Value]) -> Option<(&'a Run, &'a Problem)> {
    let cell = |name: &str| table.columns.iter().position(|column| *column == name).map(|at| table::text(&row[at]));
    let (name, integrand) = (cell("run")?, cell("integrand")?);
    let run = runs[1..].iter().find(|run| run.name == name)?;
    Some((run, run.rows.iter().map(|row| &row.problem).find(|problem| problem.integrand == integrand)?))
}
