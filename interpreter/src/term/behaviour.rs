//! What a ruleset says of a function's singular points, expansions and real values. `docs/real-line.md` has the fields.

use super::{Kind, Term, knowledge};

/// One of a function's formulas, by its place among them. [`Described::value`] evaluates it.
pub type Formula = usize;

#[derive(Default)]
pub struct Behaviour {
    /// The function in terms of simpler ones. What the other fields leave out comes from it.
    pub definition: Option<Formula>,
    /// The term, in k, of a series that converges to it.
    pub series: Option<Formula>,
    /// A value of the last argument, and the function there.
    pub initial: Option<[Formula; 2]>,
    /// The function in terms of itself, at arguments that are one or more steps back.
    pub recurrence: Option<Formula>,
    /// All the places where it is not analytic, if they are known.
    pub singular: Option<Vec<Singularity>>,
    pub expansions: Vec<Expansion>,
    /// It is real for real arguments that make none of these negative.
    pub real: Option<Vec<Formula>>,
    /// What is never negative where it is real, each with whether it is even positive.
    pub range: Vec<(Formula, bool)>,
    /// What has its sign where it is real.
    pub sign: Option<Formula>,
    /// The real arguments at which it takes a given value, up to the period.
    pub inverse: Vec<Formula>,
    pub period: Option<Formula>,
}

/// A place where a function is not analytic.
#[derive(Clone, Copy)]
pub struct Singularity {
    pub kind: Break,
    /// It is where this is zero, and for a cut also where this is negative.
    pub on: Formula,
    /// The function just above and just below, if that is known.
    pub sides: [Option<Formula>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    Pole,
    Step,
    Cut,
}

/// The function near a value of its last argument: `leading` plus the sum of `term` over k = 0, 1, 2, ...
pub struct Expansion {
    /// `None` is infinity, in any direction.
    pub at: Option<Formula>,
    pub leading: Option<Formula>,
    pub term: Option<Formula>,
}

/// A call of a function that the ruleset declares.
#[derive(Clone, Copy)]
pub struct Described<'a> {
    pub head: &'static str,
    pub arguments: &'a [Term],
    pub behaviour: &'static Behaviour,
}

impl Described<'_> {
    pub fn of(call: Term) -> Option<Self> {
        let Kind::Call(head, arguments) = call.kind() else { return None };
        Some(Self { head, arguments, behaviour: knowledge()?.behaviour(head)? })
    }

    pub fn value(&self, formula: Formula) -> Option<Term> {
        self.value_with(formula, Term::int(0))
    }

    /// The value of a formula with a name of its own: `k` in a term, `point` in a step, or `value` in an inverse.
    pub fn value_with(&self, formula: Formula, extra: Term) -> Option<Term> {
        knowledge()?.formula(self.head, formula, &[self.arguments, &[extra]].concat())
    }

    /// Something other than the call itself that has its sign.
    pub fn like_in_sign(&self) -> Option<Term> {
        self.value(self.behaviour.sign?).filter(|like| like.kind() != Kind::Call(self.head, self.arguments))
    }

    /// The arguments, with the items of those that are lists in their place.
    pub fn operands(&self) -> impl Iterator<Item = Term> {
        self.arguments.iter().flat_map(|item| item.as_list().unwrap_or(std::slice::from_ref(item))).copied()
    }

    /// The argument and the two sides, if the function is analytic but for a step where its argument is zero.
    pub fn only_step(&self) -> Option<(Term, [Option<Formula>; 2])> {
        let [Singularity { kind: Break::Step, on, sides }] = self.behaviour.singular.as_deref()? else { return None };
        Some((self.value(*on).filter(|on| self.arguments == [*on])?, *sides))
    }

    pub fn definition(&self) -> Option<Term> {
        self.value(self.behaviour.definition?)
    }
}

impl Expansion {
    /// The leading part and the first terms for a call, if their conditions hold.
    pub fn written_out(&self, call: Described, count: usize) -> Option<(Term, Vec<Term>)> {
        let leading = self.leading.map_or(Some(Term::int(0)), |leading| call.value(leading))?;
        let terms = self.term.iter().flat_map(|term| (0..count).map(|k| call.value_with(*term, Term::int(k as i64))));
        Some((leading, terms.collect::<Option<_>>()?))
    }
}
