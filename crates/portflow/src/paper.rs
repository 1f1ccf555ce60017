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

pub use portflow_engine::paper::{PaperError, PaperPlan};
use portflow_engine::paper::{price_schedule, tables_by_schedule};
use portflow_graph::Network;
pub use portflow_graph::planar;
pub use portflow_schedule::binding;
use portflow_schedule::binding::BindingSchedule;
use portflow_typing::Typing;

use crate::types::{infeasible, typing_from};
use crate::{Error, Solved, Solver};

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
        match tables_by_schedule(&self.settings, network, schedule)? {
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
        price_schedule(&self.settings, network, schedule)
    }
}
