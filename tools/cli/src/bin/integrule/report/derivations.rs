//! Two derivations of one problem, side by side.

use super::{LONGEST_EXPRESSION, escape};
use crate::answer::Answer;
use crate::bench::Problem;
use crate::pool::Pool;
use crate::setup::Solver;
use crate::terminal::{self, counted};
use anyhow::Result;
use integrule::{Step, Syntax};
use std::time::Duration;

const MOST_STEPS: usize = 40;

/// Why there is no answer, if so, and the steps.
type Attempt = (Option<String>, Vec<Step>);

/// Solves the problem again with each named solver, since rows do not hold steps. The step at which they part is marked.
pub fn derivations(problem: &Problem, sides: [(&str, &Solver); 2], pool: Pool) -> Result<String> {
    let derive = |solver: &Solver| {
        let (engine, input) = (solver.engine.clone(), problem.input());
        let options = problem.options(&solver.options).steps(true).syntax(Syntax::Latex);
        let outcome = pool.run_one(move || engine.integrate(&input, &options))?;
        anyhow::Ok(match outcome {
            Ok(outcome) => {
                (Answer::new(&outcome, Duration::ZERO).failure(), outcome.map(|it| it.steps).unwrap_or_default())
            }
            Err(lost) => (Answer::lost(lost).failure(), Vec::new()),
        })
    };
    let both = [derive(sides[0].1)?, derive(sides[1].1)?];
    let shared =
        both[0].1.iter().zip(&both[1].1).take_while(|(a, b)| a.rule == b.rule && a.expression == b.expression).count();
    let side = |((name, _), (failure, steps)): (&(&str, &Solver), &Attempt)| {
        let failure =
            failure.as_ref().map(|cause| format!("<p class=\"bad\">{}</p>", escape(cause))).unwrap_or_default();
        let items: String =
            steps.iter().take(MOST_STEPS).enumerate().map(|(at, step)| item(step, at == shared)).collect();
        let count = counted(steps.len(), "step");
        let cut =
            if steps.len() > MOST_STEPS { format!(", of which the first {MOST_STEPS} follow") } else { String::new() };
        format!(
            "<div class=\"stack\"><h3>{} <span class=\"faint\">{count}{cut}</span></h3><ol class=\"steps\">{items}</ol>{failure}</div>",
            escape(name)
        )
    };
    let columns: String = sides.iter().zip(&both).map(side).collect();
    Ok(format!("<details><summary>Both derivations</summary><div class=\"columns\">{columns}</div></details>"))
}

fn item(step: &Step, parts: bool) -> String {
    let class = if parts { " class=\"parting\"" } else { "" };
    let formula = |class: &str, sign: &str, latex: &str| {
        let latex = escape(&terminal::clipped(latex, LONGEST_EXPRESSION));
        format!("<div class=\"{class}\" data-latex=\"{sign}{latex}\"><code>{latex}</code></div>")
    };
    let legend = step.legend.iter().map(|line| formula("formula legend", "", line));
    let lines: String = legend.chain(step.working.iter().map(|line| formula("formula", "= ", line))).collect();
    let (rule, note) = (escape(&step.rule), escape(&step.note));
    format!("<li{class}><span class=\"name\">{rule}</span><p class=\"faint\">{note}</p>{lines}</li>\n")
}
