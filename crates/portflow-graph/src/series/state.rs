//! A network as it is at one step.

use std::collections::BTreeSet;

use portflow_number::{Amount, Cost, CostShape, Interval};

use super::{Element, Series, Target};
use crate::{Field, Network, NodeId, Store, StoreTerm, Supply};

impl Series {
    /// The arcs and supplies whose bounds vary, in order.
    pub fn varying_bounds(&self) -> Vec<Element> {
        self.elements(|target| matches!(target, Target::Lower(_) | Target::Upper(_)))
    }

    /// An element's bounds at a step, where `own` are those that it has in the network.
    pub fn bounds(&self, element: Element, own: &Interval, step: usize) -> Interval {
        let upper = self.value(Target::Upper(element), step).unwrap_or_else(|| own.upper().clone());
        let lower = self.value(Target::Lower(element), step).unwrap_or_else(|| own.lower().clone());
        Interval::new(lower.min(upper.clone()), upper).expect("the series was checked")
    }

    /// An element's cost at a step, where `own` is the one that it has in the network.
    pub fn cost(&self, element: Element, own: Option<Cost>, step: usize) -> Option<Cost> {
        let given = [Target::QuadraticPrice, Target::Price, Target::PriceAgainst]
            .map(|target| self.value(target(element), step));
        if given.iter().all(Option::is_none) {
            return own;
        }
        let zero = || Amount::ZERO;
        let [a, b, against, c] = match own.as_ref().map(Cost::shape) {
            Some(CostShape::PerUnit(with, against)) => {
                [zero(), with.clone(), against.clone(), zero()]
            }
            Some(CostShape::Quadratic([a, b, c])) => [a.clone(), b.clone(), -b, c.clone()],
            _ => Default::default(),
        };
        let [new_a, new_b, new_against] = given;
        let (a, b) = (new_a.unwrap_or(a), new_b.unwrap_or(b));
        Some(match a.is_zero() && c.is_zero() {
            true => Cost::two_way(b, new_against.unwrap_or(against)),
            false => Cost::quadratic(a, b, c),
        })
    }

    /// A term at a step of `store`, which is at this position in [`Network::stores`].
    pub fn store_term(
        &self,
        position: usize,
        store: &Store,
        term: StoreTerm,
        step: usize,
    ) -> Amount {
        self.value(Target::Store(position, term), step).unwrap_or_else(|| {
            let follows_power = term == StoreTerm::ChargePower
                && store.terms().all(|(given, _)| given != StoreTerm::ChargePower);
            match follows_power {
                true => self.store_term(position, store, StoreTerm::Power, step),
                false => store.get(term),
            }
        })
    }

    /// The network with the bounds, costs and efficiencies of a step. Its ids and positions are the same.
    pub fn network_at(&self, network: &Network, step: usize) -> Network {
        let mut changed = network.clone();
        let mut supplies: Vec<(NodeId, Supply)> = network.separate_supplies().collect();
        let mut nodes = BTreeSet::new();
        for element in self.elements(|_| true) {
            match element {
                Element::Arc(id) => {
                    let arc = network.arc(id);
                    changed.set_bounds(id, self.bounds(element, arc.bounds(), step));
                    changed.set_cost(id, self.cost(element, arc.cost(), step));
                    if let Some(share) = self.value(Target::Efficiency(id), step) {
                        changed.set_field(id, Field::Efficiency, Some(share));
                    }
                }
                Element::Supply(position) => {
                    let (node, supply) = &mut supplies[position];
                    *supply = supply.clone().with_range(self.bounds(element, supply.range(), step));
                    if let Some(cost) = self.cost(element, supply.cost().cloned(), step) {
                        *supply = supply.clone().costing(cost);
                    }
                    nodes.insert(*node);
                }
            }
        }
        for at_node in supplies.chunk_by(|one, next| one.0 == next.0) {
            if nodes.contains(&at_node[0].0) {
                changed.set_supplies(at_node[0].0, at_node.iter().map(|it| it.1.clone()));
            }
        }
        changed
    }

    fn elements(&self, is_wanted: impl Fn(Target) -> bool) -> Vec<Element> {
        let wanted = self.varying.keys().copied().filter(|&target| is_wanted(target));
        wanted.filter_map(Target::element).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
