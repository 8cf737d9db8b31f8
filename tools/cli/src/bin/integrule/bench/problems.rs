//! Picks the problems of a run from files and directories.

use crate::terminal;
use anyhow::{Result, bail, ensure};
use clap::Args;
use integrule::Options;
use integrule::problems::{self, Collection};
use regex_lite::Regex;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Args, Clone)]
pub struct Selection {
    /// Problem files, or directories of .m, .txt, .csv and .tsv files
    #[arg(required = true, value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    /// The column of a table that holds the integrands, by name or from 1 [default: integrand]
    #[arg(long, value_name = "NAME|N")]
    column: Option<String>,
    /// Only files whose `chapter/name` this regular expression finds
    #[arg(long, value_name = "REGEX", value_parser = Regex::new)]
    only: Option<Regex>,
    /// This many problems, the same ones in every run
    #[arg(long, value_name = "N")]
    pub sample: Option<usize>,
    /// Another salt draws another sample
    #[arg(long, value_name = "TEXT", default_value = "sample")]
    pub salt: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Problem {
    /// Its position in the run, from 1.
    pub index: usize,
    pub chapter: String,
    pub file: String,
    pub integrand: String,
    pub variable: Option<String>,
    /// The variable that a table gives, which acts as `--var` does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub var: Option<String>,
    /// The best known answer, in Wolfram syntax.
    pub best: Option<String>,
    /// For a definite integral whose value `best` is: the values of its parameters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
}

impl Problem {
    pub fn input(&self) -> String {
        problems::input(&self.integrand, self.variable.as_deref())
    }

    pub fn options(&self, options: &Options) -> Options {
        self.var.iter().fold(options.clone(), Options::variable)
    }

    /// A sample is the problems of lowest rank.
    pub fn rank(&self, salt: &str) -> [u8; 32] {
        Sha256::new().chain_update(salt).chain_update(&self.integrand).finalize().into()
    }
}

impl Selection {
    /// Refuses to let the output of a flag take the place of a problem file.
    pub fn protect(&self, flag: &str, output: &Path) -> Result<()> {
        let real = |path: &Path| path.canonicalize().ok();
        let is_input = real(output).is_some() && self.paths.iter().any(|input| real(input) == real(output));
        ensure!(!is_input, "{flag} would overwrite the problem file {}", output.display());
        Ok(())
    }

    /// The positions of those among problems read already that --only and --sample leave.
    pub fn narrowed(&self, problems: Vec<Problem>) -> BTreeSet<usize> {
        let mut kept: Vec<_> = (0..).zip(problems).filter(|(_, it)| self.admits(&it.chapter, &it.file)).collect();
        kept.sort_by_cached_key(|(_, problem)| problem.rank(&self.salt));
        kept.into_iter().take(self.sample.unwrap_or(usize::MAX)).map(|(at, _)| at).collect()
    }

    fn admits(&self, chapter: &str, name: &str) -> bool {
        self.only.as_ref().is_none_or(|only| only.is_match(&format!("{chapter}/{name}")))
    }

    pub fn problems(&self) -> Result<Vec<Problem>> {
        let wanted = |file: &Path| {
            let (chapter, name) = chapter_and_name(file);
            self.admits(&chapter, &name)
        };
        let (mut collection, mut problems) = (Collection::default(), Vec::new());
        self.paths.iter().try_for_each(|path| collection.add(path, self.column.as_deref(), &wanted))?;
        collection.notes.iter().for_each(terminal::note);
        for (file, found) in collection.files {
            let (chapter, file) = chapter_and_name(&file);
            problems.extend(found.into_iter().map(
                |problems::Problem { integrand, variable, var, best, at, .. }| Problem {
                    index: 0,
                    chapter: chapter.clone(),
                    file: file.clone(),
                    integrand,
                    variable,
                    var,
                    best,
                    at,
                },
            ));
        }
        (1..).zip(&mut problems).for_each(|(index, problem)| problem.index = index);
        if let Some(size) = self.sample {
            problems.sort_by_cached_key(|problem| problem.rank(&self.salt));
            problems.truncate(size);
            problems.sort_by_key(|problem| problem.index);
            (1..).zip(&mut problems).for_each(|(index, problem)| problem.index = index);
        }
        if problems.is_empty() {
            let hint = "\n  = help: --only is matched against `chapter/name`, where the name has no extension";
            bail!("no problems found{}", if self.only.is_some() { hint } else { "" });
        }
        Ok(problems)
    }
}

fn chapter_and_name(file: &Path) -> (String, String) {
    let name = file.file_stem().unwrap_or_default().to_string_lossy();
    let chapter = file.iter().map(|part| part.to_string_lossy()).find(|part| is_chapter(part));
    (chapter.unwrap_or(name.clone()).into_owned(), name.into_owned())
}

/// A chapter is named as `4 Trig functions` is.
fn is_chapter(name: &str) -> bool {
    matches!(name.as_bytes(), [digit, b' ', letter, ..] if digit.is_ascii_digit() && letter.is_ascii_alphanumeric())
}
