//! Tests the conditions of a clause, backtracking over the ways in which they bind names.

use super::evaluate::Evaluator;
use super::formula::{Choice, Condition, Formula, Loop};
use super::matcher::{Bindings, Then};
use super::primitives::{Primitive, Role};
use crate::algebra;
use crate::facts::{self, Signs};
use crate::syntax::Comparison;
use crate::term::{self, Kind, Term};
use std::cmp::Ordering;
use std::slice::from_ref;

impl Evaluator<'_> {
    /// Goes on to `then` for each way in which the conditions from `start` on hold. A clause's own are `COUNTED`.
    pub(super) fn hold_from<const COUNTED: bool>(
        &self,
        conditions: &[Condition],
        start: usize,
        bindings: &mut Bindings,
        then: Then,
    ) -> bool {
        let reach = |index: usize| self.furthest.set(self.furthest.get().max(COUNTED.then_some(index)));
        for (index, condition) in conditions.iter().enumerate().skip(start) {
            if COUNTED && self.ignored.contains(&index) {
                continue;
            }
            reach(index);
            let mut next = |bindings: &mut Bindings| self.hold_from::<COUNTED>(conditions, index + 1, bindings, then);
            let held = match condition {
                Condition::And(parts) => return self.hold_from::<false>(parts, 0, bindings, &mut next),
                Condition::Compare(Comparison::Unequal, a, b) => return self.differ(a, b, bindings, &mut next),
                Condition::Bind(pattern, Choice::Value, formula) => {
                    let Some(value) = self.value(formula, bindings) else { return false };
                    let Some(held) = pattern.assign(value, bindings) else {
                        return pattern.matches(value, bindings, &mut next);
                    };
                    held
                }
                Condition::Bind(pattern, choice, formula) => {
                    let items = self.choices(*choice, formula, bindings).unwrap_or_default();
                    return items.iter().any(|item| pattern.matches(*item, bindings, &mut next));
                }
                _ => self.holds(condition, bindings),
            };
            if !held {
                return false;
            }
        }
        reach(conditions.len());
        then(bindings)
    }

    pub(super) fn choices(
        &self,
        choice: Choice,
        formula: &Formula,
        bindings: &mut Bindings,
    ) -> Option<&'static [Term]> {
        // The operands of a term need no list of their own.
        if let (Choice::Items, Formula::Primitive(Primitive { role: role @ (Role::Terms | Role::Factors), .. }, of)) =
            (choice, formula)
        {
            let whole = self.value(&of[0], bindings)?;
            let parts = if *role == Role::Terms { whole.terms() } else { whole.factors() };
            return Some(if parts.len() > 1 { whole } else { Term::list(parts) }.children());
        }
        let value = self.value(formula, bindings)?;
        if matches!(choice, Choice::Subterms) { varying_subterms(value) } else { value }.as_list()
    }

    /// Goes on to `then` if two values differ, and keeps the assumption that they do if that succeeds.
    fn differ(&self, left: &Formula, right: &Formula, bindings: &mut Bindings, then: Then) -> bool {
        let (Some(a), Some(b)) = (self.value(left, bindings), self.value(right, bindings)) else { return false };
        if !compare(Comparison::Unequal, a, b) {
            return false;
        }
        if a.has_x() || b.has_x() || a.is_numeric() && b.is_numeric() {
            return then(bindings);
        }
        self.assumed.borrow_mut().push(a - b);
        then(bindings) || {
            self.assumed.borrow_mut().pop();
            false
        }
    }

    /// Whether a condition holds, without keeping what it binds or assumes.
    fn test(&self, condition: &Condition, bindings: &mut Bindings) -> bool {
        let assumed = self.assumed.borrow().len();
        let held = self.holds(condition, bindings);
        self.assumed.borrow_mut().truncate(assumed);
        held
    }

    /// Whether a condition holds in some way.
    fn holds(&self, condition: &Condition, bindings: &mut Bindings) -> bool {
        match condition {
            Condition::Flag(set) => *set,
            Condition::HasValue(formula) => self.value(formula, bindings).is_some(),
            Condition::Or(conditions) => conditions.iter().any(|condition| self.test(condition, bindings)),
            Condition::Not(condition) => !self.test(condition, bindings),
            Condition::All(each) => (self.choices(Choice::Items, &each.list, bindings))
                .is_some_and(|items| items.iter().all(|item| self.passes(each, *item, bindings))),
            Condition::Compare(comparison, left, right) => (self.value(left, bindings))
                .and_then(|a| Some((a, self.value(right, bindings)?)))
                .is_some_and(|(a, b)| compare(*comparison, a, b)),
            Condition::And(parts) => self.hold_from::<false>(parts, 0, bindings, &mut |_| true),
            Condition::Bind(..) => self.hold_from::<false>(from_ref(condition), 0, bindings, &mut |_| true),
        }
    }

    pub(super) fn passes(&self, each: &Loop<Condition>, item: Term, bindings: &mut Bindings) -> bool {
        each.item.matches(item, bindings, &mut |bindings| self.test(&each.body, bindings))
    }
}

/// Whether a comparison is known to hold. Only `!=` holds of unrelated symbols.
fn compare(comparison: Comparison, a: Term, b: Term) -> bool {
    if facts::any() && !a.has_x() && !b.has_x() && (a.has_parameter() || b.has_parameter()) {
        let wanted = match comparison {
            Comparison::Less => Some(Signs::NEGATIVE),
            Comparison::LessOrEqual => Some(Signs::NOT_POSITIVE),
            Comparison::Greater => Some(Signs::POSITIVE),
            Comparison::GreaterOrEqual => Some(Signs::NOT_NEGATIVE),
            // An equation among the facts has been substituted.
            Comparison::Equal | Comparison::Unequal => None,
        };
        if wanted.is_some_and(|wanted| facts::is(a - b, wanted)) {
            return true;
        }
    }
    let order = || match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => Some(a.cmp(b)),
        (None, Some(_)) | (Some(_), None)
            if [a, b].iter().any(|side| matches!(side.kind(), Kind::Symbol(_)) && side.has_parameter()) =>
        {
            None
        }
        _ => algebra::sign(a - b),
    };
    let atom = |term: Term| !matches!(term.kind(), Kind::Sum(_) | Kind::Product(_) | Kind::Power(..));
    let equal = || a == b || !(atom(a) && atom(b)) && algebra::are_equal(a, b);
    match comparison {
        Comparison::Equal => equal(),
        Comparison::Unequal => !equal(),
        Comparison::Less => order().is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => order().is_some_and(Ordering::is_le),
        Comparison::Greater => order().is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => order().is_some_and(Ordering::is_ge),
    }
}

/// The list of the distinct subterms that hold x, outermost first.
fn varying_subterms(term: Term) -> Term {
    term::memoized(term, move || {
        let mut found = Vec::new();
        term.walk(&mut |part| {
            found.extend(part.has_x().then_some(part));
            part.has_x()
        });
        Term::list(&found)
    })
}
