//! Whether a term is a polynomial or a rational function of x.

use crate::term::{self, Kind, Rational, Term, feature};

pub fn is_rational_function(term: Term) -> bool {
    term.features() & !feature::VARIABLE == 0
}

/// Whether x occurs in sums, products and positive integer powers only.
pub fn is_polynomial(term: Term) -> bool {
    is_rational_function(term)
        && match term.kind() {
            _ if !term.has_x() => true,
            Kind::Power(base, n) => n.as_number().is_some_and(Rational::is_positive) && is_polynomial(base),
            _ => term::memoized(term, move || term.children().iter().copied().all(is_polynomial)),
        }
}
