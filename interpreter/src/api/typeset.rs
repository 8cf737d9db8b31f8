//! Problems and the formulas of rules, for display.

use super::{Engine, Error, Options};
use crate::definite::{self, Integral};
use crate::syntax;
use crate::term::{INTEGRAL, Term};

/// How a problem was read.
pub struct Reading {
    /// The whole integral, with its bounds.
    pub integral: String,
    pub is_definite: bool,
    pub notes: Vec<String>,
}

impl Engine {
    pub fn as_read(&self, text: &str, options: &Options) -> Result<Reading, Error> {
        self.with_problem(text, options, |problem, writer| {
            let integral = match &problem.ranges[..] {
                [] => Term::inert_call(INTEGRAL, &[problem.integrand]),
                [first, outer @ ..] => {
                    outer.iter().fold(Integral::new(problem.integrand, first.low, first.high).term(), |inner, range| {
                        definite::open_in(inner, [range.low, range.high], Term::symbol(&range.variable))
                    })
                }
            };
            let (integral, notes) = (writer.whole(integral, writer.syntax)?, problem.notes.clone());
            Ok(Reading { integral, is_definite: !problem.ranges.is_empty(), notes })
        })
    }

    /// A formula of a rule file in LaTeX, if the text is one. Nothing in it is simplified or sorted.
    pub fn rule_latex(&self, text: &str) -> Option<String> {
        syntax::rule_latex(text, &self.library.spellings)
    }
}
