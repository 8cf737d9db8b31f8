//! One expression, simplified by the ruleset's identities.

use crate::setup::Setup;
use crate::single::{self, Details};
use anyhow::Result;
use clap::Args;
use integrule_interpreter::api::Engine;
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Examples:
  integrule simplify 'sin(a)*cos(x) + cos(a)*sin(x)'
  integrule simplify 'gamma(x + 2)/gamma(x)' --steps --stats

Exits 1 if an identity is found to be false, and 2 on bad input or a bad ruleset.")]
pub struct Arguments {
    /// In infix, SymPy, Wolfram or LaTeX syntax
    #[arg(allow_hyphen_values = true)]
    expression: String,
    #[command(flatten)]
    details: Details,
}

pub fn run(Arguments { expression, details }: &Arguments, setup: &Setup) -> Result<ExitCode> {
    single::run_with(Engine::simplify, expression, details, &setup.solver()?, setup.pool())
}
