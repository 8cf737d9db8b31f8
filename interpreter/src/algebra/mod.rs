//! Exact algebra on terms.

mod derivative;
pub mod polynomial;

pub use derivative::{derivative, derivative_by};
