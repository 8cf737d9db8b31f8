//! Where two derivations of one problem first differ.

use crate::bench::{Problem, Row};
use crate::pool::Pool;
use crate::setup::Solver;
use anyhow::Result;
use integrule::Step;
use std::fmt;

pub struct Parting {
    /// From 1.
    step: usize,
    /// A saved run has only the rules of its derivations.
    integrand: Option<String>,
    /// The rule that each derivation takes, unless it has ended.
    rules: [Option<String>; 2],
}

impl Parting {
    /// Solves each problem again with both solvers, since rows do not hold steps.
    pub fn find(problems: Vec<Problem>, solvers: [&Solver; 2], pool: Pool) -> Result<Vec<Option<Self>>> {
        let solvers = solvers.map(|solver| (solver.engine.clone(), solver.options.clone().steps(true)));
        let derive = move |(problem, side): &(Problem, usize)| {
            let (engine, options) = &solvers[*side];
            engine.integrate(&problem.input(), &problem.options(options)).map(|outcome| outcome.steps).ok()
        };
        let mut derivations = Vec::new();
        let jobs = problems.into_iter().flat_map(|problem| [(problem.clone(), 0), (problem, 1)]);
        pool.run_in_order(jobs, derive, |_, steps| {
            derivations.push(steps.ok().flatten());
            Ok(())
        })?;
        Ok(derivations.chunks(2).map(|pair| Self::between(pair[0].as_ref()?, pair[1].as_ref()?)).collect())
    }

    pub fn of_rows(rows: [&Row; 2]) -> Option<Self> {
        let shared = rows[0].used.iter().zip(&rows[1].used).take_while(|(a, b)| a == b).count();
        let rules = rows.map(|row| row.used.get(shared).cloned());
        rules.iter().any(Option::is_some).then_some(Self { step: shared + 1, integrand: None, rules })
    }

    fn between(first: &[Step], second: &[Step]) -> Option<Self> {
        let same = |(a, b): &(&Step, &Step)| a.rule == b.rule && a.expression == b.expression;
        let shared = first.iter().zip(second).take_while(same).count();
        let next = [first.get(shared), second.get(shared)];
        let integrand = Some(next[0].or(next[1])?.integrand.clone());
        Some(Self { step: shared + 1, integrand, rules: next.map(|step| step.map(|step| step.rule.clone())) })
    }
}

impl fmt::Display for Parting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [before, after] = self.rules.each_ref().map(|rule| rule.as_deref().unwrap_or("none"));
        match &self.integrand {
            Some(integrand) => write!(f, "step {}: {before} -> {after}, on {integrand}", self.step),
            None => write!(f, "rule {}: {before} -> {after}", self.step),
        }
    }
}
