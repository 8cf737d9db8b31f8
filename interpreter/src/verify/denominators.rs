//! Evaluates the denominators that hold special functions, since stand-in values cannot show that one vanishes.

use super::Verdict;
use crate::algebra::{self, Reading};
use crate::term::{Class, Kind, Term};

/// The verdict on an answer, lowered if it divides by a zero, or by a sum of constants that has no known value.
pub fn checked(answer: Term, integrand: Term, mut verdict: Verdict) -> Verdict {
    answer.walk(&mut |part| {
        if let Kind::Power(base, exponent) = part.kind()
            && exponent.coefficient().is_negative()
            && base.class() >= Class::Special
            && (!base.has_x() || base.is_sum() && algebra::irrational_parts(base) > 1)
        {
            match algebra::evaluated(base) {
                Reading::Zero => verdict = Verdict::Refuted,
                Reading::Unknown if base.is_sum() && base.is_numeric() && !integrand.contains(base.recip()) => {
                    verdict = if verdict == Verdict::Confirmed { Verdict::Unknown } else { verdict };
                }
                _ => {}
            }
        }
        part.class() >= Class::Special
    });
    verdict
}
