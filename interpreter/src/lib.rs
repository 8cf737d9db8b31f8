//! Symbolic integration by rules that are data.
#![allow(dead_code, unused_imports)]

mod algebra;
pub mod api;
mod check;
mod numeric;
mod rule;
mod search;
mod simplify;
mod solve;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod verify;
