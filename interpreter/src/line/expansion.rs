//! The series of a term. Powers and the logarithm are built in, and all other functions follow their records.

use super::bounded;
use super::scale::{Scale, assume_not_zero};
use super::series::{Axis, Halt, Result, Series, UNKNOWN};
use crate::algebra;
use crate::facts::{self, Fact};
use crate::term::{Break, Described, Expansion, Formula, Kind, ROOT, ROOT_SUM, Term};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// How deep the formulas of records may lead, so that a circle among them ends.
const DEEPEST: usize = 16;

pub struct Expander {
    /// How many terms are taken of each power series.
    order: usize,
    known: FxHashMap<Term, Series>,
    depth: usize,
}

/// An argument that holds x: its place, its limit, and the rest of its series.
type Moving = (usize, Term, Series);

impl Expander {
    /// `x` is the series of the variable.
    pub fn new(x: Series, order: usize) -> Self {
        Self { order, known: FxHashMap::from_iter([(Term::x(), x)]), depth: 0 }
    }

    pub fn series(&mut self, term: Term) -> Result<Series> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let order = self.order;
        let series = match term.kind() {
            _ if !term.has_x() => Series::constant(term),
            Kind::Sum(terms) => Series::sum(&terms.iter().map(|term| self.series(*term)).collect::<Result<Vec<_>>>()?),
            Kind::Product([first, others @ ..]) => others
                .iter()
                .try_fold(self.series(*first)?, |all, factor| self.series(*factor).map(|next| all.times(&next)))?,
            Kind::Power(base, n) if n.has_x() => self.series(n)?.times(&self.series(base.log())?).exp(order)?,
            Kind::Power(base, n) => self.series(base)?.pow(n, order)?,
            Kind::Call("log", [argument]) => self.series(*argument)?.log(order)?,
            Kind::Call(ROOT_SUM, [polynomial, summand]) if !polynomial.has_x() => {
                self.root_sum(*polynomial, *summand)?
            }
            _ => {
                let call = Described::of(term).ok_or(UNKNOWN)?;
                let series = self.call(term, call)?;
                if self.is_real(call) { Series { axis: Axis::Real, ..series } } else { series }
            }
        };
        self.known.insert(term, series.clone());
        Ok(series)
    }

    /// The series of the value of one of a record's formulas.
    fn formula(&mut self, value: Option<Term>) -> Result<Series> {
        let value = value.filter(|_| self.depth < DEEPEST).ok_or(UNKNOWN)?;
        self.depth += 1;
        let series = self.series(value);
        self.depth -= 1;
        series
    }

    fn is_real(&mut self, call: Described) -> bool {
        let real = call.operands().all(|item| self.series(item).is_ok_and(|series| series.axis == Axis::Real));
        let Some(conditions) = &call.behaviour.real else {
            return real && self.formula(call.definition()).is_ok_and(|series| series.axis == Axis::Real);
        };
        let mut holds = |condition: &Formula| {
            self.formula(call.value(*condition)).and_then(|series| series.sign()).is_ok_and(Ordering::is_ge)
        };
        real && conditions.iter().all(&mut holds)
    }

    fn root_sum(&mut self, polynomial: Term, summand: Term) -> Result<Series> {
        let (series, root) = (self.series(summand)?, Term::symbol(ROOT));
        if series.terms.iter().map(|term| &term.0).chain(&series.errors).any(|scale| scale.holds(root)) {
            return Err(UNKNOWN);
        }
        let summed = |(scale, each): (Scale, Term)| (scale, Term::inert_call(ROOT_SUM, &[polynomial, each]));
        Ok(Series::new(series.terms.into_iter().map(summed).collect(), series.errors, Axis::Unknown))
    }

    fn call(&mut self, term: Term, call: Described) -> Result<Series> {
        let Some(singularities) = &call.behaviour.singular else { return self.formula(call.definition()) };
        if singularities.iter().any(|singularity| singularity.kind == Break::Step) && !self.is_real(call) {
            return Err(UNKNOWN);
        }
        let mut moving: Vec<Moving> = Vec::new();
        for (place, argument) in call.arguments.iter().enumerate().filter(|(_, argument)| argument.has_x()) {
            match self.series(*argument).and_then(|series| series.settled()) {
                Ok(Some((point, rest))) => moving.push((place, point, rest)),
                Ok(None) => return self.unsettled(call).or_else(|halt| self.merely_bounded(term, call).ok_or(halt)),
                Err(halt @ (UNKNOWN | Halt::Imprecise)) => return self.merely_bounded(term, call).ok_or(halt),
                Err(halt) => return Err(halt),
            }
        }
        if let [(place, point, _)] = moving[..]
            && place + 1 == call.arguments.len()
        {
            let is_here = |expansion: &&Expansion| {
                expansion.at.and_then(|at| call.value(at)).is_some_and(|at| facts::vanishes(at - point))
            };
            if let Some(series) = self.first_of(call, call.behaviour.expansions.iter().filter(is_here)) {
                return series;
            }
        }
        for singularity in singularities {
            let Some(on) = call.value(singularity.on).filter(|on| on.has_x()) else { continue };
            let series = self.formula(Some(on))?;
            let (value, _) = series.settled()?.ok_or(UNKNOWN)?;
            let side = match singularity.kind {
                // The sides of a step are those of the argument.
                Break::Step if value.is_zero() => Some(moving[0].2.sign()?).filter(|side| side.is_ne()),
                _ if value.is_zero() => return self.formula(call.definition()),
                Break::Cut => series.side_of_cut()?,
                Break::Pole | Break::Step => None,
            };
            assume_not_zero(value);
            if let Some(side) = side {
                let Some(formula) = singularity.sides[usize::from(side.is_lt())] else {
                    return self.formula(call.definition());
                };
                // In the formula, the call itself stands for its continuation from along the cut.
                let along = self.taylor(call, &moving)?;
                let mut inner = Self { known: self.known.clone(), ..*self };
                inner.known.insert(term, along);
                return inner.formula(call.value_with(formula, moving[0].1));
            }
        }
        self.taylor(call, &moving)
    }

    /// A call with an argument that has no finite limit.
    fn unsettled(&mut self, call: Described) -> Result<Series> {
        if let Some((argument, sides)) = call.only_step() {
            let side = sides[usize::from(self.series(argument)?.sign()?.is_lt())];
            return self.formula(side.and_then(|side| call.value(side)));
        }
        if let Some((last, others)) = call.arguments.split_last()
            && !others.iter().any(|other| other.has_x())
            && self.series(*last)?.leading().is_ok_and(|(scale, _)| Scale::one().is_below(scale))
            && let Some(series) =
                self.first_of(call, call.behaviour.expansions.iter().filter(|expansion| expansion.at.is_none()))
        {
            return series;
        }
        self.formula(call.definition())
    }

    /// A real call that has no series may still lie between two terms that differ by a constant.
    fn merely_bounded(&mut self, term: Term, call: Described) -> Option<Series> {
        let gaps: Vec<Term> = call.behaviour.range.iter().filter_map(|(formula, _)| call.value(*formula)).collect();
        let is_real = || facts::supposing(&[Fact::Real(Term::x())], || facts::is_real(term)) == Ok(true);
        let low = gaps.iter().map(|gap| term - *gap).find(|low| !low.contains(term))?;
        (gaps.iter().any(|gap| !(*gap + term - low).has_x()) && is_real()).then_some(())?;
        Some(Series::sum(&[self.series(low).ok()?, Series::within(vec![Scale::one()])]))
    }

    /// The series by the first of the expansions whose conditions hold.
    fn first_of<'a>(
        &mut self,
        call: Described,
        mut expansions: impl Iterator<Item = &'a Expansion>,
    ) -> Option<Result<Series>> {
        // Two more terms than are kept bound the rest, since every other one may be zero.
        let (leading, terms) = expansions.find_map(|expansion| expansion.written_out(call, self.order + 2))?;
        let mut sum = || {
            let mut parts = vec![self.formula(Some(leading))?];
            for (index, term) in terms.iter().enumerate() {
                let series = self.formula(Some(*term))?;
                parts.push(if index < self.order { series } else { Series::within(series.size()) });
            }
            Ok(Series::sum(&parts))
        };
        Some(sum())
    }

    /// The series at a point where the function is analytic. It ends early where a derivative is not known.
    fn taylor(&self, call: Described, moving: &[Moving]) -> Result<Series> {
        let mut arguments = call.arguments.to_vec();
        moving.iter().for_each(|(place, point, _)| arguments[*place] = algebra::compact(*point));
        let value = Term::call(call.head, &arguments);
        let [(place, _, rest)] = moving else {
            let errors = moving.iter().flat_map(|(_, _, rest)| rest.size()).collect();
            return Ok(Series::sum(&[Series::constant(value), Series::within(errors)]));
        };
        let point = std::mem::replace(&mut arguments[*place], Term::x());
        let (mut coefficients, mut function) = (vec![value], Term::inert_call(call.head, &arguments));
        for degree in 1..self.order {
            let Some(next) = algebra::derivative(function) else { break };
            if next.is_zero() && degree == 1 {
                return Ok(Series::constant(value));
            }
            function = algebra::expand(next / Term::int(degree as i64));
            let Ok(coefficient) = bounded(u64::MAX, || function.at(point)) else { break };
            coefficients.push(coefficient);
        }
        Ok(rest.compose(&coefficients))
    }
}
