//! One problem, run and graded.

use super::measure::Measure;
use super::problems::Problem;
use crate::answer::{Answer, FORMAT};
use crate::pool::{Lost, Pool};
use crate::setup::Solver;
use crate::terminal;
use anyhow::Result;
use integrule_interpreter::api::{ErrorKind, Probe};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Grade {
    A,
    /// Over twice the size of the best known answer.
    B,
    /// A higher class of function than the best known answer has, or a needless `I`.
    C,
    /// No complete answer.
    F,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    #[serde(flatten)]
    pub problem: Problem,
    #[serde(flatten)]
    pub answer: Answer,
    pub grade: Grade,
    /// Whether it counts in percentages: it does unless its file says that no closed form is known.
    pub closed: bool,
    pub leaves: Option<usize>,
    /// Its leaves against those of the best known answer.
    pub size: Option<f64>,
    /// The cause of a grade C.
    pub excess: Option<String>,
    pub refuted: bool,
    pub steps: u64,
    pub nodes: u64,
    pub work: u64,
    /// The rules in the answer.
    pub used: Vec<String>,
    /// The integrand at which the search ended, and its shape.
    pub stuck: Option<String>,
    pub shape: Option<String>,
    /// How often each rule was tried, and how often it fired.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub usage: BTreeMap<String, (u32, u32)>,
    /// A digest of the rules, the options and the problems, which rows must share to belong together.
    pub run: String,
    /// The number of problems in all shards of the run.
    pub total: usize,
    pub format: u32,
}

impl Row {
    pub fn is_solved(&self) -> bool {
        self.grade != Grade::F
    }

    fn failed(problem: &Problem, answer: Answer, best: Option<Measure>) -> Self {
        Self {
            problem: problem.clone(),
            answer,
            grade: Grade::F,
            closed: best.is_none_or(|best| !best.open),
            leaves: None,
            size: None,
            excess: None,
            refuted: false,
            steps: 0,
            nodes: 0,
            work: 0,
            used: Vec::new(),
            stuck: None,
            shape: None,
            usage: BTreeMap::new(),
            run: String::new(),
            total: 0,
            format: FORMAT,
        }
    }

    fn lost(problem: &Problem, lost: Lost) -> Self {
        Self::failed(problem, Answer::lost(lost), problem.best.as_deref().and_then(Measure::of))
    }

    fn solve(problem: &Problem, solver: &Solver, usage: bool) -> Self {
        let probe = Probe { grading: true, usage, ..Probe::default() };
        let (outcome, trace) = solver.engine.investigate(&problem.input(), &problem.options(&solver.options), probe);
        let best = problem.best.as_deref().and_then(Measure::of);
        let mut row = Self::failed(problem, Answer::new(&outcome, trace.time), best);
        row.refuted = outcome.is_err_and(|error| error.kind() == ErrorKind::Refuted);
        (row.steps, row.nodes, row.work) = (trace.stats.steps, trace.stats.nodes, trace.stats.work);
        (row.used, row.usage, (row.stuck, row.shape)) = (trace.used, trace.usage, trace.stuck.unzip());
        if let Some(measure) = trace.wolfram.as_deref().and_then(Measure::of) {
            let best = best.filter(|best| !best.open);
            row.leaves = Some(measure.leaves);
            row.size = best.map(|best| measure.leaves as f64 / best.leaves as f64);
            row.excess = best.and_then(|best| measure.excess_over(best));
            row.grade = match row.size {
                _ if row.excess.is_some() => Grade::C,
                Some(size) if size > 2.0 => Grade::B,
                _ => Grade::A,
            };
        }
        row
    }
}

/// Runs problems, and shows the progress.
pub struct Grader<'a> {
    pub solver: &'a Solver,
    pub pool: Pool,
    pub label: &'a str,
    /// Whether to count the tries of each rule.
    pub usage: bool,
}

impl Grader<'_> {
    /// Hands `keep` each row as soon as it is known.
    pub fn stream(&self, problems: Vec<Problem>, mut keep: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let (progress, solver, usage) =
            (terminal::progress(self.label, problems.len()), self.solver.clone(), self.usage);
        let solve = move |problem: &Problem| Row::solve(problem, &solver, usage);
        self.pool.run(problems.into_iter(), solve, |_, problem, row| {
            progress.inc(1);
            keep(row.unwrap_or_else(|lost| Row::lost(problem, lost)))
        })
    }

    /// The rows in the order of the run.
    pub fn rows(&self, problems: &[Problem]) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        self.stream(problems.to_vec(), |row| {
            rows.push(row);
            Ok(())
        })?;
        rows.sort_by_key(|row| row.problem.index);
        Ok(rows)
    }
}
