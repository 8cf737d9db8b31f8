//! Compiles a shipped record when it is first used, since most problems need few of them.

use super::clause::Loader;
use crate::term::{self, limits};
use integrule_schema::{Diagnostic, Loaded};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

self_cell::self_cell!(
    /// The records of a ruleset, with their names resolved.
    pub struct Shelf {
        owner: Arc<Loaded>,
        #[covariant]
        dependent: Loader,
    }
);

/// A compiled record, or the way to compile it.
pub struct Lazy<T> {
    /// It is boxed, since most are never compiled.
    value: OnceLock<Box<T>>,
    compile: Option<Box<dyn Fn() -> T + Send + Sync>>,
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self { value: Box::new(value).into(), compile: None }
    }
}

impl<T: Send> Lazy<T> {
    /// The record must be in the index, which shows that it has no errors. No problem is charged for compiling it.
    pub fn later(shelf: &Arc<Shelf>, job: impl Fn(&Loader) -> Result<T, Diagnostic> + Send + Sync + 'static) -> Self {
        let shelf = shelf.clone();
        let compile = move || {
            let compiled = limits::aside(|| term::scope(None, || job(shelf.borrow_dependent())));
            compiled.expect("a record in the index compiles")
        };
        Self { value: OnceLock::new(), compile: Some(Box::new(compile)) }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(|| Box::new(self.compile.as_ref().expect("there is a value or a way to one")()))
    }
}
