//! The rules of Gauss and Legendre, for panels on which the integrand is smooth.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Nodes and weights on `0..1`: a rule for a wave or two, and one for twenty.
pub static SHORT: LazyLock<[(f64, f64); 16]> = LazyLock::new(rule);
pub static LONG: LazyLock<[(f64, f64); 64]> = LazyLock::new(rule);

fn rule<const NODES: usize>() -> [(f64, f64); NODES] {
    std::array::from_fn(|index| {
        let (n, mut slope) = (NODES as f64, 0.0);
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let next = |(before, p): (f64, f64), k: f64| (p, ((2.0 * k - 1.0) * x * p - (k - 1.0) * before) / k);
            let (before, p) = (2..=NODES).map(|k| k as f64).fold((1.0, x), next);
            slope = n * (x * p - before) / (x * x - 1.0);
            x -= p / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
}
