//! From a network to a compact typing, and from that to tables.

use portflow_engine::mimic::{Effort, Mimic, REALISED_UP_TO};
use portflow_engine::{Problem, Terminals};
use portflow_graph::Network;
use portflow_number::Amount;
use portflow_typing::{Component, Outcome, PortSet, Typing};
use rayon::prelude::*;

use super::CompactTyping;
use crate::types::infeasible;
use crate::{Error, Part, Solved, Solver, port_labels};

impl Solver {
    /// The principal typing at any number of ports, in time about linear in the network.
    ///
    /// Nodes are removed or merged wherever no least cut can tell, so power grids shrink to a few nodes for each port.
    /// Road networks keep many more.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn compact(&self, network: &Network) -> Solved<CompactTyping> {
        match self.condensed(&Part::Network(network).pieces(), Effort::Careful)? {
            Some(pieces) => {
                Ok(Outcome::Feasible(CompactTyping::new(port_labels(network), pieces, false)))
            }
            None => infeasible(network),
        }
    }

    /// The same, where the typing also keeps the least cost of each assignment. Such typings compose, and
    /// [`to_network`](crate::CompactQuestions::to_network) gives a network to ask the cost of. They shrink much less.
    ///
    /// # Errors
    /// If a cost is not convex, or the numbers are past a limit.
    pub fn compact_with_costs(&self, network: &Network) -> Solved<CompactTyping> {
        if let Outcome::Infeasible(witness) = self.types(network, &[])? {
            return Ok(Outcome::Infeasible(witness));
        }
        #[cfg(feature = "cost")]
        let network = &portflow_cost::shrink(network, &self.settings)?;
        let problems = Problem::all_components(network, &Terminals::apart(network));
        let pieces = problems.iter().map(Mimic::with_costs_of).collect();
        Ok(Outcome::Feasible(CompactTyping::new(port_labels(network), pieces, true)))
    }

    /// The same typing with networks in place of its tables, as far as that is possible: up to four terminals.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn with_networks(&self, typing: &CompactTyping) -> Result<CompactTyping, Error> {
        let piece = |piece: &Mimic<'static>| match piece.as_table() {
            Some(cuts) if cuts.len() <= 1 << REALISED_UP_TO => {
                piece.condensed(Effort::Careful, &self.settings)?.ok_or(Error::failed_check())
            }
            _ => Ok(piece.clone()),
        };
        let pieces = typing.pieces.par_iter().map(piece).collect::<Result<_, Error>>()?;
        Ok(CompactTyping::new(typing.ports.clone(), pieces, typing.has_costs))
    }

    /// The same typing as tables, without any costs.
    ///
    /// # Errors
    /// If more than [`Typing::MAX_PORTS`] ports are connected, or the tables do not fit in memory.
    pub fn tabulate(&self, typing: &CompactTyping) -> Result<Typing, Error> {
        Error::check_ports(typing.connected_ports())?;
        let tables = typing.pieces.iter().zip(self.settings.mimic_tables(&typing.pieces)?);
        let components = tables.map(|(piece, cuts)| {
            component_of(piece.ports.iter().map(|&port| port as usize).collect(), cuts)
        });
        Ok(Typing::from_components(typing.ports.clone(), components.collect::<Result<_, _>>()?)?)
    }

    /// One feasible piece as a table.
    #[doc(hidden)]
    pub fn table_of(&self, piece: &Mimic<'_>) -> Result<Mimic<'static>, Error> {
        let table = component_of((0..piece.ports.len()).collect(), piece.cuts(&self.settings)?)?;
        Ok(Mimic::of_cuts(piece.ports.clone(), table.cuts().to_vec()))
    }

    /// Each piece made small, or `None` if one has no feasible flow.
    pub(crate) fn condensed(
        &self,
        pieces: &[Mimic<'_>],
        effort: Effort,
    ) -> Result<Option<Vec<Mimic<'static>>>, Error> {
        self.settings.check()?;
        let small: Vec<_> =
            pieces.par_iter().map(|it| it.condensed(effort, &self.settings)).collect();
        small.into_iter().collect()
    }
}

/// The component with the table of a piece that is known to be feasible.
pub(crate) fn component_of(ports: PortSet, cuts: Option<Vec<Amount>>) -> Result<Component, Error> {
    let component = Component::from_cuts(ports, cuts.ok_or(Error::failed_check())?)?;
    component.into_result().map_err(|_| Error::failed_check())
}
