//! The demands of a request.

use std::path::PathBuf;

use portflow::{Amount, Network, NodeId};
use portflow_formats::read_demands;
use serde::Deserialize;

use crate::Asker;
use crate::error::Asked;
use crate::values::node;

/// Demands that each have an origin and a destination.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Demands {
    /// A table with the columns `from`, `to` and `amount`, a matrix, TNTP trips or an SNDlib network.
    File(PathBuf),
    /// Each origin, destination and amount.
    Listed(Vec<(String, String, Amount)>),
}

impl Default for Demands {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl Demands {
    pub(crate) fn among(
        &self,
        network: &Network,
        asker: &Asker,
    ) -> Asked<Vec<(NodeId, NodeId, Amount)>> {
        let demands: Vec<_> = match self {
            Self::File(path) => {
                let read = |source, options: &_| read_demands(source, network, options);
                let demands = asker.read_table(path, read, |it| it.warnings())?;
                demands.notes().iter().for_each(|note| asker.note(note));
                demands.iter().map(|(from, to, amount)| (from, to, amount.clone())).collect()
            }
            Self::Listed(rows) => {
                let row = |(from, to, amount): &(String, String, Amount)| {
                    Ok((node(network, from)?, node(network, to)?, amount.clone()))
                };
                rows.iter().map(row).collect::<Asked<_>>()?
            }
        };
        if demands.iter().all(|(from, to, amount)| from == to || amount.is_zero()) {
            asker.warn("there is nothing to route: every demand is 0, or from a node to itself");
        }
        Ok(demands)
    }
}
