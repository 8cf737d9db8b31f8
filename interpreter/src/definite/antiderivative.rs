//! The fundamental theorem, between the singular points of the integrand and of its antiderivative.

use super::methods::{Attempt, Found, Solver, Value};
use super::{Integral, bound_of, bounded};
use crate::facts::{self, Doubt};
use crate::line::{self, Approach, End, Interval, Limit, Points};
use crate::solve::{self, Ending};
use crate::term::{Term, limits};
use integrule_schema::Strategy;

const MOST_POINTS: usize = 400;
/// The search gets this share of the strategy's work, and less for an integral that a rule has made.
const SHARES_OF_WORK: [u64; 2] = [6, 40];

struct Antiderivative {
    value: Term,
    generic: Vec<Term>,
    is_verified: bool,
}

impl Solver<'_> {
    fn antiderivative(&self, integrand: Term) -> Option<Antiderivative> {
        let work = self.settings.strategy.work / SHARES_OF_WORK[self.depth().min(1)];
        let (strategy, verify) = (Strategy { work, ..self.settings.strategy }, self.settings.verify);
        let settings = solve::Settings { strategy, verify, steps: false, dot: false, usage: false };
        let deadline = limits::deadline();
        let solution = limits::attempt(u64::MAX, || {
            solve::solve_assuming(self.settings.library, integrand, &settings, &|_| String::new())
        });
        limits::set_deadline(deadline);
        limits::spend(0);
        let solution = solution.ok()?;
        let Ending::Solved { verified } = solution.ending else { return None };
        Some(Antiderivative { value: solution.value, generic: solution.assumptions, is_verified: verified || !verify })
    }

    /// An integral whose ends are in no known order, if nothing is singular anywhere.
    pub fn on_whole_line(&self, integral: Integral) -> Option<Found> {
        let is_regular = |term: Term| line::singular_points(term, Interval::WHOLE).is_empty();
        let ends = [integral.low.finite()?, integral.high.finite()?];
        (ends.into_iter().all(facts::is_real) && is_regular(integral.integrand)).then_some(())?;
        let antiderivative = self.antiderivative(integral.integrand).filter(|it| is_regular(it.value))?;
        let value = bounded(u64::MAX, || antiderivative.value.at(ends[1]) - antiderivative.value.at(ends[0]))?;
        let line = self.line("antiderivative", integral, value, |show| {
            format!("An antiderivative is {}, which is continuous everywhere.", show(antiderivative.value))
        });
        let Antiderivative { generic, is_verified: is_proved, .. } = antiderivative;
        Some(Found { generic, is_proved, lines: line.into_iter().collect(), ..Value::Finite(value).into() })
    }

    pub fn by_antiderivative(&self, integral: Integral) -> Attempt {
        let Antiderivative { value: primitive, mut generic, is_verified } =
            self.antiderivative(integral.integrand).ok_or(Doubt::Unknown)?;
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

/// The value at an end where no series is known, in the hope that it is the limit.
fn plain_value(primitive: Term, end: End) -> Option<Term> {
    let point = end.finite()?;
    bounded(1_000_000, || Some(primitive.at(point)).filter(|value| facts::has_value(*value)))?
}
