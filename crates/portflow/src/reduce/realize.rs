//! A network from a typing alone.
//!
//! One node does for three indices. Three ports and the ground make four, and a table over four indices that obeys
//! Ingleton's inequality is a sum of a few simple ones, each the table of a star. They are peeled off one at a time.

use portflow_graph::{Network, NetworkBuilder, NodeId};
use portflow_number::{Amount, Interval};
use portflow_typing::{Component, IngletonViolation, PortLabel, Typing};

use crate::{Error, FlowQuery, Solver};

/// What can be said of a network for a typing, from the typing alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Realization {
    /// A small network with this typing.
    Network(Box<Network>),
    /// No network has this typing.
    Impossible(IngletonViolation),
    /// A component has more than three ports, and no necessary condition fails: the network itself is needed.
    Undecided,
}

impl Solver {
    /// A small network with this typing, if no component has more than three ports.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn realize(&self, typing: &Typing) -> Result<Realization, Error> {
        if let Some(violation) = typing.ingleton_violation()? {
            return Ok(Realization::Impossible(violation));
        }
        if typing.components().iter().any(|component| component.ports().len() > 3) {
            return Ok(Realization::Undecided);
        }
        let mut builder = Network::builder();
        let mut ports = vec![None; typing.ports().len()];
        for component in typing.components() {
            let nodes = add_component(&mut builder, component)?;
            component.ports().iter().zip(nodes).for_each(|(port, node)| ports[port] = Some(node));
        }
        for (port, node) in typing.ports().iter().zip(ports.into_iter().flatten()) {
            add_port(&mut builder, port, node, typing.type_of([port.name()])?);
        }
        let network = builder.build().map_err(|_| Error::SelfCheck)?;
        Ok(Realization::Network(Box::new(self.reduce_to(&network, typing)?)))
    }
}

fn add_port(builder: &mut NetworkBuilder, port: &PortLabel, node: NodeId, inflow: Interval) {
    builder.port(port.name(), port.direction(), node, port.direction().inward(inflow));
}

fn new_node(builder: &mut NetworkBuilder) -> NodeId {
    builder.node(builder.draft().node_count().to_string())
}

/// Adds a component's inside, and gives the node of each port.
fn add_component(
    builder: &mut NetworkBuilder,
    component: &Component,
) -> Result<Vec<NodeId>, Error> {
    let (cuts, ports) = (component.cuts(), component.ports().len());
    if cuts.len() < SETS {
        let node = new_node(builder);
        if component.has_ground() {
            builder.supply(
                node,
                Interval::new(-&cuts[cuts.len() / 2 - 1], cuts[cuts.len() / 2].clone())?,
            );
        }
        return Ok(vec![node; ports]);
    }
    let part = four_indices(cuts)?;
    let nodes: Vec<NodeId> = part.nodes().map(|_| new_node(builder)).collect();
    for arc in part.arcs() {
        if let Some((from, to)) = arc.from().zip(arc.to()) {
            builder.arc(nodes[from.index()], nodes[to.index()], arc.bounds().clone());
        }
    }
    builder.supply(nodes[GROUND], Interval::UNBOUNDED);
    Ok(nodes[..GROUND].to_vec())
}

const SETS: usize = 16;
const GROUND: usize = 3;

fn sum(first: &Amount, second: &Amount) -> Amount {
    first + second
}

fn times(amount: &Amount, factor: i32) -> Amount {
    amount.checked_mul(&factor.into()).unwrap_or_default()
}

/// A network whose first four nodes, as terminals, have these cuts.
fn four_indices(cuts: &[Amount]) -> Result<Network, Error> {
    // Infinite entries become huge ones, by bounding every index. The arcs that inherit that size are opened afterwards.
    let small = cuts
        .iter()
        .filter(|cut| cut.is_finite())
        .fold(1.into(), |total, cut| sum(&total, &cut.abs()));
    let (large, huge) = (times(&small, 1_000), times(&small, 1_000_000));
    let bounded = |set: usize| {
        (0..SETS)
            .map(|other| sum(&cuts[other], &times(&huge, (set ^ other).count_ones() as i32)))
            .min()
    };
    let mut builder = peel((0..SETS).filter_map(bounded).collect())?;
    for index in 0..=GROUND {
        builder.port(
            &index.to_string(),
            portflow_number::Direction::Both,
            NodeId::new(index),
            -&small..=small.clone(),
        );
    }
    let mut network = builder.build().map_err(|_| Error::SelfCheck)?;
    let flow = Solver::new()
        .flow(&network, &FlowQuery::maximum())?
        .into_result()
        .map_err(|_| Error::SelfCheck)?;
    for (arc, flow) in network.clone().arcs().zip(flow.arcs()) {
        let open = |bound: &Amount, infinity: Amount| {
            if sum(bound, &-flow).abs() > large { infinity } else { bound.clone() }
        };
        let (lower, upper) = (arc.bounds().lower(), arc.bounds().upper());
        network.set_bounds(
            arc.id(),
            Interval::new(open(lower, Amount::NEG_INFINITY), open(upper, Amount::INFINITY))?,
        );
    }
    Ok(network)
}

