//! Finds and picks problems, in plain lists and in the format of the Rubi test suite.

use crate::lines;
use anyhow::{Context, Result, bail};
use clap::Args;
use regex_lite::Regex;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(Args, Clone)]
pub struct Selection {
    /// Problem files, or directories of .m and .txt files
    #[arg(required = true, value_name = "FILE|DIR")]
    pub paths: Vec<PathBuf>,
    /// Only files whose `chapter/name` this regular expression finds
    #[arg(long, value_name = "REGEX", value_parser = Regex::new)]
    only: Option<Regex>,
    /// This many problems, the same ones in every run
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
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
    /// The best known answer, in Wolfram syntax.
    pub best: Option<String>,
}

impl Problem {
    pub fn input(&self) -> String {
        self.variable.as_ref().map_or_else(|| self.integrand.clone(), |x| format!("Int[{}, {x}]", self.integrand))
    }

    /// A sample is the problems of lowest rank.
    pub fn rank(&self, salt: &str) -> [u8; 32] {
        Sha256::new().chain_update(salt).chain_update(&self.integrand).finalize().into()
    }
}

impl Selection {
    pub fn problems(&self) -> Result<Vec<Problem>> {
        let mut problems = Vec::new();
        for path in &self.paths {
            let mut files = Vec::new();
            find(path, &mut files).with_context(|| format!("cannot read {}", path.display()))?;
            for file in files {
                let name = file.file_stem().unwrap_or_default().to_string_lossy();
                let parts = file.iter().map(|part| part.to_string_lossy());
                let chapter = parts.into_iter().find(|part| is_chapter(part)).unwrap_or(name.clone());
                if self.only.as_ref().is_none_or(|only| only.is_match(&format!("{chapter}/{name}"))) {
                    let text = integrule_schema::decode(lines::open(&file)?)?;
                    let found = read(&text, &chapter, &name, &mut problems);
                    found.with_context(|| format!("cannot read {}", file.display()))?;
                }
            }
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

/// A chapter is named as `4 Trig functions` is.
fn is_chapter(name: &str) -> bool {
    matches!(name.as_bytes(), [digit, b' ', letter, ..] if digit.is_ascii_digit() && letter.is_ascii_alphanumeric())
}

fn find(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        // Links to directories are not followed, since they may form a loop.
        let path = entry.path();
        if entry.file_type()?.is_dir()
            || path.is_file() && path.extension().is_some_and(|end| end == "m" || end == "txt")
        {
            find(&path, files)?;
        }
    }
    Ok(())
}

fn read(text: &str, chapter: &str, file: &str, problems: &mut Vec<Problem>) -> Result<()> {
    let mut add = |integrand, variable, best| {
        problems.push(Problem {
            index: 0,
            chapter: chapter.to_owned(),
            file: file.to_owned(),
            integrand,
            variable,
            best,
        });
    };
    let code = without_comments(text)?;
    let records =
        if code.lines().any(|line| line.trim_start().starts_with('{')) { records(&code) } else { Ok(Vec::new()) }?;
    if records.is_empty() {
        lines::problems(code.as_bytes()).try_for_each(|line| line.map(|line| add(line, None, None)))?;
    }
    for fields in records {
        let best = fields.iter().skip(3).map(|field| field.trim()).find(|field| !field.starts_with("Assumptions"));
        let integrand = fields[0].split_whitespace().collect::<Vec<_>>().join(" ");
        add(integrand, Some(fields[1].trim().to_owned()), best.map(str::to_owned));
    }
    Ok(())
}

/// Comments `(* ... *)` nest. Their line ends are kept, so that a message can name a line.
fn without_comments(text: &str) -> Result<String> {
    let (mut code, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, comment)) = rest.split_once("(*") {
        code.push_str(before);
        let (mut depth, mut end) = (1, 0);
        while depth > 0 {
            (depth, end) = match comment.as_bytes()[end..] {
                [b'(', b'*', ..] => (depth + 1, end + 2),
                [b'*', b')', ..] => (depth - 1, end + 2),
                [_, ..] => (depth, end + 1),
                [] => bail!("the comment on line {} is never closed", code.matches('\n').count() + 1),
            };
        }
        code.extend(comment[..end].matches('\n'));
        rest = &comment[end..];
    }
    Ok(code + rest)
}

/// The fields of each outermost list `{integrand, variable, steps, answer}`. The last two may be absent.
fn records(code: &str) -> Result<Vec<Vec<&str>>> {
    let (mut records, mut fields, mut depth, mut opening, mut start) = (Vec::new(), Vec::new(), 0_usize, 0, 0);
    let line = |at: usize| code[..at].matches('\n').count() + 1;
    for (at, byte) in code.bytes().enumerate() {
        match (byte, depth) {
            (b'{', 0) => (depth, opening, start) = (1, at, at + 1),
            (_, 0) => {}
            (b'(' | b'[' | b'{', _) => depth += 1,
            (b',' | b'}', 1) => {
                fields.push(&code[start..at]);
                start = at + 1;
                if byte == b'}' {
                    depth = 0;
                    records.extend(Some(std::mem::take(&mut fields)).filter(|fields| fields.len() >= 2));
                }
            }
            (b')' | b']', 1) => bail!("the brackets of the problem on line {} do not match", line(opening)),
            (b')' | b']' | b'}', _) => depth -= 1,
            _ => {}
        }
    }
    if depth > 0 {
        bail!("the problem on line {} is never closed", line(opening));
    }
    Ok(records)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problems(text: &str) -> Result<Vec<(String, Option<String>)>> {
        let mut problems = Vec::new();
        read(text, "", "", &mut problems)?;
        Ok(problems.into_iter().map(|problem| (problem.input(), problem.best)).collect())
    }

    #[test]
    fn records_span_lines_and_comments_nest() {
        let text = "(* a (* {x, x, 1, 0} *) *)\n{f[t,\n  2], t, 1, Assumptions -> {a, b}, g[t]}\n{y, y}";
        let expected = [("Int[f[t, 2], t]".to_owned(), Some("g[t]".to_owned())), ("Int[y, y]".to_owned(), None)];
        assert_eq!(problems(text).unwrap(), expected);
    }

    #[test]
    fn a_broken_record_is_located() {
        let error = problems("{x, x, 1, x^2/2}\n(*\n*)\n{Sin[x, x, 1, 0}\n{1, x, 1, x}").unwrap_err();
        assert_eq!(error.to_string(), "the problem on line 4 is never closed");
    }
}
