//! All that the page shows of a problem, from one search.

use super::{Engine, Error, Graph, Options, Outcome, Probe, Syntax, Writer};
use crate::solve::{Ending, Solution};
use std::time::Instant;

/// One problem in words, in formulas and as a graph.
pub struct Account {
    /// With its steps, in the syntax of the options.
    pub outcome: Result<Outcome, Error>,
    /// The same in LaTeX, but for the prose that the search wrote.
    pub latex: Option<Outcome>,
    /// An integral with bounds has no single search.
    pub search: Option<Searched>,
}

/// The search for an antiderivative.
pub struct Searched {
    /// In infix, with no regard to special cases.
    pub antiderivative: Option<String>,
    pub graph: Graph,
}

impl Engine {
    /// The graph has at most `most` classes.
    pub fn account(&self, text: &str, options: &Options, most: usize) -> Result<Account, Error> {
        let options = &options.clone().steps(true);
        self.with_problem(text, options, |problem, writer| {
            let (start, latex) = (Instant::now(), writer.anew(Syntax::Latex));
            let (mut outcome, latex, search) = if problem.ranges.is_empty() {
                let solved = self.solved(problem, options, Probe::default(), writer)?;
                let search = Searched::of(&solved.solution, writer, most);
                (solved.outcome(problem, writer), solved.outcome(problem, &latex), Some(search))
            } else {
                let evaluated = self.evaluated(problem, options, writer)?;
                (evaluated.outcome(problem, options, writer), evaluated.outcome(problem, options, &latex), None)
            };
            outcome.iter_mut().for_each(|outcome| outcome.stats.time = start.elapsed());
            Ok(Account { outcome, latex: latex.ok(), search })
        })
    }

    /// The search for a real antiderivative of the integrand, with no regard to bounds.
    pub fn without_bounds(&self, text: &str, options: &Options, most: usize) -> Result<Searched, Error> {
        let options = &options.clone().steps(true).cases(false).real(true);
        self.with_problem(text, options, |problem, writer| {
            Ok(Searched::of(&self.solved(problem, options, Probe::default(), writer)?.solution, writer, most))
        })
    }
}

impl Searched {
    fn of(solution: &Solution, writer: &Writer, most: usize) -> Self {
        let is_solved = matches!(solution.ending, Ending::Solved { .. });
        let infix = || writer.anew(Syntax::Infix).whole(solution.value, Syntax::Infix).ok();
        let graph = Graph::of(&solution.overview, &writer.anew(Syntax::Latex), most);
        Self { antiderivative: is_solved.then(infix).flatten(), graph }
    }
}
