//! Shift keys: each group of nodes shares its port's value in a fixed proportion.

use std::collections::BTreeMap;

use super::Error;
use crate::{Arc, Direction, Interval, Network, NodeId};

/// A weight for each node. The members of a *group*, which is a port at a [hub](Network::is_hub), share its value in proportion to
/// theirs. A node that is given none takes no share.
#[derive(Debug, Clone, PartialEq)]
pub struct Keys(Vec<f64>);

/// Weights for one node add up.
impl FromIterator<(NodeId, f64)> for Keys {
    fn from_iter<I: IntoIterator<Item = (NodeId, f64)>>(weights: I) -> Self {
        let mut all = Vec::new();
        for (node, weight) in weights {
            all.resize(all.len().max(node.index() + 1), 0.0);
            all[node.index()] += weight;
        }
        Self(all)
    }
}

impl Keys {
    /// The same for every node.
    pub fn equal(network: &Network) -> Self {
        network.declared_nodes().map(|node| (node, 1.0)).collect()
    }

    /// The most that each node's supplies can put in.
    pub fn capacity(network: &Network) -> Self {
        network
            .supply_terms()
            .map(|(node, range, _)| (node, range.upper().to_f64().max(0.0)))
            .collect()
    }

    /// What each node's demands must take out.
    pub fn demand(network: &Network) -> Self {
        network
            .supply_terms()
            .map(|(node, range, _)| (node, -range.upper().to_f64().min(0.0)))
            .collect()
    }

    /// A node's weight.
    pub fn weight(&self, node: NodeId) -> f64 {
        self.0.get(node.index()).copied().unwrap_or(0.0)
    }
}

/// The groups of a network, under some keys.
#[derive(Default)]
pub(super) struct Groups {
    /// By the edge of a port: its hub, and its members with their shares.
    pub(super) ports: BTreeMap<usize, (usize, Vec<(usize, f64)>)>,
    /// By the edge between a hub and a member: the edge of the port, and the share of its flow.
    pub(super) members: BTreeMap<usize, (usize, f64)>,
}

impl Groups {
    pub(super) fn new(network: &Network, keys: Option<&Keys>) -> Result<Self, Error> {
        let mut groups = Self::default();
        let Some(keys) = keys else { return Ok(groups) };
        let mut at_hubs = BTreeMap::<NodeId, Vec<Arc<'_>>>::new();
        for arc in network
            .declared_arcs()
            .filter(|arc| *arc.bounds() != Interval::ZERO || arc.port().is_some())
        {
            let hubs =
                [arc.from(), arc.to()].into_iter().flatten().filter(|&end| network.is_hub(end));
            hubs.for_each(|hub| at_hubs.entry(hub).or_default().push(arc));
        }
        for port in network.ports().filter(|port| network.is_hub(port.node())) {
            let (hub, edge) = (port.node(), port.arc().id().index());
            let refuse =
                |fault| Err(Error::Field { place: format!("the group {}", port.name()), fault });
            let is_out = port.direction() == Direction::Out;
            let mut members = Vec::new();
            for arc in at_hubs[&hub].iter().filter(|arc| arc.id().index() != edge) {
                let [near, far] =
                    if is_out { [arc.to(), arc.from()] } else { [arc.from(), arc.to()] };
                let (own, all) = (arc.bounds(), port.arc().bounds());
                let is_open = !own.upper().is_finite()
                    && (!own.lower().is_finite()
                        || (own.lower().is_zero() && !all.lower().is_negative()));
                let is_plain = is_open
                    && arc.is_added()
                    && arc.cost().is_none()
                    && arc.fields().next().is_none();
                let Some(node) = far.filter(|_| near == Some(hub) && is_plain) else {
                    return refuse(
                        "has an arc with a bound, a cost or a field of its own, which keys cannot keep to",
                    );
                };
                let node = network.declared_node(node);
                members.push((arc.id().index(), node.index(), keys.weight(node)));
            }
            let total: f64 = members.iter().map(|&(.., weight)| weight).sum();
            if !total.is_finite() || members.iter().any(|&(.., weight)| weight < 0.0) {
                return refuse("has a member whose key is negative or infinite");
            } else if total == 0.0 {
                return refuse("has no member with a key above 0");
            }
            groups
                .members
                .extend(members.iter().map(|&(arc, _, weight)| (arc, (edge, weight / total))));
            let shares = members
                .iter()
                .filter(|it| it.2 > 0.0)
                .map(|&(_, node, weight)| (node, weight / total));
            groups.ports.insert(edge, (hub.index(), shares.collect()));
        }
        Ok(groups)
    }

    /// Gives each hub the mean of its members' prices.
    pub(super) fn price_hubs(&self, mut prices: Vec<f64>) -> Vec<f64> {
        for (hub, members) in self.ports.values() {
            if *hub < prices.len() {
                prices[*hub] = members.iter().map(|&(node, share)| share * prices[node]).sum();
            }
        }
        prices
    }
}
