//! Shares the work of loading between two threads, since loading is most of the time to a first answer.

use crate::Diagnostic;
use std::{panic::resume_unwind, thread};

/// A shorter list is not worth a thread.
const FEWEST_ITEMS: usize = 32;
const STACK: usize = 64 << 20;

/// Runs `job` on the two halves of a list at once, and joins the results. The error is that of the earlier half.
pub fn in_halves<T: Sync, U: Send>(
    items: &[T],
    job: impl Fn(&[T]) -> Result<Vec<U>, Diagnostic> + Sync,
) -> Result<Vec<U>, Diagnostic> {
    if items.len() < FEWEST_ITEMS {
        return job(items);
    }
    let (first, second) = items.split_at(items.len() / 2);
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || job(second));
        let mut results = job(first)?;
        results.extend(match worker {
            Ok(worker) => worker.join().unwrap_or_else(|panic| resume_unwind(panic))?,
            Err(_) => job(second)?,
        });
        Ok(results)
    })
}
