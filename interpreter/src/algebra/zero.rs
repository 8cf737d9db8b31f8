//! The zero test: a quick numeric refutation, then exact arithmetic, and for a constant its true value.

use super::Field;
use super::evaluation::{Reading, evaluated, irrational_parts};
use crate::term::{self, Class, Kind, Term, limits};
use num_complex::Complex64;

/// A value and a bound on its rounding error.
type Estimate = (Complex64, f64);

const ROUNDING: f64 = 1e-13;
const OTHER_POINT: u64 = 0x5555_AAAA_3333;

/// The constants of this problem that were taken for zero on their values alone.
#[derive(Default)]
struct Presumed {
    zeros: Vec<Term>,
    /// While a proof is sought, none is.
    forbidden: bool,
}

/// Runs `job`, which must not unwind, with a zero test that trusts exact arithmetic alone.
pub fn without_presuming<T>(job: impl FnOnce() -> T) -> T {
    let before = std::mem::replace(&mut term::cache::<Presumed>().borrow_mut().forbidden, true);
    let result = job();
    term::cache::<Presumed>().borrow_mut().forbidden = before;
    result
}

/// Whether a constant vanishes numerically. If so, it is noted for [`presumed_zeros`].
pub fn presume_zero(constant: Term) -> bool {
    let forbidden = term::cache::<Presumed>().borrow().forbidden;
    let vanishes = !forbidden && evaluated(constant) == Reading::Zero;
    let presumed = &mut term::cache::<Presumed>().borrow_mut().zeros;
    presumed.extend((vanishes && !presumed.contains(&constant)).then_some(constant));
    vanishes
}

/// The constants that have counted as zero so far, though exact arithmetic did not show it.
pub fn presumed_zeros() -> Vec<Term> {
    term::cache::<Presumed>().borrow().zeros.clone()
}

/// Whether a term is zero for all values of its symbols. Distinct calls count as unrelated, but in a constant.
pub fn is_zero(term: Term) -> bool {
    match term.kind() {
        Kind::Number(number) => number.is_zero(),
        Kind::Product(factors) => factors.iter().any(|factor| is_zero(*factor)),
        Kind::Power(base, n) => n.as_number().is_some_and(|n| n.is_positive()) && is_zero(base),
        Kind::Sum(_) => {
            let (exactly, perhaps) = term::memoized(term, move || {
                let (value, error) = estimate(term, 0);
                let surely_not = value.norm() > 1e3 * error;
                let is_transcendental =
                    || !term.has_x() && term.class() > Class::Algebraic && irrational_parts(term) > 1;
                (!surely_not && Field::new(&[term]).import(term).is_zero(), term.is_numeric() || is_transcendental())
            });
            exactly || perhaps && presume_zero(term)
        }
        _ => false,
    }
}

/// Whether the difference is zero. It is built only if the estimates agree.
pub fn are_equal(a: Term, b: Term) -> bool {
    let apart = || {
        let ((a, a_error), (b, b_error)) = (estimate(a, 0), estimate(b, 0));
        (a - b).l1_norm() > 2e3 * (a_error + b_error)
    };
    // Calls count as unrelated in an estimate, but not in a constant, which the difference may be.
    let has_call = |term: Term| term.class() > Class::Algebraic;
    a == b || (has_call(a) || has_call(b) || !apart()) && is_zero(a - b)
}

/// The quotient of two terms, if it is free of x.
pub fn ratio(above: Term, below: Term) -> Option<Term> {
    if below.is_zero() {
        return None;
    }
    let across = |first: u64, second: u64| times(estimate(above, first), estimate(below, second));
    let ((a, a_error), (b, b_error)) = (across(0, OTHER_POINT), across(OTHER_POINT, 0));
    if (a - b).l1_norm() > 2e3 * (a_error + b_error) {
        return None;
    }
    let quotient = above / below;
    if !quotient.has_x() {
        return Some(quotient);
    }
    if is_zero(below) {
        return None;
    }
    let factored = super::factor(quotient);
    if !factored.has_x() {
        return Some(factored);
    }
    // A common factor with radicals in its coefficients does not cancel, but shows in a value.
    let value = |x: i64| limits::attempt(u64::MAX, || super::factor(factored.at(Term::int(x)))).ok();
    super::is_rational_function(factored).then(|| (0..3).find_map(value).filter(|k| is_zero(factored - *k)))?
}

fn rounded(value: Complex64, error: f64) -> Estimate {
    (value, error + ROUNDING * value.l1_norm())
}

fn times(a: Estimate, b: Estimate) -> Estimate {
    rounded(a.0 * b.0, a.1 * b.0.l1_norm() + b.1 * a.0.l1_norm() + a.1 * b.1)
}

/// The value at a point where each symbol and call is an arbitrary complex number near the unit circle.
/// Only what holds x differs from point to point.
fn estimate(term: Term, point: u64) -> Estimate {
    limits::spend(1);
    match term.kind() {
        Kind::Number(number) => rounded(number.to_f64().into(), 0.0),
        Kind::Symbol("I") => (Complex64::I, 0.0),
        Kind::Sum(terms) => {
            let plus = |a: Estimate, b: Estimate| rounded(a.0 + b.0, a.1 + b.1);
            let sum = move || terms.iter().map(|term| estimate(*term, point)).fold((Complex64::ZERO, 0.0), plus);
            if term.leaves() < 16 { sum() } else { term::memoized((term, point), sum) }
        }
        Kind::Product(factors) => {
            factors.iter().map(|factor| estimate(*factor, point)).fold((Complex64::ONE, 0.0), times)
        }
        Kind::Power(base, exponent) => {
            let ((b, base_error), (n, exponent_error)) = (estimate(base, point), estimate(exponent, point));
            let (value, drift) = match exponent.as_i64().and_then(|n| i32::try_from(n).ok()) {
                Some(n) => (b.powi(n), 0.0),
                None => {
                    // Adding zero makes a negative zero positive, so that the cut is approached from above.
                    let logarithm = Complex64::new(b.re, b.im + 0.0).ln();
                    ((n * logarithm).exp(), exponent_error * logarithm.l1_norm())
                }
            };
            let relative = (n.l1_norm() + 1.0) * 2.0 * base_error / b.l1_norm() + drift;
            rounded(value, if relative < 0.1 { relative * value.l1_norm() } else { f64::INFINITY })
        }
        Kind::Symbol(_) | Kind::Variable | Kind::Call(..) => {
            let bits = (term.fingerprint() ^ if term.has_x() { point } else { 0 }).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let part = |shift: u32| f64::from((bits >> shift) as u16) / 65536.0;
            (Complex64::new(0.6 + 0.7 * part(48), 0.1 + 0.4 * part(32)), 0.0)
        }
    }
}
