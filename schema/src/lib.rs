//! The RON ruleset format. This crate is internal to integrule: the format is stable, this Rust interface is not.
#![doc(hidden)]

mod records;
mod text;

pub use records::*;
pub use text::Text;
