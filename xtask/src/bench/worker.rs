//! portflow in a process of its own, like the peers: it can be stopped, and its memory is its own.

use std::io;

use anyhow::{Context, Result, ensure};
use portflow::{Amount, Engine, FlowQuery, Network, PortSet, Solved, Solver, Typing, verify};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use super::race::repeat;
use super::workload::Workload;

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

/// Answers each line, which holds the seconds to repeat for, with a [`Reply`] in JSON.
pub fn serve(job: &Job) -> Result<()> {
    let (network, pool) = (job.workload.network()?, pool(job.threads)?);
    println!("ready");
    for line in io::stdin().lines() {
        let seconds = line?.parse()?;
        let reply: Reply = match pool.install(|| job.answer(&network, seconds)) {
            Ok((seconds, values)) => {
                Some((seconds, values.iter().map(Amount::to_string).collect()))
            }
            Err(error) if error.is::<portflow::Error>() && job.engine != EngineName::Auto => None,
            Err(error) => return Err(error),
        };
        println!("{}", serde_json::to_string(&reply)?);
    }
    Ok(())
}

pub fn feasible<T>(solved: Solved<T>) -> Result<T> {
    Ok(solved?.into_result()?)
}

impl Job {
    fn answer(&self, network: &Network, seconds: f64) -> Result<(f64, Vec<Amount>)> {
        let solver = Solver::new().engine(match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Tables => Engine::Tables,
            EngineName::Flows => Engine::Flows,
            EngineName::Paper => Engine::Paper,
        });
        match self.question {
            Question::Typing => {
                let (seconds, typing) = repeat(seconds, || solver.typing(network));
                Ok((seconds, greatest_inflows(&feasible(typing)?)))
            }
            Question::Value => {
                let (seconds, range) = repeat(seconds, || solver.flow_range(network));
                Ok((seconds, vec![feasible(range)?.context("there is no input")?.upper().clone()]))
            }
            Question::Flow => {
                let (seconds, flow) =
                    repeat(seconds, || solver.flow(network, &FlowQuery::maximum()));
                let flow = feasible(flow)?;
                let carried =
                    verify::flow(network, flow.arcs(), flow.supplies(), &PortSet::from_iter([0]))?;
                ensure!(carried == *flow.value(), "the flow does not carry its value");
                Ok((seconds, vec![carried]))
            }
        }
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
