//! Finds numerically where a term may be singular: where a hazard is zero or infinite, or crosses a cut.

use super::curve::{Bundle, Curve, Draw, Value};
use crate::line::{self, Hazard};
use crate::term::{Break, Class, Described, ROOT_SUM, Term};
use std::cell::LazyCell;

/// The places of one hazard that are kept, nearest to 0 first. Those of a periodic one repeat themselves.
const MOST_PLACES: usize = 10;
/// A place is found to within this share of the distance between two points of the grid.
const ACCURACY: f64 = 5e-10;

/// The points that are looked at: evenly spaced up to `even`, and then ever further apart.
#[derive(Clone, Copy)]
pub struct Grid {
    step: f64,
    even: f64,
    growth: f64,
    end: f64,
}

impl Grid {
    /// For numbers as they come.
    pub const FINE: Self = Self { step: 0.0937, even: 8.0, growth: 1.4, end: 1e6 };
    /// For drawn parameters, which are near 1.
    pub const COARSE: Self = Self { step: 0.437, even: 4.0, growth: 2.0, end: 20.0 };

    /// Half of a period on each side and a little more, with as many points to the radian as this grid has to the unit.
    pub fn over_period(self, period: f64) -> Self {
        let step = self.step * period / std::f64::consts::TAU;
        let end = period / 2.0 + 2.0 * step;
        Self { step, even: end, end, ..self }
    }

    /// The points on one side, outwards. They begin just on the other, so that 0 is between two.
    fn ray(self, side: f64) -> impl Iterator<Item = f64> {
        let next = move |x: &f64| Some(if *x < self.even { x + self.step } else { x * self.growth });
        let points = std::iter::successors(Some((0.12 * side - 1.0) * self.step), next);
        points.take_while(move |x| *x < self.end).map(move |x| x * side)
    }
}

struct Watched {
    /// It is compiled once some place has to be found between two points of the grid.
    curve: LazyCell<Curve, Box<dyn FnOnce() -> Curve>>,
    is_cut: bool,
    is_linear: bool,
    /// Its place in the bundle, if it is there.
    column: Option<usize>,
}

/// The hazards of a term that depend on x.
pub struct Scan {
    watched: Vec<Watched>,
    /// The elementary ones that are not linear, and their number.
    bundle: Option<(Bundle, usize)>,
}

impl Scan {
    /// There is none if the term calls a function whose record is silent on its singular points.
    pub fn new(term: Term) -> Option<Self> {
        let (mut watched, mut bundled) = (Vec::new(), Vec::new());
        for hazard in line::hazards(term) {
            match hazard {
                Hazard::At(kind, on) if on.has_x() => {
                    let is_linear = on.split_constant_term().1.split_constant_factor().1.is_x();
                    let column = (!is_linear && on.class() <= Class::Elementary).then_some(bundled.len());
                    bundled.extend(column.map(|_| on));
                    let curve = LazyCell::new(Box::new(move || Curve::new(on)) as _);
                    watched.push(Watched { curve, is_cut: kind == Break::Cut, is_linear, column });
                }
                Hazard::AtRoot(_, on, polynomial) if on.has_x() => {
                    let curves = Curve::under_logarithms(Term::call(ROOT_SUM, &[polynomial, on.log()]));
                    let curves = curves.into_iter().map(|curve| LazyCell::new(Box::new(|| curve) as _));
                    watched.extend(curves.map(|curve| Watched { curve, is_cut: true, is_linear: false, column: None }));
                }
                Hazard::Unknown(call) if call.has_x() && !call.has_impulse() && Described::of(call).is_some() => {
                    return None;
                }
                _ => {}
            }
        }
        Some(Self { watched, bundle: (!bundled.is_empty()).then(|| (Bundle::new(&bundled), bundled.len())) })
    }

    /// The distinct places, in rising order.
    pub fn places(&self, draw: &Draw, grid: Grid) -> Vec<f64> {
        let mut places = Vec::new();
        let rays = [1.0, -1.0].map(|side| {
            let mut values = Vec::new();
            self.bundle
                .iter()
                .for_each(|(bundle, _)| grid.ray(side).for_each(|x| bundle.roughly(draw, x, &mut values)));
            (side, values)
        });
        for watched in &self.watched {
            let at = |x: f64| watched.curve.roughly(draw, x);
            if let Some((a, b)) = watched.is_linear.then(|| at(0.0).zip(at(1.0))).flatten() {
                let slope = b.plus(-1.0, a);
                let place = if slope.is_real() { -a.re / slope.re } else { -a.im / slope.im };
                places.extend(place.is_finite().then_some(place));
                continue;
            }
            for (side, values) in &rays {
                let value = |row: usize, x: f64| match (watched.column, &self.bundle) {
                    (Some(column), Some((_, width))) => values[row * width + column],
                    _ => at(x),
                };
                let samples = grid.ray(*side).enumerate().map(|(row, x)| (x, value(row, x)));
                places.extend(along(&at, samples, watched.is_cut));
            }
        }
        places.sort_by(f64::total_cmp);
        places.dedup_by(|a, b| (*a - *b).abs() < 1e-7 * (1.0 + b.abs()));
        places
    }
}

type Function<'a> = &'a dyn Fn(f64) -> Option<Value>;
type Sample = (f64, Value);

