//! Spreads jobs over threads, so that no one job can hold up the others or the end of the run.

use crate::interrupt::{self, Interruptible};
use crate::{allocator, large_pages};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, num::NonZero, panic, thread};

/// Only the pages in use take memory.
pub const STACK: usize = 256 << 20;
/// How long after its own deadline a job is given up. Jobs watch the clock, so this is a backstop.
const GRACE: Duration = Duration::from_millis(800);
const POLL: Duration = Duration::from_millis(50);
/// A run that gets to this job is taken to be long.
const LONG_RUN: usize = 20;

/// The error of a run that Ctrl-C or SIGTERM ended.
#[derive(Debug)]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Why a job has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lost {
    Overdue(Duration),
    Panicked,
}

enum Event<Job, Output> {
    Started(usize, Arc<Job>),
    Finished(usize, Result<Output, Lost>),
    NoMoreJobs,
}

#[derive(Clone, Copy)]
pub struct Pool {
    threads: Option<NonZero<u16>>,
    patience: Duration,
}

impl Pool {
    /// Without a number of threads, one for each core. `timeout` is the deadline that each job keeps by itself.
    pub fn new(threads: Option<NonZero<u16>>, timeout: Duration) -> Self {
        Self { threads, patience: timeout.saturating_add(GRACE) }
    }

    /// Hands `finish` each job with its position and its result, as soon as that is known.
    pub fn run<Job: Send + Sync + 'static, Output: Send + 'static>(
        self,
        jobs: impl Iterator<Item = Job> + Send + 'static,
        work: impl Fn(&Job) -> Output + Send + Sync + 'static,
        mut finish: impl FnMut(usize, &Job, Result<Output, Lost>) -> Result<()>,
    ) -> Result<()> {
        let most_jobs = jobs.size_hint().1.unwrap_or(usize::MAX);
        // Watching for signals takes two threads, and a single job is mostly done before anyone could send one.
        let mut interruptible = (most_jobs > 1).then(Interruptible::new);
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let threads =
            if most_jobs > 1 { self.threads.map_or_else(cores, |n| n.get().into()).min(most_jobs) } else { 1 };
        let (jobs, work) = (Arc::new(Mutex::new(jobs.fuse().enumerate())), Arc::new(work));
        // The bound makes the workers wait for a slow reader of the results.
        let (sender, events) = mpsc::sync_channel(2 * most_jobs.min(512) + 1);
        let spawn = || {
            let (jobs, work, sender) = (jobs.clone(), work.clone(), sender.clone());
            let worker = thread::Builder::new().stack_size(STACK);
            let serve = move || allocator::recycling(|| serve(&jobs, &*work, &sender));
            worker.spawn(serve).context("cannot start a thread: try fewer --jobs")
        };
        (0..threads).try_for_each(|_| spawn().map(drop))?;
        let (mut running, mut more) = (BTreeMap::<usize, (Instant, Arc<Job>)>::new(), true);
        while more || !running.is_empty() {
            if interrupt::take() {
                return Err(Interrupted.into());
            }
            match events.recv_timeout(POLL) {
                Ok(Event::Started(index, job)) => {
                    running.insert(index, (Instant::now(), job));
                    (index == LONG_RUN).then(large_pages::request);
                }
                Ok(Event::Finished(index, output)) => {
                    running.remove(&index).map_or(Ok(()), |(_, job)| finish(index, &job, output))?;
                }
                Ok(Event::NoMoreJobs) | Err(RecvTimeoutError::Disconnected) => more = false,
                // Only with no event waiting is a job known to be still at work.
                Err(RecvTimeoutError::Timeout) => {
                    interruptible.get_or_insert_with(Interruptible::new);
                    while let Some(oldest) = running.first_entry().filter(|job| job.get().0.elapsed() > self.patience) {
                        let (index, (start, job)) = oldest.remove_entry();
                        finish(index, &job, Err(Lost::Overdue(start.elapsed())))?;
                        spawn()?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Like [`Pool::run`], but hands over the results in the order of the jobs.
    pub fn run_in_order<Job: Clone + Send + Sync + 'static, Output: Send + 'static>(
        self,
        jobs: impl Iterator<Item = Job> + Send + 'static,
        work: impl Fn(&Job) -> Output + Send + Sync + 'static,
        mut finish: impl FnMut(Job, Result<Output, Lost>) -> Result<()>,
    ) -> Result<()> {
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        self.run(jobs, work, |index, job, output| {
            waiting.insert(index, (job.clone(), output));
            while let Some((job, output)) = waiting.remove(&next) {
                next += 1;
                finish(job, output)?;
            }
            Ok(())
        })
    }

    pub fn run_one<Output: Send + 'static>(
        self,
        work: impl Fn() -> Output + Send + Sync + 'static,
    ) -> Result<Result<Output, Lost>> {
        let mut result = Err(Lost::Panicked);
        let keep = |_, _: &(), output| {
            result = output;
            Ok(())
        };
        self.run(std::iter::once(()), move |()| work(), keep)?;
        Ok(result)
    }
}

/// Works until there are no more jobs, or nobody to take the results.
fn serve<Job, Output>(
    jobs: &Mutex<impl Iterator<Item = (usize, Job)>>,
    work: impl Fn(&Job) -> Output,
    events: &SyncSender<Event<Job, Output>>,
) -> Option<()> {
    loop {
        // The start is told under the lock, so that it comes before another thread's word that there are no more.
        let mut jobs = jobs.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((index, job)) = jobs.next().map(|(index, job)| (index, Arc::new(job))) else {
            return events.send(Event::NoMoreJobs).ok();
        };
        events.send(Event::Started(index, job.clone())).ok()?;
        drop(jobs);
        let output = panic::catch_unwind(panic::AssertUnwindSafe(|| work(&job))).map_err(|_| Lost::Panicked);
        events.send(Event::Finished(index, output)).ok()?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_hangs_or_panics_costs_no_other() {
        let work = |job: &u32| match job {
            1 => loop {
                thread::park();
            },
            2 => panic::resume_unwind(Box::new(())),
            _ => job * 10,
        };
        let mut results = Vec::new();
        let keep = |_, output| {
            results.push(output);
            Ok(())
        };
        Pool::new(NonZero::new(1), Duration::ZERO).run_in_order(0..4, work, keep).unwrap();
        assert!(matches!(results[..], [Ok(0), Err(Lost::Overdue(_)), Err(Lost::Panicked), Ok(30)]), "{results:?}");
    }
}
