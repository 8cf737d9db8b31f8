//! Finishes an answer for those who put numbers into it: its real form, its jumps, and its special cases.

use super::{Error, Options, Outcome, Syntax, Writer};
use crate::real::{self, Jumps};
use crate::solve::{self, Cases, Ending, Solution};
use crate::syntax::{self, Problem};
use crate::term::{Kind, Term, limits};
use std::time::Instant;

/// What was found out about a solution.
#[derive(Default)]
pub struct Findings {
    jumps: bool,
    notes: Vec<String>,
    /// The answer before and after it was made real, if they differ.
    change: Option<[Term; 2]>,
    cases: Cases,
    deadline: Option<Instant>,
}

/// Solves a problem by `solve`, and does what the options ask for with the answer.
pub fn finished(
    problem: &Problem,
    options: &Options,
    writer: &Writer,
    solve: &dyn Fn() -> Solution,
) -> (Solution, Findings) {
    let deadline = limits::deadline();
    let mut findings = Findings { deadline, ..Findings::default() };
    let mut solution = solve();
    findings.examine(&mut solution, problem, options, writer);
    if options.cases && matches!(solution.ending, Ending::Solved { .. }) {
        let (start, change) = (limits::spent(), findings.change);
        let mut again = || {
            limits::set_deadline(deadline);
            let mut special = solve();
            findings.examine(&mut special, problem, options, writer);
            special
        };
        let cases = solve::special_cases(problem.integrand, &solution, &mut again);
        limits::set_deadline(None);
        solution.work += limits::spent() - start;
        solution.assumptions.clone_from(&cases.left);
        (findings.cases, findings.change) = (cases, change);
    }
    (solution, findings)
}

impl Findings {
    fn examine(&mut self, solution: &mut Solution, problem: &Problem, options: &Options, writer: &Writer) {
        if !matches!(solution.ending, Ending::Solved { .. }) {
            return;
        }
        let (start, old) = (limits::spent(), solution.value);
        solution.value = real::preferred(writer.library, old, problem.integrand);
        let (jumps, is_real) = if options.real {
            limits::set_deadline(self.deadline);
            limits::allow_grace();
            let answer = real::real_answer(writer.library, solution.value, problem.integrand);
            limits::set_deadline(None);
            solution.real |= answer.value != solution.value;
            solution.value = answer.value;
            (answer.jumps, answer.is_real)
        } else {
            (real::jumps(solution.value, problem.integrand), true)
        };
        solution.work += limits::spent() - start;
        self.change = (solution.value != old).then_some([old, solution.value]);
        self.jumps |= jumps != Jumps::None;
        let complex = (!is_real).then(|| "the result may be complex where the integrand is real".to_owned());
        let is_decimal = |part: Term| matches!(part.kind(), Kind::Call(syntax::DECIMAL, _));
        let rounded = (options.real && solution.value.any(is_decimal))
            .then(|| "a jump for which no closed form was found is mended by a step in decimals".to_owned());
        for note in complex.into_iter().chain(rounded).chain(note(&jumps, &problem.variable)) {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    pub fn added_to(&self, mut outcome: Outcome, writer: &Writer) -> Result<Outcome, Error> {
        outcome.jumps = self.jumps;
        outcome.notes.extend(self.notes.iter().cloned());
        if let Some([old, new]) = self.change.filter(|_| !outcome.steps.is_empty()) {
            let note = "Change the answer by a piecewise constant, to suit the real line.";
            outcome.steps.push(writer.plain_step("real-line", note.to_owned(), old, new));
        }
        let mut pieces = Vec::new();
        for case in &self.cases.special {
            outcome.verified &= case.solution.ending == Ending::Solved { verified: true };
            outcome.real |= case.solution.real;
            let zeros: Vec<String> = case.zeros.iter().map(|zero| equation(*zero, writer)).collect();
            pieces
                .push((writer.whole(case.solution.value, writer.syntax)?, syntax::joined(&zeros, true, writer.syntax)));
        }
        if !pieces.is_empty() {
            pieces.push((outcome.result, syntax::otherwise(writer.syntax).to_owned()));
            outcome.result = syntax::piecewise(&pieces, writer.syntax);
        }
        Ok(outcome)
    }
}

/// That a term is zero, with its negative terms and its number on the right.
fn equation(zero: Term, writer: &Writer) -> String {
    let (right, left): (Vec<Term>, Vec<Term>) =
        zero.terms().iter().partition(|term| term.looks_negative() || term.is_numeric());
    let sides = [Term::sum(left), -Term::sum(right)];
    let [left, right] = if sides[0].is_zero() { [zero, sides[0]] } else { sides }.map(|side| writer.show(side));
    match writer.syntax {
        Syntax::SymPy => format!("Eq({left}, {right})"),
        Syntax::Latex => format!("{left} = {right}"),
        _ => format!("{left} == {right}"),
    }
}

fn note(jumps: &Jumps, variable: &str) -> Option<String> {
    Some(match jumps {
        Jumps::None => return None,
        Jumps::At(places) => {
            let mut places: Vec<f64> = places.iter().map(|place| (place * 1e4).round() / 1e4 + 0.0).collect();
            places.sort_by(f64::total_cmp);
            let places: Vec<String> = places.iter().map(f64::to_string).collect();
            let more = if places.len() < real::MOST_NAMED { "" } else { ", and perhaps elsewhere" };
            format!("the result jumps near {variable} = {}{more}", places.join(", "))
        }
        Jumps::ForSomeParameters => "the result jumps on the real line for some values of the parameters".to_owned(),
        Jumps::Unknown => "the result may jump on the real line".to_owned(),
    })
}
