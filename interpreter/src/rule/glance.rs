//! What a pattern needs of the ingredients of a term. Two words decide most matches that fail.

use super::formula::{Clause, Condition, Formula};
use super::pattern::{Operands, Pattern, Slot};
use super::primitives::Role;
use crate::term::Term;
use crate::term::ingredients::{self, *};

#[derive(Clone, Copy, Debug)]
pub struct Glance {
    /// The outermost operation is one of these.
    pub outermost: Ingredients,
    /// All of these are somewhere in the term.
    pub needed: Ingredients,
}

impl Glance {
    pub const ANY: Self = Self { outermost: Ingredients::MAX, needed: 0 };

    pub fn of(pattern: &Pattern) -> Self {
        Self { outermost: outermost(pattern), needed: needed(pattern, &[]) }
    }

    /// The same with the exponents that the conditions keep from being integers.
    pub fn of_clause(clause: &Clause) -> Self {
        let fractional: Vec<Slot> = clause.conditions.iter().filter_map(no_integer).collect();
        Self { needed: needed(&clause.patterns[0], &fractional), ..Self::of(&clause.patterns[0]) }
    }

    #[inline(always)]
    pub fn admits(self, term: Term) -> bool {
        self.outermost & term.outermost() != 0 && self.needed & !term.ingredients() == 0
    }
}

/// The name of which a condition says that it is no integer.
fn no_integer(condition: &Condition) -> Option<Slot> {
    let (test, is_denied) = if let Condition::Not(inner) = condition { (&**inner, true) } else { (condition, false) };
    let Condition::HasValue(Formula::Primitive(test, arguments)) = test else { return None };
    match (test.role, is_denied, &arguments[..]) {
        (Role::Integer, true, [Formula::Name(slot)]) | (Role::Fraction, false, [Formula::Name(slot)]) => Some(*slot),
        (Role::Odd, false, [Formula::Product(factors)]) => match &factors[..] {
            [Formula::Number(two), Formula::Name(slot)] if two.to_i64() == Some(2) => Some(*slot),
            _ => None,
        },
        _ => None,
    }
}

fn required(operands: &Operands) -> impl Iterator<Item = &Pattern> {
    operands.single.iter().filter(|operand| !operand.may_be_absent).map(|operand| &operand.pattern)
}

fn outermost(pattern: &Pattern) -> Ingredients {
    let alone = |operands: &Operands| match operands.needs_several() {
        true => 0,
        false => required(operands).next().map_or(Ingredients::MAX, outermost),
    };
    match pattern {
        Pattern::Variable => VARIABLE,
        Pattern::Number(_) => NUMBER,
        Pattern::Constant(_) => SYMBOL,
        Pattern::Call(head, _) => ingredients::function(head),
        Pattern::Power(base, exponent) => POWER | if exponent.is_optional() { outermost(base) } else { 0 },
        Pattern::Product(operands) => PRODUCT | alone(operands),
        Pattern::Sum(operands, _) => SUM | PRODUCT | alone(operands),
        Pattern::Name(_) | Pattern::Polynomial(..) | Pattern::Record(_) => Ingredients::MAX,
    }
}

/// The matcher may multiply out, which can make a power or a product, but nothing that is asked for here.
fn needed(pattern: &Pattern, fractional: &[Slot]) -> Ingredients {
    let of_all = |parts: &mut dyn Iterator<Item = &Pattern>| parts.fold(0, |all, part| all | needed(part, fractional));
    match pattern {
        Pattern::Constant(name) if *name == "Pi" => PI,
        Pattern::Constant(name) if *name == "I" => IMAGINARY,
        Pattern::Call(head, arguments) => ingredients::function(head) | of_all(&mut arguments.iter()),
        Pattern::Power(base, exponent) => {
            let is_root = match &**exponent {
                Pattern::Number(number) => !number.is_integer(),
                other => other.as_name().is_some_and(|name| fractional.contains(&name.slot)),
            };
            of_all(&mut [&**base, &**exponent].into_iter()) | if is_root { ROOT } else { 0 }
        }
        Pattern::Product(operands) => of_all(&mut required(operands)),
        Pattern::Sum(operands, _) => of_all(&mut required(operands)) | if operands.needs_several() { SUM } else { 0 },
        Pattern::Polynomial(monomials, _) if monomials.iter().filter(|it| !it.may_be_absent).count() > 1 => SUM,
        _ => 0,
    }
}
