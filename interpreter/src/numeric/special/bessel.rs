//! Bessel functions, by their series at 0, and far out on the real line by Hankel's.

use super::gamma::{digamma, gamma, reciprocal_gamma};
use super::hypergeometric::series;
use crate::numeric::{Ball, Real, Size};

/// Which of Bessel's two equations a function solves.
#[derive(Clone, Copy, PartialEq)]
pub enum Cylinder {
    Ordinary,
    Modified,
}

/// `besselj` for a real order and a large positive z, if the asymptotic series reaches the precision. Its even and its
/// odd part are each off by less than their first omitted term.
fn far_out<R: Real>(order: Ball<R>, z: Ball<R>) -> Option<Ball<R>> {
    let (n, x) = (order.re.to_f64().abs(), z.re.to_f64());
    (order.im.is_zero() && z.im.is_zero() && x > R::bits() as f64 * 0.36 + n * n / 2.0).then_some(())?;
    let (mut term, mut sum) = (Ball::one(), Ball::ZERO);
    for k in (1..=(2.0 * x).min(1000.0) as u32).map(f64::from) {
        sum = sum + term;
        term = (term * (order.square() * 4.0 - (2.0 * k - 1.0).powi(2)) / (z * (8.0 * k))).times_i();
        if k > n + 1.0 && k < 2.0 * x - 1.0 && term.bound() < R::rounding(R::Size::ONE) {
            let wave = (z - (order * 0.5 + 0.25) * Ball::pi()).times_i().exp() * sum.widen(term.bound() * 2.0);
            return Some(wave.real_part() * (2.0 / (z * Ball::pi())).sqrt());
        }
    }
    None
}

impl Cylinder {
    /// The sign of the argument of the series.
    fn sign(self) -> f64 {
        if self == Self::Ordinary { -1.0 } else { 1.0 }
    }

    /// The factor between the orders n and -n.
    fn reflection(self, n: i64) -> f64 {
        if n % 2 == 0 { 1.0 } else { self.sign() }
    }

    pub fn first_kind<R: Real>(self, order: Ball<R>, z: Ball<R>) -> Ball<R> {
        if let Some(n @ ..0) = order.as_integer() {
            return self.first_kind(-order, z) * self.reflection(n);
        }
        if let Some(value) = (self == Self::Ordinary).then(|| far_out(order, z)).flatten() {
            return value;
        }
        let half = z * 0.5;
        half.pow(order) * reciprocal_gamma(order + 1.0) * series(&[], &[order + 1.0], half.square() * self.sign())
    }

    pub fn second_kind<R: Real>(self, order: Ball<R>, z: Ball<R>) -> Ball<R> {
        if let Some(n) = order.as_integer() {
            return self.second_kind_of_integer_order(n.abs(), z) * self.reflection(n.min(0));
        }
        let (angle, plus, minus) = (order * Ball::pi(), self.first_kind(order, z), self.first_kind(-order, z));
        match self {
            Self::Ordinary => (plus * angle.cos() - minus) / angle.sin(),
            Self::Modified => (minus - plus) * Ball::pi() * 0.5 / angle.sin(),
        }
    }

    fn second_kind_of_integer_order<R: Real>(self, n: i64, z: Ball<R>) -> Ball<R> {
        let (half, order) = (z * 0.5, Ball::real(n as f64));
        let argument = half.square() * self.sign();
        let (mut term, mut polar) = (gamma(order) * half.powi(-n), Ball::ZERO);
        for k in 1..=n {
            polar = polar + term;
            term = term * -argument / (k as f64 * (n - k) as f64);
        }
        let mut weight = digamma(order + 1.0) - Ball::euler_gamma() - half.log() * 2.0;
        let (mut term, mut regular) = (half.powi(n) * reciprocal_gamma(order + 1.0), Ball::ZERO);
        let (mut k, mut peak) = (0.0, R::Size::ZERO);
        while regular.is_defined() && (k < z.size.to_f64() || term.size > R::rounding(peak)) {
            (regular, peak, k) = (regular + term * weight, peak.max(term.size), k + 1.0);
            term = term * argument / ((order + k) * k);
            weight = weight + Ball::real(k).recip() + (order + k).recip();
        }
        let regular = regular.widen(term.bound() * (weight.bound() + R::Size::ONE) * 4.0);
        match self {
            Self::Ordinary => -(polar + regular) / Ball::pi(),
            Self::Modified => (polar + regular * Self::Ordinary.reflection(n)) * 0.5,
        }
    }
}
