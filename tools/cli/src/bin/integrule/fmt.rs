//! Lays out the files of a ruleset in one style.

use crate::ruleset_files::{self, File};
use crate::terminal::{self, counted};
use anyhow::{Result, ensure};
use clap::Args;
use std::io::{self, Write};
use std::{path::PathBuf, process::ExitCode};

#[derive(Args)]
#[command(after_help = "Examples:
  integrule fmt my-rules
  integrule fmt my-rules --check

Prints each file that changes. With --check, exits 1 if there is one.")]
pub struct Arguments {
    /// Directories, in which every .ron file is formatted, or single files
    #[arg(required = true, value_name = "DIR|FILE")]
    paths: Vec<PathBuf>,
    /// Change nothing
    #[arg(long)]
    check: bool,
}

pub fn run(Arguments { paths, check }: &Arguments) -> Result<ExitCode> {
    let mut files = Vec::new();
    for path in paths {
        let mut found = if path.is_dir() { ruleset_files::under(path)? } else { vec![path.clone()] };
        found.retain(|file| file == path || file.extension().is_some_and(|end| end == "ron"));
        ensure!(!found.is_empty(), "{} holds no .ron file", path.display());
        files.append(&mut found);
    }
    let (mut changed, mut failed) = (0, 0);
    for path in &files {
        let format = |file: File| match file.is_changed() {
            true if !check => file.write().map(|()| true),
            is_changed => Ok(is_changed),
        };
        match File::read(path.clone()).and_then(format) {
            Ok(false) => {}
            Ok(true) => {
                changed += 1;
                writeln!(io::stdout(), "{}", path.display())?;
            }
            Err(error) => {
                failed += 1;
                terminal::error(format_args!("{error:#}"));
            }
        }
    }
    let verb = if *check { "would change" } else { "changed" };
    terminal::note(format!("{verb} {changed} of {}", counted(files.len(), "file")));
    Ok(ExitCode::from(if failed > 0 { 2 } else { u8::from(*check && changed > 0) }))
}
