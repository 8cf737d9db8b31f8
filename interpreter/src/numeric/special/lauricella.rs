//! Euler's integral of a product of powers of linear factors, which is Lauricella's function D.
//!
//! Gauss's and Appell's functions and the elliptic integrals are its cases. The integral is summed piece by piece from
//! Taylor series. That continues it to all exponents, and integer differences between them need no special care.

use super::gamma::{gamma, reciprocal_gamma};
use crate::numeric::{Ball, Real, Size};
use smallvec::SmallVec;

/// The most pieces in a path.
pub const MOST_STEPS: usize = 300;
const MOST_TERMS: u32 = 20_000;
/// Series are summed up to this fraction of their radius of convergence.
const REACH: f64 = 0.4;
/// Up to this fraction one series is quicker than the integral.
const SERIES_REACH: f64 = 0.75;

/// `(e, z)` stands for `(1 - z*t)^e`.
pub type Factor<R> = (Ball<R>, Ball<R>);
pub type Factors<R> = SmallVec<[Factor<R>; 4]>;

fn largest<R: Real>(factors: &[Factor<R>]) -> f64 {
    factors.iter().map(|(_, z)| z.size.to_f64()).fold(0.0, f64::max)
}

/// The sums of `p(n)` and of `p(n)*weight(n)`, where p are the Taylor coefficients of the product.
///
/// The sums end at the index `last`, if there is one. From the index `calm` on, weights grow by under a tenth a term.
fn taylor_sums<R: Real>(
    factors: &[Factor<R>],
    last: Option<i64>,
    calm: f64,
    mut weight: impl FnMut(f64) -> Ball<R>,
) -> (Ball<R>, Ball<R>) {
    let calm = calm.max(factors.iter().map(|(e, z)| 12.0 * (e.size * z.size * z.size).to_f64()).sum());
    // For each factor, a coefficient of the product times z/(1 - z*t).
    let mut quotients: SmallVec<[Ball<R>; 4]> = factors.iter().map(|_| Ball::ZERO).collect();
    let (mut coefficient, mut plain, mut weighted, mut peak) = (Ball::one(), Ball::ZERO, Ball::ZERO, R::Size::ZERO);
    for index in 0..MOST_TERMS {
        let n = f64::from(index);
        let weight = weight(n);
        let term = coefficient * weight;
        (plain, weighted, peak) = (plain + coefficient, weighted + term, peak.max(term.size));
        if last == Some(index.into()) || !weighted.is_defined() {
            return (plain, weighted);
        }
        let (mut slope, mut size, mut error) = (Ball::ZERO, coefficient.size, coefficient.bound());
        for (quotient, (e, z)) in quotients.iter_mut().zip(factors) {
            *quotient = (*quotient + coefficient) * *z;
            (slope, size, error) = (slope - *quotient * *e, size + quotient.size, error + quotient.bound());
        }
        if last.is_none() && n >= calm && size * weight.size <= R::rounding(peak) {
            return (plain.widen(error * 12.0), weighted.widen(error * weight.bound() * 12.0));
        }
        coefficient = slope / (n + 1.0);
    }
    (Ball::UNDEFINED, Ball::UNDEFINED)
}

fn series<R: Real>(a: Ball<R>, c: Ball<R>, factors: &[Factor<R>]) -> Ball<R> {
    let mut ratio = Ball::one();
    let calm = (10.0 * (a - c).size.to_f64() - c.re.to_f64()).max(0.0);
    let weight = |n: f64| {
        if n > 0.0 {
            ratio = ratio * (a + (n - 1.0)) / (c + (n - 1.0));
        }
        ratio
    };
    taylor_sums(factors, a.as_negated_natural(), calm, weight).1
}

