//! The flags that serve every command, and the ruleset and options that they stand for.

use crate::pool::Pool;
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use integrule_interpreter::api::{Engine, Options, Syntax};
use integrule_rulesets::FILES;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub struct Setup {
    /// A ruleset's directory, or the name of a shipped one [default: default]
    #[arg(long, global = true, value_name = "DIR|NAME")]
    pub rules: Vec<PathBuf>,
    /// first, beam, saturate, or another that the ruleset defines [default: the ruleset's]
    #[arg(long, global = true, value_name = "NAME", value_delimiter = ',')]
    pub strategy: Vec<String>,
    /// Put the rules in the random order that this seed gives
    #[arg(long, global = true, value_name = "SEED", value_delimiter = ',')]
    pub shuffle: Vec<u64>,
    /// The time for one problem
    #[arg(long, global = true, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// The syntax of results; that of the input is recognised
    #[arg(long, global = true, value_enum, default_value_t = Notation::Infix)]
    pub syntax: Notation,
    /// Write numbers as decimals, with 15 significant digits or as many as are given
    #[arg(long, global = true, value_name = "DIGITS", require_equals = true, value_parser = digits)]
    pub decimal: Option<Option<u16>>,
    /// The variable of integration, for a problem that names none [default: x]
    #[arg(long, global = true, value_name = "NAME")]
    pub var: Option<String>,
    /// Facts about the parameters and the variable, such as 'a > 0, n integer'
    #[arg(long, global = true, value_name = "FACTS", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// The lower bound of a definite integral, for a problem that has none
    #[arg(long, global = true, value_name = "A", allow_hyphen_values = true, requires = "to")]
    pub from: Option<String>,
    /// Its upper bound, such as 1, pi/2, b or Infinity
    #[arg(long, global = true, value_name = "B", allow_hyphen_values = true, requires = "from")]
    pub to: Option<String>,
    /// Take Cauchy's principal value of a definite integral
    #[arg(long, global = true)]
    pub principal_value: bool,
    /// Give an answer that is real and continuous where the integrand is real and integrable
    #[arg(long, global = true)]
    pub real: bool,
    /// Give a Piecewise answer that also holds where the generic one assumes something to be non-zero
    #[arg(long, global = true)]
    pub cases: bool,
    /// Do not check answers by differentiating them
    #[arg(long, global = true)]
    pub no_verify: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub jobs: Option<NonZero<u16>>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Notation {
    Infix,
    Sympy,
    Wolfram,
    Latex,
}

/// A ruleset in some order, with the options for it.
#[derive(Clone)]
pub struct Solver {
    pub engine: Engine,
    pub options: Options,
}

impl Solver {
    /// For a run that measures times: no problem's time then includes compiling a rule.
    pub fn prepared(self) -> Self {
        self.engine.prepare();
        self
    }

    /// For a run that may be long: a thread compiles the rules ahead of the problems.
    pub fn preparing(self) -> Self {
        let engine = self.engine.clone();
        let prepare = move || crate::allocator::recycling(|| engine.prepare());
        _ = std::thread::Builder::new().stack_size(crate::pool::STACK).spawn(prepare);
        self
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0).ok_or("give a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn digits(text: &str) -> Result<u16, String> {
    let digits = text.parse().ok().filter(|digits| (1..=Options::MOST_DIGITS).contains(digits));
    digits.ok_or_else(|| format!("give a number of digits from 1 to {}", Options::MOST_DIGITS))
}

/// The process's arguments. Only a whole number after `--decimal` is its value, so that an integrand may follow it.
pub fn arguments() -> Vec<OsString> {
    let mut arguments = Vec::<OsString>::new();
    for argument in std::env::args_os() {
        let number = argument.to_str().filter(|text| text.parse::<u64>().is_ok());
        match (arguments.last_mut(), number) {
            (Some(flag), Some(number)) if flag == "--decimal" => flag.push(format!("={number}")),
            _ => arguments.push(argument),
        }
    }
    arguments
}

impl Setup {
    pub fn pool(&self) -> Pool {
        Pool::new(self.jobs, self.timeout)
    }

    pub fn ruleset(&self) -> Result<&Path> {
        Ok(only("--rules", &self.rules)?.map_or(Path::new("default"), PathBuf::as_path))
    }

    pub fn solver(&self) -> Result<Solver> {
        let (strategy, seed) = (only("--strategy", &self.strategy)?, only("--shuffle", &self.shuffle)?);
        self.solver_for(&load(self.ruleset()?)?, strategy, seed.copied())
    }

    pub fn solver_for(&self, engine: &Engine, strategy: Option<&String>, seed: Option<u64>) -> Result<Solver> {
        let syntax = match self.syntax {
            Notation::Infix => Syntax::Infix,
            Notation::Sympy => Syntax::SymPy,
            Notation::Wolfram => Syntax::Wolfram,
            Notation::Latex => Syntax::Latex,
        };
        let options = Options::default().syntax(syntax).timeout(self.timeout).verify(!self.no_verify);
        let options = options.real(self.real).cases(self.cases);
        let options =
            self.decimal.iter().map(|digits| digits.unwrap_or(Options::DIGITS)).fold(options, Options::decimal);
        let options = strategy.into_iter().fold(self.var.iter().fold(options, Options::variable), Options::strategy);
        let options = self.assume.iter().fold(options, Options::assume);
        let options = self.from.iter().zip(&self.to).fold(options, |options, (from, to)| options.bounds(from, to));
        let options = options.principal_value(self.principal_value);
        engine.strategy(&options)?;
        Ok(Solver { engine: seed.map_or_else(|| Ok(engine.clone()), |seed| engine.shuffled(seed))?, options })
    }
}

pub fn load(ruleset: &Path) -> Result<Engine> {
    Ok(Engine::new(integrule_schema::load(ruleset, FILES))?)
}

fn only<'a, T>(flag: &str, values: &'a [T]) -> Result<Option<&'a T>> {
    if values.len() > 1 {
        bail!("{flag} has {} values, but only `integrule compare` takes more than one", values.len());
    }
    Ok(values.first())
}
