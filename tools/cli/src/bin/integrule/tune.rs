//! Searches for a better order of the rules, by moving one at a time and keeping the moves that help.
//!
//! Moves are not drawn blindly. A training problem is solved again with every alternative open, and where that does
//! better, the step at which the two derivations part names a rule that should come before another.

use crate::bench::{Grade, Grader, Problem, Row, Selection, summary};
use crate::compare::Parting;
use crate::interrupt::Interruptible;
use crate::output;
use crate::pool::{Interrupted, Pool};
use crate::setup::{Setup, Solver};
use crate::table::{self, Format, Table, cells};
use crate::terminal::{self, counted};
use anyhow::{Context, Result, ensure};
use clap::Args;
use integrule_interpreter::api::Engine;
use integrule_schema::{FORMAT, Move, Strategy};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, process::ExitCode};

/// A move that changes no answer must save this share of the work, in percent.
const LEAST_SAVING: u64 = 2;

#[derive(Args)]
#[command(after_help = "Example:
  integrule tune suite --sample 600 --strategy first --budget 40 --output tuned
  integrule --rules tuned 'x*sin(x)'")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The directory for the manifest, which extends the ruleset with the moves found
    #[arg(long, value_name = "DIR")]
    output: PathBuf,
    /// The most orders to try on the training problems
    #[arg(long, value_name = "N", default_value_t = 30)]
    budget: usize,
    /// The share of the problems that is kept out of training, to measure the gain on
    #[arg(long, value_name = "PERCENT", default_value_t = 50, value_parser = clap::value_parser!(u8).range(1..100))]
    holdout: u8,
    /// CSV holds the moves
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

/// The first rule is to come before the second.
type Promotion = (String, String);

/// What an order achieves. More is better, in the order of the fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Quality {
    solved: usize,
    grade_a: usize,
    /// The sum of the logarithms of the sizes, in thousandths.
    size: Reverse<u64>,
}

fn quality(rows: &[Row]) -> Quality {
    let sizes = rows.iter().filter_map(|row| row.leaves).map(|leaves| (1000.0 * (leaves as f64).ln()) as u64);
    let grade_a = rows.iter().filter(|row| row.grade == Grade::A).count();
    Quality { solved: sizes.clone().count(), grade_a, size: Reverse(sizes.sum()) }
}

fn improves(new: &[Row], old: &[Row]) -> bool {
    let work = |rows: &[Row]| rows.iter().map(|row| row.work).sum::<u64>();
    quality(new) > quality(old) || quality(new) == quality(old) && work(new) * 100 < work(old) * (100 - LEAST_SAVING)
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    ensure!(setup.shuffle.is_empty(), "a manifest cannot extend a shuffled order, so `tune` takes no --shuffle");
    let (start, path) = (setup.solver()?, arguments.output.join("ruleset.ron"));
    ensure!(!path.exists(), "{} exists: remove it, or choose another --output", path.display());
    let (training, held_out) = split(arguments.selection.problems()?, arguments)?;
    fs::create_dir_all(&arguments.output).with_context(|| format!("cannot make {}", arguments.output.display()))?;
    let grade = |solver, label, problems| Grader { solver, pool: setup.pool(), label, usage: false }.rows(problems);
    let before = grade(&start, "training", &training)?;
    let mut tuner = Tuner {
        solver: start.clone(),
        pool: setup.pool(),
        problems: &training,
        rows: before.clone(),
        moves: Vec::new(),
    };
    // A signal between two trials must not cost the moves either.
    let _interruptible = Interruptible::new();
    let searched = tuner.search(arguments.budget);
    if searched.as_ref().err().is_none_or(|error| error.is::<Interrupted>()) {
        let text = manifest(setup, &arguments.output, &tuner.moves)?;
        output::replace(&path, text.as_bytes())?;
        terminal::note(format!("wrote {} with {}", path.display(), counted(tuner.moves.len(), "move")));
    }
    terminal::note(format!("tried {}", counted(searched?, "order")));
    let (unseen, tuned) = (grade(&start, "held out", &held_out)?, grade(&tuner.solver, "held out", &held_out)?);
    let runs = [
        ("training, before", &before),
        ("training, after", &tuner.rows),
        ("held out, before", &unseen),
        ("held out, after", &tuned),
    ];
    let moves = Table::new("moves", format!("Moves: {}", tuner.moves.len()), &["rule", "before"], &[]);
    let figures = summary::table("run", runs.map(|(name, rows)| (name, rows.iter().collect())));
    table::print(
        &[figures, moves.with(tuner.moves.iter().map(|(rule, other)| cells![rule, other]))],
        arguments.format,
    )?;
    Ok(ExitCode::SUCCESS)
}

/// A problem that is listed twice is kept once, so that none is on both sides.
fn split(mut problems: Vec<Problem>, arguments: &Arguments) -> Result<(Vec<Problem>, Vec<Problem>)> {
    let salt = format!("holdout {}", arguments.selection.salt);
    problems.sort_by_cached_key(|problem| problem.rank(&salt));
    problems.dedup_by(|a, b| a.integrand == b.integrand);
    ensure!(problems.len() > 1, "tuning needs at least two problems: one to train on, and one to hold out");
    let mut training = problems.split_off((problems.len() * usize::from(arguments.holdout) / 100).max(1));
    training.sort_by_key(|problem| problem.index);
    Ok((training, problems))
}