/// The table `min(rank, sum of the weights of the groups that a set meets)`.
struct Simple {
    groups: Vec<(usize, i32)>,
    rank: i32,
}

impl Simple {
    /// More than the extreme ones, which does no harm.
    fn all() -> impl Iterator<Item = Self> {
        let weighted = (0..3 * 81).map(|code: i32| Self {
            groups: (0..4).map(|index| (1 << index, code / 3_i32.pow(index) % 3)).collect(),
            rank: code / 81 + 1,
        });
        let paired = (0..SETS).filter(|pair| pair.count_ones() == 2).map(|pair| {
            let others = (0..4).map(|index| 1 << index).filter(|single| pair & single == 0);
            Self { groups: others.chain([pair]).map(|group| (group, 1)).collect(), rank: 2 }
        });
        weighted.chain(paired)
    }

    /// A forced flow of `rank` to the ground brings the full set's entry down to zero.
    fn cut(&self, set: usize) -> i32 {
        let met: i32 = self
            .groups
            .iter()
            .filter(|(group, _)| group & set != 0)
            .map(|(_, weight)| weight)
            .sum();
        met.min(self.rank) - self.rank * (set >> GROUND) as i32
    }

    fn add_to(&self, builder: &mut NetworkBuilder, size: &Amount) {
        let hub = new_node(builder);
        for &(group, weight) in &self.groups {
            let gate = new_node(builder);
            for index in (0..4).filter(|index| group >> index & 1 == 1) {
                builder.arc(NodeId::new(index), gate, Amount::ZERO..=times(size, weight));
            }
            builder.arc(gate, hub, Amount::ZERO..=times(size, weight));
        }
        builder.arc(hub, NodeId::new(GROUND), times(size, self.rank)..=times(size, self.rank));
    }
}

/// Submodularity and Ingleton's inequality, as sums of entries that are never negative.
fn conditions() -> Vec<Vec<(usize, i32)>> {
    let mut conditions = Vec::new();
    for (i, j) in (0..4).flat_map(|i| (0..i).map(move |j| (1 << i, 1 << j))) {
        let others = (SETS - 1) ^ i ^ j;
        let squares = (0..SETS).filter(|set| set & !others == 0);
        conditions.extend(
            squares.map(|set| vec![(set | i, 1), (set | j, 1), (set, -1), (set | i | j, -1)]),
        );
        let (k, l) = (others & others.wrapping_neg(), others & (others - 1));
        let larger = [i | j, i | k, i | l, j | k, j | l].map(|set| (set, 1));
        let smaller = [i, j, k | l, i | j | k, i | j | l].map(|set| (set, -1));
        conditions.push([larger, smaller].concat());
    }
    conditions
}

/// Takes as much of each simple table out of `rest` as the conditions allow. What remains is fixed flows.
fn peel(mut rest: Vec<Amount>) -> Result<NetworkBuilder, Error> {
    let mut builder = Network::builder();
    (0..=GROUND).for_each(|_| _ = new_node(&mut builder));
    let conditions = conditions();
    for simple in Simple::all() {
        let allowed = conditions.iter().filter_map(|terms| {
            let used: i32 = terms.iter().map(|&(set, sign)| sign * simple.cut(set)).sum();
            let slack = terms
                .iter()
                .fold(Amount::ZERO, |slack, &(set, sign)| sum(&slack, &times(&rest[set], sign)));
            slack.checked_div(&used.into())
        });
        if let Some(size) = allowed.min().filter(Amount::is_positive) {
            (0..SETS).for_each(|set| rest[set] = sum(&rest[set], &times(&size, -simple.cut(set))));
            simple.add_to(&mut builder, &size);
        }
    }
    for index in 0..GROUND {
        let fixed = &rest[1 << index];
        builder.arc(
            NodeId::new(index),
            NodeId::new(GROUND),
            Interval::new(fixed.clone(), fixed.clone())?,
        );
    }
    Ok(builder)
}
