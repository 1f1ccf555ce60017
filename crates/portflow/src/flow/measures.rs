//! Three measures of how a flow loads the links.

use portflow_graph::{Arc, Network};
use portflow_number::{Amount, total_delay};

use crate::outages::is_link;

/// How many links carry anything, how full the fullest is, and the delay of queues on them all.
///
/// A link is an arc between two of the user's nodes: ports, supplies and [added](Arc::is_added) arcs do not count.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Measures {
    arcs_used: usize,
    utilisation: Amount,
    delay: Amount,
}

impl Measures {
    /// For a signed flow on each arc, by [`ArcId::index`](crate::ArcId::index).
    pub fn of_flow(network: &Network, flows: &[Amount]) -> Self {
        let used = network.arcs().zip(flows).filter(|&(arc, flow)| !flow.is_zero() && is_link(arc));
        let shares: Vec<Amount> = used.map(|(arc, flow)| share(arc, flow)).collect();
        Self::of_shares(shares.len(), &shares)
    }

    /// For loads that are these shares of their bounds.
    pub(crate) fn of_shares(arcs_used: usize, shares: &[Amount]) -> Self {
        let utilisation = shares.iter().max().cloned().unwrap_or_default();
        Self { arcs_used, utilisation, delay: total_delay(shares) }
    }

    /// How many links carry anything.
    pub fn arcs_used(&self) -> usize {
        self.arcs_used
    }

    /// The greatest load on a link, as a share of its bound in that direction.
    pub fn utilisation(&self) -> &Amount {
        &self.utilisation
    }

    /// The sum of `load / (bound - load)` over links and directions, which is infinite if one is full. A fraction of more
    /// than 1,000 digits is rounded up, to 15.
    pub fn delay(&self) -> &Amount {
        &self.delay
    }
}

fn share(arc: Arc<'_>, flow: &Amount) -> Amount {
    let bound = if flow.is_negative() { arc.bounds().lower() } else { arc.bounds().upper() };
    match flow.checked_div(bound) {
        Some(share) => share.abs(),
        None if bound.is_zero() => Amount::INFINITY,
        None => Amount::ZERO,
    }
}
