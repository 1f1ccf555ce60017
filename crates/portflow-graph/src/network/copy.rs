//! Copying nodes and arcs from one network into another, with all that they carry.

use portflow_number::{Amount, Direction};

use super::{Arc, ArcId, Field, Network, NetworkBuilder, NodeId};

impl NetworkBuilder {
    /// Starts a network that is to hold some or all of `original`, and so [leaves out](Self::leave_out) what that does.
    pub fn copy_of(original: &Network) -> Self {
        // Every part is named, so that a new one does not compile until it is copied somewhere.
        let Network {
            left_out,
            // By `copy_node`.
            node_names: _,
            supplies: _,
            separate: _,
            stores: _,
            positions: _,
            attributes: _,
            node_fields: _,
            hubs: _,
            capacities: _,
            // By `copy_arc`.
            ends: _,
            bounds: _,
            named_arcs: _,
            arc_names: _,
            ports: _,
            costs: _,
            arc_attributes: _,
            arc_fields: _,
            further_ends: _,
            added_arcs: _,
            closed_lines: _,
            // Made again by `build`.
            owners: _,
            auxiliary_arcs: _,
            // Only in a network that was put together for one question, and is not copied.
            sealed: _,
        } = original;
        Self::resume(Network { left_out: left_out.clone(), ..Network::default() })
    }

    /// Adds a declared node of `original`, under the same name.
    pub fn copy_node(&mut self, original: &Network, node: NodeId) -> NodeId {
        self.copy_node_as(original, node, &original.node_name(node))
    }

    /// The same under another name.
    #[doc(hidden)]
    pub fn copy_node_as(&mut self, original: &Network, node: NodeId, name: &str) -> NodeId {
        let copy = self.node(name);
        original.supplies_at(node).for_each(|supply| self.separate_supply(copy, supply));
        original.stores_at(node).iter().for_each(|store| self.store(copy, store.clone()));
        if let Some(capacity) = original.node_capacity(node) {
            self.node_capacity(copy, capacity.clone());
        }
        if let Some(position) = original.position(node) {
            self.position(copy, position);
        }
        for key in original.attribute_keys() {
            if let Some(value) = original.attribute(node, key) {
                self.attribute(copy, key, value);
            }
        }
        for (field, value) in original.node_fields(node) {
            self.node_field(copy, field, value.clone());
        }
        if original.is_hub(node) {
            self.mark_hub(copy);
        }
        copy
    }

    /// Adds a declared arc or port of another network. `copies` gives the node here for a declared node there.
    pub fn copy_arc(&mut self, arc: Arc<'_>, copies: impl Fn(NodeId) -> NodeId) -> ArcId {
        let place = |node| copies(arc.network.declared_node(node));
        let bounds = arc.bounds().clone();
        let copy = match arc.port() {
            Some(port) => self.port(port.name(), port.direction(), place(port.node()), bounds),
            None => {
                let ends = arc.network.ends[arc.id.index()].map(|end| self.node(place(end)));
                self.push(arc.name(), ends, Ok(bounds))
            }
        };
        self.copy_laws(arc, copy, false);
        self.copy_marks(arc, copy);
        copy
    }

    /// Adds the `from` end of an arc that is cut in two, as a port at `node`. This end keeps the arc's cost and fields.
    pub fn copy_sending_end(&mut self, arc: Arc<'_>, name: &str, node: NodeId) -> ArcId {
        // The value of a two-way port is what enters, which for the sender is minus the arc's flow.
        let is_reversed = arc.bounds().lower().is_negative();
        let copy = match is_reversed {
            true => self.port(name, Direction::Both, node, -arc.bounds().clone()),
            false => self.port(name, Direction::Out, node, arc.bounds().clone()),
        };
        self.copy_laws(arc, copy, is_reversed);
        self.copy_marks(arc, copy);
        copy
    }

    /// Adds the `to` end of an arc that is cut in two, as a port at `node`. The end of a line has a reactance of 0, so
    /// that the two ends bound together are that line again.
    pub fn copy_receiving_end(&mut self, arc: Arc<'_>, name: &str, node: NodeId) -> ArcId {
        let is_two_way = arc.bounds().lower().is_negative();
        let direction = if is_two_way { Direction::Both } else { Direction::In };
        let copy = self.port(name, direction, node, arc.bounds().clone());
        if arc.field(Field::Reactance).is_some() {
            self.field(copy, Field::Reactance, Amount::ZERO);
        }
        if let Some(reliable) = arc.field(Field::Reliable) {
            self.field(copy, Field::Reliable, reliable.clone());
        }
        self.copy_marks(arc, copy);
        copy
    }

    /// Copies the cost and the fields, which may have to be read from the arc's other end.
    pub(super) fn copy_laws(&mut self, arc: Arc<'_>, copy: ArcId, is_reversed: bool) {
        if let Some(cost) = arc.cost() {
            self.cost(copy, if is_reversed { cost.reversed() } else { cost });
        }
        self.copy_further_ends(arc, copy, is_reversed);
        for (field, value) in arc.fields() {
            match field {
                Field::Shift | Field::SetPoint if is_reversed => self.field(copy, field, -value),
                Field::AngleMin if is_reversed => self.field(copy, Field::AngleMax, -value),
                Field::AngleMax if is_reversed => self.field(copy, Field::AngleMin, -value),
                _ => self.field(copy, field, value.clone()),
            }
        }
    }

    pub(super) fn copy_marks(&mut self, arc: Arc<'_>, copy: ArcId) {
        for key in arc.network.arc_attribute_keys() {
            if let Some(value) = arc.attribute(key) {
                self.arc_attribute(copy, key, value);
            }
        }
        if arc.network.closed_lines.0.contains(&arc.id) {
            self.network.closed_lines.0.insert(copy);
        }
        if arc.is_added() {
            self.mark_added(copy);
        }
    }
}
