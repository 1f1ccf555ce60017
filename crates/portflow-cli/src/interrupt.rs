//! Ctrl-C, or a terminal that closes, while a file is being written.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// SIGHUP, unless `nohup` has had it ignored: a handler would undo that.
#[cfg(unix)]
fn hangup() -> Option<i32> {
    use signal_hook::consts::SIGHUP;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    (ignored >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hangup() -> Option<i32> {
    None
}

struct Signals {
    /// While this holds, a signal ends the process at once.
    is_fatal: Arc<AtomicBool>,
    /// The signal that is waiting, or 0.
    pending: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { is_fatal: Arc::new(true.into()), pending: Arc::default() };
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        // Without the handlers, the file is still written whole or not at all.
        _ = flag::register_conditional_default(signal, signals.is_fatal.clone())
            .and_then(|_| flag::register_usize(signal, signals.pending.clone(), signal as usize));
    }
    signals
});

/// Holds signals back until `work` has cleared up. It hears of one as an error from its [`Interruptible`] output.
pub(crate) fn deferring<T>(work: impl FnOnce() -> T) -> T {
    SIGNALS.is_fatal.store(false, Ordering::SeqCst);
    let result = work();
    SIGNALS.is_fatal.store(true, Ordering::SeqCst);
    match SIGNALS.pending.load(Ordering::SeqCst) {
        0 => {}
        signal => _ = low_level::emulate_default_handler(signal as i32),
    }
    result
}

/// An output that fails once a signal is waiting.
pub(crate) struct Interruptible<W>(pub(crate) W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match SIGNALS.pending.load(Ordering::Relaxed) {
            0 => self.0.write(bytes),
            // Callers would try again after `ErrorKind::Interrupted`.
            _ => Err(io::Error::other("interrupted")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
