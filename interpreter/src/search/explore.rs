//! Grows the e-graph: depth first to a first answer, then further alternatives for as long as the strategy allows.

use super::ceiling::Ceiling;
use super::derivation::Derivation;
use super::graph::{Graph, Method, Node, Step};
use super::policy::{Queue, Steering};
use crate::algebra;
use crate::rule::Library;
use crate::term::Term;
use crate::term::limits::{self, Stop};
use crate::value::{Halt, Values};
use egg::Id;
use integrule_schema::{Mark, Strategy};
use rustc_hash::FxHashMap;
use std::{rc::Rc, sync::Arc};

/// The most fallback rules on one path. They match so much that a path of them need never end.
/// Few of them heed the form of an integrand, so after a change of form there is room for one.
const MOST_FALLBACKS: usize = 5;
/// What each further term of a sum adds to the budgets, so that length alone does not spend them.
const STEPS_A_TERM: u64 = 4;
const NODES_A_TERM: u64 = 20;
/// Patience applies to at least this much work, so that an easy problem too is looked at twice.
const LEAST_WORK_TO_REPEAT: u64 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Waiting,
    /// On the current path, at this depth.
    Active(usize),
    Solved,
    Dead,
}

/// An integral without a constant factor, and what has been tried on it.
pub(super) struct Goal<'a> {
    pub integrand: Term,
    pub class: Id,
    pub state: State,
    pub candidates: Queue<'a>,
    pub alternatives: Vec<Alternative>,
    pub alternatives_tried: usize,
    /// The `Step` nodes that solve it, in the order found.
    pub solutions: Vec<Node>,
    /// The rule marked `Final` that has solved it.
    pub final_rule: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Alternative {
    pub step: usize,
    pub node: Node,
    pub needs: Rc<[Need]>,
    pub fallback: bool,
}

/// An integral that a step leaves, with its factor. One inside a substitution has no factor.
pub(super) type Need = (usize, Option<Term>);

pub(super) enum Progress {
    Solved,
    Dead,
    /// The integral is this class plus these multiples of goals further up the path.
    Cyclic(Id, Vec<(usize, Term)>),
}

struct Frame {
    goal: usize,
    /// The factor with which the frame before needs this goal.
    factor: Option<Term>,
    fallbacks: usize,
}

/// How often a rule was tried and how often it applied.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub tried: u32,
    pub fired: u32,
}

pub struct Search<'a> {
    pub(super) library: &'a Library,
    pub(super) strategy: &'a Strategy,
    pub(super) graph: Graph<'a>,
    /// The other e-graph, which holds the integrands that were saturated and their forms.
    pub values: Values<'a>,
    /// The new integrand of each step that rewrites one, by its index in `steps`.
    pub(super) forms: FxHashMap<usize, Term>,
    pub steps: Vec<Step>,
    pub(super) goals: Vec<Goal<'a>>,
    by_integrand: FxHashMap<Term, usize>,
    path: Vec<Frame>,
    pub(super) visits: u64,
    /// The reading of `visits` at which the present attempt ends.
    pub(super) last_visit: u64,
    /// What no step may bring in, while a simpler kind of answer is looked for.
    pub(super) ceiling: Option<Ceiling>,
    pub(super) heeds_final: bool,
    /// The terms of the whole integrand, less one.
    pub(super) further_terms: u64,
    pub(super) last_work: u64,
    /// What the first answer took.
    pub(super) first_work: u64,
    /// What costly rules have spent without applying.
    pub(super) wasted: u64,
    /// Whether some budget ran out.
    pub exhausted: bool,
    /// Why the search ended, and how many iterations egg's loop made.
    pub halt: Halt,
    pub iterations: usize,
    /// By the index in `Library::rules`, if it was asked for.
    pub usage: Option<FxHashMap<usize, Usage>>,
    pub steering: Option<Arc<Steering>>,
}

