//! egg's rewrites on values: one for each identity of the ruleset, and two for the algebra.

use super::graph::{Facts, Graph, Node, add_collected, equate};
use super::moves;
use crate::rule::{Application, Library};
use egg::{Applier, Id, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol, Var};

/// The reason of every union that no identity made.
pub const ALGEBRA: &str = "algebra";
/// The most ways in which one identity is matched with one term.
const MOST_MATCHES: usize = 3;

#[derive(Clone, Copy)]
enum Action {
    /// The identity with this index in `Loaded::identities`.
    Identity(usize),
    /// Puts what the identities gave into the terms around it, and lets the algebra cancel.
    Substitute,
    /// Adds the terms that the analysis has built, which need no search.
    Collect,
}

pub fn all<'a>(library: &'a Library) -> Vec<Rewrite<Node, Facts<'a>>> {
    let identities = library.loaded.identities.iter().enumerate();
    let identities = identities.map(|(record, entry)| (&*entry.record.name, Action::Identity(record)));
    let actions = identities.chain([("(substitute)", Action::Substitute), ("(collect)", Action::Collect)]);
    actions.filter_map(|(name, action)| Rewrite::new(name, action, action).ok()).collect()
}

/// The matcher of the rule language runs on the terms of a class, since egg's cannot match in any order of operands.
impl Searcher<Node, Facts<'_>> for Action {
    fn search_with_limit(&self, graph: &Graph, _: usize) -> Vec<SearchMatches<'_, Node>> {
        let Facts { library, agenda, nodes, .. } = &graph.analysis;
        let at = |term| SearchMatches { eclass: graph.find(nodes[&term]), substs: Vec::new(), ast: None };
        match *self {
            Self::Identity(record) => {
                let start = agenda.offered.partition_point(|(other, ..)| *other < record);
                let mut matches = Vec::new();
                for &(_, variant, term) in agenda.offered[start..].iter().take_while(|(other, ..)| *other == record) {
                    let mut known = Vec::new();
                    while known.len() < MOST_MATCHES
                        && let Some(Application::Applied(result, _)) =
                            agenda.optional(|| library.apply_beyond(&library.identities[variant], term, None, &known))
                    {
                        known.push(result);
                        if result != term && result.leaves() <= agenda.most_leaves && !result.has_integral() {
                            agenda.found.borrow_mut().push((record, term, result));
                            matches.push(at(term));
                        }
                    }
                }
                matches
            }
            Self::Substitute => agenda.tasks.iter().map(|task| at(task.term)).collect(),
            Self::Collect => Vec::new(),
        }
    }

    fn search_eclass_with_limit(&self, graph: &Graph, class: Id, limit: usize) -> Option<SearchMatches<'_, Node>> {
        self.search_with_limit(graph, limit).into_iter().find(|found| found.eclass == graph.find(class))
    }

    fn vars(&self) -> Vec<Var> {
        Vec::new()
    }
}

impl Applier<Node, Facts<'_>> for Action {
    fn apply_matches(&self, graph: &mut Graph, matches: &[SearchMatches<Node>], name: Symbol) -> Vec<Id> {
        match *self {
            Self::Identity(_) if matches.is_empty() => Vec::new(),
            Self::Identity(record) => {
                let found = graph.analysis.agenda.found.get_mut();
                let own: Vec<_> = found.extract_if(.., |(other, ..)| *other == record).collect();
                let mut apply = |(_, term, result)| {
                    graph.analysis.agenda.results.entry(term).or_default().push((record, result));
                    equate(graph, term, result, name)
                };
                own.into_iter().filter_map(&mut apply).collect()
            }
            Self::Substitute => {
                for task in std::mem::take(&mut graph.analysis.agenda.tasks) {
                    moves::carry_out(graph, task);
                }
                // A task that changed nothing still makes way for the next, so the graph is not yet saturated.
                matches.iter().map(|found| found.eclass).collect()
            }
            Self::Collect => add_collected(graph, ALGEBRA.into()),
        }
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
