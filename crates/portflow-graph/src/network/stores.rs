//! Stores, which carry an amount from one step of time to the next. Questions about a single moment leave them out.

use std::collections::BTreeMap;

use portflow_number::Amount;

use super::{IntoNode, Network, NetworkBuilder, NodeId};

macro_rules! terms {
    ($($(#[$doc:meta])* $term:ident = $name:literal,)*) => {
        /// One of the numbers of a [`Store`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum StoreTerm {
            $($(#[$doc])* $term,)*
        }

        impl StoreTerm {
            /// Every term.
            pub const ALL: &[Self] = &[$(Self::$term),*];

            /// Its name in files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$term => $name,)*
                }
            }
        }
    };
}

terms! {
    /// The greatest level.
    Energy = "energy",
    /// The least level. It is 0 by default.
    Reserve = "reserve",
    /// The greatest rate of discharge. There is no limit by default.
    Power = "power",
    /// The greatest rate of charge. It is the [`Power`](Self::Power) by default.
    ChargePower = "charge_power",
    /// The level before the first step, unless the store is cyclic. It is 0 by default.
    Initial = "initial",
    /// The share of a charge that is stored. It is 1 by default.
    ChargeEfficiency = "charge_efficiency",
    /// The share of what leaves the store that reaches the node. It is 1 by default.
    DischargeEfficiency = "discharge_efficiency",
    /// The share of the level that is left after an hour. It is 1 by default.
    Retention = "retention",
    /// The rate at which the store fills by itself, as a reservoir does. Any of it may be spilt.
    Inflow = "inflow",
    /// The cost of each unit discharged.
    Cost = "cost",
    /// The cost of each unit charged.
    ChargeCost = "charge_cost",
    /// The cost of each unit of the level at the end of a step, for each hour of the step.
    HoldingCost = "holding_cost",
    /// The cost of each unit of inflow that is spilt.
    SpillCost = "spill_cost",
    /// What is emitted for each unit by which the last level is below the initial one.
    Emission = "emission",
}

impl StoreTerm {
    /// The term of this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|term| term.name() == name)
    }

    /// What a value must be, if `value` is not that.
    pub fn fault(self, value: &Amount) -> Option<&'static str> {
        let one = Amount::from(1);
        let (is_fit, rule) = match self {
            Self::Energy | Self::Power | Self::ChargePower => (!value.is_negative(), "0 or more"),
            Self::ChargeEfficiency | Self::DischargeEfficiency => {
                (value.is_positive() && *value <= one, "above 0 and at most 1")
            }
            Self::Retention => (!value.is_negative() && *value <= one, "from 0 to 1"),
            Self::Inflow => (value.is_finite() && !value.is_negative(), "finite, and 0 or more"),
            Self::Reserve => (*value < Amount::INFINITY, "below infinity"),
            _ => (value.is_finite(), "finite"),
        };
        (!is_fit).then_some(rule)
    }
}

/// A battery, a reservoir or a warehouse at a node. Over a step of some hours:
///
/// `level = retention^hours × the level before + hours × (charge_efficiency × charge − discharge / discharge_efficiency + inflow − spill)`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Store {
    name: Option<std::sync::Arc<str>>,
    terms: BTreeMap<StoreTerm, Amount>,
    is_cyclic: bool,
    replaces_supply: bool,
}

impl Store {
    /// An empty store that holds up to `energy`, with no limit on its power and no losses.
    pub fn new(energy: impl Into<Amount>) -> Self {
        let terms = BTreeMap::from([(StoreTerm::Energy, energy.into())]);
        Self { name: None, terms, is_cyclic: false, replaces_supply: false }
    }

    /// Names it.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The same store with a value for a term.
    #[must_use]
    pub fn with(mut self, term: StoreTerm, value: impl Into<Amount>) -> Self {
        self.terms.insert(term, value.into());
        self
    }

