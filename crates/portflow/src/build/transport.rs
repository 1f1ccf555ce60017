//! The transport model of a network, in the form that the solver of physics takes.

use portflow_graph::{Network, NetworkBuilder, Series, Supply, Target};

use crate::Error;

/// Only the bounds and the costs. Auxiliary nodes and arcs become ordinary ones, and every id stays the same.
pub(super) fn without_laws(network: &Network) -> Result<Network, Error> {
    let mut builder = NetworkBuilder::with_numbered_nodes(network.node_count());
    for arc in network.arcs() {
        let (bounds, ends) = (arc.bounds().clone(), arc.from().zip(arc.to()));
        let copy = match (arc.port(), ends) {
            (Some(port), _) => builder.port(port.name(), port.direction(), port.node(), bounds),
            (None, Some((from, to))) => builder.arc(from, to, bounds),
            (None, None) => return Err(Error::failed_check()),
        };
        arc.cost().into_iter().for_each(|cost| builder.cost(copy, cost));
    }
    for (node, range, cost) in network.supply_terms() {
        builder.separate_supply(
            node,
            cost.into_iter().cloned().fold(Supply::new(range.clone()), Supply::costing),
        );
    }
    builder.build().map_err(|_| Error::failed_check())
}

/// Only the bounds and the prices.
pub(super) fn without_rules(series: &Series) -> Series {
    let mut plain = Series::with_hours(series.hours().to_vec());
    plain.set_weights(series.cost_weights().to_vec(), series.energy_weights().to_vec());
    for (target, factor, column) in series.targets() {
        use Target::{Efficiency, Emission, RampDown, RampUp, Store};
        if !matches!(target, Efficiency(_) | RampUp(_) | RampDown(_) | Emission(_) | Store(..)) {
            plain.vary(target, factor.clone(), column.clone());
        }
    }
    plain
}
