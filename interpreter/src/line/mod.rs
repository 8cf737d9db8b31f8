//! Expressions on the real line: where they can be singular, and their one-sided limits. `docs/real-line.md` has the
//! method.
//!
//! Here x and all parameters are real, and the current facts hold. An answer that depends on a sign that they leave
//! open names it, and `facts::cases` then tries both.

mod equation;
mod expansion;
mod limit;
mod period;
mod points;
mod scale;
mod series;
mod singular;
#[cfg(test)]
mod tests;
mod zeros;

pub use limit::{Approach, Limit, limit};
pub use period::{Phase, common_period, even_rate, period, phases};
pub use points::{End, Family, Interval, Points};
pub use singular::{Hazard, hazards, singular_points, zeros};

use crate::facts::{self, Doubt, Fact};
use crate::term::Term;
use crate::term::limits::{self, Stop};

/// The facts that the parameters of these terms are real.
fn real_parameters(terms: &[Term]) -> Vec<Fact> {
    facts::parameters(Term::list(terms)).into_iter().map(Fact::Real).collect()
}

/// Gives up on `job` if it takes too long or divides by zero. The caller's own budget and deadline still unwind.
fn bounded<T>(work: u64, job: impl FnOnce() -> T) -> Result<T, Doubt> {
    let result = limits::attempt(work, job);
    if matches!(result, Err(Stop::Deadline)) {
        limits::stop(Stop::Deadline);
    }
    limits::spend(0);
    result.map_err(|_| Doubt::Unknown)
}
