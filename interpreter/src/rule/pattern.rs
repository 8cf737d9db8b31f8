//! Patterns, compiled from canonical terms so that they have the shape of what they match.

use super::glance::Glance;
use super::sorts::{Sorts, is_hidden};
use super::symbols;
use crate::term::{CONSTANTS, Kind, LIST, Rational, Term, same_name};

/// The head that marks a factor or a term of a pattern as one that may be absent.
pub const MAYBE: &str = "maybe";

/// The place of a name's value among the bindings of a rule.
pub type Slot = usize;

/// A name in a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub slot: Slot,
    /// Whether it matches what holds x.
    pub wild: bool,
    pub optional: bool,
    /// Whether nothing before can have bound it. Then a match only stores the value, and has nothing to undo.
    pub fresh: bool,
}

#[derive(Debug)]
pub enum Pattern {
    Name(Name),
    Variable,
    Number(Rational),
    Constant(&'static str),
    /// A sum. What it matched is kept in the slot, so that a result can repeat it as it was written.
    Sum(Box<Operands>, Slot),
    /// A sum of constant multiples of powers of x, matched by its coefficients.
    Polynomial(Vec<Monomial>, Slot),
    Product(Box<Operands>),
    Power(Box<Pattern>, Box<Pattern>),
    Call(&'static str, Vec<Pattern>),
    /// Some of the fields of a record.
    Record(Vec<(String, Pattern)>),
}

// SAFETY: nothing in it changes behind a reference, and it owns its numbers: see `Rational`.
unsafe impl Sync for Pattern {}

/// The terms of a sum or the factors of a product.
#[derive(Debug, Default)]
pub struct Operands {
    /// Each matches one operand. The most selective come first.
    pub single: Vec<Operand>,
    /// How many of them must be there.
    pub required: usize,
    /// The number of the pattern, taken off what `constant` or `rest` gets.
    pub number: Option<Rational>,
    /// Takes all the remaining operands that are free of x.
    pub constant: Option<Name>,
    /// Takes all that remains.
    pub rest: Option<Name>,
}

#[derive(Debug)]
pub struct Operand {
    pub pattern: Pattern,
    pub may_be_absent: bool,
    pub glance: Glance,
}

impl Operand {
    fn new(pattern: Pattern, may_be_absent: bool) -> Self {
        Self { glance: Glance::of(&pattern), pattern, may_be_absent }
    }
}

#[derive(Debug)]
pub struct Monomial {
    pub coefficient: Pattern,
    pub exponent: Pattern,
    pub may_be_absent: bool,
}

/// The names of one rule, and the sums that its patterns have matched.
pub struct Scope<'a> {
    pub sorts: Sorts<'a>,
    visible: Vec<(Term, Slot)>,
    pub slots: usize,
}

impl<'a> Scope<'a> {
    pub fn new(sorts: Sorts<'a>) -> Self {
        Self { sorts, visible: Vec::new(), slots: 0 }
    }

    pub fn find(&self, key: Term) -> Option<Slot> {
        self.visible.iter().rev().find(|(known, _)| *known == key).map(|(_, slot)| *slot)
    }

    pub fn find_name(&self, name: &str) -> Option<Slot> {
        let is_it = |key: Term| matches!(key.kind(), Kind::Symbol(known) if same_name(known, name));
        self.visible.iter().rev().find(|(key, _)| is_it(*key)).map(|(_, slot)| *slot)
    }

    pub fn declare(&mut self, key: Term) -> Slot {
        self.find(key).unwrap_or_else(|| self.declare_anew(key))
    }

    fn declare_anew(&mut self, key: Term) -> Slot {
        self.visible.push((key, self.slots));
        self.slots += 1;
        self.slots - 1
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.visible.iter().filter_map(|(key, _)| if let Kind::Symbol(name) = key.kind() { Some(name) } else { None })
    }

    pub fn has_sum_of(&self, terms: usize) -> bool {
        self.visible.iter().any(|(key, _)| key.terms().len() == terms)
    }

    /// A mark for [`Self::forget_since`].
    pub fn mark(&self) -> usize {
        self.visible.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        self.visible.truncate(mark);
    }
}

/// Whether a pattern, still a term, can match what holds x.
fn may_vary(term: Term, sorts: Sorts) -> bool {
    term.has_x() || term.any(|part| matches!(part.kind(), Kind::Symbol(name) if sorts.is_wild(name)))
}

/// The pattern as a result would repeat it.
fn without_marks(term: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        Kind::Symbol(name) => name.strip_suffix('?').map(Term::symbol),
        Kind::Call(MAYBE, [inner]) => Some(without_marks(*inner)),
        _ => None,
    })
}

fn unwrap_maybe(term: Term) -> (Term, bool) {
    if let Kind::Call(MAYBE, [inner]) = term.kind() { (*inner, true) } else { (term, false) }
}

