//! Integrands that repeat.

use super::{Integral, bounded};
use crate::line::End;
use crate::term::{Kind, Term};
use crate::{algebra, facts, numeric};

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
    })?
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

/// An integral with rising ends over two periods or more, as a multiple of one period and the rest.
pub fn in_periods(integral: Integral) -> Option<Vec<(Term, Integral)>> {
    let (low, high) = (integral.low.finite()?, integral.high.finite()?);
    let period = period(integral.integrand)?;
    let turns = algebra::compact((high - low) / period);
    let count = if facts::is_whole(turns) { turns } else { floor(turns)? };
    if count.as_i64().is_some_and(|count| count < 2) {
        return None;
    }
    let up_to = |high: Term| Integral { high: End::At(algebra::compact(high)), ..integral };
    let rest = (count != turns).then(|| (Term::int(1), up_to(high - count * period)));
    Some([(count, up_to(low + period))].into_iter().chain(rest).collect())
}

/// The floor of a real constant.
pub fn floor(term: Term) -> Option<Term> {
    if let Some(number) = term.as_number() {
        return Some(Term::number(number.floor()));
    }
    if !term.is_numeric() {
        let guess = floor(facts::typical(term, 0)?)?;
        let fits = facts::is(term - guess, facts::Signs::NOT_NEGATIVE);
        return (fits && facts::is(guess + Term::int(1) - term, facts::Signs::POSITIVE)).then_some(guess);
    }
    let [re, im] = numeric::rounded_parts(term, 60)?;
    (im.is_zero() && re.to_f64().abs() < 1e40).then(|| Term::number(re.floor()))
}
