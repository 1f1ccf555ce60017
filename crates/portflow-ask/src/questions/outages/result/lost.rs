//! The fields that tell what a row loses.

use std::borrow::Cow;

use portflow::{Contingency, Network, NodeId, Supply};
use serde::Serialize;

use crate::json::pieces::{ArcName, NodeName};
use portflow_formats::Cell;

/// What the rows of an outage study lose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LossKind {
    /// Each row is a [`Contingency::Arc`].
    Arcs,
    /// Each row is a [`Contingency::Pair`], and the JSON has `pairs` in place of `outages`.
    Pairs,
    /// Each row is a [`Contingency::Node`].
    Nodes,
    /// Each row is a [`Contingency::Group`].
    Groups,
    /// Each row is a [`Contingency::Supply`].
    Producers,
}

impl LossKind {
    pub(super) fn header(self) -> &'static [&'static str] {
        match self {
            Self::Arcs => &["arc", "name", "from", "to"],
            Self::Pairs => &["arc", "name", "from", "to", "arc_2", "name_2", "from_2", "to_2"],
            Self::Nodes => &["node"],
            Self::Groups => &["group", "nodes"],
            Self::Producers => &["supply", "name", "index"],
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Lost<'a> {
    Arc {
        arc: usize,
        #[serde(flatten)]
        name: ArcName<'a>,
    },
    Pair {
        arcs: [usize; 2],
        names: [ArcName<'a>; 2],
    },
    Node {
        node: NodeName<'a>,
        name: Cow<'a, str>,
    },
    Group {
        group: &'a str,
        size: usize,
    },
    Supply {
        supply: NodeName<'a>,
        name: Option<&'a str>,
        index: usize,
    },
}

impl<'a> Lost<'a> {
    pub(super) fn new(
        network: &'a Network,
        supplies: &'a [(NodeId, Supply)],
        lost: &'a Contingency,
    ) -> Option<Self> {
        let name = |arc| ArcName::new(network, network.arc(arc));
        Some(match *lost {
            Contingency::Arc(arc) => Self::Arc { arc: arc.index(), name: name(arc) },
            Contingency::Pair(arcs) => {
                Self::Pair { arcs: arcs.map(|arc| arc.index()), names: arcs.map(name) }
            }
            Contingency::Node(node) => {
                Self::Node { node: NodeName::of(network, node), name: network.node_name(node) }
            }
            Contingency::Group(ref group, ref nodes) => Self::Group { group, size: nodes.len() },
            Contingency::Supply(index) => {
                let (node, supply) = &supplies[index];
                Self::Supply { supply: NodeName::of(network, *node), name: supply.name(), index }
            }
            _ => return None,
        })
    }

    pub(super) fn cells(&self) -> Vec<Cell<'_>> {
        fn arc<'b>(
            (arc, name): (&usize, &'b ArcName<'_>),
        ) -> impl Iterator<Item = Cell<'b>> + use<'b> {
            [Cell::Count(*arc)].into_iter().chain(name.cells())
        }
        match self {
            Self::Arc { arc: index, name } => arc((index, name)).collect(),
            Self::Pair { arcs, names } => arcs.iter().zip(names).flat_map(arc).collect(),
            Self::Node { node, .. } => vec![Cell::Text(node)],
            Self::Group { group, size } => vec![Cell::Text(group), Cell::Count(*size)],
            Self::Supply { supply, name, index } => {
                vec![Cell::Text(supply), Cell::Text(name.unwrap_or("")), Cell::Count(*index)]
            }
        }
    }
}
