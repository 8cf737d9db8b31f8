//! What the experiments on a ruleset share: runs of its variants that are kept, and problems that are held out.

pub mod choices;
mod journal;
pub mod manifest;
mod sample;

pub use journal::{Journal, Storage};
pub use sample::Holdout;

use crate::bench::{Grade, Problem, Row};
use crate::pool::Pool;
use crate::setup::{Setup, Solver};
use crate::terminal;
use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use integrule_interpreter::api::{Policy, Survey, Surveyed};
use integrule_schema::Strategy;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};
use std::sync::Arc;

/// How well a problem went, without the text of its answer.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Score {
    pub grade: Grade,
    pub leaves: Option<usize>,
    pub work: u64,
}

impl Score {
    pub fn of(row: &Row) -> Self {
        Self { grade: row.grade, leaves: row.leaves, work: row.work }
    }

    pub fn is_solved(self) -> bool {
        self.grade != Grade::F
    }

    /// Less is better.
    pub fn merit(self) -> (Grade, Option<usize>) {
        (self.grade, self.leaves)
    }
}

impl From<Row> for Score {
    fn from(row: Row) -> Self {
        Self::of(&row)
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.leaves {
            Some(leaves) => write!(f, "grade {:?}, {leaves} leaves", self.grade),
            None => write!(f, "grade {:?}", self.grade),
        }
    }
}

/// Variants of a solver that share its compiled rules. A rule is given by its index among the solver's records.
impl Solver {
    pub fn steered(&self, change: impl FnOnce(Policy) -> Policy) -> Self {
        Self { engine: self.engine.steered(change(self.engine.policy())), options: self.options.clone() }
    }

    /// With only these rules, in this order. That has no effect on the rules with bounds.
    pub fn ordered(&self, order: impl IntoIterator<Item = usize>) -> Self {
        let mut places = vec![None; self.engine.records().rules.len()];
        order.into_iter().enumerate().for_each(|(place, rule)| places[rule] = Some(place));
        self.steered(|policy| Policy { places: Some(places.into()), ..policy })
    }

    pub fn strategy(&self) -> Strategy {
        self.engine.strategy(&self.options).expect("a solver is made only for a strategy that exists")
    }

    /// With no more than this budget for work.
    pub fn capped(&self, work: u64) -> Self {
        let own = self.strategy();
        self.steered(|policy| Policy { strategy: Some(Strategy { work: work.min(own.work), ..own }), ..policy })
    }

    pub fn surveyed(&self, problem: &Problem, survey: Survey) -> (Row, Surveyed) {
        let survey = Arc::new(survey);
        let row = Row::solve(problem, &self.steered(|policy| Policy { survey: Some(survey.clone()), ..policy }), false);
        (row, std::mem::take(&mut *survey.found()))
    }

    pub fn name(&self, rule: usize) -> &str {
        &self.engine.records().rules[rule].record.name
    }

    pub fn has_bounds(&self, rule: usize) -> bool {
        self.engine.records().rules[rule].record.definite
    }

    pub fn is_terminal(&self, rule: usize) -> bool {
        self.engine.records().rules[rule].record.terminal
    }

    /// The rules that a name, a glob or a method tag picks.
    pub fn picked(&self, glob: &str) -> Result<Vec<usize>> {
        let rules = &self.engine.records().rules;
        let picked: Vec<usize> = (0..rules.len()).filter(|rule| rules[*rule].record.is_picked_by(glob)).collect();
        ensure!(!picked.is_empty(), "no rule is named `{glob}`\n  = help: `integrule rules` lists the rules");
        Ok(picked)
    }
}

/// A short name for a list of rules, for the part of a row.
pub fn fingerprint(rules: impl IntoIterator<Item = usize>) -> String {
    let bytes: Vec<u8> = rules.into_iter().flat_map(|rule| (rule as u32).to_le_bytes()).collect();
    Sha256::digest(bytes)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Something to find out about one problem.
pub struct Job<T> {
    /// With the problem's index, it names the result in the journal.
    part: String,
    problem: Problem,
    work: Box<dyn Fn(&Problem) -> T + Send + Sync>,
}

impl<T> Job<T> {
    pub fn new(part: &str, problem: &Problem, work: impl Fn(&Problem) -> T + Send + Sync + 'static) -> Self {
        Self { part: part.to_owned(), problem: problem.clone(), work: Box::new(work) }
    }
}

impl<T: From<Row>> Job<T> {
    pub fn solve(part: &str, problem: &Problem, solver: &Solver) -> Self {
        let solver = solver.clone();
        Self::new(part, problem, move |problem| Row::solve(problem, &solver, false).into())
    }
}

/// Runs jobs, but for those whose results the journal has.
pub struct Lab {
    pool: Pool,
    pub journal: Journal,
}

impl Lab {
    /// One job may solve its problem so many times.
    pub fn new(setup: &Setup, solves: u32, journal: Journal) -> Self {
        Self { pool: Pool::new(setup.jobs, setup.timeout.saturating_mul(solves)), journal }
    }

    /// The results in the order of the jobs, under a bar of their own. That of a lost job is made from a failed row.
    pub fn run<T: Finding>(&mut self, label: &str, jobs: impl IntoIterator<Item = Job<T>>) -> Result<Vec<T>> {
        let jobs: Vec<Job<T>> = jobs.into_iter().collect();
        self.run_under(&terminal::progress(label, jobs.len()), jobs)
    }

    pub fn run_under<T: Finding>(&mut self, progress: &ProgressBar, jobs: Vec<Job<T>>) -> Result<Vec<T>> {
        let (mut results, mut missing) = (Vec::new(), Vec::new());
        for job in jobs {
            let known = self.journal.find(&job.part, job.problem.index)?;
            match known {
                Some(_) => progress.inc(1),
                None => missing.push((results.len(), job)),
            }
            results.push(known);
        }
        if !missing.is_empty() {
            let work = |(_, job): &(usize, Job<T>)| (job.work)(&job.problem);
            self.pool.run(missing.into_iter(), work, |_, (at, job), result| {
                let result = result.unwrap_or_else(|lost| Row::lost(&job.problem, lost).into());
                self.journal.add(&job.part, job.problem.index, &result)?;
                results[*at] = Some(result);
                progress.inc(1);
                Ok(())
            })?;
        }
        Ok(results.into_iter().flatten().collect())
    }

    pub fn rows(&mut self, label: &str, part: &str, solver: &Solver, problems: &[Problem]) -> Result<Vec<Row>> {
        self.run(label, problems.iter().map(|problem| Job::solve(part, problem, solver)))
    }
}

/// The result of a job. It is written as a JSON object.
pub trait Finding: From<Row> + Serialize + DeserializeOwned + Send + 'static {}

impl<T: From<Row> + Serialize + DeserializeOwned + Send + 'static> Finding for T {}
