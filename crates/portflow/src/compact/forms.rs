//! From a network to a compact typing, and from that to tables.

use portflow_engine::mimic::{Effort, Mimic, REALISED_UP_TO};
use portflow_engine::{Problem, Settings, Terminals};
use portflow_graph::Network;
use portflow_number::Amount;
use portflow_typing::{Component, Outcome, PortSet, Typing};
use rayon::prelude::*;

use super::CompactTyping;
use crate::types::infeasible;
use crate::{Error, Part, Solved, Solver, port_labels};

/// Tables with fewer terminals are no larger than their parts' own share, so the budget need not add them up.
const COUNTED_FROM: usize = 8;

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
    /// [`to_network`](CompactTyping::to_network) gives a network to ask the cost of. They shrink much less.
    ///
    /// # Errors
    /// If a cost is not convex, or the numbers are past a limit.
    pub fn compact_with_costs(&self, network: &Network) -> Solved<CompactTyping> {
        if let Outcome::Infeasible(witness) = self.types(network, &[])? {
            return Ok(Outcome::Infeasible(witness));
        }
        #[cfg(feature = "cost")]
        let network = &self.shrink_with_costs(network)?;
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
                piece.condensed(Effort::Careful, &self.settings)?.ok_or(Error::SelfCheck)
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
        let tables = typing.pieces.iter().zip(tables_of(&typing.pieces, &self.settings)?);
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

/// The table of each piece that is feasible, all within one memory budget. A refusal comes before any work.
pub(crate) fn tables_of(
    pieces: &[Mimic<'_>],
    settings: &Settings,
) -> Result<Vec<Option<Vec<Amount>>>, Error> {
    let sizes = |piece: &Mimic<'_>| {
        let is_counted = piece.ports.len() >= COUNTED_FROM && pieces.len() > 1;
        if is_counted { piece.table_bytes() } else { Ok([0; 2]) }
    };
    let sizes: Vec<[u64; 2]> = pieces.iter().map(sizes).collect::<Result<_, Error>>()?;
    let all = sizes.iter().map(|[result, _]| *result).fold(0, u64::saturating_add);
    let peak = sizes.iter().map(|[result, peak]| (all - result).saturating_add(*peak)).max();
    settings.reserve(peak.unwrap_or(0))?;
    // Small tables run together, each with one thread's share of what is spare. Those that need more then run alone.
    let (spare, threads) = (settings.room() - all, rayon::current_num_threads() as u64);
    let shared = settings.holding(all + spare - spare / threads);
    let together = |(piece, [result, _]): (&Mimic<'_>, &[u64; 2])| {
        (*result == 0 && pieces.len() > 1).then(|| piece.cuts(&shared))
    };
    let tried: Vec<_> = pieces.par_iter().zip(&sizes).map(together).collect();
    let tables =
        tried.into_iter().zip(pieces).zip(sizes).map(|((tried, piece), [result, _])| match tried {
            None | Some(Err(Error::OutOfMemory { .. })) => {
                piece.cuts(&settings.holding(all - result))
            }
            Some(done) => done,
        });
    tables.collect()
}

/// The component with the table of a piece that is known to be feasible.
pub(crate) fn component_of(ports: PortSet, cuts: Option<Vec<Amount>>) -> Result<Component, Error> {
    let component = Component::from_cuts(ports, cuts.ok_or(Error::SelfCheck)?)?;
    component.into_result().map_err(|_| Error::SelfCheck)
}
