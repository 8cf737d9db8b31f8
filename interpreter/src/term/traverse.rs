//! Walking and rebuilding terms. Shared subterms are visited once.

use super::{Kind, Term, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A term with no more leaves is walked as a tree, which is quicker than to remember its shared parts.
const SMALL: u32 = 48;

impl Term {
    pub fn children(self) -> SmallVec<[Term; 8]> {
        match self.kind() {
            Kind::Sum(children) | Kind::Product(children) | Kind::Call(_, children) => SmallVec::from_slice(children),
            Kind::Power(base, exponent) => SmallVec::from_slice(&[base, exponent]),
            _ => SmallVec::new(),
        }
    }

    /// The same operation on other children.
    pub fn with_children(self, children: &[Term]) -> Term {
        match self.kind() {
            Kind::Sum(_) => Term::sum(children.iter().copied()),
            Kind::Product(_) => Term::product(children.iter().copied()),
            Kind::Power(..) => children[0].pow(children[1]),
            Kind::Call(head, _) => Term::call(head, children),
            _ => self,
        }
    }

    pub fn map_children(self, mut change: impl FnMut(Term) -> Term) -> Term {
        let old = self.children();
        let mut new = SmallVec::<[Term; 8]>::from_slice(&old);
        new.iter_mut().for_each(|child| *child = change(*child));
        if new == old { self } else { self.with_children(&new) }
    }

    /// Replaces the outermost subterms for which `change` gives something, and rebuilds the rest.
    pub fn replace(self, change: &mut dyn FnMut(Term) -> Option<Term>) -> Term {
        fn visit(term: Term, change: &mut dyn FnMut(Term) -> Option<Term>, done: &mut FxHashMap<Term, Term>) -> Term {
            if term.0.depth == 1 {
                return change(term).unwrap_or(term);
            }
            limits::spend(1);
            if term.leaves() <= SMALL {
                return change(term).unwrap_or_else(|| term.map_children(|child| visit(child, change, done)));
            }
            if let Some(new) = done.get(&term) {
                return *new;
            }
            let new = change(term).unwrap_or_else(|| term.map_children(|child| visit(child, change, done)));
            done.insert(term, new);
            new
        }
        visit(self, change, &mut FxHashMap::default())
    }

    /// The term with `value` in place of x.
    pub fn at(self, value: Term) -> Term {
        self.replace(&mut |term| if term.is_x() { Some(value) } else { (!term.has_x()).then_some(term) })
    }

    /// The term with `new` in place of each subterm `old`.
    pub fn substitute(self, old: Term, new: Term) -> Term {
        self.replace(&mut |term| if term == old { Some(new) } else { (term.0.depth <= old.0.depth).then_some(term) })
    }

    /// Shows `visit` each distinct subterm, outermost first, and looks inside those for which it returns true.
    pub fn walk(self, visit: &mut dyn FnMut(Term) -> bool) {
        let (mut few, mut many) = (SmallVec::<[Term; SMALL as usize]>::new(), FxHashSet::default());
        let mut pending = SmallVec::<[Term; 32]>::from_slice(&[self]);
        while let Some(term) = pending.pop() {
            limits::spend(1);
            let new = if self.leaves() > SMALL {
                many.insert(term)
            } else {
                (!few.contains(&term)).then(|| few.push(term)).is_some()
            };
            if new && visit(term) {
                term.children().iter().rev().for_each(|child| pending.push(*child));
            }
        }
    }

    /// Whether some subterm passes `test`.
    pub fn any(self, mut test: impl FnMut(Term) -> bool) -> bool {
        fn in_tree(term: Term, test: &mut dyn FnMut(Term) -> bool) -> bool {
            test(term) || term.children().iter().any(|child| in_tree(*child, test))
        }
        if self.leaves() <= SMALL {
            limits::spend(self.leaves().into());
            return in_tree(self, &mut test);
        }
        let mut found = false;
        self.walk(&mut |term| {
            found = found || test(term);
            !found
        });
        found
    }

    pub fn contains(self, part: Term) -> bool {
        self.features() & part.features() == part.features() && self.any(|term| term == part)
    }
}
