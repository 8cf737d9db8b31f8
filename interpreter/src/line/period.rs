//! Finds a period of a term.

use super::bounded;
use crate::term::{Kind, Term};
use crate::{algebra, facts};

const WORK: u64 = 500_000;

/// A positive period, which need not be the least.
pub fn period(integrand: Term) -> Option<Term> {
    let (mut rates, turn) = (Vec::new(), Term::int(2) * Term::symbol("Pi"));
    integrand.walk(&mut |part| {
        let phase = match part.kind() {
            _ if !part.has_x() => return false,
            Kind::Call("sin" | "cos" | "sec" | "csc", &[angle]) => angle / turn,
            Kind::Call("tan" | "cot", &[angle]) => Term::int(2) * angle / turn,
            Kind::Call("floor", &[argument]) => argument,
            Kind::Power(base, n) if base == Term::symbol("E") && n.has_imaginary_unit() => n / turn / Term::symbol("I"),
            _ => return true,
        };
        rates.extend(algebra::derivative(phase).filter(|rate| !rate.has_x() && !rate.is_zero()));
        true
    });
    (!rates.is_empty()).then_some(())?;
    bounded(WORK, || {
        let period = algebra::common_measure(&rates)?.recip();
        let period = period * Term::int(facts::sign(period).ok()? as i64);
        // Zero to a hundred digits at a few points says little of steps, so they must cancel as they are written.
        let change = shifted(integrand, period) - integrand;
        (change.is_zero() || !change.is_piecewise() && facts::vanishes(change)).then_some(period)
    })
    .ok()?
}

/// The term at `x + period`, with whole turns and whole steps taken out of its calls.
fn shifted(term: Term, period: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        _ if !part.has_x() => Some(part),
        Kind::Variable => Some(part + period),
        Kind::Call(head @ ("sin" | "cos" | "sec" | "csc" | "tan" | "cot" | "floor"), &[argument]) => {
            let rate = algebra::derivative(argument).filter(|rate| !rate.has_x() && !argument.is_piecewise())?;
            Some(if head == "floor" { part + rate * period } else { part })
        }
        _ => None,
    })
}
