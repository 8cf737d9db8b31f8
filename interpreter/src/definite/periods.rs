//! Integrands that repeat.

use super::Integral;
use crate::line::{End, period};
use crate::term::Term;
use crate::{algebra, facts, numeric};

/// An integral with rising ends over two periods or more, as a multiple of one period and the rest.
pub fn in_periods(integral: Integral) -> Option<Vec<(Term, Integral)>> {
    let (low, high) = (integral.low.finite()?, integral.high.finite()?);
    let period = period(integral.integrand)?;
    let turns = algebra::compact((high - low) / period);
    let count = if facts::is_whole(turns) { turns } else { floor(turns)? };
    if count.as_i64().is_some_and(|count| count < 2) {
        return None;
    }
    let up_to = |high: Term| Integral { high: End::At(algebra::compact(high)), ..integral };
    let rest = (count != turns).then(|| (Term::int(1), up_to(high - count * period)));
    Some([(count, up_to(low + period))].into_iter().chain(rest).collect())
}

/// The floor of a real constant.
pub fn floor(term: Term) -> Option<Term> {
    if let Some(number) = term.as_number() {
        return Some(Term::number(number.floor()));
    }
    if !term.is_numeric() {
        let guess = floor(facts::typical(term, 0)?)?;
        let fits = facts::is(term - guess, facts::Signs::NOT_NEGATIVE);
        return (fits && facts::is(guess + Term::int(1) - term, facts::Signs::POSITIVE)).then_some(guess);
    }
    let [re, im] = numeric::rounded_parts(term, 60)?;
    (im.is_zero() && re.to_f64().abs() < 1e40).then(|| Term::number(re.floor()))
}
