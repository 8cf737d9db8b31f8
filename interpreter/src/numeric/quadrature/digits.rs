//! The double exponential rule to more digits than a double holds. The tape makes the nodes too.

use super::Stretch;
use super::sampler::{At, Sampler, composed};
use crate::numeric::digits::to_rational;
use crate::numeric::{Computation, Precision, Real, Size, rounded};
use crate::term::{Rational, Term};

const MOST_HALVINGS: u32 = 11;

/// The real and the imaginary part of an integral, within `error`, which is so many digits below the integral's mass.
pub fn quadrature_to(integrand: Term, stretches: &[Stretch], error: f64, digits: u16) -> Option<[Rational; 2]> {
    let error = error / stretches.len() as f64;
    let mut total = [Rational::ZERO, Rational::ZERO];
    for stretch in stretches {
        total = plus(&total, &over(integrand, *stretch, error, digits + 6)?);
    }
    Some(total)
}

fn plus(a: &[Rational; 2], b: &[Rational; 2]) -> [Rational; 2] {
    [&a[0] + &b[0], &a[1] + &b[1]]
}

/// A term of the rule, if this precision gives it within an error.
struct Node<'a> {
    at: At<'a>,
    error: f64,
    digits: u16,
}

impl Computation for Node<'_> {
    type Output = Option<[Rational; 2]>;

    fn run<R: Real>(&self) -> Self::Output {
        let value = self.at.ball::<R>().filter(|value| value.radius.to_f64() <= self.error)?;
        let exact = |part: R| match part.to_f64().abs() {
            size if size <= self.error => Some(Rational::ZERO),
            size => size.is_finite().then(|| rounded(&to_rational(part, self.digits), self.digits)),
        };
        Some([exact(value.re)?, exact(value.im)?])
    }
}

fn over(integrand: Term, stretch: Stretch, error: f64, digits: u16) -> Option<[Rational; 2]> {
    let (half_pi, one) = (Term::symbol("Pi") / Term::int(2), Term::int(1));
    let [sinh, cosh] = ["sinh", "cosh"].map(|head| half_pi * Term::call(head, &[Term::x()]));
    let (point, weight) = match stretch {
        Stretch::Between(low, high) => {
            let (growth, width) = ((sinh + sinh).exp(), high - low);
            (low + width * growth / (one + growth), Term::int(2) * width * cosh * growth / (one + growth).powi(2))
        }
        Stretch::Above(end) => (end + sinh.exp(), cosh * sinh.exp()),
        Stretch::Below(end) => (end - sinh.exp(), cosh * sinh.exp()),
    };
    let sampler = Sampler::new(composed(integrand, point) * weight);
    let term = |t: f64| {
        let node = Node { at: At(&sampler, t, [0.0; 2]), error: error / 100.0, digits };
        Precision::RISING[1..].iter().find_map(|precision| precision.run(&node))
    };
    let reach = |side: f64| {
        let mut last = 0.5;
        for t in (2..32).map(|quarter| f64::from(quarter) / 4.0) {
            match term(side * t) {
                Some(value) if !value.iter().all(Rational::is_zero) => last = t,
                Some(_) if t < 4.0 => {}
                None if t <= last + 0.25 => return None,
                _ => return Some(last + 0.25),
            }
        }
        None
    };
    let (low, high) = (-reach(-1.0)?, reach(1.0)?);
    let (mut sum, mut before) = ([Rational::ZERO, Rational::ZERO], None::<[Rational; 2]>);
    for halving in 2..=MOST_HALVINGS {
        let step = 0.5_f64.powi(halving as i32);
        for index in (1..((high - low) / step) as u32).step_by(if before.is_some() { 2 } else { 1 }) {
            sum = plus(&sum, &term(low + f64::from(index) * step)?);
        }
        let total = sum.each_ref().map(|part| part * &Rational::new(1, 1 << halving));
        let agrees = |old: [Rational; 2]| old.iter().zip(&total).all(|(a, b)| (a - b).to_f64().abs() <= error / 4.0);
        if before.replace(total.clone()).is_some_and(agrees) {
            return Some(total);
        }
    }
    None
}
