//! Sums over steps: the integral over the k-th period, added up in closed form.

use super::methods::{Attempt, Found, Solver, Value};
use super::periods::floor;
use super::stairs::{Stairs, stairs};
use super::{Integral, bounded, tidy};
use crate::algebra;
use crate::facts::{self, Doubt, Fact, Signs};
use crate::line::{self, Approach, End, Limit};
use crate::numeric::quadrature::approximate;
use crate::term::{Kind, Term};

/// Fewer periods are done one by one.
const LEAST_PERIODS: i64 = 24;
const WORK_FOR_SUM: u64 = 5_000_000;

impl Solver<'_> {
    pub fn by_sums(&self, integral: Integral) -> Attempt {
        let (mut all, mut values) = (Found::from(Value::Finite(Term::int(0))), Vec::new());
        for stairs in stairs(integral).ok_or(Doubt::Unknown)? {
            let [first, last] = whole_periods(stairs).ok_or(Doubt::Unknown)?;
            let (whole, at) = (stairs.integral, |count: Term| End::At(count * stairs.period));
            let start = first.finite().ok_or(Doubt::Unknown)?;
            // Where the end is a symbol, so is the period in which it lies.
            let (open, closed): (Vec<Term>, Vec<Term>) = last.finite().into_iter().partition(|k| is_open_floor(*k));
            let rests = closed.into_iter().map(|k| Integral { low: at(k), ..whole });
            let rests = rests.chain([Integral { high: at(start), ..whole }]).map(|rest| (Term::int(1), rest));
            let mut parts = vec![self.over_periods(integral, stairs, start, last)?];
            parts.push(self.over_pieces(None, &rests.collect::<Vec<_>>())?);
            parts.extend(open.first().map(|last| self.last_part(stairs, start, *last)).transpose()?);
            for found in parts {
                let value = found.value;
                all.absorb(found);
                match value {
                    Value::Finite(value) => values.push(value),
                    Value::Divergent(place) if whole.term() == integral.term() => {
                        return Ok(Found { value: Value::Divergent(place), ..all });
                    }
                    Value::Divergent(End::Infinity) => {
                        let value = Value::Divergent(crowded_end(integral).ok_or(Doubt::Unknown)?);
                        return Ok(Found { value, ..all });
                    }
                    Value::Divergent(_) => return Err(Doubt::Unknown),
                }
            }
        }
        Ok(Found { value: Value::Finite(Term::sum(values)), ..all })
    }

    fn over_periods(&self, integral: Integral, stairs: Stairs, first: Term, last: End) -> Attempt {
        let (library, k) = (self.settings.library, Term::unused_symbol("k", integral.term()));
        let one = Integral::new(stairs.shifted(k), Term::int(0), stairs.period);
        let (summand, mut found) =
            self.with_parameters(&[k], &[Fact::Whole(k), Fact::NotNegative(k - first)], one.term())?;
        let sum = || {
            let summand = summand.substitute(k, Term::x());
            let partial = library.helper("partial_sum", &[summand])?;
            let at = |term: Term, step: i64| approximate(facts::typical(term.at(first + Term::int(step)), 0)?);
            let gap = at(partial, 4)? - at(partial, 3)? - at(summand, 3)?;
            Some(partial).filter(|_| gap.modulus() <= 4.0 * gap.error + 1e-12 * gap.mass)
        };
        let partial = bounded(WORK_FOR_SUM, sum).flatten().ok_or(Doubt::Unknown)?;
        let line = self.line("sum", integral, partial.at(k), |show| {
            let [k, first, one, summand] = [k, first, one.term(), summand].map(show);
            let is_new = stairs.integral.integrand != integral.integrand;
            let changed = is_new.then(|| format!("With even steps this is {}. ", show(stairs.integral.term())));
            changed.unwrap_or_default()
                + &format!(
                    "From {k} = {first} on, each period of the steps gives {one} = {summand}. Add those below {k}."
                )
        });
        found.lines.splice(..0, line);
        let at = |count: Term| {
            let value = bounded(WORK_FOR_SUM, || Some(partial.at(count)).filter(|value| facts::has_value(*value)));
            value.flatten().ok_or(Doubt::Unknown)
        };
        let value = match last {
            End::At(last) => Value::Finite(at(last)? - at(first)?),
            _ => {
                let far = bounded(WORK_FOR_SUM, || library.helper("far_out", &[partial])).flatten();
                let (limit, generic) = line::limit(far.ok_or(Doubt::Unknown)?, Approach::FromBelow(End::Infinity))?;
                found.generic.extend(generic);
                match limit {
                    Limit::Finite(limit) => {
                        // The periods may add up though the integral keeps swinging inside them.
                        found.is_proved = false;
                        Value::Finite(limit - at(first)?)
                    }
                    Limit::Infinite(_) if found.is_proved => Value::Divergent(End::Infinity),
                    _ => return Err(Doubt::Unknown),
                }
            }
        };
        Ok(Found { value, ..found })
    }

    /// The integral from the start of the period `last` to the upper end, which lies in it.
    fn last_part(&self, stairs: Stairs, first: Term, last: Term) -> Attempt {
        let (Stairs { integral, period }, zero) = (stairs, Term::int(0));
        let high = integral.high.finite().filter(|high| facts::is(*high - first * period, Signs::NOT_NEGATIVE));
        let [k, r] = ["k", "r"].map(|name| Term::unused_symbol(name, integral.term()));
        let given = [Fact::Whole(k), Fact::NotNegative(k - first), Fact::Positive(r), Fact::Positive(period - r)];
        let rest = high.ok_or(Doubt::Unknown)? - last * period;
        let (value, found) = self.with_parameters(&[k, r], &given, Integral::new(stairs.shifted(k), zero, r).term())?;
        Ok(Found { value: Value::Finite(value.substitute(k, last).substitute(r, rest)), ..found })
    }

    /// The value of an expression with integrals, for all values of new parameters that meet some facts.
    pub fn with_parameters(
        &self,
        parameters: &[Term],
        given: &[Fact],
        expression: Term,
    ) -> Result<(Term, Found), Doubt> {
        let holds_new = |term: &Term| parameters.iter().any(|parameter| term.contains(*parameter));
        let job = || {
            let found = self.apart().evaluated(expression)?;
            let Value::Finite(value) = found.value else { return Err(Doubt::Unknown) };
            Ok((tidy::tidy(self.settings.library, value), found))
        };
        match facts::supposing(given, job).unwrap_or(Err(Doubt::Unknown)) {
            Err(Doubt::Sign(open)) if holds_new(&open) => Err(Doubt::Unknown),
            Err(doubt) => Err(doubt),
            Ok((value, mut found)) => {
                let is_open = |term: &Term| facts::supposing(given, || facts::may_vanish(*term)).unwrap_or(true);
                let (special, generic) = found.generic.into_iter().partition::<Vec<_>, _>(holds_new);
                found.generic = generic;
                found.is_proved &= !special.iter().any(is_open);
                Ok((value, found))
            }
        }
    }
}

