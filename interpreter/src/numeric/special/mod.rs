//! The special functions, on the whole complex plane.

use super::ball::Ball;
use super::real::Real;

/// The value of a built-in special function. `listed` is the number of upper parameters of `hyper`.
pub fn evaluate<R: Real>(_head: &str, _listed: usize, _arguments: &[Ball<R>]) -> Option<Ball<R>> {
    None
}
