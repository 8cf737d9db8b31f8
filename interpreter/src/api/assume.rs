//! Turns the assumptions of a problem into facts, and says what is wrong with bad ones.

use super::{Error, ErrorKind, WORK_TO_READ};
use crate::definite::Integral;
use crate::facts::{self, Fact, Refusal, Signs};
use crate::syntax::{self, Problem, Spellings, SyntaxError};
use crate::term::{Term, limits};
use std::ops::Range;

/// A fact, with the text and the bytes that state it.
type Stated<'a> = (Fact, &'a str, Range<usize>);

/// The assumptions in these parts of these texts. Those about the variable of a definite integral give way to its
/// range, with a note unless they follow from it.
pub(super) fn stated<'a>(
    sources: &[(&'a str, Range<usize>)],
    problem: &mut Problem,
    spellings: &Spellings,
) -> Result<Vec<Stated<'a>>, Error> {
    let mut stated = Vec::new();
    for (text, span) in sources {
        let read = || syntax::read_assumptions(text, span.clone(), &problem.variable, spellings);
        let read = limits::attempt(WORK_TO_READ, read).map_err(|stop| Error::stopped(ErrorKind::Input, stop))?;
        let assumptions = read.map_err(|error| Error::input(text, error))?;
        stated.extend(assumptions.into_iter().map(|assumption| (Fact::from(&assumption), *text, assumption.span)));
    }
    let is_bound = |term: Term| {
        let named = |range: &syntax::Bounds| term.has_x() || term.contains(Term::symbol(&range.variable));
        problem.ranges.iter().any(named)
    };
    let (ignored, stated): (Vec<Stated>, Vec<Stated>) =
        stated.into_iter().partition(|(fact, ..)| is_bound(fact.term()));
    for (fact, text, span) in ignored {
        let range = Integral::new(fact.term(), problem.ranges[0].low, problem.ranges[0].high);
        let given: Vec<Fact> = stated.iter().map(|(fact, ..)| *fact).chain(range.interval().facts()).collect();
        let follows = || match fact {
            Fact::Positive(term) | Fact::NotNegative(term) => facts::is(term, Signs::NOT_NEGATIVE),
            _ => matches!(fact, Fact::Real(_) | Fact::NotZero(_)),
        };
        let note =
            format!("the assumption `{}` is ignored: the range gives the variable its values", text[span].trim());
        if limits::attempt(WORK_TO_READ, || facts::supposing(&given, follows)) != Ok(Ok(true))
            && !problem.notes.contains(&note)
        {
            problem.notes.push(note);
        }
    }
    Ok(stated)
}

/// Runs `job` with some assumptions.
pub(super) fn assuming<T>(stated: &[Stated], job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let facts: Vec<Fact> = stated.iter().map(|(fact, ..)| *fact).collect();
    let checked = || match facts.is_empty() || facts::sample(0).is_some() || limits::out_of_time() {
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
