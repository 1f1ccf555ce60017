//! The optional numbers of arcs, nodes and supplies. A network without any stores nothing.

use std::collections::BTreeMap;
use std::fmt;

use portflow_number::Amount;

use super::{Arc, ArcId, Network, NetworkBuilder, NodeId, set_cell};

macro_rules! fields {
    ($($(#[$doc:meta])* $field:ident = $name:literal,)*) => {
        /// An optional number that an arc, a node or a supply may have.
        ///
        /// Each question says which fields it obeys, and checks their values. The others are only carried along.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Field {
            $($(#[$doc])* $field,)*
        }

        impl Field {
            /// Every field.
            pub const ALL: &[Self] = &[$(Self::$field),*];

            /// Its name in files and in results.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$field => $name,)*
                }
            }
        }
    };
}

fields! {
    /// Makes an arc a *line*: `reactance × flow = angle(from) − angle(to) − shift`.
    Reactance = "reactance",
    /// The angle by which a line's phase is shifted.
    Shift = "shift",
    /// The least `angle(from) − angle(to)` of a line.
    AngleMin = "angle_min",
    /// The greatest `angle(from) − angle(to)` of a line.
    AngleMax = "angle_max",
    /// The share of an arc's flow that arrives.
    Efficiency = "efficiency",
    /// What an arc takes from its `to` end whatever its flow, unless it is switched out or lost.
    FixedLoss = "fixed_loss",
    /// How many equal circuits, side by side, an arc stands for.
    Circuits = "circuits",
    /// What a supply puts in, or a controllable arc carries, in the file's own dispatch.
    SetPoint = "set_point",
    /// Not 0 at a node that takes up the imbalance of its island.
    Reference = "reference",
    /// Not 0 for an arc that is never lost.
    Reliable = "reliable",
    /// The probability that an arc or a supply is out.
    OutageRate = "outage_rate",
    /// The mean length of an outage, in hours.
    RepairHours = "repair_hours",
    /// The cost of each unit by which an arc or a producer is widened.
    BuildCost = "build_cost",
    /// The most by which it may be widened.
    BuildLimit = "build_limit",
    /// How far each unit that is built raises the upper bound. It is 1 by default.
    BuildGain = "build_gain",
    /// How far it lowers the lower bound. It is 1 by default for an arc that is open backwards, and else 0.
    BuildBackGain = "build_back_gain",
    /// The size from which building starts, where the bounds are stated for the greatest size. For building they are then
    /// the gains times this.
    BuildFrom = "build_from",
    /// For a supply that stands in for a store, how far each unit that is built raises the store's greatest level.
    BuildEnergy = "build_energy",
    /// The time to travel an empty arc. Under load it takes `time × (1 + b × (load / capacity)^power)`.
    Time = "time",
    /// The factor in the law of [`Time`](Self::Time).
    B = "b",
    /// The exponent in the law of [`Time`](Self::Time).
    Power = "power",
    /// What a trip pays for an arc.
    Toll = "toll",
    /// The length of an arc.
    Length = "length",
}

impl Field {
    /// The field of this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.name() == name)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A column for each field in use, only as long as its last value.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Columns(BTreeMap<Field, Vec<Option<Amount>>>);

impl Columns {
    #[inline]
    fn get(&self, field: Field, row: usize) -> Option<&Amount> {
        self.0.get(&field)?.get(row)?.as_ref()
    }

    fn row(&self, row: usize) -> impl Iterator<Item = (Field, &Amount)> + Clone {
        self.0.iter().filter_map(move |(&field, column)| Some((field, column.get(row)?.as_ref()?)))
    }

    #[inline]
    fn set(&mut self, field: Field, row: usize, value: Option<Amount>) {
        let column = self.0.entry(field).or_default();
        if let Some(value) = value {
            return set_cell(column, row, value);
        }
        column.get_mut(row).map(Option::take);
        while column.pop_if(|value| value.is_none()).is_some() {}
        if column.is_empty() {
            self.0.remove(&field);
        }
    }
}

impl Network {
    /// Whether any arc, node or supply has a value for `field`.
    pub fn has_field(&self, field: Field) -> bool {
        self.arc_fields.0.contains_key(&field)
            || self.node_fields.0.contains_key(&field)
            || self.separate.values().flatten().any(|supply| supply.field(field).is_some())
    }

    /// A node's value for a field.
    pub fn node_field(&self, node: NodeId, field: Field) -> Option<&Amount> {
        self.node_fields.get(field, node.index())
    }

    /// The fields that a node has, with their values.
    pub fn node_fields(&self, node: NodeId) -> impl Iterator<Item = (Field, &Amount)> + Clone {
        self.node_fields.row(node.index())
    }

    /// Changes, adds or removes a field of an arc or a port.
    ///
    /// # Panics
    /// If the arc is [auxiliary](Arc::is_auxiliary), or not in this network.
    pub fn set_field(&mut self, arc: ArcId, field: Field, value: Option<Amount>) {
        assert!(!self.arc(arc).is_auxiliary(), "{arc:?} is no declared arc of this network");
        self.arc_fields.set(field, arc.index(), value);
    }
}

impl<'a> Arc<'a> {
    /// The arc's value for a field.
    #[inline]
    pub fn field(self, field: Field) -> Option<&'a Amount> {
        self.network.arc_fields.get(field, self.id.index())
    }

    /// The fields that the arc has, with their values.
    pub fn fields(self) -> impl Iterator<Item = (Field, &'a Amount)> + Clone {
        self.network.arc_fields.row(self.id.index())
    }
}

impl NetworkBuilder {
    /// Gives an arc or a port a value for a field.
    #[inline]
    pub fn field(&mut self, arc: ArcId, field: Field, value: impl Into<Amount>) {
        if self.knows(arc) {
            self.network.arc_fields.set(field, arc.index(), Some(value.into()));
        }
    }

    /// Gives a node a value for a field.
    pub fn node_field(
        &mut self,
        node: impl super::IntoNode,
        field: Field,
        value: impl Into<Amount>,
    ) {
        let node = self.node(node);
        self.network.node_fields.set(field, node.index(), Some(value.into()));
    }
}
