//! Tries the methods for one integral in turn, under the current facts.

use super::antiderivative::high_degree;
use super::{Integral, Line, Settings, bounded, divergence, periods, steps};
use crate::algebra;
use crate::facts::{self, Doubt, Fact};
use crate::line::End;
use crate::term::{DEFINITE, Kind, Term};
use integrule_schema::Mark;
use std::cell::{Cell, RefCell};
use std::hash::Hash;

/// The rounds of the search: how many rules may follow one another, and the share of the strategy's work that an
/// antiderivative gets. Short ways come first.
const ROUNDS: [(usize, u64); 5] = [(1, 40), (1, 6), (2, 6), (3, 6), (4, 6)];
/// The same for an integrand with a number like 2024 in an exponent or an angle, whose antiderivative is huge.
const ROUNDS_FOR_HIGH_DEGREE: [(usize, u64); 5] = [(1, 500), (2, 500), (4, 500), (1, 6), (4, 6)];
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

    pub fn absorb(&mut self, other: Self) {
        self.generic.extend(other.generic);
        self.is_proved &= other.is_proved;
        self.lines.extend(other.lines);
    }
}

/// The result of a rule, and what it takes not to be zero.
type Applied = Result<(Term, Vec<Term>), Doubt>;
type Memo<K, V> = RefCell<rustc_hash::FxHashMap<K, V>>;

pub struct Solver<'a> {
    pub settings: Settings<'a>,
    /// The integrals that wait for the result of a rule.
    waiting: RefCell<Vec<Term>>,
    pub round: Cell<(usize, u64)>,
    /// Whether the limits of this round have stopped anything: a chain of rules, and an antiderivative.
    pub was_cut: [Cell<bool>; 2],
    /// Whether its integrals hold a parameter that another solver has brought in.
    is_inner: bool,
    /// A value by antiderivative must cost less than this.
    pub dearest: Cell<Option<u32>>,
    /// The results of this round, each with the depth at which it was sought.
    known: Memo<Term, (usize, Attempt)>,
    applied: Memo<(usize, Term), Applied>,
    compared: Memo<Term, Attempt>,
    /// Each result, with the work that did not suffice if that is why it failed.
    pub integrated: Memo<Term, (Attempt, Option<u64>)>,
}

fn remembered<K: Eq + Hash, V: Clone>(memo: &Memo<K, V>, key: K, job: impl FnOnce() -> V) -> V {
    if let Some(known) = memo.borrow().get(&key) {
        return known.clone();
    }
    let value = job();
    memo.borrow_mut().insert(key, value.clone());
    value
}

impl<'a> Solver<'a> {
    pub fn new(settings: Settings<'a>) -> Self {
        Self {
            settings,
            waiting: RefCell::default(),
            round: ROUNDS[2].into(),
            was_cut: Default::default(),
            is_inner: false,
            dearest: None.into(),
            known: Memo::default(),
            applied: Memo::default(),
            compared: Memo::default(),
            integrated: Memo::default(),
        }
    }

    /// A solver for integrals under further facts.
    pub fn apart(&self) -> Self {
        let (reach, share) = self.round.get();
        let round = (reach.saturating_sub(self.depth()).min(2), share.max(ROUNDS[0].1)).into();
        self.was_cut[0].set(true);
        Self { is_inner: true, round, ..Self::new(self.settings) }
    }

    /// The first result that `accept` lets pass, in rounds that go ever further.
    pub fn solve(&self, integral: Integral, accept: &dyn Fn(Found) -> Option<Found>) -> Attempt {
        let rounds = if high_degree(integral.integrand).is_some() { ROUNDS_FOR_HIGH_DEGREE } else { ROUNDS };
        self.waiting.take();
        for (count, round) in rounds.into_iter().enumerate() {
            let (reach, share) = self.round.get();
            let goes_further = [round.0 > reach, round.1 < share];
            if count > 0 && !self.was_cut.iter().zip(goes_further).any(|(was_cut, further)| was_cut.get() && further) {
                continue;
            }
            self.round.set(round);
            self.was_cut.iter().for_each(|was_cut| was_cut.set(false));
            self.known.take();
            match self.find(integral, accept) {
                Err(Doubt::Unknown) => {}
                found => return found,
            }
        }
        Err(Doubt::Unknown)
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
        if let Some((depth, known)) = self.known.borrow().get(&key)
            && (known.is_ok() || *depth <= self.depth())
        {
            return known.clone();
        }
        let found = self.find(integral, &Some);
        self.known.borrow_mut().insert(key, (self.depth(), found.clone()));
        found
    }

