//! Checks on flows, cuts, prices and witnesses, by their definitions alone.
//!
//! They take plain slices, so they check another program's answers as well, and they share no code with the engines. For
//! an answer at an assignment, check against the [`pinned`](crate::pinned) network.

mod prices;

use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::{Amount, Interval};
use portflow_typing::PortSet;

pub use prices::cost;

/// What is wrong with a claimed proof.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// There is not one flow for each arc, a node or a port is not in the network, or a node has two supplies.
    #[error("the answer is not for this network")]
    WrongNetwork,
    /// An arc's flow is infinite or outside its bounds.
    #[error("the flow on arc {} is outside its bounds", .0.index())]
    OutOfBounds(ArcId),
    /// What a node puts in is infinite or outside its supply.
    #[error("node {} is outside its supply", .0.index())]
    OutOfSupply(NodeId),
    /// What enters a node differs from what leaves it.
    #[error("flow is not conserved at node {}", .0.index())]
    Unbalanced(NodeId),
    /// The witness's nodes can balance.
    #[error("these nodes can balance")]
    NoShortfall,
    /// A price or a cost is infinite, or a cost has no value.
    #[error("a price or a cost is not a finite number")]
    NotFinite,
    /// There are too many losses, or one is of an arc that cannot be lost.
    #[error("these arcs cannot all be lost")]
    WrongLosses,
}

/// Checks that a flow meets every bound and is conserved, and gives its net inflow through `ports`.
///
/// A node that `supplies` leaves out puts in nothing.
///
/// # Errors
/// With the first flaw.
pub fn flow(
    network: &Network,
    arcs: &[Amount],
    supplies: &[(NodeId, Amount)],
    ports: &PortSet,
) -> Result<Amount, Flaw> {
    check_ports(network, ports)?;
    let mut balances = vec![None; network.node_count()];
    for (node, amount) in supplies {
        let balance = balances.get_mut(node.index()).filter(|balance| balance.is_none());
        *balance.ok_or(Flaw::WrongNetwork)? = Some(amount.clone());
    }
    let mut balances: Vec<Amount> = balances.into_iter().map(Option::unwrap_or_default).collect();
    let allows = |range: &Interval, amount: &Amount| amount.is_finite() && range.contains(amount);
    let misfits = |node: &NodeId| {
        !allows(network.supply(*node).unwrap_or(&Interval::ZERO), &balances[node.index()])
    };
    network.nodes().find(misfits).map(Flaw::OutOfSupply).map_or(Ok(()), Err)?;
    if arcs.len() != network.arc_count() {
        return Err(Flaw::WrongNetwork);
    }
    let add = |total: &mut Amount, amount: &Amount| {
        *total = total.checked_add(amount).unwrap_or_default()
    };
    for (arc, amount) in network.arcs().zip(arcs) {
        if !allows(arc.bounds(), amount) {
            return Err(Flaw::OutOfBounds(arc.id()));
        }
        arc.from().inspect(|node| add(&mut balances[node.index()], &-amount));
        arc.to().inspect(|node| add(&mut balances[node.index()], amount));
    }
    network
        .nodes()
        .find(|node| !balances[node.index()].is_zero())
        .map(Flaw::Unbalanced)
        .map_or(Ok(()), Err)?;
    let mut value = Amount::ZERO;
    for (_, port) in network.ports().enumerate().filter(|&(position, _)| ports.contains(position)) {
        add(&mut value, &port.direction().inward(arcs[port.arc().id().index()].clone()));
    }
    Ok(value)
}

/// What the cut with source side `nodes` proves: the net inflow through `ports` lies in this range in every flow.
///
/// A flow whose value is an end of the range is therefore optimal.
///
/// # Errors
/// If a node or a port is not in the network.
pub fn cut(network: &Network, nodes: &[NodeId], ports: &PortSet) -> Result<Interval, Flaw> {
    check_ports(network, ports)?;
    let mut inside = vec![false; network.node_count()];
    for node in nodes {
        *inside.get_mut(node.index()).ok_or(Flaw::WrongNetwork)? = true;
    }
    let mut dangling = (0..).map(|position| ports.contains(position));
    let arcs = network.arcs().map(|arc| {
        let mut holds = |end: Option<NodeId>| {
            end.map_or_else(|| dangling.next() == Some(true), |node| inside[node.index()])
        };
        match (holds(arc.from()), holds(arc.to())) {
            (true, false) => arc.bounds().clone(),
            (false, true) => -arc.bounds(),
            _ => Interval::ZERO,
        }
    });
    let supplies =
        network.supplies().filter(|(node, _)| inside[node.index()]).map(|(_, range)| -range);
    Ok(arcs.chain(supplies).sum())
}

/// What a [`cut`] proves once some arcs are lost, given that up to `losses` may be: no guarantee of `ports` reaches beyond
/// this range.
///
/// # Errors
/// If there are more, or one is a port, is reliable, or is no arc of the user's own; or as for `cut`.
pub fn guarantee(
    network: &Network,
    lost: &[ArcId],
    losses: usize,
    nodes: &[NodeId],
    ports: &PortSet,
) -> Result<Interval, Flaw> {
    let mut damaged = network.clone();
    for &id in lost {
        let arc = network.declared_arcs().nth(id.index()).ok_or(Flaw::WrongLosses)?;
        let is_reliable =
            arc.field(portflow_graph::Field::Reliable).is_some_and(|it| !it.is_zero());
        if lost.len() > losses || arc.port().is_some() || arc.is_added() || is_reliable {
            return Err(Flaw::WrongLosses);
        }
        damaged.set_bounds(id, Interval::ZERO);
    }
    cut(&damaged, nodes, ports)
}

/// Checks that `nodes` cannot balance, and gives by how much.
///
/// # Errors
/// If they can, or a node is not in the network.
pub fn witness(network: &Network, nodes: &[NodeId]) -> Result<Amount, Flaw> {
    let outflow = cut(network, nodes, &PortSet::default())?;
    let shortfall = outflow.lower().clone().max(-outflow.upper());
    if shortfall.is_positive() { Ok(shortfall) } else { Err(Flaw::NoShortfall) }
}

fn check_ports(network: &Network, ports: &PortSet) -> Result<(), Flaw> {
    ports.iter().all(|port| port < network.ports().len()).then_some(()).ok_or(Flaw::WrongNetwork)
}
