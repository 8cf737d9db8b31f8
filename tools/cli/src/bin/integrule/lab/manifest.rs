//! Writes what a search has found as a manifest that extends the ruleset.

use crate::output;
use crate::ruleset_files::movement;
use crate::setup::{self, Setup, Solver};
use anyhow::{Context, Result, ensure};
use integrule_schema::{FORMAT, MANIFEST, Node};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const HEADING: &str = "Found by `integrule ";

/// A rule, and the one that it is put just before. Without one it goes last.
pub type Move = (String, Option<String>);

pub struct Manifest<'a> {
    setup: &'a Setup,
    directory: &'a Path,
    /// The rules of the ruleset that is extended, which --shuffle does not touch.
    inherited: Vec<String>,
}

impl<'a> Manifest<'a> {
    /// Fails now if the manifest could not be written after a long search. A search that is resumed may find the
    /// manifest that it wrote when it was stopped.
    pub fn new(setup: &'a Setup, directory: &'a Path, resumes: bool) -> Result<Self> {
        let (path, engine) = (directory.join(MANIFEST), setup::load(setup.ruleset()?)?);
        let is_extended = engine.records().on_disk.keys().any(|it| it.canonicalize().ok() == path.canonicalize().ok());
        let is_own = resumes
            && !is_extended
            && fs::read_to_string(&path).is_ok_and(|it| it.starts_with(&format!("// {HEADING}")));
        ensure!(is_own || !path.exists(), "{} exists: remove it, or choose another --output", path.display());
        fs::create_dir_all(directory).with_context(|| format!("cannot make {}", directory.display()))?;
        output::ensure_writable(&path)?;
        let inherited = engine.records().rules.iter().map(|entry| entry.record.name.value.clone()).collect();
        Ok(Self { setup, directory, inherited })
    }

    pub fn path(&self) -> PathBuf {
        self.directory.join(MANIFEST)
    }

    /// Writes a ruleset of just these rules in this order, and gives its moves. An earlier manifest is set aside.
    pub fn write(&self, command: &str, order: &[&str]) -> Result<Vec<Move>> {
        let ruleset = self.setup.ruleset()?;
        let home = if ruleset.is_file() { ruleset.parent().unwrap_or(ruleset) } else { ruleset };
        let extends = if home.join(MANIFEST).exists() { relative(home, self.directory)? } else { ruleset.to_owned() };
        let name = self.directory.file_name().unwrap_or("found".as_ref()).to_string_lossy();
        let strategy = self.setup.strategy.first().map(String::as_str);
        let (manifest, moves) = extension(&name, &extends, strategy, &self.inherited, order);
        let (path, text) = (self.path(), Node::file(&format!("{HEADING}{command}`."), manifest).to_string());
        if fs::read_to_string(&path).is_ok_and(|old| old != text) {
            output::start_afresh(&path)?;
        }
        output::replace(&path, text.as_bytes())?;
        Ok(moves)
    }

    /// What was written, as any other command would load it.
    pub fn solver(&self) -> Result<Solver> {
        self.setup.solver_for(&setup::load(&self.path())?, None, None)
    }
}

/// The manifest that keeps just these of the inherited rules, in this order, and its moves.
pub fn extension(
    name: &str,
    extends: &Path,
    strategy: Option<&str>,
    inherited: &[String],
    order: &[&str],
) -> (Node, Vec<Move>) {
    let mut fields = vec![
        Node::word(&FORMAT.to_string()).keyed("format"),
        Node::string(name).keyed("name"),
        Node::string(&extends.to_string_lossy()).keyed("extends"),
    ];
    fields.extend(strategy.map(|strategy| Node::string(strategy).keyed("strategy")));
    let (mut manifest, moves) = (Node::group("Ruleset(", fields), moves(inherited, order));
    let dropped = inherited.iter().filter(|name| !order.contains(&name.as_str()));
    manifest.append("disable", dropped.map(|name| Node::string(name)).collect());
    let written = |(rule, other): &Move| match other {
        Some(other) => movement("Before", &[rule, other]),
        None => movement("Last", &[rule]),
    };
    manifest.append("move", moves.iter().map(written).collect());
    (manifest, moves)
}

/// The fewest moves that give this order: the longest subsequence that is in order already stays.
fn moves(inherited: &[String], order: &[&str]) -> Vec<Move> {
    let places: BTreeMap<&str, usize> = inherited.iter().map(String::as_str).zip(0..).collect();
    let places: Vec<usize> = order.iter().map(|name| places[name]).collect();
    // For each rule, the length of the longest such subsequence that starts with it.
    let mut lengths = vec![1; order.len()];
    for at in (0..order.len()).rev() {
        let later = (at + 1..order.len()).filter(|later| places[*later] > places[at]);
        lengths[at] += later.map(|later| lengths[later]).max().unwrap_or(0);
    }
    let (mut stays, mut from) = (vec![false; order.len()], 0);
    for length in (1..=lengths.iter().copied().max().unwrap_or(0)).rev() {
        let fits = |at: &usize| lengths[*at] == length && (from == 0 || places[*at] > places[from - 1]);
        let at = (from..order.len()).rev().find(fits).expect("a subsequence of this length starts there");
        (stays[at], from) = (true, at + 1);
    }
    let moving = (0..order.len()).rev().filter(|at| !stays[*at]);
    moving.map(|at| (order[at].to_owned(), order.get(at + 1).map(|next| (*next).to_owned()))).collect()
}

/// The way to one directory from another, so that the two can be moved together.
fn relative(to: &Path, from: &Path) -> Result<PathBuf> {
    let (to, from) = (Path::new(".").join(to).canonicalize()?, from.canonicalize()?);
    let shared = to.iter().zip(&from).take_while(|(a, b)| a == b).count();
    Ok(from.iter().skip(shared).map(|_| "..".as_ref()).chain(to.iter().skip(shared)).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_moves_give_the_order_and_are_the_fewest() {
        let inherited = ["a", "b", "c", "d", "e"].map(str::to_owned);
        for (order, count) in [("abcde", 0), ("bcdea", 1), ("eabcd", 1), ("edcba", 4), ("badce", 2), ("cdeab", 2)] {
            let order: Vec<&str> = order.split_inclusive(|_| true).collect();
            let (moves, mut rules) = (super::moves(&inherited, &order), inherited.to_vec());
            for (rule, other) in &moves {
                rules.retain(|it| it != rule);
                let place = rules.iter().position(|it| Some(it) == other.as_ref()).unwrap_or(rules.len());
                rules.insert(place, rule.clone());
            }
            assert_eq!((rules.concat(), moves.len()), (order.concat(), count));
        }
    }
}