impl<'a> Search<'a> {
    pub fn new(library: &'a Library, strategy: &'a Strategy) -> Self {
        Self {
            library,
            strategy,
            graph: Graph::default(),
            values: Values::new(library),
            forms: FxHashMap::default(),
            steps: Vec::new(),
            goals: Vec::with_capacity(16),
            by_integrand: FxHashMap::with_capacity_and_hasher(28, Default::default()),
            path: Vec::new(),
            visits: 0,
            last_visit: u64::MAX,
            ceiling: None,
            heeds_final: true,
            further_terms: 0,
            last_work: limits::spent().saturating_add(strategy.work),
            first_work: 0,
            wasted: 0,
            exhausted: false,
            halt: Halt::Strategy,
            iterations: 0,
            usage: None,
            steering: None,
        }
    }

    pub fn nodes(&self) -> usize {
        self.graph.total_size()
    }

    pub fn classes(&self) -> usize {
        self.graph.number_of_classes()
    }

    pub(super) fn goal(&mut self, integrand: Term) -> usize {
        *self.by_integrand.entry(integrand).or_insert_with(|| {
            self.goals.push(Goal {
                integrand,
                class: self.graph.add(Node::Int(integrand)),
                state: State::Waiting,
                candidates: Queue::Listed(self.library.candidates(integrand)),
                alternatives: Vec::new(),
                alternatives_tried: 0,
                solutions: Vec::new(),
                final_rule: None,
            });
            self.goals.len() - 1
        })
    }

    /// Looks for a first answer.
    pub(super) fn reach(&mut self, goal: usize) -> bool {
        self.reach_within(goal, u64::MAX)
    }

    pub(super) fn reach_within(&mut self, goal: usize, work: u64) -> bool {
        self.guarded(work, |search| matches!(search.solve(goal, None, 0), Progress::Solved))
    }

    /// Follows an alternative of a goal that is not on the path, and tells whether that solves it.
    pub(super) fn pursue(&mut self, goal: usize, alternative: &Alternative) -> bool {
        let before = self.goals[goal].state;
        self.enter(goal, None, 0);
        let solved = matches!(self.follow(goal, alternative), Progress::Solved);
        self.leave(if solved { State::Solved } else { before });
        solved
    }

    /// The work that the strategy allows for one more look at a problem.
    pub(super) fn patience(&self) -> u64 {
        (self.first_work + LEAST_WORK_TO_REPEAT).saturating_mul(self.strategy.patience.into()) / 100
    }

    /// Looks for further ways to solve the integrals of the answers so far, nearest to the root first.
    /// Unless it is `thorough`, the integrals that those ways leave are solved once and no more.
    pub(super) fn go_on(&mut self, root: usize, thorough: bool) {
        let known = if thorough { usize::MAX } else { self.goals.len() };
        let allowed = self.patience();
        self.guarded(allowed, |search| {
            let (mut queue, mut next) = (vec![root], 0);
            let mut queued: rustc_hash::FxHashSet<usize> = queue.iter().copied().collect();
            while let Some(&goal) = queue.get(next).filter(|_| allowed > 0) {
                next += 1;
                while search.wants_more(goal) && !search.out_of_budget() {
                    let Some(alternative) = search.alternative(goal, search.goals[goal].alternatives_tried, false)
                    else {
                        break;
                    };
                    search.goals[goal].alternatives_tried += 1;
                    search.pursue(goal, &alternative);
                }
                let solving = |alternative: &&Alternative| search.goals[goal].solutions.contains(&alternative.node);
                let needs = search.goals[goal].alternatives.iter().filter(solving).flat_map(|a| a.needs.iter());
                queue.extend(needs.map(|(need, _)| *need).filter(|need| *need < known && queued.insert(*need)));
            }
            true
        });
    }

    fn wants_more(&self, goal: usize) -> bool {
        let is_settled = |rule: usize| !self.library.rules[rule].has(Mark::EveryMatch);
        !self.goals[goal].final_rule.is_some_and(is_settled)
            && self.goals[goal].solutions.len() < self.strategy.width as usize
    }

