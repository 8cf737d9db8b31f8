//! Measures what rules are worth, by solving without them the problems on which they fired.

mod core;
mod html;
mod worth;

use crate::bench::{self, Problem, Row, Selection, summary};
use crate::lab::manifest::Manifest;
use crate::lab::{self, Holdout, Job, Lab, Storage};
use crate::setup::{Setup, Solver};
use crate::table::{self, Format};
use crate::terminal;
use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use integrule_interpreter::api::Survey;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use worth::Unit;

/// The integrands of a problem at which the rules that never got their turn are tried, and the work for each.
const INTEGRANDS: usize = 40;
const WORK_FOR_A_RIVAL: u64 = 200_000;
/// Those tries may take as long as the problem.
const SOLVES: u32 = 2;

#[derive(Args)]
#[command(mut_arg("holdout", |holdout| holdout.requires("core")))]
#[command(after_help = "Examples:
  integrule ablate suite --sample 1000 --html worth.html
  integrule ablate suite --sample 1000 --by method --format csv
  integrule ablate suite --sample 4000 --core 95 --output core")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// What is taken away at a time
    #[arg(long, value_enum, default_value_t = Grouping::Rule)]
    by: Grouping,
    /// Only what holds a rule that this name, glob or @method picks
    #[arg(long, value_name = "GLOB")]
    rule: Option<String>,
    /// The most lines that are listed [default: all]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// Search for the smallest ruleset that solves this share of the problems
    #[arg(long, value_name = "PERCENT", value_parser = percent, requires = "output", conflicts_with_all = ["rule", "top"])]
    core: Option<f64>,
    /// The directory for the manifest of that ruleset
    #[arg(long, value_name = "DIR", requires = "core")]
    output: Option<PathBuf>,
    #[command(flatten)]
    holdout: Holdout,
    /// CSV holds the list of rules
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Also write a self-contained report
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    storage: Storage,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Grouping {
    /// A rule, or one case of a rule
    Rule,
    /// All the rules of a file
    File,
    /// All the rules with a method tag
    #[value(alias = "tag")]
    Method,
}

impl Grouping {
    fn column(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::File => "file",
            Self::Method => "method",
        }
    }

    fn units(self, solver: &Solver) -> Vec<Unit> {
        let mut units: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
        for (rule, entry) in solver.engine.records().rules.iter().enumerate() {
            let names = match self {
                Self::Rule => vec![entry.record.name.value.clone()],
                Self::File => vec![entry.source.path.clone()],
                Self::Method => entry.record.method.iter().map(|tag| tag.value.clone()).collect(),
            };
            names.into_iter().for_each(|name| _ = units.entry(name).or_default().insert(rule));
        }
        units.into_iter().map(|(name, rules)| Unit { name, rules }).collect()
    }
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let share = text.trim_end_matches('%').parse().ok().filter(|share| *share > 0.0 && *share <= 100.0);
    share.ok_or("give a percentage above 0 and up to 100")
}

/// A problem under the whole ruleset. Rules are given by their index.
#[derive(Serialize, Deserialize)]
struct Baseline {
    row: Row,
    /// The rules that gave a step, in the answer or not. Of a definite integral, also all the rules with bounds.
    fired: BTreeSet<usize>,
    /// Each rule that applied to an integrand, with the one that was taken first there.
    passed_over: BTreeSet<(usize, usize)>,
}

impl From<Row> for Baseline {
    fn from(row: Row) -> Self {
        Self { row, fired: BTreeSet::new(), passed_over: BTreeSet::new() }
    }
}

