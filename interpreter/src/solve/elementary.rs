//! Decides whether to say that an integrand has no elementary antiderivative.

use super::{Ending, Solution};
use crate::algebra::risch;
use crate::term::{Class, Term};

/// The work for a proof about an integral that stays open.
const WORK_IF_OPEN: u64 = 2_000_000;
/// Beside an answer the proof is only a remark, so it gets this much work and a share of what the answer took.
const WORK_IF_SOLVED: u64 = 10_000;
const SHARE_IF_SOLVED: u64 = 16;

/// Whether it is proved that the integrand has no elementary antiderivative.
pub fn is_never_elementary(integrand: Term, solution: &Solution) -> bool {
    let work = match solution.ending {
        Ending::Solved { .. } if solution.value.class() <= Class::Elementary => return false,
        Ending::Solved { .. } => WORK_IF_SOLVED + solution.work / SHARE_IF_SOLVED,
        Ending::Timeout | Ending::Refuted(_) | Ending::Failed(_) => return false,
        _ => WORK_IF_OPEN,
    };
    risch::is_never_elementary(integrand, work)
}
