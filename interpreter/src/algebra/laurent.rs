//! One coefficient of a Laurent series, without multiplying anything out.

use super::{coefficients, expand};
use crate::term::{Term, limits, small_gcd};

const MOST_TERMS: i64 = 1_000_000;

/// `1 + c*x^k + ...` as pairs of k and c, and the power to which it is raised.
type Factor = (Vec<(i64, Term)>, i64);

/// The constant term of the series at 0 of a product of integer powers of polynomials in x and 1/x.
pub fn constant_term(term: Term) -> Option<Term> {
    let (mut scale, varying) = term.split_constant_factor();
    let (mut order, mut factors) = (0_i64, Vec::<Factor>::new());
    for factor in varying.factors().iter().filter(|factor| factor.has_x()) {
        let (power, monomials) = (factor.exponent().as_i64()?, coefficients(factor.base())?);
        let monomials = monomials.iter().map(|(c, k)| Some((i64::from(i32::try_from(k.as_i64()?).ok()?), *c)));
        let monomials = monomials.collect::<Option<Vec<_>>>()?;
        let [(lowest, leading), higher @ ..] = &monomials[..] else { return None };
        (scale, order) = (scale * leading.powi(power), order.checked_sub(lowest.checked_mul(power)?)?);
        factors.push((higher.iter().map(|(k, c)| (k - lowest, expand(*c / *leading))).collect(), power));
    }
    factors.retain(|(higher, _)| !higher.is_empty());
    let step = factors.iter().flat_map(|(higher, _)| higher).fold(0, |step, (k, _)| small_gcd(step, *k)).max(1);
    if order < 0 || order % step != 0 {
        return Some(Term::int(0));
    }
    let length = Some(order / step + 1).filter(|length| *length <= MOST_TERMS)? as usize;
    let mut series = vec![Term::int(0); length];
    series[0] = Term::int(1);
    factors.sort_by_key(|(_, power)| -power.abs());
    for (place, (higher, power)) in factors.iter().enumerate() {
        let earlier = |series: &[Term], n: usize, weight: &dyn Fn(i64) -> Term| {
            limits::spend(higher.len() as u64);
            let known = higher.iter().map(|(k, c)| (k / step, *c)).take_while(|(k, _)| *k <= n as i64);
            expand(Term::sum(known.map(|(k, c)| weight(k) * c * series[n - k as usize])))
        };
        // The highest power comes at once, by J. C. P. Miller's recurrence.
        for n in (1..length).filter(|_| place == 0) {
            let weight = |k: i64| (Term::int(*power) + Term::int(1)) * Term::ratio(k, n as i64) - Term::int(1);
            series[n] = earlier(&series, n, &weight);
        }
        for _ in 0..if place == 0 { 0 } else { power.abs() } {
            for count in 1..length {
                let n = if *power > 0 { length - count } else { count };
                series[n] = series[n] + earlier(&series, n, &|_| Term::int(power.signum()));
            }
        }
    }
    Some(scale * series[length - 1])
}
