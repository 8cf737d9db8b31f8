//! Splits a range so that one `abs`, `sign`, `floor` or `heaviside` has a plain formula on each piece.

use super::Integral;
use super::periods::floor;
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Limit, Points};
use crate::term::{Kind, REAL_FUNCTIONS, Term};

const MOST_PIECES: usize = 5000;

/// The pieces of an integral with rising ends, for one innermost call.
pub fn pieces(integral: Integral) -> Result<Vec<Integral>, Doubt> {
    let mut innermost = None;
    integral.integrand.walk(&mut |part| {
        if let Kind::Call(head, &[argument]) = part.kind()
            && REAL_FUNCTIONS.contains(&head)
            && argument.has_x()
            && !argument.is_piecewise()
        {
            innermost = Some((part, head, argument));
        }
        part.is_piecewise()
    });
    let (call, head, argument) = innermost.ok_or(Doubt::Unknown)?;
    let interval = integral.interval();
    let cuts = match line::singular_points(call, interval).listed(interval, MOST_PIECES) {
        Err(Doubt::Unknown) if head == "floor" => levels(integral.with(argument))?,
        cuts => cuts?,
    };
    let plain = |piece: Integral| {
        let inside = argument.at(inner_point(piece));
        facts::realness(inside)?.then_some(()).ok_or(Doubt::Unknown)?;
        let sign = || if facts::vanishes(inside) { Ok(0) } else { facts::sign(inside).map(|sign| sign as i64) };
        let formula = match head {
            "floor" => floor(algebra::compact(inside)).ok_or(Doubt::Unknown)?,
            "abs" => Term::int(sign()?) * argument,
            "sign" => Term::int(sign()?),
            _ => Term::ratio(sign()? + 1, 2),
        };
        let integrand = super::bounded(u64::MAX, || piece.integrand.substitute(call, formula));
        Ok(piece.with(integrand.ok_or(Doubt::Unknown)?))
    };
    integral.cut_at(&cuts).into_iter().map(plain).collect()
}

/// The points of a finite range at which some step is, in rising order.
pub fn points(integral: Integral) -> Option<Vec<Term>> {
    if !integral.integrand.is_piecewise() {
        return Some(Vec::new());
    }
    let mut all = Vec::new();
    for piece in pieces(integral).ok()? {
        all.extend(piece.low.finite().filter(|_| piece.low != integral.low));
        all.extend(points(piece)?);
    }
    Some(all)
}

/// A point inside that is unlikely to be special.
pub fn inner_point(piece: Integral) -> Term {
    match (piece.low, piece.high) {
        (End::At(low), End::At(high)) => algebra::compact((Term::int(4) * low + Term::int(3) * high) / Term::int(7)),
        (End::At(low), _) => low + Term::ratio(4, 7),
        (_, End::At(high)) => high - Term::ratio(4, 7),
        _ => Term::ratio(4, 7),
    }
}

/// Where a bounded integrand is whole, turns or is singular.
fn levels(integral: Integral) -> Result<Vec<Term>, Doubt> {
    let (term, interval) = (integral.integrand, integral.interval());
    let listed = |points: Points| points.listed(interval, MOST_PIECES);
    let slope = algebra::derivative(term).ok_or(Doubt::Unknown)?;
    let mut all = [listed(line::singular_points(term, interval))?, listed(line::zeros(slope, interval))?].concat();
    let mut extremes = Vec::new();
    for piece in integral.cut_at(&listed(Points { isolated: all.clone(), ..Points::default() })?) {
        for approach in [Approach::FromAbove(piece.low), Approach::FromBelow(piece.high)] {
            let (Limit::Finite(value), _) = line::limit(term, approach)? else { return Err(Doubt::Unknown) };
            let value = if facts::vanishes(value) { Term::int(0) } else { value };
            extremes.push(floor(value).and_then(Term::as_i64).ok_or(Doubt::Unknown)?);
        }
    }
    let (least, most) = extremes.iter().min().zip(extremes.iter().max()).ok_or(Doubt::Unknown)?;
    (most.abs_diff(*least) < MOST_PIECES as u64).then_some(()).ok_or(Doubt::Unknown)?;
    for level in *least..=*most {
        all.extend(listed(line::zeros(term - Term::int(level), interval))?);
    }
    listed(Points { isolated: all, ..Points::default() })
}
