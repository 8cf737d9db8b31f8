//! The names of symbols and functions, which are kept for the life of the process.
//!
//! A `&str` can be sent anywhere, so it is the one thing that a term cannot lend from its arena.

use super::same_name;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

const RECENT: usize = 256;

static ALL: Mutex<FxHashSet<&str>> = Mutex::new(FxHashSet::with_hasher(FxBuildHasher));

thread_local! {
    /// The latest name for each hash, so that threads seldom meet at the lock.
    static LATEST: [Cell<&'static str>; RECENT] = const { [const { Cell::new("") }; RECENT] };
}

pub fn lasting(name: &str) -> &'static str {
    LATEST.with(|latest| {
        let slot = &latest[FxBuildHasher.hash_one(name) as usize % RECENT];
        if !same_name(slot.get(), name) {
            let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
            slot.set(all.get(name).copied().unwrap_or_else(|| Box::leak(name.into())));
            all.insert(slot.get());
        }
        slot.get()
    })
}