/// The index of the first whole period, and the one after the last, if there are enough of them.
fn whole_periods(Stairs { integral, period }: Stairs) -> Option<[End; 2]> {
    let below = |end: Term| {
        let count = algebra::compact(end / period);
        match () {
            () if facts::is_whole(count) => Some(count),
            () => floor(count).or_else(|| count.has_parameter().then(|| Term::call("floor", &[count]))),
        }
    };
    let first = Some(-below(-integral.low.finite()?)?).filter(|first| !is_open_floor(-*first))?;
    let last = match integral.high {
        End::At(high) => End::At(below(high)?),
        infinite => infinite,
    };
    let count = last.finite().map(|last| last - first);
    if count.and_then(Term::as_i64).is_some_and(|count| count < LEAST_PERIODS) {
        return None;
    }
    // Sums of 1/k and log(k) start at 1.
    let is_early = first.as_i64().is_some_and(|first| (-LEAST_PERIODS / 2..1).contains(&first));
    Some([End::At(if is_early && count.is_none_or(Term::is_numeric) { Term::int(1) } else { first }), last])
}

fn is_open_floor(term: Term) -> bool {
    matches!(term.kind(), Kind::Call("floor", _))
}

/// The only end of a range at which the argument of a `floor` is infinite.
fn crowded_end(integral: Integral) -> Option<End> {
    let is_crowded = |approach: Approach| {
        integral.integrand.any(|part| {
            matches!(part.kind(), Kind::Call("floor", &[argument])
                if matches!(line::limit(argument, approach), Ok((Limit::Infinite(_), _))))
        })
    };
    match [Approach::FromAbove(integral.low), Approach::FromBelow(integral.high)].map(is_crowded) {
        [true, false] => Some(integral.low),
        [false, true] => Some(integral.high),
        _ => None,
    }
}
