//! The library as the Python module `integrule._native`. Text goes in and comes out, and the GIL is free meanwhile.

mod policy;

use integrule::grading::Grading;
use integrule::problems::{self, Collection};
use integrule::{ErrorKind, Integrator, Options, Syntax};
use policy::{Caller, Episode};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{path::PathBuf, sync::Arc, thread, time::Duration};

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

pyo3::import_exception!(integrule._error, Error);

fn raise(error: integrule::Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Ruleset => "ruleset",
        ErrorKind::Input => "input",
        ErrorKind::Limit => "limit",
        ErrorKind::Refuted => "refuted",
        ErrorKind::Policy => "policy",
        _ => "internal",
    };
    Error::new_err((error.to_string(), kind))
}

/// What a job wants done in Python.
type Call = Box<dyn FnOnce(Python) + Send>;

/// Runs `job` on a thread of its own, so that this one can answer signals and the job's calls. An abandoned job ends at
/// its timeout, or at its next call.
fn interruptibly<T: Send + 'static>(py: Python, job: impl FnOnce(&Caller) -> T + Send + 'static) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel::<Result<T, Call>>();
    let calls = sender.clone();
    let caller: Caller = Arc::new(move |call| _ = calls.send(Err(call)));
    py.detach(move || {
        thread::Builder::new().spawn(move || _ = sender.send(Ok(job(&caller))))?;
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(Ok(value)) => return Ok(value),
                Ok(Err(call)) => _ = Python::try_attach(call),
                Err(RecvTimeoutError::Timeout) => Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?,
                Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("the integration panicked")),
            }
        }
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    strategy: Option<String>,
    timeout: f64,
    verify: bool,
    syntax: String,
    #[pyo3(default)]
    assume: Option<String>,
    #[pyo3(default)]
    real: bool,
    #[pyo3(default)]
    cases: bool,
    #[pyo3(default)]
    decimal: Option<i64>,
    #[pyo3(default)]
    bounds: Option<(String, String)>,
    #[pyo3(default)]
    principal_value: bool,
    #[pyo3(default)]
    grading: bool,
}

impl Settings {
    fn options(self) -> PyResult<Options> {
        let syntax = match &*self.syntax {
            "infix" => Syntax::Infix,
            "sympy" => Syntax::SymPy,
            "wolfram" => Syntax::Wolfram,
            "latex" => Syntax::Latex,
            other => {
                return Err(PyValueError::new_err(format!(
                    "the syntax is infix, sympy, wolfram or latex, not {other:?}"
                )));
            }
        };
        if self.timeout.is_nan() || self.timeout <= 0.0 {
            return Err(PyValueError::new_err("the timeout must be a positive number of seconds"));
        }
        let timeout = Duration::try_from_secs_f64(self.timeout).unwrap_or(Duration::MAX);
        let options =
            Options::default().syntax(syntax).timeout(timeout).verify(self.verify).real(self.real).cases(self.cases);
        let options = match self.decimal.map(u16::try_from) {
            None => options,
            Some(Ok(digits @ 1..=Options::MOST_DIGITS)) => options.decimal(digits),
            Some(_) => {
                return Err(PyValueError::new_err(format!("decimals have from 1 to {} digits", Options::MOST_DIGITS)));
            }
        };
        let options = self.bounds.into_iter().fold(options, |options, (from, to)| options.bounds(from, to));
        let options = options.principal_value(self.principal_value);
        let options = self.assume.into_iter().fold(options, Options::assume);
        Ok(self.strategy.into_iter().fold(options, Options::strategy))
    }
}

#[pyclass(frozen, get_all, module = "integrule._native")]
struct Answer {
    status: String,
    reason: Option<String>,
    message: Option<String>,
    result: String,
    integrand: String,
    variable: String,
    verified: bool,
    real: bool,
    jumps: bool,
    elementary: Option<bool>,
    assumptions: Vec<String>,
    conditions: Vec<String>,
    value: Option<String>,
    error: Option<String>,
    notes: Vec<String>,
    derivation: Vec<Step>,
    steps: u64,
    nodes: u64,
    work: u64,
    leaves: u64,
    ms: f64,
    /// The result in that syntax, if it is solved and was asked for.
    wolfram: Option<String>,
}

#[derive(Clone)]
#[pyclass(frozen, get_all, module = "integrule._native")]
struct Step {
    rule: String,
    note: String,
    expression: String,
    variable: String,
    working: Vec<String>,
    /// Each new variable, its value and the derivative of that.
    substitutions: Vec<[String; 3]>,
    /// u, dv, du and v.
    parts: Option<[String; 4]>,
}

impl From<integrule::Step> for Step {
    fn from(step: integrule::Step) -> Self {
        let integrule::Step { rule, note, expression, variable, working, substitutions, parts, .. } = step;
        let substitutions = substitutions.into_iter().map(|it| [it.variable, it.value, it.derivative]).collect();
        let parts = parts.map(|parts| [parts.u, parts.dv, parts.du, parts.v]);
        Self { rule, note, expression, variable, working, substitutions, parts }
    }
}

