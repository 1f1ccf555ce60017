//! The cheapest flow and its proof, as a caller reads them.

use portflow_graph::{Arc, ArcId, Network, NodeId};
use portflow_number::{Amount, Direction, Interval};

use crate::model::{Model, cost_of};
use crate::stated;

/// The cheapest flow with the prices that prove it, or a cost of minus infinity with the cycle that proves that.
///
/// The lists are empty in the second case, and if only the value was asked for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cheapest {
    pub(crate) cost: Amount,
    pub(crate) bound: Amount,
    value: Option<Amount>,
    arcs: Vec<Amount>,
    supplies: Vec<(NodeId, Amount)>,
    prices: Vec<Amount>,
    input_price: Amount,
    pub(crate) cost_ranges: Vec<Option<Interval>>,
    cycle: Option<CostCycle>,
}

impl Cheapest {
    pub(crate) fn of_cost(cost: Amount, value: Option<Amount>) -> Self {
        let (arcs, supplies, prices, input_price, cost_ranges, cycle) = Default::default();
        let bound = cost.clone();
        Self { cost, bound, value, arcs, supplies, prices, input_price, cost_ranges, cycle }
    }

    pub(crate) fn unbounded(cycle: CostCycle, value: Option<Amount>) -> Self {
        Self { cycle: Some(cycle), ..Self::of_cost(Amount::NEG_INFINITY, value) }
    }

    pub(crate) fn fill_in(
        &mut self,
        model: &Model<'_>,
        mut flows: Vec<Amount>,
        mut prices: Vec<Amount>,
    ) {
        let supplies = flows.split_off(model.network.arc_count());
        self.supplies = model.supplied.iter().copied().zip(supplies).collect();
        self.input_price = prices.pop().unwrap_or_default();
        prices.truncate(model.ground());
        (self.arcs, self.prices) = (flows, prices);
    }

    /// What the flow costs.
    pub fn cost(&self) -> &Amount {
        &self.cost
    }

    /// What the prices prove that every flow costs at least. It is below [`cost`](Self::cost) only with quadratic costs.
    pub fn bound(&self) -> &Amount {
        &self.bound
    }

    /// The net inflow through the `In` ports, if the cheapest maximum flow was asked for.
    pub fn value(&self) -> Option<&Amount> {
        self.value.as_ref()
    }

    /// The flow on every arc, ports included, by [`ArcId::index`].
    pub fn arcs(&self) -> &[Amount] {
        &self.arcs
    }

    /// What each of the [separate supplies](Network::separate_supplies) puts in.
    pub fn supplies(&self) -> &[(NodeId, Amount)] {
        &self.supplies
    }

    /// The price of every node, by [`NodeId::index`]: what it would cost to deliver a little more there from outside.
    ///
    /// The outside has price 0. Along every arc and supply, the price rises by something between the cost's slopes just
    /// below and just above the flow. Nodes that can be sent no more have the least such prices that are not negative.
    pub fn prices(&self) -> &[Amount] {
        &self.prices
    }

    /// The price at the dangling end of the `In` ports. It is 0 unless the cheapest maximum flow was asked for.
    pub fn input_price(&self) -> &Amount {
        &self.input_price
    }

    /// If [asked for](crate::CostQuery::ranges), where each arc's cost may move, alone, with this flow still the cheapest.
    /// An arc whose cost is not one number has none.
    pub fn cost_ranges(&self) -> &[Option<Interval>] {
        &self.cost_ranges
    }

    /// The cycle that pays without end, if the cost is minus infinity.
    pub fn cycle(&self) -> Option<&CostCycle> {
        self.cycle.as_ref()
    }

    /// The full arcs and node capacities of `network`, the one that was solved, that are worth widening, the best first.
    ///
    /// Each comes with what the prices say that a unit more would save. The true saving is never more, and is the same
    /// until another bound takes over.
    pub fn congested(&self, network: &Network) -> Vec<(ArcId, Amount)> {
        let saving = |(arc, flow): (Arc<'_>, &Amount)| {
            let runs_with = flow.is_positive();
            let limit = if runs_with { arc.bounds().upper() } else { arc.bounds().lower() };
            if flow.is_zero() || flow != limit {
                return None;
            }
            let cost = cost_of(arc);
            stated::check(&cost).ok()?;
            let gain = self.rise(arc)? - stated::slope(&cost, flow, runs_with);
            let saving = if runs_with { gain } else { -gain };
            saving.is_positive().then_some((arc.id(), saving))
        };
        let mut congested: Vec<_> = network.arcs().zip(&self.arcs).filter_map(saving).collect();
        congested.sort_by(|one, other| other.1.cmp(&one.1));
        congested
    }

    fn rise(&self, arc: Arc<'_>) -> Option<Amount> {
        let is_input = arc.port().is_some_and(|port| port.direction() == Direction::In);
        let outside = if is_input { self.input_price.clone() } else { Amount::ZERO };
        let price =
            |end: Option<NodeId>| end.map_or(Some(&outside), |node| self.prices.get(node.index()));
        Some(price(arc.to())? - price(arc.from())?)
    }
}

/// A cycle that pays and has no bound. It may pass through the outside, by two ports or supplies.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct CostCycle {
    pub(crate) arcs: Vec<ArcId>,
    pub(crate) supplies: Vec<NodeId>,
}

impl CostCycle {
    /// Its arcs and ports, in the order in which flow passes them.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }

    /// The nodes by whose supplies it leaves or enters the network.
    pub fn supplies(&self) -> &[NodeId] {
        &self.supplies
    }
}
