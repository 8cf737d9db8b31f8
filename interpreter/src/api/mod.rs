//! The face of the interpreter to other crates. Text goes in and comes out, and no term outlives its call.

mod account;
mod assume;
mod check;
mod curves;
mod decimal;
mod definite;
mod error;
mod graph;
mod inspect;
mod integrate;
mod judge;
mod line;
mod options;
mod outcome;
mod shape;
mod simplify;
mod typeset;

pub use crate::search::{Antiderivative, Callback, Candidate, Choice, Fork, Lead, Policy, Survey, Surveyed};
pub use crate::syntax::Syntax;
pub use crate::term::Random;
pub use crate::value::Halt;
pub use account::{Account, Searched};
pub use check::{Checked, Checker, Coverage, Fault, Finding, Subject, ron_files};
pub use curves::{Curves, Plot};
pub use error::{Error, ErrorKind};
pub use graph::{Graph, GraphClass, GraphWay};
pub use inspect::{Trial, written};
pub use integrate::{Probe, Trace};
pub use options::Options;
pub use outcome::{Outcome, Parts, Reason, Stats, Status, Step, Substitution};
pub use typeset::Reading;

use crate::rule::Library;
use crate::search::{Refusal, Steering};
use crate::syntax::{self, Problem};
use crate::term::limits::{self, Stop};
use crate::term::{self, Term};
use integrule_schema::{Diagnostic, Loaded, Strategy, nearest};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

/// A caller's thread may have little stack. With less than this left, the work moves to a new stack.
const STACK: usize = 64 << 20;
/// The most leaves that are written for one problem. Shared subterms can make a text vastly larger than its term.
const MOST_LEAVES: u32 = 2_000_000;
const WORK_TO_READ: u64 = 30_000_000;

/// A compiled ruleset. A clone shares it.
#[derive(Clone)]
pub struct Engine {
    library: Arc<Library>,
    policy: Option<Policy>,
}

impl Engine {
    /// Compiles what the loader read, or passes on its error.
    pub fn new(loaded: Result<Loaded, Diagnostic>) -> Result<Self, Error> {
        let library = contained(ErrorKind::Ruleset, || Library::load(loaded).map_err(Error::ruleset))?;
        Ok(Self { library: Arc::new(library), policy: None })
    }

    /// Compiles the shipped rules now. Otherwise each is compiled by the first problem that needs it.
    pub fn prepare(&self) {
        self.library.compile_rest();
    }

    /// The same rules under another policy. Nothing is compiled again.
    pub fn steered(&self, policy: Policy) -> Self {
        Self { library: self.library.clone(), policy: Some(policy) }
    }

    pub fn policy(&self) -> Policy {
        self.policy.clone().unwrap_or_default()
    }

    pub fn records(&self) -> &Loaded {
        &self.library.loaded
    }

    /// The same rules in the order that a seed gives. Adding a rule leaves the order of the others as it was.
    pub fn shuffled(&self, seed: u64) -> Result<Self, Error> {
        let mut loaded = self.records().clone();
        loaded.rules.sort_by_cached_key(|entry| scrambled(seed, &entry.record.name));
        Self::new(Ok(loaded))
    }

    pub fn strategy(&self, options: &Options) -> Result<Strategy, Error> {
        let Loaded { strategies, strategy, .. } = self.records();
        let name = options.strategy.as_ref().unwrap_or(strategy);
        let imposed = self.policy.as_ref().and_then(|policy| policy.strategy);
        imposed.or(strategies.get(name).copied()).ok_or_else(|| {
            let known: Vec<&str> = strategies.keys().map(String::as_str).collect();
            let hint = match nearest(name, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the strategies are: {}", known.join(", ")),
            };
            Error::ruleset(Diagnostic::new(format!("unknown strategy `{name}`")).hint(hint))
        })
    }

