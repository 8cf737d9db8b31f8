//! Quadrature of an integral: to confirm a closed form, or in place of one.

use super::methods::{Solver, Value};
use super::stretches::{CAREFUL_WORK, QUICK_WORK, estimate, stretches};
use super::{Integral, Settings, bounded};
use crate::facts;
use crate::line::End;
use crate::numeric::quadrature::{self, Effort, Estimate};
use crate::rule::Library;
use crate::term::{DEFINITE, Kind, Rational, Term};
use num_rational::BigRational;

const WORK_FOR_DIGITS: u64 = 400_000_000;
/// How many values of the parameters should confirm a closed form, and how many are tried.
const SAMPLES: (usize, u64) = (3, 5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Confirmed,
    Refuted,
    Unsettled,
}

/// A real and an imaginary part, and a bound on the error of their sum.
pub struct Decimal {
    pub parts: [Rational; 2],
    pub error: f64,
}

/// Compares a closed form with quadrature, at several values of the parameters that meet the facts.
pub fn confirm(integral: Integral, value: Term, effort: Effort) -> Verdict {
    let (mut confirmed, seeds) = (0, if integral.parameters().is_empty() { 1 } else { SAMPLES.1 });
    for seed in 0..seeds {
        let Some((integral, value)) = sampled(integral, value, seed) else { continue };
        let Some(exact) = bounded(CAREFUL_WORK, || quadrature::approximate(value)).flatten() else { continue };
        let verdict = |effort: Effort| {
            let estimate = estimate(integral, effort).filter(|it| it.error <= 1e-6 * it.mass + 1e-200)?;
            let slack = 4.0 * (estimate.error + exact.error) + 1e-11 * estimate.mass;
            Some((estimate - exact).modulus() <= slack)
        };
        let is_quickly_confirmed = effort == Effort::Quick && verdict(effort) == Some(true);
        match is_quickly_confirmed.then_some(true).or_else(|| verdict(Effort::Careful)) {
            Some(false) => return Verdict::Refuted,
            Some(true) => confirmed += 1,
            None => {}
        }
        if confirmed == SAMPLES.0 || confirmed == 0 && seed == 2 {
            break;
        }
    }
    if confirmed > 0 { Verdict::Confirmed } else { Verdict::Unsettled }
}

fn plain_solver(library: &Library) -> Solver<'_> {
    let strategy = integrule_schema::Strategy::default();
    Solver::new(Settings {
        library,
        strategy,
        verify: true,
        principal_value: false,
        cases: false,
        digits: 0,
        show: None,
    })
}

/// An antiderivative for a rule that is being checked.
pub fn primitive(library: &Library, integrand: Term) -> Option<Term> {
    plain_solver(library).primitive(integrand)
}

/// The same as [`confirm`] for what a rule gives, which may hold further integrals. One that does not is shortened first.
pub fn confirm_step(library: &Library, integral: Integral, result: Term) -> Verdict {
    if result.any(|part| matches!(part.kind(), Kind::Call(DEFINITE, [_, _, _, _]))) {
        // Quadrature is for single integrals, so an iterated one is solved.
        return match plain_solver(library).evaluated(result).map(|found| found.value) {
            Ok(Value::Finite(value)) => confirm(integral, value, Effort::Careful),
            _ => Verdict::Unsettled,
        };
    }
    let result =
        if result.any(|part| Integral::of(part).is_some()) { result } else { super::tidy::tidy(library, result) };
    let verdict = |seed: u64| {
        let (integral, result) = sampled(integral, result, seed)?;
        let (mut error, mut is_settled) = (0.0, true);
        let value = result.replace(&mut |part| {
            let found = estimate(Integral::of(part)?, Effort::Careful);
            (error, is_settled) =
                (error + found.map_or(0.0, |it| it.error + 1e-9 * it.mass), is_settled && found.is_some());
            Some(exactly(found?.re)? + exactly(found?.im)? * Term::symbol("I"))
        });
        let (left, right) =
            (estimate(integral, Effort::Careful)?, quadrature::approximate(is_settled.then_some(value)?)?);
        Some((left - right).modulus() <= 100.0 * (left.error + error) + 1e-10 * left.mass)
    };
    let verdicts: Vec<bool> = (0..if integral.parameters().is_empty() { 1 } else { 3 }).filter_map(verdict).collect();
    match () {
        () if verdicts.contains(&false) => Verdict::Refuted,
        () if verdicts.is_empty() => Verdict::Unsettled,
        () => Verdict::Confirmed,
    }
}

