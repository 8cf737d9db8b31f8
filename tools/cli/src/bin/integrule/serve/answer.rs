//! What the page is told of a problem.

use super::prose::prose;
use super::query::Query;
use super::recent::Problem;
use crate::answer::Answer;
use crate::ruleset_files::rule_names;
use crate::setup::Solver;
use anyhow::{Result, ensure};
use integrule_interpreter::api::{Account, Engine, Error, GraphClass, GraphWay, Plot, Step, Syntax};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

const INTERVALS_OF_A_PLOT: usize = 480;
/// The steps at which the rules that apply are looked for.
const MOST_CHOICES: usize = 12;

pub fn reading(Solver { engine, options }: &Solver, query: &Query) -> Result<Value> {
    let reading = engine.as_read(&query.problem, &options.clone().syntax(Syntax::Latex))?;
    Ok(json!({"latex": reading.integral, "notes": reading.notes}))
}

pub fn solution(problem: &Problem) -> Result<Value> {
    let (Solver { engine, options }, Account { outcome, latex, .. }) = (&problem.solver, problem.account()?);
    let reading = engine.as_read(&problem.query.problem, &options.clone().syntax(Syntax::Latex))?;
    let text = outcome.as_ref().map_err(Error::clone)?;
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

/// The page sends the antiderivative back with each further request, which is then quick however old the problem is.
pub fn plot(problem: &Problem) -> Result<Value> {
    let Problem { solver: Solver { engine, options }, query, .. } = problem;
    ensure!(query.window.is_none_or(|[low, high]| low < high && (high - low).is_finite()), "the range must rise");
    let antiderivative = match &query.antiderivative {
        Some(known) => Some(known.clone()).filter(|known| !known.is_empty()),
        None => problem.search().ok().and_then(|search| search.antiderivative.clone()),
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

pub fn graph(problem: &Problem) -> Result<Value> {
    let (graph, rules) = (&problem.search()?.graph, rule_names(problem.solver.engine.records()));
    let way = |GraphWay { rule, result, needs, cost, chosen }: &GraphWay| json!({"rule": rule, "is_rule": rules.contains(&&**rule), "result": result, "needs": needs, "cost": cost, "chosen": chosen});
    let class = |GraphClass { integral, text, forms, ways }: &GraphClass| json!({"integral": integral, "text": text, "forms": forms, "ways": ways.iter().map(way).collect::<Vec<_>>()});
    Ok(json!({"classes": graph.classes.iter().map(class).collect::<Vec<_>>(), "integrals": graph.integrals}))
}

/// The rules of `whole` that apply to the integrand, or to one along the derivation.
pub fn candidates(problem: &Problem, whole: &Engine, time: Duration) -> Result<Value> {
    let (start, rules, options) = (Instant::now(), rule_names(whole.records()), &problem.solver.options);
    let outcome = problem.account()?.outcome.as_ref().map_err(Error::clone)?;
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
