//! The RON ruleset format. This crate is internal to integrule: the format is stable, this Rust interface is not.
#![doc(hidden)]

mod borrow;
mod compatibility;
mod compose;
mod deferred;
mod diagnostic;
mod document;
mod load;
mod manifest;
mod merge;
mod pairs;
mod parallel;
mod pick;
mod plain;
mod records;
mod rule;
mod salvage;
mod source;
mod text;

pub use compose::{Entry, Loaded};
pub use diagnostic::{Diagnostic, nearest};
pub use document::Node;
pub use load::{MANIFEST, Shipped, load, load_directory, load_edited, load_shipped, shipped_names};
pub use manifest::{Cost, FORMAT, Move, Strategy};
pub use parallel::in_parts;
pub use pick::glob_matches;
pub use records::*;
pub use rule::{Rule, Statement, UNINTEGRABLE};
pub use source::{Layer, Source, decode, decoding};
pub use text::Text;

use pairs::pairs;
