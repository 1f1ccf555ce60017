//! The typing of a network, and single types.

use portflow_engine::{CutTable, Problem, Terminals};
use portflow_graph::Network;
use portflow_number::{Direction, Interval};
use portflow_typing::{Component, Outcome, PortLabel, PortSet, Typing};
use rayon::prelude::*;
use tracing::debug_span;

use crate::{Error, Solved, Solver, Witness};

/// A network's ports as a typing lists them. A [`PortSet`] holds positions in this list.
pub fn port_labels(network: &Network) -> Vec<PortLabel> {
    network.ports().map(|port| PortLabel::new(port.name(), port.direction())).collect()
}

pub(crate) fn inputs(network: &Network) -> PortSet {
    let inputs = network.ports().enumerate().filter(|(_, port)| port.direction() == Direction::In);
    inputs.map(|(position, _)| position).collect()
}

impl Solver {
    /// The principal typing: the type of every set of ports within each component.
    ///
    /// # Errors
    /// If a component has more than [`Typing::MAX_PORTS`] ports, or its tables do not fit in memory.
    pub fn typing(&self, network: &Network) -> Solved<Typing> {
        let _span = debug_span!("typing").entered();
        let grouping = Terminals::apart(network);
        let problems =
            debug_span!("components").in_scope(|| Problem::components(network, &grouping));
        Error::check_ports(grouping.most_ports(&problems))?;
        match self.settings.cut_tables(network, &grouping, &problems)? {
            Some(tables) => typing_from(network, tables),
            None => infeasible(network),
        }
    }

    /// The types of just these sets, at any number of ports. Each costs about one maximum flow.
    ///
    /// Name a set with [`PortSet::named`] and [`port_labels`].
    ///
    /// # Errors
    /// If a set has a position past the last port, a forced engine cannot run, or the numbers are past a limit.
    pub fn types(&self, network: &Network, sets: &[PortSet]) -> Solved<Vec<Interval>> {
        if sets.iter().flat_map(PortSet::iter).any(|port| port >= network.ports().len()) {
            return Err(Error::UnknownId);
        }
        let ranges: Vec<Result<Option<Interval>, Error>> = match sets {
            [] => return Ok(self.types(network, &[PortSet::default()])?.map(|_| Vec::new())),
            _ if network.tables().next().is_some() => {
                sets.iter().map(|set| self.tabled_range(network, set)).collect()
            }
            [only] => vec![self.settings.range(network, only)],
            _ => sets.par_iter().map(|set| self.settings.range(network, set)).collect(),
        };
        let ranges: Option<Vec<Interval>> = ranges.into_iter().collect::<Result<_, Error>>()?;
        ranges.map_or_else(|| infeasible(network), |ranges| Ok(Outcome::Feasible(ranges)))
    }

    /// The least and the greatest flow: the type of all the `In` ports, or `None` if there are none. The time does not
    /// depend on the number of ports.
    ///
    /// # Errors
    /// If a forced engine cannot run, or the numbers are past a limit.
    pub fn flow_range(&self, network: &Network) -> Solved<Option<Interval>> {
        let inputs = inputs(network);
        let ranges = self.types(network, std::slice::from_ref(&inputs))?;
        Ok(ranges.map(|mut ranges| ranges.pop().filter(|_| !inputs.is_empty())))
    }
}

/// The typing made of each component's table, under [`Terminals::apart`].
pub(crate) fn typing_from(network: &Network, tables: Vec<CutTable>) -> Solved<Typing> {
    let labels = port_labels(network);
    let mut components = Vec::with_capacity(tables.len());
    for CutTable { terminals, cuts, .. } in tables {
        let ports = terminals.iter().map(|&port| port as usize).filter(|&port| port < labels.len());
        match Component::from_cuts(ports.collect(), cuts)? {
            Outcome::Feasible(component) => components.push(component),
            Outcome::Infeasible(_) => return infeasible(network),
        }
    }
    Ok(Outcome::Feasible(Typing::from_components(labels, components)?))
}

/// The outcome for a network that is known to have no feasible flow.
pub(crate) fn infeasible<T>(network: &Network) -> Solved<T> {
    let witness = Witness::find(network)?.expect("every engine agrees on feasibility");
    Ok(Outcome::Infeasible(witness))
}
