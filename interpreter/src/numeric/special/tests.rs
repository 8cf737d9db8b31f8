//! Compares the special functions with the values that `values.py` takes from mpmath.

use crate::numeric::{Ball, Computation, Precision, Real, Size};

struct Reference<'a> {
    head: &'a str,
    listed: usize,
    numbers: Vec<f64>,
}

impl Computation for Reference<'_> {
    /// The relative radius, if the ball holds the reference value.
    type Output = Option<f64>;

    fn run<R: Real>(&self) -> Option<f64> {
        let numbers: Vec<Ball<R>> = self.numbers.chunks(2).map(|pair| Ball::exact(pair[0], pair[1])).collect();
        let [arguments @ .., nearest, correction] = &numbers[..] else { return None };
        let value = super::evaluate(self.head, self.listed, arguments)?;
        let error = (value - *nearest - *correction).widen(nearest.size * 1e-30);
        error.holds_zero().then(|| (value.radius / nearest.size).to_f64())
    }
}

#[test]
fn every_precision_encloses_the_reference_and_one_has_thirty_digits() {
    let mut failures = Vec::new();
    for line in include_str!("values.txt").lines() {
        let fields: Vec<&str> = line.split(' ').collect();
        let numbers = fields[2..].iter().map(|field| field.parse().unwrap()).collect();
        let reference = Reference { head: fields[0], listed: fields[1].parse().unwrap(), numbers };
        let radii =
            [Precision::Double, Precision::TwoDoubles, Precision::Limbs(6)].map(|precision| precision.run(&reference));
        if radii.contains(&None) || !radii.iter().flatten().any(|radius| *radius < 1e-30) {
            failures.push(format!("{line}: {radii:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