    /// Runs `job` within the budget for work, and leaves the path as it was if that runs out.
    pub(super) fn guarded(&mut self, work: u64, job: impl FnOnce(&mut Self) -> bool) -> bool {
        let depth = self.path.len();
        limits::attempt(work.min(self.last_work.saturating_sub(limits::spent())), || job(self)).unwrap_or_else(|stop| {
            // The time of grace is for putting together what was found.
            if stop == Stop::Deadline {
                (self.last_work, self.halt) = (0, Halt::Deadline);
            } else if self.halt != Halt::Deadline && limits::spent() >= self.last_work {
                self.halt = Halt::Work;
            }
            self.abandon_below(depth);
            self.exhausted |= work == u64::MAX;
            false
        })
    }

    pub(super) fn depth(&self) -> usize {
        self.path.len()
    }

    pub(super) fn abandon_below(&mut self, depth: usize) {
        while let Some(frame) = self.path.get(depth..).and_then(<[Frame]>::last) {
            self.leave(if self.goals[frame.goal].solutions.is_empty() { State::Waiting } else { State::Solved });
        }
    }

    pub(super) fn out_of_budget(&mut self) -> bool {
        let steps = self.visits >= u64::from(self.strategy.steps) + STEPS_A_TERM * self.further_terms;
        let nodes = self.nodes() as u64 >= u64::from(self.strategy.nodes) + NODES_A_TERM * self.further_terms;
        if steps || nodes {
            (self.exhausted, self.halt) = (true, if steps { Halt::Steps } else { Halt::Nodes });
        }
        steps || nodes || self.visits >= self.last_visit
    }

    fn enter(&mut self, goal: usize, factor: Option<Term>, fallbacks: usize) {
        self.goals[goal].state = State::Active(self.path.len());
        self.path.push(Frame { goal, factor, fallbacks });
    }

    fn leave(&mut self, state: State) {
        if let Some(frame) = self.path.pop() {
            self.goals[frame.goal].state = state;
        }
    }

    fn solve(&mut self, goal: usize, factor: Option<Term>, fallbacks: usize) -> Progress {
        match self.goals[goal].state {
            State::Solved => return Progress::Solved,
            State::Dead => return Progress::Dead,
            State::Active(depth) => return self.close_cycle(goal, depth, factor),
            State::Waiting => self.enter(goal, factor, fallbacks),
        }
        let mut index = 0;
        let (progress, state) = loop {
            if self.out_of_budget() {
                break (Progress::Dead, State::Waiting);
            }
            let allowed = index == 0 || self.strategy.backtrack;
            let Some(alternative) =
                allowed.then(|| self.alternative(goal, index, fallbacks < MOST_FALLBACKS)).flatten()
            else {
                break (Progress::Dead, State::Dead);
            };
            index += 1;
            if self.ceiling.is_some_and(|ceiling| !ceiling.admits(self.steps[alternative.step].result)) {
                continue;
            }
            if self.ceiling.is_none() {
                self.goals[goal].alternatives_tried = index;
            }
            match stacker::maybe_grow(2 << 20, 16 << 20, || self.follow(goal, &alternative)) {
                Progress::Dead => {}
                Progress::Solved => break (Progress::Solved, State::Solved),
                cyclic => break (cyclic, State::Waiting),
            }
        };
        self.leave(state);
        progress
    }

    /// One antiderivative, the first found, for a rule that needs it as a value.
    pub fn pin(&mut self, integrand: Term) -> Option<Derivation> {
        let (constant, varying) = integrand.split_constant_factor();
        let (goal, fallbacks) = (self.goal(varying), self.path.last().map_or(0, |frame| frame.fallbacks));
        self.visits += 1;
        let progress = stacker::maybe_grow(2 << 20, 16 << 20, || self.solve(goal, None, fallbacks + 1));
        matches!(progress, Progress::Solved).then(|| {
            let derivation = self.derive(self.goals[goal].class, &self.first_solutions());
            Derivation { value: derivation.value.distribute(constant), ..derivation }
        })
    }

