//! Evaluates a definite integral, and puts the answer into words.

use super::{Engine, Error, ErrorKind, Options, Outcome, Reason, Stats, Status, Step, Writer};
use crate::definite::{self, Answer, Case, Decimal, Integral, Line, Obstacle, Settings};
use crate::facts::{self, Fact};
use crate::numeric;
use crate::syntax::{self, DECIMAL, Problem};
use crate::term::{Rational, Term, limits};

/// The digits that quadrature is asked for where the options name none. Doubles reach them.
const DIGITS: u16 = 10;

impl Engine {
    /// The problem with the bounds that follow it in words, or else with those of the options if it has none.
    pub(super) fn with_bounds(
        &self,
        mut problem: Problem,
        worded: Option<[&str; 2]>,
        options: &Options,
    ) -> Result<Problem, Error> {
        if worded.is_some() && !problem.ranges.is_empty() {
            return Err(Error::new(ErrorKind::Input, "the integral has two pairs of bounds"));
        }
        let given = worded.or(options.bounds.as_ref().map(|texts| texts.each_ref().map(String::as_str)));
        let Some(texts) = given.filter(|_| problem.ranges.is_empty()) else { return Ok(problem) };
        let [low, high] = texts.map(|text| {
            let read = limits::attempt(super::WORK_TO_READ, || {
                syntax::read_bound(text, &mut problem, &self.library.spellings)
            });
            read.map_err(|stop| Error::stopped(ErrorKind::Input, stop))?.map_err(|error| Error::input(text, error))
        });
        problem.ranges.push(syntax::Bounds { variable: problem.variable.clone(), low: low?, high: high? });
        Ok(problem)
    }

    pub(super) fn definite(&self, problem: &Problem, options: &Options, writer: &Writer) -> Result<Outcome, Error> {
        self.evaluated(problem, options, writer)?.outcome(problem, options, writer)
    }

    /// The writer is for the notes of the steps.
    pub(super) fn evaluated(&self, problem: &Problem, options: &Options, writer: &Writer) -> Result<Evaluated, Error> {
        let mut bounds = problem.ranges.iter().flat_map(|range| [range.low, range.high]);
        if let Some(bound) = bounds.find(|bound| bound.is_numeric() && facts::realness(*bound) == Ok(false)) {
            return Err(Error::new(ErrorKind::Input, format!("the bound {} is not real", writer.show(bound))));
        }
        let (start, show) = (limits::spent(), |term: Term| writer.show(term));
        let settings = Settings {
            library: &self.library,
            strategy: self.strategy(options)?,
            verify: options.verify,
            principal_value: options.principal_value,
            cases: options.cases,
            digits: options.decimal.unwrap_or(DIGITS),
            show: if options.steps { Some(&show) } else { None },
        };
        let evaluated = limits::attempt(u64::MAX, || definite::evaluate(problem.integrand, &problem.ranges, settings));
        let (answer, level) = match evaluated {
            Err(limits::Stop::Deadline) => (Answer::Open(Obstacle::Timeout), 0),
            other => other.map_err(|stop| Error::stopped(ErrorKind::Limit, stop))?,
        };
        limits::set_deadline(None);
        Ok(Evaluated { answer, level, work: limits::spent() - start })
    }
}

/// A definite integral that has been worked on, and can be written in any syntax.
pub(super) struct Evaluated {
    pub answer: Answer,
    /// The range in which it diverges, if it does.
    level: usize,
    work: u64,
}

impl Evaluated {
    pub fn outcome(&self, problem: &Problem, options: &Options, writer: &Writer) -> Result<Outcome, Error> {
        let Self { ref answer, level, work } = *self;
        let [first, outer @ ..] = &problem.ranges[..] else { unreachable!("a definite integral has a range") };
        let innermost = Integral::new(problem.integrand, first.low, first.high);
        let open = outer.iter().fold(innermost.term(), |inner, range| {
            definite::open_in(inner, [range.low, range.high], Term::symbol(&range.variable))
        });
        let is_bound = |symbol: &Term| outer.iter().any(|range| Term::symbol(&range.variable) == *symbol);
        let has_parameters = !Integral { integrand: open, ..innermost }.parameters().iter().all(is_bound);
        let exact = Writer { decimal: None, room: writer.room.clone(), ..*writer };
        let mut outcome = Outcome {
            real: has_parameters && !matches!(answer, Answer::Open(_)),
            stats: Stats { work, ..Stats::default() },
            ..Outcome::plain(problem, writer.show(problem.integrand), exact.show(open))
        };
        match answer {
            Answer::Exact(cases) => {
                writer.cases(cases, &mut outcome)?;
                if let ([case], false) = (&cases[..], has_parameters) {
                    let digits = options.decimal.unwrap_or(Options::DIGITS);
                    let parts = limits::attempt(30_000_000, || numeric::rounded_parts(case.value, digits + 2));
                    let decimal = parts.ok().flatten().map(|parts| Decimal { parts, error: 0.0 });
                    (outcome.value, outcome.error) = decimal.map(|decimal| exact.decimal(&decimal, digits)).unzip();
                }
            }
            Answer::Divergent(place, case) => {
                let (variable, place) = (&problem.ranges[level].variable, exact.show(definite::bound_of(*place)));
                outcome.status = Status::Divergent;
                outcome.message = Some(format!("the integral diverges at {variable} = {place}"));
                outcome.conditions = case.conditions.iter().map(|fact| writer.condition(*fact)).collect();
                outcome.steps = case.lines.iter().map(|line| writer.step(line, "")).collect();
            }
            Answer::Numeric(decimal) => {
                let (value, error) = exact.decimal(decimal, options.decimal.unwrap_or(Options::DIGITS));
                (outcome.status, outcome.result) = (Status::Numeric, value.clone());
                (outcome.value, outcome.error) = (Some(value), Some(error));
            }
            Answer::Open(Obstacle::Timeout) => outcome.status = Status::Timeout,
            Answer::Open(obstacle) => {
                outcome.status = Status::Unsolved(Reason::NoRule);
                outcome.message = Some(String::from(match obstacle {
                    Obstacle::Parameters => "no closed form was found; give the parameters values for a number",
                    Obstacle::Inner => "no single closed form was found for an inner integral",
                    _ => "no closed form was found, and quadrature does not settle: the integral may diverge",
                }));
            }
        }
        Ok(outcome)
    }
}

