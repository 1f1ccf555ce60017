//! The arcs whose upgrade alone would raise the maximum flow.

use std::cmp::Reverse;

use portflow_graph::{Arc, ArcId, Network};
use portflow_number::Amount;
use portflow_typing::Outcome;

use super::Transfer;
use crate::types::{infeasible, inputs};
use crate::{Solved, Solver};

/// An arc whose upgrade alone would raise the maximum flow, or serve more demand.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Upgrade {
    arc: ArcId,
    gain: Amount,
}

impl Upgrade {
    /// The arc.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// The most that can be gained, however large the upgrade. Up to that, each unit gains one for one.
    pub fn gain(&self) -> &Amount {
        &self.gain
    }
}

impl Solver {
    /// The arcs whose upgrade alone would raise the maximum flow, greatest gain first. An upgrade raises an arc's upper
    /// bound, and also lowers a lower bound that is negative, as on a two-way line. A line that has been
    /// [closed](Network::set_bounds) is upgraded as it would have been before.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn upgrades(&self, network: &Network) -> Solved<Vec<Upgrade>> {
        let transfer = Transfer::new(network, &inputs(network));
        let gains =
            transfer.solve(self, true, |optimum, _| optimum.gains(&two_way_arcs(network)))?;
        gains.map_or_else(|| infeasible(network), |gains| Ok(Outcome::Feasible(ranked(gains))))
    }
}

/// For each arc, whether an upgrade also widens it backwards.
pub(crate) fn two_way_arcs(network: &Network) -> Vec<bool> {
    network.arcs().map(Arc::is_reversible).collect()
}

/// Greatest gain first. An auxiliary arc that can help is a node's capacity, and is named so.
pub(crate) fn ranked(gains: impl IntoIterator<Item = (usize, Amount)>) -> Vec<Upgrade> {
    let upgrades = gains.into_iter().map(|(arc, gain)| Upgrade { arc: ArcId::new(arc), gain });
    let mut upgrades: Vec<Upgrade> = upgrades.collect();
    upgrades.sort_by_key(|upgrade| Reverse(upgrade.gain.clone()));
    upgrades
}
