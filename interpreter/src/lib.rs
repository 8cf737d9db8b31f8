//! Symbolic integration by rules that are data.

#[macro_use]
mod confine;

mod algebra;
pub mod api;
mod check;
mod definite;
mod facts;
mod line;
mod numeric;
mod real;
mod rule;
mod search;
mod simplify;
mod solve;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod value;
mod verify;
