//! What the page is told of a problem.

use super::prose::prose;
use super::query::Query;
use crate::answer::Answer;
use crate::pool::STACK;
use crate::ruleset_files::rule_names;
use crate::setup::Solver;
use anyhow::{Result, anyhow, ensure};
use integrule_interpreter::api::{Engine, GraphClass, GraphWay, Options, Outcome, Plot, Step, Syntax};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

const INTERVALS_OF_A_PLOT: usize = 480;
/// Laying out more would take the browser seconds.
const MOST_CLASSES: usize = 300;
/// The steps at which the rules that apply are looked for.
const MOST_CHOICES: usize = 12;

pub fn reading(Solver { engine, options }: &Solver, query: &Query) -> Result<Value> {
    let reading = engine.as_read(&query.problem, &options.clone().syntax(Syntax::Latex))?;
    Ok(json!({"latex": reading.integral, "notes": reading.notes}))
}

/// An outcome is in one syntax, its prose too. So the problem is solved twice at once: for words, and for formulas.
pub fn solution(Solver { engine, options }: &Solver, query: &Query) -> Result<Value> {
    let reading = engine.as_read(&query.problem, &options.clone().syntax(Syntax::Latex))?;
    let solve = |options: Options| engine.integrate(&query.problem, &options.steps(true));
    let (text, latex) = thread::scope(|scope| {
        let latex = thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, || solve(options.clone().syntax(Syntax::Latex)))?;
        anyhow::Ok((solve(options.clone())?, latex.join().map_err(|_| anyhow!("internal error"))?.ok()))
    })?;
    // Only the deadline can make the two differ.
    let shape =
        |it: &Outcome| (it.status, it.stats.leaves, it.steps.iter().map(|step| step.rule.clone()).collect::<Vec<_>>());
    let latex = latex.filter(|latex| shape(latex) == shape(&text));
    let formula = |text: &str, latex: Option<&String>| json!({"text": text, "latex": latex.cloned().or_else(|| engine.rule_latex(text))});
    let rules = rule_names(engine.records());
    let step = |(index, step): (usize, &Step)| {
        let twin = latex.as_ref().map(|latex| &latex.steps[index]);
        let lines = |of: fn(&Step) -> &Vec<String>| {
            let line = |(at, text): (usize, &String)| formula(text, twin.and_then(|twin| of(twin).get(at)));
            of(step).iter().enumerate().map(line).collect::<Vec<_>>()
        };
        json!({
            "rule": step.rule,
            "is_rule": rules.contains(&&*step.rule),
            "note": prose(&step.note, engine),
            "legend": lines(|step| &step.legend),
            "working": lines(|step| &step.working),
        })
    };
    let answer = Answer::new(&Ok(text.clone()), text.stats.time);
    let remarks: Vec<Value> =
        text.message.iter().chain(&answer.remarks()).map(|remark| prose(remark, engine)).collect();
    Ok(json!({
        "integral": formula(&text.integrand, Some(&reading.integral)),
    "definite": reading.is_definite,
        "result": formula(&text.result, latex.as_ref().map(|latex| &latex.result)),
        "variable": text.variable,
        "status": answer.status,
        "reason": answer.reason,
        "verified": answer.verified,
        "value": answer.value,
        "error": answer.error,
        "remarks": remarks,
        "steps": text.steps.iter().enumerate().map(step).collect::<Vec<_>>(),
        "leaves": text.stats.leaves,
        "work": text.stats.work,
        "ms": answer.ms,
    }))
}

/// The first request finds the antiderivative. The page sends it back with the next ones, which are then quick.
pub fn plot(Solver { engine, options }: &Solver, query: &Query, time: Duration) -> Result<Value> {
    ensure!(query.window.is_none_or(|[low, high]| low < high && (high - low).is_finite()), "the range must rise");
    let options = &options.clone().timeout(time / 2);
    let antiderivative = match &query.antiderivative {
        Some(known) => Some(known.clone()).filter(|known| !known.is_empty()),
        None => engine.antiderivative(&query.problem, options).ok().flatten(),
    };
    let values = query.values.clone().into_iter().collect();
    let plot = Plot { antiderivative, window: query.window, values, intervals: INTERVALS_OF_A_PLOT };
    let curves = engine.curves(&query.problem, options, &plot)?;
    let parameter =
        |(name, value): &(String, f64)| json!({"name": name, "latex": engine.rule_latex(name), "value": value});
    Ok(json!({
        "x": curves.x,
        "f": curves.integrand,
        "F": curves.antiderivative,
        "complex": curves.is_complex,
        "parameters": curves.values.iter().map(parameter).collect::<Vec<_>>(),
        "bounds": curves.bounds.map(|bounds| bounds.map(|bound| bound.clamp(f64::MIN, f64::MAX))),
        "antiderivative": plot.antiderivative.unwrap_or_default(),
    }))
}

pub fn graph(Solver { engine, options }: &Solver, query: &Query) -> Result<Value> {
    let (graph, rules) = (engine.graph(&query.problem, options, MOST_CLASSES)?, rule_names(engine.records()));
    let way = |GraphWay { rule, result, needs, cost, chosen }: &GraphWay| json!({"rule": rule, "is_rule": rules.contains(&&**rule), "result": result, "needs": needs, "cost": cost, "chosen": chosen});
    let class = |GraphClass { integral, text, forms, ways }: &GraphClass| json!({"integral": integral, "text": text, "forms": forms, "ways": ways.iter().map(way).collect::<Vec<_>>()});
    Ok(json!({"classes": graph.classes.iter().map(class).collect::<Vec<_>>(), "integrals": graph.integrals}))
}

/// The rules of `whole` that apply to the integrand, or to one along the derivation.
pub fn candidates(Solver { engine, options }: &Solver, whole: &Engine, query: &Query, time: Duration) -> Result<Value> {
    let (start, rules) = (Instant::now(), rule_names(whole.records()));
    let outcome = engine.integrate(&query.problem, &options.clone().syntax(Syntax::Infix).steps(true))?;
    let by_rule = outcome.steps.iter().filter(|step| rules.contains(&&*step.rule));
    let mut found: BTreeSet<&str> = by_rule.clone().map(|step| &*step.rule).collect();
    let later = by_rule.map(|step| &step.integrand).filter(|integrand| **integrand != outcome.integrand);
    for integrand in [&outcome.integrand].into_iter().chain(later).take(MOST_CHOICES) {
        let Some(left) = time.checked_sub(start.elapsed()) else { break };
        let trials = whole.trials(integrand, &options.clone().variable(&outcome.variable).timeout(left));
        found.extend(trials.into_iter().flatten().filter(|trial| trial.result.is_ok()).map(|trial| rules[trial.rule]));
    }
    Ok(json!(found))
}
