//! Symbolic integration by rules that are data.
//!
//! An [`Integrator`] joins a [`Ruleset`] with [`Options`]. It takes an integrand as text and gives an [`Outcome`].
//!
//! ```
//! use integrule::{Integrator, Options, Ruleset, Status, Syntax};
//!
//! let options = Options::default().syntax(Syntax::Wolfram).steps(true);
//! let integrator = Integrator::new(Ruleset::shipped("default")?, options)?;
//!
//! let outcome = integrator.integrate("x*exp(a*x)")?;
//! assert_eq!(outcome.status, Status::Solved);
//! assert!(outcome.verified);
//! for step in &outcome.steps {
//!     println!("{}: {}", step.rule, step.expression);
//! }
//!
//! assert_eq!(integrator.integrate("1/x")?.result, "Log[x]");
//! assert!(integrator.integrate("sin(x").is_err());
//! # Ok::<(), integrule::Error>(())
//! ```
#![warn(missing_docs)]

mod episode;
#[doc(hidden)]
pub mod grading;
#[doc(hidden)]
pub mod problems;

pub use episode::Episode;
pub use integrule_interpreter::api::{Antiderivative, Candidate, Choice};
pub use integrule_interpreter::api::{
    Error, ErrorKind, Halt, Options, Outcome, Parts, Reason, Stats, Status, Step, Substitution, Syntax,
};

use integrule_interpreter::api::{Callback, Engine, Policy, Probe};
use integrule_rulesets::FILES;
use std::{fmt, path::Path, sync::Arc};

/// Compiled rules, functions and strategies. A clone shares them.
#[derive(Clone)]
pub struct Ruleset(Engine);

impl Ruleset {
    /// One of the rulesets built into the library, such as `default`.
    pub fn shipped(name: &str) -> Result<Self, Error> {
        Engine::new(integrule_schema::load_shipped(name, FILES)).map(Self)
    }

    /// The ruleset in a directory with a `ruleset.ron` or, if there is none, the shipped ruleset of that name.
    pub fn load(directory_or_name: impl AsRef<Path>) -> Result<Self, Error> {
        Engine::new(integrule_schema::load(directory_or_name, FILES)).map(Self)
    }

    /// The name in its manifest.
    pub fn name(&self) -> &str {
        &self.0.records().name
    }

    /// The names of its rules, in their order of priority.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.0.records().rules.iter().map(|entry| &*entry.record.name)
    }

    /// The names of the functions that it defines.
    pub fn functions(&self) -> impl Iterator<Item = &str> {
        self.0.records().functions.iter().map(|entry| &*entry.record.name)
    }

    /// The names of its strategies.
    pub fn strategies(&self) -> impl Iterator<Item = &str> {
        self.0.records().strategies.keys().map(String::as_str)
    }

    /// The text of each file that was read from disk, in the order of their paths. It serves the Python package.
    #[doc(hidden)]
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.records().on_disk.values().map(|text| &**text)
    }

    /// The same rules in a random order, which depends only on the seed.
    pub fn shuffled(&self, seed: u64) -> Result<Self, Error> {
        self.0.shuffled(seed).map(Self)
    }
}

impl fmt::Debug for Ruleset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Ruleset").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// Finds antiderivatives. Any number of threads may share one.
#[derive(Clone, Debug)]
pub struct Integrator {
    ruleset: Ruleset,
    options: Options,
}

impl Integrator {
    /// Fails if the options name a strategy that the ruleset lacks.
    pub fn new(ruleset: Ruleset, options: Options) -> Result<Self, Error> {
        ruleset.0.strategy(&options)?;
        Ok(Self { ruleset, options })
    }

    /// Integrates an integrand or `Int[f, x]`, in any syntax that can be read.
    ///
    /// An integral that stays open is an [`Outcome`], not an error.
    pub fn integrate(&self, problem: &str) -> Result<Outcome, Error> {
        self.ruleset.0.integrate(problem, &self.options)
    }

    /// The same with the answer in Wolfram syntax, if it is solved. It serves the Python package.
    #[doc(hidden)]
    pub fn integrate_for_grading(&self, problem: &str) -> Result<(Outcome, Option<String>), Error> {
        let (outcome, trace) =
            self.ruleset.0.investigate(problem, &self.options, Probe { grading: true, ..Probe::default() });
        Ok((outcome?, trace.wolfram))
    }

    /// Lets a callback order the rules that apply to each integrand. It gives the positions of the candidates that are
    /// to be tried, the best first, and may leave some out.
    ///
    /// An error, a panic, or a position that is repeated or out of range ends that problem with [`ErrorKind::Policy`].
    ///
    /// ```
    /// # use integrule::{ErrorKind, Integrator, Options, Ruleset};
    /// let integrator = Integrator::new(Ruleset::shipped("default")?, Options::default().strategy("first"))?;
    /// let greedy = integrator.clone().with_ranking(|choice| {
    ///     let mut positions: Vec<usize> = (0..choice.candidates.len()).collect();
    ///     positions.sort_by_key(|at| (choice.candidates[*at].integrals, choice.candidates[*at].leaves));
    ///     Ok(positions)
    /// });
    /// assert_eq!(greedy.integrate("1/x")?.result, "log(x)");
    ///
    /// let broken = integrator.with_ranking(|_| Err("no model".into()));
    /// assert_eq!(broken.integrate("1/x").unwrap_err().kind(), ErrorKind::Policy);
    /// # Ok::<(), integrule::Error>(())
    /// ```
    #[must_use]
    pub fn with_ranking(
        self,
        rank: impl Fn(&Choice) -> Result<Vec<usize>, Box<dyn std::error::Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        self.steered(|policy| Policy { rank: Some(callback(rank)), ..policy })
    }

    /// Lets a callback give the cost of each answer that the search finds. The cheapest that is verified is kept.
    ///
    /// An error, a panic or NaN ends that problem with [`ErrorKind::Policy`].
    #[must_use]
    pub fn with_cost(
        self,
        cost: impl Fn(&Antiderivative) -> Result<f64, Box<dyn std::error::Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        self.steered(|policy| Policy { cost: Some(callback(cost)), ..policy })
    }

    fn steered(self, change: impl FnOnce(Policy) -> Policy) -> Self {
        Self { ruleset: Ruleset(self.ruleset.0.steered(change(self.ruleset.0.policy()))), ..self }
    }

    /// Starts a problem in which the caller chooses each rule. The callbacks have no part in it.
    pub fn episode(&self, problem: &str) -> Result<Episode, Error> {
        Episode::start(self, problem)
    }

    /// The cheapest expression of the same value that the ruleset's identities lead to.
    ///
    /// The outcome is always solved. Its `integrand` is the expression as it was read, and its steps name identities.
    ///
    /// ```
    /// # use integrule::{Integrator, Options, Ruleset};
    /// let integrator = Integrator::new(Ruleset::shipped("standard")?, Options::default())?;
    /// assert_eq!(integrator.simplify("erf(x) + erfc(x)")?.result, "1");
    /// # Ok::<(), integrule::Error>(())
    /// ```
    pub fn simplify(&self, expression: &str) -> Result<Outcome, Error> {
        self.ruleset.0.simplify(expression, &self.options, Probe::default()).0
    }
}

fn callback<Question, Reply, Fault: fmt::Display>(
    function: impl Fn(&Question) -> Result<Reply, Fault> + Send + Sync + 'static,
) -> Callback<Question, Reply> {
    Arc::new(move |question| function(question).map_err(|fault| fault.to_string()))
}
