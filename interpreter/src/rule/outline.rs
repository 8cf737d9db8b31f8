//! Sorts the factors of an integrand by their kind of base and of exponent.

use super::primitives::Role;
use crate::term::{Kind, Rational, Term, feature};

/// One bit for each pair of a kind of base and a kind of exponent.
pub type Kinds = u128;
pub const ANYTHING: Kinds = Kinds::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Constant,
    X,
    /// These three are sums of multiples of distinct powers of x.
    Linear,
    Quadratic,
    Monomials,
    AlgebraicSum,
    OtherSum,
    Call,
    /// A product or a power.
    Nested,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exponent {
    One,
    AboveOne,
    MinusOne,
    BelowMinusOne,
    PositiveHalf,
    NegativeHalf,
    PositiveFraction,
    NegativeFraction,
    /// A polynomial in parameters, which has no sign and is no number.
    Symbolic,
    OtherConstant,
    Varying,
}

use {Base::*, Exponent::*};

const BASES: [Base; 9] = [Constant, X, Linear, Quadratic, Monomials, AlgebraicSum, OtherSum, Call, Nested];
const EXPONENTS: [Exponent; 11] = [
    One,
    AboveOne,
    MinusOne,
    BelowMinusOne,
    PositiveHalf,
    NegativeHalf,
    PositiveFraction,
    NegativeFraction,
    Symbolic,
    OtherConstant,
    Varying,
];

fn bit(base: Base, exponent: Exponent) -> Kinds {
    1 << (base as usize * EXPONENTS.len() + exponent as usize)
}

pub fn kinds(base: impl Fn(Base) -> bool, exponent: impl Fn(Exponent) -> bool) -> Kinds {
    let row = EXPONENTS.into_iter().filter(|n| exponent(*n)).fold(0, |row, n| row | bit(Constant, n));
    BASES.into_iter().filter(|b| base(*b)).fold(0, |all, b| all | row << (b as usize * EXPONENTS.len()))
}

impl Base {
    fn of(base: Term) -> Self {
        match base.kind() {
            _ if !base.has_x() => Constant,
            Kind::Variable => X,
            Kind::Call(..) => Call,
            Kind::Sum(_) if base.features() & !(feature::VARIABLE | feature::RADICAL) != 0 => OtherSum,
            Kind::Sum(terms) => Self::of_monomials(terms).unwrap_or(AlgebraicSum),
            _ => Nested,
        }
    }

    fn of_monomials(terms: &[Term]) -> Option<Self> {
        let (mut kind, mut previous) = (Linear, None);
        for term in terms.iter().filter(|term| term.has_x()) {
            let (power, constants) = term.factors().split_last()?;
            // Like powers are neighbours in a sum.
            if !power.base().is_x() || constants.iter().any(|factor| factor.has_x()) || previous == Some(*power) {
                return None;
            }
            previous = Some(*power);
            kind = match (kind, power.exponent().as_i64()) {
                (_, Some(1)) => kind,
                (Linear, Some(2)) => Quadratic,
                _ => Monomials,
            };
        }
        Some(kind)
    }

    pub fn is_sum(self) -> bool {
        matches!(self, Linear | Quadratic | Monomials | AlgebraicSum | OtherSum)
    }

    /// Whether a primitive holds of such a base, if that is known.
    pub fn passes(self, test: Role) -> Option<bool> {
        match (test, self) {
            (Role::IsSum | Role::IsProduct, Constant) | (Role::IsProduct, Nested) => None,
            (Role::IsSum, _) => Some(self.is_sum()),
            (Role::IsProduct, _) => Some(false),
            (Role::Constant, _) => Some(self == Constant),
            (Role::Polynomial | Role::Rational | Role::Algebraic, Constant | X | Linear | Quadratic) => Some(true),
            (Role::Polynomial | Role::Rational | Role::Algebraic, OtherSum | Call) => Some(false),
            _ => None,
        }
    }
}

impl Exponent {
    fn of(exponent: Term) -> Self {
        let is_power = |f: &Term| f.has_parameter() && f.base().children().is_empty() && f.exponent().is_integer();
        let is_polynomial = || exponent.terms().iter().flat_map(Term::symbolic_factors).all(is_power);
        match exponent.as_number() {
            Some(number) => Self::of_number(number),
            None if exponent.has_x() => Varying,
            None if is_polynomial() => Symbolic,
            None => OtherConstant,
        }
    }

    pub fn of_number(number: &Rational) -> Self {
        match number.small() {
            Some((1, 1)) => One,
            Some((-1, 1)) => MinusOne,
            Some((2.., 1)) => AboveOne,
            Some((..-1, 1)) => BelowMinusOne,
            Some((1.., 2)) => PositiveHalf,
            Some((..=0, 2)) => NegativeHalf,
            Some((1.., _)) => PositiveFraction,
            Some((..=0, _)) => NegativeFraction,
            _ => OtherConstant,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, One | AboveOne | MinusOne | BelowMinusOne)
    }

    /// Whether a primitive holds of such an exponent, or of twice it, if that is known.
    pub fn passes(self, test: Role, twice: bool) -> Option<bool> {
        let half = matches!(self, PositiveHalf | NegativeHalf);
        let whole = self.is_integer() || twice && half;
        match test {
            _ if matches!(self, OtherConstant | Varying) => None,
            Role::Integer => Some(whole),
            Role::Number => Some(self != Symbolic),
            Role::Fraction => Some(!whole && self != Symbolic),
            Role::Odd if twice => Some(half),
            Role::Odd | Role::Even if !whole => Some(false),
            _ => None,
        }
    }

    /// Whether such an exponent is above a number, or else below it, if that is known.
    pub fn is_beyond(self, number: f64, above: bool, strictly: bool) -> Option<bool> {
        let ends = match self {
            One => [1.0; 2],
            MinusOne => [-1.0; 2],
            AboveOne => [2.0, f64::MAX],
            BelowMinusOne => [f64::MIN, -2.0],
            PositiveHalf | PositiveFraction => [f64::MIN_POSITIVE, f64::MAX],
            NegativeHalf | NegativeFraction => [f64::MIN, -f64::MIN_POSITIVE],
            Symbolic => return Some(false),
            OtherConstant | Varying => return None,
        };
        let [low, high] = ends.map(|end| if end == number { !strictly } else { (end > number) == above });
        (low == high).then_some(low)
    }
}

/// The kinds of the factors of an integrand, and how many there are.
#[derive(Clone, Copy)]
pub struct Outline {
    pub kinds: Kinds,
    /// It is 0 if a factor is constant, since such a product is no rule's concern.
    pub count: usize,
}

impl Outline {
    pub fn of(integrand: Term) -> Self {
        let kind = |factor: &Term| bit(Base::of(factor.base()), Exponent::of(factor.exponent()));
        let factors = integrand.factors();
        let count = if factors[0].has_x() { factors.len() } else { 0 };
        Self { kinds: factors.iter().map(kind).fold(0, |all, kind| all | kind), count }
    }
}
