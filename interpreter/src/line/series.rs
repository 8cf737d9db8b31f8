//! Arithmetic on generalised series: sums of constant multiples of scales, with bounds on what is left out.

use super::scale::{Scale, assume_not_zero, real_sign};
use crate::algebra::expand;
use crate::facts::{self, Doubt, Signs};
use crate::term::{ROOT, Term, limits};
use std::cmp::Ordering;

/// A higher power is not multiplied out.
const HIGHEST_PLAIN_POWER: i64 = 8;

/// Why a series cannot be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Doubt(Doubt),
    /// More terms might do.
    Imprecise,
}

pub const UNKNOWN: Halt = Halt::Doubt(Doubt::Unknown);

impl From<Doubt> for Halt {
    fn from(doubt: Doubt) -> Self {
        Self::Doubt(doubt)
    }
}

pub type Result<T> = std::result::Result<T, Halt>;

/// Where the values lie near the point. No number of terms can show that a function is real, so it is tracked apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Real,
    Imaginary,
    Unknown,
}

impl Axis {
    fn of(constant: Term) -> Self {
        match () {
            () if facts::is_real(constant) => Self::Real,
            () if facts::is_real(expand(constant * Term::symbol("I"))) => Self::Imaginary,
            () => Self::Unknown,
        }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            _ if self == other => Self::Real,
            _ => Self::Imaginary,
        }
    }
}

/// The terms are in no order, since symbolic exponents may have none. None is known to be within an error.
#[derive(Clone, Debug)]
pub struct Series {
    pub terms: Vec<(Scale, Term)>,
    /// What is left out is at most a multiple of the sum of these.
    pub errors: Vec<Scale>,
    pub axis: Axis,
}

/// Those of the scales that are not known to be within another.
fn highest(scales: impl IntoIterator<Item = Scale>) -> Vec<Scale> {
    let mut kept: Vec<Scale> = Vec::new();
    for scale in scales {
        if !kept.iter().any(|other| scale.is_within(*other)) {
            kept.retain(|other| !other.is_within(scale));
            kept.push(scale);
        }
    }
    kept
}

impl Series {
    pub fn new(terms: Vec<(Scale, Term)>, errors: Vec<Scale>, axis: Axis) -> Self {
        let (errors, mut collected) = (highest(errors), Vec::<(Scale, Vec<Term>)>::new());
        for (scale, coefficient) in
            terms.into_iter().filter(|(scale, _)| !errors.iter().any(|error| scale.is_within(*error)))
        {
            limits::spend(1 + collected.len() as u64);
            match collected.iter_mut().find(|(other, _)| scale.is_same(*other)) {
                Some((_, like)) => like.push(coefficient),
                None => collected.push((scale, vec![coefficient])),
            }
        }
        let total = |(scale, like): (Scale, Vec<Term>)| {
            let sum = if let [only] = like[..] { only } else { Term::sum(like.into_iter().map(expand)) };
            (!facts::vanishes(sum)).then_some((scale, sum))
        };
        Self { terms: collected.into_iter().filter_map(total).collect(), errors, axis }
    }

    pub fn monomial(scale: Scale, coefficient: Term) -> Self {
        Self::new(
            vec![(scale, coefficient)],
            Vec::new(),
            if scale.oscillates() { Axis::Unknown } else { Axis::of(coefficient) },
        )
    }

    pub fn constant(value: Term) -> Self {
        Self::monomial(Scale::one(), value)
    }

    /// Something that is at most a multiple of the sum of these scales.
    pub fn within(errors: Vec<Scale>) -> Self {
        Self::new(Vec::new(), errors, Axis::Unknown)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.errors.is_empty()
    }

    /// Scales that bound it.
    pub fn size(&self) -> Vec<Scale> {
        highest(self.terms.iter().map(|(scale, _)| *scale).chain(self.errors.iter().copied()))
    }

    pub fn sum(parts: &[Self]) -> Self {
        let mut axes = parts.iter().filter(|part| !part.is_zero()).map(|part| part.axis);
        let first = axes.next().unwrap_or(Axis::Real);
        let axis = if axes.all(|axis| axis == first) { first } else { Axis::Unknown };
        let terms = parts.iter().flat_map(|part| part.terms.iter().copied()).collect();
        Self::new(terms, parts.iter().flat_map(|part| part.errors.iter().copied()).collect(), axis)
    }

    pub fn times(&self, other: &Self) -> Self {
        let spread = |errors: &[Scale], by: &Self| {
            let size = if errors.is_empty() { Vec::new() } else { by.size() };
            errors.iter().flat_map(|error| size.iter().map(|scale| error.times(*scale))).collect::<Vec<_>>()
        };
        let terms = self.terms.iter().flat_map(|(s, a)| other.terms.iter().map(|(t, b)| (s.times(*t), *a * *b)));
        let errors = [spread(&self.errors, other), spread(&other.errors, self)].concat();
        Self::new(terms.collect(), errors, self.axis.times(other.axis))
    }

