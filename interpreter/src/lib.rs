//! Symbolic integration by rules that are data.
#![allow(dead_code, unused_imports)]

mod algebra;
mod numeric;
mod simplify;
mod syntax;
mod term;
mod verify;
