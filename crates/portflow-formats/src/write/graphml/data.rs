//! portflow's own fields of a GraphML node or edge.

use std::fmt::Display;

use portflow_graph::{Amount, Arc, NodeId};

use crate::draft::exact::EXACT_PREFIX;
use crate::draft::graph::{ADDED_KEY, DIRECTION_KEY, TWIN_KEY};
use crate::draft::nodes::{HUB_KEY, SUPPLIES_KEY};
use crate::draft::quantities::{Owner, owner};
use crate::draft::stores::{STORES_KEY, stores_json};
use crate::write::Declared;
use crate::write::costs::{Behind, Term};

/// One of portflow's own fields of a node or an edge.
pub(super) struct Datum {
    key: &'static str,
    pub(super) value: Value,
}

pub(super) enum Value {
    Double(f64),
    Decimal(Amount),
    Text(String),
    /// Text under the key's name after [`EXACT_PREFIX`].
    Exact(String),
    True,
}

impl Datum {
    pub(super) fn mark(key: &'static str) -> Self {
        Self { key, value: Value::True }
    }

    fn text(key: &'static str, text: impl Display) -> Self {
        Self { key, value: Value::Text(text.to_string()) }
    }

    fn exact(key: &'static str, text: impl Display) -> Self {
        Self { key, value: Value::Exact(text.to_string()) }
    }

    /// A number that every program can read, and beside it the exact one if that has no decimal form.
    fn number(key: &'static str, amount: &Amount) -> impl Iterator<Item = Self> + use<> {
        let is_rounded = amount.is_finite() && !amount.is_decimal();
        let value = if amount.is_decimal() {
            Value::Decimal(amount.clone())
        } else {
            Value::Double(amount.to_f64())
        };
        [Self { key, value }].into_iter().chain(is_rounded.then(|| Self::exact(key, amount)))
    }

    /// What other programs may send along an edge.
    fn capacity(bound: &Amount, plenty: f64) -> Self {
        let value = match bound {
            _ if bound.is_negative() => Value::Double(0.0),
            _ if bound.is_decimal() => Value::Decimal(bound.clone()),
            _ if bound.is_finite() => Value::Double(bound.to_f64()),
            _ => Value::Double(plenty),
        };
        Self { key: "capacity", value }
    }

    fn cost(key: &'static str, term: Term) -> Vec<Self> {
        match term {
            Term::Price(price) => Self::number(key, &price).collect(),
            function => vec![Self::exact(key, function)],
        }
    }

    /// The start of its key's name, the rest, and the type.
    pub(super) fn declaration(&self) -> [&'static str; 3] {
        match self.value {
            Value::Double(_) | Value::Decimal(_) => ["", self.key, "double"],
            Value::Text(_) => ["", self.key, "string"],
            Value::Exact(_) => [EXACT_PREFIX, self.key, "string"],
            Value::True => ["", self.key, "boolean"],
        }
    }
}

pub(super) fn node_data(Declared(network): Declared, node: NodeId) -> Vec<Datum> {
    let position = ["x", "y"].into_iter().zip(network.position(node).into_iter().flatten());
    let mut data: Vec<_> =
        position.map(|(key, at)| Datum { key, value: Value::Double(at) }).collect();
    if let Some(supply) = network.supply(node) {
        data.extend(Datum::number("supply_min", supply.lower()));
        data.extend(Datum::number("supply_max", supply.upper()));
    }
    match Behind::supply_of(network, node) {
        Behind::Nothing => {}
        Behind::Cost(cost) => data.extend(Datum::cost("supply_cost", cost)),
        Behind::Supplies(list) => data.push(Datum::text(SUPPLIES_KEY, list)),
    }
    if let stores @ [_, ..] = network.stores_at(node) {
        data.push(Datum::text(STORES_KEY, stores_json(stores)));
    }
    if let Some(capacity) = network.node_capacity(node) {
        data.extend(Datum::number("node_capacity", capacity));
    }
    let own = network.node_fields(node).filter(|it| owner(it.0) == Owner::Node);
    data.extend(own.flat_map(|(field, value)| Datum::number(field.name(), value)));
    data.extend(network.is_hub(node).then(|| Datum::mark(HUB_KEY)));
    data
}

/// A round capacity that no bounded flow can fill. It stands in for infinity, on which igraph's maximum flow gives NaN.
pub(super) fn plenty(network: Declared) -> f64 {
    let supplies = network.0.supplies().map(|(_, range)| range);
    let ranges = network.0.arcs().map(Arc::bounds).chain(supplies);
    let bounds = ranges.flat_map(|range| [range.lower(), range.upper()]);
    let total: f64 = bounds.filter(|it| it.is_finite()).map(|it| it.to_f64().abs()).sum();
    10_f64.powf((total + 1.0).log10().ceil())
}

pub(super) fn edge_data(arc: Arc, plenty: f64) -> Vec<Datum> {
    let mut data = Vec::from_iter(arc.name().map(|name| Datum::text("name", name)));
    data.extend(arc.port().map(|port| Datum::text(DIRECTION_KEY, port.direction())));
    data.extend(Datum::number("lower", arc.bounds().lower()));
    let upper = arc.bounds().upper();
    data.push(Datum::capacity(upper, plenty));
    let is_as_written = upper.is_decimal() && !upper.is_negative();
    data.extend((!is_as_written).then(|| Datum::exact("capacity", upper)));
    for (key, term) in ["cost", "back_cost"].into_iter().zip(Term::of_arc(arc)) {
        data.extend(term.into_iter().flat_map(|term| Datum::cost(key, term)));
    }
    data.extend(arc.fields().flat_map(|(field, value)| Datum::number(field.name(), value)));
    data.extend(arc.is_added().then(|| Datum::mark(ADDED_KEY)));
    data
}

/// The way back along an arc that has one.
pub(super) fn twin_data(arc: Arc, plenty: f64) -> Option<Vec<Datum>> {
    let lower = Some(arc.bounds().lower()).filter(|lower| lower.is_negative())?;
    let mut data = vec![Datum::capacity(&-lower, plenty)];
    let [cost, back_cost] = Term::of_arc(arc);
    if let Some(Term::Price(price)) = back_cost.or(cost) {
        data.extend(Datum::number("cost", &price).take(1));
    }
    data.push(Datum::mark(TWIN_KEY));
    Some(data)
}