impl Writer<'_> {
    fn cases(&self, cases: &[Case], outcome: &mut Outcome) -> Result<(), Error> {
        let is_shared = |fact: &Fact| cases.iter().all(|case| case.conditions.contains(fact));
        let written = |case: &Case, shared: bool| {
            let facts = case.conditions.iter().filter(|fact| is_shared(fact) == shared);
            facts.map(|fact| self.condition(*fact)).collect::<Vec<_>>()
        };
        outcome.verified = cases.iter().all(|case| case.is_verified);
        outcome.conditions = written(&cases[0], true);
        outcome.stats.leaves = cases.iter().map(|case| u64::from(case.value.leaves())).sum();
        let mut pieces = Vec::new();
        for case in cases {
            let condition = syntax::joined(&written(case, false), true, self.syntax);
            let heading = if cases.len() > 1 { format!("If {condition}: ") } else { String::new() };
            outcome.steps.extend(case.lines.iter().map(|line| self.step(line, &heading)));
            pieces.push((self.whole(case.value, self.syntax)?, condition));
        }
        if pieces.len() == 1 {
            outcome.result = pieces.remove(0).0;
        } else {
            outcome.result = syntax::piecewise(&pieces, self.syntax);
            let alternatives: Vec<String> = pieces.into_iter().map(|(_, condition)| condition).collect();
            outcome.conditions.push(syntax::joined(&alternatives, false, self.syntax));
        }
        Ok(())
    }

    fn step(&self, line: &Line, heading: &str) -> Step {
        self.plain_step(&line.rule, format!("{heading}{}", line.note), line.integral, line.expression)
    }

    /// A fact as a comparison with no minus sign before a parameter.
    fn condition(&self, fact: Fact) -> String {
        let term = fact.term();
        let is_left = |part: &Term| part.has_parameter() && !part.coefficient().is_negative();
        let flipped = !term.terms().iter().any(is_left);
        let term = if flipped { -term } else { term };
        let (left, right): (Vec<Term>, Vec<Term>) = term.terms().iter().partition(|part| is_left(part));
        let comparison = match fact {
            Fact::NotZero(_) => syntax::Comparison::Unequal,
            Fact::Zero(_) => syntax::Comparison::Equal,
            _ if flipped => syntax::Comparison::Less,
            _ => syntax::Comparison::Greater,
        };
        syntax::compared(&self.show(Term::sum(left)), comparison, &self.show(-Term::sum(right)), self.syntax)
    }

    /// A number with at most so many digits and no more than its error allows, and a bound on the error of that text.
    fn decimal(&self, Decimal { parts, error }: &Decimal, most: u16) -> (String, String) {
        let written = |number: &Rational| {
            let size = Term::inert_call(DECIMAL, &[Term::number(number.abs())]);
            Term::int(i64::from(number.is_positive()) - i64::from(number.is_negative())) * size
        };
        let exactly = |value: f64| num_rational::BigRational::from_float(value).map_or(Rational::ZERO, Rational::from);
        let mut bound = exactly(*error);
        let [re, im] = parts.each_ref().map(|part| {
            let digits = (part.to_f64().abs() / error).log10().min(most.into()).ceil();
            let shown = if digits >= 1.0 { numeric::rounded(part, digits as u16) } else { Rational::ZERO };
            // The part itself may have been rounded, two digits further on.
            let unit = &part.abs() * &Rational::from(10).pow(-i64::from(most) - 1);
            bound = &(&bound + &(&shown - part).abs()) + &unit;
            written(&shown)
        });
        let bound = numeric::rounded(&(&bound * &Rational::new(11, 10)), 2);
        let text = |term: Term| syntax::print(term, self.variable, self.syntax, &self.library.spellings);
        (text(re + im * Term::symbol("I")), text(written(&bound)))
    }
}
