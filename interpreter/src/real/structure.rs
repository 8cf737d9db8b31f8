//! Tells from the shape of an antiderivative, at almost no cost, that it does not jump.
//!
//! A meromorphic function is continuous or infinite. A jump needs a step, a pole inside an argument, an argument that
//! crosses a cut, or a radicand that is zero while the integrand stays real, as at a double zero.

use crate::line::{self, Hazard};
use crate::term::{Break, Described, Kind, ROOT, ROOT_SUM, Term};
use crate::{algebra, numeric};

pub fn cannot_jump(answer: Term) -> bool {
    let mut branches = Vec::new();
    if !is_tame(answer, false, &mut branches) {
        return false;
    }
    // Two branch points in one place can make a step, as in `log(x) - log(-x)`. Parameters keep them apart.
    branches.sort_unstable();
    branches.dedup();
    branches.iter().filter(|branch| !branch.has_parameter()).count() < 2
}

/// The list of the parts of an answer that are not meromorphic. Elsewhere than at their singular points it cannot jump.
pub fn suspects(answer: Term) -> Term {
    let mut found = Vec::new();
    answer.walk(&mut |part| {
        let is_arithmetic = match part.kind() {
            _ if !part.has_x() => return false,
            Kind::Power(_, n) => n.is_integer(),
            kind => !matches!(kind, Kind::Call(..)),
        };
        let is_pole = |hazard: &Hazard| match *hazard {
            Hazard::At(kind, on) => kind == Break::Pole || !on.has_x(),
            _ => false,
        };
        let is_meromorphic = || line::hazards(part).iter().all(is_pole) && is_tame(part, false, &mut Vec::new());
        found.extend((!is_arithmetic && !is_meromorphic()).then_some(part));
        is_arithmetic
    });
    Term::list(&found)
}

/// A period of a term in which x stands only in periodic functions of linear arguments. Its sign is open.
pub fn period(term: Term) -> Option<Term> {
    let rate = |phase: &line::Phase| phase.rate.map(|rate| (phase.is_angle() && is_real(rate)).then_some(rate));
    let rates: Vec<Term> = line::phases(term).iter().filter_map(rate).collect::<Option<_>>()?;
    // A grid that is too coarse for the fastest of them would miss its turns.
    let is_slow = |rate: Term| (rate / rates[0]).as_number().is_some_and(|ratio| ratio.abs().is_one());
    let rate = rates.iter().all(|rate| is_slow(*rate)).then(|| rates.first())??;
    Some(Term::int(2) * Term::symbol("Pi") / *rate)
}

/// Whether a term is real for all real values of x and of the parameters at which it is finite.
pub fn is_real_throughout(term: Term) -> bool {
    match term.kind() {
        _ if term.is_numeric() => is_real(term),
        Kind::Power(base, n) if !n.is_integer() => {
            base.is_numeric() && numeric::real_value(base).is_some_and(|base| base > 0.0) && is_real_throughout(n)
        }
        Kind::Call(_, arguments) => {
            let is_free =
                Described::of(term).is_some_and(|call| call.behaviour.real.as_ref().is_some_and(Vec::is_empty));
            is_free && arguments.iter().all(|argument| is_real_throughout(*argument))
        }
        _ => term.children().iter().all(|child| is_real_throughout(*child)),
    }
}

/// `inner` says that the term is in an argument, where it must have no pole. What has a branch point is collected.
fn is_tame(term: Term, inner: bool, branches: &mut Vec<Term>) -> bool {
    match term.kind() {
        _ if !term.has_x() || term.is_x() => true,
        Kind::Power(base, n) if n.has_x() => !base.has_x() && is_tame(n, true, branches),
        Kind::Power(base, n) if n.is_integer() => !(inner && n.looks_negative()) && is_tame(base, inner, branches),
        Kind::Power(base, _) => {
            branches.push(base);
            is_real(base) && has_simple_zeros(base) && is_tame(base, true, branches)
        }
        Kind::Call("log", &[argument]) => {
            branches.push(argument);
            let moves_along_axis = is_real(argument.split_constant_term().1);
            (moves_along_axis || keeps_direction(argument))
                && (algebra::is_rational_function(argument) || is_tame(argument, true, branches))
        }
        Kind::Call(ROOT_SUM, &[polynomial, summand]) => !polynomial.has_x() && is_tame(summand, inner, branches),
        Kind::Call(_, arguments) => {
            let call = Described::of(term);
            let allows = |kind: Break| match kind {
                Break::Pole => !inner,
                Break::Cut => arguments.iter().all(|argument| keeps_direction(*argument)),
                Break::Step => false,
            };
            match call.map(|call| (call, &call.behaviour.singular)) {
                Some((call, None)) => call.definition().is_some_and(|plain| is_tame(plain, inner, branches)),
                Some((_, Some(singular))) if !singular.iter().all(|each| allows(each.kind)) => false,
                _ => arguments.iter().all(|argument| is_tame(*argument, true, branches)),
            }
        }
        _ => term.children().iter().all(|child| is_tame(*child, inner, branches)),
    }
}

/// Whether a term moves along a line through zero, and so crosses no cut.
fn keeps_direction(term: Term) -> bool {
    match term.kind() {
        _ if !term.has_x() => true,
        Kind::Product(factors) => factors.iter().all(|factor| keeps_direction(*factor)),
        Kind::Power(base, n) if !n.has_x() && is_real(n) => keeps_direction(base),
        _ => is_real(term),
    }
}

/// Whether all the constants in a term are real for real parameters.
fn is_real(term: Term) -> bool {
    match term.kind() {
        Kind::Number(_) => true,
        Kind::Symbol(name) => name != "I" && name != ROOT,
        _ if term.is_numeric() => numeric::real_value(term).is_some(),
        Kind::Power(base, n) if !term.has_x() => n.is_integer() && is_real(base),
        _ => term.children().iter().all(|child| is_real(*child)),
    }
}

fn has_simple_zeros(term: Term) -> bool {
    let (a, varying) = term.split_constant_term();
    let (b, core) = varying.split_constant_factor();
    match core.kind() {
        Kind::Variable => true,
        Kind::Power(base, _) => !base.has_x() || base.is_x() && !a.is_zero(),
        // A sine or a cosine turns at 1 and -1.
        Kind::Call(_, &[argument]) => {
            argument.split_constant_term().1.split_constant_factor().1.is_x() && !algebra::is_zero(a * a - b * b)
        }
        Kind::Sum(&[first, second]) => {
            let [(p, low), (q, high)] = [first, second].map(Term::split_constant_factor);
            let distinct = |p: Term, q: Term| !algebra::is_zero(b * p * p - Term::int(4) * a * q);
            low.is_x() && high == low * low && distinct(p, q) || high.is_x() && low == high * high && distinct(q, p)
        }
        _ => false,
    }
}
