//! Generalised hypergeometric functions: the series, and its continuation along the differential equation.

use super::lauricella::{MOST_STEPS, lauricella};
use crate::numeric::{Ball, Real, Size};
use smallvec::SmallVec;

const MOST_TERMS: u32 = 20_000;
const HIGHEST_ORDER_OF_MATRICES: usize = 8;

/// The function on its principal branch. On the cut it is the limit from below.
pub fn hypergeometric<R: Real>(upper: &[Ball<R>], lower: &[Ball<R>], z: Ball<R>) -> Ball<R> {
    let ends = upper.iter().any(|a| a.as_negated_natural().is_some());
    match (upper, lower) {
        _ if ends || upper.len() != lower.len() + 1 || z.size.to_f64() < 0.7 => series(upper, lower, z),
        (&[a], []) => (1.0 - z).pow(-a),
        (&[a, b], &[c]) => {
            // Euler's integral is simplest, or a finite sum, when c exceeds its first parameter by an integer.
            let (a, b) = if (c - b).as_integer().is_some_and(|gap| gap <= 1) { (b, a) } else { (a, b) };
            lauricella(a, c, &[(-b, z)])
        }
        _ => continuation(upper, lower, z),
    }
}

pub fn series<R: Real>(upper: &[Ball<R>], lower: &[Ball<R>], z: Ball<R>) -> Ball<R> {
    let last = upper.iter().filter_map(Ball::as_negated_natural).min();
    let (mut term, mut sum, mut peak) = (Ball::one(), Ball::one(), R::Size::ONE);
    let (above, below) = (repeated(upper), repeated(lower));
    for index in 0..MOST_TERMS {
        if last == Some(index.into()) || !sum.is_defined() {
            return sum;
        }
        let k = f64::from(index);
        if term.size <= R::rounding(peak) && ratio_bound(upper, lower, k) * z.bound().to_f64() < 0.9 {
            return sum.widen(term.bound() * 9.0);
        }
        let times = |product, (parameter, count): &(Ball<R>, i64)| product * (*parameter + k).powi(*count);
        term = term * above.iter().fold(z, times) / below.iter().fold(Ball::real(k + 1.0), times);
        (sum, peak) = (sum + term, peak.max(term.size));
    }
    Ball::UNDEFINED
}

/// Each run of equal parameters, with its length.
fn repeated<R: Real>(parameters: &[Ball<R>]) -> SmallVec<[(Ball<R>, i64); 3]> {
    let same = |a: &Ball<R>, b: &Ball<R>| (a.re - b.re).is_zero() && (a.im - b.im).is_zero() && a.radius == b.radius;
    parameters.chunk_by(same).map(|run| (run[0], run.len() as i64)).collect()
}

/// A bound on the ratio of successive coefficients, from the k-th on.
fn ratio_bound<R: Real>(upper: &[Ball<R>], lower: &[Ball<R>], k: f64) -> f64 {
    let mut numerators = upper.iter().map(|a| k + a.size.to_f64());
    let denominators = lower.iter().map(|b| (k + b.re.to_f64()).max(0.0)).chain([k + 1.0]);
    let bound =
        denominators.map(|below| numerators.next().map_or(1.0 / below, |above| (above / below).max(1.0))).product();
    if numerators.next().is_some() { f64::INFINITY } else { bound }
}

/// The coefficients of the product of `t + root`, from the constant up.
fn expand<R: Real>(roots: impl Iterator<Item = Ball<R>>) -> Vec<Ball<R>> {
    roots.fold(vec![Ball::one()], |product, root| {
        let at = |index: usize| product.get(index).copied().unwrap_or(Ball::ZERO);
        (0..=product.len()).map(|j| at(j) * root + at(j.wrapping_sub(1))).collect()
    })
}

