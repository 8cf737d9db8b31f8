//! Follows a function from its initial value along a straight line, by its declared derivative.
//!
//! The method is Gragg's midpoint rule with extrapolation, which needs nothing but values and has any order.

use super::{Program, symbols};
use crate::numeric::{Ball, Real, Size};
use crate::term::{self, Described, Term};
use std::rc::Rc;

const MOST_LEAPS: usize = 200;
const SHORTEST_LEAP: f64 = 1e-5;
/// No more bits are aimed at in any precision, since the cost rises steeply.
const MOST_BITS: i64 = 110;
/// The error is taken to be so many times the difference of two runs.
const SAFETY: f64 = 32.0;

type State<R> = Vec<Ball<R>>;

/// A function and those that its derivative couples it to.
#[derive(Clone)]
struct System {
    /// From the arguments: the initial point, and then each value there.
    start: Rc<Program>,
    /// From the arguments and the values: each derivative.
    slopes: Rc<Program>,
}

impl System {
    fn of(call: Described<'static>) -> Option<Self> {
        let (last, point) = (call.arguments.len().checked_sub(1)?, call.value(call.behaviour.initial?[0])?);
        let mut calls = vec![Term::inert_call(call.head, call.arguments)];
        let (mut start, mut slopes) = (vec![point], Vec::new());
        while let Some(member) = calls.get(slopes.len()).copied().and_then(Described::of) {
            let slope = term::knowledge()?.derivative(member.head, call.arguments, last)?;
            slope.walk(&mut |part| {
                let starts_there = |other: Described| {
                    other.arguments == call.arguments
                        && other.behaviour.initial.is_some_and(|[at, _]| other.value(at) == Some(point))
                };
                if !calls.contains(&part) && Described::of(part).is_some_and(starts_there) {
                    calls.push(part);
                }
                true
            });
            start.push(member.value(member.behaviour.initial?[1])?.substitute(call.arguments[last], point));
            slopes.push(slope);
        }
        let values = symbols("value", calls.len());
        let named = |slope: &Term| slope.replace(&mut |part| Some(values[calls.iter().position(|it| *it == part)?]));
        let slopes: Vec<Term> = slopes.iter().map(named).collect();
        Some(Self {
            start: Program::new(call.arguments, &start)?,
            slopes: Program::new(&[call.arguments, &values].concat(), &slopes)?,
        })
    }
}

/// The value, which is undefined if the line meets a singular point or a cut of the derivative.
pub fn follow<R: Real>(call: Described<'static>, arguments: &[Ball<R>], depth: usize) -> Option<Ball<R>> {
    let system = term::memoized(call.head, move || System::of(call))?;
    let start = system.start.run(arguments, depth)?;
    let (point, values) = start.split_first()?;
    let (end, parameters) = arguments.split_last()?;
    // This also shows whether all that the derivatives call has a definition.
    system.slopes.run(&[arguments, values].concat(), depth)?;
    if !start.iter().all(Ball::is_defined) || (*end - *point).is_exactly_zero() {
        return Some(if point.is_defined() { values[0] } else { Ball::UNDEFINED });
    }
    let (columns, lost_bits) = if R::bits() < 64 { (7, 9) } else { (14, 18) };
    let tolerance = R::Size::two_to(-MOST_BITS.min(R::bits() - lost_bits));
    // Radii would grow far faster than errors do. So a second run starts from the edges of the balls, with other leaps.
    let run = |first_leap: f64, push: f64| {
        let moved = |balls: &[Ball<R>], more: R::Size| -> State<R> {
            let shift =
                |place: usize, ball: &Ball<R>| (ball.radius + more).to_f64() * push * (-1.5_f64).powi(place as i32);
            balls.iter().enumerate().map(|(place, ball)| (*ball + shift(place, ball)).centre()).collect()
        };
        let (ends, parameters) = (moved(&[*point, *end], Size::ZERO), moved(parameters, Size::ZERO));
        let path = Path { slopes: &system.slopes, parameters, depth, columns, tolerance };
        path.walk(ends[0], ends[1], moved(values, norm(values) * tolerance), first_leap)
    };
    let value = run(1.0, 0.0).and_then(|(value, peak)| {
        Some(value.widen(((value - run(0.375, 1.0)?.0).bound() + peak * tolerance) * SAFETY))
    });
    Some(value.unwrap_or(Ball::UNDEFINED))
}

