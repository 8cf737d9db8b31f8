//! The structural order of terms: numbers first, then what is free of x, then the rest.

use super::{Kind, Term};
use std::cmp::Ordering;

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let rank = |term: &Term| {
            let kind = match term.kind() {
                Kind::Number(_) => 0,
                Kind::Symbol(_) => 1,
                Kind::Variable => 2,
                Kind::Power(..) => 3,
                Kind::Product(_) => 4,
                Kind::Sum(_) => 5,
                Kind::Call(..) => 6,
            };
            (term.has_x(), kind)
        };
        rank(self).cmp(&rank(other)).then_with(|| match (self.kind(), other.kind()) {
            (Kind::Number(a), Kind::Number(b)) => a.cmp(b),
            (Kind::Symbol(a), Kind::Symbol(b)) => a.cmp(b),
            (Kind::Power(a, m), Kind::Power(b, n)) => (a, m).cmp(&(b, n)),
            (Kind::Sum(a), Kind::Sum(b)) | (Kind::Product(a), Kind::Product(b)) => a.cmp(b),
            (Kind::Call(f, a), Kind::Call(g, b)) => (f, a).cmp(&(g, b)),
            _ => Ordering::Equal,
        })
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The order of the factors of a product.
pub(super) fn by_base(a: &Term, b: &Term) -> Ordering {
    let key = |factor: &Term| (factor.has_x(), factor.base());
    key(a).cmp(&key(b)).then_with(|| a.cmp(b))
}

/// The order of the terms of a sum. It ignores their rational factors, so that like terms meet.
pub(super) fn by_symbolic_factors(a: &Term, b: &Term) -> Ordering {
    a.has_x().cmp(&b.has_x()).then_with(|| a.symbolic_factors().iter().rev().cmp(b.symbolic_factors().iter().rev()))
}

impl Term {
    /// Whether the term is written with a minus sign. Of a term other than 0 and its negative, exactly one is.
    ///
    /// A sum takes the sign of most of its terms that hold x, or else of most of its terms, or else of the first.
    pub fn looks_negative(self) -> bool {
        let counted = || self.terms().iter().filter(|term| term.has_x() == self.has_x());
        let signs = || counted().map(|term| if term.coefficient().is_negative() { -1 } else { 1 });
        match signs().sum::<i32>() {
            0 => signs().next() == Some(-1),
            balance => balance < 0,
        }
    }
}
