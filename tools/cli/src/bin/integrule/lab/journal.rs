//! Keeps each result of an experiment in a file, so that shards can be joined and no run is made twice.

use crate::answer::FORMAT;
use crate::bench::{Problem, Selection};
use crate::rows::{self, Rows};
use crate::shard::Shard;
use crate::{output, terminal};
use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Storage {
    /// Run only problems I, I + N, I + 2N, ...
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write each result as a line of JSON, as soon as it is known; earlier rows are set aside
    #[arg(long, value_name = "FILE")]
    rows: Option<PathBuf>,
    /// Keep the rows that the file already has, and run the rest
    #[arg(long, requires = "rows")]
    pub resume: bool,
    /// Take results from the rows of shards or of an earlier run, and run only what they lack
    #[arg(long, value_name = "FILE", num_args = 1..)]
    saved: Vec<PathBuf>,
}

impl Storage {
    pub fn holds(&self, problem: &Problem) -> bool {
        self.shard.holds(problem.index)
    }

    /// The problems of this shard.
    pub fn share(&self, problems: &[Problem]) -> Vec<Problem> {
        problems.iter().filter(|problem| self.holds(problem)).cloned().collect()
    }

    /// Whether this is a shard of a search, which can make only the runs that the search starts from.
    pub fn is_partial(&self) -> Result<bool> {
        ensure!(self.shard.is_whole() || self.rows.is_some(), "a shard of a search gives only rows: add --rows FILE");
        Ok(!self.shard.is_whole())
    }

    /// The files that no other output may take the place of.
    pub fn files(&self, selection: &Selection) -> Vec<PathBuf> {
        [&selection.paths[..], self.rows.as_slice(), &self.saved].concat()
    }

    /// `settings` are all that the results depend on.
    pub fn open(&self, command: &'static str, settings: &[String], selection: &Selection) -> Result<Journal> {
        let digest = Sha256::digest(format!("{command} {settings:?}"));
        let run: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        let resumed = self.rows.iter().filter(|path| self.resume && path.exists()).cloned();
        let known = Rows::read(&[resumed.collect(), self.saved.clone()].concat())?;
        ensure!(
            known.is_of(&run),
            "the saved rows are of another command, or of other rules, options or problems{}",
            if self.saved.is_empty() { ": run without --resume to start again" } else { "" }
        );
        let open = |path: &Path| {
            selection.protect("--rows", path)?;
            let is_saved = self.saved.iter().any(|saved| saved.canonicalize().ok() == path.canonicalize().ok());
            ensure!(self.resume || !is_saved, "--rows would overwrite the saved rows in {}", path.display());
            if self.resume && path.exists() { rows::reopen(path) } else { Ok(output::start_afresh(path)?) }
                .with_context(|| format!("cannot write rows to {}", path.display()))
        };
        if known.count() > 0 {
            terminal::note(format!("resuming after {}", terminal::counted(known.count(), "row")));
        }
        Ok(Journal { command, run, known, file: self.rows.as_deref().map(open).transpose()? })
    }
}

pub struct Journal {
    command: &'static str,
    run: String,
    /// What was read at the start.
    known: Rows,
    file: Option<File>,
}

impl Journal {
    pub fn find<T: DeserializeOwned>(&self, part: &str, index: usize) -> Result<Option<T>> {
        let row = self.known.find(index, part).map(serde_json::from_str).transpose();
        row.with_context(|| format!("the saved row `{part}` of problem {index} is damaged"))
    }

    pub fn add(&mut self, part: &str, index: usize, result: &impl Serialize) -> Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let mut row = serde_json::to_value(result)?;
        let label = json!({"format": FORMAT, "command": self.command, "run": self.run, "part": part, "index": index});
        label.as_object().into_iter().flatten().for_each(|(field, value)| row[field] = value.clone());
        file.write_all(format!("{row}\n").as_bytes()).context("cannot write a row")
    }

    /// Tells what a shard of a search has left to do.
    pub fn note_partial(&self) {
        let command = self.command;
        terminal::note(format!(
            "this shard is done: run `{command}` without --shard, and with --saved and all the rows"
        ));
    }
}
