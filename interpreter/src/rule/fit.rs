//! Works out, from a rule's pattern and conditions, which outlines it can apply to.
//!
//! What is not understood restricts nothing.

use super::formula::{Clause, Condition, Formula};
use super::outline::{ANYTHING, Base, Base::*, Exponent, Exponent::*, Kinds, Outline, kinds};
use super::pattern::{Monomial, Operands, Pattern, Slot};
use super::primitives::Role;
use crate::syntax::Comparison;

/// The outlines that a rule can apply to.
#[derive(Clone)]
pub struct Fit {
    /// Some factor is of each of these kinds, and every factor of an allowed one.
    pub demands: [Kinds; 3],
    pub allowed: Kinds,
    pub counts: [usize; 2],
    /// The factors of a product that the pattern may take for a single thing, as `a + b/x` takes `(1 + x)/x`.
    pub as_one: Kinds,
}

impl Fit {
    const ANY: Self = Self { demands: [ANYTHING; 3], allowed: ANYTHING, counts: [0, usize::MAX], as_one: 0 };

    pub fn of(rule: &Clause) -> Self {
        let analysis = Analysis(&rule.conditions);
        match &rule.patterns[0] {
            Pattern::Name(_) | Pattern::Sum(..) => Self::ANY,
            Pattern::Product(operands) => analysis.product(operands),
            only => Self { allowed: analysis.factor(only), counts: [1, 1], as_one: as_one(only), ..Self::ANY },
        }
    }

    pub fn admits(&self, &Outline { kinds, count }: &Outline) -> bool {
        kinds & !self.allowed == 0
            && (self.counts[0]..=self.counts[1]).contains(&count)
            && self.demands.iter().all(|demand| kinds & demand != 0)
            || count > 1 && kinds & !self.as_one == 0
            || count == 0
    }
}

fn as_one(pattern: &Pattern) -> Kinds {
    match pattern {
        Pattern::Power(base, exponent) if exponent.is_optional() => as_one(base),
        Pattern::Polynomial(..) => kinds(|b| b == X, |_| true) | kinds(Base::is_sum, |n| matches!(n, One | AboveOne)),
        Pattern::Name(_) | Pattern::Sum(..) | Pattern::Product(_) => ANYTHING,
        _ => 0,
    }
}

/// Whether the monomials of a pattern can match such a base.
fn fits_monomials(monomials: &[Monomial], base: Base) -> bool {
    let degree =
        |monomial: &Monomial| if let Pattern::Number(n) = &monomial.exponent { Some(n.to_i64()) } else { None };
    let required = || monomials.iter().filter(|monomial| !monomial.may_be_absent);
    let up_to = |highest: i64| {
        monomials.iter().any(|monomial| degree(monomial).is_none_or(|n| n == Some(highest)))
            && required().filter_map(degree).all(|n| n.is_some_and(|n| (0..=highest).contains(&n)))
    };
    match base {
        X => required().count() < 2,
        Linear => up_to(1),
        Quadratic => up_to(2),
        Monomials => monomials.iter().any(|monomial| !matches!(degree(monomial), Some(Some(0..=2)))),
        AlgebraicSum | Nested => true,
        Constant | OtherSum | Call => false,
    }
}

/// What is supposed of the value of one name.
#[derive(Clone, Copy)]
enum Supposed {
    Base(Base),
    Exponent(Exponent),
}

/// Reads a pattern in the light of these conditions.
struct Analysis<'a>(&'a [Condition]);

