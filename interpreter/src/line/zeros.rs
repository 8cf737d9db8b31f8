//! Solves `term = 0` for real x, by undoing one function at a time. It may give too many roots, and never too few.

use super::equation::{closed_roots, has_no_root};
use super::{Approach, End, Interval, Limit, bounded, hazards, limit};
use crate::algebra::{self, expand};
use crate::facts::{self, Fact, Signs};
use crate::numeric;
use crate::term::{Break, Described, Formula, Kind, Term};

const DEEPEST: u32 = 16;
/// What taking a derivative counts towards that depth.
const DEPTH_OF_DERIVATIVE: u32 = 5;
/// The most signs of radicands and the like that are tried both ways.
const MOST_SIGNS: usize = 4;
/// The most points that are listed one by one.
const MOST_POINTS: usize = 200;

/// A root, or with a period a family of them. It may be complex, or outside the interval.
#[derive(Clone, Copy)]
pub struct Root {
    pub value: Term,
    pub period: Option<Term>,
}

/// Works under the facts that x is in its interval. A method gives nothing where it cannot find all the roots.
#[derive(Clone, Copy)]
pub struct Solver {
    pub interval: Interval,
    depth: u32,
    /// Whether further facts confine x to a part of the interval, so that its ends say nothing.
    confined: bool,
}

/// What a term is a rational function of.
fn kernels(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        let is_rational =
            matches!(part.kind(), Kind::Sum(_) | Kind::Product(_)) || part.exponent().as_i64().is_some_and(|n| n != 1);
        found.extend((part.has_x() && !is_rational).then_some(part));
        part.has_x() && is_rational
    });
    found
}

/// The term with something else in place of each of its kernels.
fn with_kernels(term: Term, kernels: &[Term], value: impl Fn(usize) -> Term) -> Term {
    term.replace(&mut |part| {
        kernels.iter().position(|kernel| *kernel == part).map(&value).or((!part.has_x()).then_some(part))
    })
}

/// The factors with x of the numerator.
fn numerators(term: Term) -> Vec<Term> {
    let factored = algebra::factor_list(term);
    let above =
        factored.factors().iter().filter(|factor| factor.has_x() && factor.exponent().as_i64().is_none_or(|n| n > 0));
    above.map(|factor| if factor.exponent().is_integer() { factor.base() } else { *factor }).collect()
}

fn all<T>(items: impl IntoIterator<Item = T>, roots: impl FnMut(T) -> Option<Vec<Root>>) -> Option<Vec<Root>> {
    Some(items.into_iter().map(roots).collect::<Option<Vec<_>>>()?.concat())
}

fn is_not_zero(value: Term) -> bool {
    !facts::may_vanish(value) || value.is_numeric() && facts::has_value(value) && !facts::vanishes(value)
}

/// An angle as a multiple of Pi, if it is one with a small denominator.
fn recognised(angle: Term) -> Term {
    const PARTS: f64 = 240.0;
    let parts = numeric::real_value(angle).map(|value| (value / std::f64::consts::PI * PARTS).round() as i64);
    let multiple = parts.map(|parts| Term::ratio(parts, PARTS as i64) * Term::symbol("Pi"));
    multiple.filter(|multiple| facts::vanishes(angle - *multiple)).unwrap_or(angle)
}

impl Solver {
    pub fn new(interval: Interval) -> Self {
        Self { interval, depth: 0, confined: false }
    }

    pub fn roots(self, term: Term) -> Option<Vec<Root>> {
        if !term.has_x() || !facts::may_vanish(term) {
            return Some(Vec::new());
        }
        let inner = Self { depth: Some(self.depth + 1).filter(|depth| *depth < DEEPEST)?, ..self };
        match term.kind() {
            Kind::Product(factors) => all(factors, |factor| inner.roots(*factor)),
            Kind::Power(_, n) if facts::signs(n) == Some(Signs::NEGATIVE) => Some(Vec::new()),
            Kind::Power(base, _) => inner.roots(base),
            Kind::Sum(_) => {
                all(
                    numerators(term),
                    |factor| if factor.is_sum() { inner.irreducible(factor) } else { inner.roots(factor) },
                )
            }
            _ => inner.irreducible(term),
        }
    }

