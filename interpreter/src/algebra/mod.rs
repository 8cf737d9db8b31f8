//! Exact algebra on terms.

mod derivative;

pub use derivative::{derivative, derivative_by};
