//! The arcs whose upgrade alone would raise the maximum flow.

use std::cmp::Reverse;

use portflow_engine::planning::gains;
use portflow_engine::{Job, Problem, Terminals};
use portflow_graph::{ArcId, Network};
use portflow_number::Amount;
use portflow_typing::Outcome;

use crate::types::infeasible;
use crate::{Solved, Solver};

/// An arc whose upgrade alone would raise the maximum flow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Upgrade {
    arc: ArcId,
    gain: Amount,
}

impl Upgrade {
    /// The arc.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// The most that the maximum flow can rise, however large the upgrade. Up to that, it rises one for one.
    pub fn gain(&self) -> &Amount {
        &self.gain
    }
}

impl Solver {
    /// The arcs whose upgrade alone would raise the maximum flow, greatest gain first. An upgrade raises an arc's upper
    /// bound, and also lowers a lower bound that is negative, as on a two-way line.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn upgrades(&self, network: &Network) -> Solved<Vec<Upgrade>> {
        let problem = Problem::whole(network, &Terminals::of_inputs(network));
        let Some(gains) = gains(&Job::new(&self.settings, &problem))? else {
            return infeasible(network);
        };
        let mut upgrades: Vec<Upgrade> =
            gains.into_iter().map(|(arc, gain)| Upgrade { arc, gain }).collect();
        upgrades.sort_by_key(|upgrade| Reverse(upgrade.gain.clone()));
        Ok(Outcome::Feasible(upgrades))
    }
}
