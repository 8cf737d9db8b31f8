//! Arranges a term as a person writes it: the order of terms and factors, signs, fractions and roots.
//!
//! No term is built here, so an answer can be printed after the time or the memory has run out.

use super::decimal::{self, DECIMAL};
use crate::term::{CONSTANTS, Kind, ROOT, Rational, Term};
use smallvec::SmallVec;
use std::cmp::{Ordering, Reverse};

/// An expression in the shape in which it is written.
pub enum Layout {
    /// A number that is not negative.
    Integer(Rational),
    Decimal(&'static Rational),
    Symbol(&'static str),
    Variable,
    Sum(Vec<Layout>),
    Negative(Box<Layout>),
    /// The factors above and below the line. Either may be none.
    Fraction(Vec<Layout>, Vec<Layout>),
    Power(Box<Layout>, Box<Layout>),
    SquareRoot(Box<Layout>),
    Exponential(Box<Layout>),
    Call(&'static str, &'static [Term]),
}

/// Runs one level of a recursion over a term, on more stack if little is left.
pub fn deeper<T>(job: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, job)
}

impl Layout {
    pub fn of(term: Term) -> Self {
        if let Some(number) = decimal::value(term) {
            return Self::Decimal(number);
        }
        match term.kind() {
            Kind::Number(number) => Self::number(number.clone()),
            Kind::Symbol(name) => Self::Symbol(name),
            Kind::Variable => Self::Variable,
            Kind::Call(head, arguments) => Self::Call(head, arguments),
            Kind::Sum(terms) => deeper(|| Self::Sum(ordered(terms).into_iter().map(Self::of).collect())),
            _ => deeper(|| Self::product(term.coefficient(), term.symbolic_factors())),
        }
    }

    fn number(value: Rational) -> Self {
        if value.is_integer() && !value.is_negative() { Self::Integer(value) } else { Self::product(value, &[]) }
    }

    fn product(signed: Rational, factors: &[Term]) -> Self {
        let (mut coefficient, mut above, mut below) = (signed.abs(), Vec::new(), Vec::new());
        let has_pi = factors.iter().any(|factor| factor.base().kind() == Kind::Symbol("Pi"));
        let mut factors = SmallVec::<[Term; 8]>::from_slice(factors);
        factors.sort_by_key(|factor| (factor.has_x(), rank(*factor)));
        for factor in factors {
            let Kind::Power(base, exponent) = factor.kind() else {
                above.push(Self::of(factor));
                continue;
            };
            match (base.as_number(), exponent.as_number()) {
                _ if base.kind() == Kind::Symbol("E") => above.push(Self::Exponential(Self::of(exponent).into())),
                (Some(radicand), Some(root)) if radicand.is_positive() => {
                    // A term keeps `1/sqrt(2)` as `sqrt(2)/2`, and `sqrt(3/2)` as `sqrt(6)/2`.
                    let shared = radicand.gcd(&coefficient.denominator());
                    if shared == *radicand {
                        coefficient = &coefficient * radicand;
                        below.push(Self::of(base).raised(&Rational::ONE - root));
                    } else if *root == Rational::new(1, 2) && !shared.is_one() && coefficient == shared.recip() {
                        above.push(Self::number(&(radicand / &shared) / &shared).raised(root.clone()));
                        coefficient = Rational::ONE;
                    } else {
                        above.push(Self::of(base).raised(root.clone()));
                    }
                }
                (_, Some(n)) if n.is_negative() => below.push(Self::of(base).raised(-n)),
                (_, Some(n)) => above.push(Self::of(base).raised(n.clone())),
                _ if exponent.coefficient().is_negative() && !exponent.has_x() => {
                    let opposite = Self::product(-&exponent.coefficient(), exponent.symbolic_factors());
                    below.push(Self::Power(Self::of(base).into(), opposite.into()));
                }
                _ => above.push(Self::Power(Self::of(base).into(), Self::of(exponent).into())),
            }
        }
        if has_pi {
            join_roots(&mut above, &mut below);
        }
        if !coefficient.numerator().is_one() || above.is_empty() {
            above.insert(0, Self::Integer(coefficient.numerator()));
        }
        if !coefficient.is_integer() {
            below.insert(0, Self::Integer(coefficient.denominator()));
        }
        let size = if above.len() == 1 && below.is_empty() { above.remove(0) } else { Self::Fraction(above, below) };
        if signed.is_negative() { Self::Negative(size.into()) } else { size }
    }

