//! The answers for the values of the parameters that the generic answer assumes away.

use super::{Ending, Solution};
use crate::facts::{self, Fact, Refusal};
use crate::term::{Kind, Term, limits};

const MOST_CASES: usize = 40;
const WORK_FOR_VALUES: u64 = 1_000_000;

/// An answer for where these terms are zero, unless an earlier case applies.
pub struct Case {
    pub zeros: Vec<Term>,
    pub solution: Solution,
}

/// The special cases, in the order in which they are to be tested.
#[derive(Default)]
pub struct Cases {
    pub special: Vec<Case>,
    /// What must still not be zero, since no answer was found there.
    pub left: Vec<Term>,
}

/// `solve` integrates under the facts that are current when it is called.
pub fn special_cases(integrand: Term, generic: &Solution, solve: &mut dyn FnMut() -> Solution) -> Cases {
    let mut cases = Cases::default();
    cases.below(integrand, &generic.assumptions, &[], solve);
    cases.left.sort_unstable();
    cases.left.dedup();
    cases
}

impl Cases {
    fn below(&mut self, integrand: Term, assumed: &[Term], zeros: &[Term], solve: &mut dyn FnMut() -> Solution) {
        // Solving an equation for a parameter may divide by another, whose zero is then a case before it.
        let divisors = assumed.iter().flat_map(|term| divisors(integrand, equation(*term)));
        let mut terms: Vec<Term> = divisors.chain(assumed.iter().map(|term| equation(*term))).collect();
        terms.sort_by_key(|term| (term.leaves(), *term));
        terms.dedup();
        for (place, term) in terms.iter().enumerate() {
            let earlier = terms[..place].iter().filter(|earlier| !self.left.contains(earlier));
            let facts: Vec<Fact> = earlier.copied().map(Fact::NotZero).chain([Fact::Zero(*term)]).collect();
            let zeros = [zeros, &[*term]].concat();
            let job = || facts::supposing(&facts, || self.add(integrand, zeros, solve));
            if !matches!(limits::attempt(u64::MAX, job), Ok(Ok(true) | Err(Refusal::Contradiction(_)))) {
                self.left.push(*term);
            }
        }
    }

    /// Whether the case that the facts describe is covered, or has no integrand.
    fn add(&mut self, integrand: Term, zeros: Vec<Term>, solve: &mut dyn FnMut() -> Solution) -> bool {
        if limits::attempt(WORK_FOR_VALUES, || facts::with_values(integrand)) == Err(limits::Stop::DivisionByZero)
            || !facts::has_value(integrand)
        {
            return true;
        }
        let solution = (self.special.len() < MOST_CASES).then(&mut *solve);
        let Some(solution) = solution.filter(|it| matches!(it.ending, Ending::Solved { .. })) else { return false };
        self.below(integrand, &solution.assumptions, &zeros, solve);
        self.special.push(Case { zeros, solution });
        true
    }
}

/// A term with the same zeros that can be solved for a parameter.
fn equation(term: Term) -> Term {
    if let Kind::Call("log", &[argument]) = term.kind() { argument - Term::int(1) } else { term }
}

/// The parameters by which the solution of `term == 0` divides.
fn divisors(integrand: Term, term: Term) -> Vec<Term> {
    let parameters = facts::parameters(integrand);
    let job = || facts::supposing(&[Fact::Zero(term)], || facts::with_values(Term::list(&parameters))).ok();
    let mut found = Vec::new();
    if let Ok(Some(values)) = limits::attempt(WORK_FOR_VALUES, job) {
        values.walk(&mut |part| {
            found.extend((part.exponent().looks_negative() && part.has_parameter()).then_some(part.base()));
            true
        });
    }
    found
}
