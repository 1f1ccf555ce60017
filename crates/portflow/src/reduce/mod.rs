//! Small networks with a given typing.

mod realize;

use portflow_engine::mimic::{Effort, Mimic};
use portflow_graph::Network;
use portflow_typing::Outcome;
use rayon::prelude::*;
use tracing::debug_span;

pub use realize::Realization;

use crate::compact::component_of;
use crate::types::infeasible;
use crate::{Error, Part, Solved, Solver};

/// Up to this many connected ports, a result is checked on every set.
const CHECKED_WHOLE_UP_TO: usize = 16;
/// Past that, it is checked on this many sets.
const SAMPLES: usize = 8;

impl Solver {
    /// A small network with the same ports and the same typing, at any number of ports. It is checked before it is
    /// returned: on every set up to 16 connected ports, and on a sample of sets past that.
    ///
    /// Nodes that no minimum cut separates are contracted, and the rest is shrunk. The result is seldom the smallest
    /// possible. Its nodes are numbered, and tell nothing of the original's.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn reduce(&self, network: &Network) -> Solved<Network> {
        let (part, _span) = (Part::Network(network), debug_span!("reduce").entered());
        let pieces = part.pieces();
        match self.condensed(&pieces, Effort::Utmost)? {
            Some(small) => self.checked_network(part, &pieces, small).map(Outcome::Feasible),
            None => infeasible(network),
        }
    }

    /// The network of `small` pieces, if it has the typing of those of `part`.
    fn checked_network(
        &self,
        part: Part<'_>,
        pieces: &[Mimic<'_>],
        mut small: Vec<Mimic<'_>>,
    ) -> Result<Network, Error> {
        small.retain(|piece| !piece.ports.is_empty());
        let network = Mimic::network_of(&small, &part.labels(), &self.settings)?;
        let made = Part::Network(&network).pieces();
        let given: Vec<&Mimic<'_>> = pieces.iter().filter(|it| !it.ports.is_empty()).collect();
        let pairs = given.par_iter().zip(&*made);
        let verdicts: Vec<bool> =
            pairs.map(|(given, made)| self.agree(given, made)).collect::<Result<_, _>>()?;
        let is_same = given.len() == made.len() && verdicts.iter().all(|&agrees| agrees);
        if is_same { Ok(network) } else { Err(Error::failed_check()) }
    }

    fn agree(&self, given: &Mimic<'_>, made: &Mimic<'_>) -> Result<bool, Error> {
        let (ports, settings) = (given.ports.len(), &self.settings);
        if ports <= CHECKED_WHOLE_UP_TO {
            let table = |it: &Mimic<'_>| {
                let ports = it.ports.iter().map(|&port| port as usize).collect();
                component_of(ports, it.cuts(settings)?)
            };
            return Ok(table(given)? == table(made)?);
        }
        for sample in 0..SAMPLES {
            // Blocks of neighbouring ports, from one port long to an eighth of them all.
            let is_member =
                |at: usize| (at / (1 + sample * ports / (8 * SAMPLES)) + sample).is_multiple_of(2);
            if given.range(is_member, settings)? != made.range(is_member, settings)? {
                return Ok(false);
            }
        }
        Ok(given.ports == made.ports)
    }
}
