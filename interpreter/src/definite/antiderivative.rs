//! The fundamental theorem, between the singular points of the integrand and of its antiderivative.

use super::methods::{Attempt, Found, Solver, Value};
use super::{Integral, bound_of, bounded, tidy};
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Interval, Limit, Points};
use crate::solve::{self, Ending};
use crate::term::{Class, Kind, Term, limits};
use integrule_schema::Strategy;

const MOST_POINTS: usize = 400;
const HIGH_DEGREE: i64 = 50;
/// The search gets at most this share of the strategy's work for an integral that a rule has made.
const INNER_SHARE: u64 = 40;

struct Antiderivative {
    value: Term,
    generic: Vec<Term>,
    is_verified: bool,
}

impl Solver<'_> {
    fn work(&self) -> u64 {
        self.settings.strategy.work / self.round.get().1.max(if self.depth() == 0 { 1 } else { INNER_SHARE })
    }

    /// A failure says whether more work might help.
    fn antiderivative(&self, integrand: Term) -> Result<Antiderivative, bool> {
        self.for_any_degree(integrand).map_or_else(|| self.searched(integrand), Ok)
    }

    /// With a symbol for a high degree, `tan(x)^2024 + tan(x)^2026` takes one step and not two thousand.
    fn for_any_degree(&self, integrand: Term) -> Option<Antiderivative> {
        let (degree, n) = (high_degree(integrand)?, Term::unused_symbol("n", integrand));
        let is_near =
            |part: Term| part.as_i64().and_then(|it| it.checked_abs()).is_some_and(|it| it.abs_diff(degree) <= 4);
        let general = integrand.replace(&mut |part| {
            let sign = Term::int(if part.coefficient().is_negative() { -1 } else { 1 });
            is_near(part).then(|| part + sign * (n - Term::int(degree)))
        });
        let found = self.searched(general).ok().filter(|it| it.is_verified && it.value.class() <= Class::Elementary)?;
        let special = |term: Term| bounded(self.work(), || term.substitute(n, Term::int(degree)));
        let generic = found.generic.iter().map(|term| special(*term).filter(|term| !facts::vanishes(*term)));
        let value = special(found.value).filter(|value| facts::has_value(*value))?;
        Some(Antiderivative { value, generic: generic.collect::<Option<_>>()?, is_verified: true })
    }

    fn searched(&self, integrand: Term) -> Result<Antiderivative, bool> {
        let (strategy, verify) = (Strategy { work: self.work(), ..self.settings.strategy }, self.settings.verify);
        let settings = solve::Settings { strategy, verify, steps: false, dot: false, usage: false };
        let deadline = limits::deadline();
        let solution = limits::attempt(u64::MAX, || {
            solve::solve_assuming(self.settings.library, integrand, &settings, &|_| String::new())
        });
        limits::set_deadline(deadline);
        limits::spend(0);
        let solution = solution.map_err(|_| true)?;
        let Ending::Solved { verified } = solution.ending else {
            let is_spent = matches!(solution.ending, Ending::BudgetSpent | Ending::Failed(limits::Stop::Work));
            self.was_cut[1].set(self.was_cut[1].get() || is_spent);
            return Err(is_spent);
        };
        Ok(Antiderivative { value: solution.value, generic: solution.assumptions, is_verified: verified || !verify })
    }

    /// An antiderivative for a rule.
    pub fn primitive(&self, integrand: Term) -> Option<Term> {
        self.apart().antiderivative(integrand).ok().map(|antiderivative| antiderivative.value)
    }

    /// An integral whose ends are in no known order, if nothing is singular anywhere.
    pub fn on_whole_line(&self, integral: Integral) -> Option<Found> {
        let is_regular = |term: Term| line::singular_points(term, Interval::WHOLE).is_empty();
        let ends = [integral.low.finite()?, integral.high.finite()?];
        (ends.into_iter().all(facts::is_real) && is_regular(integral.integrand)).then_some(())?;
        let antiderivative = self.antiderivative(integral.integrand).ok().filter(|it| is_regular(it.value))?;
        let value = bounded(u64::MAX, || antiderivative.value.at(ends[1]) - antiderivative.value.at(ends[0]))?;
        let line = self.line("antiderivative", integral, value, |show| {
            format!("An antiderivative is {}, which is continuous everywhere.", show(antiderivative.value))
        });
        let Antiderivative { generic, is_verified: is_proved, .. } = antiderivative;
        Some(Found { generic, is_proved, lines: line.into_iter().collect(), ..Value::Finite(value).into() })
    }

    pub fn by_antiderivative(&self, integral: Integral) -> Attempt {
        let known = self.integrated.borrow().get(&integral.term()).cloned();
        let (found, too_little) =
            known.filter(|(_, work)| work.is_none_or(|work| work >= self.work())).unwrap_or_else(|| {
                let result = match self.antiderivative(integral.integrand) {
                    Ok(antiderivative) => (self.between_points(integral, antiderivative), None),
                    Err(is_spent) => (Err(Doubt::Unknown), is_spent.then(|| self.work())),
                };
                self.integrated.borrow_mut().insert(integral.term(), result.clone());
                result
            });
        self.was_cut[1].set(self.was_cut[1].get() || too_little.is_some());
        let is_too_dear = |found: &Found| match (found.value, self.dearest.get()) {
            (Value::Finite(value), Some(dearest)) => tidy::cost(tidy::tidy(self.settings.library, value)) >= dearest,
            _ => false,
        };
        if found.as_ref().is_ok_and(is_too_dear) { Err(Doubt::Unknown) } else { found }
    }

    fn between_points(&self, integral: Integral, antiderivative: Antiderivative) -> Attempt {
        let Antiderivative { value: primitive, mut generic, is_verified } = antiderivative;
        let points = line::singular_points(Term::list(&[integral.integrand, primitive]), integral.interval());
        // Quadrature can make up for points that were not found, but only for those that no parameter moves.
        let is_fixed = |term: Term| integral.with(term).parameters().is_empty();
        let is_complete = points.unsolved.is_empty();
        let unsolved = points.unsolved.iter().copied().filter(|term| !is_fixed(*term)).collect();
        let cuts = Points { unsolved, ..points }.listed(integral.interval(), MOST_POINTS)?;
        let mut lines = Vec::new();
        lines.extend(self.line("antiderivative", integral, primitive, |_| "Find an antiderivative.".to_owned()));
        let pieces = integral.cut_at(&cuts);
        if !cuts.is_empty() && self.settings.show.is_some() {
            let sum = Term::sum(pieces.iter().map(|piece| piece.term()));
            let note = "Split where the integrand or the antiderivative may be singular.";
            lines.extend(self.line("split", integral, sum, |_| note.to_owned()));
        }
        let (mut values, mut doubt, mut is_proved) = (Vec::new(), None, is_complete && is_verified);
        let sides =
            |piece: Integral| [(piece, Approach::FromAbove(piece.low)), (piece, Approach::FromBelow(piece.high))];
        for (piece, approach) in pieces.into_iter().flat_map(sides) {
            let (end, side, sign) = match approach {
                Approach::FromAbove(end) => (end, "above", -1),
                Approach::FromBelow(end) => (end, "below", 1),
            };
            let line = |value: Term, what: &str| {
                self.line("limit", piece, value, |show| format!("{what} at {} from {side}.", show(bound_of(end))))
            };
            let value = match line::limit(primitive, approach) {
                Ok((Limit::Finite(value), assumed)) => {
                    generic.extend(assumed);
                    value
                }
                Ok((_, assumed)) if is_verified && (is_complete || end.finite().is_some()) => {
                    lines.extend(line(piece.term(), "The antiderivative has no finite limit"));
                    generic.extend(assumed);
                    return Ok(Found { generic, lines, ..Value::Divergent(end).into() });
                }
                Err(Doubt::Unknown) if let Some(value) = plain_value(primitive, end) => {
                    is_proved = false;
                    value
                }
                // Another end may still show that the integral diverges.
                other => {
                    doubt = doubt.filter(|doubt| *doubt != Doubt::Unknown).or(other.err()).or(Some(Doubt::Unknown));
                    continue;
                }
            };
            lines.extend(line(value, "The limit of the antiderivative"));
            values.push(Term::int(sign) * value);
        }
        doubt.map_or(Ok(()), Err)?;
        Ok(Found { generic, is_proved, lines, ..Value::Finite(Term::sum(values)).into() })
    }
}

/// The least exponent or frequency that is so high that an antiderivative may be huge.
pub fn high_degree(integrand: Term) -> Option<i64> {
    let mut degrees = Vec::new();
    integrand.walk(&mut |part| {
        let number = match part.kind() {
            Kind::Power(base, n) if base.has_x() => Some(n),
            Kind::Call("sin" | "cos", &[angle]) if angle.has_x() => Some(angle),
            _ => None,
        };
        degrees.extend(number.and_then(|number| number.coefficient().abs().to_i64()));
        part.has_x()
    });
    degrees.into_iter().filter(|degree| *degree >= HIGH_DEGREE).min()
}

/// The value at an end where no series is known, in the hope that it is the limit.
fn plain_value(primitive: Term, end: End) -> Option<Term> {
    let point = end.finite()?;
    bounded(1_000_000, || Some(primitive.at(point)).filter(|value| facts::has_value(*value)))?
}
