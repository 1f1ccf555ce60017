//! What the loss or the upgrade of arcs does to the flow.

mod contingency;
mod islands;
mod share;
mod transfer;
mod upgrades;

use portflow_graph::Network;
use portflow_typing::Assignment;

pub use contingency::{Contingency, Effect, Study};
pub(crate) use contingency::{is_link, lost_edges, paired_edges};
pub use islands::{Island, Islands};
pub use share::Share;
pub(crate) use transfer::{Transfer, tables_of};
pub use upgrades::Upgrade;
pub(crate) use upgrades::{ranked, two_way_arcs};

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

/// The arcs of the ports that `at` gives a value other than zero, which a lost port cannot keep. They ascend.
fn needed_ports(network: &Network, at: &Assignment) -> Vec<usize> {
    let needed =
        network.ports().filter(|port| at.get(port.name()).is_some_and(|value| !value.is_zero()));
    needed.map(|port| port.arc().id().index()).collect()
}
