//! Tries the methods for one integral in turn, under the current facts.

use super::{Integral, Line, Settings, bounded, divergence, periods, steps};
use crate::algebra;
use crate::facts::{self, Doubt};
use crate::line::End;
use crate::term::{DEFINITE, Kind, Term};
use integrule_schema::Mark;
use std::cell::RefCell;

/// The most rules that may follow one another.
const DEEPEST: usize = 4;
const WORK_FOR_RULE: u64 = 1_000_000;
const MOST_TERMS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Finite(Term),
    Divergent(End),
}

#[derive(Clone)]
pub struct Found {
    pub value: Value,
    /// What it takes not to be zero.
    pub generic: Vec<Term>,
    /// Whether it stands without quadrature. It does not if singular points or convergence were taken on trust.
    pub is_proved: bool,
    pub is_verified: bool,
    pub lines: Vec<Line>,
}

pub type Attempt = Result<Found, Doubt>;

impl From<Value> for Found {
    fn from(value: Value) -> Self {
        Self { value, generic: Vec::new(), is_proved: true, is_verified: false, lines: Vec::new() }
    }
}

impl Found {
    fn times(self, factor: Term) -> Self {
        match self.value {
            Value::Finite(value) => Self { value: Value::Finite(factor * value), ..self },
            Value::Divergent(_) => Self { generic: [&self.generic[..], &[factor]].concat(), ..self },
        }
    }

    fn absorb(&mut self, other: Self) {
        self.generic.extend(other.generic);
        self.is_proved &= other.is_proved;
        self.lines.extend(other.lines);
    }
}

pub struct Solver<'a> {
    pub settings: Settings<'a>,
    /// The integrals that wait for the result of a rule.
    waiting: RefCell<Vec<Term>>,
    known: RefCell<rustc_hash::FxHashMap<Term, Attempt>>,
}

impl<'a> Solver<'a> {
    pub fn new(settings: Settings<'a>) -> Self {
        Self { settings, waiting: RefCell::default(), known: RefCell::default() }
    }

    /// A step, if steps are wanted.
    pub fn line(
        &self,
        rule: &str,
        integral: Integral,
        expression: Term,
        note: impl FnOnce(&dyn Fn(Term) -> String) -> String,
    ) -> Option<Line> {
        let note = note(self.settings.show?);
        Some(Line { rule: rule.to_owned(), note, integral: integral.term(), expression })
    }

    /// How many rules have led to the present integral.
    pub fn depth(&self) -> usize {
        self.waiting.borrow().len()
    }

    fn inner(&self, integral: Integral) -> Attempt {
        let key = integral.term();
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        let found = self.find(integral, &Some);
        self.known.borrow_mut().insert(key, found.clone());
        found
    }

    /// The first result that `accept` lets pass.
    pub fn find(&self, integral: Integral, accept: &dyn Fn(Found) -> Option<Found>) -> Attempt {
        if integral.integrand.is_zero() {
            return accept(Value::Finite(integral.integrand).into()).ok_or(Doubt::Unknown);
        }
        let (constant, varying) = integral.integrand.split_constant_factor();
        let (integral, sign) = match integral.with(varying).rising() {
            Ok(rising) => rising,
            Err(doubt) => {
                let found = self.on_whole_line(integral.with(varying));
                return found.and_then(|found| accept(found.times(constant))).ok_or(doubt);
            }
        };
        if sign.is_zero() {
            return accept(Value::Finite(sign).into()).ok_or(Doubt::Unknown);
        }
        let refined = || bounded(WORK_FOR_RULE, || facts::refine(varying));
        let is_plain = algebra::is_rational_function(varying) && !facts::any();
        let refined = (!is_plain).then(|| facts::supposing(&integral.interval().facts(), refined).ok()?).flatten();
        let (more, varying) = refined.unwrap_or(varying).split_constant_factor();
        if more.is_zero() {
            return accept(Value::Finite(more).into()).ok_or(Doubt::Unknown);
        }
        self.in_turn(integral.with(varying), &|found| accept(found.times(constant * sign * more)))
    }

    fn in_turn(&self, integral: Integral, accept: &dyn Fn(Found) -> Option<Found>) -> Attempt {
        if let (false, End::At(low), End::At(high)) = (integral.integrand.has_x(), integral.low, integral.high) {
            return accept(Value::Finite(integral.integrand * (high - low)).into()).ok_or(Doubt::Unknown);
        }
        let accepted = |attempt: Attempt| accept(attempt?).ok_or(Doubt::Unknown);
        // Each method, and whether the signs that were asked for so far must be settled before the next is tried.
        let methods: [(&dyn Fn() -> Attempt, bool); 7] = [
            (&|| accepted(self.by_periods(integral)), false),
            (&|| self.by_rules(integral, false, accept), false),
            (&|| accepted(self.by_steps(integral)), integral.integrand.is_piecewise()),
            (&|| accepted(self.by_antiderivative(integral)), false),
            (&|| accepted(self.by_comparison(integral)), true),
            (&|| self.by_rules(integral, true, accept), false),
            (&|| accepted(self.by_terms(integral)), false),
        ];
        let mut doubt = Doubt::Unknown;
        for (method, is_urgent) in methods {
            match method() {
                Err(open @ Doubt::Sign(_)) if doubt == Doubt::Unknown => doubt = open,
                Err(_) => {}
                found => return found,
            }
            if is_urgent && doubt != Doubt::Unknown {
                break;
            }
        }
        Err(doubt)
    }

