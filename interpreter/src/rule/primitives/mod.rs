//! The registry of the primitives that rules call by name. The table in the docs is made from it.

mod algebra;
mod conic;
mod curve;
mod line;
mod list;
mod number;
mod risch;
mod role;
mod special;
mod structure;

pub use role::Role;

use crate::term::Term;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// An operation on terms. It gives nothing where it does not apply, and a test gives nothing where it fails.
#[derive(Debug)]
pub struct Primitive {
    pub name: &'static str,
    pub(super) role: Role,
    pub(super) arity: usize,
    /// The name with its arguments, as in `degree(u)`, and what it gives.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test makes the page of primitives from it"))]
    help: (&'static str, &'static str),
    pub(super) run: fn(&[Term]) -> Option<Term>,
    /// Whether its results are worth remembering within a problem.
    pub(super) costly: bool,
}

impl Primitive {
    pub(super) fn differentiates(&self) -> bool {
        self.role == Role::Derivative
    }
}

/// Finds a function of a pattern. Rules cannot name it.
pub(super) static AS_FUNCTION: Primitive =
    costly("as_function(u, list)", "The f with `u = f(list)`.", |a| super::symbols::as_function(a[0], a[1].as_list()?));

/// The primitives under their headings.
pub static GROUPS: [(&str, &[Primitive]); 9] = [
    ("Numbers and constants", number::PRIMITIVES),
    ("Lists", list::PRIMITIVES),
    ("Structure", structure::PRIMITIVES),
    ("Algebra", algebra::PRIMITIVES),
    ("Towers", risch::PRIMITIVES),
    ("Declared functions", special::PRIMITIVES),
    ("Algebraic curves", curve::PRIMITIVES),
    ("Functions on a conic", conic::PRIMITIVES),
    ("The real line", line::PRIMITIVES),
];

const fn cheap(signature: &'static str, help: &'static str, run: fn(&[Term]) -> Option<Term>) -> Primitive {
    let (mut place, mut name, mut arity) = (0, signature, 1);
    while place < signature.len() {
        match signature.as_bytes()[place] {
            b'(' => name = signature.split_at(place).0,
            b',' => arity += 1,
            _ => {}
        }
        place += 1;
    }
    Primitive { name, role: Role::of(name), arity, help: (signature, help), run, costly: false }
}

const fn costly(signature: &'static str, help: &'static str, run: fn(&[Term]) -> Option<Term>) -> Primitive {
    Primitive { costly: true, ..cheap(signature, help, run) }
}

/// The mark on a branch of a traced library.
pub(super) static RAN: Primitive =
    cheap("ran(u, n)", "u, with a note that the branch n has run.", |a| super::trace::note(a[0], a[1]));

fn truth(holds: bool) -> Option<Term> {
    holds.then(Term::truth)
}

fn list_of(items: impl IntoIterator<Item = Term>) -> Option<Term> {
    Some(Term::list(&items.into_iter().collect::<smallvec::SmallVec<[Term; 8]>>()))
}

pub(super) fn all() -> impl Iterator<Item = &'static Primitive> {
    GROUPS.iter().flat_map(|(_, primitives)| *primitives)
}

pub(super) fn find(name: &str) -> Option<&'static Primitive> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Primitive>> = LazyLock::new(|| all().map(|p| (p.name, p)).collect());
    BY_NAME.get(name).copied()
}

#[cfg(test)]
mod tests {
    use super::{GROUPS, Primitive};

    /// Set `UPDATE_DOCS` to write the page again.
    #[test]
    fn the_page_of_primitives_is_made_from_the_registry() {
        let mut page = "# Primitives\n\nThe operations that [rules](rules.md) call by name. One that does not apply has no value, \
                        and so has a test that fails.\n"
            .to_owned();
        for (heading, primitives) in GROUPS {
            page += &format!("\n## {heading}\n\n| primitive | value |\n|---|---|\n");
            page.extend(
                primitives.iter().map(|Primitive { help: (call, value), .. }| format!("| `{call}` | {value} |\n")),
            );
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/primitives.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap().replace('\r', ""), page);
    }
}