impl From<integrule::Outcome> for Answer {
    fn from(outcome: integrule::Outcome) -> Self {
        Self {
            status: outcome.status.to_string(),
            reason: outcome.status.reason().map(|reason| reason.to_string()),
            message: outcome.message,
            result: outcome.result,
            integrand: outcome.integrand,
            variable: outcome.variable,
            verified: outcome.verified,
            real: outcome.real,
            elementary: outcome.elementary,
            jumps: outcome.jumps,
            assumptions: outcome.assumptions,
            conditions: outcome.conditions,
            value: outcome.value,
            error: outcome.error,
            notes: outcome.notes,
            derivation: outcome.steps.into_iter().map(Step::from).collect(),
            steps: outcome.stats.steps,
            nodes: outcome.stats.nodes,
            work: outcome.stats.work,
            leaves: outcome.stats.leaves,
            ms: outcome.stats.time.as_micros() as f64 / 1000.0,
            wolfram: None,
        }
    }
}

#[pyclass(frozen, module = "integrule._native")]
struct Ruleset(integrule::Ruleset);

impl Ruleset {
    fn integrator(&self, variable: Option<String>, steps: bool, settings: Settings) -> PyResult<Integrator> {
        let options = variable.into_iter().fold(settings.options()?.steps(steps), Options::variable);
        Integrator::new(self.0.clone(), options).map_err(raise)
    }
}

#[pymethods]
impl Ruleset {
    /// A shipped name goes before a directory, so that a name means the same in every working directory.
    #[new]
    fn new(py: Python, source: PathBuf, shuffle: Option<u64>) -> PyResult<Self> {
        let load = || {
            let shipped = integrule::Ruleset::shipped(&source.to_string_lossy());
            let ruleset = shipped.or_else(|_| integrule::Ruleset::load(&source))?;
            shuffle.map_or(Ok(ruleset.clone()), |seed| ruleset.shuffled(seed))
        };
        py.detach(load).map(Self).map_err(raise)
    }

    fn rules(&self) -> Vec<&str> {
        self.0.rules().collect()
    }

    fn texts(&self) -> Vec<&str> {
        self.0.texts().collect()
    }

    fn functions(&self) -> Vec<&str> {
        self.0.functions().collect()
    }

    fn check(&self, settings: Settings) -> PyResult<()> {
        self.integrator(None, false, settings).map(drop)
    }

    #[pyo3(signature = (problem, variable, steps, settings, callbacks = [None, None]))]
    fn integrate(
        &self,
        py: Python,
        problem: String,
        variable: Option<String>,
        steps: bool,
        settings: Settings,
        callbacks: [Option<Py<PyAny>>; 2],
    ) -> PyResult<Answer> {
        let (grading, integrator) = (settings.grading, self.integrator(variable, steps, settings)?);
        let solve = move |caller: &Caller| match policy::steered(integrator, callbacks, caller) {
            integrator if grading => integrator.integrate_for_grading(&problem),
            integrator => Ok((integrator.integrate(&problem)?, None)),
        };
        let (outcome, wolfram) = interruptibly(py, solve)?.map_err(raise)?;
        Ok(Answer { wolfram, ..outcome.into() })
    }

    fn episode(&self, py: Python, problem: String, variable: Option<String>, settings: Settings) -> PyResult<Episode> {
        let integrator = self.integrator(variable, false, settings)?;
        interruptibly(py, move |_| integrator.episode(&problem))?.map(Episode::new).map_err(raise)
    }

    fn simplify(&self, py: Python, expression: String, steps: bool, settings: Settings) -> PyResult<Answer> {
        let integrator = self.integrator(None, steps, settings)?;
        interruptibly(py, move |_| integrator.simplify(&expression))?.map(Answer::from).map_err(raise)
    }
}

/// The grade of an answer, whether it counts in percentages, its size against the best known one, and the cause of a C.
#[pyfunction]
fn grade(answer: Option<&str>, best: Option<&str>) -> (String, bool, Option<f64>, Option<String>) {
    let Grading { grade, closed, size, excess, .. } = Grading::of(answer, best);
    (format!("{grade:?}"), closed, size, excess)
}

#[pyclass(frozen, get_all, module = "integrule._native")]
struct Problem {
    file: PathBuf,
    /// The text to integrate, and the integrand in it.
    input: String,
    integrand: String,
    /// The variable that a table gives.
    var: Option<String>,
    best: Option<String>,
}

/// The problems of files and directories, and the notes on how they were read.
#[pyfunction]
fn read_problems(py: Python, paths: Vec<PathBuf>, column: Option<String>) -> PyResult<(Vec<Problem>, Vec<String>)> {
    let mut collection = Collection::default();
    let read = py.detach(|| paths.iter().try_for_each(|path| collection.add(path, column.as_deref(), &|_| true)));
    read.map_err(|error| {
        if problems::is_refusal(&error) { Error::new_err((error.to_string(), "input")) } else { error.into() }
    })?;
    let problems = collection.files.into_iter().flat_map(|(file, problems)| {
        problems.into_iter().map(move |it| Problem {
            file: file.clone(),
            input: it.input(),
            integrand: it.integrand,
            var: it.var,
            best: it.best,
        })
    });
    Ok((problems.collect(), collection.notes))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(read_problems, module)?)?;
    module.add_function(wrap_pyfunction!(grade, module)?)?;
    module.add_class::<Episode>()?;
    module.add("DIGITS", Options::DIGITS)?;
    module.add_class::<Answer>()?;
    module.add_class::<Problem>()?;
    module.add_class::<Step>()?;
    module.add_class::<Ruleset>()
}
