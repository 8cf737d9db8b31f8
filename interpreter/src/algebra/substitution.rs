//! Writes a term as a function of one of its parts.

use super::{Field, Fraction, Univariate, compact, expand_in_x, is_rational_function, rational_value};
use crate::term::{Kind, Term, limits};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A smaller term is quicker to change again than to look up.
const FEWEST_LEAVES_TO_REMEMBER: u32 = 24;

/// The f with `term = f(kernel)`. Where x is left outside the kernel it becomes `inverse`, and without one there is no f.
pub fn in_terms_of(term: Term, kernel: Term, inverse: Option<Term>) -> Option<Term> {
    changed(term, kernel, Term::x(), inverse)
}

/// The term with `name` in place of the kernel, also in its powers. x stays where it occurs outside the kernel.
pub fn with_name_for(term: Term, kernel: Term, name: Term) -> Option<Term> {
    changed(term, kernel, name, Some(Term::x()))
}

fn changed(term: Term, whole: Term, name: Term, inverse: Option<Term>) -> Option<Term> {
    let (constant, kernel) = whole.split_constant_factor();
    let value = name / constant;
    whole
        .has_x()
        .then(|| Change { whole, name, kernel, value, inverse, done: FxHashMap::default(), depth: 0 }.of(term))?
}

/// The rational f with `term = f(inner)`, for two rational functions of x.
///
/// Modulo the numerator of `inner - t`, such a term is `f(t)`, which is free of x.
pub fn decompose(term: Term, inner: Term) -> Option<Term> {
    let t = Term::symbol("#t");
    let field = (is_rational_function(term) && is_rational_function(inner)).then(|| Field::new(&[term, inner]))?;
    let parts =
        |fraction: Fraction| <[_; 2]>::from(fraction.polynomials()).map(|p| Univariate::of(&field.fraction(&p)));
    let ([above, below], [modulus, _]) = (parts(field.import(term)), parts(field.import(inner - t)));
    let degree = modulus.len().checked_sub(1).filter(|degree| *degree > 0)?;
    if (above.len().max(below.len()) - 1) % degree != 0 {
        return None;
    }
    let (above, below) = (above.modulo(&modulus), below.modulo(&modulus));
    let top = below.len().checked_sub(1)?;
    let value = &above.coefficient(top) / &below.coefficient(top);
    (&above - &below.scale(&value)).is_zero().then(|| value.factored().term().substitute(t, Term::x()))
}

struct Change {
    whole: Term,
    /// The new variable.
    name: Term,
    /// The whole without its constant factor, and that in the new variable.
    kernel: Term,
    value: Term,
    inverse: Option<Term>,
    done: FxHashMap<Term, Option<Term>>,
    depth: u16,
}

impl Change {
    fn of(&mut self, term: Term) -> Option<Term> {
        if !term.has_x() {
            return Some(term);
        }
        let is_large = term.leaves() > FEWEST_LEAVES_TO_REMEMBER;
        if let Some(known) = is_large.then(|| self.done.get(&term)).flatten() {
            return *known;
        }
        limits::spend(4);
        // What is left after taking out the kernel is a new term, so the nesting of the first does not bound this.
        self.depth += 1;
        if self.depth > limits::DEPTH {
            limits::stop(limits::Stop::TooDeep);
        }
        let changed = self.directly(term).or_else(|| match term.kind() {
            Kind::Variable => self.inverse,
            _ => {
                let mut children = SmallVec::<[Term; 8]>::from_slice(term.children());
                for child in &mut children {
                    *child = self.of(*child)?;
                }
                Some(if children[..] == *term.children() { term } else { term.with_children(&children) })
            }
        });
        self.depth -= 1;
        self.done.extend(is_large.then_some((term, changed)));
        changed
    }

    fn directly(&mut self, term: Term) -> Option<Term> {
        if term == self.whole {
            return Some(self.name);
        }
        match (self.kernel.kind(), term.kind()) {
            _ if term == self.kernel => Some(self.value),
            (Kind::Power(base, unit), _) if term.base() == base => {
                let (multiple, left) = multiple_of(term.exponent(), unit)?;
                Some(self.value.pow(multiple) * self.of(base.pow(left))?)
            }
            (Kind::Product(factors), Kind::Product(present)) => {
                let first = present.iter().find(|factor| factor.base() == factors[0].base())?;
                let multiple = Term::number(rational_value(first.exponent() / factors[0].exponent())?.clone());
                let rest = multiple.is_integer().then(|| term / self.kernel.pow(multiple))?;
                let shrunk = rest.split_constant_factor().1.leaves() < term.split_constant_factor().1.leaves();
                Some(self.value.pow(multiple) * shrunk.then(|| self.of(rest))??)
            }
            (Kind::Sum(parts), Kind::Sum(terms)) => {
                let (unit, last) = parts[parts.len() - 1].split_constant_factor();
                let like = terms.iter().find(|term| term.split_constant_factor().1 == last)?;
                let ratio = like.split_constant_factor().0 / unit;
                let rest = term - self.kernel.distribute(ratio);
                let varying = |sum: Term| sum.terms().iter().filter(|term| term.has_x()).count();
                // Any linear sum is linear in a linear kernel, which is of no use unless it is a multiple.
                let shifted = last.is_x() && varying(self.kernel) == 1 && !super::is_zero(rest.split_constant_term().0);
                let whole = !shifted && varying(rest) + varying(self.kernel) == varying(term);
                Some(ratio * self.value + whole.then(|| self.of(compact(rest)))??)
            }
            _ => None,
        }
    }
}

/// The integer k and the constant r with `exponent = k*unit + r`. Of a constant unit, r is 0.
fn multiple_of(exponent: Term, unit: Term) -> Option<(Term, Term)> {
    let split = |term: Term| if unit.has_x() { expand_in_x(term).split_constant_term() } else { (Term::int(0), term) };
    let ((offset, varying), (unit_offset, unit_varying)) = (split(exponent), split(unit));
    let multiple = Some(super::together(varying / unit_varying))
        .filter(|multiple| multiple.is_integer() && !multiple.is_zero())?;
    Some((multiple, compact(offset - unit_offset.distribute(multiple))))
}
