//! A flow on every arc, with its proof.

mod all_cuts;
mod answer;
mod measures;
mod paths;
mod query;
mod tabled;

use std::borrow::Cow;
use std::collections::VecDeque;

use portflow_engine::{Job, Problem, Terminals};
use portflow_graph::{ArcId, Network};
use portflow_number::{Amount, Interval};
use portflow_typing::{Assignment, Outcome, PortSet};
use tracing::debug_span;

pub use answer::{Cut, Flow};
pub use measures::Measures;
pub use paths::{FlowPath, Paths};
pub use query::FlowQuery;

use crate::outages::feasible;
use crate::types::{infeasible, inputs};
use crate::{Error, Solved, Solver, Witness, port_labels};

impl Solver {
    /// A maximum or minimum flow on every arc, and the cut that proves it.
    ///
    /// No flow goes round a cycle unless a bound forces it. The value and the cut are the same for every engine; where
    /// several flows have that value, engines may choose different ones. On a narrow network the time is linear.
    ///
    /// # Errors
    /// If the query names an unknown port, or a forced engine cannot run.
    pub fn flow(&self, network: &Network, query: &FlowQuery) -> Solved<Flow> {
        let _span = debug_span!("flow").entered();
        let set = query.objective(network)?;
        let network = feasible!(pinned(network, &query.assignment)?);
        if network.tables().next().is_some() {
            let flow = self.tabled_flow(&network, &set, query)?;
            return flow.map_or_else(|| infeasible(&network), |it| Ok(Outcome::Feasible(it)));
        }
        let problem = Problem::whole(&network, &Terminals::against_rest(&network, &set));
        let job = Job::new(&self.settings, &problem);
        let Some(range) = job.range(&set)? else { return infeasible(&network) };
        let mut flow = Flow::of_range(range, query.maximizes);
        if flow.value().is_finite() {
            fill_in(&mut flow, &job, query.largest_side)?;
        } else {
            flow.unbounded_path = unbounded_path(&job, query.maximizes);
        }
        Ok(Outcome::Feasible(flow))
    }
}

impl FlowQuery {
    /// The ports whose net inflow is optimised.
    pub(crate) fn objective(&self, network: &Network) -> Result<PortSet, Error> {
        Ok(match &self.ports {
            Some(names) => PortSet::named(&port_labels(network), names)?,
            None => inputs(network),
        })
    }
}

/// The network with each assigned port's bounds closed down to its value.
///
/// Every other question can be asked of the result. The witness is of a value outside its port's own bounds.
///
/// # Errors
/// If a port is unknown or repeated, or a value is infinite.
pub fn pinned<'a>(network: &'a Network, assignment: &Assignment) -> Solved<Cow<'a, Network>> {
    let mut result = Cow::Borrowed(network);
    for (port, value) in network.ports().zip(assignment.resolve(&port_labels(network))?) {
        let Some(value) = value else { continue };
        if !port.arc().bounds().contains(&value) {
            return Ok(Outcome::Infeasible(Witness::of_port(port, &value)));
        }
        result.to_mut().set_bounds(port.arc().id(), Interval::new(value.clone(), value)?);
    }
    Ok(Outcome::Feasible(result))
}

/// Gives a flow of finite value its amounts and its cut.
fn fill_in(flow: &mut Flow, job: &Job<'_>, largest_side: bool) -> Result<(), Error> {
    let optimal = job.optimal_flow(flow.value(), flow.is_maximum, largest_side)?;
    let problem = job.problem;
    flow.cut = Some(Cut::round(problem.network, &problem.ends, &optimal.is_source_side));
    flow.arcs = optimal.amounts;
    flow.supplies = problem.supplied().zip(flow.arcs.split_off(problem.arc_count())).collect();
    Ok(())
}

/// The arcs of a shortest path of infinite bounds from the first terminal to the second, or back, in the order of flow.
fn unbounded_path(job: &Job<'_>, forwards: bool) -> Vec<ArcId> {
    let problem = job.problem;
    let [source, sink] = [!forwards, forwards].map(|second| problem.inner + usize::from(second));
    let mut entered_by = vec![None; problem.node_count()];
    let mut queue = VecDeque::from([source]);
    while let Some(node) = queue.pop_front() {
        for half in job.adjacency().leaving(node) {
            let bounds = problem.bounds_of(half.id() / 2);
            let limit: &Amount = if half.id() % 2 == 0 { bounds.upper() } else { bounds.lower() };
            if !limit.is_finite() && half.head() != source && entered_by[half.head()].is_none() {
                entered_by[half.head()] = Some((node, half.id() / 2));
                queue.push_back(half.head());
            }
        }
    }
    let steps = std::iter::successors(entered_by[sink], |&(node, _)| entered_by[node]);
    let mut path: Vec<ArcId> =
        steps.filter_map(|(_, edge)| problem.arc(edge)).map(|arc| arc.id()).collect();
    path.reverse();
    path
}
