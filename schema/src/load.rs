//! Finds a ruleset and all that it extends, on disk or among the shipped ones, and reads their files.

use crate::manifest::Manifest;
use crate::{Diagnostic, Layer, Loaded, Source, Text, borrow, decode};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io, sync::Arc};

pub const MANIFEST: &str = "ruleset.ron";
const INDEX: &str = "index.txt";
const STANDARD: &str = "standard";
/// The most bytes in all the files of a ruleset.
const MAX_BYTES: u64 = 32 << 20;
/// The longest chain of rulesets that extend one another.
const MAX_CHAIN: usize = 64;

/// The path (such as `default/ruleset.ron`) and the text of each embedded file.
pub type Shipped = &'static [(&'static str, &'static str)];

pub fn shipped_names(shipped: Shipped) -> impl Iterator<Item = &'static str> {
    shipped.iter().filter_map(|(path, _)| path.strip_suffix(MANIFEST)?.strip_suffix('/'))
}

/// Loads the ruleset in the directory `name` or, if there is none, the shipped ruleset of that name.
pub fn load(name: impl AsRef<Path>, shipped: Shipped) -> Result<Loaded, Diagnostic> {
    let path = name.as_ref();
    match path.parent() {
        Some(directory) if path.ends_with(MANIFEST) => load_directory(directory, shipped),
        _ if path.join(MANIFEST).exists() => load_directory(path, shipped),
        _ if path.exists() && !shipped_names(shipped).any(|name| path == Path::new(name)) => {
            Err(Diagnostic::new(format!("`{}` is not a ruleset", path.display()))
                .hint(format!("a ruleset is a directory with a {MANIFEST}")))
        }
        _ => load_shipped(&path.to_string_lossy(), shipped),
    }
}

pub fn load_directory(directory: &Path, shipped: Shipped) -> Result<Loaded, Diagnostic> {
    Loader::new(shipped).load_whole(Home::Directory(directory.to_owned()))
}

/// Loads a directory as it would be with these texts in these of its files.
pub fn load_edited(directory: &Path, shipped: Shipped, edits: &[(PathBuf, String)]) -> Result<Loaded, Diagnostic> {
    Loader { edits: edits.to_vec(), ..Loader::new(shipped) }.load_whole(Home::Directory(directory.to_owned()))
}

pub fn load_shipped(name: &str, shipped: Shipped) -> Result<Loaded, Diagnostic> {
    let mut loader = Loader::new(shipped);
    let home = loader.shipped_home(name);
    let home = home.ok_or_else(|| loader.suggest(Diagnostic::new(format!("there is no ruleset `{name}`")), name))?;
    loader.load_whole(home)
}

/// Where a ruleset's files are.
#[derive(Clone, PartialEq)]
enum Home {
    Directory(PathBuf),
    Shipped(&'static str),
}

impl Home {
    /// The same for every way of naming one place.
    fn canonical(&self) -> Home {
        match self {
            Home::Directory(path) => Home::Directory(Path::new(".").join(path).canonicalize().unwrap_or(path.clone())),
            Home::Shipped(_) => self.clone(),
        }
    }
}

struct Loader {
    shipped: Shipped,
    bytes: u64,
    /// The rulesets that wait for the one being read, with their names.
    chain: Vec<(Home, String)>,
    /// The shipped functions whose names a user's ruleset has taken.
    yielded: Vec<String>,
    on_disk: BTreeMap<PathBuf, Arc<str>>,
    edits: Vec<(PathBuf, String)>,
}

impl Loader {
    fn new(shipped: Shipped) -> Self {
        Self { shipped, bytes: 0, chain: Vec::new(), yielded: Vec::new(), on_disk: BTreeMap::new(), edits: Vec::new() }
    }

    /// A user's function wins over a newer shipped one of its name: the shipped files are read again with another name.
    fn load_whole(&mut self, home: Home) -> Result<Loaded, Diagnostic> {
        let mut loaded = self.load(home.clone())?;
        if !loaded.yielded.is_empty() && loaded.faults.errors.is_empty() {
            loaded =
                Self { yielded: loaded.yielded, edits: self.edits.clone(), ..Self::new(self.shipped) }.load(home)?;
        }
        if loaded.functions.iter().any(borrow::is_needy)
            && let Ok(standard) = Self::new(self.shipped).load(Home::Shipped(STANDARD))
        {
            borrow::lend(&mut loaded, &standard);
        }
        loaded.rules.retain(|entry| !entry.record.dropped);
        loaded.on_disk = std::mem::take(&mut self.on_disk);
        loaded.unless_faulty()
    }

    fn load(&mut self, home: Home) -> Result<Loaded, Diagnostic> {
        let source = self.read(&home, MANIFEST).map_err(Diagnostic::new)?;
        let manifest = Manifest::read(&source)?;
        self.chain.push((home.canonical(), manifest.name.value.clone()));
        let mut loaded = match (&manifest.extends, manifest.root) {
            (Some(name), true) => {
                return Err(Diagnostic::on(&source, name, "a root ruleset extends nothing").hint("remove `root: true`"));
            }
            (Some(name), false) => self.load(self.extended(&home, name, &source)?)?,
            (None, true) => {
                let index = self.shipped.iter().find(|(path, _)| *path == INDEX && self.yielded.is_empty());
                Loaded { index: index.map(|(_, text)| *text), ..Loaded::default() }
            }
            (None, false) => {
                let standard = self.standard(&home);
                self.load(standard)?
            }
        };
        let shipped = matches!(home, Home::Shipped(_));
        let layer = Layer { depth: loaded.depth, format: manifest.format, shipped, compatibility: false };
        let mut read = |file: &Text, layer: Layer| {
            self.read(&home, file).map(|source| Arc::new(Source { layer, ..source })).map_err(|message| {
                Diagnostic::on(&source, file, message)
                    .hint(format!("`files` are relative to the {MANIFEST} that lists them"))
            })
        };
        let files = Diagnostic::gather(manifest.files.iter().map(|file| read(file, layer)))?;
        loaded.apply(&manifest, &source, &files).map_err(|error| loaded.faults.before(error))?;
        if let Some(file) = &manifest.format_1 {
            loaded.compatibility.push(read(file, Layer { format: 1, compatibility: true, ..layer })?);
        }
        Ok(loaded)
    }

