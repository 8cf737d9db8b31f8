//! The files of a ruleset on disk, for the commands that write them.

use crate::output;
use anyhow::{Context, Result, anyhow, ensure};
use integrule_schema::{Diagnostic, Layer, Loaded, MANIFEST, Node, Source, decode};
use std::fs;
use std::path::{Path, PathBuf};

/// A ruleset's directory, given as that or as its manifest.
pub fn directory(path: &Path) -> &Path {
    path.parent().filter(|_| path.ends_with(MANIFEST)).unwrap_or(path)
}

/// The files under a directory, in order. Hidden ones and links to directories are passed over.
pub fn under(directory: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(Path::new(".").join(directory)).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut files = Vec::new();
    for entry in entries.with_context(|| format!("cannot read {}", directory.display()))? {
        let path = directory.join(entry.file_name());
        match entry.file_type()? {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            kind if kind.is_dir() => files.append(&mut under(&path)?),
            _ => files.extend(path.is_file().then_some(path)),
        }
    }
    files.sort();
    Ok(files)
}

pub fn parse(path: &Path, text: String) -> Result<Node> {
    Node::read(&Source { path: path.display().to_string(), text: text.into(), layer: Layer::default() })
        .map_err(refusal)
}

/// An error of the loader, without the label that the program gives every error.
pub fn refusal(diagnostic: Diagnostic) -> anyhow::Error {
    anyhow!("{}", diagnostic.to_string().trim_start_matches("error: "))
}

/// A file that is to be rewritten.
pub struct File {
    pub path: PathBuf,
    pub document: Node,
    bytes: Vec<u8>,
}

impl File {
    pub fn read(path: PathBuf) -> Result<Self> {
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let text = decode(&bytes[..])?;
        let is_intact = str::from_utf8(&bytes).is_ok() || !text.contains(char::REPLACEMENT_CHARACTER);
        ensure!(is_intact, "{} is neither UTF-8 nor UTF-16, so rewriting it would lose characters", path.display());
        Ok(Self { document: parse(&path, text)?, path, bytes })
    }

    pub fn new(path: PathBuf, document: Node) -> Self {
        Self { path, document, bytes: Vec::new() }
    }

    /// The manifest, or the list of records.
    pub fn value(&mut self) -> &mut Node {
        &mut self.document.items[0]
    }

    pub fn edit(&self) -> (PathBuf, String) {
        (self.path.clone(), self.document.to_string())
    }

    pub fn is_changed(&self) -> bool {
        decode(&self.bytes[..]).ok() != Some(self.document.to_string())
    }

    /// Writes it in UTF-8, with the line ends that it had.
    pub fn write(&self) -> Result<()> {
        let line_end = if self.bytes.contains(&b'\r') { "\r\n" } else { "\n" };
        output::replace(&self.path, self.document.to_string().replace('\n', line_end).as_bytes())
    }

    fn restore(&self) -> Result<()> {
        if self.bytes.is_empty() { Ok(fs::remove_file(&self.path)?) } else { output::replace(&self.path, &self.bytes) }
    }
}

/// Writes all the files, or leaves all as they were.
pub fn write_together(files: &[File]) -> Result<()> {
    files.iter().try_for_each(|file| output::ensure_writable(&file.path))?;
    for (place, file) in files.iter().enumerate() {
        if let Err(error) = file.write() {
            files[..place].iter().try_for_each(File::restore)?;
            return Err(error);
        }
    }
    Ok(())
}

pub fn ensure_empty(directory: &Path) -> Result<()> {
    let empty = !directory.exists() || fs::read_dir(directory).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(empty, "{} exists, and is not an empty directory", directory.display());
    Ok(())
}

pub fn create(path: &Path, content: &[u8]) -> Result<()> {
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, content));
    written.with_context(|| format!("cannot write {}", path.display()))
}

pub fn rule_names(loaded: &Loaded) -> Vec<&str> {
    loaded.rules.iter().map(|entry| &*entry.record.name).collect()
}

/// One entry of a manifest's `move`.
pub fn movement(kind: &str, globs: &[&str]) -> Node {
    Node::group(&format!("{kind}("), globs.iter().map(|glob| Node::string(glob)))
}