fn along(at: Function, samples: impl Iterator<Item = (f64, Option<Value>)>, is_cut: bool) -> Vec<f64> {
    let (mut found, mut before, mut last) = (Vec::new(), None::<Sample>, None::<Sample>);
    // What has drowned in its rounding errors says nothing.
    let clear = |(x, value): (f64, Option<Value>)| value.filter(|it| it.size() > it.error).map(|it| (x, it));
    let sample = |x: f64| clear((x, at(x)));
    for next in samples.filter_map(clear) {
        if let Some(last) = last {
            let count = found.len();
            found.extend(turn(at, last, next));
            found.extend(is_cut.then(|| crossing(at, last, next)).flatten());
            if let Some(first) = before.filter(|_| found.len() == count)
                && let Some(zero) = dip(at, [first, last, next])
            {
                // Two simple zeros may be close together.
                let gap = 1e-4 * (next.0 - first.0);
                found.push(zero);
                found.extend(sample(zero - gap).and_then(|near| turn(at, first, near)));
                found.extend(sample(zero + gap).and_then(|near| turn(at, near, next)));
            }
            before = (found.len() == count).then_some(last);
        }
        last = Some(next);
        if found.len() >= MOST_PLACES / 2 {
            break;
        }
    }
    found
}

/// Where the direction is reversed, at a zero or a pole.
fn turn(at: Function, (a, u): Sample, (b, v): Sample) -> Option<f64> {
    let along_start = |w: Value| (u.re * w.re + u.im * w.im) / u.size();
    (along_start(v) < -0.1 * v.size()).then(|| sign_change(at, [(a, u), (b, v)], &along_start))
}

/// Where the negative axis is crossed.
fn crossing(at: Function, (a, u): Sample, (b, v): Sample) -> Option<f64> {
    let height = |w: Value| if w.is_real() { w.size() } else { w.im };
    ((height(u) < 0.0) != (height(v) < 0.0) && u.re.min(v.re) < 0.0).then(|| sign_change(at, [(a, u), (b, v)], &height))
}

/// Where a part of the value changes its sign, by Chandrupatla's blend of bisection and inverse interpolation.
fn sign_change(at: Function, [(mut a, u), (mut b, v)]: [Sample; 2], part: &dyn Fn(Value) -> f64) -> f64 {
    // This makes a simple zero of a simple pole too.
    let scale = u.size().sqrt() * v.size().sqrt();
    let measure = |w: Value| part(w) / scale / (1.0 + (w.size() / scale).powi(2));
    let (mut at_a, mut at_b, mut share, tolerance) = (measure(u), measure(v), 0.5, ACCURACY * (b - a).abs());
    loop {
        let x = a + share * (b - a);
        let Some(at_x) = at(x).map(measure).filter(|value| value.is_normal()) else { return x };
        let (c, at_c) = match (at_x < 0.0) == (at_a < 0.0) {
            true => (a, at_a),
            false => (std::mem::replace(&mut b, a), std::mem::replace(&mut at_b, at_a)),
        };
        (a, at_a) = (x, at_x);
        let least = tolerance / (b - a).abs();
        if least > 0.5 {
            return a.midpoint(b);
        }
        let (run, rise) = ((a - b) / (c - b), (at_a - at_b) / (at_c - at_b));
        share = match rise * rise < run && (1.0 - rise).powi(2) < 1.0 - run {
            true => at_a / (at_b - at_c) * (at_c / (at_b - at_a) - (c - a) / (b - a) * at_b / (at_c - at_a)),
            false => 0.5,
        };
        share = share.clamp(least, 1.0 - least);
    }
}

/// The zero near the middle one of three samples, if that is the least and the size falls to nothing there.
///
/// The steps go to the vertex of a parabola as long as that pays, and else to the golden section.
fn dip(at: Function, samples: [Sample; 3]) -> Option<f64> {
    let [mut a, mut b, mut c] = samples.map(|(x, value)| (x, value.size()));
    (b.1 < a.1 && b.1 <= c.1).then_some(())?;
    let (tolerance, mut pays) = (ACCURACY * (c.0 - a.0).abs(), true);
    while (c.0 - a.0).abs() > tolerance {
        (b.1 < 0.8 * a.1.max(c.1)).then_some(())?;
        if (a.0 - b.0).abs() > (c.0 - b.0).abs() {
            (a, c) = (c, a);
        }
        let (p, q) = ((b.0 - a.0) * (b.1 - c.1), (b.0 - c.0) * (b.1 - a.1));
        let step = ((b.0 - c.0) * q - (b.0 - a.0) * p) / (2.0 * (p - q));
        let step = if pays && step.abs() > tolerance / 4.0 { step } else { 0.382 * (c.0 - b.0) };
        let x = b.0 + step;
        let Some(size) = at(x).filter(|value| value.size() > value.error).map(Value::size) else { return Some(x) };
        let is_towards_c = step * (c.0 - b.0) > 0.0;
        pays = !pays || size < b.1 / 4.0;
        match (size < b.1, is_towards_c) {
            (true, true) => (a, b) = (b, (x, size)),
            (true, false) => (c, b) = (b, (x, size)),
            (false, true) => c = (x, size),
            (false, false) => a = (x, size),
        }
    }
    Some(b.0)
}