/// With D = z*d/dz, the function satisfies `D*(D + b - 1)... F = z*(D + a)... F`. This carries F, DF, ... along a path.
fn continuation<R: Real>(upper: &[Ball<R>], lower: &[Ball<R>], z: Ball<R>) -> Ball<R> {
    let side = if z.meets_real_axis() || z.im.is_negative() { -1.0 } else { 1.0 };
    let passes_one = z.re.to_f64() > z.im.to_f64().abs().max(1.0);
    if passes_one && z.meets_real_axis() && !z.is_narrow() || (z - 1.0).holds_zero() {
        return Ball::UNDEFINED;
    }
    let corners = if passes_one { vec![Ball::exact(0.75, 0.75 * side), z] } else { vec![z] };
    let mut here = (corners[0] / corners[0].abs() * 0.4).centre();
    // D multiplies the k-th term by k, which is the ratio (2)_(k-1)/(1)_(k-1).
    let raised = |parameters: &[Ball<R>], extra: f64, count: usize| -> Vec<Ball<R>> {
        parameters.iter().map(|p| *p + 1.0).chain(std::iter::repeat_n(Ball::real(extra), count)).collect()
    };
    let slope = lower.iter().fold(upper.iter().fold(here, |product, a| product * *a), |quotient, b| quotient / *b);
    let derivatives = (0..lower.len()).map(|j| slope * series(&raised(upper, 2.0, j), &raised(lower, 1.0, j), here));
    let start: Vec<_> = [series(upper, lower, here)].into_iter().chain(derivatives).collect();
    let equation = (expand(upper.iter().copied()), expand(lower.iter().map(|b| *b - 1.0).chain([Ball::ZERO])));
    let mut path = vec![here];
    for corner in corners {
        let mut fraction = 0.0;
        while fraction < 1.0 {
            // With longer steps the error bounds of the terms grow, and ask for more digits.
            let reach = 0.2 * here.size.to_f64().min((here - 1.0).size.to_f64());
            fraction = reach / (corner - here).size.to_f64();
            here = if fraction < 1.0 { (here + (corner - here) * fraction).centre() } else { corner };
            path.push(here);
            if path.len() > MOST_STEPS {
                return Ball::UNDEFINED;
            }
        }
    }
    let value = carried(&equation, &path, start.clone())[0];
    // The matrices cost a run for each derivative, which is still far less than a longer float does.
    let pays = !value.is_narrow() && (64..128).contains(&R::bits()) && start.len() <= HIGHEST_ORDER_OF_MATRICES;
    if pays { applied(&transition(&equation, &path), &start)[0] } else { value }
}

/// The operators on the right and on the left of the differential equation.
type Equation<R> = (Vec<Ball<R>>, Vec<Ball<R>>);

fn carried<R: Real>((right, left): &Equation<R>, path: &[Ball<R>], start: Vec<Ball<R>>) -> Vec<Ball<R>> {
    path.windows(2).fold(start, |state, ends| taylor_step(right, left, state, ends[0], ends[1] - ends[0]))
}

/// The columns of the matrix that carries a state along a path. Error bounds grow by a factor with each product of
/// balls, so by halves they grow with the logarithm of the number of steps, and not with that number.
fn transition<R: Real>(equation: &Equation<R>, path: &[Ball<R>]) -> Vec<Vec<Ball<R>>> {
    let (order, middle) = (equation.0.len() - 1, path.len() / 2);
    if path.len() <= 3 {
        let unit = |j: usize| (0..order).map(|i| Ball::real(f64::from(i == j))).collect();
        return (0..order).map(|j| carried(equation, path, unit(j))).collect();
    }
    let second = transition(equation, &path[middle..]);
    transition(equation, &path[..=middle]).iter().map(|column| applied(&second, column)).collect()
}

fn applied<R: Real>(columns: &[Vec<Ball<R>>], state: &[Ball<R>]) -> Vec<Ball<R>> {
    let entry = |i: usize| columns.iter().zip(state).fold(Ball::ZERO, |sum, (column, y)| sum + column[i] * *y);
    (0..state.len()).map(entry).collect()
}

/// Moves F, DF, ... from `z` to `z + h`, given `right(D) F * z = left(D) F`.
fn taylor_step<R: Real>(
    right: &[Ball<R>],
    left: &[Ball<R>],
    mut terms: Vec<Ball<R>>,
    z: Ball<R>,
    h: Ball<R>,
) -> Vec<Ball<R>> {
    let (mut sums, mut peak) = (terms.clone(), R::Size::ZERO);
    let (ratio, pole) = (h / z, (1.0 - z).recip());
    // The terms of the series of the highest derivative and of `right(D) F`, one place back.
    let (mut highest, mut right_before) = (Ball::<R>::ZERO, Ball::ZERO);
    for index in 0..MOST_TERMS {
        let size = terms.iter().fold(R::Size::ZERO, |size, term| size + term.size) + highest.size;
        peak = peak.max(size);
        let error = terms.iter().fold(highest.bound(), |error, term| error + term.bound());
        if size <= R::rounding(peak) || !error.is_finite() {
            return sums.into_iter().map(|sum| sum.widen(error * 9.0)).collect();
        }
        let apply = |operator: &[Ball<R>]| terms.iter().zip(operator).fold(Ball::ZERO, |sum, (y, c)| sum + *y * *c);
        let (right_now, n) = (apply(right), f64::from(index));
        highest = (z * right_now - apply(left) + h * (right_before + highest)) * pole;
        right_before = right_now;
        let scale = ratio / (n + 1.0);
        for j in 0..terms.len() {
            terms[j] = (terms.get(j + 1).copied().unwrap_or(highest) - terms[j] * n) * scale;
            sums[j] = sums[j] + terms[j];
        }
    }
    vec![Ball::UNDEFINED; sums.len()]
}
