//! Checks an antiderivative by differentiation, and an equation by evaluation. `docs/verification.md` has the method.

mod comparison;
mod denominators;
mod points;
#[cfg(test)]
mod tests;

use crate::algebra::{Families, derivative};
use crate::facts;
use crate::numeric::Tape;
use crate::term::{Term, limits};
use comparison::Comparison;

/// The most work for compiling, and for each point.
const WORK: u64 = 3_000_000;
/// A difference quotient has the step 10 to this power.
const STEP_EXPONENT: i64 = -15;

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

/// How a term is claimed to relate to an expected one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Antiderivative,
    /// As `Antiderivative`, but by difference quotients, so that no known derivative is relied on.
    Slope,
    EqualUpToConstant,
}

/// Where a claim is tested.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Real,
    NearRealAxis,
    Plane,
}

/// A verdict, with what is known of an `Unknown` one.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub verdict: Verdict,
    /// How many values of functions with no numeric definition a mismatch rested on, if there was one.
    pub arbitrary_values: Option<usize>,
}

/// Whether the derivative of `antiderivative` is `integrand`: for complex values, or for `real` ones only.
pub fn verify(antiderivative: Term, integrand: Term, real: bool) -> Verdict {
    let evidence = examine(antiderivative, Relation::Antiderivative, integrand, usual_domain(real));
    let follows = evidence.arbitrary_values.is_some() && follows_by_recurrences(antiderivative, integrand, real);
    match if follows { Verdict::Confirmed } else { evidence.verdict } {
        verdict @ (Verdict::Confirmed | Verdict::Unknown) => denominators::checked(antiderivative, integrand, verdict),
        verdict => verdict,
    }
}

/// Whether the two sides agree once the calls that a declared recurrence relates are written in the same few.
fn follows_by_recurrences(antiderivative: Term, integrand: Term, real: bool) -> bool {
    let mut families = Families::default();
    let sides = within_budget(WORK, || Some([integrand, derivative(antiderivative)?].map(|it| families.in_bases(it))));
    let Ok(Some([expected, found])) = sides else { return false };
    examine(found, Relation::Equal, expected, usual_domain(real)).verdict == Verdict::Confirmed
}

/// Whether `a` has the value of `b` wherever `b` has one: for complex values, or for `real` ones only.
#[cfg(test)]
pub fn equal(a: Term, b: Term, real: bool) -> Verdict {
    if a == b { Verdict::Confirmed } else { examine(a, Relation::Equal, b, usual_domain(real)).verdict }
}

fn usual_domain(real: bool) -> Domain {
    if real { Domain::Real } else { Domain::NearRealAxis }
}

pub fn examine(claim: Term, relation: Relation, expected: Term, domain: Domain) -> Evidence {
    let compile = || {
        let [claim, expected] = [claim, expected].map(facts::with_values);
        let mut tape = Tape::default();
        let claim = tape.compile(if relation == Relation::Slope { difference_quotient(claim) } else { claim });
        let differentiated = matches!(relation, Relation::Antiderivative | Relation::EqualUpToConstant);
        let found = if differentiated { tape.differentiate(claim) } else { claim };
        let expected = tape.compile(expected);
        let expected = if relation == Relation::EqualUpToConstant { tape.differentiate(expected) } else { expected };
        Comparison::new(tape, [claim, found, expected], domain, relation != Relation::Slope)
    };
    match within_budget(WORK, compile) {
        Ok(comparison) => comparison.evidence(),
        // The claim is at a pole wherever x is, as `atanh(x/sqrt(x^2))` is.
        Err(limits::Stop::DivisionByZero) => Evidence { verdict: Verdict::Refuted, arbitrary_values: None },
        Err(_) => Evidence { verdict: Verdict::Unknown, arbitrary_values: None },
    }
}

fn difference_quotient(term: Term) -> Term {
    let step = Term::int(10).powi(STEP_EXPONENT);
    (term.at(Term::x() + step) - term.at(Term::x() - step)) / (step + step)
}

/// Gives up on `job` if it takes too long. The caller's own budget and deadline still unwind.
fn within_budget<T>(work: u64, job: impl FnOnce() -> T) -> Result<T, limits::Stop> {
    let result = limits::attempt(work, job);
    if result.as_ref().is_err_and(|stop| *stop == limits::Stop::Deadline) {
        limits::stop(limits::Stop::Deadline);
    }
    limits::spend(0);
    result
}
