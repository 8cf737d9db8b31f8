//! The structural order of terms: numbers first, then what is free of x, then the rest.

use super::{Kind, Term};
use std::cmp::Ordering;

/// Whether the term holds x, its kind, and as much of its first part as fits.
#[inline(always)]
pub(super) fn rank(kind: Kind<'_>, has_x: bool) -> u64 {
    let initials = |name: &str| name.bytes().take(8).enumerate().map(|(k, byte)| u64::from(byte) << (56 - 8 * k)).sum();
    let (place, first) = match kind {
        Kind::Number(_) => (0, 0),
        Kind::Symbol(name) => (1, initials(name)),
        Kind::Variable => (2, 0),
        Kind::Power(base, _) => (3, base.0.rank),
        Kind::Product(factors) => (4, factors[0].0.rank),
        Kind::Sum(terms) => (5, terms[0].0.rank),
        Kind::Call(head, _) => (6, initials(head)),
    };
    u64::from(has_x) << 63 | place << 60 | first >> 4
}

impl Ord for Term {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.0.rank.cmp(&other.0.rank).then_with(|| self.cmp_parts(*other))
        }
    }
}

impl Term {
    fn cmp_parts(self, other: Self) -> Ordering {
        match (self.kind(), other.kind()) {
            (Kind::Number(a), Kind::Number(b)) => a.cmp(b),
            (Kind::Symbol(a), Kind::Symbol(b)) => a.cmp(b),
            (Kind::Power(a, m), Kind::Power(b, n)) => (a, m).cmp(&(b, n)),
            (Kind::Sum(a), Kind::Sum(b)) | (Kind::Product(a), Kind::Product(b)) => a.cmp(b),
            (Kind::Call(f, a), Kind::Call(g, b)) => (f, a).cmp(&(g, b)),
            _ => Ordering::Equal,
        }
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
    let (mut left, mut right) = (a.symbolic_factors(), b.symbolic_factors());
    if a.has_x() != b.has_x() {
        return a.has_x().cmp(&b.has_x());
    }
    while let ([earlier @ .., p], [before @ .., q]) = (left, right) {
        if p != q {
            return p.cmp(q);
        }
        (left, right) = (earlier, before);
    }
    left.len().cmp(&right.len())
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
