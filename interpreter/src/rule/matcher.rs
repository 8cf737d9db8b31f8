//! Matches a pattern against a term, in any order of terms and factors.
//!
//! Each function calls `then` for one way of matching after another, until `then` accepts. Bindings are undone when it
//! does not.

use super::pattern::{Monomial, Name, Operand, Operands, Pattern, Slot};
use super::symbols;
use crate::algebra;
use crate::term::{Kind, Term, feature, limits, same_name};
use smallvec::SmallVec;

/// The value of each name of a rule.
pub type Bindings = [Option<Term>];
pub type Then<'a> = &'a mut dyn FnMut(&mut Bindings) -> bool;

/// A power of a sum beyond this is not multiplied out to see whether it cancels.
const HIGHEST_HIDDEN_POWER: i64 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Sum,
    Product,
}

impl Operation {
    /// The operation on some of the operands of one term, and perhaps on one more.
    fn apply(self, some: &[Term], more: Option<Term>) -> Term {
        match self {
            Self::Sum => more.into_iter().fold(Term::from_sorted_terms(some), |sum, term| sum + term),
            Self::Product if more.is_none() => Term::from_some_factors(some),
            Self::Product => Term::product(some.iter().copied().chain(more)),
        }
    }

    fn neutral(self) -> Term {
        Term::int((self == Self::Product).into())
    }
}

impl Pattern {
    #[inline]
    pub fn matches(&self, term: Term, bindings: &mut Bindings, then: Then) -> bool {
        match self {
            Self::Name(name) if name.fresh => self.assign(term, bindings) == Some(true) && then(bindings),
            Self::Name(name) => (name.wild || !term.has_x()) && bind(name.slot, term, bindings, then),
            _ => self.may_match(term) && self.matches_parts(term, bindings, then),
        }
    }

    /// Whether the term matches, if that is told without a search: for a fresh name, or where it plainly does not.
    #[inline]
    pub fn assign(&self, term: Term, bindings: &mut Bindings) -> Option<bool> {
        match self {
            Self::Name(name) if name.fresh => {
                bindings[name.slot] = Some(term);
                Some(name.wild || !term.has_x())
            }
            _ => (!self.may_match(term)).then_some(false),
        }
    }

    /// A quick test of the outermost operation and of the leaves right under it.
    pub fn may_match(&self, term: Term) -> bool {
        match (self, term.kind()) {
            (Self::Power(base, exponent), Kind::Power(b, n)) => {
                base.may_be(b) && exponent.may_be(n) || exponent.is_optional() && base.may_be(term)
            }
            (Self::Power(base, exponent), _) => exponent.is_optional() && base.may_be(term),
            _ => self.may_be(term),
        }
    }

    /// A quick test of the outermost operation. It decides for a pattern that holds no name.
    #[inline]
    fn may_be(&self, term: Term) -> bool {
        match (self, term.kind()) {
            (Self::Name(name), _) => name.wild || !term.has_x(),
            (Self::Variable, kind) => matches!(kind, Kind::Variable),
            (Self::Number(expected), kind) => matches!(kind, Kind::Number(number) if expected == number),
            (Self::Constant(expected), kind) => matches!(kind, Kind::Symbol(name) if same_name(expected, name)),
            (Self::Call(expected, _), kind) => matches!(kind, Kind::Call(head, _) if same_name(expected, head)),
            (Self::Sum(operands, _), kind) => {
                matches!(kind, Kind::Sum(_) | Kind::Product(_)) || !operands.needs_several()
            }
            (Self::Product(operands), kind) => matches!(kind, Kind::Product(_)) || !operands.needs_several(),
            (Self::Polynomial(..), _) => term.has_x() && term.features() & !(feature::VARIABLE | feature::RADICAL) == 0,
            (Self::Power(..) | Self::Record(_), _) => true,
        }
    }

