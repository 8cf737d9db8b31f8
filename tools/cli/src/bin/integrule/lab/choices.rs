//! The choice points of a problem: the integrands to which several rules apply, and what each rule leads to.

use super::Score;
use crate::bench::{Problem, Row};
use crate::setup::Solver;
use integrule_interpreter::api::{Fork, Lead, Policy, Survey};
use serde::{Deserialize, Serialize};

/// Each candidate costs a run of the whole problem, so a runaway chain of steps is cut off here.
const MOST_INTEGRANDS: usize = 100;
const WORK_FOR_A_CANDIDATE: u64 = 2_000_000;
/// A candidate that needs so many times the problem's work, and at least the second figure, leads to no answer.
const MOST_GROWTH: u64 = 20;
const LEAST_BUDGET: u64 = 3_000_000;
/// More than the runs that one problem takes.
pub const SOLVES: u32 = 2000;

#[derive(Serialize, Deserialize)]
pub struct Point {
    pub integrand: String,
    pub leaves: u64,
    /// In the order of the ruleset.
    pub candidates: Vec<Candidate>,
}

#[derive(Serialize, Deserialize)]
pub struct Candidate {
    pub rule: String,
    pub result: String,
    pub leaves: u64,
    pub integrals: u64,
    /// Of the whole problem, if this rule is taken here.
    pub outcome: Score,
}

/// What becomes of the other rules at a choice point, when one is followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Others {
    Later,
    Dropped,
}

/// The choice points on the way to the result, or for a strategy that never goes back, all that it came to.
pub fn points(problem: &Problem, solver: &Solver, others: Others) -> Vec<Point> {
    let survey = Survey { integrands: MOST_INTEGRANDS, work: WORK_FOR_A_CANDIDATE, texts: true, ..Survey::default() };
    let ((row, surveyed), backtrack) = (solver.surveyed(problem, survey), solver.strategy().backtrack);
    let capped = solver.capped(row.work.saturating_mul(MOST_GROWTH).max(LEAST_BUDGET));
    let alone = others == Others::Dropped;
    let point = |fork: Fork| {
        let choice = fork.choice?;
        let applying = choice.candidates.into_iter().zip(fork.rules).enumerate();
        let follow = |(position, (candidate, rule)): (usize, (integrule::Candidate, usize))| {
            let result = candidate.result?;
            let lead = Some(Lead { integrand: choice.integrand.clone(), leaves: choice.leaves, rule, alone });
            let outcome = match position {
                0 if !(alone && backtrack) => Score::of(&row),
                _ => Row::solve(problem, &capped.steered(|policy| Policy { lead, ..policy }), false).into(),
            };
            let integrule::Candidate { rule, leaves, integrals, .. } = candidate;
            Some(Candidate { rule, result, leaves, integrals, outcome })
        };
        let candidates: Vec<Candidate> = applying.filter_map(follow).collect();
        (candidates.len() > 1).then_some(Point { integrand: choice.integrand, leaves: choice.leaves, candidates })
    };
    let matters = |fork: &Fork| fork.in_result || !backtrack || !row.is_solved();
    surveyed.forks.into_iter().filter(matters).filter_map(point).collect()
}
