//! The outages of single arcs and nodes, in their own types.

use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::Interval;
use portflow_typing::Assignment;

use crate::{Contingency, Effect, Solved, Solver, Study};

/// What an [`Outage`] loses. [`Contingency`] has more kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[expect(clippy::exhaustive_enums, reason = "a network has only arcs and nodes to lose")]
#[deprecated(note = "use `Contingency`")]
pub enum Loss {
    /// An arc or a port.
    Arc(ArcId),
    /// A node, with its arcs, ports and supply.
    Node(NodeId),
}

/// One loss, and the flow that is left.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[deprecated(note = "use `Effect<Interval>`")]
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
#[deprecated(note = "use `Study<Interval>`")]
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

impl From<Loss> for Contingency {
    fn from(loss: Loss) -> Self {
        match loss {
            Loss::Arc(arc) => Self::Arc(arc),
            Loss::Node(node) => Self::Node(node),
        }
    }
}

impl From<Outages> for Study<Interval> {
    fn from(outages: Outages) -> Self {
        let rows = outages.rows.into_iter();
        let rows = rows.map(|row| Effect { lost: row.loss.into(), left: row.flow, scenario: 0 });
        Self { intact: outages.intact, rows: rows.collect() }
    }
}

impl Solver {
    /// [`flow_outages`](Self::flow_outages) for the loss of each arc.
    ///
    /// # Errors
    /// If `at` names an unknown port, or the numbers are past a limit.
    #[deprecated(note = "use `flow_outages` with `Contingency::arcs`")]
    pub fn arc_outages(&self, network: &Network, at: &Assignment) -> Solved<Outages> {
        self.outages(network, at, network.declared_arcs().map(|arc| Loss::Arc(arc.id())).collect())
    }

    /// [`flow_outages`](Self::flow_outages) for the loss of each node.
    ///
    /// # Errors
    /// If `at` names an unknown port, or the numbers are past a limit.
    #[deprecated(note = "use `flow_outages` with `Contingency::nodes`")]
    pub fn node_outages(&self, network: &Network, at: &Assignment) -> Solved<Outages> {
        self.outages(network, at, network.declared_nodes().map(Loss::Node).collect())
    }

    fn outages(&self, network: &Network, at: &Assignment, losses: Vec<Loss>) -> Solved<Outages> {
        let study =
            self.flow_outages(network, at, losses.iter().map(|&loss| loss.into()).collect())?;
        Ok(study.map(|Study { intact, rows }| {
            let rows =
                losses.into_iter().zip(rows).map(|(loss, row)| Outage { loss, flow: row.left });
            Outages { intact, rows: rows.collect() }
        }))
    }
}
