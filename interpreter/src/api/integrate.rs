//! Integrates a text, and puts the solution into words.

mod steps;

use super::{
    Engine, Error, ErrorKind, Options, Outcome, Reason, Stats, Status, Syntax, Writer, line, room_after, shape,
};
use crate::line::End;
use crate::real;
use crate::rule::open_integral;
use crate::search::Method;
use crate::solve::{Ending, Settings, Solution, is_never_elementary, solve_assuming};
use crate::syntax::{self, Comparison, Problem};
use crate::term::{Term, limits};
use integrule_schema::Strategy;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// The flag by which a ruleset asks for real answers, whatever the options.
const REAL_ANSWERS: &str = "real_answers";
/// The work for describing where a search got stuck.
const WORK_FOR_SHAPE: u64 = 100_000;
/// A larger integrand would bury the message that shows it.
const LEAVES_IN_A_MESSAGE: u32 = 200;

/// What to record in a [`Trace`].
#[derive(Clone, Copy, Default)]
pub struct Probe {
    pub dot: bool,
    pub usage: bool,
    /// Asks for `wolfram`, `used` and `stuck`.
    pub grading: bool,
    pub decimal: bool,
}

/// What the tools want to know of a search, even of one that ends in an error.
#[derive(Default)]
pub struct Trace {
    /// All the work on the problem, but for what is written only for `grading`.
    pub time: Duration,
    pub stats: Stats,
    pub dot: Option<String>,
    /// The result in decimals, if the problem has some and the result is written otherwise.
    pub decimal: Option<String>,
    /// The answer in Wolfram syntax, if it is solved.
    pub wolfram: Option<String>,
    /// The rules of the result, in order.
    pub used: Vec<String>,
    /// How often each rule was tried, and how often it fired.
    pub usage: BTreeMap<String, (u32, u32)>,
    /// The first integrand at which a failed search ended, and its shape.
    pub stuck: Option<(String, String)>,
}

impl Engine {
    pub fn integrate(&self, text: &str, options: &Options) -> Result<Outcome, Error> {
        self.investigate(text, options, Probe::default()).0
    }

    pub fn investigate(&self, text: &str, options: &Options, probe: Probe) -> (Result<Outcome, Error>, Trace) {
        let (start, mut trace) = (Instant::now(), Trace::default());
        let outcome = self.with_problem(text, options, |problem, writer| {
            if !problem.ranges.is_empty() {
                let outcome = self.definite(problem, options, writer)?;
                (trace.stats, trace.time) = (outcome.stats, start.elapsed());
                return Ok(outcome);
            }
            let aside = writer.aside();
            let mut solved = self.solved(problem, options, probe, writer)?;
            (trace.stats, trace.dot) = (stats(&solved.solution), solved.solution.dot.take());
            let (outcome, solution) = (solved.outcome(problem, writer), &solved.solution);
            trace.time = start.elapsed();
            if let (true, None, Ok(exact)) = (probe.decimal && problem.has_decimals, writer.decimal, &outcome) {
                let rounding = Writer { room: aside.room.clone(), decimal: Some(Options::DIGITS), ..*writer };
                trace.decimal = rounding.whole(solution.value, writer.syntax).ok().filter(|text| *text != exact.result);
            }
            trace.record(problem, solution, &aside, probe.grading);
            outcome
        });
        trace.time = if probe.grading && outcome.is_ok() { trace.time } else { start.elapsed() };
        (outcome.map(|outcome| Outcome { stats: Stats { time: trace.time, ..outcome.stats }, ..outcome }), trace)
    }

    pub(super) fn solved(
        &self,
        problem: &Problem,
        options: &Options,
        probe: Probe,
        writer: &Writer,
    ) -> Result<Solved, Error> {
        let Options { verify, steps, .. } = *options;
        let settings =
            Settings { strategy: self.strategy(options)?, verify, steps, dot: probe.dot, usage: probe.usage };
        let aside = writer.aside();
        let solve = || solve_assuming(&self.library, problem.integrand, &settings, &|term| aside.show(term));
        let is_real = options.real || self.library.loaded.flags.get(REAL_ANSWERS) == Some(&true);
        let (solution, findings) = line::finished(problem, &options.clone().real(is_real), writer, &solve);
        let elementary = is_never_elementary(problem.integrand, &solution).then_some(false);
        Ok(Solved { solution, findings, strategy: settings.strategy, elementary })
    }
}

/// An indefinite integral that has been worked on, and can be written in any syntax.
pub(super) struct Solved {
    pub solution: Solution,
    findings: line::Findings,
    strategy: Strategy,
    elementary: Option<bool>,
}

impl Solved {
    pub fn outcome(&self, problem: &Problem, writer: &Writer) -> Result<Outcome, Error> {
        let outcome = outcome(problem, &self.solution, &self.strategy, writer)?;
        self.findings.added_to(Outcome { elementary: self.elementary, ..outcome }, writer)
    }
}

fn stats(solution: &Solution) -> Stats {
    let Solution { steps, nodes, classes, values: [value_classes, value_nodes], iterations, .. } = *solution;
    let [steps, nodes, classes, value_nodes, value_classes, iterations] =
        [steps, nodes, classes, value_nodes, value_classes, iterations].map(|count| count as u64);
    let (halt, work, leaves, time) = (solution.halt, solution.work, solution.value.leaves().into(), Duration::ZERO);
    Stats { steps, nodes, classes, value_nodes, value_classes, iterations, halt, work, leaves, time }
}

