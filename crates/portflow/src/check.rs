//! Whether a network can carry an assignment.

use portflow_engine::mimic::Effort;
use portflow_graph::Network;
use portflow_typing::{Assignment, Outcome, Verdict};
use rayon::prelude::*;

use crate::compact::check_pieces;
use crate::types::infeasible;
use crate::{Batch, Error, Part, Solved, Solver, port_labels};

/// Up to this many ports in a component, one typing answers every assignment.
pub(crate) const TYPED_UP_TO: usize = 12;

impl Solver {
    /// Decides for each assignment whether some flow carries it. Ports left out are free. Any number of ports will do.
    ///
    /// For the arcs to blame, ask for a [`flow`](Self::flow) [`through`](crate::FlowQuery::through) the violated set.
    /// A row is infeasible only if the network has no flow at all.
    ///
    /// # Errors
    /// If a port is unknown or repeated, or a value is infinite.
    pub fn check_batch(&self, network: &Network, assignments: &[Assignment]) -> Batch<Verdict> {
        Ok(match self.verdicts(network, assignments)? {
            Outcome::Feasible(verdicts) => verdicts.into_iter().map(Outcome::Feasible).collect(),
            Outcome::Infeasible(witness) => vec![Outcome::Infeasible(witness); assignments.len()],
        })
    }

    pub(crate) fn verdicts(
        &self,
        network: &Network,
        assignments: &[Assignment],
    ) -> Solved<Vec<Verdict>> {
        let labels = port_labels(network);
        assignments.iter().try_for_each(|assignment| assignment.resolve(&labels).map(drop))?;
        if labels.len() > TYPED_UP_TO {
            let pieces = self.condensed(&Part::Network(network).pieces(), Effort::Quick)?;
            let Some(pieces) = pieces else { return infeasible(network) };
            return check_pieces(&labels, &pieces, assignments, &self.settings)
                .map(Outcome::Feasible);
        }
        Ok(match self.typing(network)? {
            Outcome::Feasible(typing) => {
                let verdicts = assignments.par_iter().map(|given| Ok(typing.check(given)?));
                Outcome::Feasible(verdicts.collect::<Result<_, Error>>()?)
            }
            Outcome::Infeasible(witness) => Outcome::Infeasible(witness),
        })
    }
}
