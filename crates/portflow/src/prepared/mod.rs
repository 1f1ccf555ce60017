//! Many unrelated maximum flows on one network.

use portflow_engine::prepared::Prepared;
use portflow_graph::{Network, NodeId};
use portflow_number::Amount;
use rayon::prelude::*;

use crate::{Error, Solver};

/// A network that is ready for maximum flows between any of its nodes. Threads can share it.
///
/// A flow costs what its searches touch, which is usually a small part of the network. The network's own ports and
/// supplies are left out. A node's capacity also limits what starts or ends there.
///
/// ```
/// use portflow::{Network, Solver};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["a", "b", "c"].map(|name| builder.node(name));
/// builder.arc(a, b, -5..=5);
/// builder.arc(b, c, 0..=3);
/// let prepared = Solver::new().prepare(&builder.build()?)?;
/// assert_eq!(prepared.max_flows(&[(a, c), (c, a), (b, a)])?, [3.into(), 0.into(), 5.into()]);
/// assert_eq!(prepared.max_flow(&[b], &[a, c])?, 8.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct PreparedNetwork {
    prepared: Prepared,
    solver: Solver,
}

impl Solver {
    /// Scales and indexes a network once, in linear time. The result keeps this solver's cancellation and deadline, and
    /// uses max-flow solves whatever the engine.
    ///
    /// # Errors
    /// If the bounds of an arc with two ends do not allow 0, or the numbers are past a limit.
    pub fn prepare(&self, network: &Network) -> Result<PreparedNetwork, Error> {
        self.prepare_with_zones(network, &[])
    }

    /// As [`prepare`](Self::prepare), where flow may start or end at `zones` but not pass through them.
    ///
    /// # Errors
    /// As `prepare`, and if a zone is no declared node.
    pub fn prepare_with_zones(
        &self,
        network: &Network,
        zones: &[NodeId],
    ) -> Result<PreparedNetwork, Error> {
        let prepared = self.settings.prepare(network, zones)?;
        Ok(PreparedNetwork { prepared, solver: self.clone() })
    }
}

impl PreparedNetwork {
    /// The most that can flow from all of `sources` to all of `sinks`. It is infinite if they share a node.
    ///
    /// # Errors
    /// If one is no declared node, or the solver was stopped.
    pub fn max_flow(&self, sources: &[NodeId], sinks: &[NodeId]) -> Result<Amount, Error> {
        self.prepared.most(sources, sinks)
    }

    /// The maximum flow from the first node of each pair to the second, each by itself. Pairs run on rayon's threads.
    ///
    /// # Errors
    /// As [`max_flow`](Self::max_flow).
    pub fn max_flows(&self, pairs: &[(NodeId, NodeId)]) -> Result<Vec<Amount>, Error> {
        let settings = &self.solver.settings;
        settings.expect(pairs.len() as u64);
        let flow = |&(from, to): &(NodeId, NodeId)| {
            self.max_flow(&[from], &[to]).inspect(|_| settings.advance(1))
        };
        pairs.par_iter().map(flow).collect()
    }
}
