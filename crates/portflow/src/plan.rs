//! What would run, and what it would cost.

use portflow_graph::Network;

use crate::{Error, Plan, Solver};

impl Solver {
    /// Shrinks and prices each component without solving it. Past [`Typing::MAX_PORTS`](crate::Typing::MAX_PORTS) it plans the flow range instead.
    ///
    /// This is the plan of the `Auto`, `Tables` and `Flows` engines. The [`paper`](crate::paper) module has its own, and
    /// a solver set to `Paper` plans here as `Auto` does.
    ///
    /// # Errors
    /// If solving would be refused.
    pub fn plan(&self, network: &Network) -> Result<Plan, Error> {
        self.settings.plan(network)
    }
}