struct Tuner<'a> {
    solver: Solver,
    pool: Pool,
    problems: &'a [Problem],
    /// What `solver` makes of each problem.
    rows: Vec<Row>,
    moves: Vec<Promotion>,
}

impl Tuner<'_> {
    /// Returns the number of orders tried.
    fn search(&mut self, budget: usize) -> Result<usize> {
        let mut tried = BTreeSet::new();
        while tried.len() < budget {
            let kept = self.moves.len();
            for promotion in self.proposals()? {
                if tried.len() < budget && self.is_later(&promotion) && tried.insert(promotion.clone()) {
                    self.attempt(promotion, &format!("order {} of at most {budget}", tried.len()))?;
                }
            }
            if self.moves.len() == kept {
                break;
            }
        }
        Ok(tried.len())
    }

    fn attempt(&mut self, promotion: Promotion, label: &str) -> Result<()> {
        let mut records = self.solver.engine.records().clone();
        if records.reorder(&Move::Before(&*promotion.0, &*promotion.1)).is_ok() {
            let solver = Solver { engine: Engine::new(Ok(records))?, options: self.solver.options.clone() };
            let rows = self.grade(&solver, label)?;
            if improves(&rows, &self.rows) {
                (self.solver, self.rows) = (solver, rows);
                self.moves.push(promotion);
            }
        }
        Ok(())
    }

    fn grade(&self, solver: &Solver, label: &str) -> Result<Vec<Row>> {
        Grader { solver, pool: self.pool, label, usage: false }.rows(self.problems)
    }

    fn is_later(&self, (rule, other): &Promotion) -> bool {
        let place =
            |name: &str| self.solver.engine.records().rules.iter().position(|entry| *entry.record.name == *name);
        place(rule).zip(place(other)).is_some_and(|(rule, other)| rule > other)
    }

    /// The moves that some problem speaks for, the best supported first.
    fn proposals(&self) -> Result<Vec<Promotion>> {
        let mut votes: BTreeMap<Promotion, usize> = BTreeMap::new();
        let mut gather = |worse: &Solver, better: &Solver, problems: Vec<Problem>, weight: usize| -> Result<()> {
            for parting in Parting::find(problems, [worse, better], self.pool)?.into_iter().flatten() {
                if let [Some(taken), Some(preferable)] = parting.rules {
                    *votes.entry((preferable, taken)).or_default() += weight;
                }
            }
            Ok(())
        };
        let wide = self.with_strategy(|own| Strategy {
            backtrack: true,
            width: u32::MAX,
            patience: own.patience.max(500) * 2,
            enough: 0,
            ..own
        })?;
        let (explored, merit) = (self.grade(&wide, "exploring")?, |row: &Row| (row.grade, row.leaves));
        let improved = self.rows.iter().zip(&explored).filter(|(own, wide)| merit(wide) < merit(own));
        gather(&self.solver, &wide, improved.map(|(row, _)| row.problem.clone()).collect(), 3)?;
        // Where the answer is not the first one found, finding it first would save work.
        let greedy = self.with_strategy(|own| Strategy { backtrack: false, width: 1, patience: 0, ..own })?;
        gather(
            &greedy,
            &self.solver,
            self.rows.iter().filter(|row| row.is_solved()).map(|row| row.problem.clone()).collect(),
            1,
        )?;
        let mut votes: Vec<_> = votes.into_iter().collect();
        votes.sort_by_key(|(_, votes)| Reverse(*votes));
        Ok(votes.into_iter().map(|(promotion, _)| promotion).collect())
    }

    fn with_strategy(&self, change: impl Fn(Strategy) -> Strategy) -> Result<Solver> {
        let (Solver { engine, options }, mut records) = (&self.solver, self.solver.engine.records().clone());
        records.strategies.insert(String::new(), change(engine.strategy(options)?));
        Ok(Solver { engine: Engine::new(Ok(records))?, options: options.clone().strategy("") })
    }
}

fn manifest(setup: &Setup, output: &Path, moves: &[Promotion]) -> Result<String> {
    let ruleset = setup.ruleset()?;
    let directory = if ruleset.is_file() { ruleset.parent().unwrap_or(ruleset) } else { ruleset };
    let extends =
        if directory.join("ruleset.ron").exists() { relative(directory, output)? } else { ruleset.to_owned() };
    let name = output.file_name().unwrap_or("tuned".as_ref()).to_string_lossy();
    let mut lines = vec![
        format!("format: {FORMAT},"),
        format!("name: {name:?},"),
        format!("extends: {:?},", extends.to_string_lossy()),
    ];
    lines.extend(setup.strategy.iter().map(|strategy| format!("strategy: {strategy:?},")));
    lines.push("move: [".to_owned());
    lines.extend(moves.iter().map(|(rule, other)| format!("    Before({rule:?}, {other:?}),")));
    Ok(format!("// An order found by `integrule tune`.\nRuleset(\n    {}\n    ],\n)\n", lines.join("\n    ")))
}

/// The way to one directory from another, so that the two can be moved together.
fn relative(to: &Path, from: &Path) -> Result<PathBuf> {
    let (to, from) = (Path::new(".").join(to).canonicalize()?, from.canonicalize()?);
    let shared = to.iter().zip(&from).take_while(|(a, b)| a == b).count();
    Ok(from.iter().skip(shared).map(|_| "..".as_ref()).chain(to.iter().skip(shared)).collect())
}
