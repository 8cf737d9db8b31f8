//! egg's own loop on the e-graph of antiderivatives: each rule is a `Rewrite`, and a `Runner` applies them.
//!
//! Rules breadth first would spend any budget before one long chain of steps had ended. So a rewrite also solves the
//! integrals that it leaves, once, and later iterations find the other ways to solve those.

use super::explore::{Search, State};
use super::graph::{Graph, Node};
use crate::term::{Term, limits};
use crate::value::{self, Halt};
use egg::{Analysis, Applier, DidMerge, Id, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol, Var};
use integrule_schema::Mark;

/// The share of the strategy's steps and work that one application may take, with all that it needs solved.
const SHARES: u64 = 25;
/// How many integrals an iteration takes, once those of the cheapest answer have seen every rule.
const BREADTH: usize = 24;

/// The record of a rule, its variant, a goal that it may apply to, and the class of that goal.
type Offer = (usize, usize, usize, Id);

/// The analysis. It knows nothing of a class, and holds the search while egg holds the graph.
#[derive(Default)]
pub struct Host<'a> {
    search: Option<Box<Search<'a>>>,
    root: usize,
    /// What this iteration tries.
    offered: Vec<Offer>,
    /// Whether each goal has been offered to all its rules.
    finished: Vec<bool>,
}

impl Analysis<Node> for Host<'_> {
    type Data = ();

    fn make(_: &mut Graph, _: &Node, _: Id) {}

    fn merge(&mut self, (): &mut (), (): ()) -> DidMerge {
        DidMerge(false, false)
    }
}

/// Lends the graph back to the search for a job, which must not unwind.
fn with_search<'a, T: Default>(graph: &mut Graph<'a>, job: impl FnOnce(&mut Search<'a>) -> T) -> T {
    let Some(mut search) = graph.analysis.search.take() else { return T::default() };
    std::mem::swap(graph, &mut search.graph);
    let result = job(&mut search);
    std::mem::swap(graph, &mut search.graph);
    graph.analysis.search = Some(search);
    result
}

/// The rule with this index in `Loaded::rules`.
#[derive(Clone, Copy)]
struct Rule(usize);

impl Rule {
    fn offered(self, graph: &Graph) -> Vec<Offer> {
        graph.analysis.offered.iter().copied().filter(|(record, ..)| *record == self.0).collect()
    }
}

/// The index of the rules finds the classes. Matching is left to the applier, since a condition may solve an integral.
impl Searcher<Node, Host<'_>> for Rule {
    fn search_with_limit(&self, graph: &Graph, _: usize) -> Vec<SearchMatches<'_, Node>> {
        let at = |(.., class): Offer| SearchMatches { eclass: graph.find(class), substs: Vec::new(), ast: None };
        self.offered(graph).into_iter().map(at).collect()
    }

    fn search_eclass_with_limit(&self, graph: &Graph, class: Id, limit: usize) -> Option<SearchMatches<'_, Node>> {
        self.search_with_limit(graph, limit).into_iter().find(|found| found.eclass == graph.find(class))
    }

    fn vars(&self) -> Vec<Var> {
        Vec::new()
    }
}

impl Applier<Node, Host<'_>> for Rule {
    /// Gives every class that was offered: the next iteration has others, so the graph is not yet saturated.
    fn apply_matches(&self, graph: &mut Graph, matches: &[SearchMatches<Node>], _: Symbol) -> Vec<Id> {
        for (_, rule, goal, class) in if matches.is_empty() { Vec::new() } else { self.offered(graph) } {
            if matches.iter().any(|found| graph.find(found.eclass) == graph.find(class)) {
                with_search(graph, |search| search.rewrite(goal, rule));
            }
        }
        matches.iter().map(|found| found.eclass).collect()
    }

    fn apply_one(
        &self,
        graph: &mut Graph,
        class: Id,
        _: &Subst,
        _: Option<&PatternAst<Node>>,
        name: Symbol,
    ) -> Vec<Id> {
        self.apply_matches(graph, &[SearchMatches { eclass: class, substs: Vec::new(), ast: None }], name)
    }
}

