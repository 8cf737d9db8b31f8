//! Turns the assumptions of a problem into facts, and says what is wrong with bad ones.

use super::{Error, ErrorKind, WORK_TO_READ};
use crate::facts::{self, Fact, Refusal};
use crate::syntax::{self, Problem, Spellings, SyntaxError};
use crate::term::{Term, limits};
use std::ops::Range;

/// Runs `job` with the assumptions in these parts of these texts.
pub(super) fn assuming<T>(
    sources: &[(&str, Range<usize>)],
    problem: &Problem,
    spellings: &Spellings,
    job: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let mut stated = Vec::new();
    for (text, span) in sources {
        let read = || syntax::read_assumptions(text, span.clone(), &problem.variable, spellings);
        let read = limits::attempt(WORK_TO_READ, read).map_err(|stop| Error::stopped(ErrorKind::Input, stop))?;
        let assumptions = read.map_err(|error| Error::input(text, error))?;
        stated.extend(assumptions.into_iter().map(|assumption| (Fact::from(&assumption), *text, assumption.span)));
    }
    // The range says all that there is to say of the variable of a definite integral.
    let is_bound = |term: Term| {
        let named = |range: &syntax::Bounds| term.has_x() || term.contains(Term::symbol(&range.variable));
        problem.ranges.iter().any(named)
    };
    stated.retain(|(fact, ..)| !is_bound(fact.term()));
    let facts: Vec<Fact> = stated.iter().map(|(fact, ..)| *fact).collect();
    let checked = || match facts.is_empty() || facts::sample(0).is_some() {
        true => job(),
        false => Err(Error::new(ErrorKind::Input, "no values were found that meet all the assumptions")),
    };
    facts::supposing(&facts, checked).unwrap_or_else(|refusal| {
        let (Refusal::Contradiction(culprit) | Refusal::Unusable(culprit)) = refusal;
        let (_, text, span) = stated.iter().rfind(|(fact, ..)| *fact == culprit).expect("a refused fact was given");
        let why = match refusal {
            Refusal::Contradiction(_) if facts::supposing(&[culprit], || ()) == Err(refusal) => "never holds",
            Refusal::Contradiction(_) => "contradicts the others",
            Refusal::Unusable(Fact::Zero(_)) => "cannot be solved for one value of a parameter",
            Refusal::Unusable(_) => "is not about a symbol",
        };
        let message = format!("the assumption `{}` {why}", &text[span.clone()]);
        Err(Error::input(text, SyntaxError { span: span.clone(), message, hint: None }))
    })
}
