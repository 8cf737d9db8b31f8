//! One problem, run and graded.

use super::problems::Problem;
use crate::answer::{Answer, FORMAT, Status};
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

    pub fn is_unverified(&self) -> bool {
        self.is_solved() && self.answer.status == Status::Solved && !self.answer.verified
    }

    /// `wolfram` is the result in that syntax, if it is solved.
    fn graded(problem: &Problem, answer: Answer, wolfram: Option<&str>) -> Self {
        let Grading { grade, closed, leaves, size, excess } = Grading::of(wolfram, problem.best.as_deref());
        Self {
            problem: problem.clone(),
            answer,
            grade,
            closed: closed || problem.at.is_some(),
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
        let (text, options) = (problem.input(), problem.options(&solver.options));
        let (outcome, trace, is_right) = match problem.best.as_ref().zip(problem.at.as_ref()) {
            Some((value, at)) => solver.engine.judge(&text, &options, value, at),
            None => {
                let (outcome, trace) = solver.engine.investigate(&text, &options, probe);
                (outcome, trace, Some(true))
            }
        };
        let mut row = Self::graded(problem, Answer::new(&outcome, trace.time), trace.wolfram.as_deref());
        row.refuted = outcome.is_err_and(|error| error.kind() == ErrorKind::Refuted);
        (row.steps, row.nodes, row.work) = (trace.stats.steps, trace.stats.nodes, trace.stats.work);
        (row.used, row.usage, (row.stuck, row.shape)) = (trace.used, trace.usage, trace.stuck.unzip());
        if trace.wolfram.is_none() {
            row.grade_value(is_right);
        }
        row
    }

    /// Grades a definite integral.
    fn grade_value(&mut self, is_right: Option<bool>) {
        match (is_right, self.answer.status) {
            (Some(false), _) => {
                self.refuted = true;
                let found = self.answer.line();
                self.answer.message =
                    self.problem.best.as_ref().map(|it| format!("the file expects {it}, not {found}"));
                self.answer.status = Status::Error;
            }
            (Some(true), Status::Solved | Status::Divergent) => self.grade = Grade::A,
            (Some(true), Status::Numeric) => (self.grade, self.excess) = (Grade::C, Some("only a number".to_owned())),
            _ => {}
        }
    }
}
