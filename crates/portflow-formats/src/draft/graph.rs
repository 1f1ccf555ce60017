//! What GraphML, GML and node-link JSON share: declared nodes, and edges with named fields.

use std::collections::HashSet;

use foldhash::HashMap;
use portflow_graph::NodeId;

use super::costs::arc_cost_from;
use super::exact::with_exact;
use super::fields::{Field, LOWER_KEYS, unknown_field, unused_lower_bound};
use super::quantities::{Quantity, is_everyday, of_arcs};
use super::{Draft, Link, direction};
use crate::error::{Fault, Parsed, Place};
use crate::spelling::{CAPACITY, COST, DEFAULT_CAPACITY, LOWER, ONE_WAY};
use crate::words::{field_key, listed, quoted, truth, unknown_node};

/// Marks a node that stands for the dangling end of a port.
pub(crate) const OUTSIDE_KEY: &str = "portflow_outside";
/// Holds a port's direction.
pub(crate) const DIRECTION_KEY: &str = "portflow_direction";

/// Marks an arc that was added to ask a question.
pub(crate) const ADDED_KEY: &str = "portflow_added";

/// Marks the edge that shows other programs the way back along a two-way arc.
pub(crate) const TWIN_KEY: &str = "portflow_twin";

const CAPACITY_KEYS: [&str; 3] = ["capacity", "upper", "linkspeedraw"];

/// What an edge's field means.
#[derive(Clone, Copy)]
enum Role {
    Upper,
    Lower,
    Name,
    Direction,
    BackCost,
    /// Read by its own name.
    Mark,
    Unused,
}

fn is_marked(fields: &[Field], key: &str) -> bool {
    fields.iter().any(|field| field.key == key && truth(&field.value) == Some(true))
}

/// Takes one file's nodes and edges, in any order.
pub(crate) struct Graph<'d, 'o> {
    draft: &'d mut Draft<'o>,
    /// Nodes below this index come from earlier files.
    inherited: usize,
    declared: Vec<bool>,
    /// The nodes that an edge used before they were declared.
    early_uses: Vec<(NodeId, Place)>,
    outside: HashSet<String>,
    roles: HashMap<String, Role>,
    asked_capacity: Option<&'o str>,
    capacity_key: Option<String>,
    /// It has no role, since it may be the capacity too.
    cost_key: Option<String>,
    /// Likewise for the fields that hold quantities.
    quantities: Vec<(String, Quantity)>,
    first_edge: Option<Place>,
}

impl<'d, 'o> Graph<'d, 'o> {
    pub(crate) fn new(text: &str, draft: &'d mut Draft<'o>) -> Self {
        draft.heeds(&[CAPACITY, LOWER]);
        Self {
            inherited: draft.network().node_count(),
            asked_capacity: draft.asked_capacity(|field| text.contains(field)),
            draft,
            declared: Vec::new(),
            early_uses: Vec::new(),
            outside: HashSet::new(),
            roles: HashMap::default(),
            capacity_key: None,
            cost_key: None,
            quantities: Vec::new(),
            first_edge: None,
        }
    }

    /// Whether edges are directed in a file that lacks the key which should say so.
    pub(crate) fn unstated_direction(&mut self, key: &str) -> bool {
        if self.draft.options.two_way.is_none() {
            self.draft.warn(format_args!(
                "`{key}` is missing, so edges are two-way; {ONE_WAY} changes that"
            ));
        }
        false
    }

    pub(crate) fn node(&mut self, id: &Field, fields: &[Field]) -> Parsed {
        if id.value.is_empty() {
            return Err(id.fault("the node's id is empty"));
        }
        if is_marked(fields, OUTSIDE_KEY) {
            self.outside.insert(id.value.to_string());
            return Ok(());
        }
        let node = self.draft.builder.node(&*id.value);
        self.declared.resize(self.draft.network().node_count(), false);
        if std::mem::replace(&mut self.declared[node.index()], true) {
            return Err(id.fault(format_args!("two nodes have the id {}", quoted(&id.value))));
        }
        self.draft.describe_node(node, &with_exact(fields))
    }

    fn end(&mut self, id: &Field) -> Option<NodeId> {
        if self.outside.contains(&*id.value) {
            return None;
        }
        let known = self.draft.network().node_count();
        let node = self.draft.builder.node(&*id.value);
        if node.index() >= known {
            self.early_uses.push((node, id.place));
        }
        Some(node)
    }

    pub(crate) fn edge(
        &mut self,
        place: Place,
        ends: [&Field; 2],
        directed: bool,
        fields: &[Field],
    ) -> Parsed {
        if is_marked(fields, TWIN_KEY) {
            return Ok(());
        }
        let fields = &*with_exact(fields);
        self.first_edge.get_or_insert(place);
        let [upper, lower, name, port, back_cost] = self.sort_fields(fields)?;
        let ends = ends.map(|id| self.end(id));
        let is_port = ends.contains(&None);
        let link = Link {
            name: name.map(|name| &*name.value),
            ends,
            direction: port
                .map(|port| direction(&port.value).map_err(|cause| port.fault(cause)))
                .transpose()?,
            // The order of an undirected edge's ends means nothing, so a lower bound of 0 cannot make it one-way.
            lower: lower
                .map(Field::amount)
                .transpose()?
                .filter(|it| directed || is_port || !it.is_zero()),
            upper: match upper {
                Some(upper) => upper.amount()?,
                None => self.draft.missing_capacity(|| place),
            },
            two_way: !directed,
        };
        let place = lower.or(upper).map_or(place, |field| field.place);
        let arc = self.draft.add_link(link).map_err(|cause| Fault::at(place, cause))?;
        let filled = || fields.iter().filter(|field| !field.value.is_empty());
        let is_cost = |field: &&Field| self.cost_key.as_deref() == Some(&field.key);
        self.draft.cost_arc(arc, || arc_cost_from(filled().find(is_cost), back_cost));
        for (key, quantity) in &self.quantities {
            let field = filled().find(|field| field.key == **key);
            let value = field.and_then(|field| self.draft.quantity_in(*quantity, field));
            self.draft.quantify(arc, *quantity, value);
        }
        if is_marked(fields, ADDED_KEY) {
            self.draft.builder.mark_added(arc);
        }
        if self.draft.options.arc_attributes {
            let is_unused = |field: &&Field| matches!(self.roles[&*field.key], Role::Unused);
            for field in filled().filter(is_unused).filter(|field| !is_cost(field)) {
                self.draft.add_arc_attribute(arc, &field.key, &field.value);
            }
        }
        Ok(())
    }