    /// Makes it end where it began, wherever that is.
    #[must_use]
    pub fn cyclic(self, is_cyclic: bool) -> Self {
        Self { is_cyclic, ..self }
    }

    /// Says that a supply of the same name at its node stands in for it wherever stores are left out.
    #[must_use]
    pub fn replacing_supply(self, replaces_supply: bool) -> Self {
        Self { replaces_supply, ..self }
    }

    /// Its name, which need not be unique.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its value for a term, or else the term's default.
    pub fn get(&self, term: StoreTerm) -> Amount {
        use StoreTerm::{ChargeEfficiency, ChargePower, DischargeEfficiency, Power, Retention};
        self.terms.get(&term).cloned().unwrap_or_else(|| match term {
            Power => Amount::INFINITY,
            ChargePower => self.get(Power),
            ChargeEfficiency | DischargeEfficiency | Retention => 1.into(),
            _ => Amount::ZERO,
        })
    }

    /// The terms that it was given, with their values.
    pub fn terms(&self) -> impl Iterator<Item = (StoreTerm, &Amount)> + Clone {
        self.terms.iter().map(|(&term, value)| (term, value))
    }

    /// Whether it ends where it began.
    pub fn is_cyclic(&self) -> bool {
        self.is_cyclic
    }

    /// Whether a supply [stands in](Self::replacing_supply) for it.
    pub fn replaces_supply(&self) -> bool {
        self.replaces_supply
    }

    /// The first term whose value is unfit, and what it must be.
    pub fn fault(&self) -> Option<(StoreTerm, &'static str)> {
        use StoreTerm::{Energy, Reserve};
        let own = self.terms().find_map(|(term, value)| Some((term, term.fault(value)?)));
        own.or((self.get(Reserve) > self.get(Energy)).then_some((Reserve, "at most `energy`")))
    }
}

impl Network {
    /// Every store, in the order of the nodes. Elsewhere a store is known by its position in this list.
    pub fn stores(&self) -> impl Iterator<Item = (NodeId, &Store)> + Clone {
        self.stores.iter().flat_map(|(&node, stores)| stores.iter().map(move |store| (node, store)))
    }

    /// A node's stores, in the order of adding.
    pub fn stores_at(&self, node: NodeId) -> &[Store] {
        self.stores.get(&node).map_or(&[], Vec::as_slice)
    }

    /// Whether any node has a store.
    pub fn has_stores(&self) -> bool {
        !self.stores.is_empty()
    }

    /// Replaces all the stores of a node, or of the [declared node](Self::declared_node) that it serves.
    pub fn set_stores(&mut self, node: NodeId, stores: impl IntoIterator<Item = Store>) {
        assert!(node.index() < self.node_count(), "{node:?} is not in this network");
        let (node, stores) = (self.declared_node(node), Vec::from_iter(stores));
        match stores.is_empty() {
            true => self.stores.remove(&node),
            false => self.stores.insert(node, stores),
        };
    }

    /// The positions in [`separate_supplies`](Self::separate_supplies) of the supplies that stores
    /// [replace](Store::replacing_supply), ascending. Of several with one name, those are the last.
    pub fn replaced_supplies(&self) -> Vec<usize> {
        let supplies: Vec<_> = self.separate_supplies().collect();
        let mut replaced = std::collections::BTreeSet::new();
        for (node, store) in self.stores().filter(|(_, store)| store.replaces_supply) {
            let end = supplies.partition_point(|&(other, _)| other <= node);
            let mut own = (0..end).rev().take_while(|&at| supplies[at].0 == node);
            own.find(|&at| supplies[at].1.name() == store.name() && replaced.insert(at));
        }
        replaced.into_iter().collect()
    }
}

impl NetworkBuilder {
    /// Gives a node one more store. The questions that use it check its terms.
    pub fn store(&mut self, node: impl IntoNode, store: Store) {
        let node = self.node(node);
        self.network.stores.entry(node).or_default().push(store);
    }
}
