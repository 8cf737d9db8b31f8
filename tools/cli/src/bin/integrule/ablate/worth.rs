//! What changes without a rule, a file or a method, and the word for that.

use super::Baseline;
use crate::bench::{Problem, summary};
use crate::lab::{Job, Lab, Score};
use crate::setup::Solver;
use crate::table::{Table, cells, rounded};
use anyhow::Result;
use integrule_interpreter::api::Engine;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Rules that are taken away together.
pub struct Unit {
    pub name: String,
    pub rules: BTreeSet<usize>,
}

impl Unit {
    pub fn removed_from(&self, solver: &Solver) -> Result<Solver> {
        let kept = (0..solver.engine.records().rules.len()).filter(|rule| !self.rules.contains(rule));
        if !self.rules.iter().any(|rule| solver.has_bounds(*rule)) {
            return Ok(solver.ordered(kept));
        }
        let mut records = solver.engine.records().clone();
        records.rules = kept.map(|rule| records.rules[rule].clone()).collect();
        Ok(Solver { engine: Engine::new(Ok(records))?, options: solver.options.clone() })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Needed,
    Helpful,
    Harmful,
    Redundant,
    Shadowed,
    Unused,
    Terminal,
}

impl Verdict {
    fn meaning(self) -> &'static str {
        match self {
            Self::Needed => "problems are lost without it",
            Self::Helpful => "none is lost, but answers get worse",
            Self::Harmful => "none is lost, and more answers get better than worse",
            Self::Redundant => "answers use it, and other rules give as good ones",
            Self::Shadowed => "it applies, but other rules always come first or do better",
            Self::Unused => "it applies to none of the integrals that came up",
            Self::Terminal => "it only says that no closed form is known",
        }
    }
}

/// A problem with a unit and without it.
type Change<'a> = (&'a Problem, Score, Score);

pub struct Worth<'a> {
    pub unit: &'a Unit,
    is_terminal: bool,
    /// The answers that use it.
    used: usize,
    /// The problems on which it fired.
    changes: Vec<Change<'a>>,
    /// The rule that most often went before it, where it applied too.
    shadow: Option<usize>,
}

impl<'a> Worth<'a> {
    fn count(&self, test: impl Fn(Score, Score) -> bool) -> usize {
        self.changes.iter().filter(|(_, with, without)| test(*with, *without)).count()
    }

    fn lost(&self) -> usize {
        self.count(|with, without| with.is_solved() && !without.is_solved())
    }

    /// Among the problems that are solved either way.
    fn both(&self, test: impl Fn(Score, Score) -> bool) -> usize {
        self.count(|with, without| with.is_solved() && without.is_solved() && test(with, without))
    }

    fn verdict(&self) -> Verdict {
        let worse = self.count(|with, without| without.merit() > with.merit());
        match self.count(|with, without| without.merit() < with.merit()) {
            _ if self.lost() > 0 => Verdict::Needed,
            better if better > worse => Verdict::Harmful,
            _ if worse > 0 => Verdict::Helpful,
            _ if self.used > 0 => Verdict::Redundant,
            _ if self.shadow.is_some() => Verdict::Shadowed,
            _ if self.is_terminal => Verdict::Terminal,
            _ if self.changes.is_empty() => Verdict::Unused,
            _ => Verdict::Redundant,
        }
    }

    /// The lost problems of each chapter.
    fn lost_in(&self) -> String {
        let mut chapters: BTreeMap<&str, usize> = BTreeMap::new();
        for (problem, ..) in self.changes.iter().filter(|(_, with, without)| with.is_solved() && !without.is_solved()) {
            *chapters.entry(&problem.chapter).or_default() += 1;
        }
        chapters.iter().map(|(chapter, count)| format!("{chapter}: {count}")).collect::<Vec<_>>().join(", ")
    }

    /// The shortest of the problems that best show the verdict.
    pub fn example(&self) -> Option<Change<'a>> {
        let is_harmful = self.verdict() == Verdict::Harmful;
        let appeal = |(problem, with, without): &Change| {
            let shows = if is_harmful { without.merit() < with.merit() } else { without.merit() > with.merit() };
            let (solved, graded) = (with.is_solved() != without.is_solved(), with.grade != without.grade);
            (shows, solved, graded, Reverse(problem.integrand.len()))
        };
        self.changes.iter().copied().max_by_key(appeal).filter(|(_, with, without)| with.merit() != without.merit())
    }
}

