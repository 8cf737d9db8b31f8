//! Legendre's elliptic integrals: the first two kinds by Carlson's duplication, and the third as Euler's integral.

use super::lauricella::{Factor, Factors, lauricella};
use crate::numeric::{Ball, Real, Size};

/// The arguments are brought together until their roots differ by this fraction, and a series does the rest.
const NEAR: f64 = 0.01;
/// The logarithms of the ratios of the arguments halve in each step.
const MOST_DUPLICATIONS: usize = 64;

/// An integrand, by its parameter m and its characteristic n.
#[derive(Clone, Copy)]
pub enum Kind<R: Real> {
    First(Ball<R>),
    Second(Ball<R>),
    Third { n: Ball<R>, m: Ball<R> },
}

impl<R: Real> Kind<R> {
    /// The integrand at `t = sin(angle)^2`.
    fn factors(self) -> Factors<R> {
        match self {
            Self::First(m) => Factors::from_slice(&[(Ball::real(-0.5), m)]),
            Self::Second(m) => Factors::from_slice(&[(Ball::real(0.5), m)]),
            Self::Third { n, m } => Factors::from_slice(&[(Ball::real(-0.5), m), (-Ball::one(), n)]),
        }
    }

    /// The integral up to the angle whose sine has this square, over that sine, if Carlson's forms give it.
    fn symmetric(self, square: Ball<R>) -> Option<Ball<R>> {
        let (Self::First(m) | Self::Second(m)) = self else { return None };
        let (x, y) = (1.0 - square, Some(1.0 - m * square).filter(|y| !y.holds_zero())?);
        let (first, second) = carlson(if x.vanishes() { Ball::ZERO } else { x }, y, matches!(self, Self::Second(_)))?;
        Some(second.map_or(first, |second| first - m * square * second / 3.0))
    }

    /// The integral from 0 to `Pi/2`.
    pub fn complete(self) -> Ball<R> {
        let as_mean = || Ball::pi() * 0.5 * lauricella(Ball::real(0.5), Ball::one(), &self.factors());
        self.symmetric(Ball::one()).unwrap_or_else(as_mean)
    }

    /// The integral from 0 to `phi`.
    pub fn incomplete(self, phi: Ball<R>) -> Ball<R> {
        let turns = (phi / Ball::pi()).real_part();
        // The edges of the strip, where the arcsines of large reals lie, belong to the side nearer 0.
        let periods = match (turns * 2.0).as_integer() {
            Some(halves) => (halves / 2) as f64,
            None => (turns + 0.5).floor().re.to_f64(),
        };
        let sine = (phi - Ball::pi() * periods).sin();
        let square = sine.square();
        let as_mean = || {
            let factors = self.factors().into_iter().chain([(Ball::real(-0.5), Ball::one())]);
            lauricella(Ball::real(0.5), Ball::real(1.5), &factors.map(|(e, z)| (e, z * square)).collect::<Factors<R>>())
        };
        let part = sine * self.symmetric(square).unwrap_or_else(as_mean);
        if periods == 0.0 { part } else { part + self.complete() * (2.0 * periods) }
    }
}

/// `RF(x, y, 1)`, and `RD(x, y, 1)` if both are wanted. On the cut, an argument is the limit from above.
fn carlson<R: Real>(x: Ball<R>, y: Ball<R>, both: bool) -> Option<(Ball<R>, Option<Ball<R>>)> {
    let (mut roots, mut shed, mut scale) = ([x.sqrt(), y.sqrt(), Ball::one()], Ball::ZERO, 1.0);
    for _ in 0..MOST_DUPLICATIONS {
        let [a, b, c] = Some(roots).filter(|roots| roots.iter().all(Ball::is_defined))?;
        if (a - c).size.max((b - c).size) < c.size * NEAR {
            let over = c.recip();
            let factors: [Factor<R>; 2] = [a, b].map(|root| (Ball::real(-0.5), 1.0 - (root * over).square()));
            let mean = |power: f64| lauricella(Ball::real(power), Ball::real(power + 1.0), &factors);
            return Some((mean(0.5) * over, both.then(|| shed + mean(1.5) * over.powi(3) * scale)));
        }
        let (ab, ac, bc) = (a + b, a + c, b + c);
        if both {
            shed = shed + 3.0 * scale / (c * ac * bc);
        }
        (roots, scale) = ([ab * ac, ab * bc, ac * bc].map(|next| next.sqrt() * 0.5), scale / 4.0);
    }
    None
}
