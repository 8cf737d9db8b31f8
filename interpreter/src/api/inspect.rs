//! Questions about a ruleset and its notation, short of integrating.

use super::{Engine, Error, ErrorKind, Options, Reason, Syntax, Writer};
use crate::rule::{Application, Library};
use crate::search::Search;
use crate::solve::unknown_function;
use crate::term::Term;
use crate::term::limits::{self, Stop};
use integrule_schema::Strategy;
use std::cell::RefCell;

/// The formulas of rule files as they are written, for the tools that rewrite them.
pub mod written {
    pub use crate::syntax::{Expr, Form, parse_case, parse_rule};
    pub use crate::term::CONSTANTS;
}

/// What a rule makes of an integrand.
pub struct Trial {
    /// Its index among the ruleset's rules.
    pub rule: usize,
    /// Whether its pattern matched.
    pub matched: bool,
    /// What it gives, or what stopped it.
    pub result: Result<String, String>,
    /// The names in the condition that stopped it, with their values.
    pub values: Vec<(String, String)>,
}

impl Engine {
    /// The text in the syntax of the options. Of an integral, only the integrand is kept.
    pub fn rewrite(&self, text: &str, options: &Options) -> Result<String, Error> {
        self.with_problem(text, options, |problem, writer| writer.whole(problem.integrand, writer.syntax))
    }

    /// Tries each rule on an integrand without its constant factor, as the search does, and keeps those that match.
    pub fn trials(&self, text: &str, options: &Options) -> Result<Vec<Trial>, Error> {
        self.try_rules(text, options, None)
    }

    /// Tries these rules, and says of each that fails where its pattern did, or with which values a condition did.
    pub fn explain(&self, text: &str, options: &Options, rules: &[usize]) -> Result<Vec<Trial>, Error> {
        self.try_rules(text, options, Some(rules))
    }

    fn try_rules(&self, text: &str, options: &Options, explained: Option<&[usize]>) -> Result<Vec<Trial>, Error> {
        let (library, strategy) = (&*self.library, self.strategy(options)?);
        self.with_problem(text, options, |problem, writer| {
            let integrand = problem.integrand.split_constant_factor().1;
            let examiner = Examiner { library, strategy: &strategy, writer, integrand, explains: explained.is_some() };
            // For each rule, how far its best row got.
            let mut trials: Vec<(usize, Trial)> = Vec::new();
            // The index would hide the rules that a condition stops.
            for (index, variant) in library.rules.iter().enumerate() {
                if explained.is_some_and(|rules| !rules.contains(&variant.record)) {
                    continue;
                }
                let (progress, trial) = match limits::attempt(strategy.work, || examiner.trial(index)) {
                    Ok(None) => continue,
                    Ok(Some(found)) => found,
                    Err(Stop::Deadline) => limits::stop(Stop::Deadline),
                    Err(stop) => {
                        let result = Err(Error::stopped(ErrorKind::Limit, stop).to_string());
                        (usize::MAX - 1, Trial { rule: variant.record, matched: true, result, values: Vec::new() })
                    }
                };
                match trials.last_mut().filter(|(_, last)| last.rule == variant.record) {
                    Some(last) if (last.1.matched, last.0) < (trial.matched, progress) => *last = (progress, trial),
                    Some(_) => {}
                    None => trials.push((progress, trial)),
                }
            }
            Ok(trials.into_iter().map(|(_, trial)| trial).collect())
        })
    }
}

/// Tries rules on one integrand.
struct Examiner<'a> {
    library: &'a Library,
    strategy: &'a Strategy,
    writer: &'a Writer<'a>,
    integrand: Term,
    explains: bool,
}

impl Examiner<'_> {
    /// How far one row of a rule gets, and what comes of it.
    fn trial(&self, index: usize) -> Option<(usize, Trial)> {
        let Self { library, writer, integrand, explains, .. } = *self;
        let variant = &library.rules[index];
        let trial = |matched, result| Trial { rule: variant.record, matched, result, values: Vec::new() };
        if !library.is_offered(index, integrand) {
            let cause = "a piecewise integrand is offered only to rules with the mark `Real`";
            return explains.then(|| (0, trial(false, Err(cause.to_owned()))));
        }
        let search = RefCell::new(Search::new(library, self.strategy));
        let solver = |inner| search.borrow_mut().pin(inner).map(|derivation| derivation.value);
        let mismatch = |step| {
            let show = |term| writer.whole(term, Syntax::Infix).unwrap_or_else(|_| writer.show(term));
            let found = explains.then(|| library.mismatch(variant, step, (integrand, &solver), &show))?;
            let (depth, fault) = found.unwrap_or((0, "the pattern does not match".to_owned()));
            Some((depth, trial(false, Err(fault))))
        };
        match library.apply(variant, integrand, Some(&solver)) {
            Application::NoMatch => mismatch(None),
            Application::Applied(..) if variant.terminal => {
                let reason =
                    unknown_function(library, integrand).map_or(Reason::NoClosedForm, |_| Reason::UnknownFunction);
                Some((usize::MAX, trial(true, Ok(reason.to_string()))))
            }
            Application::Applied(result, _) => Some((usize::MAX, trial(true, Ok(writer.show(result))))),
            Application::Stopped(at) => {
                let obstacle = match library.written_rule(variant.record)[variant.row].steps.get(at) {
                    Some(step) if step.is_pattern() => return mismatch(Some(at)),
                    Some(step) => step.text.clone(),
                    None => "its result has no value".to_owned(),
                };
                let values = if explains { library.values_at(variant, at, integrand, &solver) } else { Vec::new() };
                let values = values.into_iter().map(|(name, value)| (name, writer.show(value))).collect();
                Some((at, Trial { values, ..trial(true, Err(obstacle)) }))
            }
        }
    }
}
