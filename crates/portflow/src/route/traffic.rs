//! A network and a query, checked and reduced to what routing reads.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use portflow_graph::{Arc, ArcId, Network, NodeId};
use portflow_number::{Amount, CostShape};
use portflow_route::Problem;

use super::{Objective, RouteError, RouteQuery};
use crate::{Contingency, Error};

#[derive(Clone)]
pub(super) struct Traffic {
    pub(super) objective: Objective,
    pub(super) is_shared: bool,
    /// For each declared arc. Ports, loops and what a flag added have none.
    pub(super) links: Vec<Option<Link>>,
    /// For each declared node.
    pub(super) is_zone: Vec<bool>,
    pub(super) node_capacities: Vec<(NodeId, Amount)>,
    /// Each pair once, with a positive amount.
    pub(super) demands: Vec<(NodeId, NodeId, Amount)>,
}

/// An arc. Each pair of numbers is for what runs with it, and what runs against it.
#[derive(Clone)]
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) capacities: [Amount; 2],
    /// What the objective charges for each unit.
    pub(super) costs: [Amount; 2],
}

impl Traffic {
    pub(super) fn new(network: &Network, query: &RouteQuery) -> Result<Self, RouteError> {
        Self::under(network, query, query.objective)
    }

    /// The same, with another objective than the query's.
    pub(super) fn under(
        network: &Network,
        query: &RouteQuery,
        objective: Objective,
    ) -> Result<Self, RouteError> {
        let mut is_zone = vec![false; network.declared_nodes().len()];
        for zone in &query.zones {
            *is_zone.get_mut(zone.index()).ok_or(Error::UnknownId)? = true;
        }
        let arcs = network.arcs().filter(|arc| !arc.is_auxiliary());
        let capacity = |node| Some((node, network.node_capacity(node)?.clone()));
        Ok(Self {
            objective,
            is_shared: query.is_shared,
            links: arcs.map(|arc| link(network, arc, objective)).collect::<Result<_, _>>()?,
            is_zone,
            node_capacities: network.declared_nodes().filter_map(capacity).collect(),
            demands: demands(network, query)?,
        })
    }

    /// The arcs that go with a loss, or `None` if it names a node or an arc that is not declared.
    pub(super) fn arcs_of(&self, lost: &Contingency) -> Option<Vec<ArcId>> {
        let (nodes, mut arcs) = (lost.named_nodes(), lost.named_arcs().to_vec());
        let are_known = nodes.iter().all(|node| node.index() < self.is_zone.len())
            && arcs.iter().all(|arc| arc.index() < self.links.len());
        if are_known && !nodes.is_empty() {
            let is_lost = self.marks(nodes);
            let touches = |link: &Link| link.ends.iter().any(|&end| is_lost[end]);
            let at =
                (0..self.links.len()).filter(|&at| self.links[at].as_ref().is_some_and(touches));
            arcs.extend(at.map(ArcId::new));
        }
        are_known.then_some(arcs)
    }

    fn marks(&self, nodes: &[NodeId]) -> Vec<bool> {
        let mut is_marked = vec![false; self.is_zone.len()];
        nodes.iter().for_each(|node| is_marked[node.index()] = true);
        is_marked
    }

    /// What a loss leaves: its arcs are closed, and the demands of its nodes are gone.
    pub(super) fn without(&self, lost: &Contingency) -> Self {
        let (mut left, is_lost) = (self.clone(), self.marks(lost.named_nodes()));
        self.arcs_of(lost).into_iter().flatten().for_each(|arc| left.links[arc.index()] = None);
        left.demands.retain(|(from, to, _)| !is_lost[from.index()] && !is_lost[to.index()]);
        left
    }

    /// The sum of the demands that start or end at these nodes.
    pub(super) fn demand_at(&self, nodes: &[NodeId]) -> Amount {
        if nodes.is_empty() {
            return Amount::ZERO;
        }
        let is_lost = self.marks(nodes);
        let own = self.demands.iter().filter(|it| is_lost[it.0.index()] || is_lost[it.1.index()]);
        own.map(|(_, _, amount)| amount).sum()
    }

