//! Works out, from a clause's pattern and conditions, which functions and kinds of power a term needs to pass it.
//!
//! Many rules match anything and then ask `has(u, [log])` or `algebraic(u)`, perhaps through helpers. Reading those
//! tests here lets the search skip such a rule without running it. What is not understood restricts nothing.

use super::formula::{Choice, Clause, Condition, Formula};
use super::lazy::Lazy;
use super::pattern::{Operands, Pattern, Slot};
use super::primitives::Role;
use crate::term::{Features, LIST, feature};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const ANYTHING: Features = Features::MAX;
const ALGEBRAIC: Features = feature::VARIABLE | feature::RADICAL;
/// Further demands are dropped, which is always safe.
const MOST_DEMANDS: usize = 6;

/// A term passes only if it has one feature of each demand, and no feature beyond those allowed.
#[derive(Clone, Debug)]
pub struct Signature {
    pub allowed: Features,
    pub demands: SmallVec<[Features; 2]>,
}

impl Signature {
    pub fn narrowest_demand(&self) -> Features {
        self.demands.iter().copied().min_by_key(|demand| demand.count_ones()).unwrap_or(ANYTHING)
    }

    pub fn admits(&self, features: Features) -> bool {
        features & !self.allowed == 0 && self.demands.iter().all(|demand| features & demand != 0)
    }
}

/// What follows if some conditions hold.
#[derive(Clone, Default)]
struct Facts {
    demands: Vec<Features>,
    /// The features that the value in a slot, or an argument of a helper, has at most.
    bounds: Vec<(usize, Features)>,
}

impl Facts {
    fn bound(&self, place: usize) -> Features {
        self.bounds.iter().filter(|(known, _)| *known == place).fold(ANYTHING, |all, (_, bound)| all & bound)
    }

    fn demand(&mut self, demand: Features) {
        if self.demands.len() < MOST_DEMANDS && self.demands.iter().all(|known| known & !demand != 0) {
            self.demands.push(demand);
        }
    }

    fn and(&mut self, other: Self) {
        other.demands.into_iter().for_each(|demand| self.demand(demand));
        self.bounds.extend(other.bounds);
    }

    fn or(self, other: Self) -> Self {
        let bounds = self.bounds.iter().map(|(place, _)| (*place, self.bound(*place) | other.bound(*place))).collect();
        let mut either = Self { demands: Vec::new(), bounds };
        self.demands.iter().for_each(|a| other.demands.iter().for_each(|b| either.demand(a | b)));
        either
    }
}

pub struct Indexer<'a> {
    defines: &'a [Lazy<Vec<Clause>>],
    /// By a helper, and which of its arguments are parts of the term.
    summaries: FxHashMap<(usize, Vec<bool>), Facts>,
}

/// What is known of the slots of one clause.
#[derive(Clone, Default)]
struct Slots {
    /// Those whose value has no feature that the term lacks.
    parts: Vec<Slot>,
    /// Those that hold the exponent of a base with x.
    exponents: Vec<Slot>,
    /// Those that hold distinct factors of the term, so that nothing cancels in their product.
    factors: Vec<Slot>,
}

impl<'a> Indexer<'a> {
    pub fn new(defines: &'a [Lazy<Vec<Clause>>]) -> Self {
        Self { defines, summaries: FxHashMap::default() }
    }

