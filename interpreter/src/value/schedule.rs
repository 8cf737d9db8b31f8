//! Chooses the terms that an iteration rewrites: the cheapest of their classes that have not had their turn.

use super::graph::{Graph, Operator, is_atom};
use crate::term::{Kind, LIST, Term, limits};
use integrule_schema::Mark;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::RefCell;
use std::collections::hash_map::Entry;

/// A form may have this many times the leaves of the term that is saturated, and so many more.
const GROWTH: u32 = 8;
const EXTRA_LEAVES: u32 = 160;

/// A term, and what is to be done with it.
#[derive(Clone, Copy)]
pub struct Task {
    pub term: Term,
    /// If it is on the way to a normal form, an identity of the family that leads there, and the rounds so far.
    pub towards: Option<(usize, u32)>,
}

#[derive(Default)]
pub struct Agenda {
    root: Option<Term>,
    /// Whether the identities marked `Explores` take part.
    explores: bool,
    /// The reading of `limits::spent` at which the run ends.
    pub ends: u64,
    pub most_leaves: u32,
    pub tasks: Vec<Task>,
    pub next_tasks: Vec<Task>,
    /// Each identity with the subterms of the tasks that it has yet to see: its record, its variant, and the subterm.
    pub offered: Vec<(usize, usize, Term)>,
    /// What their searchers have found in this iteration: the record, the subterm and the result.
    pub found: RefCell<Vec<(usize, Term, Term)>>,
    /// What the identities have made of a term, each result with the record of its identity.
    pub results: FxHashMap<Term, SmallVec<[(usize, Term); 2]>>,
    /// The subterms of `results`, in the order in which they were seen.
    pub seen: Vec<Term>,
    explored: FxHashSet<Term>,
    /// The terms that were on the way to a normal form, with an identity of the family.
    pub passed: FxHashSet<(Term, usize)>,
}

impl Agenda {
    pub fn begin(&mut self, root: Term, work: u64, explores: bool) {
        if explores != self.explores {
            (self.results, self.explored) = Default::default();
        }
        (self.root, self.explores, self.ends) = (Some(root), explores, limits::spent().saturating_add(work));
        self.most_leaves = root.leaves().saturating_mul(GROWTH).saturating_add(EXTRA_LEAVES);
        (self.tasks, self.next_tasks) = Default::default();
    }

    /// Runs a job that can be done without. It gets half of the work that is left, so that others get a turn.
    pub fn optional<T>(&self, job: impl FnOnce() -> T) -> Option<T> {
        let left = self.ends.saturating_sub(limits::spent());
        (left > 0).then(|| limits::attempt(left / 2 + 200, job).ok()).flatten()
    }
}

/// Shows `visit` the subterms that are neither atoms nor lists, outermost first.
pub fn compound_parts(term: Term, visit: &mut dyn FnMut(Term)) {
    term.walk(&mut |part| {
        if !is_atom(part) && Operator::of(part) != Operator::Call(LIST) {
            visit(part);
        }
        !is_atom(part)
    });
}

/// The term and those of its parts in which something may cancel: sums, and what a call or a root encloses.
fn contexts(term: Term, found: &mut Vec<Term>) {
    found.push(term);
    compound_parts(term, &mut |part| match part.kind() {
        Kind::Sum(_) => found.push(part),
        Kind::Power(_, exponent) if exponent.is_integer() => {}
        Kind::Power(..) | Kind::Call(..) => {
            found.extend(part.children().iter().filter(|child| matches!(child.kind(), Kind::Product(_))))
        }
        _ => {}
    });
}

/// Sets the tasks of the next iteration, and offers their new subterms to the identities.
pub fn plan(graph: &mut Graph) {
    let Some(root) = graph.analysis.agenda.root else { return };
    let mut parts = Vec::new();
    contexts(graph[graph.analysis.nodes[&root]].data.best(), &mut parts);
    contexts(root, &mut parts);
    let mut tasks = std::mem::take(&mut graph.analysis.agenda.next_tasks);
    let mut classes = FxHashSet::default();
    for class in parts.iter().filter_map(|part| graph.analysis.nodes.get(part)).map(|id| graph.find(*id)) {
        let (forms, agenda) = (&graph[class].data, &graph.analysis.agenda);
        let is_open = |term: &Term| !agenda.explored.contains(term) && graph.analysis.nodes.contains_key(term);
        // No form of an atom is cheaper.
        if classes.insert(class) && !is_atom(forms.best()) {
            tasks.extend(forms.0.iter().map(|form| form.term).find(is_open).map(|term| Task { term, towards: None }));
        }
    }
    let (library, agenda) = (graph.analysis.library, &mut graph.analysis.agenda);
    agenda.offered.clear();
    agenda.found.get_mut().clear();
    for task in &tasks {
        agenda.explored.extend(task.towards.is_none().then_some(task.term));
        compound_parts(task.term, &mut |part| {
            if let Entry::Vacant(unseen) = agenda.results.entry(part) {
                unseen.insert(SmallVec::new());
                agenda.seen.push(part);
                for variant in library.identity_candidates(part) {
                    let identity = &library.identities[variant];
                    let is_exact = !identity.has(Mark::UpToConstant) && !identity.has(Mark::Real);
                    if is_exact && (agenda.explores || !identity.has(Mark::Explores)) {
                        agenda.offered.push((identity.record, variant, part));
                    }
                }
            }
        });
    }
    agenda.offered.sort_by_key(|(record, ..)| *record);
    agenda.tasks = tasks;
}
