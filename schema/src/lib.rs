//! The RON ruleset format. This crate is internal to integrule: the format is stable, this Rust interface is not.
#![doc(hidden)]

mod compose;
mod diagnostic;
mod load;
mod manifest;
mod parallel;
mod records;
mod source;
mod text;

pub use compose::{Entry, Loaded, glob_matches};
pub use diagnostic::{Diagnostic, nearest};
pub use load::{Shipped, load, load_directory, load_shipped, shipped_names};
pub use manifest::{Cost, FORMAT, Move, Strategy};
pub use parallel::in_parts;
pub use records::*;
pub use source::{Source, decode, decoding};
pub use text::Text;
