//! What the loss or the upgrade of arcs does to the flow.

mod contingency;
mod islands;
mod transfer;
mod upgrades;

use portflow_engine::planning::{Case, ranges};
use portflow_engine::{Job, Problem, Terminals};
use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::Interval;
use portflow_typing::{Assignment, Outcome};
use tracing::debug_span;

pub use contingency::{Contingency, Effect, Study};
pub(crate) use contingency::{is_link, lost_edges, paired_edges};
pub use islands::{Island, Islands};
pub(crate) use transfer::Transfer;
pub use upgrades::Upgrade;
pub(crate) use upgrades::ranked;

use crate::types::infeasible;
use crate::{Solved, Solver, pinned};

/// The answer in an outcome, or else a return with its witness.
macro_rules! feasible {
    ($outcome:expr) => {
        match $outcome {
            portflow_typing::Outcome::Feasible(answer) => answer,
            portflow_typing::Outcome::Infeasible(witness) => {
                return Ok(portflow_typing::Outcome::Infeasible(witness));
            }
        }
    };
}
pub(crate) use feasible;

/// What an [`Outage`] loses. [`Contingency`] has more kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[expect(clippy::exhaustive_enums, reason = "a network has only arcs and nodes to lose")]
pub enum Loss {
    /// An arc or a port.
    Arc(ArcId),
    /// A node, with its arcs, ports and supply.
    Node(NodeId),
}

/// One loss, and the flow that is left.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outage {
    loss: Loss,
    flow: Option<Interval>,
}

impl Outage {
    /// What is lost.
    pub fn loss(&self) -> Loss {
        self.loss
    }

    /// The range of net inflow through the `In` ports, or `None` if no flow meets the bounds and the assignment.
    pub fn flow(&self) -> Option<&Interval> {
        self.flow.as_ref()
    }
}

/// The flow with nothing lost, and with each loss in turn.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outages {
    intact: Interval,
    rows: Vec<Outage>,
}

impl Outages {
    /// The range of net inflow through the `In` ports with nothing lost.
    pub fn intact(&self) -> &Interval {
        &self.intact
    }

    /// Every loss, in the order of the network's arcs or nodes. Auxiliary ones are left out.
    pub fn rows(&self) -> &[Outage] {
        &self.rows
    }

    /// The losses that change anything: first those that leave no feasible flow, then by the maximum that they leave.
    pub fn worst_first(&self) -> Vec<&Outage> {
        let mut rows: Vec<&Outage> =
            self.rows.iter().filter(|row| row.flow() != Some(&self.intact)).collect();
        rows.sort_by_key(|row| {
            row.flow().map(|flow| (flow.upper(), std::cmp::Reverse(flow.lower())))
        });
        rows
    }
}

impl Solver {
    /// The flow range under the loss of each arc, while the ports in `at` keep their values.
    ///
    /// The losses share their work: each repairs one maximum flow, or on a long, narrow network recomputes one path of a
    /// tree of tables. The outcome is infeasible only if there is no flow with nothing lost.
    ///
    /// # Errors
    /// If `at` names an unknown port, or the numbers are past a limit.
    pub fn arc_outages(&self, network: &Network, at: &Assignment) -> Solved<Outages> {
        let arcs = network.arcs().filter(|arc| !arc.is_auxiliary());
        self.outages(
            network,
            at,
            arcs.map(|arc| (Loss::Arc(arc.id()), [arc.id().index()].into_iter().collect()))
                .collect(),
        )
    }

    /// The flow range under the loss of each node, as [`arc_outages`](Self::arc_outages) gives it for arcs.
    ///
    /// # Errors
    /// If `at` names an unknown port, or the numbers are past a limit.
    pub fn node_outages(&self, network: &Network, at: &Assignment) -> Solved<Outages> {
        let mut cases: Vec<(Loss, Case)> =
            network.declared_nodes().map(|node| (Loss::Node(node), Default::default())).collect();
        let arcs = network.arcs().map(|arc| [arc.from(), arc.to()]);
        for (edge, ends) in
            arcs.chain(network.supplies().map(|(node, _)| [Some(node), None])).enumerate()
        {
            for node in ends.into_iter().flatten() {
                let edges = &mut cases[network.declared_node(node).index()].1;
                edges.extend((edges.last() != Some(&edge)).then_some(edge));
            }
        }
        self.outages(network, at, cases)
    }

    fn outages(
        &self,
        network: &Network,
        at: &Assignment,
        cases: Vec<(Loss, Case)>,
    ) -> Solved<Outages> {
        let _span = debug_span!("outages").entered();
        let network = feasible!(pinned(network, at)?);
        let problem = Problem::whole(&network, &Terminals::of_inputs(&network));
        let (losses, cases): (Vec<Loss>, Vec<Case>) = cases.into_iter().unzip();
        let Some((intact, ranges)) = ranges(&Job::new(&self.settings, &problem), &cases)? else {
            return infeasible(&network);
        };

        let needed = needed_ports(&network, at);
        let rows = losses.into_iter().zip(cases).zip(ranges).map(|((loss, edges), flow)| Outage {
            loss,
            flow: flow.filter(|_| edges.iter().all(|edge| needed.binary_search(edge).is_err())),
        });
        Ok(Outcome::Feasible(Outages { intact, rows: rows.collect() }))
    }
}

/// The arcs of the ports that `at` gives a value other than zero, which a lost port cannot keep. They ascend.
fn needed_ports(network: &Network, at: &Assignment) -> Vec<usize> {
    let needed =
        network.ports().filter(|port| at.get(port.name()).is_some_and(|value| !value.is_zero()));
    needed.map(|port| port.arc().id().index()).collect()
}