    fn irreducible(self, term: Term) -> Option<Vec<Root>> {
        if !facts::may_vanish(term) {
            return Some(Vec::new());
        }
        let kernels = kernels(term);
        let roots = (self.in_one_kernel(term, &kernels))
            .or_else(|| self.in_exponentials(term, &kernels))
            .or_else(|| self.without_root_or_step(term, &kernels))
            .or_else(|| self.by_definitions(term, &kernels))
            .or_else(|| if facts::is_real(term) { self.by_monotony(term) } else { self.of_complex(term) })?;
        Some(self.unless(roots, term, is_not_zero))
    }

    /// The roots, without those at which the value of a term passes a test.
    pub fn unless(self, mut roots: Vec<Root>, term: Term, test: impl Fn(Term) -> bool) -> Vec<Root> {
        let repeats = |period: Term| facts::vanishes(term.at(Term::x() + period) - term);
        roots.retain(|root| {
            bounded(u64::MAX, || test(term.at(root.value)) && root.period.is_none_or(repeats)) != Ok(true)
        });
        roots
    }

    /// The roots that `solve` finds from the real and the imaginary part, for each way in which the term splits.
    pub fn by_parts(self, term: Term, solve: &dyn Fn(Self, Term, Term) -> Option<Vec<Root>>) -> Option<Vec<Root>> {
        let inner = Self { confined: self.confined || facts::parts(term).is_err(), ..self };
        let cases = facts::cases(MOST_SIGNS, &|| facts::parts(term).map(|(re, im)| solve(inner, re, im)));
        all(cases, |(supposed, roots)| {
            let borders = all(supposed, |fact| self.roots(fact.term().substitute(facts::variable(), Term::x())))?;
            Some([roots.ok()??, borders].concat())
        })
    }

    fn of_complex(self, term: Term) -> Option<Vec<Root>> {
        self.by_parts(term, &|solver, re, im| match facts::vanishes(im) {
            true => facts::is_real(re).then(|| solver.roots(re))?,
            false => solver.roots(im).or_else(|| (!facts::vanishes(re)).then(|| solver.roots(re))?),
        })
    }

    /// A polynomial in one call, or in the powers of one base.
    fn in_one_kernel(self, term: Term, kernels: &[Term]) -> Option<Vec<Root>> {
        let base = kernels[0].base();
        kernels.iter().all(|kernel| kernel.base() == base && !kernel.exponent().has_x()).then_some(())?;
        let measure = algebra::common_measure(&kernels.iter().map(|kernel| kernel.exponent()).collect::<Vec<_>>())?;
        let kernel = base.pow(measure);
        // A power of a negative base may have wound round the origin.
        let principal =
            measure.as_number().is_some_and(|n| n.numerator().is_one()) || facts::signs(base) == Some(Signs::POSITIVE);
        principal.then_some(())?;
        let polynomial =
            with_kernels(term, kernels, |index| Term::x().pow(algebra::compact(kernels[index].exponent() / measure)));
        all(self.values(polynomial, kernel)?, |value| match kernel.kind() {
            Kind::Variable => Some(vec![Root { value, period: None }]),
            Kind::Power(..) => self.roots(base - value.pow(measure.recip())),
            _ => self.of_call(kernel, value),
        })
    }

    /// The values of a kernel at which a rational function of it, written in x, may be zero.
    fn values(self, function: Term, kernel: Term) -> Option<Vec<Term>> {
        algebra::is_rational_function(function).then_some(())?;
        let (real, mut values) = (facts::is_real(kernel), Vec::new());
        for factor in numerators(function) {
            let is_out =
                || real && facts::is_real(factor.at(kernel)) && has_no_root(factor, facts::numeric_range(kernel));
            match closed_roots(factor, real) {
                Some(roots) => values.extend(roots),
                None => is_out().then_some(())?,
            }
        }
        values.retain(|value| !(real && facts::realness(*value) == Ok(false)) && facts::may_vanish(kernel - *value));
        Some(values)
    }

    /// Where a call has a value.
    fn of_call(self, kernel: Term, value: Term) -> Option<Vec<Root>> {
        let call = Described::of(kernel)?;
        let argument = *call.arguments.last().filter(|last| call.head == "log" || facts::is_real(**last))?;
        (!call.behaviour.inverse.is_empty() && call.arguments.len() == 1).then_some(())?;
        let period = call.behaviour.period.and_then(|period| call.value(period));
        all(&call.behaviour.inverse, |inverse| {
            let place = bounded(u64::MAX, || call.value_with(*inverse, value)).ok().flatten();
            let Some(place) = place.filter(|place| facts::has_value(*place)) else {
                return Some(Vec::new());
            };
            period.map_or_else(|| self.roots(argument - place), |period| self.periodic(argument, place, period))
        })
    }

