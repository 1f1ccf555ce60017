//! The paper's algorithm for planar networks.
//!
//! [`Engine::Paper`](crate::Engine::Paper) makes a [`PaperPlan`] and runs [`Solver::typing_by_schedule`] on it. The
//! time is linear in the network, and exponential in its outerplanarity and its ports.
//!
//! ```
//! use portflow::paper::PaperPlan;
//! use portflow::{Direction, Network, Solver};
//!
//! let mut builder = Network::builder();
//! builder.port("s", Direction::In, "a", 0..);
//! builder.arc("a", "b", 0..=4);
//! builder.arc("b", "c", 1..=9);
//! builder.arc("a", "c", 0..=3);
//! builder.port("t", Direction::Out, "c", 0..);
//! let network = builder.build()?;
//!
//! let plan = PaperPlan::new(&network)?;
//! assert_eq!(plan.outerplanarity(), 1);
//!
//! let (regular, schedule) = (plan.regular().network(), plan.choice().schedule());
//! let typing = Solver::new().typing_by_schedule(regular, schedule)?.into_result().expect("a flow exists");
//! assert_eq!(typing.type_of(["s"])?.to_string(), "[1, 7]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bind;
mod plan;

use portflow_graph::Network;
use portflow_graph::planar::{Kuratowski, RegularError};
use portflow_schedule::binding::{BindingError, BindingSchedule};
use portflow_typing::Typing;

pub use plan::PaperPlan;
pub use portflow_graph::planar;
pub use portflow_schedule::binding;

use crate::problem::{CutTable, Grouping};
use crate::types::{infeasible, inputs, typing_from};
use crate::{Error, Solved, Solver};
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

impl Solver {
    /// The principal typing by Algorithm 3 (`CompPT`), for any schedule on any network, planar or not.
    ///
    /// The time is at most about 2^index for each node. All the arcs between two pieces are bound in one pass, so it is
    /// often much less. The solver's engine plays no part.
    ///
    /// # Errors
    /// If the schedule does not fit the network, a component has more than [`Typing::MAX_PORTS`] ports, or the tables
    /// do not fit in memory.
    pub fn typing_by_schedule(
        &self,
        network: &Network,
        schedule: &BindingSchedule,
    ) -> Solved<Typing> {
        check_ports(network)?;
        match Binder::new(network, schedule, &Grouping::apart(network))?.cut_tables(self)? {
            Some(tables) => typing_from(network, tables),
            None => infeasible(network),
        }
    }

    /// The most bytes that one component's tables would take in [`typing_by_schedule`](Self::typing_by_schedule). No
    /// table is made. Past [`Typing::MAX_PORTS`] it prices the flow range instead.
    ///
    /// # Errors
    /// If the schedule does not fit the network, or the tables do not fit in memory.
    pub fn price_schedule(
        &self,
        network: &Network,
        schedule: &BindingSchedule,
    ) -> Result<u64, Error> {
        let grouping = match check_ports(network) {
            Ok(()) => Grouping::apart(network),
            Err(_) => Grouping::against_rest(network, &inputs(network)),
        };
        let binder = Binder::new(network, schedule, &grouping)?;
        Ok(binder.tasks(self)?.iter().map(|task| task.bytes).max().unwrap_or(0))
    }
}

fn check_ports(network: &Network) -> Result<(), Error> {
    if network.ports().len() <= Typing::MAX_PORTS {
        return Ok(());
    }
    let components = network.components();
    let mut counts = vec![0; components.count()];
    network.ports().for_each(|port| counts[components.of(port.node())] += 1);
    let crowded = counts.into_iter().max().filter(|&ports| ports > Typing::MAX_PORTS);
    crowded.map_or(Ok(()), |ports| Err(Error::TooManyPorts { ports }))
}

/// One table for each component that has a port, or `None` if any component has no feasible flow.
pub(crate) fn cut_tables(
    solver: &Solver,
    network: &Network,
    grouping: &Grouping,
) -> Result<Option<Vec<CutTable>>, Error> {
    let plan = PaperPlan::new(network)?;
    // The regular network has the same ports in the same order, so the grouping fits it too.
    Binder::new(plan.regular().network(), plan.choice().schedule(), grouping)?.cut_tables(solver)
}
