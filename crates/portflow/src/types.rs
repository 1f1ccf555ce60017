//! The typing of a network, and single types.

use portflow_graph::Network;
use portflow_number::{Direction, Interval};
use portflow_typing::{Component, Outcome, PortLabel, PortSet, Typing};
use rayon::prelude::*;
use tracing::debug_span;

use crate::problem::{CutTable, Grouping, Problem};
use crate::{Error, Solved, Solver, Witness};

/// A network's ports as a typing lists them. A [`PortSet`] holds positions in this list.
pub fn port_labels(network: &Network) -> Vec<PortLabel> {
    network.ports().map(|port| PortLabel::new(port.name(), port.direction())).collect()
}

pub(crate) fn inputs(network: &Network) -> PortSet {
    let inputs = network.ports().enumerate().filter(|(_, port)| port.direction() == Direction::In);
    inputs.map(|(position, _)| position).collect()
}

/// The most ports in one of `problems`, whose ports each have their own terminal.
pub(crate) fn most_ports(problems: &[Problem<'_>], grouping: &Grouping) -> usize {
    let ports =
        |problem: &Problem<'_>| problem.terminals.partition_point(|&port| port < grouping.ground);
    problems.iter().map(ports).max().unwrap_or(0)
}

pub(crate) fn check_port_limit(problems: &[Problem<'_>], grouping: &Grouping) -> Result<(), Error> {
    let ports = most_ports(problems, grouping);
    if ports > Typing::MAX_PORTS { Err(Error::TooManyPorts { ports }) } else { Ok(()) }
}

impl Solver {
    /// The principal typing: the type of every set of ports within each component.
    ///
    /// # Errors
    /// If a component has more than [`Typing::MAX_PORTS`] ports, or its tables do not fit in memory.
    pub fn typing(&self, network: &Network) -> Solved<Typing> {
        let _span = debug_span!("typing").entered();
        let grouping = Grouping::apart(network);
        let problems =
            debug_span!("components").in_scope(|| Problem::components(network, &grouping));
        check_port_limit(&problems, &grouping)?;
        match self.cut_tables(network, &grouping, &problems)? {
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
            [only] => vec![self.range(network, only)],
            _ => sets.par_iter().map(|set| self.range(network, set)).collect(),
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

    /// The type of one set, or `None` if there is no feasible flow.
    pub(crate) fn range(
        &self,
        network: &Network,
        set: &PortSet,
    ) -> Result<Option<Interval>, Error> {
        let _span = debug_span!("range").entered();
        let grouping = Grouping::against_rest(network, set);
        let tables = self.cut_tables(network, &grouping, &range_problems(network, &grouping))?;
        Ok(tables.map(|tables| tables.iter().map(|table| range_from(&table.cuts)).sum()))
    }
}

/// The problems whose ranges add up to one set's type.
pub(crate) fn range_problems<'a>(network: &'a Network, grouping: &Grouping) -> Vec<Problem<'a>> {
    // It takes four ports for two components to carry flow. With fewer, finding the components would be wasted.
    if network.ports().len() < 4 {
        vec![Problem::whole(network, grouping)]
    } else {
        Problem::components(network, grouping)
    }
}

/// What the first of two terminals can send. A part that meets only one of them carries nothing.
pub(crate) fn range_from(cuts: &[portflow_number::Amount]) -> Interval {
    match cuts {
        [_, sends, takes, _] => {
            Interval::new(-takes, sends.clone()).expect("a feasible problem has a range")
        }
        _ => Interval::ZERO,
    }
}

/// The typing made of each component's table, under [`Grouping::apart`].
pub(crate) fn typing_from(network: &Network, tables: Vec<CutTable>) -> Solved<Typing> {
    let labels = port_labels(network);
    let mut components = Vec::with_capacity(tables.len());
    for CutTable { terminals, cuts } in tables {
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
