//! The command line.

mod ablate;
mod allocator;
mod answer;
mod assets;
mod batch;
mod bench;
mod check;
mod compare;
mod conflicts;
mod copy;
mod fmt;
mod import;
mod interrupt;
mod lab;
mod large_pages;
mod migrate;
mod misspelling;
mod output;
mod pool;
mod prompt;
mod report;
mod rows;
mod rules;
mod ruleset_files;
mod serve;
mod setup;
mod shard;
mod simplify;
mod single;
mod table;
mod terminal;
mod tune;

use anyhow::{Result, anyhow, bail};
use clap::{CommandFactory, Parser, Subcommand};
use pool::Interrupted;
use setup::Setup;
use std::io::{self, IsTerminal, Write};
use std::{mem::ManuallyDrop, process::ExitCode};

/// A symbolic integrator whose rules are data.
#[derive(Parser)]
#[command(
    name = "integrule",
    version,
    override_usage = "integrule [OPTIONS] [INTEGRAND]\n       integrule <COMMAND> [OPTIONS]",
    after_help = "Examples:
  integrule 'x^2*exp(3*x)'
  integrule 'sin(t)^3' --var t --steps
  integrule 'Int[1/(a + b*x^2), x]' --syntax latex

Exits 0 if the integral is solved, 1 if it is not, and 2 on bad input or a bad ruleset."
)]
struct Arguments {
    /// In infix, SymPy, Wolfram or LaTeX syntax. Without one, a terminal gets a prompt
    #[arg(allow_hyphen_values = true)]
    integrand: Option<String>,
    #[command(flatten)]
    details: single::Details,
    /// Text, or a line of JSON with the fields of `batch`
    #[arg(long, value_enum, conflicts_with = "dot", requires = "integrand")]
    format: Option<rules::Format>,
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Subcommand)]
enum Command {
    /// Integrate each line of a file
    Batch(batch::Arguments),
    /// Simplify an expression by saturating it with the identities of a ruleset
    Simplify(simplify::Arguments),
    /// Test each rule of a ruleset on its examples and on random instances
    Check(check::Arguments),
    /// List, search or show rules, or see which match an integrand
    Rules(rules::Arguments),
    /// Grade the answers to files of problems
    Bench(bench::Arguments),
    /// Report on the rows that `bench` wrote
    Report(bench::ReportArguments),
    /// Join the rows of shards, in order
    Merge(rows::Arguments),
    /// Set rulesets, strategies or orders side by side on the same problems
    Compare(compare::Arguments),
    /// Measure what each rule is worth, or find the smallest ruleset that will do
    Ablate(ablate::Arguments),
    /// List the pairs of rules whose order matters
    Conflicts(conflicts::Arguments),
    /// Search for a better order of the rules
    Tune(tune::Arguments),
    /// Serve a page with typeset steps, plots, the e-graph, and rules to browse and reorder
    Serve(serve::Arguments),
    /// Copy a ruleset into a directory, for editing
    Copy(copy::Arguments),
    /// Lay out the files of a ruleset in one style, with their comments
    Fmt(fmt::Arguments),
    /// Turn a ruleset of format 1 into format 2
    Migrate(migrate::Arguments),
    /// Make a ruleset of rules that are written in Rubi's notation
    Import(import::Arguments),
    /// Print a script that completes commands and flags in a shell
    #[command(
        after_help = "Example:\n  integrule completions bash > ~/.local/share/bash-completion/completions/integrule"
    )]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let work = || allocator::recycling(|| leave(exit_code(parse().and_then(run))));
    let finished = std::thread::Builder::new().stack_size(pool::STACK).spawn(work);
    exit_code(finished.map_err(Into::into).and_then(|thread| thread.join().map_err(|_| anyhow!("internal error"))))
}

/// Ends the process at once where it can, since handing back its memory piece by piece would delay a first answer.
fn leave(code: ExitCode) -> ExitCode {
    #[cfg(unix)]
    if let (Ok(()), Some(number)) = (io::stdout().flush(), (0..=u8::MAX).find(|it| ExitCode::from(*it) == code)) {
        // SAFETY: the command has returned, so its files are closed, and no other output is buffered.
        unsafe { libc::_exit(number.into()) }
    }
    code
}

fn exit_code(result: Result<ExitCode>) -> ExitCode {
    result.unwrap_or_else(|error| {
        // A reader that closes the pipe, as `head` does, has all that it wants.
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        terminal::error(format_args!("{error:#}"));
        ExitCode::from(if error.is::<Interrupted>() { interrupt::EXIT_CODE } else { 2 })
    })
}

fn run(Arguments { integrand, details, format, command, setup }: Arguments) -> Result<ExitCode> {
    // Building the description of the program takes time, and a formula is no word.
    if let Some(text) = integrand.as_deref().filter(|text| !text.contains(['^', '*', '(', '['])) {
        misspelling::refuse(text, &Arguments::command())?;
    }
    let Some(command) = command else {
        return match integrand {
            Some(integrand) if format == Some(rules::Format::Json) => batch::run_one(integrand, details.steps, &setup),
            // The process is about to end, so freeing the ruleset would only delay it.
            Some(integrand) => single::run(&integrand, &details, &ManuallyDrop::new(setup.solver()?), setup.pool()),
            None if io::stdin().is_terminal() => prompt::run(details, setup),
            None => bail!("no integrand is given\n  = help: try `integrule 'x^2*exp(x)'`, or `integrule --help`"),
        };
    };
    if integrand.is_some() || details.steps || details.stats || details.dot.is_some() {
        bail!("an integrand, --steps, --stats and --dot cannot stand before a command");
    }
    match command {
        Command::Batch(arguments) => batch::run(&arguments, &setup),
        Command::Simplify(arguments) => simplify::run(&arguments, &setup),
        Command::Check(arguments) => check::run(&arguments, &setup),
        Command::Rules(arguments) => rules::run(&arguments, &setup.solver()?, &setup),
        Command::Bench(arguments) => bench::run(&arguments, &setup),
        Command::Report(arguments) => bench::report(&arguments, &setup),
        Command::Merge(arguments) => rows::merge(&arguments),
        Command::Compare(arguments) => compare::run(&arguments, &setup),
        Command::Ablate(arguments) => ablate::run(&arguments, &setup),
        Command::Conflicts(arguments) => conflicts::run(&arguments, &setup),
        Command::Tune(arguments) => tune::run(&arguments, &setup),
        Command::Serve(arguments) => serve::run(&arguments, &setup),
        Command::Copy(arguments) => copy::run(&arguments, &setup),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Migrate(arguments) => migrate::run(&arguments),
        Command::Import(arguments) => import::run(&arguments, &setup),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "integrule", &mut script);
            io::stdout().write_all(&script)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn parse() -> Result<Arguments> {
    Arguments::try_parse_from(setup::arguments()).or_else(|error| {
        // After a misspelt command, it is that command's arguments that the parser refuses.
        let first = std::env::args_os().nth(1).unwrap_or_default();
        misspelling::refuse_command(&first.to_string_lossy(), &Arguments::command())?;
        error.exit()
    })
}
