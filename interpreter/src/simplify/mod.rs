//! Makes an antiderivative shorter.
//!
//! A greedy pass shortens subterms from the inside out, and `saturated` then hands small answers to the e-graph of
//! values. Only the terms of the answer's outermost sum may change by a piecewise constant.

mod antiderivative;
mod chart;
mod circle;
mod collect;
mod gather;
mod rational;
mod readable;
mod saturated;
mod shorten;
#[cfg(test)]
mod tests;
mod writer;

pub use saturated::may_be_disguised;

use crate::rule::Library;
use crate::term::{Term, limits};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::rc::Rc;

/// The work that the search for other forms may take: a fixed part, a part for each leaf of the answer, and the most.
const LEAST_WORK: u64 = 60_000;
const WORK_FOR_A_LEAF: u64 = 1_000;
const MOST_WORK: u64 = 800_000;
/// A sum with more terms is not searched for pairs or subsets of them, which takes quadratic time.
const LONG_SUM: usize = 48;

/// Shortens the antiderivatives of one integrand, and remembers what it has learnt of their subterms.
pub struct Simplifier<'a> {
    library: &'a Library,
    integrand: Term,
    /// The reading of `limits::spent` after which no further form is tried.
    search_ends: Cell<u64>,
    /// The shortest form so far of each term that the algebra has seen, and of each that the identities have seen.
    shortened: Memo<Term, Term>,
    rewritten: Memo<Term, Term>,
    /// Whether an identity has made a call or a power longer, so that only saturation can tell if it pays.
    enlarged: Cell<bool>,
    /// One spelling for each radicand, up to a positive number.
    radicands: RefCell<Vec<Term>>,
    prepared: Memo<Term, Term>,
    tidied: Memo<Term, Term>,
    groups: Memo<(Term, Freedom), Term>,
    circles: Memo<Term, Option<Rc<circle::Circle>>>,
    /// What the identities make of a term, up to a piecewise constant.
    shifted: Memo<Term, Vec<Term>>,
    /// Whether a product is piecewise constant.
    flat: Memo<Term, bool>,
}

/// By how much a form may differ from the term that it stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Freedom {
    Exact,
    UpToConstant,
}

impl<'a> Simplifier<'a> {
    pub fn new(library: &'a Library, integrand: Term) -> Self {
        Self {
            library,
            integrand,
            search_ends: Cell::default(),
            shortened: Memo::default(),
            rewritten: Memo::default(),
            enlarged: Cell::default(),
            radicands: RefCell::default(),
            prepared: Memo::default(),
            tidied: Memo::default(),
            groups: Memo::default(),
            circles: Memo::default(),
            shifted: Memo::default(),
            flat: Memo::default(),
        }
    }

    /// An antiderivative that is no longer than `answer`.
    pub fn simplify(&self, answer: Term) -> Term {
        let mut best = answer;
        self.within_budget(answer, || {
            self.improve(&mut best);
            best = readable::readable(best, self.integrand, answer.leaves());
        });
        best
    }

    fn within_budget<T>(&self, answer: Term, job: impl FnOnce() -> T) -> Option<T> {
        // Shared subterms can give an answer so many leaves that sums of their counts would overflow.
        if answer.leaves() > 1 << 24 {
            return None;
        }
        // The answer to a long sum is long by nature, and seldom repays the search.
        let for_a_leaf = WORK_FOR_A_LEAF / if self.integrand.terms().len() > LONG_SUM { 20 } else { 1 };
        let work = (LEAST_WORK + for_a_leaf * u64::from(answer.leaves())).min(MOST_WORK);
        self.search_ends.set(limits::spent() + work);
        // Once the search is over, as much again is left to put together what it found.
        limits::attempt(2 * work, job).ok()
    }

    /// Looks for a form that can be done without. It gets half of the work that is left, so that others get a turn.
    fn optional<T>(&self, job: impl FnOnce() -> T) -> Option<T> {
        let work = self.search_ends.get().saturating_sub(limits::spent()) / 2;
        (work > LEAST_WORK / 100).then(|| limits::attempt(work, job).ok()).flatten()
    }
}

/// Keeps `form` if it has fewer leaves than the best so far.
fn offer(best: &mut Term, form: impl Into<Option<Term>>) {
    if let Some(form) = form.into().filter(|form| form.leaves() < best.leaves()) {
        *best = form;
    }
}

struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::new(FxHashMap::with_capacity_and_hasher(56, Default::default())))
    }
}

impl Memo<Term, Term> {
    /// A term stands for itself while its form is sought, which ends every cycle.
    fn form(&self, term: Term, compute: impl FnOnce() -> Term) -> Term {
        self.get(term, || {
            self.0.borrow_mut().insert(term, term);
            compute()
        })
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.borrow().get(&key) {
            return known.clone();
        }
        let value = compute();
        self.0.borrow_mut().insert(key, value.clone());
        value
    }
}
