//! Compares a definite integral with the value that a file of problems expects.

use super::{Engine, Error, ErrorKind, Options, Outcome, Trace, WORK_TO_READ};
use crate::definite::Answer;
use crate::facts::{self, Fact, Signs};
use crate::numeric::quadrature::approximate;
use crate::syntax::{self, SyntaxError};
use crate::term::{Term, limits};
use std::time::Instant;

/// How near a value must be to the expected one: relative to that, and beside an expected zero.
const TOLERANCE: (f64, f64) = (1e-9, 1e-14);

impl Engine {
    /// A definite integral, and whether it has the `expected` value, or is `divergent` if that is expected. `at` gives the
    /// parameters their values for this, as in `a = 2, n = 1/3`. Where the result says nothing there is no verdict.
    pub fn judge(
        &self,
        text: &str,
        options: &Options,
        expected: &str,
        at: &str,
    ) -> (Result<Outcome, Error>, Trace, Option<bool>) {
        let (start, mut trace, mut is_right) = (Instant::now(), Trace::default(), None);
        let outcome = self.with_problem(text, options, |problem, writer| {
            if problem.ranges.is_empty() {
                return Err(Error::new(ErrorKind::Input, "the integral has no bounds"));
            }
            let evaluated = self.evaluated(problem, options, writer)?;
            let outcome = evaluated.outcome(problem, options, writer)?;
            (trace.stats, trace.time) = (outcome.stats, start.elapsed());
            let read = |text: &str| {
                let term = syntax::read_expression(text, &problem.variable, &self.library.spellings);
                term.map_err(|error: SyntaxError| Error::input(text, error))
            };
            let mut values = Vec::new();
            for equation in at.split(',').filter(|equation| !equation.trim().is_empty()) {
                let unreadable = || Error::new(ErrorKind::Input, format!("`{equation}` gives no parameter a value"));
                let (name, value) = equation.split_once('=').ok_or_else(unreadable)?;
                values.push((read(name)?, read(value)?));
            }
            let expected = (expected != "divergent").then(|| read(expected)).transpose()?;
            let put = |term: Term| values.iter().fold(term, |term, (name, value)| term.substitute(*name, *value));
            is_right = limits::attempt(WORK_TO_READ, || verdict(&evaluated.answer, expected, &put)).ok().flatten();
            Ok(outcome)
        });
        trace.time = if outcome.is_ok() { trace.time } else { start.elapsed() };
        (outcome, trace, is_right)
    }
}

fn verdict(answer: &Answer, expected: Option<Term>, put: &dyn Fn(Term) -> Term) -> Option<bool> {
    let holds = |fact: &Fact| match *fact {
        Fact::Positive(term) => facts::is(put(term), Signs::POSITIVE),
        Fact::Zero(term) => facts::vanishes(put(term)),
        _ => !facts::vanishes(put(fact.term())),
    };
    let (value, error) = match answer {
        Answer::Open(_) => return None,
        Answer::Divergent(_, case) => return case.conditions.iter().all(holds).then_some(expected.is_none()),
        Answer::Exact(cases) => match cases.iter().find(|case| case.conditions.iter().all(holds)) {
            Some(case) => (put(case.value), 0.0),
            None => return expected.is_none().then_some(true),
        },
        Answer::Numeric(decimal) => {
            let [re, im] = decimal.parts.clone().map(Term::number);
            (re + im * Term::symbol("I"), decimal.error)
        }
    };
    let Some(expected) = expected else { return Some(false) };
    let (value, expected) = (approximate(value)?, approximate(put(expected))?);
    Some((value - expected).modulus() <= TOLERANCE.0 * expected.modulus() + TOLERANCE.1 + error)
}
