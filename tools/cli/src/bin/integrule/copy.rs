//! Writes out a ruleset for editing.

use crate::ruleset_files::{self, movement, rule_names};
use crate::setup::{self, Setup};
use crate::terminal::{self, counted};
use anyhow::{Context, Result, ensure};
use clap::Args;
use integrule_interpreter::api::Engine;
use integrule_rulesets::FILES;
use integrule_schema::{Loaded, MANIFEST, Node, decode, load_shipped, shipped_names};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, process::ExitCode};

#[derive(Args)]
#[command(after_help = "Examples:
  integrule copy default my-rules && integrule --rules my-rules 'x*sin(x)'
  integrule copy my-rules shuffled --shuffle 7")]
pub struct Arguments {
    /// The name of a shipped ruleset, or the directory of another
    #[arg(value_name = "NAME|DIR")]
    name: PathBuf,
    /// A new or empty directory
    #[arg(value_name = "DIR")]
    directory: PathBuf,
}

pub fn run(Arguments { name, directory }: &Arguments, setup: &Setup) -> Result<ExitCode> {
    ensure!(setup.shuffle.len() < 2, "a copy has one order, so --shuffle takes one seed");
    let (shipped, home) =
        (shipped_names(FILES).find(|shipped| name.as_os_str() == *shipped), ruleset_files::directory(name));
    let engine = shipped.map_or_else(|| setup::load(name), |name| Ok(Engine::new(load_shipped(name, FILES))?))?;
    ruleset_files::ensure_empty(directory)?;
    let mut files: BTreeMap<PathBuf, Vec<u8>> = BTreeMap::new();
    for (path, text) in FILES.iter().filter(|_| shipped.is_some()) {
        files.extend(Path::new(path).strip_prefix(name).map(|path| (path.to_owned(), text.as_bytes().to_vec())));
    }
    if shipped.is_none() {
        for path in ruleset_files::under(home)?.iter().chain(engine.records().on_disk.keys()) {
            if let Some(inner) = path.strip_prefix(home).ok().filter(|inner| stays_inside(inner)) {
                files.insert(
                    inner.to_owned(),
                    fs::read(path).with_context(|| format!("cannot read {}", path.display()))?,
                );
            }
        }
    }
    let bytes = files.entry(MANIFEST.into()).or_default();
    let mut document = ruleset_files::parse(&home.join(MANIFEST), decode(&bytes[..])?)?;
    let (original, manifest) = (document.to_string(), &mut document.items[0]);
    if shipped.is_none() {
        anchor(manifest, home, engine.records())?;
    }
    if let Some(seed) = setup.shuffle.first() {
        let shuffled = engine.shuffled(*seed)?;
        let mut moves: Vec<Node> =
            rule_names(shuffled.records()).iter().map(|name| movement("Last", &[name])).collect();
        moves.iter_mut().take(1).for_each(|first| first.before.push(format!("// The order of --shuffle {seed}.")));
        manifest.append("move", moves);
    }
    if document.to_string() != original {
        *bytes = document.to_string().into_bytes();
    }
    files.iter().try_for_each(|(path, content)| ruleset_files::create(&directory.join(path), content))?;
    terminal::note(format!("wrote {}; use them with --rules {}", counted(files.len(), "file"), directory.display()));
    Ok(ExitCode::SUCCESS)
}

fn stays_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

/// Makes what a manifest finds outside its own directory an absolute path, so that the copy finds it too.
fn anchor(manifest: &mut Node, home: &Path, loaded: &Loaded) -> Result<()> {
    let home = Path::new(".").join(home).canonicalize()?;
    let absolute = |path: &Path| Node::string(&path.to_string_lossy());
    if let Some(files) = manifest.field_mut("files") {
        files.replace_items(|file| {
            let path = file.as_string().filter(|path| !stays_inside(path.as_ref()))?;
            Some(vec![absolute(&home.join(path).canonicalize().ok()?)])
        });
    }
    let base = manifest.texts("extends").pop().unwrap_or_else(|| "standard".to_owned());
    let is_loaded = |directory: &PathBuf| {
        let manifest = directory.join(MANIFEST).canonicalize().ok();
        *directory != home && loaded.on_disk.keys().any(|path| path.canonicalize().ok() == manifest)
    };
    let places = [home.join(&base), home.with_file_name(&base)].into_iter().filter_map(|path| path.canonicalize().ok());
    if let Some(base) = places.into_iter().find(is_loaded).filter(|base| !base.starts_with(&home)) {
        manifest.set("extends", absolute(&base), &["files"]);
    }
    Ok(())
}
