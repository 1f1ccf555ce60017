//! A network in the form that suits a max-flow library best.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use portflow::{Amount, Arc, Direction, Interval, Network, NodeId};
use portflow_number::scaled::{Scale, Units};
use tempfile::NamedTempFile;

pub const SOURCE: i64 = 0;
pub const SINK: i64 = 1;

/// The lower-numbered end, the other end, and the capacities forwards and backwards.
pub type Edge = [i64; 4];

/// A graph with whole capacities, no loops and one edge for each pair of neighbours.
///
/// Its file is 64-bit integers in the machine's byte order: the counts of nodes, edges and ports, then each [`Edge`], then
/// each port's node and its capacities from the source and to the sink.
pub struct Problem {
    /// The number here of each of the network's nodes.
    numbers: Vec<i64>,
    edges: Vec<Edge>,
    ports: Vec<[i64; 3]>,
    units: Units<i64>,
    /// More than any finite cut.
    infinite: i64,
}

impl Problem {
    /// For the greatest inflow through each set of ports.
    pub fn of_subsets(network: &Network) -> Result<Self> {
        let mut problem = Self::new(network, (2..).take(network.node_count()).collect())?;
        for port in network.ports() {
            let node = problem.numbers[port.node().index()];
            ensure!(problem.ports.iter().all(|port| port[0] != node), "two ports share a node");
            let mut most = problem.capacities(port.arc().bounds());
            if port.direction() == Direction::Out {
                most.reverse();
            }
            // Just more than the node can pass on: a preflow would have to send any more back.
            let [mut leaving, mut entering] = [1_i64; 2];
            for &[from, to, forward, backward] in &problem.edges {
                if from == node || to == node {
                    let [out, back] =
                        if from == node { [forward, backward] } else { [backward, forward] };
                    [leaving, entering] =
                        [leaving.saturating_add(out), entering.saturating_add(back)];
                }
            }
            problem.ports.push([node, most[0].min(leaving), most[1].min(entering)]);
        }
        Ok(problem)
    }

    /// For the maximum flow. The ports must be unbounded. Their nodes, and those that unbounded arcs tie to them, become
    /// the source and the sink.
    pub fn of_flow(network: &Network) -> Result<Self> {
        let mut numbers: Vec<i64> = (2..).take(network.node_count()).collect();
        let mut pending = Vec::new();
        for port in network.ports() {
            ensure!(*port.arc().bounds() == Interval::NON_NEGATIVE, "a port is bounded or two-way");
            pending
                .push((port.node(), if port.direction() == Direction::In { SOURCE } else { SINK }));
        }
        let unbounded: Vec<Arc> =
            network.arcs().filter(|arc| !arc.bounds().upper().is_finite()).collect();
        while let Some((node, terminal)) = pending.pop() {
            let before = std::mem::replace(&mut numbers[node.index()], terminal);
            ensure!(before > SINK || before == terminal, "the flow is unbounded");
            for arc in unbounded.iter().filter(|_| before > SINK) {
                let [near, far] = if terminal == SOURCE {
                    [arc.from(), arc.to()]
                } else {
                    [arc.to(), arc.from()]
                };
                pending.extend(far.filter(|_| near == Some(node)).map(|far| (far, terminal)));
            }
        }
        Self::new(network, numbers)
    }

    fn new(network: &Network, numbers: Vec<i64>) -> Result<Self> {
        ensure!(
            network.supplies().len() == 0
                && network.arcs().all(|arc| arc.bounds().contains(&Amount::ZERO)),
            "the peers take no supplies or lower bounds"
        );
        let bounds = network.arcs().flat_map(|arc| [arc.bounds().lower(), arc.bounds().upper()]);
        let units: Units<i64> =
            Scale::of(bounds.clone())?.units().context("the peers take only 64-bit capacities")?;
        let total: i64 =
            bounds.filter(|end| end.is_finite()).map(|end| units.weight(end).abs()).sum();
        let mut problem =
            Self { numbers, edges: Vec::new(), ports: Vec::new(), units, infinite: total + 1 };
        let mut edges: Vec<Edge> = network.arcs().filter_map(|arc| problem.edge(arc)).collect();
        edges.sort_unstable();
        edges.dedup_by(|next, kept| {
            let is_parallel = next[..2] == kept[..2];
            for way in [2, 3].into_iter().filter(|_| is_parallel) {
                kept[way] = (kept[way] + next[way]).min(problem.infinite);
            }
            is_parallel
        });
        problem.edges = edges;
        Ok(problem)
    }

