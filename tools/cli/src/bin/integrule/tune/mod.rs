//! Searches for a better order of the rules, and measures it on problems that the search has not seen.

mod order;
mod run;
mod search;

use crate::bench::{self, Row, Selection, summary};
use crate::compare::statistics;
use crate::interrupt::Interruptible;
use crate::lab::manifest::Manifest;
use crate::lab::{self, Holdout, Lab, Storage};
use crate::pool::Interrupted;
use crate::setup::Setup;
use crate::table::{self, Format, Table, cells, rounded};
use crate::terminal::{self, counted};
use anyhow::Result;
use clap::Args;
use run::Objective;
use search::Tuner;
use std::{path::PathBuf, process::ExitCode};

/// A table in text lists no more changes or moves than this.
const USUAL_TOP: usize = 20;

#[derive(Args)]
#[command(after_help = "Examples:
  integrule tune suite --strategy first --shuffle 1 --output tuned
  integrule tune suite --sample 4000 --objective size --output smaller
  integrule --rules tuned 'x*sin(x)'")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The directory for the manifest, which extends the ruleset with the moves found
    #[arg(long, value_name = "DIR")]
    output: PathBuf,
    /// What to optimise
    #[arg(long, value_enum, default_value_t = Objective::Solved, alias = "optimise", alias = "optimize")]
    objective: Objective,
    /// The most orders to try on the training problems
    #[arg(long, value_name = "N", default_value_t = 3000)]
    budget: usize,
    #[command(flatten)]
    holdout: Holdout,
    /// CSV holds the moves
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    storage: Storage,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let (start, Arguments { selection, storage, objective, .. }) = (setup.solver()?, arguments);
    let [training, held_out] = arguments.holdout.split(selection)?;
    let settings =
        [bench::digest(&start, &format!("{objective:?}"), &training)?, bench::digest(&start, "", &held_out)?];
    let manifest =
        (!storage.is_partial()?).then(|| Manifest::new(setup, &arguments.output, storage.resume)).transpose()?;
    let mut lab = Lab::new(setup, run::SOLVES, storage.open("tune", &settings, selection)?);
    let [training, held_out] = [training, held_out].map(|problems| storage.share(&problems));
    let before = lab.rows("training", "start", &start, &training)?;
    let Some(manifest) = manifest else {
        lab.rows("held out", "start", &start, &held_out)?;
        lab.journal.note_partial();
        return Ok(ExitCode::SUCCESS);
    };
    // A signal between two trials must not cost the moves either.
    let _interruptible = Interruptible::new();
    let mut tuner = Tuner::new(&mut lab, &start, *objective, arguments.budget);
    let searched = tuner.search(&before, !setup.shuffle.is_empty());
    let (order, changes, tried) = tuner.finish();
    let mut moves = Vec::new();
    if searched.as_ref().err().is_none_or(|error| error.is::<Interrupted>()) {
        let names: Vec<&str> = order.iter().map(|rule| start.name(*rule)).collect();
        moves = manifest.write("tune", &names)?;
        let (path, moves) = (manifest.path(), counted(moves.len(), "move"));
        terminal::note(format!("tried {}, and wrote {} with {moves}", counted(tried, "order"), path.display()));
    }
    searched?;
    let (tuned, part) = (manifest.solver()?, format!("order {}", lab::fingerprint(order)));
    let runs: [(&str, Vec<Row>); 4] = [
        ("training, before", before),
        ("training, after", lab.rows("training", &part, &tuned, &training)?),
        ("held out, before", lab.rows("held out", "start", &start, &held_out)?),
        ("held out, after", lab.rows("held out", &part, &tuned, &held_out)?),
    ];
    let figures = summary::table("run", runs.iter().map(|(name, rows)| (*name, rows.iter().collect())));
    let pairs: Vec<_> = runs[2].1.iter().zip(&runs[3].1).collect();
    let title = "On the held-out problems, with 95% intervals";
    let differences = Table::new("differences", title, &statistics::COLUMNS, &[]).with(statistics::lines(&pairs));
    let top = if arguments.format == Format::Table { USUAL_TOP } else { usize::MAX };
    let line =
        |it: &search::Change| cells![start.name(it.pair.0), start.name(it.pair.1), it.problems, rounded(it.gain, 2)];
    let title = format!("Precedences that helped, the greatest gain first: {}", changes.len());
    let learnt = Table::new("precedences", title, &["rule", "before", "problems", "gain"], &[]);
    let moved = Table::new("moves", format!("Moves: {}", moves.len()), &["rule", "before"], &[]);
    let moved = moved.with(moves.iter().take(top).map(|(rule, other)| cells![rule, other]));
    table::print(&[figures, differences, learnt.with(changes.iter().take(top).map(line)), moved], arguments.format)?;
    Ok(ExitCode::SUCCESS)
}
