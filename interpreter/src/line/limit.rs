//! One-sided limits, read off a series with more and more terms.

use super::expansion::Expander;
use super::scale::{Generic, Scale};
use super::series::{Halt, Series, UNKNOWN};
use super::{End, bounded, real_parameters};
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::term::{self, ROOT, Term};

const ORDERS: [usize; 6] = [1, 2, 3, 5, 8, 13];
const WORK: u64 = 10_000_000;

/// How x nears a place. Infinity has one side only, so there either means the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach {
    FromAbove(End),
    FromBelow(End),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Finite(Term),
    /// The term grows without bound, like this constant times something positive.
    Infinite(Term),
    /// There is no limit, not even in one direction to infinity.
    Oscillating,
}

/// The limit of a term, with the terms in the parameters that it takes not to be zero.
///
/// A finite value is not simplified beyond collecting terms, and may be a real number written with `I`.
pub fn limit(term: Term, approach: Approach) -> Result<(Limit, Vec<Term>), Doubt> {
    let (Approach::FromAbove(end) | Approach::FromBelow(end)) = approach;
    let job = || {
        let (term, one) = (facts::with_values(term), Term::int(1));
        let x = match end {
            End::At(point) => {
                let side = if matches!(approach, Approach::FromAbove(_)) { one } else { -one };
                Series::sum(&[
                    Series::constant(facts::refine(point)),
                    Series::monomial(Scale::variable().pow(-one), side),
                ])
            }
            End::Infinity => Series::monomial(Scale::variable(), one),
            End::MinusInfinity => Series::monomial(Scale::variable(), -one),
        };
        for order in ORDERS {
            match Expander::new(x.clone(), order).series(term).and_then(|series| read_off(&series)) {
                Ok(limit) => return Ok((limit, generic())),
                Err(Halt::Doubt(doubt)) => return Err(doubt),
                Err(Halt::Imprecise) => {}
            }
        }
        Err(Doubt::Unknown)
    };
    let real = real_parameters(&[term, end.finite().unwrap_or(term)]);
    facts::supposing(&real, || bounded(WORK, job)?).unwrap_or(Err(Doubt::Unknown))
}

fn read_off(series: &Series) -> Result<Limit, Halt> {
    let checked = |value: Term| {
        Some(algebra::compact(facts::refine(value))).filter(|value| facts::has_value(*value)).ok_or(UNKNOWN)
    };
    if let Some((value, _)) = series.settled()? {
        return Ok(Limit::Finite(checked(value)?));
    }
    Ok(match series.dominant()?[..] {
        [(scale, direction)] if !scale.oscillates() => Limit::Infinite(checked(direction)?),
        _ => Limit::Oscillating,
    })
}

/// The distinct factors of what was taken not to be zero.
fn generic() -> Vec<Term> {
    let assumed = term::cache::<Generic>().take().0;
    let factors = assumed.into_iter().flat_map(|term| algebra::factor(term).factors().to_vec());
    let bases = factors.map(Term::base).map(|base| if algebra::seems_negative(base) { -base } else { base });
    let is_open = |base: &Term| base.has_parameter() && !base.contains(Term::symbol(ROOT)) && facts::may_vanish(*base);
    let mut open: Vec<Term> = bases.filter(is_open).collect();
    open.sort_unstable();
    open.dedup();
    open
}
