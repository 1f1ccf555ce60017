//! portflow in a process of its own, like the peers: it can be stopped, and its memory is its own.

use std::rc::Rc;
use std::{fs, io};

use anyhow::{Context, Result};
use portflow::{Amount, Engine, FlowQuery, Network, Solved, Solver, Typing, verify};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use super::race::repeat;
use super::workload::Workload;
use crate::corpus::input_ports;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
pub enum EngineName {
    Auto,
    Tables,
    Flows,
    Paper,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Question {
    /// The greatest inflow through every set of ports.
    Typing,
    /// The value of a maximum flow.
    Value,
    /// A maximum flow on every arc, with its cut.
    Flow,
    /// The same as `Typing`, read from a live typing that was made off the clock.
    Live,
    /// How many arcs there are. Making the network is on the clock.
    Read,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Job {
    pub workload: Workload,
    pub question: Question,
    pub engine: EngineName,
    pub threads: usize,
}

/// The seconds of one solve and the values, as text, or `None` if a forced engine refuses.
pub type Reply = Option<(f64, Vec<String>)>;

pub fn pool(threads: usize) -> Result<ThreadPool> {
    Ok(ThreadPoolBuilder::new().num_threads(threads).build()?)
}

/// Takes a [`Job`] in JSON. It answers each line, which holds the seconds to repeat for, with a [`Reply`] in JSON.
pub fn serve(job: &str) -> Result<()> {
    let job: Job = serde_json::from_str(job)?;
    pool(job.threads)?.install(|| {
        let work = job.prepare()?;
        println!("ready");
        for line in io::stdin().lines() {
            let reply: Reply = match work(line?.parse()?) {
                Ok((seconds, values)) => {
                    Some((seconds, values.iter().map(Amount::to_string).collect()))
                }
                Err(error) if error.is::<portflow::Error>() && job.engine != EngineName::Auto => {
                    None
                }
                Err(error) => return Err(error),
            };
            println!("{}", serde_json::to_string(&reply)?);
        }
        Ok(())
    })
}

pub fn feasible<T>(solved: Solved<T>) -> Result<T> {
    Ok(solved?.into_result()?)
}

/// Repeats a solve for the given seconds, and gives its median time and its values.
type Work<'a> = Box<dyn Fn(f64) -> Result<(f64, Vec<Amount>)> + 'a>;

/// Only `solve` is on the clock.
fn work<'a, T>(
    solve: impl Fn() -> T + 'a,
    values: impl Fn(T) -> Result<Vec<Amount>> + 'a,
) -> Work<'a> {
    Box::new(move |seconds| {
        let (seconds, answer) = repeat(seconds, &solve);
        Ok((seconds, values(answer)?))
    })
}

impl Job {
    fn network(&self) -> Result<Network> {
        let network = self.workload.network()?;
        // On Linux this restarts the count of peak memory, which then leaves out the generator's.
        let _ = fs::write("/proc/self/clear_refs", "5");
        Ok(network)
    }

    fn prepare(&self) -> Result<Work<'_>> {
        let solver = Solver::new().engine(match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Tables => Engine::Tables,
            EngineName::Flows => Engine::Flows,
            EngineName::Paper => Engine::Paper,
        });
        let inflows = |typing| Ok(greatest_inflows(&feasible(typing)?));
        Ok(match self.question {
            Question::Typing => {
                let network = self.network()?;
                work(move || solver.typing(&network), inflows)
            }
            Question::Live => {
                let live = solver.live(self.network()?)?;
                work(move || live.typing(), inflows)
            }
            Question::Value => {
                let network = self.network()?;
                work(
                    move || solver.flow_range(&network),
                    |range| {
                        Ok(vec![feasible(range)?.context("there is no input")?.upper().clone()])
                    },
                )
            }
            Question::Flow => {
                let network = Rc::new(self.network()?);
                let same = network.clone();
                work(
                    move || solver.flow(&network, &FlowQuery::maximum()),
                    move |flow| {
                        let flow = feasible(flow)?;
                        Ok(vec![verify::flow(
                            &same,
                            flow.arcs(),
                            flow.supplies(),
                            &input_ports(&same),
                        )?])
                    },
                )
            }
            Question::Read => work(
                || self.workload.network(),
                |network| {
                    let network = network?;
                    Ok(vec![(network.arc_count() as u64 - network.ports().len() as u64).into()])
                },
            ),
        })
    }
}

/// One value for each set of ports, by bit mask. Where there are too many sets, one for each set within a component.
fn greatest_inflows(typing: &Typing) -> Vec<Amount> {
    if typing.ports().len() > Typing::MAX_PORTS {
        return typing.types().map(|(_, range)| range.upper().clone()).collect();
    }
    let mut inflows = vec![Amount::ZERO; 1 << typing.ports().len()];
    for component in typing.components() {
        for (mask, inflow) in inflows.iter_mut().enumerate() {
            let bits = component.ports().iter().enumerate();
            let within: usize = bits.map(|(bit, port)| (mask >> port & 1) << bit).sum();
            *inflow =
                inflow.checked_add(&component.cuts()[within]).expect("no cut is minus infinity");
        }
    }
    inflows
}
