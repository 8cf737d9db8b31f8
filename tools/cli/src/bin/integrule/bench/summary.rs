//! The figures of a group of rows.

use super::row::{Grade, Row};
use crate::answer::Status;
use crate::table::{Table, cells, rounded};

const FIGURES: [&str; 15] = [
    "problems",
    "solved%",
    "A%",
    "A",
    "B",
    "C",
    "refuted",
    "unverified",
    "timeout",
    "error",
    "size",
    "steps",
    "work",
    "median_ms",
    "p99_ms",
];

/// What the figures mean, for a report.
pub const KEY: &[(&str, &str)] = &[
    ("problems", "Those whose record does not say that no closed form is known."),
    ("solved%", "The share of them with a complete answer."),
    ("A%", "The share with grade A."),
    ("A", "Answers of at most twice the leaves of the best known one."),
    ("B", "Answers of over twice its leaves."),
    ("C", "Answers with a higher class of function than it has, or a needless I."),
    ("refuted", "Answers that were found wrong."),
    ("unverified", "Answers that could not be evaluated."),
    ("timeout", "Problems on which the time ran out."),
    ("error", "Problems that could not be read, or passed a limit."),
    ("size", "Leaves against the best known answer, as a geometric mean."),
    ("steps", "The median of the search's steps, over the solved problems."),
    ("work", "The median of the operations on terms, which is the same in every run."),
    ("median_ms", "The median time of a solved problem."),
    ("p99_ms", "The 99th percentile of the time, over all problems."),
];

/// One line for each named group.
pub fn table<'a>(heading: &'static str, groups: impl IntoIterator<Item = (&'a str, Vec<&'a Row>)>) -> Table {
    let lines = groups.into_iter().map(|(name, rows)| [cells![name], figures(&rows)].concat());
    Table::new("summary", "", &[&[heading][..], &FIGURES].concat(), &[]).with(lines)
}

fn figures(rows: &[&Row]) -> Vec<serde_json::Value> {
    let closed: Vec<&Row> = rows.iter().copied().filter(|row| row.closed).collect();
    let solved: Vec<&Row> = closed.iter().copied().filter(|row| row.is_solved()).collect();
    let graded = |grade| solved.iter().filter(|row| row.grade == grade).count();
    let percent = |count: usize| rounded(100.0 * count as f64 / closed.len().max(1) as f64, 1);
    let count = |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
    let sorted = |rows: &[&Row], figure: fn(&Row) -> f64| {
        let mut values: Vec<f64> = rows.iter().map(|row| figure(row)).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let median = |figure| {
        let values = sorted(&solved, figure);
        values.get(values.len() / 2).map(|upper| (upper + values[(values.len() - 1) / 2]) / 2.0)
    };
    cells![
        closed.len(),
        percent(solved.len()),
        percent(graded(Grade::A)),
        graded(Grade::A),
        graded(Grade::B),
        graded(Grade::C),
        count(|row| row.refuted),
        count(|row| row.is_unverified()),
        count(|row| row.answer.status == Status::Timeout),
        count(|row| row.answer.status == Status::Error && !row.refuted),
        geometric_mean(solved.iter().filter_map(|row| row.size)).map(|size| rounded(size, 2)),
        median(|row| row.steps as f64).map(|steps| steps.round() as u64),
        median(|row| row.work as f64).map(|work| work.round() as u64),
        median(|row| row.answer.ms).map(|ms| rounded(ms, 2)),
        sorted(rows, |row| row.answer.ms).get(rows.len() * 99 / 100).map(|ms| rounded(*ms, 1)),
    ]
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value.ln(), count + 1));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}
