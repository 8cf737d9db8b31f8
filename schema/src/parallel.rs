//! Shares the work of loading between two threads, since loading is much of the time to a first answer.

use crate::Diagnostic;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic::resume_unwind, thread};

/// A shorter list is not worth a thread.
const FEWEST_ITEMS: usize = 32;
/// The list is dealt out in about this many parts, so that neither thread waits long for the other.
const PARTS: usize = 24;
const STACK: usize = 64 << 20;

/// Runs `job` on the parts of a list, two at once, and joins the results. The errors keep their order.
pub fn in_parts<T: Sync, U: Send>(
    items: &[T],
    job: impl Fn(&[T]) -> Result<Vec<U>, Diagnostic> + Sync,
) -> Result<Vec<U>, Diagnostic> {
    if items.len() < FEWEST_ITEMS {
        return if items.is_empty() { Ok(Vec::new()) } else { job(items) };
    }
    let (parts, next) = (items.chunks(items.len() / PARTS).collect::<Vec<_>>(), AtomicUsize::new(0));
    let work = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        places.map_while(|place| Some((place, job(parts.get(place)?)))).collect::<Vec<_>>()
    };
    let mut done = thread::scope(|scope| {
        let helper = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
        let mut done = work();
        done.extend(helper.into_iter().flat_map(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))));
        done
    });
    done.sort_by_key(|(place, _)| *place);
    let mut results = Vec::with_capacity(items.len());
    Diagnostic::gather(done.into_iter().map(|(_, part)| part.map(|part| results.extend(part))))?;
    Ok(results)
}
