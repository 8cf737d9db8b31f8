//! Sums, products and powers in canonical form.

use super::arena::{self, Operation};
use super::limits::{self, Stop};
use super::{Kind, Rational, Term, order, surd::Surds};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops;

type Terms = SmallVec<[Term; 8]>;

impl Term {
    pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
        combined(terms.into_iter().filter(|term| !term.is_zero()), 0, sum_of_two, sum_of)
    }

    pub fn product(factors: impl IntoIterator<Item = Term>) -> Term {
        combined(factors.into_iter().filter(|factor| !factor.is_one()), 1, product_of_two, product_of)
    }

    pub fn pow(self, exponent: Term) -> Term {
        if exponent.is_one() {
            self
        } else {
            arena::recalled(Operation::Power, self, exponent, || self.raised(exponent))
        }
    }

    #[inline(never)]
    fn raised(self, exponent: Term) -> Term {
        #[inline(never)]
        fn power(base: Term, exponent: Term) -> Term {
            arena::intern(Kind::Power(base, exponent))
        }
        let inert = || power(self, exponent);
        let Some(n) = exponent.as_number() else {
            return match self.kind() {
                _ if self.is_one() => self,
                Kind::Symbol("E") => exponential_of_logarithm(exponent).unwrap_or_else(inert),
                Kind::Power(base, inner) if keeps_branch(inner) => base.pow(inner * exponent),
                _ => inert(),
            };
        };
        if n.is_zero() {
            return Term::int(1);
        }
        match self.kind() {
            _ if n.is_one() || self.is_one() => self,
            Kind::Number(base) if base.is_zero() && n.is_negative() => limits::stop(Stop::DivisionByZero),
            Kind::Number(base) if base.is_zero() => self,
            Kind::Number(base) => match n.to_i64() {
                Some(n) => Term::number(base.pow(n)),
                None => collect_factors(&[inert()]),
            },
            Kind::Symbol("I") => Term::int(-1).pow(Term::number(n / &2.into())),
            Kind::Power(base, inner) if n.is_integer() || keeps_branch(inner) || is_power_of_pi(base, inner) => {
                base.pow(scale_exponent(inner, exponent))
            }
            Kind::Product(factors) if n.is_integer() => {
                Term::product(factors.iter().map(|factor| factor.pow(exponent)))
            }
            Kind::Product(factors) => {
                let size = Term::number(self.coefficient().abs());
                let surds = factors.iter().copied().filter(|factor| is_positive_surd(*factor));
                let positive = Term::product(surds.chain([size]));
                if positive.is_one() {
                    return inert();
                }
                Term::product(positive.factors().iter().chain([&(self / positive)]).map(|factor| factor.pow(exponent)))
            }
            _ => inert(),
        }
    }

    pub fn powi(self, exponent: i64) -> Term {
        self.pow(Term::int(exponent))
    }

    pub fn recip(self) -> Term {
        self.powi(-1)
    }

    pub fn sqrt(self) -> Term {
        self.pow(Term::ratio(1, 2))
    }

    pub fn exp(self) -> Term {
        Term::symbol("E").pow(self)
    }

    pub fn log(self) -> Term {
        Term::call("log", &[self])
    }

    /// The product of `factor` with each term, summed.
    pub fn distribute(self, factor: Term) -> Term {
        Term::sum(self.terms().iter().map(|term| *term * factor))
    }

    pub(super) fn from_sorted_factors(factors: &[Term]) -> Term {
        match factors {
            [] => Term::int(1),
            [only] => *only,
            _ => arena::intern(Kind::Product(factors)),
        }
    }
}

/// Most sums and products have at most two operands, and need no list.
#[inline(always)]
fn combined(
    mut operands: impl Iterator<Item = Term>,
    neutral: i64,
    of_two: fn(Term, Term) -> Term,
    of_more: fn(&[Term]) -> Term,
) -> Term {
    let Some(first) = operands.next() else { return Term::int(neutral) };
    let Some(second) = operands.next() else { return first };
    let Some(third) = operands.next() else { return of_two(first, second) };
    let mut all = Terms::from_buf_and_len([first, second, third, third, third, third, third, third], 3);
    operands.for_each(|operand| all.push(operand));
    of_more(&all)
}

fn sum_of_two(a: Term, b: Term) -> Term {
    arena::recalled(Operation::Sum, a, b, || sum_of(&[a, b]))
}

fn product_of_two(a: Term, b: Term) -> Term {
    let compute = || rescaled(a, b).or_else(|| rescaled(b, a)).unwrap_or_else(|| product_of(&[a, b]));
    arena::recalled(Operation::Product, a, b, compute)
}

