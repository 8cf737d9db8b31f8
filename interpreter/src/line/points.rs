//! Intervals of the real line, and sets of points in them.

use crate::facts::{self, Doubt, Fact};
use crate::term::{Rational, Term};
use crate::{algebra, numeric};
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    MinusInfinity,
    At(Term),
    Infinity,
}

/// The points strictly between two ends.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: End,
    pub high: End,
}

/// The points `offset + k*period` for all integers k. The period is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    pub offset: Term,
    pub period: Term,
}

/// Candidates: every point that was asked for is among them, unless something is `unsolved`, and others may be too.
#[derive(Clone, Debug, Default)]
pub struct Points {
    /// In no order. Each is real and in the interval, unless that is `undecided`.
    pub isolated: Vec<Term>,
    /// Not cut to the interval, which may hold no member or a billion.
    pub periodic: Vec<Family>,
    /// The terms whose zeros or singular points could not all be found.
    pub unsolved: Vec<Term>,
    /// The terms in the parameters whose signs decide whether some candidate is real and in the interval.
    pub undecided: Vec<Term>,
}

impl End {
    pub fn finite(self) -> Option<Term> {
        if let Self::At(point) = self { Some(point) } else { None }
    }
}

/// The order of two real constants.
fn compare(a: Term, b: Term) -> Result<Ordering, Doubt> {
    let difference = a - b;
    match () {
        () if facts::vanishes(difference) => Ok(Ordering::Equal),
        () if difference.is_numeric() => algebra::sign(difference).ok_or(Doubt::Unknown),
        () => facts::sign(if facts::is_real(difference) { difference } else { facts::parts(difference)?.0 }),
    }
}

impl Interval {
    pub const WHOLE: Self = Self { low: End::MinusInfinity, high: End::Infinity };

    /// The facts that x lies in it.
    pub fn facts(self) -> Vec<Fact> {
        let x = Term::x();
        let gaps = [self.low.finite().map(|low| x - low), self.high.finite().map(|high| high - x)];
        gaps.into_iter().flatten().map(Fact::Positive).chain([Fact::Real(x)]).collect()
    }

    /// Whether a constant is real and lies in it.
    pub fn holds(self, point: Term) -> Result<bool, Doubt> {
        if !facts::realness(point)? {
            return Ok(false);
        }
        let beyond = |end: End, side: Ordering| end.finite().map_or(Ok(true), |end| Ok(compare(point, end)? == side));
        match (beyond(self.low, Ordering::Greater), beyond(self.high, Ordering::Less)) {
            (Ok(false), _) | (_, Ok(false)) => Ok(false),
            (above, below) => above.and(below),
        }
    }
}

impl Family {
    /// Adds itself to a list. Two families that take turns evenly become one.
    pub(super) fn join(self, families: &mut Vec<Self>) {
        let turns =
            |other: &Self| algebra::rational_value(algebra::together((self.offset - other.offset) / other.period));
        let holds =
            |other: &Self| turns(other).is_some_and(Rational::is_integer) && (self.period / other.period).is_integer();
        let alternates =
            |other: &Self| self.period == other.period && turns(other).is_some_and(|n| n.denominator() == 2.into());
        if let Some(place) = families.iter().position(alternates) {
            Self { period: self.period / Term::int(2), ..families.remove(place) }.join(families);
        } else if !families.iter().any(holds) {
            families.push(self);
        }
    }

    pub fn member(self, index: i64) -> Term {
        algebra::compact(self.offset + Term::int(index) * self.period)
    }

    /// The indices of the first and the last member in a finite interval. The last is the lesser if there is none.
    pub fn indices(self, interval: Interval) -> Result<(i64, i64), Doubt> {
        // The index of the last member below an end, or of the last that is not above it.
        let last = |end: End, closed: bool| {
            let place = algebra::compact((end.finite().ok_or(Doubt::Unknown)? - self.offset) / self.period);
            let typical = facts::typical(place, 0)
                .and_then(|place| if facts::vanishes(place) { Some(0.0) } else { numeric::real_value(place) });
            let mut index = typical.filter(|index| index.abs() < 1e10).ok_or(Doubt::Unknown)?.floor() as i64;
            let is_before = |index: i64| {
                Ok(compare(Term::int(index), place)?.is_lt() || closed && facts::vanishes(place - Term::int(index)))
            };
            while !is_before(index)? {
                index -= 1;
            }
            while is_before(index + 1)? {
                index += 1;
            }
            Ok(index)
        };
        Ok((last(interval.low, true)? + 1, last(interval.high, false)?))
    }
}

impl Points {
    /// Whether there is certainly no point.
    pub fn is_empty(&self) -> bool {
        self.isolated.is_empty() && self.periodic.is_empty() && self.unsolved.is_empty()
    }

    /// All the points in an interval, distinct and in rising order, if they are known and at most so many.
    pub fn listed(&self, interval: Interval, most: usize) -> Result<Vec<Term>, Doubt> {
        if let Some(term) = self.undecided.first() {
            return Err(Doubt::Sign(*term));
        }
        self.unsolved.is_empty().then_some(()).ok_or(Doubt::Unknown)?;
        let mut all = self.isolated.clone();
        for family in &self.periodic {
            let (first, last) = family.indices(interval)?;
            (last - first < most as i64).then_some(()).ok_or(Doubt::Unknown)?;
            all.extend((first..=last).map(|index| family.member(index)));
        }
        let mut sorted: Vec<Term> = Vec::new();
        for point in all {
            let mut doubt = None;
            let place = sorted.binary_search_by(|other| {
                compare(*other, point).inspect_err(|why| doubt = Some(*why)).unwrap_or(Ordering::Equal)
            });
            doubt.map_or(Ok(()), Err)?;
            match place {
                Ok(same) if point.leaves() < sorted[same].leaves() => sorted[same] = point,
                Ok(_) => {}
                Err(place) => sorted.insert(place, point),
            }
        }
        (sorted.len() <= most).then_some(sorted).ok_or(Doubt::Unknown)
    }
}
