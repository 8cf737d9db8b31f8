//! Puts decimals in the place of a term's numbers, for printing.

use crate::numeric::{rounded, rounded_parts};
use crate::syntax::DECIMAL;
use crate::term::{Kind, ROOT_SUM, Rational, Term, limits};
use std::collections::BTreeMap;

/// The work for the decimals of one term.
const WORK: u64 = 30_000_000;

/// The term with each constant rounded to `digits` digits. One that has no known value stays as it is.
pub fn with_decimals(term: Term, digits: u16) -> Term {
    limits::allow_grace();
    limits::attempt(WORK, || Decimals { digits }.term(term)).unwrap_or(term)
}

struct Decimals {
    digits: u16,
}

impl Decimals {
    fn term(&self, term: Term) -> Term {
        limits::spend(1);
        if let Some(value) = (term.is_numeric() && term.as_list().is_none()).then(|| self.constant(term)).flatten() {
            return value;
        }
        match term.kind() {
            Kind::Sum(terms) => {
                // `x + sqrt(2)*x` has one coefficient.
                let mut like = BTreeMap::<u64, Vec<(Term, Term)>>::new();
                for (constant, rest) in terms.iter().map(|term| split(*term)) {
                    like.entry(rest.fingerprint()).or_default().push((constant, rest));
                }
                let groups = like.values().flat_map(|group| group.chunk_by(|a, b| a.1 == b.1));
                Term::sum(groups.map(|group| self.scaled(Term::sum(group.iter().map(|pair| pair.0)), group[0].1)))
            }
            Kind::Product(_) => {
                let (constant, rest) = split(term);
                self.scaled(constant, rest)
            }
            Kind::Power(base, exponent) if base.kind() == Kind::Symbol("E") => base.pow(self.term(exponent)),
            Kind::Power(base, exponent) if exponent.as_number().is_some_and(|n| n.abs() == Rational::new(1, 2)) => {
                self.term(base).pow(exponent)
            }
            Kind::Power(base, exponent) => self.term(base).pow(self.order(exponent)),
            Kind::Call(ROOT_SUM, [polynomial, summand]) => {
                Term::inert_call(ROOT_SUM, &[*polynomial, self.term(*summand)])
            }
            Kind::Call(head, arguments) => {
                Term::inert_call(head, &arguments.iter().map(|argument| self.order(*argument)).collect::<Vec<_>>())
            }
            _ => term,
        }
    }

    fn scaled(&self, constant: Term, rest: Term) -> Term {
        if rest.is_sum() {
            return self.term(rest.distribute(constant));
        }
        let each = |product: Term| Term::product(product.factors().iter().map(|factor| self.term(*factor)));
        match self.constant(constant) {
            Some(value) => value * each(rest),
            None if constant.is_sum() => Term::sum(constant.terms().iter().map(|term| each(*term))) * each(rest),
            None => each(constant) * each(rest),
        }
    }

    /// A rational exponent or argument decides what kind of function this is, so it is never rounded.
    fn order(&self, term: Term) -> Term {
        match term.as_number() {
            Some(number) if rounded(number, self.digits) != *number => term,
            _ => self.term(term),
        }
    }

    fn constant(&self, term: Term) -> Option<Term> {
        let unit = Term::symbol("I");
        let is_short = |n: &Rational| n.is_integer() && n.abs() < Rational::from(10).pow(self.digits.into());
        if is_short(&term.coefficient()) && (term.as_number().is_some() || term.without_coefficient() == unit) {
            return Some(term);
        }
        let [re, im] = rounded_parts(term, self.digits)?.map(|part| {
            let sign = Term::int(i64::from(part.is_positive()) - i64::from(part.is_negative()));
            sign * Term::inert_call(DECIMAL, &[Term::number(part.abs())])
        });
        Some(re + im * unit)
    }
}

/// The product of the numeric factors, and that of the others.
fn split(term: Term) -> (Term, Term) {
    let (numeric, others): (Vec<Term>, Vec<Term>) = term.factors().iter().partition(|factor| factor.is_numeric());
    (Term::product(numeric), Term::product(others))
}
