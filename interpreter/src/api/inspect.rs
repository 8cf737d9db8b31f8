//! Questions about a ruleset and its notation, short of integrating.

use super::{Engine, Error, ErrorKind, Options, Reason};
use crate::rule::Application;
use crate::search::Search;
use crate::solve::unknown_function;
use crate::term::limits::{self, Stop};
use std::cell::RefCell;

/// A rule whose pattern matched an integrand.
pub struct Trial {
    /// Its index among the ruleset's rules.
    pub rule: usize,
    /// What it gives, or what stopped it.
    pub result: Result<String, String>,
}

impl Engine {
    /// The text in the syntax of the options. Of an integral, only the integrand is kept.
    pub fn rewrite(&self, text: &str, options: &Options) -> Result<String, Error> {
        self.with_problem(text, options, |problem, writer| writer.whole(problem.integrand, writer.syntax))
    }

    /// Tries each rule on an integrand without its constant factor, as the search does.
    pub fn trials(&self, text: &str, options: &Options) -> Result<Vec<Trial>, Error> {
        let (library, strategy) = (&*self.library, self.strategy(options)?);
        self.with_problem(text, options, |problem, writer| {
            let integrand = problem.integrand.split_constant_factor().1;
            // For each rule, how far its best row got.
            let mut trials: Vec<(usize, Trial)> = Vec::new();
            // The index would hide the rules that a condition stops.
            for index in (0..library.rules.len()).filter(|index| library.is_offered(*index, integrand)) {
                let variant = &library.rules[index];
                let search = RefCell::new(Search::new(library, &strategy));
                let solver = |inner| search.borrow_mut().pin(inner).map(|derivation| derivation.value);
                let (progress, result) =
                    match limits::attempt(strategy.work, || library.apply(variant, integrand, Some(&solver))) {
                        Ok(Application::NoMatch) => continue,
                        Ok(Application::Applied(..)) if variant.terminal => {
                            let reason = unknown_function(library, integrand)
                                .map_or(Reason::NoClosedForm, |_| Reason::UnknownFunction);
                            (usize::MAX, Ok(reason.to_string()))
                        }
                        Ok(Application::Applied(result, _)) => (usize::MAX, Ok(writer.show(result))),
                        Ok(Application::Stopped(at)) => {
                            match library.written_rule(variant.record)[variant.row].steps.get(at) {
                                Some(step) if step.is_pattern() => continue,
                                Some(step) => (at, Err(step.text.clone())),
                                None => (at, Err("its result has no value".to_owned())),
                            }
                        }
                        Err(Stop::Deadline) => limits::stop(Stop::Deadline),
                        Err(stop) => (usize::MAX - 1, Err(Error::stopped(ErrorKind::Limit, stop).to_string())),
                    };
                let trial = (progress, Trial { rule: variant.record, result });
                match trials.last_mut().filter(|(_, last)| last.rule == variant.record) {
                    Some(last) if last.0 < progress => *last = trial,
                    Some(_) => {}
                    None => trials.push(trial),
                }
            }
            Ok(trials.into_iter().map(|(_, trial)| trial).collect())
        })
    }
}
