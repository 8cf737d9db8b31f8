//! Writes an antiderivative with steps and absolute values as one formula for each interval.

use crate::algebra;
use crate::definite::{self, Integral};
use crate::facts::{self, Fact};
use crate::line::End;
use crate::term::{Term, limits};

const WORK: u64 = 3_000_000;
const MOST_INTERVALS: usize = 64;

/// Formulas from left to right, each with the end of its interval, if the ends are few and their order is known.
pub fn by_intervals(answer: Term) -> Option<Vec<(Term, End)>> {
    let job = || {
        let mut pending = vec![Integral { integrand: answer, low: End::MinusInfinity, high: End::Infinity }];
        let mut found: Vec<(Term, End)> = Vec::new();
        while let Some(piece) = pending.pop() {
            (found.len() + pending.len() < MOST_INTERVALS).then_some(())?;
            if piece.integrand.is_piecewise() {
                pending.extend(definite::pieces(piece).ok()?.into_iter().rev());
                continue;
            }
            let formula = shortest(piece.integrand);
            found.pop_if(|(before, _)| algebra::is_zero(*before - formula));
            found.push((formula, piece.high));
        }
        Some(found)
    };
    let real: Vec<Fact> = facts::parameters(answer).into_iter().map(Fact::Real).collect();
    limits::attempt(WORK, || facts::supposing(&real, job).ok()?).ok()?
}

/// A sum of terms is easier to compare with its neighbours than a product, so it may be a little longer.
fn shortest(formula: Term) -> Term {
    let (expanded, compact) = (algebra::expand_in_x(formula), algebra::compact(formula));
    if expanded.leaves() <= compact.leaves() + 6 { expanded } else { compact }
}
