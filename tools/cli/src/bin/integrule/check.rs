//! Tests each record of a ruleset on its examples and on random instances.

use crate::pool::{Lost, Pool};
use crate::setup::{self, Setup};
use crate::terminal::{self, BAD, HEADING, counted};
use anyhow::{Result, ensure};
use clap::Args;
use integrule_interpreter::api::Subject;
use integrule_schema::glob_matches;
use std::io::Write;
use std::{path::PathBuf, process::ExitCode, time::Duration};

/// A check is bounded by counted work, so the clock need only catch one that hangs.
const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Args)]
#[command(after_help = "Examples:
  integrule check
  integrule check my-rules --only 'exponential/*'

Exits 1 if a rule is false, has no example, or does not match one of its examples.")]
pub struct Arguments {
    /// The ruleset [default: that of --rules]
    #[arg(value_name = "DIR|NAME", conflicts_with = "rules")]
    ruleset: Option<PathBuf>,
    /// Only the rules, identities and functions whose name or file fits one of these
    #[arg(long, value_name = "GLOB", value_delimiter = ',')]
    only: Vec<String>,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let engine = setup::load(arguments.ruleset.as_deref().map_or_else(|| setup.ruleset(), Ok)?)?;
    let fits = |glob: &String, subject: Subject| {
        let (name, file) = engine.name_and_file(subject);
        glob_matches(glob, name)
            || name.rsplit_once('/').is_some_and(|(rule, _)| rule.contains('/') && rule == glob)
            || glob_matches(glob, file)
            || glob_matches(&format!("*/{glob}"), file) && glob.ends_with(".ron")
    };
    let mut subjects = engine.subjects();
    for glob in &arguments.only {
        ensure!(
            subjects.iter().any(|subject| fits(glob, *subject)),
            "no rule, identity, function or file fits `{glob}`"
        );
    }
    subjects.retain(|subject| arguments.only.is_empty() || arguments.only.iter().any(|glob| fits(glob, *subject)));
    let (records, progress, checker) = (subjects.len(), terminal::progress("check", subjects.len()), engine.clone());
    let (mut confirmed, mut errors, mut warnings) = (0, 0, 0);
    let check = move |subject: &Subject| checker.check(*subject);
    Pool::new(setup.jobs, PATIENCE).run_in_order(subjects.into_iter(), check, |subject, report| {
        progress.inc(1);
        let (steps, findings) = report.unwrap_or_else(|lost| {
            let cause = if lost == Lost::Panicked { "met an internal error" } else { "did not end" };
            (0, vec![(true, format!("the check of `{}` {cause}", engine.name_and_file(subject).0))])
        });
        confirmed += steps;
        for (is_error, finding) in findings {
            let (count, style, label) =
                if is_error { (&mut errors, BAD, "error") } else { (&mut warnings, HEADING, "warning") };
            *count += 1;
            progress.suspend(|| writeln!(anstream::stdout(), "{style}{label}:{style:#} {finding}\n"))?;
        }
        Ok(())
    })?;
    drop(progress);
    let figures = [(records, "record"), (confirmed, "confirmed step"), (errors, "error"), (warnings, "warning")];
    writeln!(
        anstream::stdout(),
        "{}: {}",
        engine.records().name,
        figures.map(|(n, noun)| counted(n, noun)).join(", ")
    )?;
    Ok(if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
