//! Whether a term is real or whole, and which signs it can have, wherever it has a value.

use super::bounds::{Bound, atoms, bounds};
use super::{Doubt, current, variable, with_values};
use crate::term::{self, Described, Kind, Rational, Term};
use crate::{algebra, numeric};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// A larger sum is not factored for its sign.
const MOST_LEAVES_TO_FACTOR: u32 = 200;

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs(u8);

impl Signs {
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const POSITIVE: Self = Self(4);
    pub const NOT_POSITIVE: Self = Self(3);
    pub const NOT_ZERO: Self = Self(5);
    pub const NOT_NEGATIVE: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn implies(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn of(order: Ordering) -> Self {
        Self(1 << (order as i8 + 1))
    }

    fn each(self) -> impl Iterator<Item = Ordering> {
        [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .into_iter()
            .filter(move |order| self.meets(Self::of(*order)))
    }

    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn combined(self, other: Self, each: impl Fn(i8, i8) -> Self) -> Self {
        let pairs = self.each().flat_map(|a| other.each().map(move |b| (a as i8, b as i8)));
        Self(pairs.fold(0, |all, (a, b)| all | each(a, b).0))
    }

    fn times(self, other: Self) -> Self {
        self.combined(other, |a, b| Self::of((a * b).cmp(&0)))
    }

    fn plus(self, other: Self) -> Self {
        self.combined(other, |a, b| if a * b < 0 { Self::ANY } else { Self::of((a + b).cmp(&0)) })
    }
}

/// Whether a term is known to have only these signs.
pub fn is(term: Term, wanted: Signs) -> bool {
    signs(term).is_some_and(|signs| signs.implies(wanted))
}

/// The signs that a term can have, if it is known to be real.
pub fn signs(term: Term) -> Option<Signs> {
    #[derive(Default)]
    struct Known(FxHashMap<Term, Option<Signs>>);
    if let Some(number) = term.as_number() {
        return Some(Signs::of(number.cmp(&Rational::ZERO)));
    }
    let known = term::cache::<Known>();
    if let Some(signs) = known.borrow().0.get(&term) {
        return *signs;
    }
    let plain = with_values(term.at(variable()));
    let found = match () {
        () if plain != term => signs(plain),
        () if term.is_numeric() => algebra::sign(term).map(Signs::of).or_else(|| by_structure(term)),
        () => {
            // A question that comes back while it is being answered gets what was known by then.
            known.borrow_mut().0.insert(term, None);
            let first = by_structure(term);
            known.borrow_mut().0.insert(term, first);
            narrowed(term, first)
        }
    };
    known.borrow_mut().0.insert(term, found);
    found
}

/// The sign of a term, or the simplest term whose sign is missing. One that is only known not to be negative counts as
/// positive, since it is so for all but special values.
pub fn sign(term: Term) -> Result<Ordering, Doubt> {
    match signs(term) {
        Some(Signs::ZERO) => Ok(Ordering::Equal),
        Some(signs) if signs.implies(Signs::NOT_NEGATIVE) => Ok(Ordering::Greater),
        Some(signs) if signs.implies(Signs::NOT_POSITIVE) => Ok(Ordering::Less),
        Some(_) => Err(Doubt::Sign(deciding(term))),
        None => Err(realness(term).err().unwrap_or(Doubt::Unknown)),
    }
}

/// A factor of a real term whose sign is open.
fn deciding(term: Term) -> Term {
    let factored = algebra::factor_list(term);
    let open = |factor: &&Term| signs(**factor).is_some_and(|signs| Signs::NOT_ZERO.implies(signs));
    let all_real = factored.factors().iter().all(|factor| is_real(*factor));
    let Some(factor) = factored.factors().iter().find(open).filter(|_| all_real) else { return term };
    let base = if factor.exponent().is_integer() { factor.base() } else { *factor };
    let alike = Described::of(base).and_then(|call| call.like_in_sign());
    alike.map_or(if algebra::seems_negative(base) { -base } else { base }, deciding)
}

/// Whether a term is not known to differ from zero.
pub fn may_vanish(term: Term) -> bool {
    match (signs(term), term.kind()) {
        (Some(signs), _) => signs.meets(Signs::ZERO),
        _ if super::is_given_not_zero(term) => false,
        (_, Kind::Symbol("I")) => false,
        (_, Kind::Product(factors)) => factors.iter().copied().any(may_vanish),
        (_, Kind::Power(base, _)) => may_vanish(base),
        _ if term.has_imaginary_unit()
            && let Ok((re, im)) = super::parts(term) =>
        {
            [re, im].into_iter().all(|part| signs(part).is_none_or(|signs| signs.meets(Signs::ZERO)))
        }
        _ => true,
    }
}

/// Numbers that a real term is known not to be below and not to be above.
pub fn numeric_range(term: Term) -> [Option<Term>; 2] {
    range(with_values(term.at(variable()))).map(|bound| Some(bound?.0))
}

pub fn is_real(term: Term) -> bool {
    signs(term).is_some()
}

/// Whether a term is real. One with parameters is not if it is so for special values only.
pub fn realness(term: Term) -> Result<bool, Doubt> {
    if is_real(term) {
        return Ok(true);
    }
    if let Some((_, imaginary)) = term.is_numeric().then(|| numeric::complex_signs(term)).flatten() {
        return Ok(imaginary.is_eq());
    }
    if let Some(call) = Described::of(term).filter(|call| call.arguments.iter().all(|argument| is_real(*argument))) {
        for condition in call.behaviour.real.iter().flatten() {
            if sign(call.value(*condition).ok_or(Doubt::Unknown)?)?.is_lt() {
                return Ok(false);
            }
        }
    }
    Ok(algebra::is_zero(super::parts(term)?.1))
}

/// Whether a term is known to be an integer.
pub fn is_whole(term: Term) -> bool {
    fn plainly(term: Term) -> bool {
        match term.kind() {
            Kind::Number(number) => number.is_integer(),
            Kind::Symbol(_) => current().whole.iter().any(|(symbol, ..)| *symbol == term),
            Kind::Sum(parts) | Kind::Product(parts) => parts.iter().copied().all(plainly),
            Kind::Power(base, n) => {
                plainly(base) && plainly(n) && (base.as_i64() == Some(-1) || is(n, Signs::NOT_NEGATIVE))
            }
            Kind::Call(head, [argument]) => matches!(head, "floor" | "sign") && is_real(*argument),
            _ => false,
        }
    }
    if term.as_number().is_some() || !super::any() {
        return term.is_integer();
    }
    // A symbol that is r plus a multiple of m is written so, with itself as the multiplier.
    let (facts, term) = (current(), with_values(term.at(variable())));
    let spelt = term.replace(&mut |part| {
        let own = facts.whole.iter().find(|(symbol, ..)| *symbol == part);
        own.map(|(_, m, r)| Term::int(*m) * part + Term::int(*r))
            .or(matches!(part.kind(), Kind::Call(..)).then_some(part))
    });
    plainly(term) || spelt.class() == term::Class::Rational && plainly(algebra::expand(spelt))
}

fn by_structure(term: Term) -> Option<Signs> {
    match term.kind() {
        Kind::Symbol(_) => current().real.contains(&term).then_some(Signs::ANY),
        Kind::Sum(terms) => terms.iter().try_fold(Signs::ZERO, |sum, term| Some(sum.plus(signs(*term)?))),
        Kind::Product(factors) => {
            factors.iter().try_fold(Signs::POSITIVE, |all, factor| Some(all.times(signs(*factor)?)))
        }
        Kind::Power(base, n) => {
            let (below, above) = (signs(base)?, signs(n)?);
            let nonzero = if above.implies(Signs::NOT_POSITIVE) { Signs::NOT_ZERO } else { Signs::ANY };
            let half = n / Term::int(2);
            Some(nonzero.and(match () {
                () if below.implies(Signs::NOT_NEGATIVE) => below,
                () if is_whole(half) => below.combined(below, |a, _| Signs::of(a.abs().cmp(&0))),
                () if is_whole(half + Term::ratio(1, 2)) => below,
                () => is_whole(n).then_some(Signs(below.0 | Signs::NOT_ZERO.0))?,
            }))
        }
        Kind::Call("abs", [argument]) if !is_real(*argument) => Some(Signs::NOT_NEGATIVE),
        Kind::Call("re" | "im", _) => Some(Signs::ANY),
        Kind::Call(..) => {
            let call = Described::of(term)?;
            let Some(conditions) = &call.behaviour.real else { return signs(call.definition()?) };

            let holds = |condition: &usize| call.value(*condition).is_some_and(|value| is(value, Signs::NOT_NEGATIVE));
            (call.operands().all(is_real) && conditions.iter().all(holds)).then_some(())?;
            Some(call.like_in_sign().and_then(signs).unwrap_or(Signs::ANY))
        }
        _ => None,
    }
}

/// Narrows the signs of a term by the inequalities and by its other forms.
fn narrowed(term: Term, first: Option<Signs>) -> Option<Signs> {
    let facts = current();
    let given = |(known, _): &(Term, bool)| *known == term || *known == -term;
    let mut found = first.or(facts.inequalities.iter().any(given).then_some(Signs::ANY))?;
    if super::is_given_not_zero(term) {
        found = found.and(Signs::NOT_ZERO);
    }
    let ways: [fn(Term) -> Option<Signs>; 4] = [by_bounds, by_factors, by_discriminant, by_squares];
    for way in ways.into_iter().take(if term.is_sum() && term.leaves() <= MOST_LEAVES_TO_FACTOR { 4 } else { 1 }) {
        if found.each().count() > 1 {
            found = found.and(way(term).unwrap_or(Signs::ANY));
        }
    }
    Some(found)
}

/// The numeric bounds on a real term.
fn range(term: Term) -> [Bound; 2] {
    let mut inequalities = current().inequalities.clone();
    for (_, atom) in atoms(term).into_iter().filter(|(_, atom)| !atom.is_one()) {
        inequalities.extend(own_inequalities(atom));
    }
    bounds(term, &inequalities)
}

/// What is known of a product, a power or a call, as terms that are not negative, each perhaps strictly.
fn own_inequalities(atom: Term) -> Vec<(Term, bool)> {
    let with_signs = |term: Term, signs: Signs| {
        let sides = [(term, Signs::NOT_NEGATIVE), (-term, Signs::NOT_POSITIVE)];
        sides
            .into_iter()
            .filter(move |(_, side)| signs.implies(*side))
            .map(move |(term, _)| (term, !signs.meets(Signs::ZERO)))
    };
    let Some(own) = signs(atom) else { return Vec::new() };
    let mut found: Vec<_> = with_signs(atom, own).collect();
    // The inequalities for an atom that rises with `inner`, or falls with it.
    let monotone = |inner: Term, rising: bool, at: &dyn Fn(Term) -> Option<Term>| {
        let ends = range(inner).into_iter().zip([rising, !rising]);
        let row = |(bound, lower): (Bound, bool)| {
            let end = at(bound?.0)?;
            Some((if lower { atom - end } else { end - atom }, bound?.1))
        };
        ends.filter_map(row).collect::<Vec<_>>()
    };
    match atom.kind() {
        Kind::Power(base, n) if is(base, Signs::NOT_NEGATIVE) => {
            let one = Term::int(1);
            let beside_one = signs(base - one).zip(signs(n)).map_or(Signs::ANY, |(base, n)| base.times(n));
            found.extend(with_signs(atom - one, beside_one));
            if n.is_numeric() {
                found.extend(monotone(base, is(n, Signs::POSITIVE), &|end| {
                    is(end, Signs::POSITIVE).then(|| end.pow(n))
                }));
            } else if base.is_numeric() {
                found.extend(monotone(n, is(base - one, Signs::POSITIVE), &|end| Some(base.pow(end))));
            }
        }
        Kind::Power(base, n) if n.as_i64().is_some_and(|n| n > 0 && n % 2 == 0) => {
            if let [Some(low), Some(high)] = range(base) {
                let (end, strict) = if is(low.0 + high.0, Signs::POSITIVE) { high } else { (low.0, low.1 && high.1) };
                found.push((end.pow(n) - atom, strict));
            }
        }
        Kind::Call("log", [argument]) => {
            found.extend(monotone(*argument, true, &|end| is(end, Signs::POSITIVE).then(|| end.log())));
        }
        _ => {}
    }
    if let Some(call) = Described::of(atom) {
        found
            .extend(call.behaviour.range.iter().filter_map(|(formula, strict)| Some((call.value(*formula)?, *strict))));
    }
    found
}

fn by_bounds(term: Term) -> Option<Signs> {
    let allowed = |bound: Bound, beyond: Ordering| match bound.map(|(end, strict)| (algebra::sign(end), strict)) {
        Some((Some(Ordering::Equal), false)) => Signs(Signs::ZERO.0 | Signs::of(beyond).0),
        Some((Some(order), _)) if order != beyond.reverse() => Signs::of(beyond),
        _ => Signs::ANY,
    };
    let [low, high] = range(term);
    Some(allowed(low, Ordering::Greater).and(allowed(high, Ordering::Less)))
}

fn by_factors(sum: Term) -> Option<Signs> {
    Some(algebra::factor_list(sum)).filter(|factored| !factored.is_sum()).and_then(signs)
}

/// A quadratic in one of its symbols keeps its sign if it has no real zero.
fn by_discriminant(sum: Term) -> Option<Signs> {
    super::parameters(sum).into_iter().find_map(|symbol| {
        let found = algebra::coefficients(sum.substitute(symbol, Term::x()))?;
        let of = |degree: i64| found.iter().find(|(_, n)| n.as_i64() == Some(degree)).map(|(c, _)| *c);
        let (a, b, c) = (of(2)?, of(1)?, of(0).filter(|_| found.len() == 3)?);
        let gap =
            signs(algebra::expand(Term::int(4) * a * c - b * b)).filter(|gap| gap.implies(Signs::NOT_NEGATIVE))?;
        Some(Signs(signs(a)?.0 | gap.and(Signs::ZERO).0))
    })
}

/// `p + q` has the sign of `p*(p^2 - q^2)` if p and q differ in sign. That does away with a square root in p.
fn by_squares(sum: Term) -> Option<Signs> {
    let is_root = |factor: &Term| {
        factor.exponent().as_number().is_some_and(|n| n.denominator() == 2.into()) && factor.has_parameter()
            || matches!(factor.kind(), Kind::Call("abs", [argument]) if is_real(*argument))
    };
    let with_root: Vec<Term> = sum.terms().iter().copied().filter(|term| term.factors().iter().any(is_root)).collect();
    let p = *with_root.first().filter(|_| with_root.len() <= 2)?;
    let square = |term: Term| {
        let bare = |f: &Term| {
            if let Kind::Call("abs", [u]) = f.kind()
                && is_real(*u)
            {
                *u
            } else {
                *f
            }
        };
        Term::product(term.factors().iter().map(bare)).powi(2)
    };
    let (own, other) = (signs(p)?, signs(sum - p)?);
    let side =
        [Signs::POSITIVE, Signs::NEGATIVE].into_iter().find(|side| own.implies(Signs(side.0 | Signs::ZERO.0)))?;
    let difference = algebra::expand(square(p) - square(sum - p));
    let roots_left = difference.terms().iter().filter(|term| term.factors().iter().any(is_root)).count();
    let gap = (roots_left < with_root.len()).then(|| signs(difference))??;
    let opposite = !other.meets(side);
    (opposite || gap == Signs::POSITIVE).then(|| side.times(gap))
}
