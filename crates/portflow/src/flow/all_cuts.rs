//! Every minimum cut.

use portflow_graph::Network;
use portflow_number::Interval;
use portflow_typing::Outcome;

use super::{Cut, FlowQuery, pinned};
use crate::outages::{Transfer, feasible};
use crate::types::infeasible;
use crate::{Solved, Solver};

impl Solver {
    /// The first `most` of the cuts that prove the query's value, from the one with the smallest source side. There are none if
    /// the value is infinite. Cuts with the same arcs differ in nodes that no flow can use. Each takes linear time.
    ///
    /// # Errors
    /// If the query names an unknown port, the numbers are past a limit, or the cuts do not fit in
    /// [`max_memory`](Self::max_memory).
    pub fn minimum_cuts(
        &self,
        network: &Network,
        query: &FlowQuery,
        most: usize,
    ) -> Solved<Vec<Cut>> {
        let set = query.objective(network)?;
        let network = feasible!(pinned(network, &query.assignment)?);
        let mut transfer = Transfer::new(&network, &set);
        // A node with a capacity and no supply has no flow of its own, and would double the cuts by standing on either side.
        for arc in network.arcs().filter(|arc| arc.is_auxiliary() && arc.sealed_part().is_none()) {
            let is_idle =
                |node| network.declared_node(node) == node && network.supply(node).is_none();
            if arc.from().is_some_and(is_idle) {
                transfer.bounds[arc.id().index()] = Interval::UNBOUNDED;
            }
        }
        let cuts = transfer.solve(self, query.maximizes, |optimum, value| {
            let sides = optimum.sides().take(if value.is_finite() { most } else { 0 });
            let mut bytes = 0;
            let held = |side: Vec<bool>| {
                let cut = Cut::round(&network, &transfer.ends, &side);
                bytes +=
                    (size_of::<Cut>() + size_of_val(cut.nodes()) + size_of_val(cut.arcs())) as u64;
                self.settings.check().and_then(|()| self.settings.reserve(bytes)).map(|()| cut)
            };
            sides.map(held).collect()
        })?;
        cuts.map_or_else(|| infeasible(&network), |cuts| Ok(Outcome::Feasible(cuts)))
    }
}