    /// The terms beside which all the rest is negligible. There are several only if some oscillate.
    pub fn dominant(&self) -> Result<Vec<(Scale, Term)>> {
        let is_top = |term: &&(Scale, Term)| !self.terms.iter().any(|(other, _)| term.0.is_below(*other));
        let mut best: Vec<(Scale, Term)> = Vec::new();
        for term in self.terms.iter().filter(is_top) {
            match best.first().map_or(Ok(Ordering::Equal), |first| term.0.over(first.0).growth())? {
                Ordering::Greater => best = vec![*term],
                Ordering::Equal => best.push(*term),
                Ordering::Less => {}
            }
        }
        let first = best.first().ok_or(if self.errors.is_empty() { UNKNOWN } else { Halt::Imprecise })?;
        for error in &self.errors {
            error.over(first.0).growth()?.is_lt().then_some(()).ok_or(Halt::Imprecise)?;
        }
        best.iter().for_each(|(_, coefficient)| assume_not_zero(*coefficient));
        Ok(best)
    }

    pub fn leading(&self) -> Result<(Scale, Term)> {
        if let [only] = self.dominant()?[..] { Ok(only) } else { Err(UNKNOWN) }
    }

    /// The sign that a real function has near the point.
    pub fn sign(&self) -> Result<Ordering> {
        if self.is_zero() {
            return Ok(Ordering::Equal);
        }
        let (scale, coefficient) = self.leading()?;
        if scale.oscillates() { Err(UNKNOWN) } else { Ok(real_sign(coefficient)?) }
    }

    /// The finite limit and the rest, or nothing if some term is unbounded or oscillates for ever.
    pub fn settled(&self) -> Result<Option<(Term, Self)>> {
        let is_top = |scale: &Scale| !self.terms.iter().any(|(other, _)| scale.is_below(*other));
        let tops: Vec<Scale> =
            self.terms.iter().map(|term| term.0).filter(|scale| !scale.is_same(Scale::one())).collect();
        let growths: Vec<_> = tops.into_iter().filter(is_top).map(Scale::growth).collect();
        if growths.iter().any(|growth| growth.is_ok_and(Ordering::is_ge)) {
            return Ok(None);
        }
        growths.into_iter().try_for_each(|growth| growth.map(drop))?;
        self.errors_vanish()?;
        let (constant, small): (Vec<(Scale, Term)>, Vec<_>) =
            self.terms.iter().partition(|(scale, _)| scale.is_same(Scale::one()));
        Ok(Some((Term::sum(constant.iter().map(|term| term.1)), Self { terms: small, ..self.clone() })))
    }

    fn errors_vanish(&self) -> Result<()> {
        self.errors.iter().all(|error| error.is_below(Scale::one())).then_some(()).ok_or(Halt::Imprecise)
    }

    /// The power series with these first coefficients, at this series, which must tend to zero.
    pub fn compose(&self, coefficients: &[Term]) -> Self {
        let order = Term::int(coefficients.len() as i64);
        let error = Self::within(self.size().into_iter().map(|scale| scale.pow(order)).collect());
        let (mut parts, mut power) = (vec![error.clone()], Self::constant(Term::int(1)));
        for (degree, coefficient) in coefficients.iter().enumerate() {
            if degree > 0 {
                power = Self::sum(&[power.times(self), error.clone()]);
            }
            parts.push(power.times(&Self::constant(*coefficient)));
        }
        Self::sum(&parts)
    }

    /// Whether it nears the negative axis from above or from below, if it does so without lying on it.
    pub fn side_of_cut(&self) -> Result<Option<Ordering>> {
        let (scale, coefficient) = self.leading()?;
        if self.axis != Axis::Unknown {
            return Ok(None);
        }
        if scale.oscillates() {
            return Err(UNKNOWN);
        }
        // A real root makes all of a real formula real, and another keeps the coefficient off the axis.
        if coefficient.contains(Term::symbol(ROOT)) && !self.terms.iter().any(|term| term.1.has_imaginary_unit()) {
            return Ok(None);
        }
        let over_i = |constant: Term| -constant * Term::symbol("I");
        let is_real = if coefficient.is_numeric() {
            real_sign(over_i(coefficient))?.is_eq()
        } else {
            facts::realness(coefficient)?
        };
        if !is_real || real_sign(coefficient)?.is_gt() {
            return Ok(None);
        }
        let mut imaginary = Vec::new();
        for (scale, coefficient) in &self.terms {
            if scale.oscillates() || facts::realness(*coefficient) != Ok(true) {
                imaginary.push((*scale, over_i(*coefficient)));
            }
        }
        Ok(Some(Self { terms: imaginary, ..self.clone() }.sign()?).filter(|side| side.is_ne()))
    }

    /// The leading term, the relative size of the rest, and the turns by which the logarithm of the whole differs from
    /// the sum of the logarithms of those two.
    fn factored(&self, branched: bool) -> Result<(Scale, Term, Self, Term)> {
        let (scale, coefficient) = self.leading()?;
        let terms = self.terms.iter().filter(|term| term.0 != scale).map(|(s, c)| (s.over(scale), *c / coefficient));
        let rest =
            Self::new(terms.collect(), self.errors.iter().map(|error| error.over(scale)).collect(), Axis::Unknown);
        let below = branched && self.side_of_cut()? == Some(Ordering::Less);
        Ok((scale, coefficient, rest, Term::int(-i64::from(below))))
    }

