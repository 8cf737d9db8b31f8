//! Rules with bounds.
//!
//! In such a rule `positive(a)` does not just fail for a parameter: the caller learns which sign would decide it, and
//! can go on under that condition.

use super::evaluate::{Evaluator, Solver};
use super::library::{Library, Variant};
use crate::facts::{self, Doubt};
use crate::term::{self, INFINITY, Term};

/// The first sign that a rule has missed.
#[derive(Default)]
struct Asked(Option<Term>);

/// Whether a constant is known to be positive. If only its sign is missing, that is remembered.
pub(super) fn is_positive_or_asked(term: Term) -> bool {
    let sign = if term.has_x() { Err(Doubt::Unknown) } else { facts::sign(term) };
    if let Err(Doubt::Sign(open)) = sign {
        term::cache::<Asked>().borrow_mut().0.get_or_insert(open);
    }
    sign.is_ok_and(|sign| sign.is_gt())
}

impl Library {
    /// What a rule makes of `Definite(f, a, b)` with rising bounds, and what it takes not to be zero.
    pub fn apply_definite(&self, rule: &Variant, integral: Term, solver: Solver) -> Result<(Term, Vec<Term>), Doubt> {
        let (arguments, written) = (integral.children(), &self.loaded.rules[rule.record].record.bounds);
        let is_infinite = |bound: &Term| bound.contains(Term::symbol(INFINITY));
        if !arguments[1..].iter().map(is_infinite).eq(written.iter().map(|text| text.contains(INFINITY))) {
            return Err(Doubt::Unknown);
        }
        term::cache::<Asked>().take();
        let evaluator = Evaluator::new(self, Some(solver));
        match evaluator.run(&rule.clause, arguments) {
            Some(result) => Ok((result, evaluator.assumptions())),
            None => Err(term::cache::<Asked>().take().0.map_or(Doubt::Unknown, Doubt::Sign)),
        }
    }
}
