//! Writes the choice points of a run, as data to train a policy on.

use super::Problem;
use crate::answer::FORMAT;
use crate::lab::choices::Point;
use crate::output;
use crate::rows::Rows;
use anyhow::{Context, Result, ensure};
use serde::Serialize;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Write;
use std::path::Path;

#[derive(Serialize)]
struct Line<'a> {
    format: u32,
    run: &'a str,
    index: usize,
    /// Its place among those of the problem, from 1.
    point: usize,
    chapter: &'a str,
    file: &'a str,
    problem: String,
    #[serde(flatten)]
    choice: &'a Point,
}

pub struct Export(File);

impl Export {
    /// Keeps the points of the problems that are `done`. Those of any other may be incomplete.
    pub fn open(path: &Path, run: &str, done: &BTreeSet<usize>) -> Result<Self> {
        let open = || {
            if done.is_empty() {
                return Ok(output::start_afresh(path)?);
            }
            let known = Rows::read(&[path.to_owned()])?;
            ensure!(known.is_of(run), "it is of another run: run without --resume to start again");
            let kept = known.indexed().filter(|(index, _)| done.contains(index));
            output::replace(path, kept.map(|(_, line)| format!("{line}\n")).collect::<String>().as_bytes())?;
            Ok(File::options().append(true).open(path)?)
        };
        open().map(Self).with_context(|| format!("cannot write choice points to {}", path.display()))
    }

    pub fn add(&mut self, run: &str, problem: &Problem, points: &[Point]) -> Result<()> {
        let (Problem { index, chapter, file, .. }, mut text) = (problem, String::new());
        for (point, choice) in (1..).zip(points) {
            let line =
                Line { format: FORMAT, run, index: *index, point, chapter, file, problem: problem.input(), choice };
            text += &(serde_json::to_string(&line)? + "\n");
        }
        self.0.write_all(text.as_bytes()).context("cannot write a choice point")
    }
}
