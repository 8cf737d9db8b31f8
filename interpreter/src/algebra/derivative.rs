//! Differentiation. The derivatives of functions come from the ruleset.

use crate::term::{self, DERIVATIVE, INTEGRAL, Kind, ROOT_SUM, SUBSTITUTION, Term};

/// The derivative by x, unless it needs a partial derivative that the ruleset does not know.
pub fn derivative(term: Term) -> Option<Term> {
    derivative_by(term, Term::x())
}

/// The derivative by `variable`, which is x or a symbol.
pub fn derivative_by(term: Term, variable: Term) -> Option<Term> {
    if term == variable {
        return Some(Term::int(1));
    }
    if !(if variable.is_x() { term.has_x() } else { term.has_parameter() }) {
        return Some(Term::int(0));
    }
    term::memoized((term, variable), move || differentiate(term, variable))
}

fn differentiate(term: Term, variable: Term) -> Option<Term> {
    let of = |part: Term| derivative_by(part, variable);
    // The sum over the children of `outer(index)` times the child's derivative.
    let chain = |children: &[Term], outer: &dyn Fn(usize) -> Option<Term>| {
        let mut terms = Vec::new();
        for (index, child) in children.iter().enumerate() {
            let inner = of(*child)?;
            if !inner.is_zero() {
                terms.push(outer(index)? * inner);
            }
        }
        Some(Term::sum(terms))
    };
    match term.kind() {
        Kind::Number(_) | Kind::Symbol(_) | Kind::Variable => Some(Term::int(0)),
        Kind::Sum(terms) => chain(terms, &|_| Some(Term::int(1))),
        Kind::Product(factors) => {
            chain(factors, &|index| Some(Term::product(factors[..index].iter().chain(&factors[index + 1..]).copied())))
        }
        Kind::Power(base, n) => chain(&[base, n], &|index| {
            Some(if index == 0 { n * base.pow(n - Term::int(1)) } else { term * base.log() })
        }),
        Kind::Call(INTEGRAL, [integrand]) => variable.is_x().then_some(*integrand),
        Kind::Call(SUBSTITUTION, [inner, value]) if variable.is_x() => Some(of(*inner)?.at(*value) * of(*value)?),
        Kind::Call(ROOT_SUM, [polynomial, summand]) if of(*polynomial)?.is_zero() => {
            Some(Term::inert_call(ROOT_SUM, &[*polynomial, of(*summand)?]))
        }
        Kind::Call(DERIVATIVE, arguments @ [order, function, argument]) => chain(arguments, &|index| {
            (index == 2).then(|| Term::inert_call(DERIVATIVE, &[*order + Term::int(1), *function, *argument]))
        }),
        Kind::Call(head, [argument]) if term::COMPLEX_PARTS.contains(&head) => {
            Some(Term::call(head, &[of(*argument)?]))
        }
        Kind::Call(term::LIST, items) => chain(items, &|_| None),
        Kind::Call(head, arguments) => chain(arguments, &|index| term::knowledge()?.derivative(head, arguments, index)),
    }
}