/// The integral of `t^(a - 1)` times the factors, along the ray from 0 to `end`.
fn along_ray<R: Real>(a: Ball<R>, factors: &[Factor<R>], end: Ball<R>) -> Ball<R> {
    let mut done = (REACH / (largest(factors) * end.size.to_f64())).min(1.0);
    let first = end * done;
    let scaled: Factors<R> = factors.iter().map(|(e, z)| (*e, *z * first)).collect();
    let (product, sum) = taylor_sums(&scaled, None, 10.0 - a.re.to_f64(), |n| (a + n).recip());
    let power = first.pow(a);
    let (mut integrand, mut integral) = (power / first * product, power * sum);
    for _ in 0..MOST_STEPS {
        if done == 1.0 || !integral.is_defined() {
            return integral;
        }
        let here = end * done;
        let mut local: Factors<R> = factors.iter().map(|(e, z)| (*e, *z / (1.0 - *z * here))).collect();
        local.push((a - 1.0, -here.recip()));
        let next = (done + REACH / (largest(&local) * end.size.to_f64())).min(1.0);
        let step = end * (Ball::real(next) - done);
        local.iter_mut().for_each(|(_, z)| *z = *z * step);
        let (growth, mean) = taylor_sums(&local, None, 0.0, |n| Ball::real(n + 1.0).recip());
        (integral, integrand, done) = (integral + integrand * step * mean, integrand * growth, next);
    }
    Ball::UNDEFINED
}

/// The corner of a path from 0 to 1 that passes below the singularities on that segment, and crosses no other.
fn corner<R: Real>(factors: &[Factor<R>]) -> Ball<R> {
    let (mut blocked, mut depth) = (false, 0.25_f64);
    for (_, z) in factors.iter().filter(|(_, z)| z.size.to_f64() > 0.9) {
        let singularity = z.recip();
        let (re, im) = (singularity.re.to_f64(), singularity.im.to_f64());
        match (0.0..=1.0).contains(&re) {
            true if z.meets_real_axis() && !z.is_narrow() => return Ball::UNDEFINED,
            true if z.meets_real_axis() => blocked = true,
            true if im < 0.0 => depth = depth.min(-im / (4.0 * re.min(1.0 - re))),
            _ => {}
        }
    }
    Ball::exact(0.5, if blocked { -depth } else { 0.0 })
}

/// The mean of the product of the factors under the weight `t^(a - 1)*(1 - t)^(c - a - 1)` on the unit interval.
pub fn lauricella<R: Real>(a: Ball<R>, c: Ball<R>, factors: &[Factor<R>]) -> Ball<R> {
    if a.as_negated_natural().is_some() || largest(factors) < SERIES_REACH {
        return series(a, c, factors);
    }
    let (at_one, others): (Vec<Factor<R>>, Vec<_>) = factors.iter().partition(|(_, z)| (*z - 1.0).vanishes());
    // The same factors in 1 - t.
    let constant = others.iter().fold(Ball::one(), |product, (e, z)| product * (1.0 - *z).pow(*e));
    let mut mirrored: Factors<R> = others.iter().map(|(e, z)| (*e, *z / (*z - 1.0))).collect();
    let b = c - a;
    if at_one.is_empty() && (b.as_negated_natural().is_some() || largest(&mirrored) < SERIES_REACH) {
        return constant * series(b, c, &mirrored);
    }
    let merged = at_one.iter().fold(b, |sum, (e, _)| sum + *e);
    if !at_one.is_empty() && merged.re.to_f64() <= 0.0 {
        return Ball::UNDEFINED;
    }
    let corner = corner(&others);
    if corner.is_defined() && corner.im.is_zero() && at_one.is_empty() && b.as_integer() == Some(1) {
        return a * along_ray(a, &others, Ball::one());
    }
    let direct: Factors<R> = others.into_iter().chain([(merged - 1.0, Ball::one())]).collect();
    mirrored.push((a - 1.0, Ball::one()));
    let scale = if b.as_integer() == Some(1) { a } else { gamma(c) * reciprocal_gamma(a) * reciprocal_gamma(b) };
    scale * (along_ray(a, &direct, corner) + constant * along_ray(merged, &mirrored, 1.0 - corner))
}
