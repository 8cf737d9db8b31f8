//! Tests of reading and printing, with the standard functions.

mod errors;
mod output;
mod pasted;
mod physics;
mod properties;
mod round_trip;
mod typed;

use super::Spellings;
use crate::term;
use crate::testing::STANDARD;

/// Runs `job` where terms know the standard functions.
fn with_functions<T: Send>(job: impl FnOnce(&Spellings) -> T + Send) -> T {
    term::scope(Some(STANDARD.clone()), || job(&STANDARD.spellings))
}
