//! Terms and shipped rulesets for the unit tests.

use crate::facts::Fact;
use crate::rule::Library;
use crate::syntax;
use crate::term::{self, Term};
use std::sync::{Arc, LazyLock};

fn shipped(name: &str) -> Arc<Library> {
    Arc::new(Library::compile(integrule_schema::load_shipped(name, integrule_rulesets::FILES).unwrap()).unwrap())
}

pub static STANDARD: LazyLock<Arc<Library>> = LazyLock::new(|| shipped("standard"));
pub static DEFAULT: LazyLock<Arc<Library>> = LazyLock::new(|| shipped("default"));

/// Runs `job` with the standard functions.
pub fn with_terms<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    term::scope(Some(STANDARD.clone()), job)
}

pub fn read(text: &str) -> Term {
    syntax::read_expression(text, "x", &STANDARD.spellings).unwrap()
}

/// The facts in a text such as `a > 0, n integer`.
pub fn facts(text: &str) -> Vec<Fact> {
    syntax::read_assumptions(text, 0..text.len(), "x", &STANDARD.spellings).unwrap().iter().map(Fact::from).collect()
}

pub fn assuming<T>(text: &str, job: impl FnOnce() -> T) -> T {
    crate::facts::supposing(&facts(text), job).unwrap()
}
