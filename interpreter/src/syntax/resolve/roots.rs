//! Sums over the roots of a polynomial, and single roots.

use super::{Resolver, error, name_of};
use crate::syntax::error::Result;
use crate::syntax::{Expr, Form};
use crate::term::{Kind, ROOT, ROOT_SUM, Rational, Term, small_gcd};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The highest degree of a polynomial whose root is written in radicals.
const HIGHEST_DEGREE: i64 = 100;

/// A body, and the name that it is a function of.
pub type Pure<'a> = (&'a str, &'a Expr);

/// The parts of `body &`, `Function[r, body]` or `Lambda(r, body)`. Anything else is a function of `default`.
pub fn pure<'a>(function: &'a Expr, default: &'a str) -> Result<Pure<'a>> {
    match &function.form {
        Form::Call(head, parts) if head == "Function" || head == "Lambda" => match &parts[..] {
            [body] => Ok((ROOT, body)),
            [Expr { form: Form::List(names), .. }, body] if names.len() == 1 => Ok((name_of(&names[0])?, body)),
            [name, body] => Ok((name_of(name)?, body)),
            _ => error(function, "expected a function of one root"),
        },
        _ => Ok((default, function)),
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn root_sum(&mut self, expr: &Expr, polynomial: Pure<'a>, summand: Pure<'a>) -> Result<Term> {
        // All sums have one symbol for their root, so this one would capture that of an outer sum.
        let symbol = Term::symbol(ROOT);
        let uses = |name: &str| [polynomial, summand].iter().any(|(own, body)| *own != name && body.mentions(name));
        if self.bound.iter().any(|(name, value)| *value == symbol && uses(name)) {
            return error(expr, "a `RootSum` inside another cannot use the outer root");
        }
        let parts = [self.with(polynomial.0, symbol, polynomial.1)?, self.with(summand.0, symbol, summand.1)?];
        if !parts[0].contains(symbol) {
            return error(polynomial.1, "expected a polynomial in the root");
        }
        Ok(Term::inert_call(ROOT_SUM, &parts))
    }

    /// `Root[p &, k]`, or SymPy's `CRootOf(p, k)`, which counts from 0.
    pub(super) fn root(&mut self, polynomial: &'a Expr, index: &'a Expr, first: i64) -> Result<Term> {
        let (name, body) = pure(polynomial, polynomial.first_name().unwrap_or(ROOT))?;
        let Some(roots) = radicals(self.with(name, Term::symbol(ROOT), body)?) else {
            let message = "a root is read only if its polynomial is `a*z^(2*n) + b*z^n + c` with rational coefficients";
            return error(polynomial, message);
        };
        let place = self.scalar(index)?.as_i64().and_then(|index| usize::try_from(index.checked_sub(first)?).ok());
        match place.and_then(|place| roots.get(place)) {
            Some(root) => Ok(*root),
            None => error(index, format!("the polynomial has {} roots, counted from {first}", roots.len())),
        }
    }
}

/// The roots in order: the real ones rising, then the others by their real parts, the lower of a pair first.
fn radicals(polynomial: Term) -> Option<Vec<Term>> {
    let monomial = |term: &Term| match term.symbolic_factors() {
        [] => Some((0, term.coefficient())),
        [power] if power.base().kind() == Kind::Symbol(ROOT) => {
            Some((power.exponent().as_i64().filter(|n| (1..=HIGHEST_DEGREE).contains(n))?, term.coefficient()))
        }
        _ => None,
    };
    let monomials: Vec<_> = polynomial.terms().iter().map(monomial).collect::<Option<_>>()?;
    let n = monomials.iter().fold(0, |n, (degree, _)| small_gcd(n, *degree));
    if n == 0 || monomials.iter().any(|(degree, _)| *degree > 2 * n) {
        return None;
    }
    let coefficient =
        |k: i64| monomials.iter().find(|(degree, _)| *degree == k * n).map_or(Rational::ZERO, |m| m.1.clone());
    let [c, b, a] = [0, 1, 2].map(coefficient);
    // The values of z^n, each exactly and roughly.
    let powers = if a.is_zero() {
        let value = -&(&c / &b);
        vec![(Term::number(value.clone()), Complex64::from(value.to_f64()))]
    } else {
        let middle = -&(&b / &(&a * &Rational::from(2)));
        let square = &(&middle * &middle) - &(&c / &a);
        let (exact, rough) = (Term::number(square.clone()).sqrt(), Complex64::from(square.to_f64()).sqrt());
        let sided =
            |side: i64| (Term::number(middle.clone()) + Term::int(side) * exact, middle.to_f64() + rough * side as f64);
        vec![sided(-1), sided(1)]
    };
    let mut roots = Vec::new();
    for (exact, rough) in powers {
        if !(1e-6..1e6).contains(&(rough.norm().powf(1.0 / n as f64))) {
            return None;
        }
        let turned = i64::from(rough.im == 0.0 && rough.re < 0.0);
        let (exact, rough) = if turned == 1 { (-exact, -rough) } else { (exact, rough) };
        roots.extend((0..n).map(|k| {
            let turn = Rational::new(2 * k + turned, n);
            let value = rough.powf(1.0 / n as f64) * Complex64::cis(PI * turn.to_f64());
            let is_real = rough.im == 0.0 && turn.is_integer();
            let key =
                (!is_real, (value.re * 1e11).round() as i64, (value.im.abs() * 1e11).round() as i64, value.im > 0.0);
            (key, exact.pow(Term::ratio(1, n)) * Term::int(-1).pow(Term::number(turn)))
        }));
    }
    roots.sort_by_key(|(key, _)| *key);
    Some(roots.into_iter().map(|(_, root)| root).collect())
}
