//! One problem under the current facts.

use super::{Ending, Settings, Solution, solve};
use crate::facts;
use crate::rule::Library;
use crate::term::{Term, limits};
use crate::verify::{self, Verdict};

/// Integrates what the facts make of the integrand, and simplifies the answer by them. With no facts it is [`solve`].
pub fn solve_assuming(
    library: &Library,
    integrand: Term,
    settings: &Settings,
    show: &dyn Fn(Term) -> String,
) -> Solution {
    if !facts::any() {
        return solve(library, integrand, settings, show);
    }
    let (deadline, work) = (limits::deadline(), settings.strategy.work);
    let refined = |term: Term| limits::attempt(work, || facts::refine(term)).unwrap_or(term);
    let mut solution = solve(library, refined(integrand), settings, show);
    if matches!(solution.ending, Ending::NoRule | Ending::BudgetSpent | Ending::Refuted(_)) {
        // A known sign can draw the search into a recurrence that a symbol never ends.
        limits::set_deadline(deadline);
        let integrand = refined(integrand);
        let generic = facts::without(|| solve(library, integrand, settings, show));
        if matches!(generic.ending, Ending::Solved { .. }) && holds(generic.value, integrand, generic.real) {
            solution = Solution { work: solution.work + generic.work, ..generic };
        }
    }
    if let Ending::Solved { verified } = solution.ending {
        let value = refined(solution.value);
        if value != solution.value && (!verified || holds(value, integrand, solution.real)) {
            solution.value = value;
        }
    }
    solution.assumptions.retain(|term| limits::attempt(work, || facts::may_vanish(*term)).unwrap_or(true));
    solution
}

fn holds(value: Term, integrand: Term, real: bool) -> bool {
    limits::attempt(u64::MAX, || verify::verify(value, integrand, real)) == Ok(Verdict::Confirmed)
}
