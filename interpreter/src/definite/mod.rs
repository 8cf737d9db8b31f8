//! Definite integrals: exact where a method finds a value that quadrature does not refute, and otherwise numeric.
//! `docs/definite.md` has the method.

mod antiderivative;
mod cases;
mod confirm;
mod divergence;
mod impulses;
mod iterated;
mod methods;
mod periods;
mod principal;
mod stairs;
mod steps;
mod stretches;
mod sums;
mod tidy;

pub use cases::Case;
pub use confirm::{Decimal, Verdict, confirm_step, primitive};
pub use iterated::{evaluate, open_in};
pub use steps::pieces;

use crate::facts::{self, Doubt};
use crate::line::{End, Interval};
use crate::rule::Library;
use crate::term::limits::{self, Stop};
use crate::term::{DEFINITE, INFINITY, Kind, Term};
use integrule_schema::Strategy;
use std::cmp::Ordering;

/// An integral in x. Its ends may be in either order.
#[derive(Clone, Copy, Debug)]
pub struct Integral {
    pub integrand: Term,
    pub low: End,
    pub high: End,
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub library: &'a Library,
    pub strategy: Strategy,
    pub verify: bool,
    pub principal_value: bool,
    /// Whether values at which the generic answer fails get cases of their own. Whole parameters always do.
    pub cases: bool,
    /// The digits of a numeric value.
    pub digits: u16,
    /// Writes the terms in the notes of steps, if those are wanted.
    pub show: Option<&'a dyn Fn(Term) -> String>,
}

/// What came of an integral.
pub enum Answer {
    /// Values, each with its conditions. No two hold at once.
    Exact(Vec<Case>),
    /// It diverges at this place for all values of the parameters, but perhaps where the case's conditions fail.
    Divergent(End, Case),
    Numeric(Decimal),
    Open(Obstacle),
}

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// No closed form was found, and quadrature needs numbers.
    Parameters,
    /// No closed form was found, and quadrature does not settle.
    Unsettled,
    /// An inner integral has no single closed form.
    Inner,
    Timeout,
}

/// One step towards a value.
#[derive(Clone)]
pub struct Line {
    pub rule: String,
    pub note: String,
    pub integral: Term,
    pub expression: Term,
}

pub fn end_of(bound: Term) -> End {
    match bound {
        _ if bound == Term::symbol(INFINITY) => End::Infinity,
        _ if bound == -Term::symbol(INFINITY) => End::MinusInfinity,
        _ => End::At(bound),
    }
}

pub fn bound_of(end: End) -> Term {
    match end {
        End::Infinity => Term::symbol(INFINITY),
        End::MinusInfinity => -Term::symbol(INFINITY),
        End::At(point) => point,
    }
}

impl Integral {
    pub fn new(integrand: Term, low: Term, high: Term) -> Self {
        Self { integrand, low: end_of(low), high: end_of(high) }
    }

    /// The integral that a term `Definite(f, a, b)` stands for.
    pub fn of(term: Term) -> Option<Self> {
        let Kind::Call(DEFINITE, &[integrand, low, high]) = term.kind() else { return None };
        Some(Self::new(integrand, low, high))
    }

    pub fn term(self) -> Term {
        Term::inert_call(DEFINITE, &[self.integrand, bound_of(self.low), bound_of(self.high)])
    }

    fn with(self, integrand: Term) -> Self {
        Self { integrand, ..self }
    }

    fn map(self, change: impl Fn(Term) -> Term) -> Self {
        let moved = |end: End| end.finite().map_or(end, |point| End::At(change(point)));
        Self { integrand: change(self.integrand), low: moved(self.low), high: moved(self.high) }
    }

    pub fn interval(self) -> Interval {
        Interval { low: self.low, high: self.high }
    }

    pub fn parameters(self) -> Vec<Term> {
        let mut all = facts::parameters(self.term());
        all.retain(|parameter| *parameter != Term::symbol(INFINITY));
        all
    }

    /// The same with rising ends, and the factor 1, -1 or 0 that this takes.
    fn rising(self) -> Result<(Self, Term), Doubt> {
        let order = match (self.low, self.high) {
            (low, high) if low == high => Ordering::Equal,
            (End::MinusInfinity, _) | (_, End::Infinity) => Ordering::Greater,
            (End::At(low), End::At(high)) if facts::vanishes(high - low) => Ordering::Equal,
            (End::At(low), End::At(high)) => facts::sign(high - low)?,
            _ => Ordering::Less,
        };
        for point in [self.low, self.high].into_iter().filter_map(End::finite) {
            facts::realness(point)?.then_some(()).ok_or(Doubt::Unknown)?;
        }
        Ok((
            if order.is_lt() { Self { low: self.high, high: self.low, ..self } } else { self },
            Term::int(order as i64),
        ))
    }

    /// The integrals between some rising points inside it.
    fn cut_at(self, points: &[Term]) -> Vec<Self> {
        let ends: Vec<End> =
            [self.low].into_iter().chain(points.iter().copied().map(End::At)).chain([self.high]).collect();
        ends.windows(2).map(|pair| Self { low: pair[0], high: pair[1], ..self }).collect()
    }
}

/// Gives up on `job` if it takes too long or divides by zero. The caller's own budget and deadline still unwind.
fn bounded<T>(work: u64, job: impl FnOnce() -> T) -> Option<T> {
    let result = limits::attempt(work, job);
    if matches!(result, Err(Stop::Deadline)) {
        limits::stop(Stop::Deadline);
    }
    limits::spend(0);
    result.ok()
}
