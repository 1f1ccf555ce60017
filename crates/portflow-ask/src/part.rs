//! What questions are asked about.

use std::sync::Arc;

use portflow::physics::Equivalent;
use portflow::{
    CompactTyping, Contract, GradedTyping, Network, NodeId, PortLabel, Typing, port_labels,
};
use portflow_formats::{Domain, Snapshot};
use serde::{Deserialize, Serialize};

use crate::Originals;
use crate::error::{Asked, refuse};

/// A network, a typing or a contract, with a name for messages. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct Part {
    pub(crate) name: String,
    pub(crate) held: Held,
    pub(crate) facts: Facts,
}

/// What a part is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Held {
    /// A network.
    Network(Arc<Network>),
    /// A principal typing, as tables.
    Typing(Arc<Typing>),
    /// A principal typing, at any number of ports.
    Compact(Arc<CompactTyping>),
    /// A contract.
    Contract(Arc<Contract>),
    /// A typing under physics. Every question about it obeys physics.
    Physical(Arc<Equivalent>),
}

macro_rules! holds {
    ($($variant:ident($type:ty)),*) => {$(
        impl From<$type> for Held {
            fn from(it: $type) -> Self {
                Self::$variant(it.into())
            }
        }
    )*};
}
holds!(Physical(Equivalent));
holds!(Network(Network), Typing(Typing), Compact(CompactTyping), Contract(Contract));

/// What a part's files said beside it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Facts {
    /// The nodes that no flow may pass through. Their links may be closed, except for those of ports.
    pub zones: Vec<NodeId>,
    /// The same network with those links open, if they are closed.
    pub open: Option<Arc<Network>>,
    /// The network with the supplies that its files hold, where it was read without them and their sizes are wanted.
    #[serde(skip)]
    pub(crate) with_supplies: Option<Arc<Network>>,
    /// Why the files gave no costs.
    pub cost_fault: Option<String>,
    /// Why the values of some fields could not be read, each after its field's name.
    pub field_faults: Vec<(String, String)>,
    /// Whether the user named the field that holds them.
    pub is_cost_named: bool,
    /// The unit to which a table of flows is converted, if it has units of its own.
    pub flow_unit: Option<String>,
    /// What the model left out of the networks behind a typing.
    pub left_out: Vec<String>,
    /// The arcs and supplies that were set or closed, and that no series may change.
    pub edited: Vec<portflow::Element>,
    pub(crate) own_steps: Option<Arc<crate::steps::Snapshots>>,
    /// The guarantees of a typing that has some.
    #[serde(skip)]
    pub graded: Option<Arc<GradedTyping>>,
    /// The saved typings that were given with it.
    #[serde(with = "crate::beside")]
    pub beside: Vec<Part>,
    /// The files.
    #[serde(skip)]
    pub originals: Originals,
    #[serde(skip)]
    pub(crate) snapshots: Arc<[Snapshot]>,
    #[serde(skip)]
    pub(crate) domain: Option<Domain>,
    /// How to add ports, if the files had none.
    #[serde(skip)]
    pub(crate) port_hint: Option<String>,
    /// Whether reading has refused or noted any lack of costs.
    #[serde(skip)]
    pub(crate) are_costs_vetted: bool,
}

impl Part {
    /// From a network, a typing or a contract.
    pub fn new(name: impl Into<String>, held: impl Into<Held>) -> Self {
        Self { name: name.into(), held: held.into(), facts: Facts::default() }
    }

    /// From a typing with guarantees. A question that loses no arcs takes it as its plain typing.
    pub fn graded(name: impl Into<String>, typing: Arc<GradedTyping>) -> Self {
        let mut part = Self::new(name, typing.plain().clone());
        part.facts.graded = Some(typing);
        part
    }

    /// Its guarantees, if it is a typing that has some.
    pub fn guarantees(&self) -> Option<&Arc<GradedTyping>> {
        self.facts.graded.as_ref()
    }

    /// What it is.
    pub fn held(&self) -> &Held {
        &self.held
    }

    /// With what its files said.
    #[doc(hidden)]
    #[must_use]
    pub fn with_facts(self, facts: Facts) -> Self {
        Self { facts, ..self }
    }

    /// What its files said.
    #[doc(hidden)]
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The network, if it is one.
    pub fn network(&self) -> Option<&Arc<Network>> {
        if let Held::Network(network) = &self.held { Some(network) } else { None }
    }

    /// The typing under physics, if it is one.
    pub(crate) fn equivalent(&self) -> Option<&Arc<Equivalent>> {
        if let Held::Physical(typing) = &self.held { Some(typing) } else { None }
    }

    /// The network to ask physics of: its own, or the reduced one of a typing under physics.
    pub(crate) fn with_laws(&self) -> Option<&Arc<Network>> {
        self.network().or_else(|| self.equivalent().map(|typing| typing.network()))
    }

    /// Its ports.
    pub fn ports(&self) -> Vec<PortLabel> {
        match &self.held {
            Held::Network(network) => port_labels(network),
            Held::Physical(typing) => port_labels(typing.network()),
            Held::Typing(typing) => typing.ports().to_vec(),
            Held::Compact(typing) => typing.ports().to_vec(),
            Held::Contract(contract) => contract.ports().to_vec(),
        }
    }

    /// The part of a question that takes one.
    pub(crate) fn only(parts: &[Self]) -> Asked<&Self> {
        match parts {
            [only] => Ok(only),
            [_, saved, ..] if saved.network().is_none() => refuse(format_args!(
                "this question takes one part, and not {} beside it",
                saved.name
            )),
            _ => refuse(format_args!("this question takes one part, not {}", parts.len())),
        }
    }

    /// For a question about nodes and arcs.
    pub(crate) fn graph(&self) -> Asked<&Arc<Network>> {
        match self.network() {
            Some(network) => Ok(network),
            None => refuse(format_args!("{} has no arcs, and this question needs some", self.name)),
        }
    }

    /// For a question that leaves ports and supplies out: the network with the links of its zones open.
    pub(crate) fn links(&self) -> Asked<&Arc<Network>> {
        self.facts.open.as_ref().map_or_else(|| self.graph(), Ok)
    }

    /// Anything but a contract, as the library takes it.
    pub(crate) fn principal(&self) -> Option<portflow::Part<'_>> {
        match &self.held {
            Held::Network(network) => Some((&**network).into()),
            Held::Typing(typing) => Some((&**typing).into()),
            Held::Compact(typing) => Some((&**typing).into()),
            Held::Contract(_) | Held::Physical(_) => None,
        }
    }
}