    /// Where a real term is an angle plus a multiple of a period.
    fn periodic(self, term: Term, angle: Term, period: Term) -> Option<Vec<Root>> {
        if facts::realness(angle) == Ok(false) {
            return Some(Vec::new());
        }
        let (angle, (constant, varying)) = (recognised(angle), algebra::expand_in_x(term).split_constant_term());
        let slope = varying / Term::x();
        if !slope.has_x() {
            let period = algebra::compact(period / Term::call("abs", &[slope]));
            return Some(vec![Root { value: algebra::compact((angle - constant) / slope), period: Some(period) }]);
        }
        let turns = (term - angle) / period;
        let ends = match facts::numeric_range(turns) {
            [Some(low), Some(high)] => vec![low, high],
            _ => {
                let finite = |limit: Limit| if let Limit::Finite(value) = limit { Some(value) } else { None };
                self.monotone_pieces(turns)?
                    .into_iter()
                    .flat_map(|(_, limits)| limits)
                    .map(finite)
                    .collect::<Option<_>>()?
            }
        };
        let number = |end: Term| if facts::vanishes(end) { Some(0.0) } else { numeric::real_value(end) };
        let ends = ends.into_iter().map(number).collect::<Option<Vec<_>>>()?;
        let (low, high) =
            (ends.iter().copied().fold(f64::MAX, f64::min), ends.iter().copied().fold(f64::MIN, f64::max));
        (high - low < MOST_POINTS as f64 && high.abs() < 1e9).then_some(())?;
        all(low.floor() as i64..=high.ceil() as i64, |turn| self.roots(term - angle - Term::int(turn) * period))
    }

    /// A polynomial in one exponential. On the unit circle that is a rational function of the tangent of a half angle.
    fn in_exponentials(self, term: Term, kernels: &[Term]) -> Option<Vec<Root>> {
        kernels.iter().all(|kernel| !kernel.base().has_x()).then_some(())?;
        let logarithm =
            |kernel: &Term| algebra::expand_in_x(kernel.exponent() * kernel.base().log()).split_constant_term();
        let (constants, exponents): (Vec<Term>, Vec<Term>) = kernels.iter().map(logarithm).unzip();
        let (measure, x, i, one) = (algebra::common_measure(&exponents)?, Term::x(), Term::symbol("I"), Term::int(1));
        let with = |power: Term| {
            with_kernels(term, kernels, |index| {
                let factor =
                    facts::parts(constants[index].exp()).map_or(constants[index].exp(), |(re, im)| re + i * im);
                factor * power.pow(algebra::together(exponents[index] / measure))
            })
        };
        if facts::is_real(measure) {
            return all(self.values(with(x), measure.exp())?, |value| self.roots(measure - value.log()));
        }
        let (angle, pi) = (Some(expand(measure / i)).filter(|angle| facts::is_real(*angle))?, Term::symbol("Pi"));
        let mut angles = vec![pi];
        for factor in numerators(with((one + i * x) / (one - i * x))) {
            let (re, im) = facts::parts(expand(factor)).ok()?;
            let tangents = self
                .values(if facts::vanishes(re) { im } else { re }, Term::inert_call("tan", &[angle / Term::int(2)]))?;
            angles.extend(tangents.into_iter().map(|tangent| Term::int(2) * Term::call("atan", &[tangent])));
        }
        all(angles, |value| self.periodic(angle, value, Term::int(2) * pi))
    }