/// The product, if no roots of numbers meet and no power changes its base, so that the factors only need sorting.
fn plain_product(operands: &[Term]) -> Option<Term> {
    const MOST: usize = 16;
    let (mut sorted, mut count, mut number) = ([operands[0]; MOST], 1, None);
    // The operand that has the roots of positive numbers, and that which has a root of -1.
    let (mut with_roots, mut exponential) = ([None; 2], false);
    for (index, operand) in operands.iter().enumerate() {
        'factors: for &factor in operand.factors() {
            let base = factor.base();
            if factor.as_number().is_some() {
                number = Some(number.map_or(factor, |known| known * factor));
                continue;
            }
            let is_unit = base.has_imaginary_unit() && base.children().is_empty();
            let is_root = is_unit || base.as_number().is_some() && factor.exponent().as_number().is_some();
            if count == MOST
                || is_root && *with_roots[usize::from(factor.has_imaginary_unit())].get_or_insert(index) != index
            {
                return None;
            }
            exponential |= factor.has_x() != base.has_x();
            let mut place = count;
            while place > 1 {
                match sorted[place - 1].base().cmp(&base) {
                    Ordering::Less => break,
                    Ordering::Greater => place -= 1,
                    Ordering::Equal => {
                        let (m, n) = (sorted[place - 1].exponent(), factor.exponent());
                        let plain =
                            matches!(base.kind(), Kind::Symbol(_) | Kind::Variable | Kind::Sum(_) | Kind::Call(..));
                        let total = (plain && !is_root).then_some(m.as_number()? + n.as_number()?)?;
                        if total.is_zero() {
                            (place..count).for_each(|k| sorted[k - 1] = sorted[k]);
                            count -= 1;
                        } else {
                            sorted[place - 1] = base.pow(Term::number(total));
                        }
                        continue 'factors;
                    }
                }
            }
            let mut moved = factor;
            sorted[place..=count].iter_mut().for_each(|slot| std::mem::swap(slot, &mut moved));
            count += 1;
        }
    }
    limits::spend(count as u64);
    if exponential {
        sorted[1..count].sort_by_key(|factor| factor.has_x());
    }
    match number.filter(|number| !number.is_one()) {
        None => Some(Term::from_sorted_factors(&sorted[1..count])),
        Some(zero) if zero.is_zero() => Some(zero),
        Some(number) => {
            sorted[0] = number;
            Some(Term::from_some_factors(&sorted[..count]))
        }
    }
}

/// A rational multiple of a term, where only its coefficient changes.
fn rescaled(number: Term, term: Term) -> Option<Term> {
    let (number, symbolic) = (number.as_number()?, term.symbolic_factors());
    let coefficient = number * &term.coefficient();
    if coefficient.is_zero() || matches!(symbolic, [sum] if sum.is_sum()) {
        return None;
    }
    if coefficient.is_one() {
        return Some(Term::from_sorted_factors(symbolic));
    }
    let mut factors = Terms::new();
    factors.push(Term::number(coefficient));
    symbolic.iter().for_each(|factor| factors.push(*factor));
    Some(Term::from_sorted_factors(&factors))
}

/// Whether `(z^inner)^w` is `z^(inner*w)` for all z and w.
fn keeps_branch(inner: Term) -> bool {
    inner.as_number().is_some_and(|n| n.abs() < Rational::ONE)
}

fn is_power_of_pi(base: Term, exponent: Term) -> bool {
    base.kind() == Kind::Symbol("Pi") && exponent.as_number().is_some()
}

fn is_positive_surd(term: Term) -> bool {
    matches!(term.kind(), Kind::Power(b, e) if e.as_number().is_some() && b.as_number().is_some_and(Rational::is_positive))
}

/// `E^(k*log(u))` is `u^k`, by the definition of a power.
fn exponential_of_logarithm(exponent: Term) -> Option<Term> {
    let mut logarithms =
        exponent.factors().iter().filter(|factor| matches!(factor.base().kind(), Kind::Call("log", _)));
    let (logarithm, None) = (*logarithms.next()?, logarithms.next()) else { return None };
    let Kind::Call(_, [argument]) = logarithm.kind() else { return None };
    Some(argument.pow(exponent / logarithm))
}

fn scale_exponent(exponent: Term, number: Term) -> Term {
    if exponent.has_x() { exponent * number } else { exponent.distribute(number) }
}

/// Adds exponents, multiplying out rational multiples of sums where that lets terms cancel.
fn add_exponents(powers: &[Term]) -> Term {
    let total = Term::sum(powers.iter().map(|power| power.exponent()));
    if !total.is_sum() {
        return total;
    }
    let spread = Term::sum(total.terms().iter().map(|term| match term.factors() {
        [number, sum] if number.as_number().is_some() => sum.distribute(*number),
        _ => *term,
    }));
    if spread.leaves() < total.leaves() { spread } else { total }
}

#[inline(never)]
fn sum_of(operands: &[Term]) -> Term {
    let mut terms = Terms::new();
    operands.iter().flat_map(Term::terms).for_each(|term| terms.push(*term));
    limits::spend(2 * terms.len() as u64);
    terms.sort_unstable_by(order::by_symbolic_factors);
    let (mut collected, mut nested) = (Terms::new(), false);
    for like in terms.chunk_by(|a, b| a.symbolic_factors() == b.symbolic_factors()) {
        let term = match like {
            [only] => *only,
            _ => {
                let total = like.iter().fold(Rational::ZERO, |total, term| &total + &term.coefficient());
                Term::number(total) * like[0].without_coefficient()
            }
        };
        nested |= term.is_sum();
        if !term.is_zero() {
            collected.push(term);
        }
    }
    match collected[..] {
        [] => Term::int(0),
        [only] => only,
        _ if nested => Term::sum(collected),
        _ => arena::intern(Kind::Sum(&collected)),
    }
}

