//! Polynomial equations in x: closed forms for their roots, and proofs that there are none.

use crate::algebra::{self, Field, Univariate};
use crate::facts::{self, Signs};
use crate::term::{Term, small_gcd};

/// The roots of an irreducible polynomial that is linear or quadratic in a power of x. Where that power is not x
/// itself, only those that can be real.
pub fn closed_roots(polynomial: Term, real: bool) -> Option<Vec<Term>> {
    let coefficients = algebra::coefficients(polynomial)?;
    let degrees =
        coefficients.iter().map(|(_, degree)| degree.as_i64().filter(|n| *n >= 0)).collect::<Option<Vec<_>>>()?;
    let step = if real { degrees.iter().copied().fold(0, small_gcd).max(1) } else { 1 };
    let of = |n: i64| {
        degrees.iter().position(|degree| *degree == n * step).map_or(Term::int(0), |place| coefficients[place].0)
    };
    let (a, b, c) = (of(2), of(1), of(0));
    let powers = match degrees.iter().max()? / step {
        0 => Vec::new(),
        1 => vec![-c / b],
        2 => {
            let root = facts::refine(algebra::factor(b * b - Term::int(4) * a * c).sqrt());
            [-root, root].map(|root| (root - b) / (a + a)).to_vec()
        }
        _ => return None,
    };
    let roots = |power: Term| {
        let root = |power: Term| facts::refine(power.pow(Term::ratio(1, step)));
        match () {
            () if step == 1 => vec![power],
            () if facts::realness(power) == Ok(false) => Vec::new(),
            () if step % 2 == 0 => vec![-root(power), root(power)],
            () => vec![root(power), -root(-power)],
        }
    };
    Some(powers.into_iter().map(algebra::compact).flat_map(roots).collect())
}

/// Whether a square-free real polynomial is shown by Sturm's theorem to have no root between two bounds.
pub fn has_no_root(polynomial: Term, [low, high]: [Option<Term>; 2]) -> bool {
    let field = Field::new(&[polynomial]);
    let first = Univariate::of(&field.import(polynomial));
    let mut chain = vec![first.derivative(), first];
    chain.reverse();
    while let [.., before, last] = &chain[..]
        && last.len() > 1
    {
        chain.push(before.modulo(last).scale(&field.integer(-1)));
    }
    chain.retain(|member| !member.is_zero());
    let changes = |end: Option<Term>, infinity: i64| {
        let value = |member: &Univariate| match end {
            Some(end) => member.fraction().term().at(end),
            None => member.coefficient(member.len() - 1).term() * Term::int(infinity).powi(member.len() as i64 - 1),
        };
        let known = |signs: &Signs| [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE].contains(signs);
        let mut signs =
            chain.iter().map(|member| facts::signs(value(member)).filter(known)).collect::<Option<Vec<_>>>()?;
        signs.retain(|signs| *signs != Signs::ZERO);
        Some(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    };
    changes(low, -1).is_some_and(|count| changes(high, 1) == Some(count))
}

/// A polynomial whose roots are the values of a rational function at the roots of another, by Newton's identities.
pub fn with_roots_mapped(polynomial: Term, function: Term) -> Option<Term> {
    algebra::is_rational_function(function).then_some(())?;
    let field = Field::new(&[polynomial, function]);
    let (modulus, (above, below)) = (Univariate::of(&field.import(polynomial)), field.import(function).polynomials());
    let [above, below] = [above, below].map(|part| Univariate::of(&field.fraction(&part)));
    let times = |a: &Univariate<'_>, b: &Univariate<'_>| {
        Univariate::of(&field.import(a.fraction().term() * b.fraction().term())).modulo(&modulus)
    };
    let (degree, value) = (modulus.len().checked_sub(1)?, times(&above, &below.inverse(&modulus)?));
    // The sum of g over the roots of p is the coefficient of x^(n - 1) in `g*p'` modulo p, over that of x^n in p.
    let (mut weighted, mut sums, mut coefficients) = (modulus.derivative(), Vec::new(), vec![Term::int(1)]);
    for k in 1..=degree {
        weighted = times(&weighted, &value);
        sums.push(weighted.coefficient(degree - 1).term() / modulus.coefficient(degree).term());
        let total = Term::sum(sums.iter().zip(coefficients.iter().rev()).map(|(sum, coefficient)| *sum * *coefficient));
        coefficients.push(algebra::together(-total / Term::int(k as i64)));
    }
    Some(Term::sum(coefficients.into_iter().rev().zip(0..).map(|(coefficient, n)| coefficient * Term::x().powi(n))))
}
