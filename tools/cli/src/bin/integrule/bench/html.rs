//! The report on a run as one page.

use super::{Row, summary};
use crate::output;
use crate::report::{Columns, Html, plot};
use crate::table::Table;
use anyhow::Result;
use integrule_interpreter::api::Engine;
use std::path::{Path, PathBuf};

const LISTS: Columns = Columns {
    formulas: &["integrand", "example", "stuck", "result", "best"],
    keys: &[&[
        ("grade", "A: at most twice the best known leaves. B: more. C: a higher class of function. F: no answer."),
        ("size", "Leaves against the best known answer."),
        ("steps", "The steps of the search, in the answer or not."),
        ("ms", "The time, with verification."),
        ("count", "The failures of this shape and cause."),
        ("shape", "c is a constant. An exponent is n (whole), (n/2), r (another fraction) or m (a symbol)."),
        ("cause", "Why there is no answer, or why it has grade C."),
        ("stuck", "The integrand at which the search ended."),
        ("best", "The best known answer."),
        ("rules", "Those of the answer, in order."),
        ("tried", "The integrands that the rule was tried on."),
        ("fired", "Those to which it applied."),
        ("answers", "The answers that use it."),
    ]],
};

/// Fails now if the report would take the place of one of `files`, or could not be written after a long run.
pub fn validate(path: &Path, files: &[PathBuf]) -> Result<()> {
    output::ensure_apart("--html", path, files)?;
    output::ensure_writable(path)
}

pub fn write<'a>(
    path: &Path,
    rows: &[Row],
    figures: &Table,
    lists: impl Iterator<Item = &'a Table>,
    engine: &Engine,
) -> Result<()> {
    let mut html = Html::new("bench", engine);
    html.table(figures, Columns { formulas: &[], keys: &[summary::KEY] });
    let plots = plot::solved_against_work(&[(&engine.records().name, rows)]) + &plot::size_against_best(rows);
    html.section("plots", "columns", &plots);
    lists.for_each(|list| html.table(list, LISTS));
    html.write(path)
}
