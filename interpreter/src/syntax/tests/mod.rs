//! Tests of reading and printing, with the standard functions.

mod errors;
mod output;
mod properties;
mod typed;

use super::Spellings;
use crate::rule::Library;
use crate::term;
use std::sync::{Arc, LazyLock};

static STANDARD: LazyLock<Arc<Library>> = LazyLock::new(|| {
    let loaded = integrule_schema::load_shipped("standard", integrule_rulesets::FILES);
    Arc::new(loaded.and_then(Library::compile).unwrap_or_else(|problem| panic!("{problem}")))
});

/// Runs `job` where terms know the standard functions.
fn with_functions<T: Send>(job: impl FnOnce(&Spellings) -> T + Send) -> T {
    term::scope(Some(STANDARD.clone()), || job(&STANDARD.spellings))
}
