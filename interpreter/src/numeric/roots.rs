//! The roots of a polynomial.

use super::ball::Ball;
use super::real::Real;
use super::size::Size;

const MOST_SWEEPS: usize = 200;

/// All the roots, by the Weierstrass iteration. The constant coefficient comes first.
///
/// Each radius is the degree times the last correction, which makes the discs hold the roots.
pub fn roots<R: Real>(coefficients: &[Ball<R>]) -> Vec<Ball<R>> {
    let degree = coefficients.len() - 1;
    let monic: Vec<_> = coefficients[..degree].iter().map(|c| *c / coefficients[degree]).collect();
    let scale = (0..degree).map(|k| monic[k].size.to_f64().powf(1.0 / (degree - k) as f64)).fold(0.0, f64::max);
    if !scale.is_finite() || !monic.iter().all(Ball::is_defined) {
        return vec![Ball::UNDEFINED; degree];
    }
    let start =
        |k: usize| num_complex::Complex::from_polar(scale, 0.7 + std::f64::consts::TAU * k as f64 / degree as f64);
    let mut roots: Vec<Ball<R>> = (0..degree).map(start).map(|z| Ball::exact(z.re, z.im)).collect();
    let correction = |roots: &[Ball<R>], k: usize| {
        let value = monic.iter().rev().fold(Ball::one(), |value, c| value * roots[k] + *c);
        value / (0..degree).filter(|j| *j != k).fold(Ball::one(), |product, j| product * (roots[k] - roots[j]))
    };
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for k in 0..degree {
            let step = correction(&roots, k);
            settled &= step.size <= step.radius + R::rounding(roots[k].size);
            roots[k] = (roots[k] - step).centre();
        }
        if settled {
            break;
        }
    }
    let radius = |k: usize| -> R::Size { correction(&roots, k).bound() * degree as f64 };
    (0..degree).map(|k| roots[k].widen(radius(k))).collect()
}
