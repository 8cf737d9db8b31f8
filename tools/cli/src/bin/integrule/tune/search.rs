//! Learns precedences between rules from the runs of training problems.
//!
//! Each problem remembers its runs. One that is better than the present run names the pairs of rules that should swap.
//! An order with those swapped is run on just the problems that it changes, and stays if their total loss falls.
//!
//! From a poor order, problems join in batches of growing size, so that the faults which touch most problems are mended
//! on few. A fair order knows more than a few problems can tell, so it meets them all at once, and moves one rule at a time.

use super::order::{Order, Pair, Precedences};
use super::run::{Explorer, MOST_WORK, Objective, Run, Runs};
use crate::bench::{Grade, Problem, Row};
use crate::lab::{self, Job, Lab};
use crate::setup::Solver;
use crate::terminal::{self, counted};
use anyhow::Result;
use indicatif::ProgressBar;
use integrule_schema::Mark;
use std::collections::{BTreeMap, BTreeSet};

const FIRST_BATCH: usize = 100;
/// How often, for one batch, better runs are looked for and their precedences tried.
const ROUNDS: usize = 3;
/// A smaller fall of the total loss is no reason to change the order.
const LEAST_GAIN: f64 = 0.05;
/// A change must be significant, which takes this many problems, unless it gains as much as half a grade.
const LEAST_SUPPORT: usize = 5;
const PLAIN_GAIN: f64 = 0.5;
/// On how many problems with good answers a pair of rules that has that support is tried the other way round.
const SAMPLES_OF_A_PAIR: usize = 2;
/// The problems that an order is run on before it may be given up.
const FIRST_TRIAL: usize = 4;
/// An order with fewer answers of grade A than this share is poor.
const FAIR_SHARE: f64 = 0.9;

/// A pair that was put the other way round, the problems whose runs that changed, and the fall of their loss.
pub struct Change {
    pub pair: Pair,
    pub problems: usize,
    pub gain: f64,
}

struct Case<'a> {
    problem: &'a Problem,
    runs: Vec<Run>,
    /// The run under the present order.
    present: usize,
    /// The poor runs from which a better one was looked for.
    mended: Vec<usize>,
}

pub struct Tuner<'a> {
    lab: &'a mut Lab,
    solver: &'a Solver,
    objective: Objective,
    budget: usize,
    tried: usize,
    /// Whether the order that the search starts from is worth keeping close to.
    is_careful: bool,
    order: Order,
    cases: Vec<Case<'a>>,
    needs: Precedences,
    changes: Vec<Change>,
}

impl<'a> Tuner<'a> {
    pub fn new(lab: &'a mut Lab, solver: &'a Solver, objective: Objective, budget: usize) -> Self {
        let order = Order::new((0..solver.engine.records().rules.len()).collect());
        let (cases, needs, changes) = Default::default();
        Self { lab, solver, objective, budget, tried: 0, is_careful: false, order, cases, needs, changes }
    }

    /// The order, the changes with the greatest gain first, and the number of orders tried.
    pub fn finish(mut self) -> (Vec<usize>, Vec<Change>, usize) {
        self.changes.retain(|change| self.order.holds(change.pair));
        self.changes.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        (self.order.rules, self.changes, self.tried)
    }

    /// Trains on the problems of these rows, which the starting order gave.
    pub fn search(&mut self, rows: &'a [Row], is_shuffled: bool) -> Result<()> {
        let problems: Vec<&Problem> = rows.iter().filter(|row| row.closed).map(|row| &row.problem).collect();
        let good = rows.iter().filter(|row| row.closed && row.grade == Grade::A).count();
        self.is_careful = !is_shuffled && good as f64 >= FAIR_SHARE * problems.len() as f64;
        let mut is_arbitrary = is_shuffled && problems.len() >= FIRST_BATCH;
        while self.cases.len() < problems.len() && self.tried < self.budget {
            let known = self.cases.len();
            // A last batch of a few problems would cost a whole round.
            let end = Some(FIRST_BATCH.max(2 * known)).filter(|end| !self.is_careful && end + end / 4 < problems.len());
            self.admit(&problems[known..end.unwrap_or(problems.len())])?;
            let unseen = self.good_share(known);
            for round in 0..ROUNDS {
                self.explore(if round == 0 { known } else { self.cases.len() })?;
                if !self.improve()? {
                    break;
                }
            }
            is_arbitrary |= known == 0 && self.cases.len() >= FIRST_BATCH && unseen < FAIR_SHARE * self.good_share(0);
            if is_arbitrary {
                self.generalise();
            }
            terminal::note(format!(
                "trained on {}: grade A was {:.1}% of the new ones, and is {:.1}% of all after {}",
                counted(self.cases.len(), "problem"),
                100.0 * unseen,
                100.0 * self.good_share(0),
                counted(self.tried, "order")
            ));
        }
        Ok(())
    }

    fn good_share(&self, from: usize) -> f64 {
        let cases = &self.cases[from..];
        cases.iter().filter(|case| !case.runs[case.present].is_poor()).count() as f64 / cases.len() as f64
    }