impl Pattern {
    /// Compiles a term in which an optional name is a symbol that ends in `?`.
    pub fn new(term: Term, scope: &mut Scope) -> Self {
        match term.kind() {
            Kind::Number(number) => Self::Number(number.clone()),
            Kind::Variable => Self::Variable,
            Kind::Symbol(name) if CONSTANTS.contains(&name) => Self::Constant(name),
            Kind::Symbol(name) => {
                let slot = scope.declare(without_marks(term));
                Self::Name(Name { slot, wild: scope.sorts.is_wild(name), optional: name.ends_with('?'), fresh: false })
            }
            Kind::Sum(terms) => {
                let slot = scope.declare_anew(without_marks(term));
                match Self::monomials(term, scope) {
                    Some(monomials) => Self::Polynomial(monomials, slot),
                    None => Self::Sum(Box::new(Operands::new(terms, scope)), slot),
                }
            }
            Kind::Product(factors) => Self::Product(Box::new(Operands::new(factors, scope))),
            Kind::Call(MAYBE, _) => Self::Product(Box::new(Operands::new(&[term], scope))),
            Kind::Power(base, n) => Self::Power(Box::new(Self::new(base, scope)), Box::new(Self::new(n, scope))),
            Kind::Call(head, arguments) => {
                Self::Call(head, arguments.iter().map(|argument| Self::new(*argument, scope)).collect())
            }
        }
    }

    /// Compiles a pattern that is matched after all that is in the scope so far.
    pub fn whole(term: Term, scope: &mut Scope) -> Self {
        let known = scope.slots;
        match Self::new(term, scope) {
            Self::Name(name) => Self::Name(Name { fresh: name.slot >= known, ..name }),
            pattern => pattern,
        }
    }

    /// Compiles the left side of `:=`, where a name that stands alone or in a list takes any value of its sort.
    pub fn binding(term: Term, scope: &mut Scope) -> Self {
        if let Some(items) = term.as_list() {
            return Self::Call(LIST, items.iter().map(|item| Self::binding(*item, scope)).collect());
        }
        if let Kind::Call(head, values) = term.kind()
            && let Some(fields) = symbols::fields(head)
        {
            return Self::Record(
                fields.zip(values).map(|(field, it)| (field.to_owned(), Self::binding(*it, scope))).collect(),
            );
        }
        let is_declared = matches!(term.kind(), Kind::Symbol(name) if scope.sorts.of(name).is_some());
        match Self::whole(term, scope) {
            Self::Name(name) if !is_declared => Self::Name(Name { wild: true, ..name }),
            pattern => pattern,
        }
    }

    fn monomials(sum: Term, scope: &mut Scope) -> Option<Vec<Monomial>> {
        let mut parts: Vec<(Term, Term, bool)> = Vec::new();
        for term in sum.terms() {
            let (term, may_be_absent) = unwrap_maybe(*term);
            let (coefficient, power) = term.split_constant_factor();
            let exponent = if power.is_one() { Term::int(0) } else { power.exponent() };
            let repeated = parts.iter().any(|(known, ..)| *known == exponent);
            if !(power.is_one() || power.base().is_x())
                || may_vary(coefficient, scope.sorts)
                || may_vary(exponent, scope.sorts)
                || repeated
            {
                return None;
            }
            parts.push((exponent, coefficient, may_be_absent));
        }
        // Numbers sort first, then names, so `n` is bound before `2*n` is compared.
        parts.sort();
        sum.has_x().then(|| {
            let compile = |(exponent, coefficient, may_be_absent): (Term, Term, bool)| {
                let coefficient = Self::new(coefficient, scope);
                let optional_constant = exponent.is_zero() && coefficient.is_optional();
                Monomial {
                    coefficient,
                    exponent: Self::new(exponent, scope),
                    may_be_absent: may_be_absent || optional_constant,
                }
            };
            parts.into_iter().map(compile).collect()
        })
    }

    pub fn as_name(&self) -> Option<Name> {
        if let Self::Name(name) = self { Some(*name) } else { None }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, Self::Name(Name { optional: true, .. }))
    }
}

impl Operands {
    /// Whether a single term or factor cannot match.
    pub fn needs_several(&self) -> bool {
        let needs = |name: Option<Name>| usize::from(name.is_some_and(|name| !name.optional));
        self.required + needs(self.constant) + needs(self.rest) > 1
    }

    fn new(operands: &[Term], scope: &mut Scope) -> Self {
        let mut sorted = operands.to_vec();
        sorted.sort_by_key(|operand| {
            let selectivity =
                operand.any(|part| matches!(part.kind(), Kind::Call(..)) || may_vary(part.exponent(), scope.sorts));
            let optional = matches!(operand.kind(), Kind::Symbol(name) if name.ends_with('?'));
            // The last name that may hold x takes all that is left.
            let name = if let Kind::Symbol(name) = operand.kind() { Some(name) } else { None };
            let takes_many = name.map(|name| !scope.sorts.takes_one(name));
            (name.is_some_and(is_hidden), optional, takes_many, unwrap_maybe(*operand).1, !selectivity)
        });
        let (mut this, mut names) = (Self::default(), Vec::new());
        for operand in sorted {
            let (operand, may_be_absent) = unwrap_maybe(operand);
            match Pattern::new(operand, scope) {
                Pattern::Number(number) => this.number = Some(number),
                Pattern::Name(name) => {
                    names.extend(if name.wild { &mut this.rest } else { &mut this.constant }.replace(name));
                }
                pattern => this.single.push(Operand::new(pattern, may_be_absent)),
            }
        }
        this.single.extend(names.iter().map(|name| Operand::new(Pattern::Name(*name), name.optional)));
        if this.constant.is_none() && this.rest.is_none() {
            let number = this.number.take().map(Pattern::Number);
            this.single.extend(number.map(|pattern| Operand::new(pattern, false)));
        }
        this.required = this.single.iter().filter(|operand| !operand.may_be_absent).count();
        this
    }
}