impl Analysis<'_> {
    fn product(&self, operands: &Operands) -> Fit {
        let (mut fit, mut demands) = (Fit { allowed: 0, ..Fit::ANY }, Vec::new());
        for operand in &operands.single {
            let kinds = self.factor(&operand.pattern);
            fit.allowed |= kinds;
            demands.extend((!operand.may_be_absent).then_some(kinds));
        }
        fit.counts = [operands.required, operands.single.len()];
        match (operands.rest, &operands.single[..]) {
            (Some(rest), _) => {
                let must_pass = |test: Role| self.0.iter().any(|condition| asks(condition, test, rest.slot));
                let is_sum = must_pass(Role::IsSum) && operands.number.is_none();
                let kinds = match () {
                    () if is_sum => kinds(Base::is_sum, |n| n == One),
                    () if must_pass(Role::Polynomial) => {
                        kinds(|_| true, |n| matches!(n, One | AboveOne | OtherConstant))
                    }
                    () if must_pass(Role::Rational) => kinds(|_| true, |n| n.is_integer() || n == OtherConstant),
                    () => ANYTHING,
                };
                fit.allowed |= kinds;
                demands.extend((!rest.optional).then_some(kinds));
                fit.counts = [operands.required + usize::from(!rest.optional), usize::MAX];
            }
            (None, [only]) => fit.as_one = as_one(&only.pattern),
            _ => {}
        }
        demands.sort_by_key(|kinds| kinds.count_ones());
        fit.demands.iter_mut().zip(demands).for_each(|(place, demand)| *place = demand);
        fit
    }

    /// The kinds of factor that a pattern can match.
    fn factor(&self, pattern: &Pattern) -> Kinds {
        match pattern {
            Pattern::Power(base, n) => {
                let powers =
                    kinds(|kind| self.fits_base(base, kind), |kind| kind != One && self.fits_exponent(n, kind));
                match **base {
                    _ if !(n.is_optional() && self.fits_exponent(n, One)) => powers,
                    Pattern::Name(_) => powers | kinds(|kind| self.fits_base(base, kind), |kind| kind == One),
                    _ => powers | self.factor(base),
                }
            }
            Pattern::Polynomial(monomials, _) => {
                kinds(|base| fits_monomials(monomials, base), |n| n == One)
                    | kinds(|base| base == X && fits_monomials(monomials, X), |_| true)
                    | kinds(Base::is_sum, |n| n == AboveOne && monomials.len() > 2)
            }
            Pattern::Variable | Pattern::Call(..) => kinds(|base| self.fits_base(pattern, base), |n| n == One),
            Pattern::Sum(operands, _) if operands.needs_several() => kinds(Base::is_sum, |n| n == One),
            _ => ANYTHING,
        }
    }

    fn fits_base(&self, pattern: &Pattern, base: Base) -> bool {
        match pattern {
            Pattern::Name(name) => (name.wild || base == Constant) && self.allows(name.slot, Supposed::Base(base)),
            Pattern::Variable => base == X,
            Pattern::Number(_) | Pattern::Constant(_) => base == Constant,
            Pattern::Call(..) => matches!(base, Call | Constant),
            Pattern::Polynomial(monomials, _) => fits_monomials(monomials, base),
            Pattern::Sum(operands, _) if operands.needs_several() => !matches!(base, X | Call),
            _ => true,
        }
    }

    fn fits_exponent(&self, pattern: &Pattern, exponent: Exponent) -> bool {
        match pattern {
            Pattern::Name(name) => {
                (name.wild || exponent != Varying) && self.allows(name.slot, Supposed::Exponent(exponent))
            }
            Pattern::Number(number) => Exponent::of_number(number) == exponent,
            _ => true,
        }
    }

    fn allows(&self, slot: Slot, supposed: Supposed) -> bool {
        self.0.iter().all(|condition| truth(condition, slot, supposed) != Some(false))
    }
}

/// Whether a condition is, or has among its conjuncts, this test of a name.
fn asks(condition: &Condition, test: Role, slot: Slot) -> bool {
    match condition {
        Condition::And(parts) => parts.iter().any(|part| asks(part, test, slot)),
        Condition::Or(parts) => parts.iter().all(|part| asks(part, test, slot)),
        Condition::HasValue(Formula::Primitive(primitive, arguments)) => {
            matches!(arguments[..], [Formula::Name(name)] if name == slot) && primitive.role == test
        }
        _ => false,
    }
}

/// Whether a condition holds, if that follows from what is supposed of one name.
fn truth(condition: &Condition, slot: Slot, supposed: Supposed) -> Option<bool> {
    let connected = |parts: &[Condition], decisive: bool| {
        let truths = || parts.iter().map(|part| truth(part, slot, supposed));
        if truths().any(|truth| truth == Some(decisive)) { Some(decisive) } else { truths().reduce(Option::and)? }
    };
    let is_it = |formula: &Formula| matches!(formula, Formula::Name(name) if *name == slot);
    match (condition, supposed) {
        (Condition::And(parts), _) => connected(parts, false),
        (Condition::Or(parts), _) => connected(parts, true),
        (Condition::Not(inner), _) => truth(inner, slot, supposed).map(|held| !held),
        (Condition::HasValue(Formula::Primitive(test, arguments)), _) => match (&arguments[..], supposed) {
            ([only], Supposed::Base(base)) if is_it(only) => base.passes(test.role),
            ([only], Supposed::Exponent(n)) if is_it(only) => n.passes(test.role, false),
            ([Formula::Product(factors)], Supposed::Exponent(n)) => match &factors[..] {
                [Formula::Number(k), name] if k.to_i64() == Some(2) && is_it(name) => n.passes(test.role, true),
                _ => None,
            },
            _ => None,
        },
        (Condition::Compare(comparison, a, b), Supposed::Exponent(n)) => {
            let (number, first) = match (a, b) {
                (name, Formula::Number(number)) if is_it(name) => (number.to_i64()?, true),
                (Formula::Number(number), name) if is_it(name) => (number.to_i64()?, false),
                _ => return None,
            };
            let (above, strictly) = match comparison {
                Comparison::Less => (false, true),
                Comparison::LessOrEqual => (false, false),
                Comparison::Greater => (true, true),
                Comparison::GreaterOrEqual => (true, false),
                Comparison::Equal | Comparison::Unequal => return None,
            };
            n.is_beyond(number as f64, above == first, strictly)
        }
        _ => None,
    }
}
