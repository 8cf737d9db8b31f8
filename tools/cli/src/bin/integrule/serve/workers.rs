//! Runs the computations of requests, a few at a time, and none for longer than its time.

use super::guard::Reply;
use crate::pool::STACK;
use oxhttp::model::StatusCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::{thread, time::Duration};

/// One view of the page asks up to four questions at once, and a slow problem may still be running.
const MOST_AT_ONCE: usize = 8;
/// Jobs watch the clock. This is for what follows their deadline, and then a backstop.
const GRACE: Duration = Duration::from_secs(2);

pub struct Workers {
    running: Arc<(Mutex<usize>, Condvar)>,
    patience: Duration,
}

/// A place among the running jobs, which is free again when the job ends, however that is.
struct Place(Arc<(Mutex<usize>, Condvar)>);

impl Drop for Place {
    fn drop(&mut self) {
        *self.0.0.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
        self.0.1.notify_one();
    }
}

impl Workers {
    /// `timeout` is the deadline that each job keeps by itself.
    pub fn new(timeout: Duration) -> Self {
        Self { running: Arc::default(), patience: timeout.saturating_add(GRACE) }
    }

    pub fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> Result<T, Reply> {
        let busy = || Reply::refusal(StatusCode::SERVICE_UNAVAILABLE, "the server is busy with other problems");
        let (place, (sender, result)) = (self.place().ok_or_else(busy)?, mpsc::channel());
        let work = move || {
            let _place = place;
            sender.send(job()).is_ok()
        };
        thread::Builder::new().stack_size(STACK).spawn(work).map_err(|_| busy())?;
        result.recv_timeout(self.patience).map_err(|error| match error {
            RecvTimeoutError::Timeout => Reply::refusal(StatusCode::SERVICE_UNAVAILABLE, "the time is up"),
            RecvTimeoutError::Disconnected => Reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, "internal error"),
        })
    }

    fn place(&self) -> Option<Place> {
        let (running, freed) = &*self.running;
        let running = running.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut running, wait) =
            freed.wait_timeout_while(running, self.patience, |count| *count >= MOST_AT_ONCE).ok()?;
        *running += usize::from(!wait.timed_out());
        (!wait.timed_out()).then(|| Place(self.running.clone()))
    }
}
