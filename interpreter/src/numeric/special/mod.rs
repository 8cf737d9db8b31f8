//! The special functions, on the whole complex plane.
//!
//! Each is a series or a continuation of one, in ball arithmetic. Cancellation shows as a wide ball, and the caller
//! answers it with more precision.

mod bessel;
mod elliptic;
mod gamma;
mod hypergeometric;
mod incomplete;
mod lambert;
mod lauricella;
mod polylog;
#[cfg(test)]
mod tests;

use super::ball::Ball;
use super::real::Real;
use bessel::Cylinder;
use elliptic::Kind;
use hypergeometric::hypergeometric;

/// The head of `1/gamma(z)` in the definition of a function, where it is 0 at the poles.
pub const OVER_GAMMA: &str = "#over_gamma";

/// The value of a built-in special function. `listed` is the number of upper parameters of `hyper`.
pub fn evaluate<R: Real>(head: &str, listed: usize, arguments: &[Ball<R>]) -> Option<Ball<R>> {
    Some(match (head, arguments) {
        ("erf", &[z]) => incomplete::erf(z),
        ("erfc", &[z]) => incomplete::erfc(z),
        ("erfi", &[z]) => incomplete::erf(z.times_i()).over_i(),
        ("fresnels", &[z]) => incomplete::fresnel(z).0,
        ("fresnelc", &[z]) => incomplete::fresnel(z).1,
        ("Ei", &[z]) => incomplete::ei(z),
        ("li", &[z]) if z.is_exactly_zero() => z,
        ("li", &[z]) => incomplete::ei(z.log()),
        ("Si", &[z]) => incomplete::shi(z.times_i()).over_i(),
        ("Shi", &[z]) => incomplete::shi(z),
        ("Ci", &[z]) => z.log() + incomplete::chi_less_log(z.times_i()),
        ("Chi", &[z]) => z.log() + incomplete::chi_less_log(z),
        ("expint", &[n, z]) => incomplete::expint(n, z),
        ("uppergamma", &[a, z]) => incomplete::upper_gamma(a, z),
        ("gamma", &[z]) => gamma::gamma(z),
        (OVER_GAMMA, &[z]) => gamma::reciprocal_gamma(z),
        ("factorial", &[z]) => gamma::gamma(z + 1.0),
        ("loggamma", &[z]) => gamma::log_gamma(z),
        ("polygamma", &[n, z]) => gamma::polygamma(n.as_integer()?, z)?,
        ("zeta", &[s]) => gamma::hurwitz_zeta(s, Ball::one()),
        ("hurwitz_zeta", &[s, a]) => gamma::hurwitz_zeta(s, a),
        ("polylog", &[s, z]) => polylog::polylog(s, z),
        ("lambertw", &[z]) => lambert::lambert_w(z),
        ("elliptic_f", &[phi, m]) => Kind::First(m).incomplete(phi),
        ("elliptic_e", &[phi, m]) => Kind::Second(m).incomplete(phi),
        ("elliptic_pi", &[n, phi, m]) => Kind::Third { n, m }.incomplete(phi),
        ("elliptic_k", &[m]) => Kind::First(m).complete(),
        ("elliptic_ec", &[m]) => Kind::Second(m).complete(),
        ("hyp1f1", &[a, b, z]) => hypergeometric(&[a], &[b], z),
        ("hyp2f1", &[a, b, c, z]) => hypergeometric(&[a, b], &[c], z),
        ("hyper", [parameters @ .., z]) => {
            let (upper, lower) = parameters.split_at_checked(listed)?;
            hypergeometric(upper, lower, *z)
        }
        ("appellf1", &[a, b1, b2, c, z, w]) => lauricella::lauricella(a, c, &[(-b1, z), (-b2, w)]),
        ("besselj", &[n, z]) => Cylinder::Ordinary.first_kind(n, z),
        ("bessely", &[n, z]) => Cylinder::Ordinary.second_kind(n, z),
        ("besseli", &[n, z]) => Cylinder::Modified.first_kind(n, z),
        ("besselk", &[n, z]) => Cylinder::Modified.second_kind(n, z),
        _ => return None,
    })
}

/// Whether an elliptic integral lies on a cut where its value follows the other root than its declared derivative has.
///
/// That is so for the amplitude `atan(I*y)` with y > 1, though not for `asin(y)`, once `1 - m*sin(phi)^2` is negative.
pub fn parts_from_derivative<R: Real>(head: &str, arguments: &[Ball<R>]) -> bool {
    let ("elliptic_f" | "elliptic_e" | "elliptic_pi", &[.., phi, m]) = (head, arguments) else { return false };
    let is_negative = |z: Ball<R>| z.is_defined() && !z.holds_zero() && z.meets_real_axis() && z.re.is_negative();
    let cosine = phi.cos();
    is_negative(cosine.over_i()) && is_negative(1.0 - m * (1.0 - cosine.square()))
}

/// Whether a call is infinite. This is cheap, so that a stand-in never hides a pole.
pub fn is_pole<R: Real>(head: &str, listed: usize, arguments: &[Ball<R>]) -> bool {
    let divides_by_zero = |upper: &[Ball<R>], lower: &[Ball<R>]| {
        let first_zero = |parameters: &[Ball<R>]| parameters.iter().filter_map(Ball::as_negated_natural).min();
        first_zero(lower).is_some_and(|pole| first_zero(upper).is_none_or(|last| last > pole))
    };
    match (head, arguments) {
        ("gamma" | "loggamma", [z]) => z.as_negated_natural().is_some(),
        ("factorial", &[z]) => (z + 1.0).as_negated_natural().is_some(),
        ("Ei" | "Ci" | "Chi", [z]) => z.is_exactly_zero(),
        ("li" | "zeta" | "elliptic_k", [z]) | ("hurwitz_zeta", [z, _]) => z.as_integer() == Some(1),
        ("hyp1f1" | "hyp2f1", [upper @ .., c, _]) | ("appellf1", [upper @ .., c, _, _]) => {
            divides_by_zero(upper, &[*c])
        }
        ("hyper", [parameters @ .., _]) => {
            parameters.split_at_checked(listed).is_some_and(|(upper, lower)| divides_by_zero(upper, lower))
        }
        _ => false,
    }
}
