//! Finds the helper cases and the branches that no test reached, and the files that the manifest omits.

use super::{Fault, Finding, Subject, is_own, subjects};
use crate::rule::{Branch, BranchId, BranchKind, Library, Owner};
use integrule_schema::{Diagnostic, Source};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

const MANIFEST: &str = "ruleset.ron";

/// The branches that gave a value.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub(super) ran: FxHashSet<BranchId>,
    /// Those that did so on the way to a step that was confirmed.
    pub(super) confirmed: FxHashSet<BranchId>,
    /// Those that did so in a confirmed claim of the helper with this index.
    pub(super) claimed: FxHashSet<(usize, BranchId)>,
}

impl Coverage {
    pub fn add(&mut self, other: &Self) {
        self.ran.extend(&other.ran);
        self.confirmed.extend(&other.confirmed);
        self.claimed.extend(&other.claimed);
    }

    /// Where a branch should have run and did not, in words that follow "never ran".
    fn lack(&self, library: &Library, owner: Owner, branch: &Branch) -> Option<&'static str> {
        match owner {
            _ if !self.ran.contains(&branch.id) => Some(""),
            _ if branch.computes && !self.confirmed.contains(&branch.id) => Some(" in a step that was confirmed"),
            // A step may hide a wrong case, behind a factor 0 or an exponent 0. A basis cannot.
            Owner::Helper(index)
                if branch.kind == BranchKind::Case
                    && !library.loaded.defines[index].record.basis.is_empty()
                    && !self.claimed.contains(&(index, branch.id)) =>
            {
                Some(" in a test of its basis")
            }
            _ => None,
        }
    }

    /// The ruleset's own branches that went untested, though all that can reach them was `checked`, by record.
    pub fn gaps(&self, library: &Library, branches: &[(Owner, Branch)], checked: &[Subject]) -> Vec<(String, Finding)> {
        let unchecked: Vec<Subject> = subjects(library).into_iter().filter(|it| !checked.contains(it)).collect();
        let is_settled = |owner: Owner| match owner {
            Owner::Rule(index) => checked.contains(&Subject::Rule(index)),
            Owner::Identity(index) => checked.contains(&Subject::Identity(index)),
            Owner::Helper(_) => unchecked.is_empty() || stays_in_checked_file(library, owner, &unchecked),
        };
        // The cases of a rule share its branches, and so do the rows of a table.
        let mut done: FxHashSet<BranchId> =
            branches.iter().filter(|(owner, _)| !is_settled(*owner)).map(|(_, branch)| branch.id).collect();
        let mut gaps = Vec::new();
        let mut reported: Vec<(&Source, &Branch)> = Vec::new();
        // A branch comes before what holds it, and is not worth a word if that never ran.
        for (owner, branch) in branches.iter().rev() {
            let (name, source) = name_and_source(library, *owner);
            let is_inside = |(file, outer): &(&Source, &Branch)| {
                std::ptr::eq(*file, source)
                    && outer.span.start <= branch.span.start
                    && branch.span.end <= outer.span.end
            };
            let lack = self.lack(library, *owner, branch);
            let is_gap = lack.is_some() && is_own(library, source) && done.insert(branch.id);
            if !is_gap || reported.iter().any(is_inside) {
                continue;
            }
            reported.push((source, branch));
            let how = lack.unwrap_or_default();
            let message = match branch.kind {
                BranchKind::Case => format!("this case of `{name}` never ran{how}"),
                BranchKind::Choice => format!("this branch of `{name}` never ran{how}"),
                BranchKind::Term => format!("this term of `{name}` was never other than 0{how}"),
            };
            let hint = "add an example that needs it, to a rule that gets here or to its helper, or delete it";
            let diagnostic = Diagnostic::in_file(source, branch.span.clone(), message).hint(hint);
            gaps.push((name.to_owned(), Finding { fault: Fault::Unreached, diagnostic }));
        }
        gaps.reverse();
        gaps
    }
}

/// Whether a helper can be called only from records of its own file, none of which is `unchecked`.
fn stays_in_checked_file(library: &Library, helper: Owner, unchecked: &[Subject]) -> bool {
    let file = name_and_source(library, helper).1;
    let mut neighbours = library.loaded.defines.iter().filter(|entry| std::ptr::eq(&*entry.source, file));
    file.layer.format > 1
        && neighbours.all(|entry| !entry.record.export && entry.record.home.is_none())
        && unchecked.iter().all(|subject| !std::ptr::eq(subject.source(library), file))
}

fn name_and_source(library: &Library, owner: Owner) -> (&str, &Source) {
    let of = |subject: Subject| (subject.name(library), subject.source(library));
    match owner {
        Owner::Helper(index) => of(Subject::Helper(index)),
        Owner::Rule(index) => of(Subject::Rule(index)),
        Owner::Identity(index) => of(Subject::Identity(index)),
    }
}

/// A finding for each `.ron` file below the ruleset's directory that was not read.
pub fn omitted_files(library: &Library, home: &Path) -> Vec<Finding> {
    let read: Vec<PathBuf> = library.loaded.on_disk.keys().filter_map(|path| path.canonicalize().ok()).collect();
    let mut files = ron_files(home);
    files.retain(|file| file.canonicalize().is_ok_and(|file| !read.contains(&file)));
    let finding = |file: PathBuf| {
        let relative = file.strip_prefix(home).unwrap_or(&file).display();
        let hint = format!("add \"{relative}\" to `files` in {}", home.join(MANIFEST).display());
        let diagnostic = Diagnostic::new(format!("the manifest omits {}", file.display())).hint(hint);
        Finding { fault: Fault::Omitted, diagnostic }
    };
    files.into_iter().map(finding).collect()
}

/// The `.ron` files below a directory, in order, but for hidden ones and those of other rulesets.
pub fn ron_files(directory: &Path) -> Vec<PathBuf> {
    let listed = if directory.as_os_str().is_empty() { Path::new(".") } else { directory };
    let mut files = Vec::new();
    for entry in listed.read_dir().into_iter().flatten().flatten() {
        let path = directory.join(entry.file_name());
        match entry.file_type() {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            Ok(kind) if kind.is_dir() && !path.join(MANIFEST).exists() => files.extend(ron_files(&path)),
            _ => files.extend(path.extension().is_some_and(|extension| extension == "ron").then_some(path)),
        }
    }
    files.sort();
    files
}
