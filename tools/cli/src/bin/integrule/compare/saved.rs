//! Reads the runs to compare from the rows that `bench` or `compare` wrote.

use crate::bench::{Problem, Row};
use crate::rows::Rows;
use crate::terminal;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

/// The rows of one run, in their order.
pub type Saved = (String, Vec<Row>);

/// Whether a file starts as a row does. No problem starts so.
pub fn is_rows(path: &Path) -> bool {
    let start = || integrule::problems::open(path).ok()?.take(2).split(b'\n').next()?.ok();
    path.is_file() && start().is_some_and(|start| start == b"{\"")
}

/// A row of `compare` says which run it is of.
#[derive(Deserialize)]
struct Labelled {
    part: Option<String>,
    #[serde(flatten)]
    row: Row,
}

/// The runs, each with the problems that all of them have. The shards of a run are joined.
pub fn read(files: &[PathBuf]) -> Result<Vec<Saved>> {
    // With its name, what its rows have in common.
    let mut runs: Vec<(Saved, (Option<String>, String))> = Vec::new();
    for file in files {
        let mut parts: BTreeMap<Option<String>, Vec<Row>> = BTreeMap::new();
        for line in Rows::read(std::slice::from_ref(file))?.lines() {
            let Labelled { part, row } = serde_json::from_str(line)
                .with_context(|| format!("{} holds no rows of `bench --rows` or `compare --rows`", file.display()))?;
            parts.entry(part).or_default().push(row);
        }
        for (part, rows) in parts {
            let (label, indices) =
                ((part, rows[0].run.clone()), BTreeSet::from_iter(rows.iter().map(|it| it.problem.index)));
            let is_other_shard = |known: &[Row]| known.iter().all(|row| !indices.contains(&row.problem.index));
            match runs.iter_mut().find(|((_, known), its)| *its == label && is_other_shard(known)) {
                Some(((_, known), _)) => known.extend(rows),
                None => {
                    let name = label.0.as_deref().and_then(|part| Some(part.split_once(' ')?.1.to_owned()));
                    let name = name.filter(|name| runs.iter().all(|((known, _), _)| known != name));
                    runs.push(((name.unwrap_or_else(|| file.display().to_string()), rows), label));
                }
            }
        }
    }
    paired(runs.into_iter().map(|(run, _)| run).collect())
}

/// Problems are matched by their text, since two runs may have numbered them differently. They get the numbers of the first.
fn paired(runs: Vec<Saved>) -> Result<Vec<Saved>> {
    let keyed = |(name, mut rows): Saved| {
        rows.sort_by_key(|row| row.problem.index);
        let mut seen = BTreeMap::new();
        let key = |row: Row| {
            let text = (row.problem.input(), row.problem.var.clone());
            let repeats: &mut usize = seen.entry(text.clone()).or_default();
            *repeats += 1;
            ((text, *repeats), row)
        };
        (name, rows.into_iter().map(key).collect::<BTreeMap<_, _>>())
    };
    let mut runs: Vec<_> = runs.into_iter().map(keyed).collect();
    let first = runs.first().into_iter().flat_map(|(_, rows)| rows);
    let shared = first.filter(|(key, _)| runs.iter().all(|(_, rows)| rows.contains_key(key)));
    let mut shared: Vec<_> = shared.map(|(key, row)| (row.problem.index, key.clone())).collect();
    ensure!(!shared.is_empty(), "the saved runs have no problem in common");
    shared.sort();
    for (name, rows) in runs.iter().filter(|(_, rows)| rows.len() > shared.len()) {
        terminal::note(format!(
            "{} of the {} problems of {name} are in every run, and count",
            shared.len(),
            rows.len()
        ));
    }
    let rows = |rows: &mut BTreeMap<_, Row>| {
        let renumbered = |(index, key): &(usize, _)| {
            rows.remove(key).map(|row| Row { problem: Problem { index: *index, ..row.problem }, ..row })
        };
        shared.iter().filter_map(renumbered).collect()
    };
    Ok(runs.iter_mut().map(|(name, all)| (name.clone(), rows(all))).collect())
}
