//! The paper's algorithm for planar networks.

mod bind;
mod plan;

use portflow_graph::Network;
use portflow_graph::planar::{Kuratowski, RegularError};
use portflow_schedule::binding::{BindingError, BindingSchedule};
use portflow_typing::Typing;

pub use plan::PaperPlan;

use crate::{CutTable, Error, Settings, Terminals};
use bind::Binder;

/// Why the paper's algorithm cannot run.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PaperError {
    /// The network has no planar embedding, and this is the proof.
    #[error("{0}. The `auto` engine takes any network")]
    NonPlanar(Kuratowski),
    /// There is no planar embedding that includes the auxiliary arcs of the node capacities.
    #[error(
        "the network is not planar, counting the arcs that enforce its node capacities. The `auto` engine takes any network"
    )]
    NodeCapacities,
    /// The network cannot be made 3-regular.
    #[error(transparent)]
    Regular(#[from] RegularError),
    /// The schedule does not fit the network.
    #[error(transparent)]
    Binding(#[from] BindingError),
}

/// The table of each component that has a port, by Algorithm 3, or `None` if there is no feasible flow.
#[doc(hidden)]
pub fn tables_by_schedule(
    settings: &Settings,
    network: &Network,
    schedule: &BindingSchedule,
) -> Result<Option<Vec<CutTable>>, Error> {
    check_ports(network)?;
    Binder::new(network, schedule, &Terminals::apart(network))?.cut_tables(settings)
}

/// The most bytes that one component's tables would take. With too many ports, they are those of the flow range.
#[doc(hidden)]
pub fn price_schedule(
    settings: &Settings,
    network: &Network,
    schedule: &BindingSchedule,
) -> Result<u64, Error> {
    let grouping = match check_ports(network) {
        Ok(()) => Terminals::apart(network),
        Err(_) => Terminals::of_inputs(network),
    };
    let binder = Binder::new(network, schedule, &grouping)?;
    Ok(binder.tasks(settings)?.iter().map(|task| task.bytes).max().unwrap_or(0))
}

fn check_ports(network: &Network) -> Result<(), Error> {
    if network.ports().len() <= Typing::MAX_PORTS {
        return Ok(());
    }
    let components = network.components();
    let mut counts = vec![0; components.count()];
    network.ports().for_each(|port| counts[components.of(port.node())] += 1);
    Error::check_ports(counts.into_iter().max().unwrap_or(0))
}

/// One table for each component that has a port, or `None` if any component has no feasible flow.
pub(crate) fn cut_tables(
    settings: &Settings,
    network: &Network,
    grouping: &Terminals,
) -> Result<Option<Vec<CutTable>>, Error> {
    let plan = PaperPlan::new(network)?;
    // The regular network has the same ports in the same order, so the grouping fits it too.
    Binder::new(plan.regular().network(), plan.choice().schedule(), grouping)?.cut_tables(settings)
}
