//! Exact algebra on terms.

mod ansatz;
mod bulk;
pub mod curve;
mod derivative;
mod divisors;
mod evaluation;
mod expansion;
mod export;
mod field;
mod forms;
mod fraction;
mod hermite;
mod holonomic;
mod laurent;
mod linear;
mod numbers;
mod partial_fractions;
pub mod polynomial;
mod recurrence;
mod residues;
pub mod risch;
mod sampling;
mod shape;
mod sign;
mod substitution;
mod univariate;
mod zero;

pub use ansatz::{Bounds, undetermined_coefficients};
pub use bulk::Scales;
pub use derivative::derivative;
pub use evaluation::{Reading, approximate, evaluated, irrational_parts};
pub use expansion::{coefficients, expand, expand_in_x};
pub use field::Field;
pub use forms::{compact, factor, factor_list, together};
pub use fraction::Fraction;
pub use hermite::hermite_reduce;
pub use holonomic::holonomic_reduce;
pub use laurent::constant_term;
pub use numbers::{common_measure, rational_value, with_numbers_undisguised};
pub use partial_fractions::{divide, expand_in_powers, partial_fractions};
pub use recurrence::Families;
pub use residues::{conjugate_residues, inverse_modulo};
pub use shape::{is_polynomial, is_rational_function};
pub use sign::{seems_negative, sign};
pub use substitution::{decompose, in_terms_of, with_name_for};
pub use univariate::Univariate;
pub use zero::{are_equal, is_zero, presume_zero, presumed_zeros, ratio, without_presuming};

#[cfg(test)]
mod tests;
