//! Dirac's delta sifts out the values of the other factors at the zeros of its argument.

use super::Integral;
use super::methods::{Attempt, Found, Solver, Value};
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Limit};
use crate::term::{DIRAC, DIRAC_DERIVATIVE, Kind, Term};

const MOST_IMPULSES: usize = 400;

impl Solver<'_> {
    /// No other method is safe, since one that splits the range may lose an impulse at the split.
    pub fn by_impulses(&self, integral: Integral) -> Attempt {
        let sum = algebra::expand_in_x(integral.integrand);
        let (impulses, rest): (Vec<Term>, Vec<Term>) = sum.terms().iter().partition(|term| term.has_impulse());
        let values = impulses.into_iter().map(|term| sifted(integral.with(term))).collect::<Result<Vec<_>, _>>()?;
        let (sifted, rest) = (Term::sum(values), integral.with(Term::sum(rest)));
        let line = self.line("impulses", integral, sifted + rest.term(), |_| "Take the value at each impulse.".into());
        let found = self.over_pieces(line, &[(Term::int(1), rest)])?;
        Ok(match found.value {
            Value::Finite(value) => Found { value: Value::Finite(sifted + value), ..found },
            Value::Divergent(_) => found,
        })
    }
}

/// An impulse at an end, at a double zero or at a jump of another factor has no value.
fn sifted(integral: Integral) -> Result<Term, Doubt> {
    let impulse = |factor: &Term| match factor.kind() {
        Kind::Call(DIRAC, &[on]) if on.has_x() => Some((*factor, 0, on)),
        Kind::Call(DIRAC_DERIVATIVE, &[order, on]) if on.has_x() => Some((*factor, order.as_i64()?, on)),
        _ => None,
    };
    let (factor, order, on) = integral.integrand.factors().iter().find_map(impulse).ok_or(Doubt::Unknown)?;
    let (weight, interval) = (integral.integrand / factor, integral.interval());
    let is_zero = |point: &Term| facts::vanishes(on.at(*point));
    let is_at_end = [integral.low, integral.high].into_iter().filter_map(End::finite).any(|end| is_zero(&end));
    (!weight.has_impulse() && !is_at_end && order >= 0).then_some(()).ok_or(Doubt::Unknown)?;
    let slope = algebra::derivative(on).ok_or(Doubt::Unknown)?;
    let mut weights = vec![weight / slope];
    for _ in 0..order {
        weights.push(-algebra::derivative(weights[weights.len() - 1]).ok_or(Doubt::Unknown)? / slope);
    }
    let value = |point: Term| {
        let mut value = Term::int(0);
        for weight in &weights {
            let [above, below] =
                [Approach::FromAbove, Approach::FromBelow].map(|side| line::limit(*weight, side(End::At(point))));
            value = match (above?.0, below?.0) {
                (Limit::Finite(above), Limit::Finite(below)) if facts::vanishes(above - below) => above,
                _ => return Err(Doubt::Unknown),
            };
        }
        let is_simple = !facts::vanishes(slope.at(point));
        Ok(value * Term::int(is_simple.then(|| facts::sign(slope.at(point))).ok_or(Doubt::Unknown)?? as i64))
    };
    let points = line::zeros(on, interval).listed(interval, MOST_IMPULSES)?;
    Ok(Term::sum(points.into_iter().filter(is_zero).map(value).collect::<Result<Vec<_>, _>>()?))
}
