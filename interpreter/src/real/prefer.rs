//! Among forms that hold for complex values alike, picks the one that is real.

use super::curve::{Curve, Value};
use super::scan::Grid;
use super::survey::Survey;
use crate::rule::Library;
use crate::term::{Kind, Term};

/// Most calls are real at the first of these, and nothing more is asked of them.
const GLANCES: [f64; 4] = [0.137, 11.3, -11.3, -0.137];

/// Replaces each call that has a constant coefficient by its twin, if that is real wherever the integrand is and the
/// call is not, or if its argument is the one that the integrand has.
pub fn preferred(library: &Library, term: Term, integrand: Term) -> Term {
    let is_linear = match term.kind() {
        _ if !term.has_x() => false,
        Kind::Sum(_) => true,
        Kind::Product(factors) => factors.iter().filter(|factor| factor.has_x()).count() == 1,
        Kind::Call(_, [_]) => return twin(library, term, integrand).unwrap_or(term),
        _ => false,
    };
    if is_linear { term.map_children(|child| preferred(library, child, integrand)) } else { term }
}

fn twin(library: &Library, call: Term, integrand: Term) -> Option<Term> {
    let twin = library.helper("twin", &[call])?;
    if let (&[old], &[new]) = (call.children(), twin.children())
        && new.is_sum()
        && integrand.contains(new) != integrand.contains(old)
    {
        return integrand.contains(new).then_some(twin);
    }
    let curve = Curve::new(call);
    GLANCES.iter().all(|x| !curve.roughly(&Vec::new(), *x).is_some_and(Value::is_real)).then_some(())?;
    let survey = Survey::new(integrand, 1, Grid::COARSE);
    let sites = survey.real_sites(call);
    let is_better = !survey.is_real(call, &sites) && survey.is_real(twin, &sites);
    (is_better && survey.jumps(twin, 1).is_some_and(|jumps| jumps.is_empty())).then_some(twin)
}
