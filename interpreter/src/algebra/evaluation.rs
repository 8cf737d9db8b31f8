//! What the true values of its functions say of a term: whether it vanishes, and about what it is.

use crate::numeric::{Ball, Computation, Input, Point, Precision, Real, Size, Slot, Tape};
use crate::term::limits::{self, Stop};
use crate::term::{self, Kind, Term};
use num_complex::Complex64;

/// A value is not zero if it is this many times its error bound.
const MARGIN: f64 = 8.0;
/// A value is zero if it is within its error bound, and that is below this.
const VANISHING: f64 = 1e-100;
/// The points near the unit circle, and those at each further scale, where a branch may have changed.
const NEAR_POINTS: u64 = 8;
const FAR_POINTS: u64 = 6;
const WORK_FOR_A_POINT: u64 = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Zero at every point that was tried, and to a hundred digits at the first.
    Zero,
    NotZero,
    /// The term could not be evaluated, or holds a function with no numeric definition.
    Unknown,
}

/// A term at one point. A symbol's value depends on its name alone, so different terms can be compared.
struct Probe {
    tape: Tape,
    result: Slot,
    /// The parameters, by their number on the tape.
    names: Vec<u64>,
    point: u64,
    scale: f64,
}

impl Probe {
    fn new(term: Term) -> Self {
        let (mut tape, mut names) = (Tape::default(), Vec::new());
        term.walk(&mut |part| {
            if matches!(part.kind(), Kind::Symbol(name) if name != term::ROOT) && part.has_parameter() {
                tape.compile(part);
                names.push(part.fingerprint());
            }
            part.has_parameter()
        });
        Self { result: tape.compile(term), tape, names, point: 0, scale: 1.0 }
    }

    /// The value, unless it rests on a stand-in.
    fn value<R: Real>(&self) -> Option<Ball<R>> {
        let evaluation = self.tape.evaluate::<R>(self, &|_| true);
        Some(evaluation.values[self.result]).filter(|value| evaluation.improvised() == 0 && value.is_defined())
    }

    fn read(&self, precision: Precision) -> Reading {
        bounded(|| precision.run(self)).unwrap_or(Reading::Unknown)
    }
}

/// Gives up on `job` if it takes too long. The caller's own budget and deadline still unwind.
fn bounded<T>(job: impl FnOnce() -> T) -> Option<T> {
    let result = limits::attempt(WORK_FOR_A_POINT, job);
    if result.as_ref().is_err_and(|stop| *stop == Stop::Deadline) {
        limits::stop(Stop::Deadline);
    }
    limits::spend(0);
    result.ok()
}

impl Point for Probe {
    /// The first point lies near the positive axis. At the others each symbol has a direction of its own.
    fn input(&self, input: Input) -> (f64, f64) {
        let key = match input {
            Input::Variable => 1,
            Input::Parameter(number) => self.names.get(number as usize).copied().unwrap_or(number),
            Input::Integral(key) | Input::Rate(key) => key,
        };
        let mix = |z: u64| (z ^ z >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bits = mix(mix(mix(key) ^ self.point.wrapping_mul(0xBF58_476D_1CE4_E5B9)));
        let part = |shift: u32| f64::from((bits >> shift) as u16) / 65536.0;
        let turns = if self.point == 0 { 0.01 + 0.04 * part(32) } else { part(32) };
        let value = Complex64::from_polar(self.scale * (0.4 + 1.2 * part(48)), std::f64::consts::TAU * turns);
        if matches!(input, Input::Rate(_)) { (0.4 + part(48), 0.0) } else { (value.re, value.im) }
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (0.0, 0.0)
    }
}

impl Computation for Probe {
    type Output = Reading;

    /// Doubles can only show that a value is not zero, so there any value within its error bound reads as zero.
    fn run<R: Real>(&self) -> Reading {
        match self.value::<R>() {
            Some(value) if value.size > value.radius * MARGIN => Reading::NotZero,
            Some(value) if R::bits() < 64 || value.radius < Size::of(VANISHING) => Reading::Zero,
            _ => Reading::Unknown,
        }
    }
}

/// Whether a term vanishes for all complex values of its symbols, as far as evaluating it can tell.
pub fn evaluated(term: Term) -> Reading {
    term::memoized(term, move || {
        let mut probe = Probe::new(term);
        let mut points = vec![(0, 1.0)];
        if probe.read(Precision::Double) == Reading::NotZero {
            return Reading::NotZero;
        }
        if !term.is_numeric() {
            // `sqrt((a + 100)^2) - a - 100` vanishes for all small values.
            let mut largest = 8.0_f64;
            term.walk(&mut |part| {
                largest = part.as_number().map_or(largest, |number| largest.max(number.to_f64().abs()));
                true
            });
            let far = [6.0, 5.0 * largest].into_iter().flat_map(|scale| (1..=FAR_POINTS).map(move |k| (k, scale)));
            points = (1..NEAR_POINTS).map(|k| (k, 1.0)).chain(far).collect();
        }
        for (point, scale) in points {
            (probe.point, probe.scale) = (point, scale);
            if probe.read(Precision::Double) == Reading::NotZero {
                return Reading::NotZero;
            }
        }
        // Only the highest precision tells a zero from a number that is merely tiny.
        (probe.point, probe.scale) = (0, 1.0);
        probe.read(Precision::HIGHEST)
    })
}

/// The value in doubles at a fixed point, with its error bound.
pub fn approximate(term: Term) -> Option<(Complex64, f64)> {
    let value = bounded(|| Probe::new(term).value::<f64>())??;
    Some((Complex64::new(value.re, value.im), value.radius.to_f64()))
}

/// How many distinct calls and powers a term holds, but for integer powers and the roots of rational numbers.
pub fn irrational_parts(term: Term) -> usize {
    let mut count = 0;
    term.walk(&mut |part| {
        count += usize::from(match part.kind() {
            Kind::Power(base, n) => !n.is_integer() && base.as_number().and(n.as_number()).is_none(),
            Kind::Call(head, _) => head != term::LIST,
            _ => false,
        });
        part.leaves() > 1
    });
    count
}
