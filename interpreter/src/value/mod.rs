//! Equality saturation on values, in egg. `docs/simplification.md` has the method.

mod disguise;
mod dot;
mod explain;
mod graph;
mod moves;
mod rewrites;
mod schedule;
#[cfg(test)]
mod tests;

pub use dot::label;
pub use explain::Rewriting;

use crate::algebra;
use crate::rule::Library;
use crate::term::limits::{self, Stop};
use crate::term::{Class, Term};
use egg::{Analysis, CostFunction, EGraph, Extractor, Id, Language, Runner, SimpleScheduler, StopReason};
use graph::{Facts, Graph, Node, add, add_collected};
use integrule_schema::Cost;
use std::{fmt, time::Duration};

/// The most nodes that one run may add, and its most iterations.
const MOST_NODES: usize = 20_000;
const MOST_ITERATIONS: usize = 1_000;
/// A larger term is left as it is. Shared subterms can give one more leaves than any walk could visit.
const MOST_LEAVES: u32 = 5_000;

/// Why a search or a saturation ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The strategy asked for no more.
    #[default]
    Strategy,
    /// Nothing was left to try: the e-graph is at a fixed point.
    Saturated,
    /// The budget of steps or iterations was spent.
    Steps,
    /// The budget of nodes was spent.
    Nodes,
    /// The budget of work was spent.
    Work,
    /// The time ran out.
    Deadline,
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Strategy => "the strategy asks for no more",
            Self::Saturated => "saturated",
            Self::Steps => "the budget of steps is spent",
            Self::Nodes => "the budget of nodes is spent",
            Self::Work => "the budget of work is spent",
            Self::Deadline => "the time is up",
        })
    }
}

/// The ruleset's cost of a term, with nothing charged for what is granted.
#[derive(Clone, Copy)]
pub struct Price {
    weights: Cost,
    class: Class,
    imaginary: bool,
}

impl Price {
    pub fn strict(library: &Library) -> Self {
        Self { weights: library.loaded.cost, class: Class::Rational, imaginary: false }
    }

    /// Grants the class of function of a term, and its `I`.
    pub fn granting(library: &Library, term: Term) -> Self {
        Self { class: term.class(), imaginary: term.has_imaginary_unit(), ..Self::strict(library) }
    }

    pub fn of(self, term: Term) -> u64 {
        u64::from(term.leaves())
            + u64::from(self.weights.class) * (term.class() as u64).saturating_sub(self.class as u64)
            + u64::from(self.weights.imaginary) * u64::from(term.has_imaginary_unit() && !self.imaginary)
    }
}

/// A node costs what its canonical term does, since terms cancel only once they are collected.
impl CostFunction<Node> for Price {
    type Cost = (u64, Option<Term>);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &Node, mut costs: C) -> Self::Cost {
        limits::spend(4);
        let operands: Option<Vec<Term>> = node.children.iter().map(|child| costs(*child).1).collect();
        let term = operands.and_then(|operands| limits::attempt(u64::MAX, || node.operator.apply(&operands)).ok());
        (term.map_or(u64::MAX, |term| self.of(term)), term)
    }
}

/// Runs egg's loop on a graph, with `hook` before each iteration. Gives the iterations, and why they ended.
///
/// The hook ends the run by an error. egg gets a clock that stands still: budgets count work, and calibrating its own
/// clock can take 200 ms.
pub fn run<L: Language, N: Analysis<L>>(
    graph: &mut EGraph<L, N>,
    spare: N,
    rewrites: &[egg::Rewrite<L, N>],
    most_nodes: usize,
    hook: impl FnMut(&mut Runner<L, N>) -> Result<(), String> + 'static,
) -> (usize, Halt) {
    let mut runner = Runner::new(spare).with_scheduler(SimpleScheduler).with_hook(hook).with_time_limit(Duration::MAX);
    runner = runner.with_node_limit(most_nodes).with_iter_limit(MOST_ITERATIONS);
    std::mem::swap(graph, &mut runner.egraph);
    let runner = without_clock(|| runner.run(rewrites));
    *graph = runner.egraph;
    let halt = match runner.stop_reason {
        Some(StopReason::Saturated) => Halt::Saturated,
        Some(StopReason::NodeLimit(_)) => Halt::Nodes,
        Some(StopReason::IterationLimit(_)) => Halt::Steps,
        _ if limits::out_of_time() => Halt::Deadline,
        _ => Halt::Work,
    };
    (runner.iterations.len(), halt)
}

