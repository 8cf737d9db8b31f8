//! One run of a training problem, with the precedences that decided it. Any order that keeps those gives the same run.

use super::order::{Order, Pair};
use crate::bench::{Grade, Problem, Row};
use crate::lab::Score;
use crate::setup::Solver;
use clap::ValueEnum;
use integrule::grading::Measure;
use integrule_interpreter::api::{Policy, Survey};
use integrule_schema::Strategy;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The integrands of a run at which the other rules are tried, and the work for one. A run that has more, as a runaway
/// chain does, is taken to be decided by these.
const INTEGRANDS: usize = 24;
const WORK_FOR_A_RIVAL: u64 = 20_000;
/// The most work in a run. One that is set against a solved run gets a multiple of that run's, or the least.
pub const MOST_WORK: u64 = 2_000_000;
const MOST_GROWTH: u64 = 8;
const LEAST_WORK: u64 = 200_000;
/// The most runs in the search for a better one of a single problem.
const MOST_TRIES: usize = 20;
pub const SOLVES: u32 = 2 * MOST_TRIES as u32 + 4;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Objective {
    /// The most answers, and the most of grade A
    Solved,
    /// The fewest leaves, with a lost answer or grade as a heavy charge
    Size,
    /// The least work, with the same charges
    Work,
}

impl Objective {
    /// A lost grade A costs 1. Leaves and work count by their logarithms, so no one large problem decides.
    pub fn loss(self, run: &Run) -> f64 {
        /// A failure counts as an answer of this size, and no answer as a larger one.
        const MOST_LEAVES: usize = 3000;
        let (for_size, for_work) = match self {
            Self::Solved => (0.1, 0.02),
            Self::Size => (0.5, 0.02),
            Self::Work => (0.1, 0.3),
        };
        let Score { grade, leaves, work } = run.score;
        let (charge, work) = match grade {
            Grade::A => (run.excess, work),
            Grade::B | Grade::C => (1.0, work),
            Grade::F => (3.0, MOST_WORK),
        };
        let leaves = leaves.unwrap_or(MOST_LEAVES).min(MOST_LEAVES);
        charge + for_size * (leaves as f64).ln() + for_work * (work.max(1) as f64).ln()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub score: Score,
    /// Without a best known answer every answer has grade A, so its class of function and its `I` are charged.
    excess: f64,
    pub pairs: Vec<Pair>,
}

impl From<Row> for Run {
    fn from(row: Row) -> Self {
        Self { score: Score::of(&row), excess: 0.0, pairs: Vec::new() }
    }
}

impl Run {
    pub fn new(problem: &Problem, solver: &Solver, order: &Order, work: u64) -> Self {
        let mut solver = solver.ordered(order.rules.iter().copied()).capped(work);
        solver.options = solver.options.syntax(integrule::Syntax::Wolfram);
        let survey = Survey { integrands: INTEGRANDS, work: WORK_FOR_A_RIVAL, ..Survey::default() };
        let ((row, surveyed), mut pairs) = (solver.surveyed(problem, survey), BTreeSet::new());
        for fork in surveyed.forks {
            let (taken, others) = fork.rules.split_at(fork.taken);
            pairs.extend(taken.windows(2).map(|pair| (pair[0], pair[1])));
            pairs.extend(others.iter().map(|other| (taken[fork.taken - 1], *other)));
        }
        let unrated = row.answer.result.as_deref().filter(|_| row.is_solved() && row.size.is_none());
        let excess = unrated.and_then(Measure::of).map_or(0.0, |it| it.elevation() as f64 / 4.0);
        Self { excess, pairs: pairs.into_iter().filter(|pair| order.holds(*pair)).collect(), ..row.into() }
    }

    pub fn follows_from(&self, order: &Order) -> bool {
        self.pairs.iter().all(|pair| order.holds(*pair))
    }

    pub fn is_poor(&self) -> bool {
        self.score.grade != Grade::A
    }

    /// The budget of a run that is set against this one.
    pub fn allowance(&self) -> u64 {
        if self.is_poor() {
            MOST_WORK
        } else {
            self.score.work.saturating_mul(MOST_GROWTH).clamp(LEAST_WORK, MOST_WORK)
        }
    }
}

/// Further runs of one problem.
#[derive(Serialize, Deserialize)]
pub struct Runs {
    pub runs: Vec<Run>,
}

impl From<Row> for Runs {
    fn from(_: Row) -> Self {
        Self { runs: Vec::new() }
    }
}

/// Looks for a better run of one problem, under orders that need suit no other.
pub struct Explorer {
    pub solver: Solver,
    pub objective: Objective,
    pub order: Order,
    /// The run under that order, and all that are known.
    pub present: Run,
    pub known: Vec<Run>,
}

impl Explorer {
    /// Lets each of these rules go first in turn.
    pub fn promote(&self, problem: &Problem, rules: &[usize]) -> Runs {
        let mut found = Vec::new();
        rules.iter().for_each(|rule| _ = self.visit(problem, &self.order.led_by(&[*rule]), &mut found));
        Runs { runs: found }
    }

    /// Follows a search that goes back, and then puts one rule last or first for as long as that helps.
    pub fn mend(&self, problem: &Problem) -> Runs {
        let (mut best, mut order, mut found) = (self.present.clone(), self.order.clone(), Vec::new());
        let mut neighbours = Vec::from_iter(self.taught(problem));
        loop {
            let (taken, others): (BTreeSet<usize>, BTreeSet<usize>) = best.pairs.iter().copied().unzip();
            neighbours.extend(taken.iter().map(|rule| order.ended_by(*rule)));
            neighbours.extend(others.iter().map(|rule| order.led_by(&[*rule])));
            let mut is_better = false;
            for neighbour in neighbours.drain(..) {
                match self.visit(problem, &neighbour, &mut found) {
                    Some(run) if self.objective.loss(&run) < self.objective.loss(&best) - 0.01 => {
                        (best, order, is_better) = (run, neighbour, true);
                    }
                    _ => {}
                }
                if !best.is_poor() && found.len() >= MOST_TRIES / 4 {
                    break;
                }
            }
            if !is_better || !best.is_poor() {
                return Runs { runs: found };
            }
        }
    }

    /// An order that starts with the rules of a better answer, if trying several rules at each integral finds one.
    fn taught(&self, problem: &Problem) -> Option<Order> {
        let own = self.solver.strategy();
        let (width, patience) = (own.width.max(4), own.patience.max(400));
        let strategy =
            Some(Strategy { backtrack: true, width, patience, enough: 0, work: MOST_WORK.min(own.work), ..own });
        let teacher = self.solver.ordered(self.order.rules.iter().copied()).steered(|it| Policy { strategy, ..it });
        let row = Some(Row::solve(problem, &teacher, false)).filter(|row| row.grade < self.present.score.grade)?;
        let index = |name: &String| self.order.rules.iter().copied().find(|rule| self.solver.name(*rule) == name);
        Some(self.order.led_by(&row.used.iter().filter_map(index).collect::<Vec<_>>()))
    }

    fn visit(&self, problem: &Problem, order: &Order, found: &mut Vec<Run>) -> Option<Run> {
        if let Some(run) = self.known.iter().chain(&*found).find(|run| run.follows_from(order)) {
            return Some(run.clone());
        }
        let run =
            (found.len() < MOST_TRIES).then(|| Run::new(problem, &self.solver, order, self.present.allowance()))?;
        found.push(run.clone());
        Some(run)
    }
}
