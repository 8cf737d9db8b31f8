//! The e-graph of exact values. A node is a whole canonical term, so order and grouping never reach it.

use crate::term::{Term, limits};
use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Form(Term);

impl Language for Form {
    type Discriminant = ();

    fn discriminant(&self) {}

    fn matches(&self, other: &Self) -> bool {
        self == other
    }

    fn children(&self) -> &[Id] {
        &[]
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut []
    }
}

/// Keeps the form of each class that has the fewest leaves, and of those the oldest.
#[derive(Default)]
struct Shortest;

impl Analysis<Form> for Shortest {
    type Data = (u32, Id, Term);

    fn make(_: &mut EGraph<Form, Self>, Form(term): &Form, id: Id) -> Self::Data {
        (term.leaves(), id, *term)
    }

    fn merge(&mut self, kept: &mut Self::Data, other: Self::Data) -> DidMerge {
        egg::merge_min(kept, other)
    }
}

/// Where the other forms of a term come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Identities,
    Algebra,
}

#[derive(Default)]
pub struct Values {
    graph: EGraph<Form, Shortest>,
    explored: FxHashSet<(Term, Source)>,
}

impl Values {
    /// Whether this source has yet to be asked about the term. It counts as asked from now on, which ends every cycle.
    pub fn begin(&mut self, term: Term, source: Source) -> bool {
        if self.explored.is_empty() {
            self.explored.reserve(56);
        }
        self.explored.insert((term, source))
    }

    pub fn equate(&mut self, term: Term, form: Term) {
        if form != term {
            limits::spend(30);
            let classes = [term, form].map(|term| self.graph.add(Form(term)));
            self.graph.union(classes[0], classes[1]);
        }
    }

    pub fn shortest(&self, term: Term) -> Term {
        self.graph.lookup(Form(term)).map_or(term, |class| self.graph[class].data.2)
    }
}
