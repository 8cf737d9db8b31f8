//! What is assumed of the parameters and of the variable, and what follows from it. `docs/real-line.md` has the method.
//!
//! Facts hold during a call of [`supposing`]. In the arguments of this module's functions, x is the problem's own
//! variable. To a rule it may be another, so facts are kept under the symbol [`variable`], which no rule ever meets.

mod bounds;
mod parts;
mod refine;
mod sample;
mod signs;
#[cfg(test)]
mod tests;

pub use parts::parts;
pub use refine::{refine, with_values};
pub use sample::{arbitrary, has_value, sample, typical, vanishes};
pub use signs::{Signs, is, is_real, is_whole, may_vanish, numeric_range, realness, sign, signs};

use crate::algebra;
use crate::syntax::{Assumption, Comparison, Property};
use crate::term::{self, Kind, ROOT, Term};
use std::rc::Rc;

/// A statement about a term. An inequality also says that the symbols in it are real.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    Positive(Term),
    NotNegative(Term),
    Zero(Term),
    NotZero(Term),
    Real(Term),
    Whole(Term),
}

/// Why a fact cannot be supposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It is false, or contradicts the others.
    Contradiction(Fact),
    /// It is an equation that cannot be solved for a parameter, or calls real or whole what is not linear in a symbol.
    Unusable(Fact),
}

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The sign of this real term would bring it nearer to one. [`cases`] tries each.
    Sign(Term),
    Unknown,
}

#[derive(Clone, Default)]
struct Facts {
    count: usize,
    /// What is never negative, each with whether it is even positive.
    inequalities: Vec<(Term, bool)>,
    not_zero: Vec<Term>,
    /// Symbols.
    real: Vec<Term>,
    /// Symbols, each with the m and the r for which it is r plus a multiple of m.
    whole: Vec<(Term, i64, i64)>,
    /// The parameters that equations fix, and their values. They occur in no other fact.
    values: Vec<(Term, Term)>,
}

fn current() -> Rc<Facts> {
    term::cache::<Rc<Facts>>().borrow().clone()
}

/// The symbol that stands for the problem's own variable. It is a constant to rules, and cannot be typed.
pub fn variable() -> Term {
    Term::symbol("x'")
}

/// Whether any fact is supposed.
pub fn any() -> bool {
    term::is_apart() && current().count > 0
}

/// Runs `job` with these facts besides the present ones. Nothing that is cached crosses into it or out of it.
///
/// A term that was made before does not change by itself: [`refine`] it.
pub fn supposing<T>(facts: &[Fact], job: impl FnOnce() -> T) -> Result<T, Refusal> {
    let mut ordered = facts.to_vec();
    ordered.sort_by_key(|fact| match fact {
        Fact::Real(_) => 0,
        Fact::Whole(_) => 1,
        Fact::Zero(_) => 3,
        _ => 2,
    });
    let mut known = Facts::clone(&current());
    for fact in ordered {
        known = under(known.clone(), || known.with(fact))?;
    }
    Ok(if facts.is_empty() { job() } else { under(known, job) })
}

/// Runs `job` as if nothing were assumed.
pub fn without<T>(job: impl FnOnce() -> T) -> T {
    under(Facts::default(), job)
}

fn under<T>(facts: Facts, job: impl FnOnce() -> T) -> T {
    term::apart(|| {
        *term::cache::<Rc<Facts>>().borrow_mut() = Rc::new(facts);
        job()
    })
}

/// What `job` gives in each case, with the facts that make the case. Each sign that it asks for is supposed positive
/// and then negative, up to `depth` signs. Where one of them is zero is left out.
pub fn cases<T>(depth: usize, job: &dyn Fn() -> Result<T, Doubt>) -> Vec<(Vec<Fact>, Result<T, Doubt>)> {
    match job() {
        Err(Doubt::Sign(term)) if depth > 0 => {
            let mut all = Vec::new();
            for fact in [Fact::Positive(term), Fact::Positive(-term)] {
                let found = supposing(&[fact], || cases(depth - 1, job)).unwrap_or_default();
                all.extend(found.into_iter().map(|(facts, result)| ([&[fact], &facts[..]].concat(), result)));
            }
            all
        }
        result => vec![(Vec::new(), result)],
    }
}

/// Whether a fact says in so many words that a term, which may be complex, is not zero.
fn is_given_not_zero(term: Term) -> bool {
    current().not_zero.iter().any(|known| *known == term || *known == -term)
}

/// The parameters of a term, in order.
pub fn parameters(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        found.extend(
            (matches!(part.kind(), Kind::Symbol(name) if name != ROOT) && part.has_parameter()).then_some(part),
        );
        part.has_parameter()
    });
    found.sort_unstable();
    found
}

impl Fact {
    pub fn term(self) -> Term {
        use Fact::*;
        let (Positive(term) | NotNegative(term) | Zero(term) | NotZero(term) | Real(term) | Whole(term)) = self;
        term
    }
}

impl From<&Assumption> for Fact {
    fn from(&Assumption { term, property, .. }: &Assumption) -> Self {
        match property {
            Property::Is(Comparison::Greater) => Self::Positive(term),
            Property::Is(Comparison::Less) => Self::Positive(-term),
            Property::Is(Comparison::GreaterOrEqual) => Self::NotNegative(term),
            Property::Is(Comparison::LessOrEqual) => Self::NotNegative(-term),
            Property::Is(Comparison::Equal) => Self::Zero(term),
            Property::Is(Comparison::Unequal) => Self::NotZero(term),
            Property::Real => Self::Real(term),
            Property::Whole => Self::Whole(term),
            Property::Even => Self::Whole(term / Term::int(2)),
            Property::Odd => Self::Whole((term - Term::int(1)) / Term::int(2)),
        }
    }
}

