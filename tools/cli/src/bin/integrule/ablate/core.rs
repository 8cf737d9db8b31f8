//! Searches for a small ruleset that solves a given share of the problems.
//!
//! Rules are dropped one by one, those that lose the fewest problems first. What is left fits those problems better
//! than it will fit others, so a part of the training problems has no say in that order, and only tells where to stop.

use super::Baseline;
use super::worth::Unit;
use crate::bench::Row;
use crate::compare::statistics;
use crate::lab::{self, Lab};
use crate::setup::Solver;
use crate::table::{Table, cells, rounded};
use crate::terminal;
use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// One in so many training problems tells where to stop.
const SHARES: usize = 3;
/// A problem counts as lost once it takes so many times its work, and at least the second figure.
const MOST_GROWTH: u64 = 10;
const LEAST_BUDGET: u64 = 1_000_000;
/// The problems that are run before the losses are first counted.
const FIRST_BATCH: usize = 4;

/// A problem under the rules that are left.
#[derive(Clone)]
struct Case<'a> {
    whole: &'a Row,
    /// `None` once it is lost.
    fired: Option<BTreeSet<usize>>,
}

impl Case<'_> {
    fn is_touched_by(&self, rules: &BTreeSet<usize>) -> bool {
        self.fired.as_ref().is_some_and(|fired| !fired.is_disjoint(rules))
    }
}

fn solved(cases: &[Case]) -> usize {
    cases.iter().filter(|case| case.fired.is_some()).count()
}

struct Pruner<'a> {
    lab: &'a mut Lab,
    solver: &'a Solver,
    progress: ProgressBar,
}

/// The rules of the core, in their order.
pub fn search(lab: &mut Lab, solver: &Solver, units: &[Unit], all: &[Baseline], percent: f64) -> Result<Vec<usize>> {
    let closed = all.iter().filter(|it| it.row.closed);
    let cases: Vec<Case> =
        closed.map(|it| Case { whole: &it.row, fired: it.row.is_solved().then(|| it.fired.clone()) }).collect();
    let needed = |cases: &[Case]| (percent * cases.len() as f64 / 100.0 - 1e-9).ceil() as usize;
    ensure!(
        !cases.is_empty() && solved(&cases) >= needed(&cases),
        "the whole ruleset solves only {} of the {} training problems, which is less than {percent}%",
        solved(&cases),
        cases.len()
    );
    let (stopping, choosing) = cases.split_at(cases.len() / SHARES);
    let uses = |unit: &Unit| cases.iter().filter(|case| case.is_touched_by(&unit.rules)).count();
    // An order cannot switch off a rule with bounds, so those stay if any problem is definite.
    let may_go = |unit: &&Unit| uses(unit) == 0 || !unit.rules.iter().any(|rule| solver.has_bounds(*rule));
    let mut candidates: Vec<&Unit> = units.iter().filter(may_go).collect();
    candidates.sort_by_cached_key(|unit| uses(unit));
    let mut pruner = Pruner { lab, solver, progress: terminal::progress("dropping", candidates.len()) };
    let spare = solved(choosing).saturating_sub(needed(choosing));
    let sequence = pruner.eliminate(candidates, choosing.to_vec(), spare)?;
    // The longest start of the sequence that the other problems allow, by bisection.
    let (mut allowed, mut refused, mut cases) = (0, sequence.len() + 1, stopping.to_vec());
    let dropped = |count: usize| sequence[..count].iter().flat_map(|unit| &unit.rules).copied().collect();
    let least = needed(stopping).min(solved(stopping));
    while refused - allowed > 1 {
        let count = allowed.midpoint(refused);
        match pruner.without(&dropped(count), &cases, solved(&cases) - least)? {
            Ok(changed) => {
                changed.into_iter().for_each(|(at, fired)| cases[at].fired = fired);
                allowed = count;
            }
            Err(_) => refused = count,
        }
    }
    Ok(pruner.kept(&dropped(allowed)))
}

/// The position of each problem that was run again, and the rules that fired if it is still solved.
type Changed = Vec<(usize, Option<BTreeSet<usize>>)>;