    pub fn pow(&self, exponent: Term, order: usize) -> Result<Self> {
        if let Some(n @ 1..=HIGHEST_PLAIN_POWER) = exponent.as_i64() {
            return Ok((1..n).fold(self.clone(), |power, _| power.times(self)));
        }
        let positive = facts::signs(exponent) == Some(Signs::POSITIVE);
        if self.is_zero() && positive {
            return Ok(self.clone());
        }
        let (scale, coefficient, rest, turns) = match self.factored(!facts::is_whole(exponent)) {
            Err(UNKNOWN | Halt::Imprecise) if positive => {
                return Ok(Self::within(self.size().into_iter().map(|scale| scale.pow(exponent)).collect()));
            }
            factored => factored?,
        };
        let next = |binomial: &mut Term, k: i64| {
            let following = *binomial * (exponent - Term::int(k)) / Term::int(k + 1);
            Some(std::mem::replace(binomial, following))
        };
        let binomials: Vec<Term> = (0..order as i64).scan(Term::int(1), next).collect();
        let front = facts::refine(coefficient.pow(exponent)) * Term::int(-1).pow(Term::int(2) * turns * exponent);
        let front = Self::monomial(scale.pow(exponent), front);
        let axis = if self.axis != Axis::Unknown && facts::is_real(exponent) { front.axis } else { Axis::Unknown };
        Ok(Self { axis, ..front.times(&rest.compose(&binomials)) })
    }

    pub fn log(&self, order: usize) -> Result<Self> {
        let (scale, coefficient, rest, turns) = self.factored(true)?;
        let term = |k: i64| if k == 0 { Term::int(0) } else { Term::ratio(if k % 2 == 1 { 1 } else { -1 }, k) };
        let constant =
            logarithm(coefficient) + Term::product([Term::int(2), Term::symbol("Pi"), Term::symbol("I"), turns]);
        let large = Self::new(scale.log(), Vec::new(), Axis::Unknown);
        let sum = Self::sum(&[
            large,
            Self::constant(constant),
            rest.compose(&(0..=order as i64).map(term).collect::<Vec<_>>()),
        ]);
        let real = self.axis == Axis::Real
            && facts::signs(coefficient).is_some_and(|signs| signs.implies(Signs::NOT_NEGATIVE));
        Ok(Self { axis: if real { Axis::Real } else { Axis::Unknown }, ..sum })
    }

    pub fn exp(&self, order: usize) -> Result<Self> {
        let (mut scale, mut front, mut small, mut bounded) = (Scale::one(), Term::int(1), Vec::new(), false);
        for &(own, coefficient) in &self.terms {
            match own.growth()? {
                Ordering::Less => small.push((own, coefficient)),
                Ordering::Equal if own.oscillates() => bounded = true,
                Ordering::Equal => {
                    front = Term::product(expand(coefficient).terms().iter().map(|term| exponential(*term)))
                }
                Ordering::Greater if own.oscillates() => return Err(UNKNOWN),
                Ordering::Greater => scale = scale.times(own.exp(coefficient)),
            }
        }
        let axis = if self.axis == Axis::Real { Axis::Real } else { Axis::Unknown };
        if bounded || self.errors_vanish().is_err() {
            let within = self.errors.iter().all(|error| error.is_within(Scale::one()));
            return within.then(|| Self { axis, ..Self::within(vec![scale]) }).ok_or(Halt::Imprecise);
        }
        let next = |value: &mut Term, k: i64| Some(std::mem::replace(value, *value / Term::int(k + 1)));
        let coefficients: Vec<Term> = (0..order as i64).scan(Term::int(1), next).collect();
        let rest = Self { terms: small, ..self.clone() }.compose(&coefficients);
        Ok(Self { axis, ..Self::monomial(scale, front).times(&rest) })
    }
}

/// `log(constant)`, with its positive factors taken apart so that they can cancel.
fn logarithm(constant: Term) -> Term {
    let (number, mut parts) = (constant.coefficient(), Vec::new());
    let mut rest = Term::int(if number.is_negative() { -1 } else { 1 });
    for factor in constant.symbolic_factors() {
        let (base, n) = (factor.base(), factor.exponent());
        match facts::signs(base) {
            Some(Signs::POSITIVE) if facts::is_real(n) => parts.push(n * base.log()),
            Some(Signs::NEGATIVE) if n.is_integer() => {
                parts.push(n * (-base).log());
                rest = rest * Term::int(-1).pow(n);
            }
            _ => rest = rest * *factor,
        }
    }
    let [above, below] = [number.numerator().abs(), number.denominator()].map(|whole| Term::number(whole).log());
    Term::sum(parts) + above - below + rest.log()
}

/// `exp(constant)`, as a root of -1 where it is one.
fn exponential(constant: Term) -> Term {
    let half_turns = constant / (Term::symbol("I") * Term::symbol("Pi"));
    if half_turns.as_number().is_some() { Term::int(-1).pow(half_turns) } else { constant.exp() }
}
