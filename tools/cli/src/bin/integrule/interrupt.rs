//! Ctrl-C and SIGTERM ask a run to stop, so that it can write what it has.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub const EXIT_CODE: u8 = 130;

static ASKED: AtomicBool = AtomicBool::new(false);
static TERMINATED: AtomicBool = AtomicBool::new(false);
static RUNS: AtomicUsize = AtomicUsize::new(0);

/// While one lives, a first signal is kept for [`take`]. At any other time it ends the process.
pub struct Interruptible(());

impl Interruptible {
    pub fn new() -> Self {
        static HANDLERS: Once = Once::new();
        RUNS.fetch_add(1, Relaxed);
        // Without a handler the signal still ends the process, and lines already written are kept.
        HANDLERS.call_once(|| {
            let _ = ctrlc::set_handler(ask);
            #[cfg(unix)]
            let _ = watch_for_termination();
        });
        Self(())
    }
}

impl Drop for Interruptible {
    fn drop(&mut self) {
        RUNS.fetch_sub(1, Relaxed);
    }
}

/// Whether a signal has come since the last call.
pub fn take() -> bool {
    ASKED.swap(false, Relaxed)
}

/// Whether the whole process is to end, and not only the run.
pub fn is_terminated() -> bool {
    TERMINATED.load(Relaxed)
}

fn ask() {
    if RUNS.load(Relaxed) == 0 || ASKED.swap(true, Relaxed) {
        std::process::exit(EXIT_CODE.into());
    }
}

/// `ctrlc` would take SIGHUP too, and so end a run under `nohup`.
#[cfg(unix)]
fn watch_for_termination() -> std::io::Result<()> {
    const TIME_TO_WRITE: std::time::Duration = std::time::Duration::from_secs(10);
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
    let watch = move || {
        signals.forever().next();
        TERMINATED.store(true, Relaxed);
        ask();
        // Supervisors often send the signal twice, so only the clock ends a run that does not stop.
        std::thread::sleep(TIME_TO_WRITE);
        std::process::exit(EXIT_CODE.into())
    };
    std::thread::Builder::new().spawn::<_, ()>(watch).map(drop)
}
