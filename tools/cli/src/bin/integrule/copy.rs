//! Writes out a shipped ruleset for editing.

use crate::terminal::{self, counted};
use anyhow::{Context, Result, ensure};
use clap::Args;
use integrule_rulesets::FILES;
use std::{fs, path::PathBuf, process::ExitCode};

#[derive(Args)]
#[command(after_help = "Example:\n  integrule copy default my-rules && integrule --rules my-rules 'x*sin(x)'")]
pub struct Arguments {
    /// The name of a shipped ruleset
    name: String,
    /// A new or empty directory
    #[arg(value_name = "DIR")]
    directory: PathBuf,
}

pub fn run(Arguments { name, directory }: &Arguments) -> Result<ExitCode> {
    integrule::Ruleset::shipped(name)?;
    let empty = !directory.exists() || fs::read_dir(directory).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(empty, "{} exists, and is not an empty directory", directory.display());
    let prefix = format!("{name}/");
    let files: Vec<_> =
        FILES.iter().filter_map(|(path, text)| Some((directory.join(path.strip_prefix(&prefix)?), text))).collect();
    for (path, text) in &files {
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
        written.with_context(|| format!("cannot write {}", path.display()))?;
    }
    terminal::note(format!("wrote {}; use them with --rules {}", counted(files.len(), "file"), directory.display()));
    Ok(ExitCode::SUCCESS)
}