    /// Arcs and demands keep their numbers.
    pub(super) fn problem(&self) -> Problem {
        let mut problem = Problem::new(self.is_zone.len());
        for link in &self.links {
            let Some(link) = link else {
                problem.arc([0, 0], [Amount::ZERO; 2]);
                continue;
            };
            let arc = problem.arc(link.ends, link.capacities.clone());
            problem.set_costs(arc, link.costs.clone());
        }
        (0..self.is_zone.len())
            .filter(|&node| self.is_zone[node])
            .for_each(|node| problem.set_zone(node));
        for (node, capacity) in &self.node_capacities {
            problem.set_node_capacity(node.index(), capacity.clone());
        }
        for (from, to, amount) in &self.demands {
            problem.demand([from.index(), to.index()], amount.clone());
        }
        problem.set_shared(self.is_shared);
        problem
    }
}

/// The two different declared nodes that a real arc joins.
pub(super) fn link_ends(network: &Network, arc: Arc<'_>) -> Option<[usize; 2]> {
    let ends = [arc.from()?, arc.to()?].map(|node| network.declared_node(node).index());
    (ends[0] != ends[1] && !arc.is_added() && !arc.is_auxiliary()).then_some(ends)
}

fn link(network: &Network, arc: Arc<'_>, objective: Objective) -> Result<Option<Link>, RouteError> {
    if arc.port().is_some() || arc.is_added() {
        return Ok(None);
    }
    let bounds = arc.bounds();
    if !bounds.contains(&Amount::ZERO) {
        return Err(RouteError::ForcedFlow { arc: arc.to_string(), bounds: bounds.to_string() });
    }
    let capacities = [bounds.upper().clone(), -bounds.lower()];
    let costs = match objective {
        Objective::Cost => prices(arc, &capacities)
            .map_err(|fault| RouteError::Cost { arc: arc.to_string(), fault })?,
        _ => [(); 2].map(|()| i32::from(objective == Objective::Hops).into()),
    };
    Ok(link_ends(network, arc).map(|ends| Link { ends, capacities, costs }))
}

/// The price of a unit in each direction, and zero in one that is closed.
fn prices(arc: Arc<'_>, capacities: &[Amount; 2]) -> Result<[Amount; 2], &'static str> {
    let Some(cost) = arc.cost().filter(|_| capacities.iter().any(Amount::is_positive)) else {
        return Ok([Amount::ZERO; 2]);
    };
    let mut prices = match cost.shape() {
        CostShape::PerUnit(with, against) => [with.clone(), against.clone()],
        CostShape::Quadratic([a, b, c]) if a.is_zero() && c.is_zero() => [b.clone(), -b],
        CostShape::Quadratic(_) => return Err("a quadratic cost"),
        _ => return Err("a piecewise cost"),
    };
    for (price, capacity) in prices.iter_mut().zip(capacities) {
        match price {
            _ if capacity.is_zero() => *price = Amount::ZERO,
            _ if price.is_negative() => return Err("a negative cost"),
            _ if !price.is_finite() => return Err("an infinite cost"),
            _ => {}
        }
    }
    Ok(prices)
}

fn demands(
    network: &Network,
    query: &RouteQuery,
) -> Result<Vec<(NodeId, NodeId, Amount)>, RouteError> {
    let is_unusable = |amount: &Amount| amount.is_negative() || !amount.is_finite();
    if is_unusable(&query.scale) {
        return Err(RouteError::Scale);
    }
    let mut demands: Vec<(NodeId, NodeId, Amount)> = Vec::with_capacity(query.demands.len());
    let mut places = HashMap::with_capacity_and_hasher(query.demands.len(), Default::default());
    for &(from, to, ref amount) in &query.demands {
        if from.index().max(to.index()) >= network.declared_nodes().len() {
            return Err(Error::UnknownId.into());
        }
        if is_unusable(amount) {
            let [from, to] = [from, to].map(|node| network.node_name(node).into_owned());
            return Err(RouteError::Demand { from, to, amount: amount.clone() });
        }
        let amount = amount * &query.scale;
        if from == to || amount.is_zero() {
            continue;
        }
        match places.entry((from, to)) {
            Entry::Vacant(place) => {
                place.insert(demands.len());
                demands.push((from, to, amount));
            }
            Entry::Occupied(place) => demands[*place.get()].2 += amount,
        }
    }
    Ok(demands)
}
