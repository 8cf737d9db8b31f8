//! Checks an antiderivative by differentiation, and an equation by evaluation. `docs/verification.md` has the method.

mod comparison;
mod points;

pub use points::Random;

use crate::numeric::Tape;
use crate::term::{Term, limits};
use comparison::Comparison;

/// The most work for compiling, and for each point.
const WORK: u64 = 3_000_000;

/// What the numbers say of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Confirmed,
    /// True off the real axis, but false at a real point where a subterm lies exactly on a branch cut.
    OffCuts,
    Refuted,
    /// Too few points could be evaluated.
    Unknown,
}

/// Whether the derivative of `antiderivative` is `integrand`: for complex values, or for `real` ones only.
pub fn verify(antiderivative: Term, integrand: Term, real: bool) -> Verdict {
    judge(real, || {
        let mut tape = Tape::default();
        let claim = tape.compile(antiderivative);
        let (found, expected) = (tape.differentiate(claim), tape.compile(integrand));
        Comparison::new(tape, claim, found, expected)
    })
}

/// Whether `a` has the value of `b` wherever `b` has one: for complex values, or for `real` ones only.
pub fn equal(a: Term, b: Term, real: bool) -> Verdict {
    if a == b {
        return Verdict::Confirmed;
    }
    judge(real, || {
        let mut tape = Tape::default();
        let (found, expected) = (tape.compile(a), tape.compile(b));
        Comparison::new(tape, found, found, expected)
    })
}

fn judge(real: bool, compile: impl FnOnce() -> Comparison) -> Verdict {
    within_budget(compile).map_or(Verdict::Unknown, |comparison| comparison.verdict(real))
}

/// Gives up on `job` if it takes too long. The caller's own budget and deadline still unwind.
fn within_budget<T>(job: impl FnOnce() -> T) -> Option<T> {
    let result = limits::attempt(WORK, job).ok();
    limits::spend(0);
    result
}