    /// Multiplies by the conjugate in a square root, or takes each side of a step.
    fn without_root_or_step(self, term: Term, kernels: &[Term]) -> Option<Vec<Root>> {
        for (kernel, call) in kernels.iter().filter_map(|kernel| Some((*kernel, Described::of(*kernel)?))) {
            if let Some((on, sides)) = call.only_step().filter(|(on, _)| facts::is_real(*on)) {
                let side = |(formula, positive): (Option<Formula>, Term)| {
                    let roots =
                        || Self { confined: true, ..self }.roots(term.substitute(kernel, call.value(formula?)?));
                    facts::supposing(&[Fact::Positive(positive)], roots).unwrap_or(Some(Vec::new()))
                };
                return Some([all(sides.into_iter().zip([on, -on]), side)?, self.roots(on)?].concat());
            }
        }
        let is_root = |kernel: &Term| kernel.exponent().as_number().is_some_and(|n| n.denominator() == 2.into());
        let base = kernels
            .iter()
            .filter(|kernel| is_root(kernel))
            .map(|kernel| kernel.base())
            .max_by_key(|base| base.leaves())?;
        let flipped = |index: usize| {
            if is_root(&kernels[index]) && kernels[index].base() == base { -kernels[index] } else { kernels[index] }
        };
        let norm = expand(term * with_kernels(term, kernels, flipped));
        if algebra::is_zero(norm) { self.roots(base) } else { self.roots(norm) }
    }

    /// Writes the calls in simpler functions, if they are all meromorphic.
    fn by_definitions(self, term: Term, kernels: &[Term]) -> Option<Vec<Root>> {
        let unfolded = |kernel: &Term| match Described::of(*kernel) {
            Some(call) if call.behaviour.singular.iter().flatten().all(|each| each.kind == Break::Pole) => {
                call.definition()
            }
            _ => (!kernel.base().has_x()).then_some(*kernel),
        };
        let definitions = kernels.iter().map(unfolded).collect::<Option<Vec<_>>>().filter(|new| new != kernels)?;
        let unfolded = with_kernels(term, kernels, |index| definitions[index]);
        let kernels = self::kernels(unfolded);
        let inner = Self { depth: Some(self.depth + 1).filter(|depth| *depth < DEEPEST)?, ..self };
        match kernels.is_empty() || algebra::is_zero(unfolded) {
            true => Some(Vec::new()),
            false => (inner.in_exponentials(unfolded, &kernels).or_else(|| inner.by_definitions(unfolded, &kernels)))
                .or_else(|| inner.in_one_kernel(unfolded, &kernels)),
        }
    }

    /// The pieces of the interval on which a real term is continuous and monotone, with its limits at their ends.
    fn monotone_pieces(self, term: Term) -> Option<Vec<(Interval, [Limit; 2])>> {
        let inner = Self { depth: Some(self.depth + DEPTH_OF_DERIVATIVE).filter(|depth| *depth < DEEPEST)?, ..self };
        (!self.confined).then_some(())?;
        let mut points = inner.points(&hazards(term));
        inner.admit(inner.roots(algebra::derivative(term)?)?, &mut points);
        let inside = points.listed(self.interval, MOST_POINTS).ok()?.into_iter().map(End::At);
        let ends: Vec<End> = [self.interval.low].into_iter().chain(inside).chain([self.interval.high]).collect();
        let piece = |ends: &[End]| {
            let [low, high] =
                [Approach::FromAbove(ends[0]), Approach::FromBelow(ends[1])].map(|approach| limit(term, approach).ok());
            Some((Interval { low: ends[0], high: ends[1] }, [low?.0, high?.0]))
        };
        ends.windows(2).map(piece).collect()
    }

    /// A monotone piece has a root only if its ends differ in sign, and then only one, which may be a simple number.
    fn by_monotony(self, term: Term) -> Option<Vec<Root>> {
        let sign = |limit: Limit| match limit {
            Limit::Finite(value) if facts::vanishes(value) => Some(std::cmp::Ordering::Equal),
            Limit::Finite(value) | Limit::Infinite(value) => facts::sign(value).ok(),
            Limit::Oscillating => None,
        };
        all(self.monotone_pieces(term)?, |(piece, [low, high])| {
            let (low, high) = (sign(low)?, sign(high)?);
            let mut values = Vec::from_iter(
                [(piece.low, low), (piece.high, high)]
                    .iter()
                    .filter(|end| end.1.is_eq())
                    .filter_map(|end| end.0.finite()),
            );
            if low.is_ne() && high == low.reverse() {
                let mut simple = (-6..=6).map(|n| Term::ratio(n, 2)).chain(["E", "Pi"].map(Term::symbol));
                values.push(simple.find(|x| {
                    piece.holds(*x) == Ok(true) && bounded(u64::MAX, || facts::vanishes(term.at(*x))) == Ok(true)
                })?);
            }
            Some(values.into_iter().map(|value| Root { value, period: None }).collect())
        })
    }
}