    /// Reads a problem, and runs `job` on it in an arena of its own with the clock running.
    fn with_problem<T: Send>(
        &self,
        text: &str,
        options: &Options,
        job: impl FnOnce(&Problem, &Writer) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let deadline = Instant::now().checked_add(options.timeout);
        self.in_scope(|| {
            // Even the shortest timeout should leave an integrand to show.
            limits::set_deadline(deadline);
            limits::allow_grace();
            let (bare, stated) = syntax::take_assumptions(text).unzip();
            let bare = bare.as_deref().unwrap_or(text);
            let worded = syntax::take_words(bare);
            let bare = worded.map_or(bare, |(problem, _)| problem);
            let read = || syntax::read(bare, options.variable.as_deref(), &self.library.spellings);
            let problem = limits::attempt(WORK_TO_READ, read).map_err(|stop| Error::stopped(ErrorKind::Input, stop))?;
            let problem = problem.map_err(|error| Error::input(text, error))?;
            let mut problem = self.with_bounds(problem, worded.map(|(_, bounds)| bounds), options)?;
            limits::set_deadline(deadline);
            let given = options.assumptions.iter().map(|text| (text.as_str(), 0..text.len()));
            let sources: Vec<_> = given.chain(stated.map(|span| (text, span))).collect();
            let stated = assume::stated(&sources, &mut problem, &self.library.spellings)?;
            let room = Cell::new(MOST_LEAVES);
            let Options { syntax, decimal, .. } = *options;
            let writer = Writer { library: &self.library, variable: &problem.variable, syntax, decimal, room };
            let job = || Steering::during(self.steering(&problem), || job(&problem, &writer));
            assume::assuming(&stated, job)
        })
    }

    fn steering(&self, problem: &Problem) -> Option<Steering> {
        let policy = self.policy.clone()?;
        if let Some(survey) = &policy.survey {
            survey.found().definite = !problem.ranges.is_empty();
        }
        Some(Steering { policy, variable: problem.variable.clone() })
    }

    fn in_scope<T: Send>(&self, job: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        let result = contained(ErrorKind::Limit, || term::scope(Some(self.library.clone()), job));
        limits::set_deadline(None);
        result
    }
}

/// Runs `job` on a large stack. A limit that it passes becomes an error of this kind, and a panic an internal one.
fn contained<T>(kind: ErrorKind, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    stacker::maybe_grow(STACK, STACK, || catch_unwind(AssertUnwindSafe(job))).unwrap_or_else(|payload| {
        if let Some(Refusal(message)) = payload.downcast_ref() {
            return Err(Error::new(ErrorKind::Policy, message));
        }
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(match payload.downcast_ref::<Stop>() {
            Some(stop) => Error::stopped(kind, *stop),
            None => Error::new(ErrorKind::Internal, format!("internal error: {}", message.unwrap_or("a panic"))),
        })
    })
}

/// The rank of a name in the order of a seed, which must be the same in every version.
fn scrambled(seed: u64, name: &str) -> u64 {
    let mix = |state: u64| term::Random(state).word();
    name.bytes().fold(mix(seed), |state, byte| mix(state ^ u64::from(byte)))
}

/// Writes the terms of one problem.
struct Writer<'a> {
    library: &'a Library,
    variable: &'a str,
    syntax: Syntax,
    /// The digits of decimals, if numbers are written so.
    decimal: Option<u16>,
    /// The leaves that may still be written.
    room: Cell<u32>,
}

/// The leaves that are left of `room` once a term is written, if it fits.
fn room_after(term: Term, room: u32) -> Option<u32> {
    room.checked_sub(term.leaves())?.checked_sub(term.leaves_of_long_numbers().try_into().ok()?)
}

impl Writer<'_> {
    /// A writer with room of its own.
    fn anew(&self, syntax: Syntax) -> Self {
        Self { syntax, room: Cell::new(MOST_LEAVES), ..*self }
    }

    /// A writer for graphs and traces. It is exact, and cannot take the room of the result.
    fn aside(&self) -> Self {
        Self { decimal: None, ..self.anew(self.syntax) }
    }

    /// The whole text, if there is room for it.
    fn whole(&self, term: Term, syntax: Syntax) -> Result<String, Error> {
        let too_large = || Error::new(ErrorKind::Limit, format!("the result passes the limit of {MOST_LEAVES} leaves"));
        self.room.set(room_after(term, self.room.get()).ok_or_else(too_large)?);
        let term = self.decimal.map_or(term, |digits| decimal::with_decimals(term, digits));
        Ok(syntax::print(term, self.variable, syntax, &self.library.spellings))
    }

    fn show(&self, term: Term) -> String {
        self.whole(term, self.syntax).unwrap_or_else(|_| format!("<{} leaves>", term.leaves()))
    }
}
