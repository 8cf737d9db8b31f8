//! Carries what an identity made of a subterm into the term around it, where the algebra can cancel it.
//!
//! Congruence alone puts `1 - erf(z)` for `erfc(z)` in every parent, but only as a node. To see what cancels, the
//! same choice must be made at every occurrence and the result multiplied out, which takes a whole term.

use super::graph::{Graph, equate, is_atom};
use super::rewrites::ALGEBRA;
use super::schedule::{Task, compound_parts};
use crate::algebra;
use crate::term::Term;

/// The most rounds on the way to a normal form, which a family of identities need not have.
const MOST_ROUNDS: u32 = 16;
/// An identity that applies in no more places than this is also tried in each of them alone.
const MOST_PLACES_ALONE: usize = 3;

/// A subterm, and what the identity with this record made of it.
#[derive(Clone, Copy)]
struct Change {
    record: usize,
    from: Term,
    to: Term,
}

/// The term with the outermost of the changes made.
fn changed(term: Term, changes: &[Change]) -> Term {
    term.replace(&mut |part| {
        changes.iter().find(|change| change.from == part).map(|change| change.to).or(is_atom(part).then_some(part))
    })
}

/// One fraction with its numerator and each factor of its denominator multiplied out, where products meet.
fn multiplied_out(term: Term) -> Term {
    let is_below = |factor: &Term| factor.exponent().as_i64().is_some_and(|n| n < 0) && !is_atom(factor.base());
    let expanded = algebra::expand(term);
    if !expanded.terms().iter().flat_map(Term::factors).any(is_below) {
        return expanded;
    }
    let (below, above): (Vec<Term>, Vec<Term>) = algebra::together(term).factors().iter().partition(|f| is_below(f));
    let below = below.into_iter().map(|factor| algebra::expand(factor.base()).pow(factor.exponent()));
    Term::product(below.chain([algebra::expand(Term::product(above))]))
}

/// Merges the class of a term with what `job` makes of it, if that can be afforded.
fn offer(graph: &mut Graph, term: Term, reason: &str, job: impl FnOnce() -> Term) -> Option<Term> {
    let agenda = &graph.analysis.agenda;
    let form = agenda.optional(job).filter(|form| form.leaves() <= agenda.most_leaves)?;
    if form != term {
        equate(graph, term, form, reason.into());
    }
    Some(form)
}

pub fn carry_out(graph: &mut Graph, task: Task) {
    let (library, agenda, mut changes) = (graph.analysis.library, &graph.analysis.agenda, Vec::new());
    agenda.optional(|| {
        compound_parts(task.term, &mut |from| {
            let results = agenda.results.get(&from).into_iter().flatten();
            changes.extend(results.map(|&(record, to)| Change { record, from, to }));
        })
    });
    changes.sort_by_key(|change| change.record);
    if let Some((first, round)) = task.towards {
        changes.retain(|change| library.families[change.record] == first);
        return towards_normal_form(graph, task.term, &changes, first, round);
    }
    let term = task.term;
    let is_best = graph[graph.analysis.nodes[&term]].data.best() == term;
    offer(graph, term, ALGEBRA, || algebra::factor(term));
    offer(graph, term, ALGEBRA, || algebra::expand(term));
    for all in changes.chunk_by(|a, b| a.record == b.record) {
        let name = &library.loaded.identities[all[0].record].record.name;
        let alone = all.chunks(1).filter(|_| (2..=MOST_PLACES_ALONE).contains(&all.len()));
        for some in [all].into_iter().chain(alone) {
            offer(graph, term, name, || algebra::compact(changed(term, some)));
        }
        // Every form of a class leads to much the same normal form, so only the best sets out.
        let first = library.families[all[0].record];
        if is_best && graph.analysis.agenda.passed.insert((term, first)) {
            let own: Vec<Change> = changes.iter().copied().filter(|c| library.families[c.record] == first).collect();
            towards_normal_form(graph, term, &own, first, 0);
        }
    }
}

/// One round of applying a family of identities everywhere, however long the term grows on the way.
fn towards_normal_form(graph: &mut Graph, term: Term, changes: &[Change], first: usize, round: u32) {
    let Some(change) = changes.first().filter(|_| round < MOST_ROUNDS) else {
        offer(graph, term, ALGEBRA, || algebra::compact(term));
        return;
    };
    // One identity a round, so that each step of an explanation has one name.
    let changes = &changes[..changes.partition_point(|other| other.record == change.record)];
    let name = &graph.analysis.library.loaded.identities[change.record].record.name;
    if let Some(next) = offer(graph, term, name, || multiplied_out(changed(term, changes)))
        && graph.analysis.agenda.passed.insert((next, first))
    {
        graph.analysis.agenda.next_tasks.push(Task { term: next, towards: Some((first, round + 1)) });
    }
}
