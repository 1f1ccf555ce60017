//! Small networks with a given typing.

mod realize;

use portflow_engine::survey::Survey;
use portflow_engine::{Core, Problem, Terminals, compact};
use portflow_graph::{Adjacency, Network, NetworkBuilder, NodeId};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Interval, with_weight};
use portflow_typing::{Outcome, Typing};
use tracing::debug_span;

pub use realize::Realization;

use crate::{Error, Solved, Solver};

impl Solver {
    /// A small network with the same ports and the same typing, which is checked before it is returned.
    ///
    /// Nodes that no minimum cut separates are contracted, and the rest is shrunk. The result is seldom the smallest
    /// possible. Its nodes are numbered, and tell nothing of the original's.
    ///
    /// # Errors
    /// As for [`typing`](Self::typing).
    pub fn reduce(&self, network: &Network) -> Solved<Network> {
        let typing = match self.typing(network)? {
            Outcome::Feasible(typing) => typing,
            Outcome::Infeasible(witness) => return Ok(Outcome::Infeasible(witness)),
        };
        self.reduce_to(network, &typing).map(Outcome::Feasible)
    }

    fn reduce_to(&self, network: &Network, typing: &Typing) -> Result<Network, Error> {
        let _span = debug_span!("reduce").entered();
        let ranges = typing
            .ports()
            .iter()
            .map(|port| Ok(port.direction().inward(typing.type_of([port.name()])?)));
        let mut small =
            Assembler { builder: Network::builder(), ports: vec![None; typing.ports().len()] };
        for problem in Problem::components(network, &Terminals::apart(network)) {
            let scale = Survey::new(&problem)?.scale;
            with_weight!(scale.width(), W => small.add(&problem, &scale.saturating_units::<W>()))?;
        }
        let ranges: Vec<Interval> = ranges.collect::<Result<_, Error>>()?;
        for ((port, node), range) in typing.ports().iter().zip(small.ports).zip(ranges) {
            small.builder.port(port.name(), port.direction(), node.ok_or(Error::SelfCheck)?, range);
        }
        let small = small.builder.build().map_err(|_| Error::SelfCheck)?;
        let checker = self.clone().engine(crate::Engine::Auto);
        if checker.typing(&small)?.into_result().as_ref() == Ok(typing) {
            Ok(small)
        } else {
            Err(Error::SelfCheck)
        }
    }
}

/// Turns reduced problems back into one network.
struct Assembler {
    builder: NetworkBuilder,
    /// Each port's node. Its bounds will be its own type.
    ports: Vec<Option<NodeId>>,
}

impl Assembler {
    fn add<W: Weight>(&mut self, problem: &Problem<'_>, units: &Units<W>) -> Result<(), Error> {
        let ports = problem.terminals.partition_point(|&port| (port as usize) < self.ports.len());
        if ports == 0 {
            return Ok(());
        }
        let core =
            compact::smallest(&Core::new(problem, units), units.limit()).ok_or(Error::SelfCheck)?;
        let (inner, graph) = (core.inner(), Adjacency::new(core.nodes, &core.ends));
        // A terminal becomes a node, unless its port can sit on its only neighbour and so take the place of that edge.
        let host = |point: usize| match graph.leaving(point) {
            [only] if point >= inner && only.head() < inner => only.head(),
            _ => point,
        };
        let mut new_node =
            || self.builder.node((self.builder.draft().node_count() + 1).to_string());
        let nodes: Vec<Option<NodeId>> =
            (0..inner + ports).map(|point| (host(point) == point).then(&mut new_node)).collect();
        for (&port, point) in problem.terminals[..ports].iter().zip(inner..) {
            self.ports[port as usize] = nodes[host(point)];
        }
        let mut pieces: Vec<Option<NodeId>> = nodes.clone();
        for (ends, [forward, backward]) in core.ends.iter().zip(&core.capacities) {
            let bounds = Interval::new(-units.amount(backward), units.amount(forward))?;
            match ends.map(|end| nodes.get(end as usize).copied()) {
                [Some(Some(from)), Some(Some(to))] => {
                    let against = bounds.lower().is_negative() && !bounds.upper().is_positive();
                    if against {
                        self.builder.arc(to, from, -bounds)
                    } else {
                        self.builder.arc(from, to, bounds)
                    };
                    let [kept, joined] = ends.map(|end| pieces[end as usize]);
                    pieces
                        .iter_mut()
                        .filter(|piece| **piece == joined)
                        .for_each(|piece| *piece = kept);
                }
                [None, Some(Some(node))] => self.builder.supply(node, bounds),
                [Some(Some(node)), None] => self.builder.supply(node, -bounds),
                _ => {}
            }
        }
        // Closed arcs keep the ports in one component, as the typing has them.
        let mut pieces: Vec<NodeId> = pieces.into_iter().flatten().collect();
        pieces.sort_unstable();
        pieces.dedup();
        for pair in pieces.windows(2) {
            self.builder.arc(pair[0], pair[1], Interval::ZERO);
        }
        Ok(())
    }
}