    fn loss(&self, case: usize, run: usize) -> f64 {
        self.objective.loss(&self.cases[case].runs[run])
    }

    fn job(&self, problem: &Problem, order: &Order, name: &str, work: u64) -> Job<Run> {
        let (solver, order) = (self.solver.clone(), order.clone());
        Job::new(&format!("run {name} {work}"), problem, move |problem| Run::new(problem, &solver, &order, work))
    }

    fn admit(&mut self, problems: &[&'a Problem]) -> Result<()> {
        let name = lab::fingerprint(self.order.rules.iter().copied());
        let jobs: Vec<_> = problems.iter().map(|problem| self.job(problem, &self.order, &name, MOST_WORK)).collect();
        for (problem, run) in problems.iter().zip(self.lab.run("new problems", jobs)?) {
            self.needs.add(self.cases.len(), &run.pairs);
            self.cases.push(Case { problem, runs: vec![run], present: 0, mended: Vec::new() });
        }
        Ok(())
    }

    /// Looks for better runs of the problems with poor answers, and of a sample of the others from `fresh` on.
    fn explore(&mut self, fresh: usize) -> Result<()> {
        let (mut samples, mut explored, mut jobs) = (BTreeMap::<Pair, usize>::new(), Vec::new(), Vec::new());
        let part = format!("explore {} {}", lab::fingerprint(self.order.rules.iter().copied()), self.cases.len());
        let is_small = self.cases.len() < FIRST_BATCH;
        for (at, case) in self.cases.iter_mut().enumerate() {
            let (present, mut rivals) = (&case.runs[case.present], Vec::new());
            // A problem that two searches could not help is beyond any order.
            let is_hopeless = case.mended.len() > 1 && case.runs.iter().all(Run::is_poor);
            let mends = present.is_poor() && !is_hopeless && !case.mended.contains(&case.present);
            for pair in present.pairs.iter().filter(|_| at >= fresh && !present.is_poor()) {
                let count = samples.entry(*pair).or_default();
                *count += 1;
                let is_sampled = (LEAST_SUPPORT..LEAST_SUPPORT + SAMPLES_OF_A_PAIR).contains(count);
                rivals.extend((is_sampled || is_small).then_some(pair.1));
            }
            if !mends && rivals.is_empty() {
                continue;
            }
            case.mended.extend(mends.then_some(case.present));
            let (solver, objective, order) = (self.solver.clone(), self.objective, self.order.clone());
            let explorer = Explorer { solver, objective, order, present: present.clone(), known: case.runs.clone() };
            let work = move |it: &Problem| if mends { explorer.mend(it) } else { explorer.promote(it, &rivals) };
            jobs.push(Job::new(&part, case.problem, work));
            explored.push(at);
        }
        for (at, Runs { runs }) in explored.into_iter().zip(self.lab.run("exploring", jobs)?) {
            self.cases[at].runs.extend(runs);
        }
        Ok(())
    }

    /// What the runs of a problem that are better than its present one would gain, and the pairs that they lack.
    fn wishes(&self, at: usize) -> Vec<(f64, Vec<Pair>)> {
        let case = &self.cases[at];
        let gains = (0..case.runs.len()).map(|run| self.loss(at, case.present) - self.loss(at, run));
        let lacking = |run: &Run| run.pairs.iter().copied().filter(|pair| !self.order.holds(*pair)).collect::<Vec<_>>();
        let better = gains.zip(&case.runs).filter(|(gain, _)| *gain > 0.0).map(|(gain, run)| (gain, lacking(run)));
        better.filter(|(_, pairs)| !pairs.is_empty()).collect()
    }

    /// Tries what the problems wish for, the most wanted first, and tells whether the order has changed.
    fn improve(&mut self) -> Result<bool> {
        let mut votes: BTreeMap<Vec<Pair>, BTreeMap<usize, f64>> = BTreeMap::new();
        for at in 0..self.cases.len() {
            self.wishes(at).into_iter().for_each(|(gain, pairs)| _ = votes.entry(pairs).or_default().insert(at, gain));
        }
        let mut votes: Vec<_> =
            votes.into_iter().map(|(pairs, voters)| (voters.values().sum::<f64>(), pairs, voters)).collect();
        votes.retain(|(gain, ..)| *gain > LEAST_GAIN);
        votes.sort_by(|a, b| (b.0 / b.1.len() as f64).total_cmp(&(a.0 / a.1.len() as f64)));
        let (progress, before) = (terminal::progress("trying orders", votes.len()), self.changes.len());
        for (_, pairs, voters) in votes {
            progress.inc(1);
            // An earlier change may have served the same problems.
            let is_alike = |(_, lacking): &(f64, Vec<Pair>)| lacking.iter().all(|pair| pairs.contains(pair));
            let best = |at: &usize| self.wishes(*at).into_iter().filter(is_alike).map(|it| it.0).reduce(f64::max);
            let pairs: Vec<Pair> = pairs.iter().copied().filter(|pair| !self.order.holds(*pair)).collect();
            if pairs.is_empty() || voters.keys().filter_map(best).sum::<f64>() <= LEAST_GAIN {
                continue;
            }
            let none = Precedences::default();
            let ties = if self.is_careful { &none } else { &self.needs };
            let changed = |change: fn(&Order, Pair, &Precedences) -> Order| {
                pairs.iter().fold(self.order.clone(), |order, pair| change(&order, *pair, ties))
            };
            let mut orders = [changed(Order::raised), changed(Order::lowered)];
            orders.sort_by_cached_key(|order| self.needs.broken_by(order).len());
            for order in orders {
                if self.tried < self.budget && self.attempt(order, pairs[0])? {
                    break;
                }
            }
        }
        Ok(self.changes.len() > before)
    }

    /// Takes an order if the loss falls. It is given up as soon as that is unlikely.
    fn attempt(&mut self, order: Order, pair: Pair) -> Result<bool> {
        let (mut outcomes, mut unknown) = (Vec::new(), Vec::new());
        for at in self.needs.broken_by(&order) {
            match self.cases[at].runs.iter().position(|run| run.follows_from(&order)) {
                Some(run) => outcomes.push((at, run)),
                None => unknown.push((self.hope(at), at)),
            }
        }
        unknown.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (name, mut rest) = (lab::fingerprint(order.rules.iter().copied()), &unknown[..]);
        let gain = loop {
            let gains = outcomes.iter().map(|(at, run)| self.loss(*at, self.cases[*at].present) - self.loss(*at, *run));
            let (gain, spread) = (gains.clone().sum::<f64>(), gains.map(|gain| gain * gain).sum::<f64>().sqrt());
            let hope = rest.iter().map(|(hope, _)| hope).sum::<f64>();
            if !self.is_promising(gain + hope, spread, [outcomes.len(), rest.len()]) {
                self.tried += usize::from(rest.len() < unknown.len());
                return Ok(false);
            }
            if rest.is_empty() {
                break gain;
            }
            let batch;
            (batch, rest) = rest.split_at(rest.len().min(FIRST_TRIAL.max(unknown.len() - rest.len())));
            let job = |Case { problem, runs, present, .. }: &Case| {
                self.job(problem, &order, &name, runs[*present].allowance())
            };
            let jobs = batch.iter().map(|(_, at)| job(&self.cases[*at])).collect();
            for ((_, at), run) in batch.iter().zip(self.lab.run_under(&ProgressBar::hidden(), jobs)?) {
                outcomes.push((*at, self.cases[*at].runs.len()));
                self.cases[*at].runs.push(run);
            }
        };
        for (at, run) in &outcomes {
            let case = &mut self.cases[*at];
            self.needs.remove(*at, &case.runs[case.present].pairs);
            self.needs.add(*at, &case.runs[*run].pairs);
            case.present = *run;
        }
        self.changes.push(Change { pair, problems: outcomes.len(), gain });
        (self.order, self.tried) = (order, self.tried + 1);
        Ok(true)
    }

    /// Whether a gain is enough, or with problems still to run, may become so. `spread` is its standard error.
    fn is_promising(&self, gain: f64, spread: f64, [done, left]: [usize; 2]) -> bool {
        // Among a few problems, nothing could be significant.
        let plain = (PLAIN_GAIN * self.cases.len() as f64 / FIRST_BATCH as f64).clamp(LEAST_GAIN, PLAIN_GAIN);
        if gain > plain && (!self.is_careful || left > 0 || gain > spread / 2.0) {
            return true;
        }
        // The bar rises with the problems that were run, to two standard errors for all.
        let errors = if left == 0 { 2.0 } else { (done as f64 / 16.0 - 0.25).min(1.5) };
        done + left >= LEAST_SUPPORT && gain > LEAST_GAIN + errors * spread
    }

    /// What the best known run of a problem would gain.
    fn hope(&self, at: usize) -> f64 {
        let Case { runs, present, .. } = &self.cases[at];
        (0..runs.len()).map(|run| self.loss(at, *present) - self.loss(at, run)).fold(0.0, f64::max)
    }

    /// Where the training problems leave the order free, a special rule goes before a general one: the more rules
    /// another must give way to, the later it comes. No run of theirs changes, but unseen problems fare better.
    fn generalise(&mut self) {
        let mut rivals = vec![[BTreeSet::new(), BTreeSet::new()]; self.order.rules.len()];
        for (first, second) in self.needs.pairs() {
            rivals[first][0].insert(second);
            rivals[second][1].insert(first);
        }
        let records = &self.solver.engine.records().rules;
        let key = |rule: usize| {
            let [later, earlier] = rivals[rule].each_ref().map(BTreeSet::len);
            (records[rule].record.marks.contains(&Mark::Fallback), 1000 * earlier / (earlier + later + 2))
        };
        self.order = self.order.sorted(&self.needs, key);
    }
}