    fn raised(self, exponent: Rational) -> Self {
        match exponent.small() {
            Some((1, 1)) => self,
            Some((1, 2)) => Self::SquareRoot(self.into()),
            _ => Self::Power(self.into(), Self::number(exponent).into()),
        }
    }
}

/// Writes `sqrt(2)*sqrt(pi)` as `sqrt(2*pi)`, on whichever side of the line each root is.
fn join_roots(above: &mut Vec<Layout>, below: &mut Vec<Layout>) {
    let mut sides = [above, below];
    let find = |wanted: fn(&Layout) -> bool| {
        let is_root = |factor: &Layout| matches!(factor, Layout::SquareRoot(radicand) if wanted(radicand));
        (0..2).find_map(|side| Some((side, sides[side].iter().position(is_root)?)))
    };
    let number = find(|radicand| matches!(radicand, Layout::Integer(_)));
    let (Some(number), Some(pi)) = (number, find(|radicand| matches!(radicand, Layout::Symbol("Pi")))) else { return };
    // The number comes first, so taking pi out leaves its place as it is.
    let [pi_radicand, radicand] = [pi, number].map(|(side, index)| match sides[side].remove(index) {
        Layout::SquareRoot(radicand) => *radicand,
        other => other,
    });
    let ((side, index), joined) = match number.0.cmp(&pi.0) {
        Ordering::Equal => (number, Layout::Fraction(vec![radicand, pi_radicand], Vec::new())),
        Ordering::Less => (number, Layout::Fraction(vec![radicand], vec![pi_radicand])),
        Ordering::Greater => (pi, Layout::Fraction(vec![pi_radicand], vec![radicand])),
    };
    sides[side].insert(index, Layout::SquareRoot(joined.into()));
}

/// The base and the exponent of a factor, with none for the exponent 1.
fn parts(factor: Term) -> (Term, Option<Term>) {
    if let Kind::Power(base, exponent) = factor.kind() { (base, Some(exponent)) } else { (factor, None) }
}

/// The place of a factor in a product: `2*I*sqrt(3)*pi*a*x*(x + 1)*exp(x)*log(x)`.
fn rank(factor: Term) -> i8 {
    let (base, exponent) = parts(factor);
    match base.kind() {
        _ if factor.has_integral() => 8,
        _ if exponent.is_some_and(Term::has_x) => 6,
        Kind::Call(DECIMAL, _) => -1,
        Kind::Symbol("I") => 0,
        Kind::Symbol("E") if exponent.is_some() => 6,
        Kind::Number(_) => 1,
        Kind::Symbol(name) if CONSTANTS.contains(&name) => 2,
        Kind::Symbol(ROOT) => 4,
        Kind::Symbol(_) | Kind::Variable => 3,
        Kind::Call(..) => 7,
        _ if exponent.is_none_or(Term::is_integer) => 4,
        _ => 5,
    }
}

/// The numeric part of an exponent. One with a parameter counts as high.
fn degree(factor: Term) -> f64 {
    const SYMBOLIC: f64 = 1e6;
    let Some(exponent) = parts(factor).1 else { return 1.0 };
    let weight = |factors: &[Term]| match factors {
        [] => 1.0,
        [only] => decimal::value(*only).map_or(SYMBOLIC, Rational::to_f64),
        _ => SYMBOLIC,
    };
    let size = |term: &Term| term.coefficient().to_f64() * weight(term.symbolic_factors());
    exponent.terms().iter().map(size).sum()
}

type Letters = SmallVec<[(&'static str, Reverse<i64>); 3]>;

/// The parameters that are factors of a term, in the order of the alphabet, higher powers first.
fn letters(term: Term) -> Letters {
    let letter = |factor: &Term| match factor.base().kind() {
        Kind::Symbol(name) if !CONSTANTS.contains(&name) && !factor.has_x() => {
            Some((name, Reverse(degree(*factor) as i64)))
        }
        _ => None,
    };
    term.factors().iter().filter_map(letter).collect()
}

/// What decides the place of a term in a sum.
struct Place {
    term: Term,
    /// The power of x, and the sum of the powers of the other factors that hold x.
    degrees: [f64; 2],
    letters: Letters,
}

impl Place {
    fn of(term: Term) -> Self {
        let mut degrees = [0.0; 2];
        for factor in term.factors().iter().filter(|factor| factor.has_x()) {
            let base = factor.base();
            degrees[usize::from(!base.is_x())] += if base.has_x() { degree(*factor) } else { 1.0 };
        }
        Self { term, degrees, letters: letters(term) }
    }

    /// Falling powers of x, then what is free of x, then numbers, then open integrals.
    fn compare(&self, other: &Self) -> Ordering {
        let group = |place: &Self| (place.term.has_integral(), !place.term.has_x(), place.term.is_numeric());
        let falling = |index: usize| other.degrees[index].total_cmp(&self.degrees[index]);
        let spelling = (self.letters.is_empty(), &self.letters).cmp(&(other.letters.is_empty(), &other.letters));
        group(self).cmp(&group(other)).then(falling(0)).then(falling(1)).then(spelling)
    }
}

fn ordered(terms: &[Term]) -> Vec<Term> {
    let mut places: Vec<_> = terms.iter().map(|term| Place::of(*term)).collect();
    places.sort_by(Place::compare);
    let closed = places.partition_point(|place| !place.term.has_integral());
    let is_positive = |place: &Place| !place.term.coefficient().is_negative();
    if let [first, .., last] = &places[..closed] {
        // The alphabet tells `a + b*x` from `a*x + b`.
        let rising =
            first.term.has_x() && !last.term.has_x() && !last.letters.is_empty() && last.letters < first.letters;
        let reverse = if is_positive(first) == is_positive(last) { rising } else { is_positive(last) };
        if reverse {
            places[..closed].reverse();
        }
    }
    if let Some(positive) = places.iter().position(is_positive) {
        places[..=positive].rotate_right(1);
    }
    places.into_iter().map(|place| place.term).collect()
}