    /// The signature of a rule, whose integrand has no constant factor, or of an identity.
    pub fn signature(&mut self, clause: &Clause, is_rule: bool) -> Signature {
        let (pattern, mut slots, mut facts) = (&clause.patterns[0], Slots::default(), Facts::default());
        slots.absorb(pattern, true, &mut facts);
        let factors: Vec<&Pattern> = match pattern {
            Pattern::Product(operands) => {
                slots.factors.extend(operands.rest.map(|name| name.slot));
                operands.single.iter().map(|operand| &operand.pattern).collect()
            }
            _ => vec![pattern],
        };
        for factor in factors {
            match factor {
                Pattern::Name(name) => slots.factors.push(name.slot),
                Pattern::Power(base, n) => {
                    slots.factors.extend(base.as_name().map(|name| name.slot));
                    slots.exponents.extend(n.as_name().filter(|name| is_rule && !name.wild).map(|name| name.slot));
                }
                _ => {}
            }
        }
        slots.parts.extend(clause.whole);
        self.read(clause, &mut slots, &mut facts);
        let whole = clause.whole.map_or(ANYTHING, |slot| facts.bound(slot));
        Signature { allowed: allowed(pattern, &facts) & whole | feature::VARIABLE, demands: facts.demands.into() }
    }

    fn read(&mut self, clause: &Clause, slots: &mut Slots, facts: &mut Facts) {
        clause.conditions.iter().for_each(|condition| self.held(condition, slots, facts));
        self.has_value(&clause.result, slots, facts);
    }

    fn held(&mut self, condition: &Condition, slots: &mut Slots, facts: &mut Facts) {
        match condition {
            Condition::Flag(_) => {}
            Condition::HasValue(formula) => self.has_value(formula, slots, facts),
            Condition::Compare(_, a, b) => [a, b].into_iter().for_each(|side| self.has_value(side, slots, facts)),
            Condition::And(conditions) => conditions.iter().for_each(|condition| self.held(condition, slots, facts)),
            Condition::Or(conditions) => {
                let branch = |condition| {
                    let mut facts = Facts::default();
                    self.held(condition, &mut slots.clone(), &mut facts);
                    facts
                };
                facts.and(conditions.iter().map(branch).reduce(Facts::or).unwrap_or_default());
            }
            Condition::Not(inner) => {
                let Condition::HasValue(test) = &**inner else { return };
                match primitive(test) {
                    Some((Role::Integer, [Formula::Name(n)])) if slots.exponents.contains(n) => {
                        facts.demand(feature::RADICAL)
                    }
                    Some((Role::Rational, [u])) if slots.is_part(u) => facts.demand(!feature::VARIABLE),
                    Some((Role::Algebraic, [u])) if slots.is_part(u) => facts.demand(!ALGEBRAIC),
                    _ => {}
                }
            }
            Condition::All(each) => self.has_value(&each.list, slots, facts),
            Condition::Bind(pattern, choice, value) => {
                self.has_value(value, slots, facts);
                let from_part = match (choice, primitive(value)) {
                    (Choice::Items, Some((Role::Radicals, [u]))) if slots.is_part(u) => {
                        facts.demand(feature::RADICAL);
                        true
                    }
                    (Choice::Items, Some((Role::Calls, [u, names]))) if slots.is_part(u) => {
                        named(names).into_iter().for_each(|names| facts.demand(names));
                        true
                    }
                    (Choice::Items, Some((Role::Factors | Role::Terms, [u]))) => slots.is_part(u),
                    (Choice::Items, _) => false,
                    _ => slots.is_part(value),
                };
                if from_part {
                    slots.absorb(pattern, true, facts);
                }
                if let (Choice::Value, Formula::Name(slot), Pattern::Polynomial(..)) = (choice, value, pattern) {
                    facts.bounds.push((*slot, ALGEBRAIC));
                }
            }
        }
    }

