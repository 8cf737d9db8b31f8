//! Keeps the records that helpers give for a function of x alone, such as the relations of `tan(x)`.
//!
//! They belong to the ruleset, not to a problem. Each is worked out in an arena of its own and no problem is charged for
//! that, so the work of a problem does not depend on those before it.

use super::evaluate::Evaluator;
use super::formula::{Clause, Formula};
use super::library::Library;
use crate::term::{self, Kind, Stored, Term, limits};
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// A helper that takes more is left to each problem.
const MOST_WORK: u64 = 20_000;

/// The index of the helper and the name of the function.
type Key = (usize, &'static str);

#[derive(Default)]
pub struct Tabulated(RwLock<FxHashMap<Key, Option<Arc<Stored>>>>);

fn gives_record(formula: &Formula) -> bool {
    match formula {
        Formula::Resolve(resolution) => gives_record(&resolution.formula),
        _ => matches!(formula, Formula::Call(head, _) if head.starts_with('{')),
    }
}

impl Library {
    /// The value of the helper with this index and these cases, if it is one that is kept.
    pub(super) fn tabulated(&self, index: usize, cases: &[Clause], arguments: &[Term]) -> Option<Term> {
        let [call] = arguments else { return None };
        let Kind::Call(head, [inner]) = call.kind() else { return None };
        // What is supposed of x could change the value.
        (inner.is_x() && gives_record(&cases[0].result) && !term::is_apart()).then_some(())?;
        let known = self.tabulated.0.read().unwrap_or_else(PoisonError::into_inner).get(&(index, head)).cloned();
        let stored = known.unwrap_or_else(|| {
            let value = || Evaluator::new(self, None).run_cases(cases, &[Term::inert_call(head, &[Term::x()])]);
            let job = || limits::attempt(MOST_WORK, || value().map(Stored::new)).ok().flatten().map(Arc::new);
            let stored = limits::aside(|| term::inner_scope(job));
            self.tabulated.0.write().unwrap_or_else(PoisonError::into_inner).insert((index, head), stored.clone());
            stored
        });
        Some(stored?.term())
    }
}
