//! One problem, run and graded.

use super::problems::Problem;
use crate::answer::{Answer, FORMAT};
use crate::pool::Lost;
use crate::setup::Solver;
pub use integrule::grading::Grade;
use integrule::grading::Grading;
use integrule_interpreter::api::{ErrorKind, Probe};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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

    /// `wolfram` is the result in that syntax, if it is solved.
    fn graded(problem: &Problem, answer: Answer, wolfram: Option<&str>) -> Self {
        let Grading { grade, closed, leaves, size, excess } = Grading::of(wolfram, problem.best.as_deref());
        Self {
            problem: problem.clone(),
            answer,
            grade,
            closed,
            leaves,
            size,
            excess,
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

    pub fn lost(problem: &Problem, lost: Lost) -> Self {
        Self::graded(problem, Answer::lost(lost), None)
    }

    pub fn solve(problem: &Problem, solver: &Solver, usage: bool) -> Self {
        let probe = Probe { grading: true, usage, ..Probe::default() };
        let (outcome, trace) = solver.engine.investigate(&problem.input(), &problem.options(&solver.options), probe);
        let mut row = Self::graded(problem, Answer::new(&outcome, trace.time), trace.wolfram.as_deref());
        row.refuted = outcome.is_err_and(|error| error.kind() == ErrorKind::Refuted);
        (row.steps, row.nodes, row.work) = (trace.stats.steps, trace.stats.nodes, trace.stats.work);
        (row.used, row.usage, (row.stuck, row.shape)) = (trace.used, trace.usage, trace.stuck.unzip());
        row
    }
}