fn without_clock<T>(job: impl FnOnce() -> T) -> T {
    let caught = || std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
    quanta::with_clock(&quanta::Clock::mock().0, caught).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Which identities a saturation uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Identities {
    All,
    /// Those that are not marked `Explores`.
    Unmarked,
}

/// The values of one problem. A class holds terms that are equal wherever both have a value.
pub struct Values<'a> {
    graph: Graph<'a>,
    rewrites: Vec<egg::Rewrite<Node, Facts<'a>>>,
    /// Those of all runs.
    pub iterations: usize,
}

impl<'a> Values<'a> {
    pub fn new(library: &'a Library) -> Self {
        Self { graph: Graph::new(Facts::new(library)), rewrites: Vec::new(), iterations: 0 }
    }

    /// A graph that remembers why it merged each two classes.
    pub fn explaining(library: &'a Library) -> Self {
        let graph = Graph::new(Facts::new(library)).with_explanations_enabled();
        Self { graph: graph.without_explanation_length_optimization(), ..Self::new(library) }
    }

    pub fn classes(&self) -> usize {
        self.graph.number_of_classes()
    }

    pub fn nodes(&self) -> usize {
        self.graph.total_number_of_nodes()
    }

    /// Rewrites a term and its parts, to a fixed point or until the work is spent. It does not unwind.
    pub fn saturate(&mut self, term: Term, work: u64, identities: Identities) -> Halt {
        if term.leaves() > MOST_LEAVES {
            return Halt::Nodes;
        }
        let (library, most_nodes) = (self.graph.analysis.library, self.graph.total_size() + MOST_NODES);
        if self.rewrites.is_empty() {
            self.rewrites = rewrites::all(library);
        }
        self.graph.analysis.agenda.begin(term, work, identities == Identities::All);
        add(&mut self.graph, term);
        let plan = |runner: &mut Runner<Node, Facts>| {
            let left = runner.egraph.analysis.agenda.ends.checked_sub(limits::spent()).ok_or(Stop::Work);
            // An iteration visits every rewrite and every class, whatever it finds.
            let overhead = 100 + runner.egraph.number_of_classes() as u64;
            let plan = || {
                limits::spend(overhead);
                schedule::plan(&mut runner.egraph);
            };
            left.and_then(|left| limits::attempt(left, plan)).map_err(|stop| format!("{stop:?}"))
        };
        let (iterations, halt) =
            algebra::without_presuming(|| run(&mut self.graph, Facts::new(library), &self.rewrites, most_nodes, plan));
        self.iterations += iterations;
        self.settle();
        halt
    }

    /// Restores congruence, and adds all that the analysis builds meanwhile.
    fn settle(&mut self) {
        while !self.graph.clean || !self.graph.analysis.collected.is_empty() {
            add_collected(&mut self.graph, rewrites::ALGEBRA.into());
            without_clock(|| self.graph.rebuild());
        }
    }

    /// Takes it from the caller's algebra that two terms are equal.
    pub fn equate(&mut self, term: Term, form: Term) {
        if term != form && term.leaves().max(form.leaves()) <= MOST_LEAVES {
            graph::equate(&mut self.graph, term, form, rewrites::ALGEBRA.into());
            self.settle();
        }
    }

    /// The class of a term, if the graph has the term.
    pub fn class(&self, term: Term) -> Option<Id> {
        self.graph.analysis.nodes.get(&term).map(|id| self.graph.find(*id))
    }

    /// The few cheapest terms that are known to equal this one, in ascending order.
    pub fn forms(&self, term: Term) -> Vec<Term> {
        let forms = |class: Id| self.graph[class].data.0.iter().map(|form| form.term).collect();
        self.class(term).map_or_else(|| vec![term], forms)
    }

    /// The cheapest term of a class.
    ///
    /// The analysis charges each class for its own `I` and class of function. A whole term pays only once, so egg's
    /// `Extractor` goes over the graph again, with nothing charged for what the best term has in any case.
    pub fn extract(&mut self, term: Term, work: u64) -> Term {
        let (Some(class), best) = (self.class(term), self.forms(term)[0]) else { return term };
        let price = Price::granting(self.graph.analysis.library, best);
        let lenient = limits::attempt(work, || Extractor::new(&self.graph, price).find_best_cost(class).1);
        let shorter = lenient.ok().flatten().filter(|form| price.of(*form) < price.of(best));
        shorter.inspect(|form| self.equate(best, *form)).unwrap_or(best)
    }

    /// Each use of an identity so far: its index in `Loaded::identities`, the term and the result.
    pub fn applications(&self) -> impl Iterator<Item = (usize, Term, Term)> {
        let agenda = &self.graph.analysis.agenda;
        let uses = |term: &Term| {
            let term = *term;
            agenda.results.get(&term).into_iter().flatten().map(move |&(record, result)| (record, term, result))
        };
        agenda.seen.iter().flat_map(uses)
    }
}
