//! Node capacities as limits: all that enters a node is at most its capacity. Only the sum of its supplies counts.

use std::collections::BTreeMap;
use std::ops::Range;

use portflow_power::{Column, Limit, Model};

use crate::Network;

#[derive(Default)]
struct Gate {
    /// Terms that are never negative.
    entering: Vec<(usize, f64)>,
    /// Sums that count only where they are positive.
    either_way: Vec<Limit>,
    supplies: Vec<usize>,
}

/// What enters each node that has a capacity.
pub(super) struct Throughput(BTreeMap<usize, Gate>);

/// The arc that stands for each capacity, with its node.
fn capacities(network: &Network) -> impl Iterator<Item = (usize, usize)> {
    let named =
        network.arcs().skip(network.declared_arcs().len()).filter(|arc| arc.name().is_some());
    named.filter_map(|arc| Some((arc.id().index(), network.declared_node(arc.from()?).index())))
}

impl Throughput {
    pub(super) fn new(network: &Network) -> Self {
        Self(capacities(network).map(|(_, node)| (node, Gate::default())).collect())
    }

    pub(super) fn limits(&self, node: usize) -> bool {
        self.0.contains_key(&node)
    }

    pub(super) fn add_supply(&mut self, node: usize, units: Range<usize>) {
        self.0.get_mut(&node).into_iter().for_each(|gate| gate.supplies.extend(units.clone()));
    }

    /// A sum that enters the node where it is positive.
    #[inline]
    pub(super) fn add_inflow(
        &mut self,
        node: usize,
        line: Option<(usize, f64)>,
        units: impl IntoIterator<Item = (usize, f64)>,
    ) {
        if let Some(gate) = self.0.get_mut(&node) {
            gate.either_way.push(at_most_zero().on_lines(line).on_units(units));
        }
    }

    /// A unit whose value keeps its sign. `feeds` are its two ends, and then its further ones, which add to an end at their node.
    pub(super) fn add_one_way(
        &mut self,
        unit: usize,
        is_positive: bool,
        mut feeds: Vec<(usize, f64)>,
    ) {
        for (node, share) in feeds.split_off(2) {
            match feeds.iter_mut().rfind(|feed| feed.0 == node) {
                Some(feed) => feed.1 += share,
                None => feeds.push((node, share)),
            }
        }
        for (node, share) in feeds.into_iter().filter(|&(_, share)| (share > 0.0) == is_positive) {
            self.0.get_mut(&node).into_iter().for_each(|gate| gate.entering.push((unit, share)));
        }
    }

    /// Adds the limits, still unbounded, and gives the arc of each capacity with its limit.
    pub(super) fn finish(mut self, network: &Network, model: &mut Model) -> Vec<(usize, usize)> {
        let add = |(arc, node)| {
            let Gate { mut entering, either_way, supplies } =
                self.0.remove(&node).unwrap_or_default();
            let supplied = at_most_zero().on_units(supplies.into_iter().map(|unit| (unit, 1.0)));
            for sum in
                either_way.into_iter().chain((!supplied.units.is_empty()).then_some(supplied))
            {
                let counted = model.add_unit(Column::new(0.0, f64::INFINITY), []);
                model.add_limit(sum.on_units([(counted, -1.0)]));
                entering.push((counted, 1.0));
            }
            (arc, model.add_limit(at_most_zero().on_units(entering)))
        };
        capacities(network).map(add).collect()
    }
}

fn at_most_zero() -> Limit {
    Limit::new(f64::NEG_INFINITY, 0.0)
}
