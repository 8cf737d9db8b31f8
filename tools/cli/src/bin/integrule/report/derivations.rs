//! Two derivations of one problem, side by side.

use super::{LONGEST_EXPRESSION, escape};
use crate::bench::Problem;
use crate::pool::Pool;
use crate::setup::Solver;
use crate::terminal::{self, counted};
use anyhow::Result;
use integrule::{Step, Syntax};

const MOST_STEPS: usize = 40;

/// Solves the problem again with each named solver, since rows do not hold steps. The step at which they part is marked.
pub fn derivations(problem: &Problem, sides: [(&str, &Solver); 2], pool: Pool) -> Result<String> {
    let derive = |solver: &Solver| {
        let (engine, input) = (solver.engine.clone(), problem.input());
        let options = problem.options(&solver.options).steps(true).syntax(Syntax::Latex);
        let outcome = pool.run_one(move || engine.integrate(&input, &options))?;
        anyhow::Ok(outcome.ok().and_then(Result::ok).map(|outcome| outcome.steps).unwrap_or_default())
    };
    let both = [derive(sides[0].1)?, derive(sides[1].1)?];
    let shared =
        both[0].iter().zip(&both[1]).take_while(|(a, b)| a.rule == b.rule && a.expression == b.expression).count();
    let side = |((name, _), steps): (&(&str, &Solver), &Vec<Step>)| {
        let items: String =
            steps.iter().take(MOST_STEPS).enumerate().map(|(at, step)| item(step, at == shared)).collect();
        let count = counted(steps.len(), "step");
        let cut =
            if steps.len() > MOST_STEPS { format!(", of which the first {MOST_STEPS} follow") } else { String::new() };
        format!(
            "<div class=\"stack\"><h3>{} <span class=\"faint\">{count}{cut}</span></h3><ol class=\"steps\">{items}</ol></div>",
            escape(name)
        )
    };
    let columns: String = sides.iter().zip(&both).map(side).collect();
    Ok(format!("<details><summary>Both derivations</summary><div class=\"columns\">{columns}</div></details>"))
}

fn item(step: &Step, parts: bool) -> String {
    let class = if parts { " class=\"parting\"" } else { "" };
    let latex = escape(&terminal::clipped(&step.expression, LONGEST_EXPRESSION));
    format!(
        "<li{class}><span class=\"name\">{}</span><p class=\"faint\">{}</p>\
         <div class=\"formula\" data-latex=\"= {latex}\"><code>{latex}</code></div></li>\n",
        escape(&step.rule),
        escape(&step.note)
    )
}
