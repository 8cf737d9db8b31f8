//! The ruleset as its files now stand. They are looked at whenever the page asks, so an idle server does nothing.

use crate::setup::{Setup, load};
use anyhow::Result;
use integrule_interpreter::api::Engine;
use integrule_schema::decode;
use std::sync::{Mutex, PoisonError};
use std::{fs::File, io::Read, path::Path};

#[derive(Clone)]
pub struct Current {
    /// The last rules that loaded.
    pub engine: Engine,
    /// How many times they have been loaded again.
    pub version: u64,
    /// Why the files do not load now.
    pub error: Option<String>,
}

pub struct Watch(Mutex<Current>);

impl Watch {
    pub fn new(setup: &Setup) -> Result<Self> {
        Ok(Self(Mutex::new(Current { engine: setup.solver()?.engine, version: 0, error: None })))
    }

    pub fn current(&self, setup: &Setup) -> Current {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // A ruleset that fails may name files that the last good one did not, so only loading tells when it is mended.
        if current.error.is_some() || current.engine.records().on_disk.iter().any(|(path, text)| !holds(path, text)) {
            let solver = setup
                .ruleset()
                .and_then(load)
                .and_then(|engine| setup.solver_for(&engine, setup.strategy.first(), None));
            match solver {
                Ok(solver) => *current = Current { engine: solver.engine, version: current.version + 1, error: None },
                Err(error) => current.error = Some(format!("{error:#}")),
            }
        }
        current.clone()
    }
}

/// Comparing texts misses no edit, as the times of files can.
fn holds(path: &Path, text: &str) -> bool {
    // UTF-16 with two characters for each line end is the longest spelling.
    let read = || decode(File::open(path)?.take(4 * text.len() as u64 + 8));
    path.is_file() && read().is_ok_and(|now| now == text)
}
