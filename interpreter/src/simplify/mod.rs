//! Makes an antiderivative shorter.

use crate::algebra;
use crate::rule::Library;
use crate::term::Term;

/// An antiderivative of `integrand` that is no longer than `answer`.
pub fn simplify(answer: Term, _integrand: Term, _library: &Library) -> Term {
    let mut parts: Vec<(Term, Term)> = answer.terms().iter().map(|term| term.split_constant_factor()).collect();
    parts.sort_by_key(|(_, varying)| *varying);
    let varying = parts.chunk_by(|a, b| a.1 == b.1).filter(|like| like[0].1.has_x());
    Term::sum(varying.map(|like| algebra::compact(Term::sum(like.iter().map(|(constant, _)| *constant))) * like[0].1))
}
