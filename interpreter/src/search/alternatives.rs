//! Applies rules to an integral, and adds what they give to the e-graph.

use super::explore::{Alternative, Need, Search};
use super::graph::{Method, Node, Step};
use crate::algebra;
use crate::rule::{Application, open_integral};
use crate::term::limits::{self, Stop};
use crate::term::{INTEGRAL, Kind, SUBSTITUTION, Term};
use egg::Id;
use integrule_schema::Mark;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// One rule may take this share of the budget for work, so that others still get their turn.
const SHARES_OF_WORK: u64 = 3;
/// Once rules that each took more than `COSTLY` and gave nothing have spent this share, no rule gets more than that.
const SHARES_TO_WASTE: u64 = 25;
const COSTLY: u64 = 50_000;

impl Search<'_> {
    /// The node is new and has no parent, so no congruence follows and nothing waits for a rebuilding.
    pub(super) fn merge(&mut self, goal: usize, node: Node) {
        let id = self.graph.add(node);
        self.graph.union(self.goals[goal].class, id);
    }

    /// The alternative at `index`, applying further rules if there are not that many yet.
    pub(super) fn alternative(&mut self, goal: usize, index: usize, with_fallbacks: bool) -> Option<Alternative> {
        let integrand = self.goals[goal].integrand;
        if self.goals[goal].alternatives.is_empty() && integrand.is_sum() {
            for rule in self.rules_for_whole(integrand) {
                self.try_rule(goal, rule, with_fallbacks);
            }
            let result = Term::sum(integrand.terms().iter().map(|term| open_integral(*term)));
            self.record(goal, Step::plain(Method::Linearity, integrand, result), false);
        }
        while self.goals[goal].alternatives.len() <= index {
            self.steer(goal, with_fallbacks);
            let rule = self.goals[goal].candidates.next()?;
            if self.try_rule(goal, rule, with_fallbacks) && self.library.rules[rule].has(Mark::EveryMatch) {
                self.goals[goal].candidates.repeat();
            }
        }
        Some(self.goals[goal].alternatives[index].clone())
    }

    /// The rules that go before linearity. A callback that ranks rules gets its turn after that, for all of them.
    fn rules_for_whole(&self, sum: Term) -> Vec<usize> {
        let mut rules = match &self.steering {
            Some(steering) if steering.policy.rank.is_some() => Vec::new(),
            Some(steering) => steering.ordered(self.library, sum),
            None => self.library.whole.clone(),
        };
        rules.retain(|rule| self.library.rules[*rule].has(Mark::Whole) && self.library.is_offered(*rule, sum));
        rules
    }

    /// Whether a rule gives a new alternative, which is then the goal's last.
    pub(super) fn try_rule(&mut self, goal: usize, rule: usize, with_fallbacks: bool) -> bool {
        let variant = &self.library.rules[rule];
        let (fallback, again) = (variant.has(Mark::Fallback), variant.has(Mark::EveryMatch));
        if variant.terminal || fallback && !with_fallbacks {
            return false;
        }
        let known = |search: &Self| -> Vec<Term> {
            search.goals[goal].alternatives.iter().map(|known| search.steps[known.step].result).collect()
        };
        let passed = if again { known(self) } else { Vec::new() };
        let step = self.apply(rule, self.goals[goal].integrand, &passed);
        step.filter(|step| !known(self).contains(&step.result)).map(|step| self.record(goal, step, fallback)).is_some()
    }

    pub(super) fn record(&mut self, goal: usize, step: Step, fallback: bool) {
        let mut needs = Vec::new();
        let body = self.plan(step.result, Some(Term::int(1)), &mut needs, &FxHashMap::default());
        let node = Node::Step(self.steps.len(), body);
        self.merge(goal, node.clone());
        self.goals[goal].alternatives.push(Alternative { step: self.steps.len(), node, needs: needs.into(), fallback });
        self.steps.push(step);
    }

    /// Applies the rule with this index in `Library::rules` once, solving the integrals that it uses as values.
    pub fn apply(&mut self, rule: usize, integrand: Term, known: &[Term]) -> Option<Step> {
        let (library, depth, start) = (self.library, self.depth(), limits::spent());
        let is_thrifty = !self.strategy.saturate && self.wasted > self.strategy.work / SHARES_TO_WASTE;
        let share = if is_thrifty { COSTLY } else { self.strategy.work / SHARES_OF_WORK };
        let goals = self.goals.len();
        let (this, used) = (RefCell::new(&mut *self), RefCell::new(Vec::new()));
        let solver = |integrand: Term| {
            let derivation = this.borrow_mut().pin(integrand)?;
            used.borrow_mut().extend(derivation.steps.iter().map(|(step, _)| *step));
            Some(derivation.value)
        };
        let application =
            limits::attempt(share, || library.apply_beyond(&library.rules[rule], integrand, Some(&solver), known));
        if let Some(usage) = &mut self.usage {
            let usage = usage.entry(rule).or_default();
            usage.tried += 1;
            usage.fired += u32::from(matches!(application, Ok(Application::Applied(..))));
        }
        let work = limits::spent() - start;
        // A rule that has searched for an integral has been charged for other rules.
        if work > COSTLY && goals == self.goals.len() && !matches!(application, Ok(Application::Applied(..))) {
            self.wasted += work;
        }
        match application {
            Ok(Application::Applied(result, assumptions)) if is_linear_in_integrals(result) => {
                let result = self.with_plain_exponents(result);
                let (jumps, real) = (library.rules[rule].has(Mark::Jumps), library.rules[rule].has(Mark::Real));
                let mut step = Step { method: Method::Rule(rule), integrand, result, assumptions, jumps, real };
                for inner in used.into_inner().into_iter().map(|index| &self.steps[index]) {
                    step.assumptions.extend(&inner.assumptions);
                    (step.jumps, step.real) = (step.jumps || inner.jumps, step.real || inner.real);
                }
                Some(step)
            }
            Ok(_) => None,
            Err(stop) => {
                self.abandon_below(depth);
                if stop == Stop::Deadline || stop == Stop::Memory {
                    limits::stop(stop);
                }
                limits::spend(0);
                self.exhausted |= stop != Stop::DivisionByZero;
                None
            }
        }
    }

    /// A substitution can make an exponent that is a number in disguise, such as `log(4)/log(2)`.
    fn with_plain_exponents(&mut self, result: Term) -> Term {
        let is_suspect = |part: Term| {
            matches!(part.kind(), Kind::Power(base, exponent)
                if base.has_x() && exponent.is_numeric() && algebra::irrational_parts(exponent) > 1)
        };
        if !result.has_integral() || !result.any(is_suspect) {
            return result;
        }
        result.replace(&mut |part| is_suspect(part).then(|| part.base().pow(self.values.undisguised(part.exponent()))))
    }

    /// Adds a result to the graph, and lists the integrals in it. Goals in `replaced` stand for other classes.
    pub(super) fn plan(
        &mut self,
        result: Term,
        factor: Option<Term>,
        needs: &mut Vec<Need>,
        replaced: &FxHashMap<usize, Id>,
    ) -> Id {
        limits::spend(20);
        let part =
            |parts: &[Term], open: bool| parts.iter().copied().filter(|p| p.has_integral() == open).collect::<Vec<_>>();
        let node = match result.kind() {
            Kind::Call(INTEGRAL, [integrand]) => {
                let goal = self.goal(*integrand);
                needs.push((goal, factor));
                return replaced.get(&goal).copied().unwrap_or(self.goals[goal].class);
            }
            Kind::Call(SUBSTITUTION, [body, value]) => {
                Node::Subst(self.plan(*body, None, needs, &FxHashMap::default()), *value)
            }
            Kind::Sum(terms) if result.has_integral() => {
                let closed = Some(Term::sum(part(terms, false))).filter(|closed| !closed.is_zero());
                Node::Sum(
                    closed
                        .into_iter()
                        .chain(part(terms, true))
                        .map(|t| self.plan(t, factor, needs, replaced))
                        .collect(),
                )
            }
            Kind::Product(factors) if result.has_integral() => {
                let scale = Term::product(part(factors, false));
                Node::Scale(
                    scale,
                    self.plan(part(factors, true)[0], factor.map(|outer| outer * scale), needs, replaced),
                )
            }
            _ => Node::Closed(result),
        };
        self.graph.add(node)
    }
}

/// Whether every `Int` of a result stands in sums, multiples and substitutions, so that its constant does not matter.
fn is_linear_in_integrals(result: Term) -> bool {
    !result.has_integral()
        || match result.kind() {
            Kind::Call(INTEGRAL, [integrand]) => !integrand.has_integral(),
            Kind::Call(SUBSTITUTION, [body, value]) => is_linear_in_integrals(*body) && !value.has_integral(),
            Kind::Sum(terms) => terms.iter().all(|term| is_linear_in_integrals(*term)),
            Kind::Product(factors) => {
                factors.iter().filter(|factor| factor.has_integral()).count() == 1
                    && factors.iter().all(|factor| is_linear_in_integrals(*factor))
            }
            _ => false,
        }
}
