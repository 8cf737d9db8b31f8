//! The trigonometric and hyperbolic functions, their inverses, and the piecewise functions of a real number.

use super::ball::Ball;
use super::real::Real;
use super::size::Size;

/// A floor for quadrature, where an argument that touches an integer is near it on a stretch that counts.
pub const SURE_FLOOR: &str = "#floor";

/// The functions that have no branch cut.
pub const MEROMORPHIC: [&str; 12] =
    ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"];

/// The function of one argument with this name.
pub fn function<R: Real>(head: &str) -> Option<fn(Ball<R>) -> Ball<R>> {
    Some(match head {
        "sin" => Ball::sin,
        "cos" => Ball::cos,
        "tan" => |z| z.on_real_axis().map_or_else(|| z.times_i().tanh().over_i(), |(sin, cos)| sin / cos),
        "cot" => |z| z.on_real_axis().map_or_else(|| z.times_i().tanh().recip().times_i(), |(sin, cos)| cos / sin),
        "sec" => |z| z.cos().recip(),
        "csc" => |z| z.sin().recip(),
        "sinh" => Ball::sinh,
        "cosh" => Ball::cosh,
        "tanh" => Ball::tanh,
        "coth" => |z| z.tanh().recip(),
        "sech" => |z| z.cosh().recip(),
        "csch" => |z| z.sinh().recip(),
        "asin" => Ball::asin,
        "acos" => Ball::acos,
        "atan" => Ball::atan,
        "acot" => |z| if z.is_exactly_zero() { Ball::pi() * 0.5 } else { z.recip().atan() },
        "asec" => |z| z.recip().acos(),
        "acsc" => |z| z.recip().asin(),
        "asinh" => Ball::asinh,
        "acosh" => Ball::acosh,
        "atanh" => Ball::atanh,
        "acoth" => |z| if z.is_exactly_zero() { Ball::pi().times_i() * 0.5 } else { z.recip().atanh() },
        "asech" => |z| z.recip().acosh(),
        "acsch" => |z| z.recip().asinh(),
        "abs" => Ball::abs,
        "sign" => |z| if z.is_exactly_zero() { z } else { z / z.abs() },
        "floor" => Ball::floor,
        SURE_FLOOR => Ball::sure_floor,
        "heaviside" => Ball::heaviside,
        "re" => Ball::real_part,
        "im" => Ball::imaginary_part,
        "conjugate" => |z| z.real_part() - z.imaginary_part().times_i(),
        "dirac" => Ball::impulse,
        _ => return None,
    })
}

impl<R: Real> Ball<R> {
    pub fn sinh(self) -> Self {
        let growing = self.exp();
        (growing - growing.recip()) * 0.5
    }

    pub fn cosh(self) -> Self {
        let growing = self.exp();
        (growing + growing.recip()) * 0.5
    }

    fn tanh(self) -> Self {
        1.0 - 2.0 / ((self + self).exp() + 1.0)
    }

    pub fn sin(self) -> Self {
        self.on_real_axis().map_or_else(|| self.times_i().sinh().over_i(), |(sin, _)| sin)
    }

    pub fn cos(self) -> Self {
        self.on_real_axis().map_or_else(|| self.times_i().cosh(), |(_, cos)| cos)
    }

    /// The sine and the cosine of a ball with a real centre. Both are the parts of one exponential there, and both have
    /// the bound on their derivatives that it has.
    fn on_real_axis(self) -> Option<(Self, Self)> {
        let turned = self.im.is_zero().then(|| self.times_i().exp())?;
        Some((turned.imaginary_part(), turned.real_part()))
    }

    fn asinh(self) -> Self {
        let root = (self.square() + 1.0).sqrt();
        let (sum, difference) = (root + self, root - self);
        // The two are reciprocals, and the larger one suffers no cancellation.
        if sum.size >= difference.size { sum.log() } else { -difference.log() }
    }

    fn acosh(self) -> Self {
        (self + (self - 1.0).sqrt() * (self + 1.0).sqrt()).log()
    }

    fn atanh(self) -> Self {
        ((1.0 + self).log() - (1.0 - self).log()) * 0.5
    }

    fn asin(self) -> Self {
        self.times_i().asinh().over_i()
    }

    fn acos(self) -> Self {
        Self::pi() * 0.5 - self.asin()
    }

    fn atan(self) -> Self {
        self.times_i().atanh().over_i()
    }

    /// The floor of the real part.
    pub fn floor(self) -> Self {
        let real = self.real_part();
        let nearest = real.re.to_f64().round();
        let offset = real - nearest;
        match offset.holds_zero() {
            _ if nearest.abs() > 1e15 || offset.bound().to_f64() >= 1.0 => Self::UNDEFINED,
            true if !offset.vanishes() => Self::UNDEFINED,
            false if offset.re.is_negative() => Self::real(nearest - 1.0),
            _ => Self::real(nearest),
        }
    }

    /// The same, but what is nearly whole is not taken to be so: both neighbours are in the ball.
    fn sure_floor(self) -> Self {
        let floor = self.floor();
        if (self.real_part() - floor).holds_zero() { (floor - 0.5).widen(R::Size::of(0.5)) } else { floor }
    }

    /// Dirac's delta or a derivative of it, away from the impulse.
    fn impulse(self) -> Self {
        if self.real_part().holds_zero() { Self::UNDEFINED } else { Self::real(0.0) }
    }

    fn heaviside(self) -> Self {
        if self.real_part().holds_zero() { Self::UNDEFINED } else { Self::real(f64::from(!self.re.is_negative())) }
    }
}