/// Chooses the integrals of an iteration, or ends the run if a budget is spent.
fn plan(graph: &mut Graph) -> Result<(), String> {
    let (root, mut finished) = (graph.analysis.root, std::mem::take(&mut graph.analysis.finished));
    let offered = with_search(graph, |search| {
        let mut offered = Vec::new();
        let planned = !search.out_of_budget()
            && search.guarded(u64::MAX, |search| {
                while offered.is_empty()
                    && let goals @ [_, ..] = &search.unfinished(root, &mut finished)[..]
                {
                    goals.iter().for_each(|goal| search.offer(*goal, &mut offered));
                }
                true
            });
        planned.then_some(offered)
    });
    graph.analysis.finished = finished;
    graph.analysis.offered = offered.ok_or("a budget is spent")?;
    Ok(())
}

impl Search<'_> {
    /// Applies every rule to every solved integral, until nothing is left to try or a budget is spent.
    pub fn saturate(&mut self, integrand: Term) {
        let (root, library, strategy) = (self.root(integrand), self.library, self.strategy);
        self.reopen();
        let rules = library.loaded.rules.iter().enumerate();
        let rewrite = |(record, name): (usize, &str)| Rewrite::new(name, Rule(record), Rule(record)).ok();
        let rewrites: Vec<_> = rules.filter_map(|(record, entry)| rewrite((record, &entry.record.name))).collect();
        let mut graph = std::mem::take(&mut self.graph);
        let search = Some(Box::new(std::mem::replace(self, Search::new(library, strategy))));
        graph.analysis = Host { search, root, ..Host::default() };
        let (iterations, halt) =
            value::run(&mut graph, Host::default(), &rewrites, usize::MAX, |runner| plan(&mut runner.egraph));
        if let Some(search) = graph.analysis.search.take() {
            *self = *search;
            (self.graph, self.iterations) = (graph, iterations);
        }
        if halt == Halt::Saturated || self.halt == Halt::Strategy {
            self.halt = halt;
        }
    }

    /// The integrals of the cheapest answer that have not seen every rule, or if there are none the oldest others.
    fn unfinished(&mut self, root: usize, finished: &mut Vec<bool>) -> Vec<usize> {
        let used: Vec<Term> = self.cheapest_steps(root).iter().map(|step| self.steps[*step].integrand).collect();
        let mut goals: Vec<usize> = used.into_iter().map(|integrand| self.goal(integrand)).collect();
        finished.resize(self.goals.len(), false);
        let mut is_open =
            |goal: &usize| self.goals[*goal].state == State::Solved && !std::mem::replace(&mut finished[*goal], true);
        goals.retain(&mut is_open);
        if goals.is_empty() { (0..self.goals.len()).filter(is_open).take(BREADTH).collect() } else { goals }
    }

    fn offer(&mut self, goal: usize, offered: &mut Vec<Offer>) {
        let (library, class) = (self.library, self.goals[goal].class);
        limits::spend(library.loaded.rules.len() as u64 / 4);
        self.steer(goal, false);
        offered
            .extend(self.goals[goal].candidates.by_ref().map(|rule| (library.rules[rule].record, rule, goal, class)));
    }

    /// Applies a rule in each way that it allows, and solves what is left by every alternative not yet followed.
    fn rewrite(&mut self, goal: usize, rule: usize) {
        let (steps, work) = (u64::from(self.strategy.steps) / SHARES, self.strategy.work / SHARES);
        let mut again = true;
        while again && !self.out_of_budget() {
            self.last_visit = self.visits + steps;
            again = self.guarded(work, |search| {
                let is_new = search.try_rule(goal, rule, false);
                let tried = search.goals[goal].alternatives_tried;
                let next = search.goals[goal].alternatives.get(tried).cloned();
                if let Some(alternative) = &next {
                    search.goals[goal].alternatives_tried += 1;
                    search.pursue(goal, alternative);
                }
                is_new && search.library.rules[rule].has(Mark::EveryMatch)
                    || tried + 1 < search.goals[goal].alternatives.len()
            });
            self.last_visit = u64::MAX;
        }
    }
}
