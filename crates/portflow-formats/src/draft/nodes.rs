//! What a file says about a node: its position, supply, capacity and attributes.

use portflow_graph::{NodeId, Supply};
use portflow_number::{Amount, Interval};

use super::fields::Field;
use super::quantities::{Owner, Quantity, owner, with_key};
use super::stores::{STORES_KEY, is_store_amount, store_key};
use super::{Draft, MAX_ATTRIBUTES};
use crate::ReadOptions;
use crate::error::Parsed;
use crate::json::Json;
use crate::number::amount;
use crate::spelling::{NODE_CAPACITY, SUPPLIES};
use crate::words::{field_key, quoted, truth};

/// Holds a node's separate supplies, as JSON.
pub(crate) const SUPPLIES_KEY: &str = "portflow_supplies";
/// Marks the hub of a port for a group of nodes.
pub(crate) const HUB_KEY: &str = "portflow_hub";

/// What a node's field means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A coordinate. `x` and `y` outrank longitude and latitude.
    Position {
        axis: usize,
        rank: usize,
    },
    /// One end of the supply's range.
    SupplyEnd(usize),
    Supply,
    Demand,
    SupplyCost,
    Supplies,
    Hub,
    Stores,
    /// One key of a store.
    Store(&'static str),
    Capacity,
    Quantity(Quantity),
    Attribute,
}

impl Role {
    pub(crate) fn of(name: &str, options: &ReadOptions) -> Self {
        let key = field_key(name);
        match key.as_str() {
            _ if options.node_capacity.as_deref().is_some_and(|asked| field_key(asked) == key) => {
                Self::Capacity
            }
            "x" | "xcoord" => Self::Position { axis: 0, rank: 0 },
            "y" | "ycoord" => Self::Position { axis: 1, rank: 0 },
            "longitude" | "lon" | "lng" | "geowgs84long" => Self::Position { axis: 0, rank: 1 },
            "latitude" | "lat" | "geowgs84lat" => Self::Position { axis: 1, rank: 1 },
            "supplymin" => Self::SupplyEnd(0),
            "supplymax" => Self::SupplyEnd(1),
            "nodecapacity" => Self::Capacity,
            "supply" => Self::Supply,
            "demand" => Self::Demand,
            "supplycost" => Self::SupplyCost,
            _ if name == SUPPLIES_KEY => Self::Supplies,
            _ if name == STORES_KEY => Self::Stores,
            key if let Some(key) = store_key(key) => Self::Store(key),
            _ if name == HUB_KEY => Self::Hub,
            key => with_key(key, options)
                .filter(|&it| owner(it) != Owner::Arc)
                .map_or(Self::Attribute, Self::Quantity),
        }
    }

    /// Whether the value changes the typing, and so must be an exact number.
    pub(crate) fn is_exact(self, options: &ReadOptions) -> bool {
        match self {
            Self::SupplyEnd(_) | Self::Capacity => true,
            Self::Store(key) => is_store_amount(key),
            Self::Supply | Self::Demand => options.supplies,
            _ => false,
        }
    }
}

/// What a node's fields say of its supplies.
#[derive(Default)]
struct Stated<'f> {
    ends: [Option<&'f Field<'f>>; 2],
    fixed: Option<Interval>,
    demand: Option<Interval>,
    cost: Option<&'f Field<'f>>,
    list: Option<&'f Field<'f>>,
    quantities: Vec<(Quantity, &'f Field<'f>)>,
}