    fn extended(&self, home: &Home, name: &Text, at: &Source) -> Result<Home, Diagnostic> {
        let error = |message: String| Diagnostic::on(at, name, message);
        let inside = match home {
            Home::Directory(directory) => Some(directory.join(&**name)).filter(|path| path.join(MANIFEST).exists()),
            Home::Shipped(_) => None,
        };
        let found = inside.map(Home::Directory).or_else(|| beside(home, name)).or_else(|| self.shipped_home(name));
        let found = found.ok_or_else(|| self.suggest(error(format!("there is no ruleset `{}`", &**name)), name))?;
        let canonical = found.canonical();
        if let Some(start) = self.chain.iter().position(|(home, _)| *home == canonical) {
            let cycle: Vec<&str> = self.chain[start..].iter().map(|(_, name)| name.as_str()).collect();
            return Err(error(format!("a cycle of extensions: {} -> {}", cycle.join(" -> "), cycle[0]))
                .hint("one of them must extend something else, such as \"default\""));
        }
        if self.chain.len() >= MAX_CHAIN {
            return Err(error(format!("the chain of extensions passes the limit of {MAX_CHAIN} rulesets")));
        }
        Ok(found)
    }

    /// A root ruleset named `standard` beside `home`, or else the shipped one.
    fn standard(&mut self, home: &Home) -> Home {
        let is_root = |home: &Home| {
            self.read(home, MANIFEST).is_ok_and(|source| Manifest::read(&source).map_or(true, |manifest| manifest.root))
        };
        beside(home, STANDARD).filter(is_root).unwrap_or(Home::Shipped(STANDARD))
    }

    fn shipped_home(&self, name: &str) -> Option<Home> {
        shipped_names(self.shipped).find(|shipped| *shipped == name).map(Home::Shipped)
    }

    fn suggest(&self, error: Diagnostic, name: &str) -> Diagnostic {
        let names: Vec<&str> = shipped_names(self.shipped).collect();
        let hint = format!("give a directory with a {MANIFEST}, or one of: {}", names.join(", "));
        error.suggest(name, names.into_iter(), &hint)
    }

    fn read(&mut self, home: &Home, file: &str) -> Result<Source, String> {
        let (path, text) = match home {
            Home::Directory(directory) => {
                let path = directory.join(file);
                (path.display().to_string(), self.read_file(&path).map(Cow::Owned))
            }
            Home::Shipped(name) => {
                let path = format!("{name}/{file}");
                let found = self.shipped.iter().find(|(shipped, _)| *shipped == path);
                // A checkout may have changed the line ends.
                let own = |text: &'static str| match text.split('\n').next().is_some_and(|line| line.ends_with('\r')) {
                    true => decode(text.as_bytes()).map(Cow::Owned),
                    false => Ok(Cow::Borrowed(text)),
                };
                let text = found.map_or(Err(io::ErrorKind::NotFound.into()), |(_, text)| own(text));
                (path, text.map(|text| self.yielded.iter().fold(text, |text, name| set_aside(&text, name).into())))
            }
        };
        match text {
            Ok(text) => Ok(Source { path, text, layer: Layer::default() }),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(format!("there is no file {path}")),
            Err(error) => Err(format!("cannot read {path}: {error}")),
        }
    }

    fn read_file(&mut self, path: &Path) -> io::Result<String> {
        if let Some((_, text)) = self.edits.iter().find(|(edited, _)| edited == path) {
            return Ok(text.clone());
        }
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        self.bytes = self.bytes.saturating_add(metadata.len());
        if self.bytes > MAX_BYTES {
            return Err(io::Error::other(format!("the ruleset passes the size limit of {} MiB", MAX_BYTES >> 20)));
        }
        let text = decode(fs::File::open(path)?)?;
        self.on_disk.insert(path.to_owned(), text.as_str().into());
        Ok(text)
    }
}

/// Another ruleset in the directory that holds `home`.
fn beside(home: &Home, name: &str) -> Option<Home> {
    let Home::Directory(directory) = home else { return None };
    let path = match directory.file_name() {
        Some(_) => directory.with_file_name(name),
        None => directory.join("..").join(name),
    };
    let found = (!name.contains(['/', '\\']) && path.join(MANIFEST).exists()).then_some(Home::Directory(path))?;
    (found.canonical() != home.canonical()).then_some(found)
}

/// The text with `standard_` before each use of a function's name.
fn set_aside(text: &str, function: &str) -> String {
    let in_name = |c: char| c.is_alphanumeric() || c == '_';
    let renamed = |part: &str| match part.strip_prefix(function) {
        Some("(" | "," | "]" | "\"") => format!("{STANDARD}_{part}"),
        _ => part.to_owned(),
    };
    text.split_inclusive(|c| !in_name(c)).map(renamed).collect()
}