impl Pruner<'_> {
    fn kept(&self, dropped: &BTreeSet<usize>) -> Vec<usize> {
        (0..self.solver.engine.records().rules.len()).filter(|rule| !dropped.contains(rule)).collect()
    }

    /// The units in the order in which they go, until `spare` problems are lost.
    fn eliminate<'u>(&mut self, units: Vec<&'u Unit>, mut cases: Vec<Case>, mut spare: usize) -> Result<Vec<&'u Unit>> {
        // With each unit, the problems that are known to be lost without it. Dropping others seldom wins one back.
        let mut left: Vec<(&Unit, Vec<usize>)> = units.into_iter().map(|unit| (unit, Vec::new())).collect();
        let (mut sequence, mut dropped) = (Vec::new(), BTreeSet::new());
        loop {
            let least_loss = |lost: &[usize]| lost.iter().filter(|at| cases[**at].fired.is_some()).count();
            let cheapest = left.iter().map(|(_, lost)| least_loss(lost)).zip(0..).min();
            let Some((allowed, at)) = cheapest.filter(|(loss, _)| *loss <= spare) else { return Ok(sequence) };
            let fewer = &dropped | &left[at].0.rules;
            match self.without(&fewer, &cases, allowed)? {
                Ok(changed) => {
                    spare -= changed.iter().filter(|(_, fired)| fired.is_none()).count();
                    changed.into_iter().for_each(|(at, fired)| cases[at].fired = fired);
                    sequence.push(left.remove(at).0);
                    dropped = fewer;
                    self.progress.inc(1);
                }
                Err(lost) => left[at].1 = lost,
            }
        }
    }

    /// What changes without these rules, or as soon as more than `allowed` problems are lost, those.
    fn without(
        &mut self,
        dropped: &BTreeSet<usize>,
        cases: &[Case],
        allowed: usize,
    ) -> Result<Result<Changed, Vec<usize>>> {
        let kept = self.kept(dropped);
        let (part, solver) = (format!("only {}", lab::fingerprint(kept.iter().copied())), self.solver.ordered(kept));
        let touched: Vec<usize> = (0..cases.len()).filter(|at| cases[*at].is_touched_by(dropped)).collect();
        let (mut changed, mut rest) = (Changed::new(), &touched[..]);
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(rest.len().min(changed.len().max(FIRST_BATCH + 2 * allowed)));
            let job = |at: &usize| {
                let whole = cases[*at].whole;
                let capped = solver.capped(whole.work.saturating_mul(MOST_GROWTH).max(LEAST_BUDGET));
                Baseline::job(&part, &whole.problem, &capped, 0)
            };
            let found = self.lab.run_under(&ProgressBar::hidden(), batch.iter().map(job).collect())?;
            changed.extend(batch.iter().zip(found).map(|(at, it)| (*at, it.row.is_solved().then_some(it.fired))));
            let lost: Vec<usize> = changed.iter().filter(|(_, fired)| fired.is_none()).map(|(at, _)| *at).collect();
            if lost.len() > allowed {
                return Ok(Err(lost));
            }
        }
        Ok(Ok(changed))
    }
}

pub fn figures(percent: f64, [kept, all]: [usize; 2], held_out: &[Row]) -> Table {
    let closed = || held_out.iter().filter(|row| row.closed);
    let shares = statistics::share(closed().filter(|row| row.is_solved()).count(), closed().count());
    let [share, low, high] = [0, 1, 2].map(|at| shares.map(|shares| rounded(100.0 * shares[at], 1)));
    let columns = ["target%", "rules", "of", "held_out%", "low", "high"];
    Table::new("core", "The core, with a 95% interval", &columns, &[])
        .with([cells![percent, kept, all, share, low, high]])
}

/// The rules of the core, those that most held-out answers use first.
pub fn table(names: &[&str], held_out: &[Row]) -> Table {
    let uses =
        |name: &str| held_out.iter().filter(|row| row.is_solved() && row.used.iter().any(|it| it == name)).count();
    let mut lines: Vec<(&str, usize)> = names.iter().map(|name| (*name, uses(name))).collect();
    lines.sort_by_key(|(_, uses)| Reverse(*uses));
    Table::new("rules", "Its rules", &["rule", "used"], &[])
        .with(lines.into_iter().map(|(name, uses)| cells![name, uses]))
}
