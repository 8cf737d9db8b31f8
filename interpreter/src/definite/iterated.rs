//! Iterated integrals, from the inside out.

use super::cases::{self, Case};
use super::{Answer, Integral, Obstacle, Settings, bound_of};
use crate::facts::{self, Fact};
use crate::syntax::Bounds;
use crate::term::Term;

/// The integral over some ranges. The first is that of x, and the variable of each later one is a parameter until its turn.
///
/// With the answer comes the index of the range at which it was reached.
pub fn evaluate(integrand: Term, ranges: &[Bounds], settings: Settings) -> (Answer, usize) {
    let [first, outer @ ..] = ranges else { return (Answer::Open(Obstacle::Inner), 0) };
    let integral = Integral::new(integrand, first.low, first.high);
    let Some(next) = outer.first() else { return (cases::answer(integral, settings), 0) };
    let variables: Vec<Term> = outer.iter().map(|range| Term::symbol(&range.variable)).collect();
    let is_outer = |term: Term| variables.iter().any(|variable| term.contains(*variable));
    let mut inner = match within(outer, &|| cases::answer(integral, settings)) {
        Answer::Exact(cases) if cases.len() == 1 => cases[0].clone(),
        answer @ (Answer::Divergent(..) | Answer::Open(Obstacle::Timeout)) => return (answer, 0),
        _ => return (Answer::Open(Obstacle::Inner), 0),
    };
    // Single points of an outer variable do not count.
    inner.conditions.retain(|fact| !(matches!(fact, Fact::NotZero(_)) && is_outer(fact.term())));
    if inner.conditions.iter().any(|fact| is_outer(fact.term())) {
        return (Answer::Open(Obstacle::Inner), 0);
    }
    let variable = Term::symbol(&next.variable);
    let show = |term: Term| settings.show.map(|show| show(term.at(variable))).unwrap_or_default();
    let settings = Settings { show: settings.show.and(Some(&show)), ..settings };
    let job = || evaluate(inner.value.substitute(variable, Term::x()), outer, settings);
    let (answer, level) = facts::supposing(&inner.conditions, job).unwrap_or((Answer::Open(Obstacle::Inner), 0));
    let after_inner = |case: Case| {
        let renamed = case.lines.into_iter().map(|line| super::Line {
            integral: in_variable(line.integral, variable),
            expression: in_variable(line.expression, variable),
            ..line
        });
        Case {
            value: case.value,
            conditions: [&inner.conditions[..], &case.conditions].concat(),
            is_verified: inner.is_verified && case.is_verified,
            lines: inner.lines.iter().cloned().chain(renamed).collect(),
        }
    };
    let answer = match answer {
        Answer::Exact(cases) => Answer::Exact(cases.into_iter().map(after_inner).collect()),
        Answer::Divergent(place, case) => Answer::Divergent(place, after_inner(case)),
        other => other,
    };
    (answer, level + 1)
}

/// A term with a symbol for x, which its integrals then name as their variable.
fn in_variable(term: Term, variable: Term) -> Term {
    term.replace(&mut |part| match Integral::of(part) {
        Some(it) => Some(open_in(it.integrand.at(variable), [bound_of(it.low), bound_of(it.high)], variable)),
        None => part.is_x().then_some(variable),
    })
}

/// An open integral whose variable is a symbol.
pub fn open_in(integrand: Term, [low, high]: [Term; 2], variable: Term) -> Term {
    Term::inert_call(crate::term::DEFINITE, &[integrand, low, high, variable])
}

/// Runs `job` with each variable inside its range, as far as the order of its ends is known.
fn within(ranges: &[Bounds], job: &dyn Fn() -> Answer) -> Answer {
    let [inner @ .., outermost] = ranges else { return job() };
    let (variable, range) =
        (Term::symbol(&outermost.variable), Integral::new(Term::int(1), outermost.low, outermost.high));
    let real: Vec<Fact> = range.parameters().into_iter().chain([variable]).map(Fact::Real).collect();
    let inside = || {
        let (range, sign) = range.rising().unwrap_or((range, Term::int(0)));
        let gaps = [range.low.finite().map(|low| variable - low), range.high.finite().map(|high| high - variable)];
        let facts: Vec<Fact> = gaps.into_iter().flatten().filter(|_| !sign.is_zero()).map(Fact::Positive).collect();
        facts::supposing(&facts, || within(inner, job))
    };
    facts::supposing(&real, inside).flatten().unwrap_or(Answer::Open(Obstacle::Inner))
}