    /// A sum of multiples of integrals over ranges that do not overlap.
    fn over_pieces(&self, line: Option<Line>, pieces: &[(Term, Integral)]) -> Attempt {
        let mut all = Found { lines: line.into_iter().collect(), ..Value::Finite(Term::int(0)).into() };
        let mut values = Vec::new();
        for (times, piece) in pieces {
            let found = self.inner(*piece)?;
            let value = found.value;
            all.absorb(found);
            let Value::Finite(value) = value else { return Ok(Found { value, ..all }) };
            values.push(*times * value);
        }
        Ok(Found { value: Value::Finite(Term::sum(values)), ..all })
    }

    fn line_of_pieces(&self, rule: &str, note: &str, integral: Integral, pieces: &[(Term, Integral)]) -> Option<Line> {
        self.settings.show?;
        let sum = Term::sum(pieces.iter().map(|(times, piece)| *times * piece.term()));
        self.line(rule, integral, sum, |_| note.to_owned())
    }

    fn by_periods(&self, integral: Integral) -> Attempt {
        let pieces = periods::in_periods(integral).ok_or(Doubt::Unknown)?;
        let line = self.line_of_pieces("periods", "Each whole period gives the same.", integral, &pieces);
        self.over_pieces(line, &pieces)
    }

    fn by_steps(&self, integral: Integral) -> Attempt {
        let pieces: Vec<_> = steps::pieces(integral)?.into_iter().map(|piece| (Term::int(1), piece)).collect();
        let line = self.line_of_pieces("pieces", "Split where the integrand changes its formula.", integral, &pieces);
        self.over_pieces(line, &pieces)
    }

    fn by_comparison(&self, integral: Integral) -> Attempt {
        let (place, generic) = divergence::divergence(integral)?.ok_or(Doubt::Unknown)?;
        let line = self.line("comparison", integral, integral.term(), |show| {
            format!("The integrand is too large near {} for the integral to exist.", show(super::bound_of(place)))
        });
        Ok(Found { generic, lines: line.into_iter().collect(), ..Value::Divergent(place).into() })
    }

    fn by_terms(&self, integral: Integral) -> Attempt {
        let integrand = integral.integrand;
        let sum = if integrand.is_sum() {
            Some(integrand)
        } else {
            bounded(WORK_FOR_RULE, || algebra::expand_in_x(integrand))
        };
        let sum = sum.filter(|sum| (2..=MOST_TERMS).contains(&sum.terms().len())).ok_or(Doubt::Unknown)?;
        let whole = Term::sum(sum.terms().iter().map(|term| integral.with(*term).term()));
        self.continued(integral, whole, self.line("linearity", integral, whole, |_| "Term by term.".to_owned()))
    }

    fn by_rules(&self, integral: Integral, fallback: bool, accept: &dyn Fn(Found) -> Option<Found>) -> Attempt {
        let (library, mut doubt) = (self.settings.library, Doubt::Unknown);
        for rule in library.definite.iter().filter(|rule| rule.has(Mark::Fallback) == fallback) {
            let applied = bounded(WORK_FOR_RULE, || library.apply_definite(rule, integral.term()));
            let found = applied.unwrap_or(Err(Doubt::Unknown)).and_then(|(result, generic)| {
                let record = &library.loaded.rules[rule.record].record;
                let note = || record.derivation.split_whitespace().collect::<Vec<_>>().join(" ");
                let found = self.continued(integral, result, self.line(&record.name, integral, result, |_| note()))?;
                Ok(Found { generic: [generic, found.generic].concat(), is_proved: false, ..found })
            });
            match found.map(accept) {
                Ok(Some(found)) => return Ok(found),
                Err(open) if doubt == Doubt::Unknown => doubt = open,
                _ => {}
            }
        }
        Err(doubt)
    }

    /// The value of an expression for an integral, if all the integrals in it converge.
    pub fn continued(&self, integral: Integral, expression: Term, line: Option<Line>) -> Attempt {
        let mut open = Vec::new();
        expression.walk(&mut |part| {
            let is_open = matches!(part.kind(), Kind::Call(DEFINITE, _));
            open.extend(is_open.then_some(part));
            !is_open
        });
        let is_circular = |part: &Term| *part == integral.term() || self.waiting.borrow().contains(part);
        if open.iter().any(is_circular) || !open.is_empty() && self.depth() >= DEEPEST {
            return Err(Doubt::Unknown);
        }
        let mut all = Found { lines: line.into_iter().collect(), ..Value::Finite(expression).into() };
        self.waiting.borrow_mut().push(integral.term());
        let value = open.into_iter().try_fold(expression, |expression, part| {
            let found = self.inner(Integral::of(part).ok_or(Doubt::Unknown)?)?;
            let Value::Finite(value) = found.value else { return Err(Doubt::Unknown) };
            all.absorb(found);
            bounded(WORK_FOR_RULE, || expression.substitute(part, value)).ok_or(Doubt::Unknown)
        });
        self.waiting.borrow_mut().pop();
        let value = Some(value?).filter(|value| !value.has_x()).ok_or(Doubt::Unknown)?;
        Ok(Found { value: Value::Finite(value), ..all })
    }
}