#[inline(never)]
fn product_of(operands: &[Term]) -> Term {
    plain_product(operands).unwrap_or_else(|| collect_factors(operands))
}

#[inline(never)]
fn collect_factors(operands: &[Term]) -> Term {
    let (mut coefficient, mut surds, mut symbolic) = (Rational::ONE, Surds::default(), Terms::new());
    for &factor in operands.iter().flat_map(Term::factors) {
        limits::spend(2);
        match factor.kind() {
            Kind::Number(number) => coefficient = &coefficient * number,
            Kind::Symbol("I") => surds.rotate(&Rational::new(1, 2)),
            Kind::Power(base, exponent) => match (base.as_number(), exponent.as_number()) {
                (Some(base), Some(exponent)) => surds.multiply(base, exponent),
                _ => symbolic.push(factor),
            },
            _ => symbolic.push(factor),
        }
    }
    if coefficient.is_zero() {
        return Term::int(0);
    }
    symbolic.sort_unstable_by_key(|factor| factor.base());
    let (mut merged, mut reshaped) = (Terms::new(), false);
    for powers in symbolic.chunk_by(|a, b| a.base() == b.base()) {
        let base = powers[0].base();
        let power = if let [only] = powers { *only } else { base.pow(add_exponents(powers)) };
        if !power.is_one() {
            let numeric = base.as_number().is_some() && power.exponent().as_number().is_some();
            reshaped |= numeric || power.base() != base || matches!(power.kind(), Kind::Product(_));
            merged.push(power);
        }
    }
    let sorted = merged.len();
    surds.finish(&mut coefficient, &mut merged);
    if reshaped {
        merged.push(Term::number(coefficient));
        return Term::product(merged);
    }
    // Factors in the order of their bases are in order, but for surds and for constant bases with x above.
    if merged.len() > sorted || merged.iter().any(|factor| factor.has_x() != factor.base().has_x()) {
        merged.sort_unstable_by(order::by_base);
    }
    match merged[..] {
        // As in written mathematics, a sign goes into a lone sum and any other number stays outside.
        [sum] if sum.is_sum() && coefficient.to_i64() == Some(-1) => return sum.distribute(Term::int(-1)),
        _ if coefficient.is_one() => {}
        _ => merged.insert(0, Term::number(coefficient)),
    }
    Term::from_sorted_factors(&merged)
}

impl ops::Add for Term {
    type Output = Term;

    fn add(self, other: Term) -> Term {
        match (self.as_number(), other.as_number()) {
            (Some(a), Some(b)) => Term::number(a + b),
            (Some(a), _) if a.is_zero() => other,
            (_, Some(b)) if b.is_zero() => self,
            _ => sum_of_two(self, other),
        }
    }
}

impl ops::Mul for Term {
    type Output = Term;

    fn mul(self, other: Term) -> Term {
        match (self.as_number(), other.as_number()) {
            (Some(a), Some(b)) => Term::number(a * b),
            (Some(a), _) if a.is_one() => other,
            (_, Some(b)) if b.is_one() => self,
            _ => product_of_two(self, other),
        }
    }
}

impl ops::Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        Term::int(-1) * self
    }
}

impl ops::Sub for Term {
    type Output = Term;

    fn sub(self, other: Term) -> Term {
        self + -other
    }
}

impl ops::Div for Term {
    type Output = Term;

    fn div(self, other: Term) -> Term {
        ops::Mul::mul(self, other.recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Random;
    use crate::testing::{read, with_terms};

    #[test]
    fn the_quick_ways_to_a_product_agree_with_the_general_one() {
        with_terms(|| {
            let pool = "-1, 2/3, I, (-1)^(1/3), I^a, sqrt(2), sqrt(6), 2^(1/3), 2^a, 2^x, E, 1/E, exp(x), exp(a), a, 1/a, a^x, \
                        sqrt(a), x, 1/x, sqrt(x), x^a, 1 + x, 1/(1 + x), sqrt(1 + x), 1/sqrt(1 + x), 1 + I, sqrt(a*x), \
                        sqrt(x^2), sin(x), 1/sin(x), Pi, sqrt(Pi)";
            let (pool, mut random) = (pool.split(", ").map(read).collect::<Vec<_>>(), Random::new(1, 1));
            for _ in 0..20_000 {
                let mut some = |most: usize| (0..=random.below(most)).map(|_| *random.choose(&pool).unwrap()).collect();
                let operands: [Vec<Term>; 3] = [some(4), some(3), some(1)];
                let operands = operands.map(|factors| collect_factors(&factors));
                assert_eq!(Term::product(operands), collect_factors(&operands), "{operands:?}");
                assert_eq!(operands[0] * operands[2], collect_factors(&[operands[0], operands[2]]), "{operands:?}");
            }
        });
    }
}
