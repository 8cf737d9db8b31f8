//! Builds the antiderivative that a choice of one node for each class stands for.

use super::explore::Search;
use super::graph::{Method, Node};
use crate::algebra;
use crate::rule::open_integral;
use crate::term::{INTEGRAL, Kind, SUBSTITUTION, Term, limits};
use egg::{Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// The node to use for each class of an integral. Any other class has one node, and an integral without one stays open.
pub(super) type Choice = FxHashMap<Id, Node>;

/// An antiderivative, perhaps with open integrals, and how it came about.
#[derive(Clone)]
pub struct Derivation {
    pub value: Term,
    /// Indices in `Search::steps`, each before those that it needs, with the value of those that solve a cycle.
    pub steps: Vec<(usize, Option<Term>)>,
}

/// One line of a derivation.
pub struct Line {
    pub method: Method,
    /// The integrand that the step rewrote.
    pub integrand: Term,
    /// The whole expression after the step.
    pub whole: Term,
    /// What the step made of its integral, and the whole expression before its finished substitutions are undone.
    pub result: Term,
    pub unfinished: Term,
    /// The identities that the step rests on, by their index in `Loaded::identities`.
    pub identities: Vec<usize>,
}

impl Line {
    /// A step of the engine's own, outside all substitutions.
    pub fn plain(method: Method, integrand: Term, whole: Term, identities: Vec<usize>) -> Self {
        Self { method, integrand, whole, result: whole, unfinished: whole, identities }
    }
}

struct Builder<'a, 'b> {
    search: &'a Search<'b>,
    choice: &'a Choice,
    values: FxHashMap<Id, Term>,
}

impl Search<'_> {
    /// For each solved integral, the first way that was found.
    pub(super) fn first_solutions(&self) -> Choice {
        limits::spend(self.goals.len() as u64);
        self.goals
            .iter()
            .filter_map(|goal| Some((self.graph.find(goal.class), goal.solutions.first()?.clone())))
            .collect()
    }

    pub(super) fn derive(&self, root: Id, choice: &Choice) -> Derivation {
        let mut builder = Builder { search: self, choice, values: FxHashMap::default() };
        let mut steps = Vec::new();
        for class in builder.order(root, |_| true) {
            if let Node::Step(step, _) = *builder.node(class) {
                steps.push((step, (self.steps[step].method == Method::Cycle).then(|| builder.value(class))));
            }
        }
        Derivation { value: builder.value(root), steps }
    }

    /// The steps that [`Self::derive`] would give, without the work of building a value.
    pub(super) fn steps_of(&self, root: Id, choice: &Choice) -> Vec<usize> {
        let builder = Builder { search: self, choice, values: FxHashMap::default() };
        let step = |class: Id| if let Node::Step(step, _) = *builder.node(class) { Some(step) } else { None };
        builder.order(root, |_| true).into_iter().filter_map(step).collect()
    }

    /// Each step of a derivation with the whole expression after it.
    pub fn narrate(&mut self, integrand: Term, derivation: &Derivation) -> Vec<Line> {
        let integral = |integrand: Term| Term::inert_call(INTEGRAL, &[integrand]);
        let (mut whole, mut lines) = (open_integral(integrand), Vec::new());
        // A cycle is solved once its integral has come back. Then the expression starts again from before it.
        let mut cycles: Vec<(Term, Term, Term)> = Vec::new();
        for (index, value) in &derivation.steps {
            let step = &self.steps[*index];
            if let Some(value) = value {
                cycles.push((integral(step.integrand), whole, *value));
            } else if whole.contains(integral(step.integrand)) {
                let unfinished = whole.substitute(integral(step.integrand), step.result);
                whole = finish_substitutions(unfinished);
                let form = self.forms.get(index).copied().unwrap_or(step.integrand);
                let identities = self.values.identities_between(step.integrand, form);
                let line = Line::plain(step.method, step.integrand, whole, identities);
                lines.push(Line { result: step.result, unfinished, ..line });
                while let Some((open, before, result)) = cycles.pop_if(|(open, ..)| whole.contains(*open)) {
                    let unfinished = before.substitute(open, result);
                    whole = finish_substitutions(unfinished);
                    let line = Line::plain(Method::Cycle, open.children()[0], whole, Vec::new());
                    lines.push(Line { result, unfinished, ..line });
                }
            }
        }
        lines
    }
}

fn finish_substitutions(term: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        Kind::Call(SUBSTITUTION, [body, value]) if !body.has_integral() => Some(finish_substitutions(*body).at(*value)),
        _ => (!part.has_x()).then_some(part),
    })
}

impl<'a> Builder<'a, '_> {
    fn node(&self, class: Id) -> &'a Node {
        let nodes = &self.search.graph[class].nodes;
        let open = || nodes.iter().find(|node| matches!(node, Node::Int(_)));
        self.choice.get(&self.search.graph.find(class)).or_else(open).unwrap_or(&nodes[0])
    }

    /// The classes reached through the nodes that `open` accepts, each before its children.
    fn order(&self, root: Id, open: impl Fn(&Node) -> bool) -> Vec<Id> {
        let (mut order, mut seen, mut pending) = (
            Vec::with_capacity(16),
            FxHashSet::with_capacity_and_hasher(28, Default::default()),
            Vec::with_capacity(16),
        );
        pending.push((root, false));
        while let Some((class, finished)) = pending.pop() {
            let class = self.search.graph.find(class);
            if finished {
                order.push(class);
            } else if seen.insert(class) {
                pending.push((class, true));
                let node = self.node(class);
                pending.extend(node.children().iter().filter(|_| open(node)).map(|child| (*child, false)));
            }
        }
        order.reverse();
        order
    }

    /// Passes constant factors down rather than values up, so that a long reduction takes linear time.
    fn value(&mut self, root: Id) -> Term {
        if let Some(value) = self.values.get(&root) {
            return *value;
        }
        let graph = &self.search.graph;
        let linear = |node: &Node| !matches!(node, Node::Subst(..)) && !matches!(node, Node::Scale(k, _) if k.has_x());
        let mut factors: FxHashMap<Id, SmallVec<[Term; 2]>> =
            FxHashMap::with_capacity_and_hasher(14, Default::default());
        factors.insert(graph.find(root), smallvec![Term::int(1)]);
        let mut terms = Vec::with_capacity(8);
        for class in self.order(root, linear) {
            let mut factor = match &factors.remove(&class).unwrap_or_default()[..] {
                [only] => *only,
                several => algebra::together(Term::sum(several.iter().copied())),
            };
            let node = self.node(class);
            match *node {
                Node::Int(integrand) => terms.push(factor * Term::inert_call(INTEGRAL, &[integrand])),
                Node::Closed(closed) => terms.push(closed.distribute(factor)),
                Node::Subst(body, value) => terms.push(match self.value(body) {
                    open if open.has_integral() => factor * Term::inert_call(SUBSTITUTION, &[open, value]),
                    closed => closed.at(value).distribute(factor),
                }),
                Node::Scale(scale, inner) if scale.has_x() => {
                    terms.push(Term::product([factor, scale, self.value(inner)]))
                }
                Node::Scale(scale, _) => factor = factor * scale,
                Node::Sum(_) | Node::Step(..) => {}
            }
            for child in node.children().iter().filter(|_| linear(node)) {
                factors.entry(graph.find(*child)).or_default().push(factor);
            }
        }
        let value = Term::sum(terms);
        self.values.insert(root, value);
        value
    }
}