    fn has_value(&mut self, formula: &Formula, slots: &Slots, facts: &mut Facts) {
        let mut bound =
            |u: &Formula, bound: Features| facts.bounds.extend(slots.within(u).into_iter().map(|slot| (slot, bound)));
        match primitive(formula) {
            Some((Role::Rational | Role::Polynomial | Role::Degree | Role::PartialFractions, [u])) => {
                bound(u, feature::VARIABLE)
            }
            Some((Role::Algebraic, [u])) => bound(u, ALGEBRAIC),
            Some((Role::Constant, [u])) => bound(u, 0),
            Some((Role::Only, [u, names])) => named(names).into_iter().for_each(|names| bound(u, names | ALGEBRAIC)),
            Some((Role::Has, [u, names])) if slots.is_part(u) => {
                named(names).into_iter().for_each(|names| facts.demand(names))
            }
            Some((Role::Fraction, [Formula::Name(n)])) if slots.exponents.contains(n) => facts.demand(feature::RADICAL),
            Some((Role::Odd, [Formula::Product(factors)])) => {
                if let [Formula::Number(k), Formula::Name(n)] = &factors[..]
                    && k.to_i64().is_some_and(|k| k % 2 == 0)
                    && slots.exponents.contains(n)
                {
                    facts.demand(feature::RADICAL);
                }
            }
            _ => {}
        }
        match formula {
            Formula::Defined(index, arguments) => {
                let summary = self.summary(*index, arguments.iter().map(|argument| slots.is_part(argument)).collect());
                let bounds = summary
                    .bounds
                    .iter()
                    .flat_map(|&(k, bound)| slots.within(&arguments[k]).into_iter().map(move |s| (s, bound)));
                facts.and(Facts { bounds: bounds.collect(), demands: summary.demands });
                arguments.iter().for_each(|argument| self.has_value(argument, slots, facts));
            }
            Formula::Sum(parts) | Formula::Product(parts) | Formula::Call(_, parts) | Formula::Primitive(_, parts) => {
                parts.iter().for_each(|part| self.has_value(part, slots, facts));
            }
            Formula::Resolve(resolution) => self.has_value(&resolution.formula, slots, facts),
            Formula::Field(_, record) => self.has_value(record, slots, facts),
            Formula::Each(each) => self.has_value(&each.list, slots, facts),
            Formula::Select(each) => self.has_value(&each.list, slots, facts),
            Formula::If(_, yes, no) => facts.and(self.one_has_value([&**yes, &**no], slots)),
            Formula::First(formulas) => facts.and(self.one_has_value(formulas, slots)),
            _ => {}
        }
    }

    fn one_has_value<'f>(&mut self, formulas: impl IntoIterator<Item = &'f Formula>, slots: &Slots) -> Facts {
        let branch = |formula| {
            let mut facts = Facts::default();
            self.has_value(formula, slots, &mut facts);
            facts
        };
        formulas.into_iter().map(branch).reduce(Facts::or).unwrap_or_default()
    }

    /// What follows if a helper has a value, with bounds by the place of an argument.
    fn summary(&mut self, index: usize, parts: Vec<bool>) -> Facts {
        let key = (index, parts);
        if let Some(known) = self.summaries.get(&key) {
            return known.clone();
        }
        // A helper that calls itself finds this, and learns nothing.
        self.summaries.insert(key.clone(), Facts::default());
        let defines = self.defines;
        let case = |case: &Clause| {
            let (mut slots, mut facts) = (Slots::default(), Facts::default());
            case.patterns
                .iter()
                .zip(&key.1)
                .filter(|(_, part)| **part)
                .for_each(|(p, _)| slots.absorb(p, true, &mut facts));
            stacker::maybe_grow(1 << 16, 1 << 20, || self.read(case, &mut slots, &mut facts));
            Facts {
                bounds: case.patterns.iter().map(|p| allowed(p, &facts)).enumerate().collect(),
                demands: facts.demands,
            }
        };
        let facts = defines[index].iter().map(case).reduce(Facts::or).unwrap_or_default();
        self.summaries.insert(key, facts.clone());
        facts
    }
}