    /// A goal has come back. That helps only if it can be solved for: with a constant factor other than 1.
    fn close_cycle(&mut self, goal: usize, depth: usize, factor: Option<Term>) -> Progress {
        let factors: Option<Vec<Term>> =
            self.path[depth + 1..].iter().map(|frame| frame.factor).chain([factor]).collect();
        match factors.map(Term::product) {
            Some(k) if !k.has_x() && !algebra::is_zero(k - Term::int(1)) => {
                Progress::Cyclic(self.graph.add(Node::Closed(Term::int(0))), vec![(goal, Term::int(1))])
            }
            _ => Progress::Dead,
        }
    }

    /// Solves what an alternative of the innermost active goal needs.
    fn follow(&mut self, goal: usize, alternative: &Alternative) -> Progress {
        self.visits += 1;
        let is_form = self.steps[alternative.step].method == Method::Rewrite && !self.strategy.saturate;
        let own = if is_form { MOST_FALLBACKS - 1 } else { alternative.fallback.into() };
        let fallbacks = self.path.last().map_or(0, |frame| frame.fallbacks) + own;
        if alternative.needs.iter().any(|(need, _)| self.goals[*need].state == State::Dead) {
            return Progress::Dead;
        }
        let (mut replaced, mut open) = (FxHashMap::default(), Vec::new());
        for &(need, factor) in alternative.needs.iter() {
            match (self.solve(need, factor, fallbacks), factor) {
                (Progress::Solved, _) => {}
                (Progress::Cyclic(rest, multiples), Some(factor)) => {
                    replaced.insert(need, rest);
                    open.extend(multiples.into_iter().map(|(ancestor, k)| (ancestor, k * factor)));
                }
                _ => return Progress::Dead,
            }
        }
        let mut node = alternative.node.clone();
        if !open.is_empty() {
            let body = self.plan(self.steps[alternative.step].result, Some(Term::int(1)), &mut Vec::new(), &replaced);
            let rest = self.graph.add(Node::Step(alternative.step, body));
            let own = open.extract_if(.., |(ancestor, _)| *ancestor == goal).map(|(_, k)| -k);
            let divisor = algebra::compact(Term::sum(own.chain([Term::int(1)])));
            if divisor.is_one() && !open.is_empty() {
                return Progress::Cyclic(rest, open);
            }
            if divisor.has_x() || algebra::is_zero(divisor) {
                return Progress::Dead;
            }
            let scaled = self.graph.add(Node::Scale(divisor.recip(), rest));
            if !open.is_empty() {
                return Progress::Cyclic(
                    scaled,
                    open.into_iter().map(|(ancestor, k)| (ancestor, k / divisor)).collect(),
                );
            }
            let step =
                Step { method: Method::Cycle, assumptions: vec![divisor], ..self.steps[alternative.step].clone() };
            self.steps.push(step);
            node = Node::Step(self.steps.len() - 1, scaled);
            self.merge(goal, node.clone());
        }
        if let Method::Rule(rule) = self.steps[alternative.step].method
            && self.library.rules[rule].has(Mark::Final)
            && self.heeds_final
        {
            // What is left to try is at most the other ways of matching this rule.
            self.goals[goal].final_rule = Some(rule);
            self.goals[goal].candidates.narrow_to(rule);
        }
        if !self.goals[goal].solutions.contains(&node) {
            self.goals[goal].solutions.push(node);
        }
        Progress::Solved
    }

    /// Gives back the rules that one marked `Final` has cut off, and heeds the mark no more.
    pub(super) fn reopen(&mut self) {
        self.heeds_final = false;
        for goal in &mut self.goals {
            if let Some(last) = goal.final_rule.take() {
                goal.candidates.reopen(last, self.library, goal.integrand);
            }
        }
    }
}