    fn find(&self, integral: Integral, accept: &dyn Fn(Found) -> Option<Found>) -> Attempt {
        if integral.integrand.is_zero() {
            return accept(Value::Finite(integral.integrand).into()).ok_or(Doubt::Unknown);
        }
        let (constant, varying) = integral.integrand.split_constant_factor();
        let (integral, sign) = match integral.with(varying).rising() {
            Ok(rising) => rising,
            Err(doubt) => {
                let found = self.on_whole_line(integral.with(varying)).filter(|_| !varying.has_impulse());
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
        if integral.integrand.has_impulse() {
            return accepted(self.by_impulses(integral));
        }
        // Each method, and whether the signs that were asked for so far must be settled before the next is tried.
        let methods: [(&dyn Fn() -> Attempt, bool); 8] = [
            (&|| accepted(self.by_periods(integral)), false),
            (&|| self.by_rules(integral, false, accept), false),
            (&|| accepted(self.by_sums(integral)), false),
            (&|| accepted(self.by_steps(integral)), integral.integrand.is_piecewise()),
            (&|| accepted(self.by_antiderivative(integral)), false),
            (&|| accepted(remembered(&self.compared, integral.term(), || self.by_comparison(integral))), true),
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
    pub fn over_pieces(&self, line: Option<Line>, pieces: &[(Term, Integral)]) -> Attempt {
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
        let (key, rules) = (integral.term(), library.definite.iter().enumerate());
        for (place, rule) in rules.filter(|(_, rule)| rule.has(Mark::Fallback) == fallback) {
            let work = if self.depth() == 0 { 4 * WORK_FOR_RULE } else { WORK_FOR_RULE };
            let apply = || {
                bounded(work, || library.apply_definite(rule, key, &|term| self.primitive(term)))
                    .unwrap_or(Err(Doubt::Unknown))
            };
            let found = remembered(&self.applied, (place, key), apply).and_then(|(result, generic)| {
                let record = &library.loaded.rules[rule.record].record;
                let note = || record.derivation.split_whitespace().collect::<Vec<_>>().join(" ");
                let found = self.continued(integral, result, self.line(&record.name, integral, result, |_| note()))?;
                Ok(Found {
                    generic: [generic, found.generic].concat(),
                    is_proved: found.is_proved && !fallback,
                    ..found
                })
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
    fn continued(&self, integral: Integral, expression: Term, line: Option<Line>) -> Attempt {
        let open = integrals(expression);
        if open.iter().any(|part| *part == integral.term() || self.waiting.borrow().contains(part)) {
            return Err(Doubt::Unknown);
        }
        if !open.is_empty() && self.depth() >= self.round.get().0 {
            self.was_cut[0].set(true);
            return Err(Doubt::Unknown);
        }
        self.waiting.borrow_mut().push(integral.term());
        let found = self.evaluated(expression);
        self.waiting.borrow_mut().pop();
        found.map(|found| Found { lines: line.into_iter().chain(found.lines).collect(), ..found })
    }

    /// An expression with values for its integrals.
    pub fn evaluated(&self, expression: Term) -> Attempt {
        let mut all = Found::from(Value::Finite(expression));
        let value = integrals(expression).into_iter().try_fold(expression, |expression, part| {
            let found = Integral::of(part).map_or_else(|| self.iterated(part), |integral| self.inner(integral))?;
            let Value::Finite(value) = found.value else { return Err(Doubt::Unknown) };
            all.absorb(found);
            bounded(WORK_FOR_RULE, || expression.substitute(part, value)).ok_or(Doubt::Unknown)
        });
        let value = Some(value?).filter(|value| !value.has_x()).ok_or(Doubt::Unknown)?;
        Ok(Found { value: Value::Finite(value), ..all })
    }

    /// An integral over a parameter, of an expression with integrals in x.
    fn iterated(&self, term: Term) -> Attempt {
        let (&[expression, low, high, parameter], false) = (term.children(), self.is_inner) else {
            return Err(Doubt::Unknown);
        };
        let range = Integral::new(expression, low, high);
        let inside = range.interval().facts().into_iter().map(|fact| match fact {
            Fact::Positive(gap) => Fact::Positive(gap.at(parameter)),
            _ => Fact::Real(parameter),
        });
        let (value, mut all) = self.with_parameters(&[parameter], &inside.collect::<Vec<_>>(), expression)?;
        let outer = self.apart().inner(range.with(value.substitute(parameter, Term::x())))?;
        let value = outer.value;
        all.absorb(outer);
        Ok(Found { value, ..all })
    }
}

/// The outermost integrals in an expression.
fn integrals(expression: Term) -> Vec<Term> {
    let mut open = Vec::new();
    expression.walk(&mut |part| {
        let is_open = matches!(part.kind(), Kind::Call(DEFINITE, _));
        open.extend(is_open.then_some(part));
        !is_open
    });
    open
}