fn norm<R: Real>(state: &[Ball<R>]) -> R::Size {
    state.iter().fold(R::Size::ZERO, |size, value| size + value.size)
}

fn combined<R: Real>(a: &[Ball<R>], b: &[Ball<R>], with: impl Fn(Ball<R>, Ball<R>) -> Ball<R>) -> State<R> {
    a.iter().zip(b).map(|(a, b)| with(*a, *b).centre()).collect()
}

struct Path<'a, R: Real> {
    slopes: &'a Program,
    parameters: State<R>,
    depth: usize,
    /// The most results of the midpoint rule that one leap extrapolates from.
    columns: u32,
    tolerance: R::Size,
}

impl<R: Real> Path<'_, R> {
    fn slope(&self, z: Ball<R>, state: &[Ball<R>]) -> Option<State<R>> {
        let slopes = self.slopes.run(&[&self.parameters, &[z][..], state].concat(), self.depth)?;
        slopes.iter().all(Ball::is_defined).then_some(slopes)
    }

    /// The first value at the end, and the greatest size on the way. Leaps are fractions of the whole way.
    fn walk(&self, from: Ball<R>, to: Ball<R>, mut state: State<R>, mut leap: f64) -> Option<(Ball<R>, R::Size)> {
        let (mut done, mut peak) = (0.0_f64, norm(&state));
        for _ in 0..MOST_LEAPS {
            leap = leap.min(1.0 - done);
            match self.leap(from + (to - from) * done, (to - from) * leap, &state) {
                Some(next) => (peak, state, done, leap) = (peak.max(norm(&next)), next, done + leap, leap * 1.5),
                None if leap < SHORTEST_LEAP => return None,
                None => leap /= 2.0,
            }
            if done >= 1.0 {
                return Some((state[0], peak));
            }
            // Few bits keep the sum of the leaps exact.
            leap = (leap * 16_777_216.0).ceil() / 16_777_216.0;
        }
        None
    }

    fn leap(&self, z: Ball<R>, length: Ball<R>, state: &[Ball<R>]) -> Option<State<R>> {
        let (first, mut table) = (self.slope(z, state)?, Vec::<State<R>>::new());
        for column in 1..=self.columns {
            let step = length / f64::from(2 * column);
            let (mut before, mut now) = (state.to_vec(), combined(state, &first, |y, slope| y + step * slope));
            let mut best = Vec::new();
            for count in 1..=2 * column {
                let slope = self.slope(z + step * f64::from(count), &now)?;
                let next = combined(&before, &slope, |y, slope| y + step * slope * 2.0);
                if count == 2 * column {
                    best = combined(&combined(&before, &next, |a, b| a + b), &now, |a, b| a * 0.25 + b * 0.5);
                }
                (before, now) = (now, next);
            }
            for (coarser, old) in (1..column).rev().zip(&mut table) {
                let weight = Ball::real(f64::from(coarser.pow(2))) / f64::from(column.pow(2) - coarser.pow(2));
                let better = combined(&best, old, |new, old| new + (new - old) * weight);
                *old = std::mem::replace(&mut best, better);
            }
            let change = table.last().map(|rougher| norm(&combined(&best, rougher, |a, b| a - b)));
            if column > 3 && change? <= (norm(state) + norm(&best)) * self.tolerance {
                return Some(best);
            }
            table.push(best);
        }
        None
    }
}
