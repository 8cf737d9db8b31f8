//! Runs a tape at one point.

use super::ball::Ball;
use super::real::Real;
use super::size::Size;
use super::tape::{Input, Operation, Slot, Tape};
use super::{elementary, roots::roots, special};
use smallvec::SmallVec;

/// Supplies the values that a tape does not determine, as pairs `(re, im)`.
pub trait Point {
    fn input(&self, input: Input) -> (f64, f64);
    /// An arbitrary value, to stand for the call in a slot.
    fn stand_in(&self, slot: Slot) -> (f64, f64);
}

/// The value of every slot of a tape.
pub struct Evaluation<R: Real> {
    pub values: Vec<Ball<R>>,
    /// How many different stand-ins took the place of a function whose true value was asked for.
    pub improvised: usize,
}

impl Tape {
    /// Special functions take their true values in the slots for which `truly` holds. In the others, and where the
    /// function is not built in, they stand as arbitrary values that depend on the function and its arguments alone.
    pub fn evaluate<R: Real>(&self, point: &dyn Point, truly: &dyn Fn(Slot) -> bool) -> Evaluation<R> {
        let mut values: Vec<Ball<R>> = Vec::with_capacity(self.operations().len());
        let (mut improvised, mut stand_ins, mut latest_roots) = (Vec::new(), Vec::new(), Vec::new());
        let exact = |(re, im)| Ball::exact(re, im);
        for (slot, operation) in self.operations().iter().enumerate() {
            let gather = |slots: &[Slot]| slots.iter().map(|slot| values[*slot]).collect::<SmallVec<[_; 6]>>();
            let value = match operation {
                Operation::Number(number) => Ball::rational(number),
                Operation::Pi => Ball::pi(),
                Operation::ImaginaryUnit => Ball::exact(0.0, 1.0),
                Operation::EulerGamma => Ball::euler_gamma(),
                Operation::Input(input) => exact(point.input(*input)),
                Operation::Undefined => Ball::UNDEFINED,
                Operation::Add(a, b) => values[*a] + values[*b],
                Operation::Multiply(a, b) => values[*a] * values[*b],
                Operation::IntegerPower(a, n) => values[*a].powi(*n),
                Operation::Sqrt(a) => values[*a].sqrt(),
                Operation::Exp(a) => values[*a].exp(),
                Operation::Log(a) => values[*a].log(),
                Operation::Elementary(head, a) => elementary::function(head).map_or(Ball::UNDEFINED, |f| f(values[*a])),
                Operation::Special { arguments, .. } if !arguments.iter().all(|a| values[*a].is_defined()) => {
                    Ball::UNDEFINED
                }
                Operation::Special { head, listed, arguments } => {
                    let arguments = gather(arguments);
                    let infinite = special::is_pole(head, *listed, &arguments).then_some(Ball::UNDEFINED);
                    let known =
                        infinite.or_else(|| truly(slot).then(|| special::evaluate(head, *listed, &arguments))?);
                    known.unwrap_or_else(|| {
                        let twin = stand_ins.iter().copied().find(|other| self.same_call(*other, slot, &values));
                        if twin.is_none() {
                            stand_ins.push(slot);
                        }
                        let first = twin.unwrap_or(slot);
                        if truly(slot) && !improvised.contains(&first) {
                            improvised.push(first);
                        }
                        exact(point.stand_in(first))
                    })
                }
                Operation::Root { index, coefficients } => {
                    if *index == 0 {
                        latest_roots = roots(&gather(coefficients));
                    }
                    latest_roots[*index]
                }
            };
            values.push(if value.is_defined() { value } else { Ball::UNDEFINED });
        }
        Evaluation { values, improvised: improvised.len() }
    }

    /// Whether two slots apply one special function to the same numbers.
    fn same_call<R: Real>(&self, a: Slot, b: Slot, values: &[Ball<R>]) -> bool {
        let (
            Operation::Special { head: f, listed: m, arguments: a },
            Operation::Special { head: g, listed: n, arguments: b },
        ) = (&self.operations()[a], &self.operations()[b])
        else {
            return false;
        };
        let same = |(a, b): (&Slot, &Slot)| {
            let (u, v) = (values[*a], values[*b]);
            a == b || (u.is_narrow() && v.is_narrow() && (u - v).holds_zero())
        };
        (f, m, a.len()) == (g, n, b.len()) && a.iter().zip(b).all(same)
    }

    pub fn has_elliptic_integral(&self) -> bool {
        let is_elliptic = |head: &str| head.starts_with("elliptic_");
        self.operations()
            .iter()
            .any(|operation| matches!(operation, Operation::Special { head, .. } if is_elliptic(head)))
    }

    /// Whether some special function lies on a cut along which its declared derivative does not hold.
    pub fn parts_from_derivative<R: Real>(&self, values: &[Ball<R>]) -> bool {
        self.operations().iter().any(|operation| {
            let Operation::Special { head, arguments, .. } = operation else { return false };
            special::parts_from_derivative(head, &arguments.iter().map(|a| values[*a]).collect::<SmallVec<[_; 6]>>())
        })
    }

    /// Whether one of the `needed` slots is at a pole: a reciprocal or a function is undefined
    /// although its argument is known well.
    pub fn meets_pole<R: Real>(&self, needed: &[bool], values: &[Ball<R>]) -> bool {
        self.operations().iter().enumerate().any(|(slot, operation)| {
            needed[slot]
                && !values[slot].is_defined()
                && match *operation {
                    Operation::IntegerPower(a, ..0) | Operation::Log(a) => values[a].vanishes(),
                    Operation::Elementary(_, a) => {
                        values[a].radius < Ball::<R>::narrow() && values[a].size.to_f64() < 1e3
                    }
                    Operation::Special { head, listed, ref arguments } => {
                        special::is_pole(head, listed, &arguments.iter().map(|a| values[*a]).collect::<Vec<_>>())
                    }
                    _ => false,
                }
        })
    }
}