    /// Goes on where [`Self::may_match`] has passed.
    fn matches_parts(&self, term: Term, bindings: &mut Bindings, then: Then) -> bool {
        limits::spend(1);
        match (self, term.kind()) {
            (Self::Name(name), _) => bind(name.slot, term, bindings, then),
            (Self::Variable | Self::Number(_) | Self::Constant(_), _) => then(bindings),
            (Self::Call(_, patterns), _) => matches_each(patterns, term.children(), bindings, then),
            (Self::Record(fields), _) => matches_fields(fields, term, bindings, then),
            (Self::Power(base, exponent), kind) => {
                let mut as_power = |b: Term, n: Term, bindings: &mut Bindings| {
                    exponent.may_be(n) && base.matches(b, bindings, &mut |bindings| exponent.matches(n, bindings, then))
                };
                let bare = matches!(**base, Self::Name(_) | Self::Variable);
                match kind {
                    Kind::Power(b, n) if as_power(b, n, bindings) => true,
                    Kind::Power(..) if bare => false,
                    _ => exponent.is_optional() && as_power(term, Term::int(1), bindings),
                }
            }
            (Self::Product(operands), _) => {
                let factors = if term.is_one() { &[] } else { term.factors() };
                operands.matches(Operation::Product, factors, bindings, then)
                    || operands.matches_varying_factors_as_one(term, bindings, then)
            }
            (Self::Sum(operands, slot), _) => bind(*slot, term, bindings, &mut |bindings| {
                let terms = if term.is_zero() { &[] } else { term.terms() };
                operands.matches(Operation::Sum, terms, bindings, then)
                    || multiplied_out(term)
                        .is_some_and(|sum| operands.matches(Operation::Sum, sum.terms(), bindings, then))
            }),
            (Self::Polynomial(monomials, slot), _) => {
                may_have_few_terms(term, monomials)
                    && algebra::coefficients(term).is_some_and(|terms| {
                        terms.len() <= monomials.len()
                            && bind(*slot, term, bindings, &mut |bindings| {
                                matches_monomials(monomials, &terms, bindings, then)
                            })
                    })
            }
        }
    }

    /// Binds the names of an absent operand so that it vanishes: an exponent to 0 in a product, a factor to 0 in a sum.
    fn absent(&self, from: Operation, bindings: &mut Bindings, then: Then) -> bool {
        let mut fill = |bindings: &mut Bindings| {
            let mut filled = SmallVec::<[_; 24]>::from_slice(bindings);
            self.fill(Term::int(1), &mut filled);
            then(&mut filled)
        };
        let vanishing = match (self, from) {
            (Self::Name(name), _) => return bind(name.slot, from.neutral(), bindings, then),
            (Self::Power(_, exponent), Operation::Product) => exponent.as_ref().as_name(),
            (Self::Product(factors), Operation::Sum) => factors.constant.or(factors.rest),
            _ => None,
        };
        vanishing.is_some_and(|name| bind(name.slot, Term::int(0), bindings, &mut fill))
    }

    /// Gives each unbound name a harmless value.
    fn fill(&self, value: Term, bindings: &mut Bindings) {
        let one = Term::int(1);
        let default = |name: &Name, sum: bool| if sum && name.optional { Term::int(0) } else { one };
        match self {
            Self::Name(name) => _ = bindings[name.slot].get_or_insert(value),
            Self::Sum(operands, _) | Self::Product(operands) => {
                for name in operands.constant.iter().chain(&operands.rest) {
                    bindings[name.slot].get_or_insert(default(name, matches!(self, Self::Sum(..))));
                }
                operands.single.iter().for_each(|operand| operand.pattern.fill(one, bindings));
            }
            Self::Polynomial(monomials, _) => monomials.iter().for_each(|monomial| {
                monomial.coefficient.fill(Term::int((!monomial.may_be_absent).into()), bindings);
                monomial.exponent.fill(one, bindings);
            }),
            Self::Power(base, exponent) => [base, exponent].iter().for_each(|part| part.fill(one, bindings)),
            Self::Call(_, arguments) => arguments.iter().for_each(|argument| argument.fill(one, bindings)),
            Self::Variable | Self::Number(_) | Self::Constant(_) | Self::Record(_) => {}
        }
    }

    /// Like `matches`, but 1 stands for something absent, which only an optional name or the number itself takes.
    fn matches_implicit(&self, term: Term, bindings: &mut Bindings, then: Then) -> bool {
        !(term.is_one() && self.as_name().is_some_and(|name| !name.optional)) && self.matches(term, bindings, then)
    }
}