impl Baseline {
    /// Looks for the rules that were passed over at so many integrands.
    fn job(part: &str, problem: &Problem, solver: &Solver, integrands: usize) -> Job<Self> {
        let solver = solver.clone();
        Job::new(part, problem, move |problem| {
            let survey = Survey { integrands, work: WORK_FOR_A_RIVAL, texts: true, ..Survey::default() };
            let (row, mut found) = solver.surveyed(problem, survey);
            let rules = 0..if found.definite { solver.engine.records().rules.len() } else { 0 };
            found.fired.extend(rules.filter(|rule| solver.has_bounds(*rule)));
            let mut passed_over = BTreeSet::new();
            for fork in &found.forks {
                let later = fork.rules.iter().zip(fork.choice.iter().flat_map(|choice| &choice.candidates)).skip(1);
                passed_over.extend(later.filter(|(_, it)| it.result.is_some()).map(|(rule, _)| (*rule, fork.rules[0])));
            }
            Self { row, fired: found.fired, passed_over }
        })
    }
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let (solver, Arguments { selection, storage, by, .. }) = (setup.solver()?, arguments);
    arguments.html.iter().try_for_each(|path| bench::html::validate(path, &storage.files(selection)))?;
    let mut units = by.units(&solver);
    ensure!(!units.is_empty(), "this ruleset has no {}", if *by == Grouping::Method { "method tags" } else { "rules" });
    if let Some((percent, output)) = arguments.core.zip(arguments.output.as_deref()) {
        return find_core(arguments, setup, &solver, units, percent, output);
    }
    if let Some(glob) = &arguments.rule {
        let picked = solver.picked(glob)?;
        units.retain(|unit| picked.iter().any(|rule| unit.rules.contains(rule)));
    }
    let all = selection.problems()?;
    let mut lab = Lab::new(setup, SOLVES, storage.open("ablate", &[bench::digest(&solver, "", &all)?], selection)?);
    let jobs = storage.share(&all).into_iter().map(|problem| Baseline::job("whole", &problem, &solver, INTEGRANDS));
    let baselines = lab.run("whole ruleset", jobs)?;
    let mut worths = worth::measure(&mut lab, &solver, by.column(), &units, &baselines)?;
    let verdicts = worth::verdicts(&worths);
    worths.truncate(arguments.top.unwrap_or(usize::MAX));
    let figures = summary::table("run", [("whole ruleset", baselines.iter().map(|it| &it.row).collect())]);
    let tables = [figures, verdicts, worth::table(by.column(), &worths, &solver)];
    if let Some(path) = &arguments.html {
        html::write(path, &tables, &worths, &solver, setup.pool())?;
    }
    table::print(&tables, arguments.format)?;
    Ok(ExitCode::SUCCESS)
}

fn find_core(
    arguments: &Arguments,
    setup: &Setup,
    solver: &Solver,
    units: Vec<Unit>,
    percent: f64,
    output: &Path,
) -> Result<ExitCode> {
    let Arguments { selection, storage, by, .. } = arguments;
    ensure!(*by != Grouping::Method, "a core is made of rules or of files, since method tags overlap");
    let [training, held_out] = arguments.holdout.split(selection)?;
    let settings = [bench::digest(solver, "", &training)?, bench::digest(solver, "", &held_out)?];
    let manifest = (!storage.is_partial()?).then(|| Manifest::new(setup, output, storage.resume)).transpose()?;
    let mut lab = Lab::new(setup, SOLVES, storage.open("ablate", &settings, selection)?);
    let [training, held_out] = [training, held_out].map(|problems| storage.share(&problems));
    let baselines = lab.run("training", training.iter().map(|problem| Baseline::job("whole", problem, solver, 0)))?;
    let Some(manifest) = manifest else {
        lab.rows("held out", "whole", solver, &held_out)?;
        lab.journal.note_partial();
        return Ok(ExitCode::SUCCESS);
    };
    let kept = core::search(&mut lab, solver, &units, &baselines, percent)?;
    let names: Vec<&str> = kept.iter().map(|rule| solver.name(*rule)).collect();
    manifest.write(&format!("ablate --core {percent}"), &names)?;
    let all = solver.engine.records().rules.len();
    terminal::note(format!("wrote {} with {} of {all} rules", manifest.path().display(), kept.len()));
    let (found, part) = (manifest.solver()?, format!("core {}", lab::fingerprint(kept.iter().copied())));
    let runs = [
        ("training, whole", baselines.into_iter().map(|it| it.row).collect()),
        ("training, core", lab.rows("training", &part, &found, &training)?),
        ("held out, whole", lab.rows("held out", "whole", solver, &held_out)?),
        ("held out, core", lab.rows("held out", &part, &found, &held_out)?),
    ];
    let figures = summary::table("run", runs.iter().map(|(name, rows)| (*name, rows.iter().collect())));
    let tables = [figures, core::figures(percent, [kept.len(), all], &runs[3].1), core::table(&names, &runs[3].1)];
    if let Some(path) = &arguments.html {
        html::write(path, &tables, &[], solver, setup.pool())?;
    }
    table::print(&tables, arguments.format)?;
    Ok(ExitCode::SUCCESS)
}
