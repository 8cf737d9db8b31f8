//! Integrands with many steps, or endless ones, brought to steps that repeat at equal distances.

use super::{Integral, bounded};
use crate::line::{self, Approach, End, Limit, even_rate};
use crate::term::{Kind, REAL_FUNCTIONS, Term};
use crate::{algebra, facts};

const WORK: u64 = 2_000_000;
/// The steps repeat after at most so many of the shortest period that their arguments suggest.
const MOST_MULTIPLES: i64 = 12;

/// An integral with rising ends and a finite lower one, whose steps repeat.
#[derive(Clone, Copy)]
pub struct Stairs {
    pub integral: Integral,
    pub period: Term,
}

/// The stairs that add up to an integral with rising ends. If the steps are uneven, x is another variable.
pub fn stairs(integral: Integral) -> Option<Vec<Stairs>> {
    integral.integrand.is_piecewise().then_some(())?;
    bounded(WORK, || {
        let bent = innermost_steps(integral.integrand).into_iter().flat_map(phases).find(|it| even_rate(*it).is_none());
        let straight = bent.and_then(|bent| straightened(integral, bent)).unwrap_or(integral);
        let is_whole_line = (straight.low, straight.high) == (End::MinusInfinity, End::Infinity);
        let halves = straight.cut_at(Some(Term::int(0)).filter(|_| is_whole_line).as_slice());
        let upwards = |half: Integral| match (half.low, half.high) {
            (End::MinusInfinity, End::At(high)) => {
                Integral { integrand: half.integrand.at(-Term::x()), low: End::At(-high), high: End::Infinity }
            }
            _ => half,
        };
        halves.into_iter().map(upwards).map(|it| Some(Stairs { integral: it, period: period(it.integrand)? })).collect()
    })?
}

impl Stairs {
    /// The integrand at `x + count*period` for a whole count, which then occurs in no step.
    pub fn shifted(self, count: Term) -> Term {
        self.integral.integrand.replace(&mut |part| rise(part, self.period).map(|rise| part + rise * count))
    }
}

fn is_step(term: Term) -> bool {
    matches!(term.kind(), Kind::Call(head, _) if REAL_FUNCTIONS.contains(&head)) && term.has_x()
}

/// The terms that grow by 1 from one step to the next: the angles in a call, over pi, or else the argument of a floor.
fn phases(step: Term) -> Vec<Term> {
    let angles = line::phases(step).into_iter().filter(line::Phase::is_angle);
    let found: Vec<Term> = angles.map(|angle| angle.argument / Term::symbol("Pi")).collect();
    match step.kind() {
        Kind::Call("floor", &[argument]) if found.is_empty() || argument.factors().iter().any(is_tangent) => {
            vec![argument]
        }
        _ => found,
    }
}

fn is_tangent(term: &Term) -> bool {
    matches!(term.kind(), Kind::Call("tan" | "cot", _))
}

fn innermost_steps(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        found.extend((is_step(part) && !part.children().iter().any(|child| child.is_piecewise())).then_some(part));
        part.is_piecewise()
    });
    found
}

/// The integral in a monotone term as its variable.
fn straightened(integral: Integral, bent: Term) -> Option<Integral> {
    let (x, interval, slope) = (Term::x(), integral.interval(), algebra::derivative(bent)?);
    (line::singular_points(bent, interval).is_empty() && line::zeros(slope, interval).is_empty()).then_some(())?;
    let apart = algebra::is_rational_function(bent).then(|| algebra::partial_fractions(bent)).flatten();
    let inverse = solved(bent, x).or_else(|| solved(apart?, x))?;
    let inside = super::steps::inner_point(integral);
    facts::vanishes(inverse.at(bent.at(inside)) - inside).then_some(())?;
    let end = |approach: Approach| match line::limit(bent, approach).ok()?.0 {
        Limit::Finite(value) => Some(End::At(value)),
        Limit::Infinite(way) => Some(if facts::sign(way).ok()?.is_gt() { End::Infinity } else { End::MinusInfinity }),
        Limit::Oscillating => None,
    };
    let integrand = integral.integrand.replace(&mut |part| {
        let multiple = (!part.is_piecewise() && part.has_x()).then(|| algebra::ratio(part, bent)).flatten();
        multiple.map(|multiple| multiple * x).or(part.is_x().then_some(inverse))
    });
    let (low, high) = (end(Approach::FromAbove(integral.low))?, end(Approach::FromBelow(integral.high))?);
    let (turned, sign) = Integral { integrand, low, high }.rising().ok()?;
    let refined = || facts::refine(sign * integrand * algebra::derivative(inverse).unwrap_or(Term::int(0)));
    facts::supposing(&turned.interval().facts(), refined).ok().filter(|it| !it.is_zero()).map(|it| turned.with(it))
}

