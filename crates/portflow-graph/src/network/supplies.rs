//! Supplies: their sum at each node, which is all that a typing sees, and the separate ones behind it.

use portflow_number::{Amount, Cost, Interval};

use super::{Field, Network, NodeId};

/// One of the supplies at a node, such as a bus's load or one of its generators. A negative supply consumes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Supply {
    range: Interval,
    name: Option<std::sync::Arc<str>>,
    cost: Option<Cost>,
    /// Sorted. They are stored with the network, as the form of a supply by itself is fixed.
    #[cfg_attr(feature = "serde", serde(skip))]
    fields: Option<std::sync::Arc<[(Field, Amount)]>>,
}

impl Supply {
    /// A supply that puts `range` into the network, with no name and no cost.
    pub fn new(range: Interval) -> Self {
        Self { range, name: None, cost: None, fields: None }
    }

    /// Names it.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Gives it a cost, of the signed amount that it puts in. For one price, that is [`Cost::linear`].
    #[must_use]
    pub fn costing(self, cost: Cost) -> Self {
        Self { cost: Some(cost), ..self }
    }

    /// The same supply with another range.
    #[must_use]
    pub fn with_range(self, range: Interval) -> Self {
        Self { range, ..self }
    }

    /// The same supply with a value for a field.
    #[must_use]
    pub fn with_field(self, field: Field, value: impl Into<Amount>) -> Self {
        let others = self.fields().filter(|&(other, _)| other != field);
        let mut fields: Vec<_> = others.map(|(field, value)| (field, value.clone())).collect();
        fields.insert(fields.partition_point(|&(other, _)| other < field), (field, value.into()));
        Self { fields: Some(fields.into()), ..self }
    }

    /// The least and the most that it puts in.
    pub fn range(&self) -> &Interval {
        &self.range
    }

    /// Its name, which need not be unique.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its cost.
    pub fn cost(&self) -> Option<&Cost> {
        self.cost.as_ref()
    }

    /// Its value for a field.
    pub fn field(&self, field: Field) -> Option<&Amount> {
        self.fields().find(|&(other, _)| other == field).map(|(_, value)| value)
    }

    /// The fields that it has, with their values.
    pub fn fields(&self) -> impl Iterator<Item = (Field, &Amount)> + Clone {
        self.fields.iter().flat_map(|fields| fields.iter()).map(|(field, value)| (*field, value))
    }

    fn is_plain(&self) -> bool {
        self.name.is_none() && self.cost.is_none() && self.fields.is_none()
    }
}

impl Network {
    /// The range of what a node puts into the network, if it has one: the sum of its supplies. A negative supply consumes.
    pub fn supply(&self, node: NodeId) -> Option<&Interval> {
        self.supplies.get(&node)
    }

    /// The nodes that have a supply, in order, each with the sum of its supplies.
    pub fn supplies(&self) -> impl ExactSizeIterator<Item = (NodeId, &Interval)> + Clone {
        self.supplies.iter().map(|(&node, range)| (node, range))
    }

    /// Each of a node's supplies, in the order of adding.
    pub fn supplies_at(&self, node: NodeId) -> impl Iterator<Item = Supply> + Clone {
        let separate = self.separate.get(&node);
        let only = self.supply(node).filter(|_| separate.is_none()).cloned().map(Supply::new);
        separate.into_iter().flatten().cloned().chain(only)
    }

    /// Every supply of every node, in the order of the nodes. Elsewhere a supply is known by its position in this list.
    pub fn separate_supplies(&self) -> impl Iterator<Item = (NodeId, Supply)> + Clone {
        let at = |&node: &NodeId| self.supplies_at(node).map(move |supply| (node, supply));
        self.supplies.keys().flat_map(at)
    }

    /// The range and the cost of each of the [`separate_supplies`](Self::separate_supplies), with no copy and no search.
    #[doc(hidden)]
    pub fn supply_terms(&self) -> impl Iterator<Item = (NodeId, &Interval, Option<&Cost>)> {
        let mut lists = self.separate.iter().peekable();
        self.supplies().flat_map(move |(node, sum)| {
            let list = lists.next_if(|&(&owner, _)| owner == node).map_or(&[][..], |(_, it)| it);
            let only = list.is_empty().then_some((node, sum, None));
            list.iter().map(move |supply| (node, &supply.range, supply.cost())).chain(only)
        })
    }

    /// Changes, adds or removes the supply of a node, or of the [declared node](Self::declared_node) that it serves. It
    /// replaces all the node's supplies, with their names and costs.
    pub fn set_supply(&mut self, node: NodeId, supply: Option<Interval>) {
        self.set_supplies(node, supply.map(Supply::new));
    }

    /// Replaces all the supplies of a node, or of the [declared node](Self::declared_node) that it serves.
    pub fn set_supplies(&mut self, node: NodeId, supplies: impl IntoIterator<Item = Supply>) {
        assert!(node.index() < self.node_count(), "{node:?} is not in this network");
        let node = self.declared_node(node);
        self.supplies.remove(&node);
        self.separate.remove(&node);
        supplies.into_iter().for_each(|supply| self.add_separate_supply(node, supply));
    }

    pub(super) fn add_separate_supply(&mut self, node: NodeId, supply: Supply) {
        let before = self.add_to_sum(node, &supply.range);
        if before.is_some() || !supply.is_plain() {
            let list = self.separate.entry(node);
            list.or_insert_with(|| Vec::from_iter(before.map(Supply::new))).push(supply);
        }
    }

    /// Adds `range` to the node's last supply if that has no name, cost or field, and else beside it.
    pub(super) fn add_plain_supply(&mut self, node: NodeId, range: Interval) {
        self.add_to_sum(node, &range);
        let Some(list) = self.separate.get_mut(&node) else { return };
        match list.last_mut().filter(|last| last.is_plain()) {
            Some(last) => last.range = &last.range + &range,
            None => list.push(Supply::new(range)),
        }
    }

    /// Gives the sum as it was.
    fn add_to_sum(&mut self, node: NodeId, range: &Interval) -> Option<Interval> {
        let sum = self.supply(node).map_or_else(|| range.clone(), |before| before + range);
        self.supplies.insert(node, sum)
    }
}
