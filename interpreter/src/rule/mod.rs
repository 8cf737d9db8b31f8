//! The rule language: compiling a ruleset's records, matching patterns and evaluating results.

mod behaviour;
mod claims;
mod clause;
mod compile;
mod conditions;
mod definite;
mod evaluate;
mod explain;
mod expression;
mod fit;
mod formula;
mod glance;
mod index;
mod lazy;
mod library;
mod load;
mod matcher;
mod names;
mod outline;
mod pattern;
mod plan;
pub mod primitives;
mod sieve;
mod signature;
mod sorts;
mod symbols;
mod table;
mod tabulated;
#[cfg(test)]
mod tests;
mod trace;
mod unfold;
mod written;

pub use claims::{Claims, Example};
pub use evaluate::open_integral;
pub use library::{Application, Library};
pub use sieve::Candidates;
pub use symbols::is_made_up;
pub use trace::{Branch, BranchId, BranchKind, Owner, branches_run, traced};
pub use written::Written;
