//! A term in a form that outlives its arena.

use super::{Kind, Rational, Term, arena};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

enum Operation {
    Number(Rational),
    Symbol(&'static str),
    Variable,
    Sum,
    Product,
    Power,
    Call(&'static str),
}

/// The distinct subterms of a term, each after its children and with their places.
pub struct Stored(Vec<(Operation, SmallVec<[u32; 4]>)>);

// SAFETY: nothing in it changes behind a reference, and it owns its numbers: see `Rational`.
unsafe impl Sync for Stored {}

impl Stored {
    pub fn new(term: Term) -> Self {
        let mut stored = Self(Vec::new());
        stored.add(term, &mut FxHashMap::default());
        stored
    }

    fn add(&mut self, term: Term, places: &mut FxHashMap<Term, u32>) -> u32 {
        if let Some(place) = places.get(&term) {
            return *place;
        }
        let children = term.children().iter().map(|child| self.add(*child, places)).collect();
        let operation = match term.kind() {
            Kind::Number(number) => Operation::Number(number.clone()),
            Kind::Symbol(name) => Operation::Symbol(name),
            Kind::Variable => Operation::Variable,
            Kind::Sum(_) => Operation::Sum,
            Kind::Product(_) => Operation::Product,
            Kind::Power(..) => Operation::Power,
            Kind::Call(head, _) => Operation::Call(head),
        };
        self.0.push((operation, children));
        *places.entry(term).or_insert(self.0.len() as u32 - 1)
    }

    /// The same term in the current arena. It was canonical, so nothing is sorted or evaluated again.
    pub fn term(&self) -> Term {
        let (mut terms, mut operands) = (Vec::<Term>::with_capacity(self.0.len()), Vec::with_capacity(8));
        for (operation, children) in &self.0 {
            operands.clear();
            operands.extend(children.iter().map(|place| terms[*place as usize]));
            terms.push(arena::intern(match operation {
                Operation::Number(number) => Kind::Number(number),
                Operation::Symbol(name) => Kind::Symbol(name),
                Operation::Variable => Kind::Variable,
                Operation::Sum => Kind::Sum(&operands),
                Operation::Product => Kind::Product(&operands),
                Operation::Power => Kind::Power(operands[0], operands[1]),
                Operation::Call(head) => Kind::Call(head, &operands),
            }));
        }
        terms[terms.len() - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, with_terms};

    #[test]
    fn a_stored_term_is_the_same_term_in_another_arena() {
        let text = "sin(a*x + 1/3)^2/(1 + sqrt(2)*x) + 10^30*I*exp(x)";
        let stored = with_terms(|| Stored::new(read(text)));
        with_terms(|| assert_eq!(stored.term(), read(text)));
    }
}
