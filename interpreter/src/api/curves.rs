//! The values of an integrand and of its antiderivative along the real line, for a plot.

use super::{Engine, Error, Options};
use crate::facts;
use crate::real::{Curve, Draw, Value};
use crate::syntax::{self, Syntax};
use crate::term::{INFINITY, Term, limits};

/// For parameters of which nothing is assumed. No two are in a simple ratio, which could be a pole of the answer.
const PLAIN_VALUES: [f64; 7] = [1.5, 2.0, 0.7, 2.6, 1.1, 3.1, 0.4];
/// The windows in which to look for real values, and the points of such a look.
const WINDOWS: [[f64; 2]; 3] = [[-4.0, 4.0], [-40.0, 40.0], [-0.4, 0.4]];
const POINTS_OF_A_LOOK: usize = 40;

/// What to plot.
#[derive(Default)]
pub struct Plot {
    /// As [`super::Searched`] has it.
    pub antiderivative: Option<String>,
    /// By default the bounds and a margin, or else where the integrand is real.
    pub window: Option<[f64; 2]>,
    /// Values for some of the parameters, by name.
    pub values: Vec<(String, f64)>,
    pub intervals: usize,
}

pub struct Curves {
    pub x: Vec<f64>,
    /// `None` where it is not real, and from where the time ran out.
    pub integrand: Vec<Option<f64>>,
    /// Its real part, where the integrand is real.
    pub antiderivative: Vec<Option<f64>>,
    /// Whether an imaginary part was left out of that.
    pub is_complex: bool,
    /// The value that each parameter has.
    pub values: Vec<(String, f64)>,
    /// Those of a definite integral, which may be infinite.
    pub bounds: Option<[f64; 2]>,
}

impl Engine {
    pub fn curves(&self, text: &str, options: &Options, plot: &Plot) -> Result<Curves, Error> {
        self.with_problem(text, options, |problem, _| {
            let read = |text: &str| syntax::read_expression(text, &problem.variable, &self.library.spellings).ok();
            let ends = problem.ranges.first().map(|range| [range.low, range.high].map(facts::with_values));
            let integrand = facts::with_values(problem.integrand);
            let draw =
                draw(Term::list(&[&[integrand][..], ends.as_ref().map_or(&[], |ends| ends)].concat()), &plot.values);
            let bounds = ends.and_then(|[low, high]| Some([bound(low, &draw)?, bound(high, &draw)?]));
            let integrand = Curve::new(integrand);
            let real = |x: f64| value(&integrand, &draw, x).filter(|value| value.is_real()).map(|value| value.re);
            let window = plot.window.or(bounds.and_then(around)).unwrap_or_else(|| where_real(&real));
            let x = grid(window, plot.intervals);
            let primitive =
                plot.antiderivative.as_deref().and_then(read).map(|term| Curve::new(facts::with_values(term)));
            let both = |x: &f64| {
                let height = real(*x);
                (height, height.and_then(|_| value(primitive.as_ref()?, &draw, *x)))
            };
            let (integrand, primitive): (Vec<_>, Vec<_>) = x.iter().map(both).unzip();
            Ok(Curves {
                is_complex: primitive.iter().flatten().any(|value| !value.is_real()),
                antiderivative: primitive.iter().map(|value| value.map(|value| value.re)).collect(),
                values: draw.iter().map(|(parameter, value)| (self.name(*parameter), *value)).collect(),
                x,
                integrand,
                bounds,
            })
        })
    }

    fn name(&self, parameter: Term) -> String {
        syntax::print(parameter, "", Syntax::Infix, &self.library.spellings)
    }
}

/// The given values, and for the other parameters some that meet the facts.
fn draw(term: Term, given: &[(String, f64)]) -> Draw {
    let typical = facts::sample(0).unwrap_or_default();
    let value = |(parameter, plain): (Term, f64)| {
        let given = given.iter().find(|(name, _)| Term::symbol(name) == parameter).map(|(_, value)| *value);
        let typical =
            typical.iter().find(|(it, _)| *it == parameter).and_then(|(_, value)| format!("{value:.2e}").parse().ok());
        (parameter, given.or(typical).unwrap_or(plain))
    };
    let parameters = facts::parameters(term).into_iter().filter(|parameter| *parameter != Term::symbol(INFINITY));
    parameters.zip(PLAIN_VALUES.into_iter().cycle()).map(value).collect()
}

fn bound(end: Term, draw: &Draw) -> Option<f64> {
    match Term::symbol(INFINITY) {
        infinity if end == infinity => Some(f64::INFINITY),
        infinity if end == -infinity => Some(f64::NEG_INFINITY),
        _ => value(&Curve::new(end), draw, 0.0).map(|value| value.re),
    }
}

/// In doubles where they are good enough to draw.
fn value(curve: &Curve, draw: &Draw, x: f64) -> Option<Value> {
    let found = || {
        curve.roughly(draw, x).filter(|value| value.error < 1e-6 * value.size() + 1e-12).or_else(|| curve.at(draw, x))
    };
    (!limits::out_of_time()).then(|| limits::attempt(u64::MAX, found).ok()?)?
}

fn grid([low, high]: [f64; 2], intervals: usize) -> Vec<f64> {
    let point = |index: usize| (low * (intervals - index) as f64 + high * index as f64) / intervals as f64;
    (0..=intervals).map(point).collect()
}

fn around([a, b]: [f64; 2]) -> Option<[f64; 2]> {
    let ([low, high], width) = ([a.min(b), a.max(b)], WINDOWS[0][1] - WINDOWS[0][0]);
    match (low.is_finite(), high.is_finite()) {
        (true, true) if low < high => Some(with_margin([low, high])),
        (true, false) => Some(with_margin([low, low + width])),
        (false, true) => Some(with_margin([high - width, high])),
        _ => None,
    }
}

fn with_margin([low, high]: [f64; 2]) -> [f64; 2] {
    [low - (high - low) / 8.0, high + (high - low) / 8.0]
}

fn where_real(real: &dyn Fn(f64) -> Option<f64>) -> [f64; 2] {
    let part = |window: [f64; 2]| {
        // A lone point is no range: x^x is real at -1.
        let is_inside = |x: &f64| real(*x).and(real(x + (window[1] - window[0]) / 997.0)).is_some();
        let points: Vec<f64> = grid(window, POINTS_OF_A_LOOK).into_iter().filter(is_inside).collect();
        let [low, high] = with_margin([*points.first()?, *points.last()?]);
        (low < high).then_some([low.max(window[0]), high.min(window[1])])
    };
    WINDOWS.into_iter().find_map(part).unwrap_or(WINDOWS[0])
}
