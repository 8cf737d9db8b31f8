//! Where two derivations of one problem first differ.

use crate::bench::Problem;
use crate::pool::Pool;
use crate::setup::Solver;
use anyhow::Result;
use integrule::Step;
use std::fmt;

pub struct Parting {
    /// From 1.
    step: usize,
    integrand: String,
    /// The rule that each derivation takes, unless it has ended.
    pub rules: [Option<String>; 2],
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

    fn between(first: &[Step], second: &[Step]) -> Option<Self> {
        let same = |(a, b): &(&Step, &Step)| a.rule == b.rule && a.expression == b.expression;
        let shared = first.iter().zip(second).take_while(same).count();
        let next = [first.get(shared), second.get(shared)];
        let integrand = next[0].or(next[1])?.integrand.clone();
        Some(Self { step: shared + 1, integrand, rules: next.map(|step| step.map(|step| step.rule.clone())) })
    }
}

impl fmt::Display for Parting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [before, after] = self.rules.each_ref().map(|rule| rule.as_deref().unwrap_or("none"));
        write!(f, "step {}: {before} -> {after}, on {}", self.step, self.integrand)
    }
}