/// The most valuable first.
pub fn measure<'a>(
    lab: &mut Lab,
    solver: &Solver,
    kind: &str,
    units: &'a [Unit],
    baselines: &'a [Baseline],
) -> Result<Vec<Worth<'a>>> {
    let touched = |unit: &'a Unit| baselines.iter().filter(|it| !it.fired.is_disjoint(&unit.rules));
    let mut jobs = Vec::<Job<Score>>::new();
    for unit in units.iter().filter(|unit| touched(unit).next().is_some()) {
        let (part, without) = (format!("without {kind} {}", unit.name), unit.removed_from(solver)?);
        jobs.extend(touched(unit).map(|it| Job::solve(&part, &it.row.problem, &without)));
    }
    let mut scores = lab.run("ablating", jobs)?.into_iter();
    let mut shadows: BTreeMap<usize, BTreeMap<usize, usize>> = BTreeMap::new();
    for (rule, first) in baselines.iter().flat_map(|it| &it.passed_over) {
        *shadows.entry(*rule).or_default().entry(*first).or_default() += 1;
    }
    let worth = |unit: &'a Unit| {
        let names: BTreeSet<&str> = unit.rules.iter().map(|rule| solver.name(*rule)).collect();
        let uses = |it: &&Baseline| it.row.is_solved() && it.row.used.iter().any(|rule| names.contains(&**rule));
        let before = unit.rules.iter().filter_map(|rule| shadows.get(rule)).flatten();
        let shadow = before.filter(|(first, _)| !unit.rules.contains(first)).max_by_key(|(_, count)| **count);
        let changes =
            touched(unit).zip(&mut scores).map(|(it, without)| (&it.row.problem, Score::of(&it.row), without));
        Worth {
            unit,
            is_terminal: unit.rules.iter().all(|rule| solver.is_terminal(*rule)),
            used: touched(unit).filter(uses).count(),
            changes: changes.collect(),
            shadow: shadow.map(|(first, _)| *first),
        }
    };
    let mut worths: Vec<Worth> = units.iter().map(worth).collect();
    worths.sort_by_cached_key(|it| {
        let changed = it.count(|with, without| with.merit() != without.merit());
        (it.verdict(), Reverse((it.lost(), it.both(|with, without| without.grade > with.grade), changed, it.used)))
    });
    Ok(worths)
}

pub fn verdicts(worths: &[Worth]) -> Table {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    worths.iter().for_each(|worth| *counts.entry(worth.verdict()).or_default() += 1);
    let lines = counts.into_iter().map(|(verdict, count)| cells![verdict, count, verdict.meaning()]);
    Table::new("verdicts", "Verdicts", &["verdict", "count", "meaning"], &[]).with(lines)
}

pub fn table(kind: &'static str, worths: &[Worth], solver: &Solver) -> Table {
    let line = |worth: &Worth| {
        let solved = || worth.changes.iter().filter(|(_, with, without)| with.is_solved() && without.is_solved());
        let ratio = |figure: fn(Score) -> f64| {
            let ratios = solved().map(|(_, with, without)| figure(*without) / figure(*with));
            summary::geometric_mean(ratios).map(|ratio| rounded(ratio, 3))
        };
        cells![
            worth.unit.name,
            worth.verdict(),
            worth.used,
            worth.changes.len(),
            worth.lost(),
            worth.count(|with, without| !with.is_solved() && without.is_solved()),
            worth.both(|with, without| without.grade > with.grade),
            worth.both(|with, without| without.leaves > with.leaves),
            worth.both(|with, without| without.leaves < with.leaves),
            ratio(|score| score.leaves.unwrap_or(1) as f64),
            ratio(|score| score.work.max(1) as f64),
            worth.shadow.filter(|_| worth.verdict() == Verdict::Shadowed).map(|rule| solver.name(rule)),
            Some(worth.lost_in()).filter(|it| !it.is_empty()),
            worth.example().map(|(problem, ..)| &problem.integrand),
        ]
    };
    let columns = [kind, "verdict", "used", "rerun", "lost", "gained", "downgraded", "grown", "shrunk", "size", "work"];
    Table::new("worth", format!("Without each {kind}"), &columns, &["shadowed_by", "lost_in", "example"])
        .with(worths.iter().map(line))
}
