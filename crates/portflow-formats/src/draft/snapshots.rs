//! The states that a network with time series goes through.

use portflow_graph::{ArcId, Network, NodeId, Supply};
use portflow_number::Interval;

/// One time step of a network: the ranges and bounds that vary from step to step. Every step lists the same ones.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Snapshot {
    pub(crate) name: String,
    pub(crate) supplies: Vec<(usize, Interval)>,
    pub(crate) arcs: Vec<(ArcId, Interval)>,
}

impl Snapshot {
    /// Its name, which is usually a date and an hour.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ranges of supplies, each after its position in [`Network::separate_supplies`], in ascending order.
    pub fn supplies(&self) -> &[(usize, Interval)] {
        &self.supplies
    }

    /// The bounds of arcs.
    pub fn arcs(&self) -> &[(ArcId, Interval)] {
        &self.arcs
    }

    /// Puts the network that was read with it into this state. Costs stay as they are.
    ///
    /// # Panics
    /// If `network` lacks one of the supplies or the arcs.
    pub fn apply(&self, network: &mut Network) {
        self.arcs.iter().for_each(|(arc, bounds)| network.set_bounds(*arc, bounds.clone()));
        let mut supplies: Vec<(NodeId, Supply)> = network.separate_supplies().collect();
        for (position, range) in &self.supplies {
            let supply = &mut supplies[*position].1;
            *supply = supply.clone().with_range(range.clone());
        }
        for at_node in supplies.chunk_by(|first, second| first.0 == second.0) {
            network.set_supplies(at_node[0].0, at_node.iter().map(|(_, supply)| supply.clone()));
        }
    }
}