impl Slots {
    /// Notes the names of a pattern that matched a part, and the functions that it demands if it is `present`.
    fn absorb(&mut self, pattern: &Pattern, present: bool, facts: &mut Facts) {
        match pattern {
            Pattern::Name(name) => self.parts.push(name.slot),
            Pattern::Sum(operands, _) | Pattern::Product(operands) => {
                self.parts.extend(operands.rest.map(|name| name.slot));
                operands.single.iter().for_each(|o| self.absorb(&o.pattern, present && !o.may_be_absent, facts));
            }
            Pattern::Power(base, exponent) => {
                let surely_varies = matches!(**base, Pattern::Variable | Pattern::Polynomial(..));
                self.exponents
                    .extend(exponent.as_name().filter(|name| surely_varies && !name.wild).map(|name| name.slot));
                let demand = match **exponent {
                    Pattern::Number(ref n) if surely_varies && !n.is_integer() => Some(feature::RADICAL),
                    _ => (may_vary(exponent) && !may_vary(base)).then_some(feature::EXPONENTIAL),
                };
                demand
                    .into_iter()
                    .filter(|_| present && !exponent.is_optional())
                    .for_each(|demand| facts.demand(demand));
                [base, exponent].into_iter().for_each(|part| self.absorb(part, present, facts));
            }
            Pattern::Call(head, arguments) => {
                if present && *head != LIST && may_vary(pattern) {
                    facts.demand(feature::function(head));
                }
                arguments.iter().for_each(|argument| self.absorb(argument, present, facts));
            }
            _ => {}
        }
    }

    fn is_part(&self, formula: &Formula) -> bool {
        match formula {
            Formula::Name(slot) => self.parts.contains(slot),
            Formula::Product(factors) => factors.iter().all(|factor| self.is_part(factor)),
            Formula::Power(base, n) => matches!(&**n, Formula::Number(n) if n.is_integer()) && self.is_part(base),
            _ => matches!(primitive(formula), Some((Role::Product, [Formula::Select(some)]))
                if matches!(primitive(&some.list), Some((Role::Factors, [whole])) if self.is_part(whole))),
        }
    }

    /// The slots whose features are all among those of a formula's value.
    fn within(&self, formula: &Formula) -> Vec<Slot> {
        let factor = |formula: &Formula| {
            if let Formula::Name(slot) = formula { self.factors.contains(slot).then_some(*slot) } else { None }
        };
        match formula {
            Formula::Name(slot) => vec![*slot],
            Formula::Product(factors) => factors.iter().map(factor).collect::<Option<_>>().unwrap_or_default(),
            _ => Vec::new(),
        }
    }
}

fn primitive(formula: &Formula) -> Option<(Role, &[Formula])> {
    if let Formula::Primitive(primitive, arguments) = formula { Some((primitive.role, arguments)) } else { None }
}

/// The features of a written list of functions.
fn named(list: &Formula) -> Option<Features> {
    if let Formula::Symbols(_, features) = list { Some(**features) } else { None }
}

fn may_vary(pattern: &Pattern) -> bool {
    allowed(pattern, &Facts::default()) != 0
}

/// The features that what a pattern matches can have.
fn allowed(pattern: &Pattern, facts: &Facts) -> Features {
    let of_operands = |Operands { single, rest, .. }: &Operands| {
        single.iter().fold(rest.map_or(0, |name| facts.bound(name.slot)), |all, o| all | allowed(&o.pattern, facts))
    };
    match pattern {
        Pattern::Name(name) if name.wild => facts.bound(name.slot),
        Pattern::Name(_) | Pattern::Number(_) | Pattern::Constant(_) => 0,
        Pattern::Record(_) => ANYTHING,
        Pattern::Variable => feature::VARIABLE,
        Pattern::Polynomial(..) => ALGEBRAIC,
        Pattern::Sum(operands, _) | Pattern::Product(operands) => of_operands(operands),
        Pattern::Power(base, exponent) => match (allowed(base, facts), allowed(exponent, facts)) {
            (0, 0) => 0,
            (base, 0) => base | feature::RADICAL,
            (base, exponent) => base | exponent | feature::RADICAL | feature::EXPONENTIAL,
        },
        Pattern::Call(head, arguments) => {
            match arguments.iter().fold(0, |all, argument| all | allowed(argument, facts)) {
                0 => 0,
                inner => inner | feature::function(head),
            }
        }
    }
}
