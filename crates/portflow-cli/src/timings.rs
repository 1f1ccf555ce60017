//! `--timings`: how long reading and solving took.

use std::io::{self, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

/// Reading ends with the last file read, and solving with the first byte of the answer.
pub(crate) struct Stopwatch {
    started: Instant,
    read: Mutex<Instant>,
    solved: OnceLock<Instant>,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        let started = Instant::now();
        Self { started, read: Mutex::new(started), solved: OnceLock::new() }
    }

    pub(crate) fn end_reading(&self) {
        *self.read.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
    }

    pub(crate) fn end_solving(&self) -> Instant {
        *self.solved.get_or_init(Instant::now)
    }

    /// For reading, and for solving.
    pub(crate) fn seconds(&self) -> [f64; 2] {
        let read = *self.read.lock().unwrap_or_else(PoisonError::into_inner);
        [read - self.started, self.end_solving() - read].map(|time| time.as_secs_f64())
    }
}

/// Passes a JSON object on but for its end, so that one more field can follow.
pub(crate) struct OpenObject<W> {
    output: W,
    held: Vec<u8>,
}

impl<W: Write> OpenObject<W> {
    /// Enough for the closing brace and the space round it.
    const HELD: usize = 16;
    const BUFFERED: usize = 1 << 16;

    pub(crate) fn new(output: W) -> Self {
        Self { output, held: Vec::new() }
    }

    /// Ends the object with the timings, and says whether it was one.
    pub(crate) fn close(mut self, [read, solve]: [f64; 2]) -> io::Result<bool> {
        let Some(body) = self.held.trim_ascii_end().strip_suffix(b"}") else {
            return self.output.write_all(&self.held).map(|()| false);
        };
        let fields = body.trim_ascii_end();
        self.output.write_all(fields)?;
        if fields.len() < body.len() {
            write!(
                self.output,
                ",\n  \"timings\": {{\"read\": {read:.6}, \"solve\": {solve:.6}}}"
            )?;
        } else {
            write!(self.output, ",\"timings\":{{\"read\":{read:.6},\"solve\":{solve:.6}}}")?;
        }
        self.output.write_all(&self.held[fields.len()..]).map(|()| true)
    }
}

impl<W: Write> Write for OpenObject<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend(bytes);
        if self.held.len() > Self::BUFFERED {
            let ready = self.held.len() - Self::HELD;
            self.output.write_all(&self.held[..ready])?;
            self.held.drain(..ready);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
