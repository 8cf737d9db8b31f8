//! The nodes of the e-graph of values, and the analysis that keeps each class's cheapest terms.

use super::Price;
use super::schedule::Agenda;
use crate::rule::Library;
use crate::term::{INTEGRAL, Kind, ROOT_SUM, SUBSTITUTION, Term, limits};
use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many terms a class keeps. Only these are rewritten, which is why a fixed point exists.
const FORMS_OF_A_CLASS: usize = 12;
/// What a node costs egg to add, hash and rebuild, in units of work.
const WORK_FOR_A_NODE: u64 = 25;
/// The most work for building one term from its children.
const WORK_TO_COLLECT: u64 = 20_000;

pub type Graph<'a> = EGraph<Node, Facts<'a>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    /// A number, a symbol, the variable, or a term that binds a symbol.
    Atom(Term),
    Sum,
    Product,
    Power,
    Call(&'static str),
}

/// A sum or a product has all its operands as children, in the order of the canonical term that it came from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub operator: Operator,
    pub children: SmallVec<[Id; 4]>,
}

impl Operator {
    pub fn of(term: Term) -> Self {
        match term.kind() {
            Kind::Sum(_) => Self::Sum,
            Kind::Product(_) => Self::Product,
            Kind::Power(..) => Self::Power,
            Kind::Call(head, _) if ![INTEGRAL, SUBSTITUTION, ROOT_SUM].contains(&head) => Self::Call(head),
            _ => Self::Atom(term),
        }
    }

    /// The canonical term, in which like terms are collected and known values filled in.
    pub fn apply(self, operands: &[Term]) -> Term {
        match self {
            Self::Atom(term) => term,
            Self::Sum => Term::sum(operands.iter().copied()),
            Self::Product => Term::product(operands.iter().copied()),
            Self::Power => operands[0].pow(operands[1]),
            Self::Call(head) => Term::call(head, operands),
        }
    }
}

pub fn is_atom(term: Term) -> bool {
    matches!(Operator::of(term), Operator::Atom(_))
}

impl Language for Node {
    type Discriminant = std::mem::Discriminant<Operator>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(&self.operator)
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub cost: u64,
    /// Of two forms that cost the same the older wins, so that nothing changes without a gain.
    age: usize,
    pub term: Term,
}

/// The cheapest terms of a class, in ascending order.
#[derive(Debug, Default)]
pub struct Forms(pub SmallVec<[Form; 2]>);

impl Forms {
    pub fn best(&self) -> Term {
        self.0[0].term
    }

    fn insert(&mut self, form: Form) {
        if self.0.iter().all(|known| known.term != form.term) {
            self.0.insert(self.0.partition_point(|known| (known.cost, known.age) < (form.cost, form.age)), form);
            self.0.truncate(FORMS_OF_A_CLASS);
        }
    }
}

pub struct Facts<'a> {
    pub library: &'a Library,
    pub price: Price,
    pub agenda: Agenda,
    /// The node of each term that was added. It stands for that very term in an explanation.
    pub nodes: FxHashMap<Term, Id>,
    /// Terms that the analysis has built and the graph may lack, each with its operands.
    pub collected: Vec<(Operator, SmallVec<[Term; 4]>, Term)>,
    /// The term whose node is being added.
    adding: Option<Term>,
    age: usize,
}

impl<'a> Facts<'a> {
    pub fn new(library: &'a Library) -> Self {
        let (price, agenda) = (Price::strict(library), Agenda::default());
        Self { library, price, agenda, nodes: FxHashMap::default(), collected: Vec::new(), adding: None, age: 0 }
    }

    fn form(&mut self, term: Term) -> Form {
        self.age += 1;
        Form { cost: self.price.of(term), age: self.age, term }
    }
}

impl Analysis<Node> for Facts<'_> {
    type Data = Forms;

    /// The node's operator on the best terms of its children. That is where `erf(z) + (1 - erf(z))` becomes 1.
    fn make(graph: &mut Graph, node: &Node, id: Id) -> Forms {
        let operands: SmallVec<[Term; 4]> = node.children.iter().map(|child| graph[*child].data.best()).collect();
        let mut forms = Forms::default();
        let known = match graph.analysis.adding.take() {
            Some(term) => {
                forms.insert(graph.analysis.form(term));
                if node.children.is_empty() || term.children() == &operands[..] {
                    return forms;
                }
                term
            }
            None => graph[id].data.best(),
        };
        if let Ok(term) = limits::attempt(WORK_TO_COLLECT, || node.operator.apply(&operands))
            && graph.analysis.price.of(term) < graph.analysis.price.of(known)
        {
            forms.insert(graph.analysis.form(term));
            graph.analysis.collected.push((node.operator, operands, term));
        }
        forms
    }

    /// Parents hear only of a new best term.
    fn merge(&mut self, kept: &mut Forms, other: Forms) -> DidMerge {
        let before = [&*kept, &other].map(|forms| forms.0.first().map(|form| form.term));
        other.0.into_iter().for_each(|form| kept.insert(form));
        DidMerge(before[0] != Some(kept.best()), before[1] != Some(kept.best()))
    }
}

/// Adds a term with all its subterms. It does not unwind, which would leave the graph half changed.
pub fn add(graph: &mut Graph, term: Term) -> Id {
    if let Some(id) = graph.analysis.nodes.get(&term) {
        return *id;
    }
    let operands = if is_atom(term) { &[] } else { term.children() };
    let children = operands.iter().map(|child| add(graph, *child)).collect();
    _ = limits::attempt(u64::MAX, || limits::spend(WORK_FOR_A_NODE + operands.len() as u64));
    graph.analysis.adding = Some(term);
    let id = graph.add_uncanonical(Node { operator: Operator::of(term), children });
    // If a congruent node was there, the analysis has not seen this term.
    if graph.analysis.adding.take().is_some() {
        let form = graph.analysis.form(term);
        graph[id].data.insert(form);
    }
    graph.analysis.nodes.insert(term, id);
    id
}

/// Merges the classes of two terms, and gives the class if they were apart.
pub fn equate(graph: &mut Graph, term: Term, form: Term, reason: egg::Symbol) -> Option<Id> {
    let (from, to) = (add(graph, term), add(graph, form));
    graph.union_trusted(from, to, reason).then(|| graph.find(from))
}

/// Adds the terms that the analysis has built, so that they can be rewritten in their turn.
pub fn add_collected(graph: &mut Graph, reason: egg::Symbol) -> Vec<Id> {
    let collected = std::mem::take(&mut graph.analysis.collected);
    let mut join = |(operator, operands, term): (Operator, SmallVec<[Term; 4]>, Term)| {
        let children = operands.iter().map(|operand| add(graph, *operand)).collect();
        let node = Node { operator, children };
        // The node is congruent to the one that the term was built from, unless the graph awaits its rebuilding.
        graph.analysis.adding = Some(term).filter(|_| graph.lookup(node.clone()).is_none());
        let (from, to) = (graph.add_uncanonical(node), add(graph, term));
        graph.union_trusted(from, to, reason);
        to
    };
    collected.into_iter().map(&mut join).collect()
}
