//! Simplifies a term by the facts.

use super::signs::is;
use super::{Signs, current, is_real, is_whole, variable};
use crate::algebra;
use crate::term::{self, INTEGRAL, Kind, SUBSTITUTION, Term};

/// The term with each parameter that an equation fixes replaced by its value.
pub fn with_values(term: Term) -> Term {
    if !term::is_apart() {
        return term;
    }
    current().values.iter().fold(term, |term, (parameter, value)| term.substitute(*parameter, *value))
}

/// A term that is equal wherever the facts hold: `a` for `sqrt(a^2)`, 0 for `sin(n*Pi)`, `-x` for `abs(x)`.
///
/// Functions simplify by their `values`, and powers here. Open integrals stay as they are, since x may be bound there.
pub fn refine(term: Term) -> Term {
    if !super::any() {
        return term;
    }
    let constrained = current().real.contains(&variable());
    let is_open = |part: Term| matches!(part.kind(), Kind::Call(INTEGRAL | SUBSTITUTION, _));
    let named = with_values(term).replace(&mut |part| match () {
        () if part.is_x() && constrained => Some(variable()),
        () => (is_open(part) || !part.has_x()).then_some(part),
    });
    refined(named).substitute(variable(), Term::x())
}

fn refined(term: Term) -> Term {
    if term.children().is_empty() || !term.has_parameter() {
        return term;
    }
    term::memoized(term, move || {
        let children: Vec<Term> = term.children().iter().map(|child| refined(*child)).collect();
        let term = term.with_children(&children);
        match term.kind() {
            Kind::Power(base, n) if !n.is_integer() => power(base, n).unwrap_or(term),
            _ => term,
        }
    })
}

/// A shorter form of a power.
fn power(base: Term, n: Term) -> Option<Term> {
    if base.as_i64() == Some(-1) && !n.has_x() {
        let odd = algebra::expand(n)
            .terms()
            .iter()
            .copied()
            .filter(|term| !is_whole(*term / Term::int(2)))
            .collect::<Vec<_>>();
        let n = Term::sum(odd);
        return Some(if is_whole((n + Term::int(1)) / Term::int(2)) { base } else { base.pow(n) });
    }
    if base.is_zero() && !n.has_x() {
        return is(n, Signs::POSITIVE).then_some(base);
    }
    let factored = (base.is_sum() && !base.has_x() && base.leaves() < 64).then(|| algebra::factor(base));
    let forms = [base].into_iter().chain(factored).map(|base| {
        let (mut outside, mut inside) = (Vec::new(), Vec::new());
        for factor in base.factors() {
            let (root, k) = (factor.base(), factor.exponent());
            match () {
                () if factor.has_x() || k.is_one() || !is_real(k) => inside.push(*factor),
                () if is(root, Signs::NOT_NEGATIVE) => outside.push(root.pow(k * n)),
                () if is(root, Signs::NOT_POSITIVE) && is_whole(k / Term::int(2)) => outside.push((-root).pow(k * n)),
                // An absolute value of the variable would keep most rules from the integrand.
                () if is_real(root)
                    && is_whole(k / Term::int(2))
                    && (k * n).is_integer()
                    && !root.contains(variable()) =>
                {
                    outside.push(Term::call("abs", &[root]).pow(k * n));
                }
                () => inside.push(*factor),
            }
        }
        Term::product(outside) * Term::product(inside).pow(n)
    });
    forms.filter(|form| form.leaves() < base.pow(n).leaves()).min_by_key(|form| form.leaves())
}