/// An x at which a term that holds it once has a value. The branch is the principal one.
fn solved(term: Term, value: Term) -> Option<Term> {
    let undone = |head: &str| Term::call(head, &[value]);
    match term.kind() {
        Kind::Variable => Some(value),
        Kind::Sum(_) => {
            let (constant, rest) = term.split_constant_term();
            solved(Some(rest).filter(|rest| !rest.is_sum())?, value - constant)
        }
        Kind::Product(_) => {
            let (constant, rest) = term.split_constant_factor();
            solved(Some(rest).filter(|rest| rest.factors().len() == 1)?, value / constant)
        }
        Kind::Power(base, n) if !n.has_x() => solved(base, value.pow(n.recip())),
        Kind::Power(base, n) if !base.has_x() => solved(n, value.log() / base.log()),
        Kind::Call("log", &[argument]) => solved(argument, value.exp()),
        Kind::Call("tan", &[argument]) => solved(argument, undone("atan")),
        Kind::Call("cot", &[argument]) => solved(argument, undone("acot")),
        _ => None,
    }
}

/// A distance after which all steps repeat. If it can be had, so do all waves and signs.
pub fn period(integrand: Term) -> Option<Term> {
    let rates: Vec<Term> = innermost_steps(integrand).into_iter().flat_map(phases).filter_map(even_rate).collect();
    let unit = line::common_period(&rates)?;
    let least = |must_repeat: &dyn Fn(Term) -> bool| {
        (1..=MOST_MULTIPLES).map(|multiple| Term::int(multiple) * unit).find(|period| {
            let mut fits = true;
            integrand.walk(&mut |part| {
                let rises_evenly = rise(part, *period).is_some();
                fits &= rises_evenly || !must_repeat(part);
                fits && !rises_evenly
            });
            fits
        })
    };
    let alternates = |part: Term| matches!(part.kind(), Kind::Power(base, _) if base.as_i64() == Some(-1));
    least(&|part| is_step(part) || is_wave(part) || alternates(part)).or_else(|| least(&is_step))
}

pub fn is_wave(term: Term) -> bool {
    matches!(term.kind(), Kind::Call("sin" | "cos" | "sec" | "csc" | "tan" | "cot", _))
}

/// The constant by which a term grows over each period.
pub fn rise(term: Term, period: Term) -> Option<Term> {
    let (zero, rise) = (Term::int(0), |part: Term| rise(part, period));
    let later = |part: Term| part.at(Term::x() + period);
    let by_multiple = |part: Term, unit: Term| facts::is_whole(algebra::compact(rise(part)? / unit)).then_some(zero);
    let (constant, varying) = term.split_constant_factor();
    let by_shape = match term.kind() {
        _ if !term.has_x() => Some(zero),
        Kind::Variable => Some(period),
        Kind::Sum(terms) => terms.iter().copied().map(rise).collect::<Option<Vec<_>>>().map(Term::sum),
        Kind::Product(_) if !constant.is_one() => rise(varying).map(|rise| constant * rise),
        Kind::Call("floor", &[argument]) => rise(argument).map(algebra::compact).filter(|rise| facts::is_whole(*rise)),
        Kind::Call("abs", &[argument]) if !argument.is_piecewise() && facts::vanishes(later(argument) + argument) => {
            Some(zero)
        }
        Kind::Call(_, &[angle]) if is_wave(term) => by_multiple(angle, Term::int(2) * Term::symbol("Pi")),
        Kind::Power(base, n) if base.as_i64() == Some(-1) => by_multiple(n, Term::int(2)),
        _ => term.children().iter().all(|child| rise(*child) == Some(zero)).then_some(zero),
    };
    let repeats = || term.any(is_wave) && !term.is_piecewise() && facts::vanishes(later(term) - term);
    by_shape.or_else(|| repeats().then_some(zero))
}
