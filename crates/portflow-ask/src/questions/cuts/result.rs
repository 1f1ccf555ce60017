//! The weakest cut, and the cut tree.

use std::io::{self, Write};

use portflow::{Amount, Network, TreeEdge, WeakestCut};
use serde::{Serialize, Serializer};

use crate::form::Forms;
use crate::json::pieces::{ArcName, List, NodeName, Number, Side};
use portflow_formats::{Cell, TableWriter};

/// The result of `cuts`.
#[derive(Debug, Clone)]
pub struct WeakestCutResult<'a> {
    network: &'a Network,
    weakest: &'a WeakestCut,
}

impl<'a> WeakestCutResult<'a> {
    /// For the network that has this cut.
    pub fn new(network: &'a Network, weakest: &'a WeakestCut) -> Self {
        Self { network, weakest }
    }

    /// Why the value is not positive, if it is not.
    pub fn reason(&self) -> Option<&'static str> {
        let (value, arcs) = (self.weakest.value(), self.weakest.cut().arcs());
        let bounds = || arcs.iter().map(|&arc| self.network.arc(arc).bounds());
        let is_closed = bounds().all(|bounds| *bounds == portflow::Interval::ZERO);
        let is_forced = bounds().any(|bounds| !bounds.contains(&Amount::ZERO));
        Some(match value {
            value if value.is_positive() => return None,
            value if value.is_negative() => {
                "bounds force more into these nodes than can leave them"
            }
            _ if arcs.is_empty() => {
                "these nodes are a loose piece, which no arc joins to the others"
            }
            _ if is_closed => "every arc between these nodes and the others is closed",
            _ if is_forced => "bounds force as much into these nodes as can leave them",
            _ => "every open arc between these nodes and the others is one-way, and points inwards",
        })
    }
}

impl Forms for WeakestCutResult<'_> {
    /// A row for each arc of the cut, with what it can let out.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["arc", "name", "from", "to", "capacity"])?;
        for (&arc, capacity) in self.weakest.cut().arcs().iter().zip(self.weakest.capacities()) {
            let name = ArcName::new(self.network, self.network.arc(arc));
            table.row(
                [Cell::Count(arc.index())]
                    .into_iter()
                    .chain(name.cells())
                    .chain([Cell::Amount(capacity)]),
            )?;
        }
        table.finish()
    }
}

impl Serialize for WeakestCutResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a> {
            value: Number,
            cut: Side<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<&'static str>,
        }
        let cut = self.weakest.cut();
        let cut = Side::new(self.network, cut.nodes(), cut.arcs());
        All { value: self.weakest.value().into(), cut, reason: self.reason() }.serialize(serializer)
    }
}

/// The result of `cuts --tree`.
#[derive(Debug, Clone)]
pub struct CutTreeResult<'a> {
    network: &'a Network,
    tree: &'a [TreeEdge],
}

impl<'a> CutTreeResult<'a> {
    /// For the network that has this tree.
    pub fn new(network: &'a Network, tree: &'a [TreeEdge]) -> Self {
        Self { network, tree }
    }
}

impl Forms for CutTreeResult<'_> {
    /// A row for each edge.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["from", "to", "value"])?;
        for edge in self.tree {
            let [from, to] = edge.ends().map(|node| NodeName::of(self.network, node));
            table.row([Cell::Text(&from), Cell::Text(&to), Cell::Amount(edge.value())])?;
        }
        table.finish()
    }
}

impl Serialize for CutTreeResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<T> {
            tree: T,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            from: NodeName<'a>,
            to: NodeName<'a>,
            value: Number,
        }
        let rows = self.tree.iter().map(|edge| {
            let [from, to] = edge.ends().map(|node| NodeName::of(self.network, node));
            Row { from, to, value: edge.value().into() }
        });
        All { tree: List(rows) }.serialize(serializer)
    }
}