impl Draft<'_> {
    /// Applies the fields of a node in somebody else's format.
    pub(crate) fn describe_node(&mut self, node: NodeId, fields: &[Field]) -> Parsed {
        let (mut positions, mut stated) = ([[None; 2]; 2], Stated::default());
        let mut of_store = Vec::new();
        for field in fields.iter().filter(|field| !field.value.is_empty()) {
            match Role::of(&field.key, self.options) {
                Role::Position { axis, rank } => positions[rank][axis] = coordinate(&field.value),
                Role::SupplyEnd(end) => stated.ends[end] = Some(field),
                Role::Capacity => self.limit_node(node, field)?,
                Role::Supply => stated.fixed = self.fixed_supply(node, field, Role::Supply)?,
                Role::Demand => stated.demand = self.fixed_supply(node, field, Role::Demand)?,
                Role::SupplyCost => stated.cost = Some(field),
                Role::Supplies => stated.list = Some(field),
                Role::Hub if truth(&field.value) == Some(true) => self.builder.mark_hub(node),
                Role::Hub => {}
                Role::Stores => self
                    .add_stores(node, Json::document(&field.value))
                    .map_err(|fault| fault.moved(field.place))?,
                Role::Store(key) => of_store.push((key, field)),
                Role::Quantity(it) if owner(it) == Owner::Node => {
                    self.quantify_node(node, it, field);
                    self.add_attribute(node, field)?;
                }
                Role::Quantity(it) => stated.quantities.push((it, field)),
                Role::Attribute => self.add_attribute(node, field)?,
            }
        }
        if let Some((x, y)) = positions.into_iter().find_map(|[x, y]| x.zip(y)) {
            self.builder.position(node, [x, y]);
        }
        self.store_node(node, &of_store)?;
        self.supply_node(node, stated, fields)
    }

    pub(crate) fn quantify_node(&mut self, node: NodeId, quantity: Quantity, field: &Field) {
        if let Some(value) = self.quantity_in(quantity, field) {
            self.builder.node_field(node, quantity, value);
        }
    }

    fn supply_node(&mut self, node: NodeId, stated: Stated, fields: &[Field]) -> Parsed {
        let Stated { ends, fixed, demand, cost, list, quantities } = stated;
        let free = match ends {
            [None, None] => None,
            [Some(min), Some(max)] => Some(range([min.amount()?, max.amount()?], max)?),
            [None, Some(max)] if !max.amount()?.is_negative() => {
                Some(range([Amount::ZERO, max.amount()?], max)?)
            }
            [Some(only), None] | [None, Some(only)] => {
                return Err(only.fault("this supply needs both `supply_min` and `supply_max`"));
            }
        };
        let sum = |first: Option<Interval>, second: Option<Interval>| {
            first.into_iter().chain(second).reduce(|first, second| &first + &second)
        };
        // A plant's range, price and outages are its own, and not those of what is left after the node's demand.
        let own = sum(fixed, free);
        let is_plant =
            |own: &Interval| own.lower() != own.upper() || cost.is_some() || !quantities.is_empty();
        let (total, load) = match own {
            Some(own) if list.is_none() && is_plant(&own) => (Some(own), demand),
            own => (sum(own, demand), None),
        };
        let mut values = Vec::new();
        for (quantity, field) in quantities {
            match total.is_some() && list.is_none() {
                true => values.extend(self.quantity_in(quantity, field).map(|it| (quantity, it))),
                false => self.add_attribute(node, field)?,
            }
        }
        if total.is_some() && cost.is_none() && self.options.costs {
            self.warn_of_prices(fields);
        }
        let json = list.map(|list| Json::document(&list.value));
        let added = self.add_supplies(node, total, cost, values, json);
        added.map_err(|fault| fault.moved(list.map(|list| list.place).unwrap_or_default()))?;
        if let Some(load) = load.filter(|load| *load != Interval::ZERO) {
            self.builder.separate_supply(node, Supply::new(load).named("demand"));
        }
        Ok(())
    }

    fn warn_of_prices(&mut self, fields: &[Field]) {
        let is_price = |key: String| ["cost", "price"].iter().any(|word| key.ends_with(word));
        let is_unused = |field: &&Field| Role::of(&field.key, self.options) == Role::Attribute;
        let mut filled = fields.iter().filter(|field| !field.value.is_empty());
        if let Some(field) = filled.find(|it| is_price(field_key(&it.key)) && is_unused(it)) {
            let key = quoted(&field.key);
            self.warn(format_args!("the nodes' {key} was not used; `supply_cost` prices a supply"));
        }
    }

    fn fixed_supply(
        &mut self,
        node: NodeId,
        field: &Field,
        role: Role,
    ) -> Parsed<Option<Interval>> {
        if !self.options.supplies {
            let key = quoted(&field.key);
            self.warn(format_args!("the nodes' {key} was not used; {SUPPLIES} uses it"));
            return self.add_attribute(node, field).map(|()| None);
        }
        self.heeds(&[SUPPLIES]);
        let value = if role == Role::Demand { -field.amount()? } else { field.amount()? };
        range([value.clone(), value], field).map(Some)
    }

    /// Limits every node, if `--node-capacity` is a number that names no field.
    pub(crate) fn limit_every_node(&mut self) -> Result<(), String> {
        let asked = self
            .options
            .node_capacity
            .as_deref()
            .filter(|_| !self.used_options.contains(&NODE_CAPACITY));
        let Some(capacity) = asked.and_then(|asked| amount(asked).ok()) else { return Ok(()) };
        if capacity.is_negative() {
            return Err(format!("{NODE_CAPACITY} cannot be negative"));
        }
        self.heeds(&[NODE_CAPACITY]);
        for node in (0..self.network().node_count()).map(NodeId::new) {
            self.tighten_node(node, capacity.clone());
        }
        Ok(())
    }

    /// Takes a node out of service.
    pub(crate) fn close_node(&mut self, node: NodeId) {
        self.warn("nodes that are not in service lost their supplies, and their arcs got the bounds [0, 0]");
        self.closed_nodes.insert(node);
    }

    /// Closes the arcs of the nodes that are out of service, whichever file has them.
    pub(crate) fn close_arcs(&mut self) {
        if self.closed_nodes.is_empty() {
            return;
        }
        let is_closed = |end: Option<NodeId>| end.is_some_and(|it| self.closed_nodes.contains(&it));
        let arcs =
            self.builder.draft().arcs().filter(|arc| is_closed(arc.from()) || is_closed(arc.to()));
        self.new_bounds.extend(arcs.map(|arc| (arc.id(), Interval::ZERO)));
    }

    fn tighten_node(&mut self, node: NodeId, capacity: Amount) {
        if self.network().node_capacity(node).is_none_or(|earlier| &capacity < earlier) {
            self.builder.node_capacity(node, capacity);
        }
    }

    /// Limits a node to the field's value, unless it has a tighter limit.
    pub(crate) fn limit_node(&mut self, node: NodeId, field: &Field) -> Parsed {
        let capacity = field.amount()?;
        if capacity.is_negative() {
            return Err(field.fault(format_args!("the node's capacity {capacity} is negative")));
        }
        if self.is_asked_node_capacity(field) {
            self.heeds(&[NODE_CAPACITY]);
        }
        self.tighten_node(node, capacity);
        Ok(())
    }

    fn is_asked_node_capacity(&self, field: &Field) -> bool {
        let asked = self.options.node_capacity.as_deref();
        asked.is_some_and(|asked| field_key(asked) == field_key(&field.key))
    }

    pub(crate) fn add_attribute(&mut self, node: NodeId, field: &Field) -> Parsed {
        if self.is_asked_node_capacity(field) {
            self.limit_node(node, field)?;
        }
        self.builder.attribute(node, &field.key, &field.value);
        if self.network().attribute_keys().len() > MAX_ATTRIBUTES {
            let cause = format_args!("nodes may have at most {MAX_ATTRIBUTES} kinds of attribute");
            return Err(field.fault(cause));
        }
        Ok(())
    }
}

fn range([min, max]: [Amount; 2], field: &Field) -> Parsed<Interval> {
    Interval::new(min, max).map_err(|error| field.fault(error))
}

/// A position is only for drawing, so one that is no number is left out.
fn coordinate(text: &str) -> Option<f64> {
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok()
}
