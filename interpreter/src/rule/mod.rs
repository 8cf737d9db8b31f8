//! The rule language: compiling a ruleset's records, matching patterns and evaluating results.

mod compile;
mod evaluate;
mod formula;
mod index;
mod library;
mod load;
mod matcher;
mod pattern;
pub mod primitives;
mod table;

pub use evaluate::{Solver, open_integral};
pub use library::{Application, Library, Variant};
pub use table::{Row, rows};
