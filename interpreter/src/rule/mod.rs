//! The rule language: compiling a ruleset's records, matching patterns and evaluating results.

mod compile;
mod conditions;
mod evaluate;
mod fit;
mod formula;
mod library;
mod load;
mod matcher;
mod outline;
mod pattern;
pub mod primitives;
mod sieve;
mod signature;
mod table;

pub use evaluate::open_integral;
pub use library::{Application, Library, Variant};
pub use sieve::Candidates;
pub use table::{Row, Tables};
