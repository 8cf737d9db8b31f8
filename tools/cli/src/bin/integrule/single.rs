//! One integral, for a person to read.

use crate::answer::{Answer, Status};
use crate::pool::{Lost, Pool};
use crate::setup::Solver;
use crate::terminal::{self, FAINT, HEADING, NAME};
use anyhow::Result;
use clap::Args;
use integrule_interpreter::api::{Engine, Error, ErrorKind, Options, Outcome, Probe, Stats, Trace};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args, Clone)]
pub struct Details {
    /// Show each rule or identity used, with its note and the expression so far
    #[arg(long)]
    pub steps: bool,
    /// Show the effort that it took
    #[arg(long)]
    pub stats: bool,
    /// Write the e-graphs for Graphviz, with the derivation marked; without a file, in place of the result
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub dot: Option<PathBuf>,
}

pub fn run(integrand: &str, details: &Details, solver: &Solver, pool: Pool) -> Result<ExitCode> {
    run_with(Engine::investigate, integrand, details, solver, pool)
}

/// What is done to a text: integrating or simplifying.
type Job = fn(&Engine, &str, &Options, Probe) -> (Result<Outcome, Error>, Trace);

pub fn run_with(job: Job, text: &str, details: &Details, solver: &Solver, pool: Pool) -> Result<ExitCode> {
    let probe = Probe { dot: details.dot.is_some(), decimal: std::io::stdout().is_terminal(), ..Probe::default() };
    let (engine, options, text) = (solver.engine.clone(), solver.options.clone().steps(details.steps), text.to_owned());
    let (outcome, trace) = match pool.run_one(move || job(&engine, &text, &options, probe))? {
        Ok(investigation) => investigation,
        Err(lost) => {
            match lost {
                Lost::Overdue(_) => tell_timeout(),
                Lost::Panicked => terminal::error("internal error"),
            }
            return Ok(ExitCode::FAILURE);
        }
    };
    let answer = Answer::new(&outcome, trace.time);
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(error) if error.kind() == ErrorKind::Input => return Err(error.into()),
        Err(error) => {
            terminal::error(error);
            return Ok(ExitCode::FAILURE);
        }
    };
    let mut out = anstream::stdout();
    match details.dot.as_deref().zip(trace.dot) {
        Some((path, dot)) if path == Path::new("-") => writeln!(out, "{}", dot.trim_end())?,
        dot => {
            if let Some((path, dot)) = dot {
                crate::output::replace(path, dot.as_bytes())?;
            }
            write_steps(&mut out, &outcome)?;
            writeln!(out, "{}", if answer.status == Status::Divergent { "divergent" } else { &outcome.result })?;
            trace.decimal.iter().try_for_each(|decimal| writeln!(out, "≈ {decimal}"))?;
        }
    }
    answer.remarks().iter().for_each(terminal::note);
    match outcome.status.reason() {
        Some(reason) => terminal::tell(HEADING, &outcome.status.to_string(), reason),
        None if answer.status == Status::Timeout => tell_timeout(),
        None if let (Status::Numeric, Some(error)) = (answer.status, &answer.error) => {
            terminal::tell(HEADING, "numeric", format!("no closed form was found; the error is below {error}"));
        }
        None => {}
    }
    outcome.message.iter().for_each(terminal::note);
    if details.stats {
        let (stats, ms) = (outcome.stats, answer.ms);
        let nodes = stats.nodes + stats.value_nodes;
        let figures = format!("{} steps, {nodes} nodes, {} work, {} leaves", stats.steps, stats.work, stats.leaves);
        terminal::tell(
            HEADING,
            "stats",
            format!("{figures}, {ms} ms{}", if outcome.verified { ", verified" } else { "" }),
        );
        terminal::tell(HEADING, "e-graphs", graphs(stats));
    }
    Ok(exit_code(&answer))
}

pub fn exit_code(answer: &Answer) -> ExitCode {
    let is_answered = matches!(answer.status, Status::Solved | Status::Divergent | Status::Numeric);
    if is_answered { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The size of each e-graph that was used, and why its loop ended.
fn graphs(stats: Stats) -> String {
    let sizes = [("antiderivatives", stats.classes, stats.nodes), ("values", stats.value_classes, stats.value_nodes)];
    let sizes = sizes.into_iter().filter(|(_, classes, _)| *classes > 0);
    let sizes: String =
        sizes.map(|(name, classes, nodes)| format!("{name} {classes} classes, {nodes} nodes; ")).collect();
    format!("{sizes}{} iterations; stopped: {}", stats.iterations, stats.halt)
}

fn tell_timeout() {
    terminal::tell(HEADING, "timeout", "the time is up");
}

fn write_steps(out: &mut impl Write, outcome: &Outcome) -> std::io::Result<()> {
    for (number, step) in (1..).zip(&outcome.steps) {
        writeln!(out, "{number}. {NAME}{}{NAME:#} on {}", step.rule, step.integrand_in_variable)?;
        writeln!(out, "   {FAINT}{}{FAINT:#}", step.note)?;
        step.legend.iter().try_for_each(|line| writeln!(out, "   {line}"))?;
        step.working.iter().try_for_each(|line| writeln!(out, "   = {line}"))?;
    }
    Ok(())
}
