//! The ablation as one page, with the derivations of each example with the rules and without them.

use super::worth::Worth;
use crate::bench::summary;
use crate::pool::Pool;
use crate::report::{Columns, Html, derivations};
use crate::setup::Solver;
use crate::table::Table;
use anyhow::Result;
use std::path::Path;

/// Only so many lines get their derivations, since those are most of the file.
const MOST_DERIVATIONS: usize = 100;

const KEY: &[(&str, &str)] = &[
    ("verdict", "One word for what changes without it."),
    ("used", "The answers that use it."),
    ("rerun", "The problems on which it fired, in the answer or not. Only these were solved again."),
    ("lost", "Problems that are not solved without it."),
    ("gained", "Problems that are solved only without it."),
    ("downgraded", "Answers that get a worse grade without it."),
    ("grown", "Answers that have more leaves without it."),
    ("shrunk", "Answers that have fewer."),
    ("size", "Leaves without it against leaves with it, as a geometric mean over the problems rerun and still solved."),
    ("work", "The same for the work."),
    ("shadowed_by", "The rule that most often goes before it where both apply."),
    ("lost_in", "The lost problems by chapter."),
    ("example", "A short problem that shows the verdict."),
    ("target%", "The share of the problems that the core was to solve."),
    ("rules", "The rules of the core."),
    ("of", "Those of the whole ruleset."),
    ("held_out%", "The share of the held-out problems that the core solves."),
    ("low", "The lower end of its 95% confidence interval."),
    ("high", "The upper end."),
];

pub fn write(path: &Path, tables: &[Table], worths: &[Worth], solver: &Solver, pool: Pool) -> Result<()> {
    let both = |worth: &Worth| {
        let Some((problem, ..)) = worth.example() else { return Ok(String::new()) };
        let (name, without) = (format!("without {}", worth.unit.name), worth.unit.removed_from(solver)?);
        derivations(problem, [("whole ruleset", solver), (&name, &without)], pool)
    };
    let details = worths.iter().take(MOST_DERIVATIONS).map(both).collect::<Result<Vec<_>>>()?;
    let (mut html, columns) = (Html::new("ablate", &solver.engine), Columns { formulas: &["example"], keys: &[KEY] });
    for table in tables {
        match table.name {
            "summary" => html.table(table, Columns { formulas: &[], keys: &[summary::KEY] }),
            "worth" => html.table_with(table, columns, &details),
            _ => html.table(table, columns),
        }
    }
    html.write(path)
}