impl Facts {
    /// These facts, which must be the current ones, and one more.
    fn with(mut self, fact: Fact) -> Result<Self, Refusal> {
        self.count += 1;
        let contradiction = Refusal::Contradiction(fact);
        let term = with_values(fact.term().at(variable()));
        let possible = |wanted: Signs| signs(term).is_none_or(|signs| signs.meets(wanted));
        match fact {
            Fact::Positive(_) | Fact::NotNegative(_) => {
                let strict = matches!(fact, Fact::Positive(_));
                self.real.extend(parameters(term).into_iter().filter(|symbol| !is_real(*symbol)));
                let wanted = if strict { Signs::POSITIVE } else { Signs::NOT_NEGATIVE };
                let holds = || realness(term) != Ok(false) && signs(term).is_none_or(|signs| signs.meets(wanted));
                under(self.clone(), holds).then_some(()).ok_or(contradiction)?;
                self.inequalities.push(if strict && is_whole(term) {
                    (term - Term::int(1), false)
                } else {
                    (term, strict)
                });
            }
            Fact::NotZero(_) if possible(Signs::NOT_ZERO) => {
                self.not_zero.extend(algebra::factor(term).symbolic_factors().iter().map(|factor| factor.base()));
            }
            Fact::Zero(_) if algebra::is_zero(term) => {}
            Fact::Zero(_) if possible(Signs::ZERO) && term.has_parameter() => {
                let (parameter, value) = solved(term).ok_or(Refusal::Unusable(fact))?;
                return self.with_value(parameter, value).ok_or(contradiction);
            }
            Fact::Real(_) if is_real(term) => {}
            Fact::Whole(_) if is_whole(term) => {}
            Fact::Real(_) | Fact::Whole(_) if term.has_parameter() => {
                let (symbol, slope, offset) = linear_in_a_symbol(term).ok_or(Refusal::Unusable(fact))?;
                self.real.push(symbol);
                if matches!(fact, Fact::Whole(_)) {
                    let (m, r) =
                        (slope.recip().as_i64().zip((-offset / slope).as_i64())).ok_or(Refusal::Unusable(fact))?;
                    let differs =
                        |(other, n, s): &(Term, i64, i64)| *other == symbol && (r - s) % term::small_gcd(m, *n) != 0;
                    (!self.whole.iter().any(differs)).then_some(()).ok_or(contradiction)?;
                    self.whole.push((symbol, m.abs(), r));
                    self.whole.sort_by_key(|(_, m, _)| -m);
                }
            }
            _ => return Err(contradiction),
        }
        Ok(self)
    }

    /// The facts again, with a parameter replaced in each.
    fn with_value(self, parameter: Term, value: Term) -> Option<Self> {
        let mut values: Vec<_> = self.values.iter().map(|(p, old)| (*p, old.substitute(parameter, value))).collect();
        values.push((parameter, value));
        let whole = |(symbol, m, r): &(Term, i64, i64)| Fact::Whole((*symbol - Term::int(*r)) / Term::int(*m));
        let inequality =
            |(term, strict): &(Term, bool)| if *strict { Fact::Positive(*term) } else { Fact::NotNegative(*term) };
        let mut old = (self.real.iter().copied().map(Fact::Real))
            .chain(self.whole.iter().map(whole))
            .chain(self.inequalities.iter().map(inequality))
            .chain(self.not_zero.iter().copied().map(Fact::NotZero));
        old.try_fold(Self { count: 1, values, ..Self::default() }, |known, fact| {
            match under(known.clone(), || known.clone().with(fact)) {
                // To know less is safe.
                Err(Refusal::Unusable(_)) => Some(known),
                more => more.ok(),
            }
        })
    }
}

/// The symbol s, and the numbers p and q, of `p*s + q`.
fn linear_in_a_symbol(term: Term) -> Option<(Term, Term, Term)> {
    let [symbol] = parameters(term)[..] else { return None };
    let (offset, varying) = algebra::expand(term.substitute(symbol, Term::x())).split_constant_term();
    let slope = varying / Term::x();
    (slope.as_number().is_some() && offset.as_number().is_some()).then_some((symbol, slope, offset))
}

/// A parameter, and the value that it has where the term is zero.
fn solved(term: Term) -> Option<(Term, Term)> {
    let solution = |parameter: Term| {
        let coefficients = algebra::coefficients(term.substitute(parameter, Term::x()))?;
        let (rest, (leading, degree)) = match coefficients[..] {
            [highest] => (Term::int(0), highest),
            [(rest, zero), highest] | [highest, (rest, zero)] if zero.is_zero() => (rest, highest),
            _ => return None,
        };
        let power = algebra::compact(-rest / leading);
        let value = match signs(parameter) {
            _ if degree.is_one() || rest.is_zero() => power,
            _ if degree.as_i64() == Some(-1) => power.recip(),
            Some(signs) if signs.implies(Signs::NOT_NEGATIVE) => power.pow(degree.recip()),
            Some(signs) if signs.implies(Signs::NOT_POSITIVE) => {
                -(power * Term::int(-1).pow(degree)).pow(degree.recip())
            }
            _ => return None,
        };
        Some(((!degree.is_one(), !leading.is_numeric(), value.leaves()), parameter, value))
    };
    let free = !term.contains(variable());
    let best = parameters(term).into_iter().filter(|_| free).filter_map(solution).min_by_key(|found| found.0)?;
    Some((best.1, best.2))
}
