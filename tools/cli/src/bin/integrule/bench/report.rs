//! The report on a run: its figures, and lists that show where to work next.

use super::row::{Grade, Row};
use super::{html, summary};
use crate::answer::Status;
use crate::setup::Solver;
use crate::table::{self, Format, Table, cells, rounded};
use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::{path::PathBuf, process::ExitCode};

#[derive(Args)]
pub struct Report {
    /// One line for each of these [default: chapter if there are several, or else file]
    #[arg(long, value_enum)]
    by: Option<Grouping>,
    /// Lists to add, separated by commas
    #[arg(long, value_enum, value_delimiter = ',')]
    list: Vec<List>,
    /// The most entries in a list, but for `rules` and `all`
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// CSV holds the list if one is asked for, and otherwise the figures
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Also write a self-contained report [default lists: stuck, failed, refuted, large, slow]
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Grouping {
    Chapter,
    File,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum List {
    /// Failures by the shape of the integral at which the search ended, commonest first
    Stuck,
    /// Failures, shortest first
    Failed,
    /// Answers that were found wrong, and other errors
    Refuted,
    /// Answers that could not be evaluated
    Unverified,
    /// The largest answers against the best known
    Large,
    /// Answers of grade C, shortest first
    Class,
    /// The slowest problems
    Slow,
    /// How often each rule was tried, fired and used in an answer
    Rules,
    /// Every problem
    All,
}

impl Report {
    /// Refuses before the run what could not be printed after it, and a report in the place of one of `files`.
    pub fn validate(&self, files: &[PathBuf]) -> Result<()> {
        ensure!(
            self.format != Format::Csv || self.list.len() <= 1,
            "a CSV file holds one table, so ask for one list at most"
        );
        self.html.iter().try_for_each(|path| html::validate(path, files))
    }

    pub fn needs_usage(&self) -> bool {
        self.list.contains(&List::Rules)
    }

    /// Fails the command if an answer was refuted.
    pub fn print(&self, rows: &[Row], solver: &Solver) -> Result<ExitCode> {
        let several = rows.iter().any(|row| row.problem.chapter != rows[0].problem.chapter);
        let by_chapter = self.by.map_or(several, |by| by == Grouping::Chapter);
        let mut groups: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
        for row in rows {
            groups.entry(if by_chapter { &row.problem.chapter } else { &row.problem.file }).or_default().push(row);
        }
        let groups = groups.into_iter().chain([("all", rows.iter().collect())]);
        let mut tables = vec![summary::table(if by_chapter { "chapter" } else { "file" }, groups)];
        let lister = Lister { rows, solver, top: self.top };
        tables.extend(self.list.iter().map(|list| lister.table(*list)));
        if let Some(path) = &self.html {
            let usual = [List::Stuck, List::Failed, List::Refuted, List::Large, List::Slow];
            let usual = usual.into_iter().filter(|_| self.list.is_empty()).map(|list| lister.table(list));
            let usual: Vec<Table> = usual.filter(|table| !table.rows.is_empty()).collect();
            html::write(path, rows, &tables[0], tables[1..].iter().chain(&usual), &solver.engine)?;
        }
        table::print(&tables, self.format)?;
        Ok(if rows.iter().any(|row| row.refuted) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}

struct Lister<'a> {
    rows: &'a [Row],
    solver: &'a Solver,
    top: usize,
}

fn is_failure(row: &Row) -> bool {
    row.closed && !row.is_solved()
}

impl Lister<'_> {
    fn table(&self, list: List) -> Table {
        let length = |row: &Row| row.problem.integrand.len() as f64;
        match list {
            List::Stuck => self.stuck(),
            List::Rules => self.rules(),
            List::Failed => self.problems("failed", "Failed", is_failure, length),
            List::Refuted => {
                self.problems("refuted", "Refuted, or another error", |row| row.answer.status == Status::Error, length)
            }
            List::Unverified => self.problems("unverified", "Not verified", Row::is_unverified, length),
            List::Class => self.problems("class", "Grade C", |row| row.grade == Grade::C, length),
            List::Large => {
                let size = |row: &Row| row.size.unwrap_or(0.0);
                self.problems("large", "Larger than the best known", |row| size(row) > 1.0, |row| -size(row))
            }
            List::Slow => self.problems("slow", "Slowest", |_| true, |row| -row.answer.ms),
            List::All => Self { top: usize::MAX, ..*self }.problems("all", "All", |_| true, |_| 0.0),
        }
    }

    /// The integrand in the syntax of results, so that the two can be compared.
    fn integrand(&self, row: &Row) -> String {
        let text = row.problem.input();
        self.solver.engine.rewrite(&text, &row.problem.options(&self.solver.options)).unwrap_or(text)
    }

    fn best(&self, row: &Row) -> Option<String> {
        let (best, variable) = row.problem.best.as_ref().zip(row.problem.variable.as_ref()).filter(|_| row.closed)?;
        let rewritten = self.solver.engine.rewrite(best, &self.solver.options.clone().variable(variable));
        Some(rewritten.unwrap_or_else(|_| best.clone()))
    }

    fn problems(
        &self,
        name: &'static str,
        title: &str,
        test: impl Fn(&Row) -> bool,
        key: impl Fn(&Row) -> f64,
    ) -> Table {
        let mut rows: Vec<&Row> = self.rows.iter().filter(|row| test(row)).collect();
        rows.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let line = |row: &&Row| {
            let mut seen = BTreeSet::new();
            let rules: Vec<&str> = row.used.iter().map(String::as_str).filter(|rule| seen.insert(*rule)).collect();
            cells![
                row.grade,
                row.size.map(|size| rounded(size, 2)),
                row.steps,
                rounded(row.answer.ms, 1),
                row.problem.file,
                self.integrand(row),
                row.answer.failure().or(row.excess.clone()),
                row.stuck,
                row.answer.result.as_ref().filter(|_| row.is_solved()),
                self.best(row),
                Some(rules.join(", ")).filter(|rules| !rules.is_empty()),
            ]
        };
        let expressions = ["integrand", "cause", "stuck", "result", "best", "rules"];
        Table::new(name, format!("{title}: {}", rows.len()), &["grade", "size", "steps", "ms", "file"], &expressions)
            .with(rows.iter().take(self.top).map(line))
    }

    fn stuck(&self) -> Table {
        let mut groups: BTreeMap<(Option<&str>, &str), Vec<&Row>> = BTreeMap::new();
        for row in self.rows.iter().filter(|row| is_failure(row)) {
            let other = if row.answer.status == Status::Timeout { "timeout" } else { "error" };
            groups.entry((row.shape.as_deref(), row.answer.reason.as_deref().unwrap_or(other))).or_default().push(row);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, rows)| Reverse(rows.len()));
        let failures: usize = groups.iter().map(|(_, rows)| rows.len()).sum();
        let title =
            format!("Failures by the shape of the integral at which the search ended: {failures} in {}", groups.len());
        let lines = groups.iter().take(self.top).filter_map(|((shape, cause), rows)| {
            let example = rows.iter().min_by_key(|row| row.problem.integrand.len())?;
            let integrand = self.integrand(example);
            Some(cells![
                rows.len(),
                cause,
                shape,
                integrand,
                example.stuck.as_ref().filter(|stuck| **stuck != integrand)
            ])
        });
        Table::new("stuck", title, &["count", "cause", "shape"], &["example", "stuck"]).with(lines)
    }

    fn rules(&self) -> Table {
        let names = self.solver.engine.records().rules.iter().map(|entry| &*entry.record.name);
        let mut counts: BTreeMap<&str, [u64; 3]> = names.map(|name| (name, [0; 3])).collect();
        for row in self.rows {
            for (name, (tried, fired)) in &row.usage {
                let count = counts.entry(name).or_default();
                *count = [count[0] + u64::from(*tried), count[1] + u64::from(*fired), count[2]];
            }
            for name in row.used.iter().filter(|_| row.is_solved()).collect::<BTreeSet<_>>() {
                counts.entry(name).and_modify(|count| count[2] += 1);
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, [tried, fired, answers])| Reverse((*answers, *fired, *tried)));
        let idle = counts.iter().filter(|(_, [_, fired, _])| *fired == 0).count();
        Table::new(
            "rules",
            format!("Rules: {}, of which the last {idle} never fired", counts.len()),
            &["tried", "fired", "answers", "rule"],
            &[],
        )
        .with(counts.into_iter().map(|(name, [tried, fired, answers])| cells![tried, fired, answers, name]))
    }
}
