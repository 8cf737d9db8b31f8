//! Files of JSON lines from `batch`, `bench` and the experiments: reading them back, and merging shards.

use crate::answer::FORMAT;
use crate::{output, terminal};
use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Example:
  parallel integrule batch problems.txt --format jsonl --shard {}/4 '>' part{}.jsonl ::: 1 2 3 4
  integrule merge part*.jsonl > all.jsonl

Exits 1 if rows are missing.")]
pub struct Arguments {
    /// Files written by `batch --format jsonl` or by `--rows` or `--choices` of another command
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// The fields that say where a row belongs.
#[derive(Deserialize)]
struct Label {
    format: u32,
    index: usize,
    input: Option<String>,
    run: Option<String>,
    total: Option<usize>,
    /// An experiment has several rows for a problem, and so has an export of choice points.
    part: Option<String>,
    point: Option<usize>,
}

/// The lines of one run, by their index.
#[derive(Default)]
pub struct Rows(BTreeMap<Key, (Label, String)>);

/// The index, the part and the point.
type Key = (usize, Option<String>, Option<usize>);

impl Rows {
    /// A last line that was cut short, as by a killed process, is left out.
    pub fn read(files: &[PathBuf]) -> Result<Self> {
        let mut rows = Self::default();
        for file in files {
            let text = integrule::problems::open(file).with_context(|| format!("cannot read {}", file.display()))?;
            let mut lines = (1..).zip(text.split(b'\n')).peekable();
            while let Some((number, line)) = lines.next() {
                let line = String::from_utf8_lossy(&line?).trim().to_owned();
                let added = match serde_json::from_str(&line) {
                    Ok(label) => rows.add(label, line),
                    Err(error) if error.is_eof() && (line.is_empty() || lines.peek().is_none()) => Ok(()),
                    Err(error) => Err(error).context("this is no row of `batch --format jsonl` or `bench --rows`"),
                };
                added.with_context(|| format!("{}:{number}", file.display()))?;
            }
        }
        Ok(rows)
    }

    fn add(&mut self, label: Label, line: String) -> Result<()> {
        ensure!(
            label.format == FORMAT,
            "this row has format {}, and this integrule reads format {FORMAT}",
            label.format
        );
        let other_run = self.0.values().next().is_some_and(|(first, _)| first.run != label.run);
        let key = (label.index, label.part.clone(), label.point);
        if other_run || self.0.get(&key).is_some_and(|(known, _)| known.input != label.input) {
            bail!("this row is of another run than those before it: the rules, the options or the problems differ");
        }
        self.0.entry(key).or_insert((label, line));
        Ok(())
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(|(_, line)| line.as_str())
    }

    pub fn indexed(&self) -> impl Iterator<Item = (usize, &str)> {
        self.0.values().map(|(label, line)| (label.index, line.as_str()))
    }

    pub fn find(&self, index: usize, part: &str) -> Option<&str> {
        self.0.get(&(index, Some(part.to_owned()), None)).map(|(_, line)| line.as_str())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn is_of(&self, run: &str) -> bool {
        self.0.values().all(|(label, _)| label.run.as_deref() == Some(run))
    }

    /// Whether a problem may have any number of rows.
    pub fn has_parts(&self) -> bool {
        self.0.keys().any(|(_, part, point)| part.is_some() || point.is_some())
    }

    /// Says so if some are missing. A batch does not record its length, so only gaps show there.
    pub fn note_missing(&self) -> bool {
        let total = self.0.last_key_value().map_or(0, |(_, (last, _))| last.total.unwrap_or(last.index));
        let first = (1..=total).find(|index| !self.0.contains_key(&(*index, None, None))).filter(|_| !self.has_parts());
        if let Some(first) = first {
            terminal::note(format!(
                "{} of {total} rows are missing, the first being {first}",
                total.saturating_sub(self.0.len())
            ));
        }
        first.is_some()
    }
}

/// Opens a file of rows for more, without a last line that was cut short.
pub fn reopen(path: &Path) -> Result<File> {
    let bytes = fs::read(path)?;
    let text = integrule_schema::decode(&bytes[..])?;
    let (whole, last) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
    let mended = if serde_json::from_str::<Label>(last).is_ok() { format!("{text}\n") } else { whole.to_owned() };
    if mended.as_bytes() != bytes {
        output::replace(path, mended.as_bytes())?;
    }
    Ok(File::options().append(true).open(path)?)
}

pub fn merge(arguments: &Arguments) -> Result<ExitCode> {
    let (rows, mut out) = (Rows::read(&arguments.files)?, io::stdout().lock());
    rows.lines().try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(if rows.note_missing() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