    fn capacities(&self, bounds: &Interval) -> [i64; 2] {
        let capacity = |end: &Amount| {
            if end.is_finite() { self.units.weight(end).abs() } else { self.infinite }
        };
        [capacity(bounds.upper()), capacity(bounds.lower())]
    }

    /// What one arc adds to the graph, if anything. Nothing enters the source or leaves the sink.
    pub fn edge(&self, arc: Arc) -> Option<Edge> {
        let [from, to] = [arc.from()?, arc.to()?].map(|node| self.numbers[node.index()]);
        let [forward, backward] = self.capacities(arc.bounds());
        let useful = |from, to, capacity| if from == SINK || to == SOURCE { 0 } else { capacity };
        let [forward, backward] = [useful(from, to, forward), useful(to, from, backward)];
        let edge =
            if from < to { [from, to, forward, backward] } else { [to, from, backward, forward] };
        (from != to && (forward > 0 || backward > 0)).then_some(edge)
    }

    /// The question of how much can flow between two nodes, in the form of an edge.
    pub fn pair(&self, ends: [NodeId; 2]) -> Edge {
        let [from, to] = ends.map(|node| self.numbers[node.index()]);
        [from, to, self.infinite, 0]
    }

    /// A peer's value in the network's own units.
    pub fn amount(&self, value: i64) -> Amount {
        if value < self.infinite { self.units.finite_amount(&value) } else { Amount::INFINITY }
    }

    /// A sum of a peer's finite values, which may be larger than any one cut.
    pub fn total(&self, sum: i64) -> Amount {
        self.units.finite_amount(&sum)
    }

    pub fn write(&self) -> Result<NamedTempFile> {
        self.write_with(&self.edges)
    }

    /// Writes the problem with other edges in place of its own.
    pub fn write_with(&self, edges: &[Edge]) -> Result<NamedTempFile> {
        let counts =
            [self.numbers.len() + 2, edges.len(), self.ports.len()].map(|count| count as i64);
        let mut file = BufWriter::new(NamedTempFile::new()?);
        for number in counts.iter().chain(edges.as_flattened()).chain(self.ports.as_flattened()) {
            file.write_all(&number.to_ne_bytes())?;
        }
        Ok(file.into_inner().map_err(|error| error.into_error())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hubs_are_contracted_and_parallel_arcs_merged() {
        let mut builder = Network::builder();
        builder.port("s", Direction::In, "hub", 0..);
        builder.arc("hub", "a", 0..);
        builder.arc("a", "b", -2..=2);
        builder.arc("b", "c", 0.0..=0.5);
        builder.arc("c", "b", -1..=3);
        builder.arc("c", "c", 0..=9);
        builder.arc("c", "d", -4..=4);
        builder.port("t", Direction::Out, "d", 0..);
        let problem = Problem::of_flow(&builder.build().unwrap()).unwrap();
        let text = |&[from, to, forward, backward]: &Edge| {
            format!("{from} {to} {} {}", problem.amount(forward), problem.amount(backward))
        };
        let edges: Vec<String> = problem.edges.iter().map(text).collect();
        assert_eq!(edges, ["0 4 2 0", "1 5 0 4", "4 5 1.5 3"]);
    }

    #[test]
    fn an_unbounded_port_gets_just_more_than_its_node_can_pass_on() {
        let mut builder = Network::builder();
        builder.port("p", Direction::Both, "a", ..);
        builder.port("q", Direction::Out, "b", 0..=2);
        builder.arc("a", "b", -3..=5);
        let problem = Problem::of_subsets(&builder.build().unwrap()).unwrap();
        assert_eq!(problem.ports, [[2, 6, 4], [3, 0, 2]]);
        assert_eq!(problem.amount(10), 10.into());
        assert_eq!(problem.amount(11), Amount::INFINITY);
    }
}
