//! The latest problems, so that all the views of one rest on one search.

use super::query::Query;
use crate::setup::Solver;
use anyhow::Result;
use integrule_interpreter::api::{Account, Error, Searched, Status};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const MOST_KEPT: usize = 4;
/// Laying out more would take the browser seconds.
const MOST_CLASSES: usize = 300;

/// Each problem comes with the version of the rules. The latest is the last.
#[derive(Default)]
pub struct Recent(Mutex<VecDeque<(u64, Query, Arc<Known>)>>);

/// What has been found out about a problem. A request that finds another at work on it waits.
#[derive(Default)]
struct Known {
    account: OnceLock<Result<Account, Error>>,
    without_bounds: OnceLock<Result<Searched, Error>>,
}

pub struct Problem<'a> {
    pub solver: Solver,
    pub query: &'a Query,
    known: Arc<Known>,
}

impl Recent {
    /// If it is to `retry`, a search that the clock has cut short does not count.
    pub fn problem<'a>(&self, version: u64, solver: Solver, query: &'a Query, retry: bool) -> Problem<'a> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().position(|(old, other, _)| *old == version && other.is_same_problem(query));
        let known = place.and_then(|place| kept.remove(place)).map(|(.., known)| known);
        let known = known.filter(|known| !(retry && known.timed_out())).unwrap_or_default();
        if kept.len() == MOST_KEPT {
            kept.pop_front();
        }
        kept.push_back((version, query.clone(), known.clone()));
        Problem { solver, query, known }
    }
}

impl Known {
    fn timed_out(&self) -> bool {
        matches!(self.account.get(), Some(Ok(Account { outcome: Ok(outcome), .. })) if outcome.status == Status::Timeout)
    }
}

impl Problem<'_> {
    pub fn account(&self) -> Result<&Account> {
        let Solver { engine, options } = &self.solver;
        let account = self.known.account.get_or_init(|| engine.account(&self.query.problem, options, MOST_CLASSES));
        Ok(account.as_ref().map_err(Error::clone)?)
    }

    /// The search for an antiderivative. Only a definite integral needs another one for that.
    pub fn search(&self) -> Result<&Searched> {
        let (Solver { engine, options }, text) = (&self.solver, &self.query.problem);
        if !engine.as_read(text, options)?.is_definite
            && let Some(search) = &self.account()?.search
        {
            return Ok(search);
        }
        let search = self.known.without_bounds.get_or_init(|| engine.without_bounds(text, options, MOST_CLASSES));
        Ok(search.as_ref().map_err(Error::clone)?)
    }
}