/// Whether quadrature finds a value for an integral that is said to diverge at a place, and no sample near that place
/// shows what it has missed.
pub fn disputes(integral: Integral, place: End) -> bool {
    let Some((integral, point)) = sampled(integral, place.finite().unwrap_or(Term::int(0)), 0) else { return false };
    let is_large = |side: i64| {
        let size = |digits: i64| {
            let distance =
                Term::int(side) * Term::int(10).powi(if place.finite().is_some() { -digits } else { digits });
            let value = || quadrature::approximate(distance * integral.integrand.at(point + distance));
            bounded(QUICK_WORK, value)?.map(Estimate::modulus)
        };
        let lasts =
            |[a, b]: [i64; 2]| size(a).zip(size(b)).is_some_and(|(near, nearer)| near > 0.0 && nearer > 0.4 * near);
        lasts([30, 60]) || lasts([4, 6])
    };
    estimate(integral, Effort::Quick).is_some_and(|it| it.error < 1e-8 * it.mass) && !is_large(1) && !is_large(-1)
}

fn sampled(integral: Integral, value: Term, seed: u64) -> Option<(Integral, Term)> {
    let parameters = integral.parameters();
    let numbers = facts::typical(Term::list(&parameters), seed)?.as_list()?;
    let number = |part: Term| parameters.iter().position(|it| *it == part).map(|place| numbers[place]);
    let put = |term: Term| term.replace(&mut |part| if part.has_parameter() { number(part) } else { Some(part) });
    bounded(QUICK_WORK, || (integral.map(put), put(value)))
}

/// The sum of some integrals with no parameter, to so many digits if that can be done.
pub fn decimal(integrals: &[Integral], digits: u16) -> Option<Decimal> {
    let add = |sum: Estimate, integral: &Integral| Some(sum + estimate(*integral, Effort::Careful)?);
    let rough = integrals.iter().try_fold(Estimate::default(), add).filter(|it| it.error <= 1e-6 * it.mass)?;
    let error = rough.modulus().max(rough.error) * 0.1_f64.powi(i32::from(digits) + 1);
    let sharp = || {
        let parts = integrals.iter().map(|integral| stretches(*integral, Effort::Careful));
        let parts = parts.collect::<Option<Vec<_>>>()?.concat();
        let (each, mut sum) = (error / parts.len() as f64, [Rational::ZERO, Rational::ZERO]);
        let digits = (rough.mass / each).log10().min(270.0) as u16;
        for (integrand, stretches) in parts {
            let [re, im] = quadrature::quadrature_to(integrand, &stretches, each, digits)?;
            sum = [&sum[0] + &re, &sum[1] + &im];
        }
        let gap = (sum[0].to_f64() - rough.re).hypot(sum[1].to_f64() - rough.im);
        (gap <= 2.0 * rough.error).then_some(Decimal { parts: sum, error })
    };
    let sharp = (error < rough.error).then(|| crate::term::limits::attempt(WORK_FOR_DIGITS, sharp).ok()?).flatten();
    let part = |part: f64| Some(exactly(part)?.as_number()?.clone());
    sharp.or_else(|| Some(Decimal { parts: [part(rough.re)?, part(rough.im)?], error: rough.error }))
}

pub fn exactly(value: f64) -> Option<Term> {
    Some(Term::number(BigRational::from_float(value)?.into()))
}
