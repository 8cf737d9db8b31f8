//! Values of the symbols at which the facts hold.

use super::bounds::bounds;
use super::{current, parameters, variable, with_values};
use crate::term::{self, Kind, Term, limits};
use crate::{algebra, numeric};
use num_rational::BigRational;
use std::rc::Rc;

const TRIES: u64 = 60;
/// More symbols get their values in a random order. Along a chain `a < b < c < ...` each might halve the room of the next.
const MOST_IN_ORDER: usize = 8;
const SAMPLES_FOR_ZERO: u64 = 4;

/// A number in `0..1` that depends on the keys alone.
fn uniform(keys: [u64; 3]) -> f64 {
    let mix = |state: u64, key: u64| {
        let z = (state ^ key).wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (z ^ z >> 29).wrapping_mul(0x94d0_49bb_1331_11eb).rotate_left(32)
    };
    (keys.into_iter().fold(0, mix) >> 44) as f64 / f64::from(1 << 20)
}

fn exactly(value: f64) -> Option<Term> {
    Some(Term::number(BigRational::from_float(value)?.into()))
}

/// A value for each symbol that is known to be real, [`variable`] among them, if some are found at which the facts hold.
///
/// The values are typical: whole numbers keep away from 0, 1 and each other where they can. They leave out the parameters
/// that equations fix, which [`with_values`] removes.
pub fn sample(seed: u64) -> Option<Rc<[(Term, f64)]>> {
    term::memoized(seed, move || {
        (0..TRIES).find_map(|attempt| limits::attempt(u64::MAX, || draw(seed, attempt)).ok()?)
    })
}

fn draw(seed: u64, attempt: u64) -> Option<Rc<[(Term, f64)]>> {
    let facts = current();
    let (mut symbols, mut inequalities, mut not_zero) =
        (facts.real.clone(), facts.inequalities.clone(), facts.not_zero.clone());
    let step =
        |symbol: Term| facts.whole.iter().find(|(whole, ..)| *whole == symbol).map(|(_, m, r)| (*m as f64, *r as f64));
    symbols.sort_by_key(|symbol| (step(*symbol).is_none(), *symbol == variable(), *symbol));
    symbols.dedup();
    if symbols.len() > MOST_IN_ORDER {
        let place = |symbol: Term| uniform([seed, attempt, !symbol.fingerprint()]).to_bits();
        symbols.sort_by_key(|symbol| (step(*symbol).is_none(), *symbol == variable(), place(*symbol)));
    }
    let mut values: Vec<(Term, f64)> = Vec::new();
    for symbol in symbols {
        let random = |key: u64| uniform([seed, attempt * 4 + key, symbol.fingerprint()]);
        // Later tries look on other scales, for what is not linear.
        let scale =
            if attempt < 8 { 1.0 } else { (random(0) * 0.4 * attempt as f64 - 0.2 * attempt as f64).floor().exp2() };
        let size = scale * if step(symbol).is_some() { 2.0 + 7.0 * random(1) } else { 0.25 + 2.0 * random(1) };
        let ends = bounds(symbol, &inequalities).map(|bound| numeric::real_value(bound?.0));
        let value = match ends {
            [Some(low), Some(high)] if high - low < 16.0 || random(2) < 0.5 => {
                low + (high - low) * (0.03125 + 0.9375 * random(1))
            }
            [low, high] => {
                let free = if random(3) < 0.5 { size } else { -size };
                let above = low.filter(|low| free <= *low).map(|low| low + size * (low.abs() / 1e6).max(1.0));
                above
                    .or(high.filter(|high| free >= *high).map(|high| high - size * (high.abs() / 1e6).max(1.0)))
                    .unwrap_or(free)
            }
        };
        let value = step(symbol).map_or(value, |(m, r)| ((value - r) / m).round() * m + r);
        if attempt < TRIES / 2 && values.iter().any(|(_, other)| other.abs() == value.abs()) {
            return None;
        }
        let number = exactly(value)?;
        inequalities.iter_mut().for_each(|(term, _)| *term = term.substitute(symbol, number));
        not_zero.iter_mut().for_each(|term| *term = term.substitute(symbol, number));
        values.push((symbol, value));
    }
    let holds = |(term, strict): &(Term, bool)| {
        algebra::sign(*term).is_some_and(|order| order.is_gt() || order.is_eq() && !strict)
    };
    (inequalities.iter().all(holds) && !not_zero.into_iter().any(algebra::is_zero)).then(|| values.into())
}

/// The value that [`typical`] gives a parameter of which nothing is known.
pub fn arbitrary(parameter: Term, seed: u64) -> f64 {
    let random = |key: u64| uniform([seed, key, parameter.fingerprint()]);
    (0.25 + random(0)) * if random(1) < 0.5 { 2.0 } else { -2.0 }
}

/// The term with numbers for x and the parameters at which the facts hold, unless that divides by zero.
pub fn typical(term: Term, seed: u64) -> Option<Term> {
    if term.is_numeric() {
        return Some(term);
    }
    let (term, given) = (with_values(term.at(variable())), sample(seed)?);
    let value = |symbol: Term| {
        let given = given.iter().find(|(known, _)| *known == symbol);
        Some((symbol, exactly(given.map_or_else(|| arbitrary(symbol, seed), |(_, value)| *value))?))
    };
    let values = parameters(term).into_iter().map(value).collect::<Option<Vec<_>>>()?;
    let put = || term.replace(&mut |part| values.iter().find(|(symbol, _)| *symbol == part).map(|(_, value)| *value));
    limits::attempt(u64::MAX, put).ok()
}

/// Whether a term is zero wherever the facts hold: exactly, or to a hundred digits at several such points.
pub fn vanishes(term: Term) -> bool {
    if let Some(number) = term.as_number() {
        return number.is_zero();
    }
    term::memoized(term, move || {
        let term = with_values(term);
        let is_algebra = |term: Term| term.class() == term::Class::Rational;
        let may_hide_zero = |factor: &Term| {
            !is_algebra(*factor) && !matches!(factor.kind(), Kind::Power(_, n) if n.as_number().is_none())
        };
        let count = if term.is_numeric() { 1 } else { SAMPLES_FOR_ZERO };
        // A high power of a small number is not zero, so the factors are asked one by one.
        let is_zero = |factor: &Term| {
            let base = if factor.exponent().coefficient().is_negative() { return false } else { factor.base() };
            (0..count).all(|seed| typical(base, seed).is_some_and(numeric::vanishes))
        };
        algebra::is_zero(term) || term.factors().iter().filter(|factor| may_hide_zero(factor)).any(is_zero)
    })
}

/// Whether a term is not shown to be infinite or undefined at a typical point.
pub fn has_value(term: Term) -> bool {
    term.as_number().is_some() || (0..2).any(|seed| typical(term, seed).is_some_and(numeric::is_defined))
}
