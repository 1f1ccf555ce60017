//! The costs of arcs. A network without any stores nothing.

use std::collections::BTreeMap;

use portflow_number::{Amount, Cost, CostShape};

use super::{Arc, ArcId, Network};

/// Nearly every cost is one price for both ways, so those have a column, and the others a map.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Costs {
    /// Only as long as the last arc that has one.
    prices: Vec<Option<Amount>>,
    others: BTreeMap<ArcId, Cost>,
}

impl Costs {
    /// Kept out of line, so that the loops over every arc's price stay small.
    #[inline(never)]
    fn has_other(&self, arc: ArcId) -> bool {
        self.others.contains_key(&arc)
    }

    #[inline]
    fn get(&self, arc: ArcId) -> Option<Cost> {
        match self.prices.get(arc.index()) {
            Some(Some(price)) => Some(Cost::per_unit(price.clone())),
            _ => self.others.get(&arc).cloned(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, arc: ArcId, cost: Option<Cost>) {
        self.others.remove(&arc);
        if let Some(CostShape::PerUnit(with, against)) = cost.as_ref().map(Cost::shape)
            && with == against
        {
            return super::set_cell(&mut self.prices, arc.index(), with.clone());
        }
        self.prices.get_mut(arc.index()).map(Option::take);
        while self.prices.pop_if(|price| price.is_none()).is_some() {}
        self.others.extend(cost.map(|cost| (arc, cost)));
    }
}

impl Network {
    /// Whether any arc, port or supply was given a cost, even one of zero.
    pub fn has_costs(&self) -> bool {
        !self.costs.prices.is_empty()
            || !self.costs.others.is_empty()
            || self.separate.values().flatten().any(|supply| supply.cost().is_some())
    }

    /// Changes, adds or removes the cost of an arc or a port.
    ///
    /// # Panics
    /// If the arc is [auxiliary](Arc::is_auxiliary), or not in this network.
    pub fn set_cost(&mut self, arc: ArcId, cost: Option<Cost>) {
        assert!(!self.arc(arc).is_auxiliary(), "{arc:?} is no declared arc of this network");
        self.costs.set(arc, cost);
    }
}

impl<'a> Arc<'a> {
    /// The price of each unit either way, if that is all there is to the arc's [`cost`](Self::cost). It is zero without one.
    #[inline(always)]
    pub fn price(self) -> Option<&'a Amount> {
        static FREE: Amount = Amount::ZERO;
        let costs = &self.network.costs;
        match costs.prices.get(self.id.index()) {
            Some(Some(price)) => Some(price),
            _ => (costs.others.is_empty() || !costs.has_other(self.id)).then_some(&FREE),
        }
    }

    /// The cost of the arc's flow, or of a port's value, if it was given one. An arc without one is free.
    #[inline]
    pub fn cost(self) -> Option<Cost> {
        self.network.costs.get(self.id)
    }
}
