//! The canonical form of a product of rational numbers raised to rational powers.

use super::{Kind, Rational, Term, arena, limits};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// Trial division stops here. What is left is taken for a prime, unless it is a perfect power.
const LARGEST_TRIAL_DIVISOR: u32 = 2000;

/// The exponent of each prime, and of -1.
#[derive(Default)]
pub(super) struct Surds {
    primes: Vec<(Rational, Rational)>,
    half_turns: Option<Rational>,
}

impl Surds {
    pub fn rotate(&mut self, half_turns: &Rational) {
        self.half_turns = Some(self.half_turns.as_ref().unwrap_or(&Rational::ZERO) + half_turns);
    }

    pub fn multiply(&mut self, base: &Rational, exponent: &Rational) {
        if base.is_negative() {
            self.rotate(exponent);
        }
        for (integer, exponent) in [(base.numerator().abs(), exponent.clone()), (base.denominator(), -exponent)] {
            for (prime, multiplicity) in factorize(&integer) {
                let exponent = &exponent * &multiplicity.into();
                match self.primes.iter_mut().find(|(known, _)| *known == prime) {
                    Some((_, total)) => *total = &*total + &exponent,
                    None => self.primes.push((prime, exponent)),
                }
            }
        }
    }

    /// Moves whole powers into `coefficient`, and appends one factor for each exponent between 0 and 1.
    pub fn finish(self, coefficient: &mut Rational, factors: &mut impl Extend<Term>) {
        if self.primes.is_empty() && self.half_turns.is_none() {
            return;
        }
        let mut roots: Vec<(Rational, Rational)> = Vec::new();
        let mut split = |base: &Rational, exponent: &Rational| {
            let whole = exponent.floor();
            let power = whole.to_i64().unwrap_or_else(|| limits::stop(limits::Stop::NumberTooLarge));
            *coefficient = &*coefficient * &base.pow(power);
            Some(exponent - &whole).filter(|rest| !rest.is_zero())
        };
        for (prime, exponent) in &self.primes {
            let Some(rest) = split(prime, exponent) else { continue };
            match roots.iter_mut().find(|(_, known)| *known == rest) {
                Some((base, _)) => *base = &*base * prime,
                None => roots.push((prime.clone(), rest)),
            }
        }
        match self.half_turns.and_then(|turns| split(&(-1).into(), &turns)) {
            Some(rest) if rest == Rational::new(1, 2) => factors.extend([Term::symbol("I")]),
            Some(rest) => roots.push(((-1).into(), rest)),
            None => {}
        }
        factors.extend(roots.into_iter().map(|(b, e)| arena::intern(Kind::Power(Term::number(b), Term::number(e)))));
    }
}

/// The leaves that a product loses where a root takes in the whole denominator of its coefficient.
#[inline]
pub(super) fn leaves_saved_in_print(factors: &[Term]) -> u32 {
    let Some((above, below @ 2..)) = factors[0].as_number().and_then(Rational::small) else { return 0 };
    let takes_it = |factor: &Term| matches!(factor.kind(), Kind::Power(b, e) if b.as_i64() == Some(below) && e.as_number().is_some());
    if factors.iter().any(takes_it) { 2 + u32::from(above == 1) } else { 0 }
}

/// The primes of a positive integer with their multiplicities, as far as trial division finds them.
pub fn factorize(integer: &Rational) -> Vec<(Rational, i64)> {
    match integer.to_i64() {
        Some(1) => return Vec::new(),
        Some(2 | 3 | 5 | 7) => return vec![(integer.clone(), 1)],
        _ => {}
    }
    let (mut rest, mut found) = (integer.to_big().to_integer(), Vec::new());
    for divisor in std::iter::once(2).chain((3..LARGEST_TRIAL_DIVISOR).step_by(2)) {
        if rest.bits() < 32 && rest < BigInt::from(divisor * divisor) {
            break;
        }
        let mut multiplicity = 0;
        while (&rest % divisor).is_zero() {
            limits::spend(1 + rest.bits() / 256);
            rest /= divisor;
            multiplicity += 1;
        }
        if multiplicity > 0 {
            found.push((i64::from(divisor).into(), multiplicity));
        }
    }
    let mut multiplicity = 1;
    for degree in [2, 3, 5] {
        while rest.bits() > 20 && rest.nth_root(degree).pow(degree) == rest {
            limits::spend(rest.bits());
            rest = rest.nth_root(degree);
            multiplicity *= i64::from(degree);
        }
    }
    if !rest.is_one() {
        found.push((rest.into(), multiplicity));
    }
    found
}
