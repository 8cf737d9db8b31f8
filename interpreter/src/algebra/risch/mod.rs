//! The Risch algorithm for transcendental towers, and special functions over them. `docs/risch.md` describes the method.

mod equation;
mod export;
mod residues;
mod special;
mod stages;
mod structure;
mod substitution;
mod tower;

pub use special::{as_powers, exponents, polar_exponents, vanishing_shifts, with_integrals};
pub use stages::Stage;
pub use substitution::substitution_among;

use crate::term::{self, Term, feature, limits};
use rustc_hash::FxHashMap;
use structure::with_tower;
use tower::Growth;

/// For each integrand on a descent that reached the rational functions: its next stage, the closed part and what is left.
#[derive(Default)]
struct Known(FxHashMap<Term, Option<(Stage, Term, Term)>>);

/// The next stage on an integrand that the algorithm brings down to a rational function, with the closed part and what
/// is left to integrate. The first call runs the whole descent, with at most this much work.
pub fn next_stage(integrand: Term, work: u64) -> Option<(Stage, Term, Term)> {
    let known = term::cache::<Known>();
    if let Some(known) = known.borrow().0.get(&integrand) {
        return *known;
    }
    let steps = within(work, || {
        with_tower(&[integrand], |tower, f| {
            let descent = Some(tower.descend(&f[0], false)).filter(|descent| descent.stuck.is_empty())?;
            let steps = descent.steps.iter();
            steps
                .map(|step| Some((step.stage, sound(tower.total(&step.parts))?, sound(tower.term(&step.left))?)))
                .collect()
        })
    });
    let (steps, mut before): (Vec<_>, _) = (steps.unwrap_or_default(), integrand);
    let known = &mut known.borrow_mut().0;
    for (stage, closed, left) in steps {
        let (constant, varying) = before.split_constant_factor();
        known.entry(varying).or_insert(Some((stage, closed.distribute(constant.recip()), left / constant)));
        before = left;
    }
    *known.entry(integrand).or_default()
}

/// All that the stages integrate, and the terms that they leave.
pub fn elementary_part(integrand: Term, work: u64) -> Option<(Term, Vec<Term>)> {
    within(work, || {
        with_tower(&[integrand], |tower, f| {
            let mut descent = tower.descend(&f[0], true);
            let mut parts: Vec<_> = descent.steps.into_iter().flat_map(|step| step.parts).collect();
            // What is stuck on a low storey may be the derivative of a declared function above it.
            let declared = tower.storeys[1..].iter().any(|storey| storey.growth == Growth::Primitive);
            let (stuck, zero) = (tower.field.sum(descent.stuck.iter().cloned()), tower.field.integer(0));
            if declared
                && !stuck.is_zero()
                && let Some(found) = tower.particular(tower.storeys.len(), &zero, &[stuck])
            {
                parts.push(residues::Part::Rational(found.value));
                descent.stuck.clear();
            }
            let left = descent.stuck.iter().chain([&descent.left]).filter(|left| !left.is_zero());
            Some((sound(tower.total(&parts))?, left.map(|left| sound(tower.term(left))).collect::<Option<_>>()?))
        })
    })
}

/// Whether it is proved, with at most this much work, that an integrand has no elementary antiderivative.
pub fn is_never_elementary(integrand: Term, work: u64) -> bool {
    let proof = |tower: &tower::Tower<'_>, stuck: bool| (stuck && tower.decides.get()).then_some(());
    let decide = || {
        with_tower(&[integrand], |tower, f| {
            proof(tower, tower.decides.get() && !tower.descend(&f[0], false).stuck.is_empty())
        })
    };
    may_be_decided(integrand) && limits::attempt(work, decide).is_ok_and(|proof| proof.is_some())
}

/// Whether an integrand is transcendental, and holds only functions of which the structure theorem speaks.
pub fn may_be_decided(integrand: Term) -> bool {
    const FUNCTIONS: [&str; 15] = [
        "exp", "log", "atan", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch",
    ];
    let allowed = FUNCTIONS.into_iter().map(feature::named).fold(feature::VARIABLE, |all, one| all | one);
    integrand.features() & !allowed == 0 && !super::is_rational_function(integrand)
}

fn sound(term: Term) -> Option<Term> {
    (!term.contains(Term::symbol(export::UNKNOWN))).then_some(term)
}

/// Gives up at a bound of its own, but passes on one of the caller's.
fn within<T>(work: u64, job: impl FnOnce() -> Option<T>) -> Option<T> {
    let found = limits::attempt(work, job);
    limits::spend(0);
    found.ok()?
}

#[cfg(test)]
mod tests;
