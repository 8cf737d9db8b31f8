//! Walking and rebuilding terms. Shared subterms are visited once.

use super::{Kind, Term, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A term with no more leaves is walked as a tree, which is quicker than to remember its shared parts.
const SMALL: u32 = 48;

impl Term {
    pub fn children(self) -> &'static [Term] {
        self.0.children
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
        let mut changes = old.iter().enumerate().map(|(place, child)| (place, change(*child)));
        let Some((place, first)) = changes.find(|(place, new)| *new != old[*place]) else { return self };
        let mut new = SmallVec::<[Term; 8]>::from_slice(old);
        new[place] = first;
        changes.for_each(|(place, child)| new[place] = child);
        self.with_children(&new)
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
        fn small(term: Term, visit: &mut dyn FnMut(Term) -> bool, seen: &mut SmallVec<[Term; SMALL as usize]>) {
            if !seen.contains(&term) {
                seen.push(term);
                if visit(term) {
                    term.children().iter().for_each(|child| small(*child, visit, seen));
                }
            }
        }
        if self.leaves() <= SMALL {
            limits::spend(self.leaves().into());
            return small(self, visit, &mut SmallVec::new());
        }
        let (mut seen, mut pending) = (FxHashSet::with_capacity_and_hasher(56, Default::default()), vec![self]);
        while let Some(term) = pending.pop() {
            limits::spend(1);
            if seen.insert(term) && visit(term) {
                pending.extend(term.children().iter().rev());
            }
        }
    }

    /// Whether some subterm passes `test`.
    pub fn any(self, mut test: impl FnMut(Term) -> bool) -> bool {
        fn in_tree(term: Term, test: &mut impl FnMut(Term) -> bool) -> bool {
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

    /// What long numbers add to the size: a leaf for each byte beyond a word. This takes time in the number of leaves.
    pub fn leaves_of_long_numbers(self) -> u64 {
        match self.as_number() {
            Some(number) => number.bits().saturating_sub(64) / 8,
            None => self.children().iter().map(|child| child.leaves_of_long_numbers()).sum(),
        }
    }

    /// A symbol with this name, and if need be a number after it, that a term does not hold.
    pub fn unused_symbol(name: &str, term: Term) -> Self {
        let mut symbol = Self::symbol(name);
        for number in 1.. {
            if !term.contains(symbol) {
                break;
            }
            symbol = Self::symbol(&format!("{name}{number}"));
        }
        symbol
    }

    pub fn contains(self, part: Term) -> bool {
        fn within(term: Term, part: Term) -> bool {
            term == part || may_hold(term, part) && term.children().iter().any(|child| within(*child, part))
        }
        fn may_hold(term: Term, part: Term) -> bool {
            term.0.depth > part.0.depth && part.0.features & !term.0.features == 0 && part.0.flags & !term.0.flags == 0
        }
        if self.leaves() <= 8 * SMALL {
            limits::spend(1 + u64::from(self.leaves()) / 4);
            return within(self, part);
        }
        may_hold(self, part) && self.any(|term| term == part) || self == part
    }
}
