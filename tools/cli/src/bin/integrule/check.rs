//! Tests each record of a ruleset on its examples and on random instances.

use crate::answer::FORMAT;
use crate::pool::{Interrupted, Lost, Pool};
use crate::setup::{self, Setup};
use crate::terminal::{self, BAD, HEADING, counted};
use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use integrule_interpreter::api::{Checker, Coverage, Engine, Finding, Subject, ron_files};
use integrule_schema::glob_matches;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, process::ExitCode, thread, time::Duration};

/// A check is bounded by counted work, so the clock need only catch one that hangs.
const PATIENCE: Duration = Duration::from_secs(300);
const POLL: Duration = Duration::from_millis(250);

#[derive(Args)]
#[command(after_help = "Examples:
  integrule check
  integrule check my-rules --only 'exponential/*' --watch

Exits 1 if a rule is false, has no example, or does not match one of its examples, and with --strict on any warning.")]
pub struct Arguments {
    /// The ruleset [default: that of --rules]
    #[arg(value_name = "DIR|NAME", conflicts_with = "rules")]
    ruleset: Option<PathBuf>,
    /// Only the rules, identities, functions and helpers whose name or file fits one of these
    #[arg(long, value_name = "GLOB", value_delimiter = ',')]
    only: Vec<String>,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Check again whenever a file of the ruleset changes
    #[arg(long)]
    watch: bool,
    /// Another seed draws other random instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Text, or one line of JSON
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let ruleset = arguments.ruleset.as_deref().map_or_else(|| setup.ruleset(), Ok)?;
    if arguments.watch {
        return watch(ruleset, arguments, setup);
    }
    let passed = check(&setup::load(ruleset)?, directory(ruleset), arguments, setup)?;
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Where a ruleset's manifest is, unless it is shipped.
fn directory(ruleset: &Path) -> Option<&Path> {
    let directory = if ruleset.ends_with("ruleset.ron") { ruleset.parent()? } else { ruleset };
    directory.join("ruleset.ron").exists().then_some(directory)
}

/// Runs until it is interrupted. A ruleset that does not load is reported, and watched like any other.
fn watch(ruleset: &Path, arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let directory = directory(ruleset).context(
        "--watch needs a directory with a ruleset.ron\n  = help: `integrule copy` makes one from a shipped ruleset",
    )?;
    let contents = |files: Vec<PathBuf>| files.into_iter().map(|file| (file.clone(), fs::read(file).ok()));
    // The files of the rulesets that it extends are known only once it has loaded.
    let mut read: Vec<PathBuf> = Vec::new();
    loop {
        let mut before: BTreeMap<_, _> = contents(ron_files(directory)).collect();
        let engine = setup::load(ruleset);
        if let Ok(engine) = &engine {
            read = engine.records().on_disk.keys().cloned().collect();
        }
        before = contents(read.clone()).chain(before).collect();
        match engine.and_then(|engine| check(&engine, Some(directory), arguments, setup)) {
            Err(error) if error.is::<Interrupted>() || error.is::<std::io::Error>() => return Err(error),
            Err(error) => terminal::error(format_args!("{error:#}")),
            Ok(_) => {}
        }
        terminal::note("watching for changes; Ctrl-C ends it");
        while contents([ron_files(directory), read.clone()].concat()).collect::<BTreeMap<_, _>>() == before {
            thread::sleep(POLL);
        }
    }
}

fn picked(checker: &Checker, engine: &Engine, globs: &[String]) -> Result<Vec<Subject>> {
    let fits = |glob: &String, subject: Subject| {
        let (name, file) = checker.name_and_file(subject);
        glob_matches(glob, name)
            || name.rsplit_once('/').is_some_and(|(rule, _)| rule.contains('/') && rule == glob)
            || glob_matches(glob, file)
            || glob_matches(&format!("*/{glob}"), file) && glob.ends_with(".ron")
    };
    let (mut subjects, mut wanted) = (checker.subjects(), Vec::new());
    for glob in globs {
        let mut found: Vec<Subject> = subjects.iter().copied().filter(|subject| fits(glob, *subject)).collect();
        if found.is_empty() {
            found.extend(engine.records().successors(glob).into_iter().map(Subject::Rule));
        }
        ensure!(!found.is_empty(), "no rule, identity, function, helper with examples or file fits `{glob}`");
        wanted.append(&mut found);
    }
    subjects.retain(|subject| globs.is_empty() || wanted.contains(subject));
    Ok(subjects)
}

/// Prints the report, and tells whether the ruleset passes.
fn check(engine: &Engine, directory: Option<&Path>, arguments: &Arguments, setup: &Setup) -> Result<bool> {
    let checker = engine.checker(arguments.seed)?;
    let subjects = picked(&checker, engine, &arguments.only)?;
    let (progress, worker) = (terminal::progress("check", subjects.len()), checker.clone());
    let (mut confirmed, mut findings, mut coverage) = (0, Vec::new(), Coverage::default());
    let mut report = |finding: Finding| {
        let (style, label) = if finding.fault.is_error() { (BAD, "error") } else { (HEADING, "warning") };
        if arguments.format == Format::Text {
            progress.suspend(|| writeln!(anstream::stdout(), "{style}{label}:{style:#} {}\n", finding.problem))?;
        }
        findings.push(finding);
        Ok(())
    };
    let check = move |subject: &Subject| worker.check(*subject);
    Pool::new(setup.jobs, PATIENCE).run_in_order(subjects.clone().into_iter(), check, |subject, checked| {
        progress.inc(1);
        let checked = checked.unwrap_or_else(|lost| {
            checker.failed(subject, if lost == Lost::Panicked { "met an internal error" } else { "did not end" })
        });
        confirmed += checked.confirmed;
        coverage.add(&checked.coverage);
        checked.findings.into_iter().try_for_each(&mut report)
    })?;
    checker.gaps(&subjects, &coverage, directory).into_iter().try_for_each(report)?;
    drop(progress);
    let errors = findings.iter().filter(|finding| finding.fault.is_error()).count();
    let (name, records, warnings) = (&engine.records().name, subjects.len(), findings.len() - errors);
    let passed = errors == 0 && !(arguments.strict && warnings > 0);
    let summary = match arguments.format {
        Format::Text => {
            let figures =
                [(records, "record"), (confirmed, "confirmed step"), (errors, "error"), (warnings, "warning")];
            format!("{name}: {}", figures.map(|(n, noun)| counted(n, noun)).join(", "))
        }
        Format::Json => json!({
            "ruleset": name, "passed": passed, "records": records, "confirmed": confirmed, "errors": errors,
            "warnings": warnings, "findings": findings.iter().map(as_json).collect::<Vec<_>>(), "format": FORMAT,
        })
        .to_string(),
    };
    writeln!(anstream::stdout(), "{summary}")?;
    Ok(passed)
}

fn as_json(Finding { fault, record, problem, place }: &Finding) -> Value {
    let mut parts = place.iter().flat_map(|place| place.rsplitn(3, ':'));
    let [column, line] = [(); 2].map(|()| parts.next().and_then(|number| number.parse::<u64>().ok()));
    json!({
        "level": if fault.is_error() { "error" } else { "warning" }, "kind": fault.name(), "record": record,
        "message": problem.message(), "hint": problem.hint(), "file": parts.next(), "line": line, "column": column,
    })
}
