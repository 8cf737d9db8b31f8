//! The principal branch of Lambert's function.

use crate::numeric::{Ball, Real, Size};

const MOST_ITERATIONS: usize = 40;

pub fn lambert_w<R: Real>(z: Ball<R>) -> Ball<R> {
    let from_branch_point = z * Ball::one().exp() + 1.0;
    if from_branch_point.vanishes() {
        return Ball::real(-1.0);
    }
    let y = (from_branch_point * 2.0).sqrt();
    let start = if z.size.to_f64() < 0.1 {
        z
    } else if y.size.to_f64() < 0.5 {
        y - y.square() / 3.0 - 1.0
    } else {
        // Winitzki's approximation, which is near enough to pick the branch.
        let logarithm = (y * 0.8842 + 1.0).log() * 2.0;
        (logarithm - ((y * 0.5106 + 1.0).log() * 0.9294 + 1.0).log() - 1.213) / ((logarithm + 4.688).recip() + 1.0)
    };
    let mut w = start;
    for _ in 0..MOST_ITERATIONS {
        if !w.is_defined() {
            break;
        }
        w = w.centre();
        let correction = (w - z * (-w).exp()) / (w + 1.0);
        if correction.size <= correction.radius * 2.0 {
            return w.widen(correction.bound() * 2.0);
        }
        w = w - correction;
    }
    Ball::UNDEFINED
}
