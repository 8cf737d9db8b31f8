//! Sums a function's series.

use super::Program;
use crate::numeric::{Ball, Real, Size};
use crate::term::{self, Described, Term};

/// Terms are judged so many at a time, since some may be zero.
const BLOCK: i64 = 12;
const MOST_BLOCKS: i64 = 25;

/// The sum, which is undefined where the terms do not fall off at least as those of a geometric series do.
pub fn sum<R: Real>(call: Described<'static>, arguments: &[Ball<R>], depth: usize) -> Option<Ball<R>> {
    let formula = call.behaviour.series?;
    let (mut sum, mut peak, mut previous) = (Ball::<R>::ZERO, R::Size::ZERO, R::Size::ZERO);
    for block in 0..MOST_BLOCKS {
        let program = term::memoized((call.head, block), move || {
            let terms = (block * BLOCK..(block + 1) * BLOCK).map(|k| call.value_with(formula, Term::int(k)));
            Program::new(call.arguments, &terms.collect::<Option<Vec<_>>>()?)
        });
        let terms = program?.run(arguments, depth)?;
        let size = terms.iter().fold(R::Size::ZERO, |size, term| size + term.bound());
        sum = terms.into_iter().fold(sum, |sum, term| sum + term);
        peak = peak.max(size);
        let is_last = block + 1 == MOST_BLOCKS;
        if !sum.is_defined() {
            break;
        } else if block > 0 && size * 4.0 <= previous && (is_last || size < R::rounding(peak)) {
            return Some(sum.widen(size * 4.0));
        }
        previous = size;
    }
    Some(Ball::UNDEFINED)
}
