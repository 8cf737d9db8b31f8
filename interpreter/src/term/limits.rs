//! Bounds on a computation, which reach into every loop of the algebra.
//!
//! Code reports its work with [`spend`]. When a bound is passed, the stack unwinds to the nearest [`attempt`], so that
//! arithmetic needs no `Result`. Work is counted, not timed, so the same problem stops at the same place on every run.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

/// The most bits in a numerator or a denominator: about 79,000 digits.
pub const NUMBER_BITS: u64 = 1 << 18;
/// The deepest nesting of a term.
pub const DEPTH: u16 = 1000;
/// The most bytes that the terms of one problem may take.
pub const MEMORY: usize = 256 << 20;
/// The time that reading a problem, or writing up what was found, has even where the deadline leaves less.
const GRACE: Duration = Duration::from_millis(200);
const WORK_BETWEEN_CLOCK_READINGS: u64 = 4096;
/// Beyond any budget, and yet so little that the running total takes millions of such charges.
const MOST_AT_ONCE: u64 = 1 << 40;

/// Why a computation was abandoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Work,
    Deadline,
    Memory,
    NumberTooLarge,
    TooDeep,
    DivisionByZero,
}

thread_local! {
    /// The work that may be done before the next check: of the clock, or of what is allowed.
    static LEFT: Cell<i64> = const { Cell::new(0) };
    /// What will have been spent when nothing is left.
    static NEXT_CHECK: Cell<u64> = const { Cell::new(0) };
    static ALLOWED: Cell<u64> = const { Cell::new(u64::MAX) };
    static NEXT_READING: Cell<u64> = const { Cell::new(0) };
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Counts work. One unit is about one operation on a term or a monomial, or some 20 ns.
#[inline]
pub fn spend(work: u64) {
    let left = LEFT.get().wrapping_sub(work.min(MOST_AT_ONCE).cast_signed());
    LEFT.set(left);
    if left <= 0 {
        enforce();
    }
}

#[cold]
fn enforce() {
    let spent = spent();
    NEXT_CHECK.set(spent);
    LEFT.set(0);
    if spent > ALLOWED.get() {
        stop(Stop::Work);
    }
    if out_of_time() {
        stop(Stop::Deadline);
    }
    NEXT_READING.set(spent.saturating_add(WORK_BETWEEN_CLOCK_READINGS));
    allow(ALLOWED.get());
}

fn allow(total: u64) {
    let spent = spent();
    let left = NEXT_READING.get().min(total.saturating_add(1)).saturating_sub(spent);
    ALLOWED.set(total);
    NEXT_CHECK.set(spent + left);
    LEFT.set(left.cast_signed());
}

/// A running total of the work done on this thread. Only differences mean anything.
pub fn spent() -> u64 {
    NEXT_CHECK.get().saturating_add_signed(-LEFT.get())
}

pub fn out_of_time() -> bool {
    DEADLINE.get().is_some_and(|deadline| Instant::now() >= deadline)
}

pub fn deadline() -> Option<Instant> {
    DEADLINE.get()
}

/// Sets when the clock stops all work on this thread.
pub fn set_deadline(deadline: Option<Instant>) {
    DEADLINE.set(deadline);
}

/// Moves the deadline, if need be, so that a short job can still be done.
pub fn allow_grace() {
    DEADLINE.set(DEADLINE.get().map(|deadline| deadline.max(Instant::now() + GRACE)));
}

/// Abandons the computation. No panic message is printed.
#[cold]
pub fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

pub fn admit_number(bits: u64) {
    if bits > NUMBER_BITS {
        stop(Stop::NumberTooLarge);
    }
}

/// Runs `job` apart from the computation at hand: it is not counted, and no budget or deadline stops it.
pub fn aside<T>(job: impl FnOnce() -> T) -> T {
    let (left, check, reading) = (LEFT.get(), NEXT_CHECK.get(), NEXT_READING.get());
    let (allowed, deadline) = (ALLOWED.replace(u64::MAX), DEADLINE.take());
    let result = job();
    LEFT.set(left);
    NEXT_CHECK.set(check);
    NEXT_READING.set(reading);
    ALLOWED.set(allowed);
    DEADLINE.set(deadline);
    result
}

/// Runs `job` with at most `work` more units, and no more than an enclosing attempt has left.
pub fn attempt<T>(work: u64, job: impl FnOnce() -> T) -> Result<T, Stop> {
    let outer = ALLOWED.get();
    allow(outer.min(spent().saturating_add(work)));
    let result = catch_unwind(AssertUnwindSafe(job));
    allow(outer);
    result.map_err(|payload| match payload.downcast::<Stop>() {
        Ok(reason) => *reason,
        Err(panic) => resume_unwind(panic),
    })
}
