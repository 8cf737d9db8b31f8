//! Finds the phases of a term, and a period.

use super::bounded;
use crate::term::{Kind, Term};
use crate::{algebra, facts};

const WORK: u64 = 500_000;

/// What comes round as a phase grows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cycle {
    /// A sine, a cosine or a reciprocal of one.
    Sine,
    Tangent,
    /// An exponential with `I` in its exponent.
    Exponential,
    Floor,
    /// Nothing: x stands outside of any phase that grows evenly.
    Drift,
}

/// The argument of a function that repeats itself.
pub struct Phase {
    pub cycle: Cycle,
    pub argument: Term,
    /// Its derivative, if that is a constant other than zero.
    pub rate: Option<Term>,
}

impl Phase {
    pub fn is_angle(&self) -> bool {
        matches!(self.cycle, Cycle::Sine | Cycle::Tangent)
    }
}

/// The phases that hold x, the outer ones first.
pub fn phases(term: Term) -> Vec<Phase> {
    let mut phases = Vec::new();
    term.walk(&mut |part| {
        let (cycle, argument) = match part.kind() {
            _ if !part.has_x() => return false,
            Kind::Call("sin" | "cos" | "sec" | "csc", &[angle]) => (Cycle::Sine, angle),
            Kind::Call("tan" | "cot", &[angle]) => (Cycle::Tangent, angle),
            Kind::Call("floor", &[argument]) => (Cycle::Floor, argument),
            Kind::Power(base, n) if n.has_imaginary_unit() && base == Term::symbol("E") => (Cycle::Exponential, n),
            Kind::Variable => (Cycle::Drift, part),
            _ => return true,
        };
        let rate = even_rate(argument);
        phases.push(Phase { cycle, argument, rate });
        rate.is_none() || argument.is_piecewise()
    });
    phases
}

/// The derivative of a term, if that is a constant other than zero.
pub fn even_rate(term: Term) -> Option<Term> {
    algebra::derivative(term).filter(|rate| !rate.has_x() && !rate.is_zero())
}

/// The least positive distance over which each of some rates makes a whole number.
pub fn common_period(rates: &[Term]) -> Option<Term> {
    let period = algebra::common_measure(Some(rates).filter(|rates| !rates.is_empty())?)?.recip();
    Some(period * Term::int(facts::sign(period).ok()? as i64))
}

/// A positive period, which need not be the least.
pub fn period(integrand: Term) -> Option<Term> {
    let turn = Term::int(2) * Term::symbol("Pi");
    let frequency = |phase: &Phase| match phase.cycle {
        Cycle::Sine => Some(phase.rate? / turn),
        Cycle::Tangent => Some(Term::int(2) * phase.rate? / turn),
        Cycle::Exponential => Some(phase.rate? / turn / Term::symbol("I")),
        Cycle::Floor => phase.rate,
        Cycle::Drift => None,
    };
    let rates: Vec<Term> = phases(integrand).iter().filter_map(frequency).collect();
    bounded(WORK, || {
        let period = common_period(&rates)?;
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