fn outcome(problem: &Problem, solution: &Solution, strategy: &Strategy, writer: &Writer) -> Result<Outcome, Error> {
    let (integrand, untouched) = (writer.show(problem.integrand), open_integral(problem.integrand));
    // A partial result that is too large to write is of no use.
    let runaway = solution.value.has_integral() && room_after(solution.value, writer.room.get()).is_none();
    let (value, lines) = if runaway { (untouched, &[][..]) } else { (solution.value, &solution.lines[..]) };
    let open = |reason| if value == untouched { Status::Unsolved(reason) } else { Status::Partial(reason) };
    let status = match &solution.ending {
        Ending::Solved { .. } => Status::Solved,
        Ending::NoClosedForm => open(Reason::NoClosedForm),
        Ending::NoRule => open(Reason::NoRule),
        Ending::UnknownFunction(_) => open(Reason::UnknownFunction),
        Ending::DeadEnd { .. } => open(Reason::DeadEnd),
        Ending::BudgetSpent => open(Reason::BudgetSpent),
        Ending::Timeout => Status::Timeout,
        Ending::Refuted(message) => return Err(Error::new(ErrorKind::Refuted, message)),
        Ending::Failed(stop) => return Err(Error::stopped(ErrorKind::Limit, *stop)),
    };
    let is_by_cases = problem.has_cases && status == Status::Solved;
    let result = match is_by_cases.then(|| real::by_intervals(value)).flatten() {
        Some(pieces) => writer.intervals(&pieces)?,
        None => writer.whole(value, writer.syntax)?,
    };
    Ok(Outcome {
        status,
        message: message(problem, solution, writer),
        verified: solution.ending == Ending::Solved { verified: true },
        real: solution.real,
        assumptions: solution.assumptions.iter().map(|term| writer.show(*term)).collect(),
        notes: [&problem.notes[..], &solution.notes].concat(),
        steps: steps::steps(problem.integrand, lines, strategy, writer),
        stats: stats(solution),
        ..Outcome::plain(problem, integrand, result)
    })
}

/// Where a failed search stopped, and what else there was to try.
fn message(problem: &Problem, solution: &Solution, writer: &Writer) -> Option<String> {
    let show = |term: Term| match term.leaves() {
        ..=LEAVES_IN_A_MESSAGE => writer.show(term),
        leaves => format!("an integrand of {leaves} leaves"),
    };
    let start = problem.integrand.split_constant_factor().1;
    let stuck = solution.stuck.first().filter(|stuck| **stuck != start);
    let stopped = stuck.map(|stuck| format!("the search stopped at {}", show(*stuck)));
    match &solution.ending {
        Ending::UnknownFunction(name) => Some(format!("the ruleset knows nothing of the function `{name}`")),
        Ending::NoRule | Ending::NoClosedForm => stopped,
        Ending::DeadEnd { untried } => {
            let stopped = stopped.unwrap_or_else(|| "rules apply, but lead to no answer".to_owned());
            let untried = untried.map(|(method, integrand)| {
                let (rule, integrand) = (method.name(writer.library), show(integrand));
                format!("; this strategy does not go back to try `{rule}` on {integrand}")
            });
            Some(stopped + &untried.unwrap_or_default())
        }
        _ => None,
    }
}

impl Writer<'_> {
    /// Formulas from left to right, each with the end of its interval.
    fn intervals(&self, pieces: &[(Term, End)]) -> Result<String, Error> {
        if let [(only, _)] = pieces {
            return self.whole(*only, self.syntax);
        }
        let piece = |(formula, end): &(Term, End)| {
            let below = |end| syntax::compared(&self.show(Term::x()), Comparison::Less, &self.show(end), self.syntax);
            let condition = end.finite().map_or_else(|| syntax::otherwise(self.syntax).to_owned(), below);
            Ok((self.whole(*formula, self.syntax)?, condition))
        };
        Ok(syntax::piecewise(&pieces.iter().map(piece).collect::<Result<Vec<_>, _>>()?, self.syntax))
    }
}

impl Trace {
    fn record(&mut self, problem: &Problem, solution: &Solution, writer: &Writer, grading: bool) {
        let name = |rule: usize| writer.library.rule(rule).name.value.clone();
        for (rule, usage) in &solution.usage {
            let (tried, fired) = self.usage.entry(name(*rule)).or_default();
            (*tried, *fired) = (*tried + usage.tried, *fired + usage.fired);
        }
        if !grading {
            return;
        }
        let rules =
            solution.used.iter().filter_map(|method| if let Method::Rule(rule) = method { Some(*rule) } else { None });
        self.used = rules.map(name).collect();
        let stuck = match solution.ending {
            Ending::Solved { .. } => {
                self.wolfram = writer.whole(solution.value, Syntax::Wolfram).ok();
                return;
            }
            Ending::NoRule | Ending::NoClosedForm | Ending::UnknownFunction(_) | Ending::DeadEnd { .. } => {
                solution.stuck.first().copied().unwrap_or(problem.integrand)
            }
            // Where a runaway search happened to be says less than where it began.
            _ => problem.integrand,
        };
        self.stuck =
            limits::attempt(WORK_FOR_SHAPE, || shape::shape(stuck)).ok().map(|shape| (writer.show(stuck), shape));
    }
}
