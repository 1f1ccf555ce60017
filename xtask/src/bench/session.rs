//! A dialogue with a child process that can be given up on.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

/// Building a graph is not timed, but it must end.
const SECONDS_TO_GET_READY: f64 = 300.0;

/// A process that starts at the first request, and is killed when this is dropped.
pub struct Session {
    command: Command,
    running: Option<(Child, Receiver<String>)>,
}

impl Session {
    pub fn new(command: Command) -> Self {
        Self { command, running: None }
    }

    /// Starts the process, unless it runs already, and waits until it is ready.
    pub fn start(&mut self) -> Result<()> {
        if self.running.is_some() {
            return Ok(());
        }
        let child = self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.with_context(|| format!("cannot start {:?}", self.command))?;
        let output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        self.running = Some((child, lines));
        let greeting = self.receive(SECONDS_TO_GET_READY)?;
        ensure!(greeting.as_deref() == Some("ready"), "{:?} did not get ready", self.command);
        Ok(())
    }

    /// The answer to one line, or `None` if it does not come in time.
    pub fn ask(&mut self, request: &str, seconds: f64) -> Result<Option<String>> {
        self.start()?;
        let input = self.running.as_mut().and_then(|(child, _)| child.stdin.as_mut());
        writeln!(input.expect("the process runs, and its input is piped"), "{request}")?;
        self.receive(seconds)
    }

    fn receive(&mut self, seconds: f64) -> Result<Option<String>> {
        let (child, lines) = self.running.as_mut().expect("the process was started");
        match lines.recv_timeout(Duration::from_secs_f64(seconds)) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                bail!("{:?} ended with {}", self.command, child.wait()?)
            }
        }
    }

    /// The most memory that the process has had resident, where the system tells.
    pub fn peak_bytes(&self) -> Option<f64> {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.running.as_ref()?.0.id())).ok()?;
        let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(field.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some((child, _)) = &mut self.running {
            // Either fails only if the process is gone already.
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
