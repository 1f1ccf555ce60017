//! A network and its series as the kernel's table. Its items are the arcs, and then the supplies.

use portflow_graph::{ArcId, Element, Network, NodeId, Series, Target};
use portflow_number::{Direction, Interval};
use portflow_risk::{Item, Kind, Table, Term};

/// The supplies at the positions `replaced` put nothing in.
pub(crate) fn table(network: &Network, series: &Series, replaced: &[usize]) -> Table {
    let point = |node: NodeId| node.index() as u32;
    let item = |kind, range: &Interval| Item {
        kind,
        bounds: [range.lower().clone(), range.upper().clone()],
    };
    let arcs = network.arcs().map(|arc| {
        let kind = match arc.port().map(|port| (port.direction(), point(port.node()))) {
            None => Kind::Arc([arc.from(), arc.to()].map(|end| end.map_or(0, point))),
            Some((Direction::In, node)) => Kind::In(node),
            Some((Direction::Out, node)) => Kind::Out(node),
            Some((_, node)) => Kind::Both(node),
        };
        item(kind, arc.bounds())
    });
    let is_replaced = |position: usize| replaced.binary_search(&position).is_ok();
    let supplies = network.supply_terms().enumerate().map(|(position, (node, range, _))| {
        item(Kind::Supply(point(node)), if is_replaced(position) { &Interval::ZERO } else { range })
    });
    let terms = series.targets().filter_map(|(target, factor, column)| {
        let (element, end) = match target {
            Target::Lower(element) => (element, 0),
            Target::Upper(element) => (element, 1),
            _ => return None,
        };
        let term = Term {
            item: item_of(network, element),
            end,
            factor: factor.clone(),
            column: column.clone(),
        };
        (!matches!(element, Element::Supply(position) if is_replaced(position))).then_some(term)
    });
    Table::new(
        network.node_count(),
        series.steps(),
        arcs.chain(supplies).collect(),
        &Vec::from_iter(terms),
    )
}

pub(crate) fn item_of(network: &Network, element: Element) -> usize {
    match element {
        Element::Arc(arc) => arc.index(),
        Element::Supply(position) => network.arc_count() + position,
        _ => unreachable!("a series is checked to change only arcs and supplies"),
    }
}

pub(crate) fn element_of(network: &Network, item: usize) -> Element {
    item.checked_sub(network.arc_count()).map_or(Element::Arc(ArcId::new(item)), Element::Supply)
}
