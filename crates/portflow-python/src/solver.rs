//! Running work off the interpreter's lock, so that other threads go on and Ctrl-C stops it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use portflow::{Cancellation, Engine};
use portflow_ask::{Asker, Front};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Failure, Result};

/// How often a wait looks for a signal.
const POLL: Duration = Duration::from_millis(50);

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// How questions are solved.
#[pyclass(frozen, module = "portflow._core")]
pub(crate) struct Solver {
    solver: portflow::Solver,
    threads: usize,
}

#[pymethods]
impl Solver {
    /// No `threads` means one for each core.
    #[new]
    fn new(engine: &str, threads: Option<usize>, max_memory: Option<u64>) -> Result<Self> {
        let engines = [Engine::Auto, Engine::Tables, Engine::Flows, Engine::Paper];
        let engine = engines.into_iter().find(|it| it.to_string() == engine);
        let engine = engine.ok_or_else(|| {
            Failure::input("the engines are 'auto', 'tables', 'flows' and 'paper'")
        })?;
        let solver = max_memory
            .into_iter()
            .fold(portflow::Solver::new().engine(engine), portflow::Solver::max_memory);
        Ok(Self { solver, threads: threads.unwrap_or(0) })
    }
}

/// Pools are kept by process, because a forked child has its parent's pools without their threads.
fn pool(threads: usize) -> Result<Arc<ThreadPool>> {
    static POOLS: Mutex<BTreeMap<(u32, usize), Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
    let (mut pools, key) =
        (POOLS.lock().unwrap_or_else(PoisonError::into_inner), (std::process::id(), threads));
    if let Some(pool) = pools.get(&key) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .build()
        .map_err(Failure::limit)?;
    Ok(pools.entry(key).or_insert(pool.into()).clone())
}

/// How Python's users write options and questions.
pub(crate) struct Keywords;

impl Front for Keywords {
    fn option(&self, name: &str, _: Option<&str>) -> String {
        let keyword = match name {
            "in" => "inputs",
            "out" => "outputs",
            "port" => "ports",
            "min" => "minimum",
            "max" => "maximum",
            "all_cuts" => "cuts",
            "all" => "rows=None",
            "json" => "to_dict",
            "output" => "write",
            name => name,
        };
        format!("`{keyword}`")
    }
}

impl Solver {
    /// After Ctrl-C it returns at once. The work owns all that it uses, and so may wind down unwatched.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Asker) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (pool, cancellation) = (pool(self.threads)?, Cancellation::new());
        let asker = Asker::new(self.solver.clone().cancellation(cancellation.clone()));
        let (sender, results) = mpsc::channel();
        // Nobody listens once the work is cancelled.
        pool.spawn(move || {
            _ = sender
                .send(catch_unwind(AssertUnwindSafe(|| work(asker.front(Arc::new(Keywords))))));
        });
        py.detach(move || wait(&results, &cancellation))?
            .unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// For work that borrows, and so must have ended before this returns.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&portflow::Solver) -> Result<T> + Send,
    ) -> Result<T> {
        let (pool, cancellation) = (pool(self.threads)?, Cancellation::new());
        let solver = self.solver.clone().cancellation(cancellation.clone());
        py.detach(|| {
            let (sender, results) = mpsc::channel();
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| _ = sender.send(work(&solver)));
                wait(&results, &cancellation)?
            })
        })
    }
}

/// The result, unless a signal comes first and cancels the work.
fn wait<T>(results: &Receiver<T>, cancellation: &Cancellation) -> Result<T> {
    loop {
        match results.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            // The work panicked, and its scope passes that on.
            Err(RecvTimeoutError::Disconnected) => return Err(portflow::Error::Cancelled.into()),
            Err(RecvTimeoutError::Timeout) => {
                Python::attach(|py| py.check_signals()).inspect_err(|_| cancellation.cancel())?;
            }
        }
    }
}