pub fn matches_each(patterns: &[Pattern], terms: &[Term], bindings: &mut Bindings, then: Then) -> bool {
    if patterns.len() != terms.len() {
        return false;
    }
    for (index, (pattern, term)) in patterns.iter().zip(terms).enumerate() {
        match pattern.assign(*term, bindings) {
            Some(true) => {}
            Some(false) => return false,
            None if index + 1 == terms.len() => return pattern.matches_parts(*term, bindings, then),
            None => {
                let (patterns, terms) = (&patterns[index + 1..], &terms[index + 1..]);
                return pattern
                    .matches_parts(*term, bindings, &mut |bindings| matches_each(patterns, terms, bindings, then));
            }
        }
    }
    then(bindings)
}

fn matches_fields(fields: &[(String, Pattern)], record: Term, bindings: &mut Bindings, then: Then) -> bool {
    let [(name, pattern), others @ ..] = fields else { return then(bindings) };
    symbols::field(record, name).is_some_and(|value| {
        pattern.matches(value, bindings, &mut |bindings| matches_fields(others, record, bindings, then))
    })
}

#[inline]
fn bind(slot: Slot, term: Term, bindings: &mut Bindings, then: Then) -> bool {
    if let Some(bound) = bindings[slot] {
        return same_value(bound, term) && then(bindings);
    }
    bindings[slot] = Some(term);
    let accepted = then(bindings);
    bindings[slot] = None;
    accepted
}

#[inline(never)]
fn same_value(a: Term, b: Term) -> bool {
    let plain = |term: Term| term.children().is_empty() || term.as_list().is_some();
    a == b || a.features() == b.features() && !(plain(a) && plain(b)) && algebra::are_equal(a, b)
}

/// Runs `job` on the items but one.
#[inline]
fn without<T: Copy>(items: &[T], place: usize, job: impl FnOnce(&[T]) -> bool) -> bool {
    let mut others = SmallVec::<[T; 8]>::new();
    job(match (&items[..place], &items[place + 1..]) {
        ([], rest) | (rest, []) => rest,
        (before, after) => {
            before.iter().chain(after).for_each(|item| others.push(*item));
            &others
        }
    })
}

impl Operands {
    fn matches(&self, operation: Operation, operands: &[Term], bindings: &mut Bindings, then: Then) -> bool {
        if self.rest.is_none() && operands.iter().filter(|operand| operand.has_x()).count() > self.single.len() {
            return false;
        }
        operands.len() >= self.required
            && self.may_all_be_met(operands)
            && self.matches_from(0, operation, operands, bindings, then)
    }

    /// A quick test that each pattern that must be present can have an operand of its own.
    fn may_all_be_met(&self, operands: &[Term]) -> bool {
        let (mut wanted, mut count) = (0_u64, 0);
        operands.len() > 64
            || self.single.iter().filter(|single| !single.may_be_absent).all(|Operand { pattern, glance, .. }| {
                let fits = |operand: &Term| glance.admits(*operand) && pattern.may_match(*operand);
                let fitting = operands.iter().fold(0, |bits, operand| bits << 1 | u64::from(fits(operand)));
                (wanted, count) = (wanted | fitting, count + 1);
                fitting != 0 && wanted.count_ones() >= count
            })
    }

    fn matches_from(
        &self,
        index: usize,
        operation: Operation,
        left: &[Term],
        bindings: &mut Bindings,
        then: Then,
    ) -> bool {
        let Some(operand) = self.single.get(index) else { return self.matches_rest(operation, left, bindings, then) };
        (0..left.len()).any(|taken| {
            operand.glance.admits(left[taken])
                && operand.pattern.matches(left[taken], bindings, &mut |bindings| {
                    without(left, taken, |left| self.matches_from(index + 1, operation, left, bindings, then))
                })
        }) || operand.may_be_absent
            && operand.pattern.absent(operation, bindings, &mut |bindings| {
                self.matches_from(index + 1, operation, left, bindings, then)
            })
    }

