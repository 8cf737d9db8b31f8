//! Callbacks and episodes. A callback runs on the thread that asked for the integral, not on that of the search.

use crate::{Answer, Call, interruptibly, raise};
use integrule::{Antiderivative, Choice, Integrator};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

/// An integrand and its leaves, with each candidate's rule, result, leaves and open integrals.
type Asked = (String, u64, Vec<(String, Option<String>, u64, u64)>);
type Failure = Box<dyn std::error::Error + Send + Sync>;

fn asked(choice: &Choice) -> Asked {
    let candidates = choice.candidates.iter().map(|it| (it.rule.clone(), it.result.clone(), it.leaves, it.integrals));
    (choice.integrand.clone(), choice.leaves, candidates.collect())
}

/// Hands a job to the waiting thread.
pub type Caller = Arc<dyn Fn(Call) + Send + Sync>;

fn call<T: Send + 'static>(
    caller: &Caller,
    job: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
) -> Result<T, Failure> {
    let (sender, receiver) = mpsc::channel();
    caller(Box::new(move |py| _ = sender.send(job(py).map_err(|error| error.to_string()))));
    Ok(receiver.recv().map_err(|_| "the caller has gone")??)
}

pub fn steered(mut integrator: Integrator, [rank, cost]: [Option<Py<PyAny>>; 2], caller: &Caller) -> Integrator {
    if let Some(rank) = rank.map(Arc::new) {
        let caller = caller.clone();
        integrator = integrator.with_ranking(move |choice| {
            let (rank, asked) = (rank.clone(), asked(choice));
            call(&caller, move |py| rank.call1(py, (asked,))?.extract(py))
        });
    }
    if let Some(cost) = cost.map(Arc::new) {
        let caller = caller.clone();
        integrator = integrator.with_cost(move |answer| {
            let (price, Antiderivative { result, leaves, cost, rules, .. }) = (cost.clone(), answer.clone());
            call(&caller, move |py| price.call1(py, (result, leaves, cost, rules))?.extract(py))
        });
    }
    integrator
}

/// It is empty once it is finished, or after Ctrl-C has cut a step short.
#[pyclass(frozen, module = "integrule._native")]
pub struct Episode(Mutex<Option<integrule::Episode>>);

impl Episode {
    pub fn new(episode: integrule::Episode) -> Self {
        Self(Mutex::new(Some(episode)))
    }

    fn slot(&self) -> std::sync::MutexGuard<'_, Option<integrule::Episode>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> PyResult<integrule::Episode> {
        self.slot().take().ok_or_else(|| PyRuntimeError::new_err("the episode was interrupted, or is in use"))
    }
}

#[pymethods]
impl Episode {
    fn choice(&self) -> Option<Asked> {
        self.slot().as_ref()?.choice().map(asked)
    }

    fn choose(&self, py: Python, position: usize) -> PyResult<()> {
        let mut episode = self.take()?;
        let (chosen, episode) = interruptibly(py, move |_| (episode.choose(position), episode))?;
        *self.slot() = Some(episode);
        chosen.map_err(raise)
    }

    fn finish(&self, py: Python) -> PyResult<Answer> {
        let episode = self.take()?;
        interruptibly(py, move |_| episode.finish())?.map(Answer::from).map_err(raise)
    }
}
