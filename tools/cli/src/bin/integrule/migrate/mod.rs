//! Rewrites a ruleset of format 1 in format 2, with its comments and its meaning.

mod order;
mod sorts;

use crate::ruleset_files::{self, File, refusal};
use crate::terminal::{self, counted};
use anyhow::{Context, Result, ensure};
use clap::Args;
use integrule_interpreter::api::Engine;
use integrule_rulesets::FILES;
use integrule_schema::{Loaded, MANIFEST, Node, glob_matches, load_directory, load_edited};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Example:
  integrule migrate my-rules && integrule check my-rules

The files are rewritten in place, and only if the result loads.")]
pub struct Arguments {
    /// The directory of a ruleset in format 1
    #[arg(value_name = "DIR")]
    directory: PathBuf,
}

pub fn run(Arguments { directory }: &Arguments) -> Result<ExitCode> {
    let directory = ruleset_files::directory(directory);
    ensure!(directory.join(MANIFEST).exists(), "`{}` is no directory with a {MANIFEST}", directory.display());
    let engine = Engine::new(load_directory(directory, FILES))?;
    let (old, mut manifest) = (engine.records(), File::read(directory.join(MANIFEST))?);
    if manifest.value().field("format").and_then(Node::as_number) != Some(1) {
        terminal::note(format!("{} is in format 2 already", directory.display()));
        return Ok(ExitCode::SUCCESS);
    }
    let mut files = Vec::new();
    for name in manifest.value().texts("files") {
        let path = directory.join(&name);
        let is_own = path.canonicalize()?.starts_with(Path::new(".").join(directory).canonicalize()?);
        ensure!(is_own, "{name} lies outside the ruleset, where others may use it\n  = help: copy it in first");
        files.push(File::read(path)?);
    }
    let inherited = order::inherited(directory, &manifest)?;
    let replace = manifest.value().texts("replace");
    let borrowed = borrowed(old, &mut files, &replace)?;
    if !borrowed.is_empty() {
        let names = (1..).map(|n| if n == 1 { "helpers.ron".to_owned() } else { format!("helpers-{n}.ron") });
        let name = names.into_iter().find(|name| !directory.join(name).exists()).unwrap_or_default();
        let comment = "What these rules use of the helpers and tables that were inherited in format 1.";
        files.push(File::new(directory.join(&name), Node::file(comment, Node::group("[", borrowed))));
        manifest.value().append("files", vec![Node::string(&name)]);
    }
    let mut own = Vec::new();
    for record in files.iter_mut().flat_map(|file| &mut file.value().items) {
        sorts::declare(record, old);
        own.extend(record.texts("name"));
    }
    let load = |manifest: &File| {
        load_edited(directory, FILES, &files.iter().chain([manifest]).map(File::edit).collect::<Vec<_>>())
    };
    let unchanged = "the ruleset would not load in format 2, so nothing was changed";
    order::rename(directory, &mut manifest, &own, &inherited)?;
    manifest.value().set("format", Node::word("2"), &[]);
    let draft = load(&manifest).map_err(refusal).context(unchanged)?;
    order::restore(manifest.value(), &draft, old);
    let new = Engine::new(load(&manifest)).context(unchanged)?;
    let is_same = ruleset_files::rule_names(new.records()) == ruleset_files::rule_names(old);
    ensure!(is_same, "format 2 would give the rules another order, so nothing was changed");
    files.push(manifest);
    ruleset_files::write_together(&files)?;
    terminal::note(format!("wrote {} in format 2", counted(files.len(), "file")));
    Ok(ExitCode::SUCCESS)
}

/// The names that a record may call, or take a table from.
fn uses(record: &Node) -> BTreeSet<String> {
    let formulas = ["pattern", "conditions", "when", "result", "cases", "values", "derivatives", "definition"];
    let mut names: BTreeSet<String> =
        formulas.iter().flat_map(|key| record.texts(key)).flat_map(sorts::calls).collect();
    for row in record.texts("table").iter().chain(&record.texts("rows")) {
        names.extend(row.split(|c: char| !c.is_alphanumeric() && c != '_').chain([&**row]).map(str::to_owned));
    }
    names
}

/// Exports the ruleset's own helpers, and gives the records of `format_1` files that it needs, directly or not.
fn borrowed(old: &Loaded, files: &mut [File], replace: &[String]) -> Result<Vec<Node>> {
    let export = |record: &mut Node| record.set("export", Node::word("true"), &["table", "cases"]);
    let (mut direct, mut own) = (BTreeSet::new(), BTreeSet::new());
    for record in files.iter_mut().flat_map(|file| &mut file.value().items) {
        direct.append(&mut uses(record));
        own.extend(record.texts("name").into_iter().map(|name| (record.head() == "Table", name)));
        if record.head() == "Define" {
            export(record);
        }
    }
    let mut offered = Vec::new();
    for source in old.sources().filter(|source| source.layer.compatibility) {
        offered.append(&mut Node::read(source).map_err(refusal)?.items[0].items);
    }
    let name = |record: &Node| record.texts("name").concat();
    let is_own = |record: &Node| own.contains(&(record.head() == "Table", name(record)));
    offered.retain(|record| !is_own(record) || !replace.iter().any(|glob| glob_matches(glob, &name(record))));
    let is_direct = |record: &Node| direct.contains(&name(record)) && !is_own(record);
    let mut needed: BTreeSet<String> = offered.iter().filter(|record| is_direct(record)).map(name).collect();
    let mut waiting: Vec<String> = needed.iter().cloned().collect();
    while let Some(next) = waiting.pop() {
        let used = offered.iter().filter(|record| name(record) == next).flat_map(uses);
        waiting.extend(used.filter(|used| needed.insert(used.clone())));
    }
    offered.retain(|record| matches!(record.head(), "Define" | "Table") && needed.contains(&name(record)));
    for record in &mut offered {
        record.before.clear();
        if record.head() == "Define" && is_direct(record) {
            export(record);
        }
    }
    Ok(offered)
}
