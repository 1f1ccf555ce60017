//! Closing a supply or a store by its name.

use portflow_graph::{Element, Interval, Network, Store, StoreTerm, Supply};

use crate::words::{quoted, suggestion};

/// Closes the supply and the store of this name, and says whether there is one. They keep their places, and cost nothing.
pub(super) fn close(
    network: &mut Network,
    name: &str,
    edited: &mut Vec<Element>,
) -> Result<bool, String> {
    let named = network.separate_supplies().enumerate().filter(|(_, it)| it.1.name() == Some(name));
    let supplies: Vec<_> = named.map(|(position, (node, _))| (position, node)).collect();
    let stores: Vec<_> =
        network.stores().filter(|it| it.1.name() == Some(name)).map(|it| it.0).collect();
    if supplies.len().max(stores.len()) > 1 {
        return Err(format!(
            "{} is the name of {} supplies or stores",
            quoted(name),
            supplies.len().max(stores.len())
        ));
    }
    for &(position, node) in &supplies {
        let idle = |it: Supply| {
            if it.name() == Some(name) { Supply::new(Interval::ZERO).named(name) } else { it }
        };
        network.set_supplies(node, Vec::from_iter(network.supplies_at(node).map(idle)));
        edited.push(Element::Supply(position));
    }
    for &node in &stores {
        let empty = Store::new(0).with(StoreTerm::Power, 0).named(name);
        let idle = |it: &Store| {
            if it.name() == Some(name) {
                empty.clone().replacing_supply(it.replaces_supply())
            } else {
                it.clone()
            }
        };
        network.set_stores(node, Vec::from_iter(network.stores_at(node).iter().map(idle)));
    }
    Ok(!supplies.is_empty() || !stores.is_empty())
}

/// The end of a message about a name that is no arc, if it is near a supply's.
pub(super) fn hint<'a>(networks: impl Iterator<Item = &'a Network>, name: &str) -> String {
    let supplies = networks.flat_map(Network::separate_supplies);
    match suggestion(name, supplies.filter_map(|(_, supply)| supply.name().map(str::to_owned))) {
        near if near.is_empty() => near,
        near => format!(". Nor is there such a supply{near}"),
    }
}
