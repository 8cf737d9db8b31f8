//! Writes files so that what they held is never lost to a run that ends early.

use crate::terminal;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Gives a file its new content all at once, or leaves it as it was.
pub fn replace(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        let Some(mut draft) = Draft::beside(path)? else { return fs::write(path, content) };
        draft.file.write_all(content)?;
        draft.file.sync_all()?;
        fs::rename(&draft.path, &draft.target)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Fails now if [`replace`] would fail after a long run.
pub fn ensure_writable(path: &Path) -> Result<()> {
    Draft::beside(path).map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// Refuses to let the output of a flag take the place of one of these files.
pub fn ensure_apart(flag: &str, path: &Path, files: &[PathBuf]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    ensure!(files.iter().all(|file| real(file) != real(path)), "{flag} would overwrite {}", path.display());
    Ok(())
}

/// Opens an empty file. One of that name that holds anything is kept under another.
pub fn start_afresh(path: &Path) -> io::Result<File> {
    if fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0) && !is_stream(path) {
        File::options().append(true).open(path)?;
        let old = if path.is_symlink() { path.canonicalize()? } else { path.to_owned() };
        // The name ends otherwise, so that a pattern such as `part*.jsonl` does not pick it up.
        let kept = unused(&old, "old")?.0;
        fs::rename(&old, &kept)?;
        terminal::note(format!("what {} held is kept as {}", path.display(), kept.display()));
    }
    File::create(path)
}

/// Whether a path names one of the process's own outputs, which may be a file that a shell has opened.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|stream| path.starts_with(stream))
}

/// Creates the first of `path.old1`, `path.old2` and so on that does not exist.
fn unused(path: &Path, suffix: &str) -> io::Result<(PathBuf, File)> {
    let mut number = 0_u64;
    loop {
        number += 1;
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".{suffix}{number}"));
        match File::create_new(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => return Ok((name.into(), file?)),
        }
    }
}

/// A temporary file, which goes unless it has taken the place of its target.
struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// A device or a pipe has none, since it cannot be replaced.
    fn beside(path: &Path) -> io::Result<Option<Self>> {
        let old = fs::metadata(path).ok();
        if is_stream(path) || old.as_ref().is_some_and(|old| !old.is_file() && !old.is_dir()) {
            return Ok(None);
        }
        // Renaming would pass over a file's protection, and would replace a link.
        let target = match old {
            Some(_) => File::options().append(true).open(path).and_then(|_| path.canonicalize())?,
            None => path.to_owned(),
        };
        let (path, file) = unused(&target, "tmp")?;
        let draft = Self { file, path, target };
        old.map_or(Ok(()), |old| draft.file.set_permissions(old.permissions()))?;
        Ok(Some(draft))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