    /// The fields in use, in the order of [`Role`].
    fn sort_fields<'f>(&mut self, fields: &'f [Field]) -> Parsed<[Option<&'f Field<'f>>; 5]> {
        let mut sorted = [None; 5];
        for field in fields.iter().filter(|field| !field.value.is_empty()) {
            let role = match self.roles.get(&*field.key) {
                Some(&role) => role,
                None => self.learn(field)?,
            };
            if sorted.get_mut(role as usize).is_some_and(|slot| slot.replace(field).is_some()) {
                return Err(field.fault(format_args!("the edge has {} twice", quoted(&field.key))));
            }
        }
        Ok(sorted)
    }

    /// Decides what a field means, when it is first met.
    fn learn(&mut self, field: &Field) -> Parsed<Role> {
        let (options, key) = (self.draft.options, field_key(&field.key));
        let is = |asked: Option<&str>, usual: &[&str]| {
            asked.map_or(usual.contains(&key.as_str()), |asked| field_key(asked) == key)
        };
        let quantity = of_arcs(&field.key, options);
        let role = match &*field.key {
            _ if is(self.asked_capacity, &CAPACITY_KEYS) => Role::Upper,
            _ if is(options.lower.as_deref(), &LOWER_KEYS) => Role::Lower,
            "name" => Role::Name,
            DIRECTION_KEY => Role::Direction,
            ADDED_KEY | TWIN_KEY => Role::Mark,
            _ if options.costs && key == "backcost" && options.cost.is_none() => Role::BackCost,
            _ if quantity.is_some_and(|it| !is_everyday(it)) => Role::Mark,
            _ => Role::Unused,
        };
        self.quantities.extend(quantity.map(|it| (field.key.to_string(), it)));
        self.draft.quantities.offered.push(field.key.to_string());
        if options.costs && self.cost_key.is_none() && is(options.cost.as_deref(), &["cost"]) {
            self.draft.heeds(&[COST]);
            self.cost_key = Some(field.key.to_string());
        }
        match role {
            Role::Upper => self.choose_capacity(field)?,
            Role::Unused => {
                unused_lower_bound(&field.key).into_iter().for_each(|it| self.draft.warn(it))
            }
            _ => {}
        }
        self.roles.insert(field.key.to_string(), role);
        Ok(role)
    }

    fn choose_capacity(&mut self, field: &Field) -> Parsed {
        self.draft.capacity_from(quoted(&field.key));
        let earlier = self.capacity_key.replace(field.key.to_string());
        earlier.map_or(Ok(()), |earlier| {
            let [first, second] = [&*earlier, &field.key].map(quoted);
            Err(field.fault(format_args!(
                "{first} and {second} could each be the capacity: choose one with {CAPACITY}"
            )))
        })
    }

    pub(crate) fn finish(self) -> Parsed {
        self.check_nodes()?;
        let Some(place) = self.first_edge else { return Ok(()) };
        let options = self.draft.options;
        let mut keys: Vec<_> = self.roles.keys().map(String::as_str).collect();
        keys.sort_unstable();
        if self.cost_key.is_none() {
            self.draft.lacks_cost(&keys);
        }
        let unknown =
            |asked, flag| Fault::at(place, unknown_field(keys.iter().copied(), asked, flag));
        let has_lower = self.roles.values().any(|role| matches!(role, Role::Lower));
        match (self.asked_capacity, options.lower.as_deref()) {
            (Some(asked), _) if self.capacity_key.is_none() => Err(unknown(asked, CAPACITY)),
            (_, Some(asked)) if !has_lower => Err(unknown(asked, LOWER)),
            _ if self.capacity_key.is_some() || options.default_capacity.is_some() => Ok(()),
            _ if keys.is_empty() => Ok(()),
            _ => Err(Fault::at(
                place,
                format_args!(
                    "no edge has a capacity: name one of {} with {CAPACITY}, or use {}",
                    listed(&keys),
                    DEFAULT_CAPACITY.with("N")
                ),
            )),
        }
    }

    fn check_nodes(&self) -> Parsed {
        let is_known = |node: NodeId| {
            node.index() < self.inherited || self.declared.get(node.index()) == Some(&true)
        };
        let Some(&(node, place)) = self.early_uses.iter().find(|&&(node, _)| !is_known(node))
        else {
            return Ok(());
        };
        let network = self.draft.network();
        let known =
            network.nodes().filter(|&node| is_known(node)).map(|node| network.node_name(node));
        Err(Fault::at(place, unknown_node(&network.node_name(node), known)))
    }
}
