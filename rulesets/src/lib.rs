//! The shipped rulesets, embedded as text. This crate is internal to integrule.
#![doc(hidden)]

/// The path (such as `default/ruleset.ron`) and the text of each file.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// Of all the RON files. `index.txt` is among the `FILES` only if this is its first line.
pub const DIGEST: &str = env!("RULESETS_DIGEST");