    fn matches_rest(&self, operation: Operation, left: &[Term], bindings: &mut Bindings, then: Then) -> bool {
        let constants = if self.constant.is_some() { left.partition_point(|operand| !operand.has_x()) } else { 0 };
        let (constant, rest) = left.split_at(constants);
        let fits = |name: Option<Name>, operands: &[Term]| match name {
            Some(name) => name.optional || !operands.is_empty(),
            None => operands.is_empty(),
        };
        if !fits(self.constant, constant) || !fits(self.rest, rest) {
            return false;
        }
        let undo_number =
            self.number.as_ref().map(|n| Term::number(if operation == Operation::Sum { -n } else { n.recip() }));
        let value = |operands: &[Term], undo: Option<Term>| operation.apply(operands, undo);
        let mut bind_rest = |undo: Option<Term>, bindings: &mut Bindings| match self.rest {
            Some(name) => bind(name.slot, value(rest, undo), bindings, then),
            None => then(bindings),
        };
        match self.constant {
            Some(name) => {
                bind(name.slot, value(constant, undo_number), bindings, &mut |bindings| bind_rest(None, bindings))
            }
            None => bind_rest(undo_number, bindings),
        }
    }

    /// Lets `c*(a + b*x^n)^p?` match a product such as `c*(1 + x)/x`.
    fn matches_varying_factors_as_one(&self, term: Term, bindings: &mut Bindings, then: Then) -> bool {
        let factors = term.factors();
        let constants = factors.partition_point(|factor| !factor.has_x());
        if self.single.len() != 1 || self.rest.is_some() || factors.len() < constants + 2 {
            return false;
        }
        let regrouped: Vec<Term> =
            factors[..constants].iter().copied().chain([term.split_constant_factor().1]).collect();
        self.matches_from(0, Operation::Product, &regrouped, bindings, then)
    }
}

/// The sum, if `term` holds a constant times a sum in x.
fn multiplied_out(term: Term) -> Option<Term> {
    let nested = |term: &Term| match term.factors() {
        [.., constant, sum] => sum.is_sum() && sum.has_x() && !constant.has_x(),
        _ => false,
    };
    term.terms().iter().any(nested).then(|| {
        Term::sum(term.terms().iter().map(|term| {
            let (constant, varying) = term.split_constant_factor();
            varying.distribute(constant)
        }))
    })
}

/// A quick test, so that `(1 + x)^100` is never expanded to learn that it is no binomial.
fn may_have_few_terms(term: Term, monomials: &[Monomial]) -> bool {
    let degree = |factor: &Term| match factor.base().kind() {
        Kind::Sum(_) if factor.has_x() => factor.exponent().as_i64().filter(|n| *n > 0),
        _ => (!factor.has_x() || factor.base().is_x()).then_some(0),
    };
    let total = |term: &Term| {
        term.factors().iter().try_fold(0_i64, |total, factor| Some(total.saturating_add(degree(factor)?)))
    };
    let is_linear = || monomials.iter().all(|m| matches!(&m.exponent, Pattern::Number(n) if n.is_zero() || n.is_one()));
    term.has_x()
        && term.features() & !(feature::VARIABLE | feature::RADICAL) == 0
        && match term.kind() {
            Kind::Power(base, _) if base.is_sum() => total(&term).is_some_and(|degree| degree < monomials.len() as i64),
            Kind::Product([.., a, _]) if a.has_x() && is_linear() && algebra::is_polynomial(term) => false,
            _ => term.terms().iter().all(|term| total(term).is_some_and(|degree| degree <= HIGHEST_HIDDEN_POWER)),
        }
}

fn matches_monomials(monomials: &[Monomial], terms: &[(Term, Term)], bindings: &mut Bindings, then: Then) -> bool {
    let [monomial, monomials @ ..] = monomials else { return terms.is_empty() && then(bindings) };
    let constant = matches!(&monomial.exponent, Pattern::Number(n) if n.is_zero());
    let present =
        terms.iter().enumerate().filter(|(_, (_, exponent))| exponent.is_zero() == constant).any(|(taken, term)| {
            monomial.exponent.matches_implicit(term.1, bindings, &mut |bindings| {
                let mut next = |bindings: &mut Bindings| {
                    without(terms, taken, |left| matches_monomials(monomials, left, bindings, then))
                };
                if constant {
                    monomial.coefficient.matches(term.0, bindings, &mut next)
                } else {
                    monomial.coefficient.matches_implicit(term.0, bindings, &mut next)
                }
            })
        });
    present
        || monomial.may_be_absent
            && terms.len() <= monomials.len()
            && monomial
                .coefficient
                .matches(Term::int(0), bindings, &mut |bindings| matches_monomials(monomials, terms, bindings, then))
}
