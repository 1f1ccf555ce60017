//! The upgrades that would help.

use std::io::{self, Write};

use portflow::{Network, Upgrade};
use serde::{Serialize, Serializer};

use crate::form::Forms;
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, List, Number};
use portflow_formats::{Cell, TableWriter, WriteError};

/// The result of `outages --upgrades`.
#[derive(Debug, Clone)]
pub struct UpgradesResult<'a> {
    network: &'a Network,
    upgrades: &'a [Upgrade],
}

#[derive(Serialize)]
struct Row<'a> {
    /// A node's capacity is no arc of the input.
    arc: Option<usize>,
    #[serde(flatten)]
    name: ArcName<'a>,
    gain: Number,
}

impl<'a> UpgradesResult<'a> {
    /// For the network that has these arcs.
    pub fn new(network: &'a Network, upgrades: &'a [Upgrade]) -> Self {
        Self { network, upgrades }
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone {
        self.upgrades.iter().map(|upgrade| {
            let arc = self.network.arc(upgrade.arc());
            let index = (!arc.is_auxiliary()).then_some(arc.id().index());
            Row { arc: index, name: ArcName::new(self.network, arc), gain: upgrade.gain().into() }
        })
    }
}

impl Forms for UpgradesResult<'_> {
    /// A row for each upgrade.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["arc", "name", "from", "to", "gain"])?;
        for Row { arc, name, gain } in self.rows() {
            let index = [arc.map_or(Cell::Text(""), Cell::Count)];
            table.row(index.into_iter().chain(name.cells()).chain([Cell::Amount(&gain.0)]))?;
        }
        table.finish()
    }

    /// The arcs that would help have a `gain` and a `rank`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = Map::new(self.network);
        for (upgrade, rank) in self.upgrades.iter().zip(1_usize..) {
            map.arc(upgrade.arc(), "gain", upgrade.gain());
            map.arc(upgrade.arc(), "rank", rank);
        }
        map.write(output)
    }
}

impl Serialize for UpgradesResult<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<R> {
            feasible: bool,
            upgrades: R,
        }
        All { feasible: true, upgrades: List(self.rows()) }.serialize(serializer)
    }
}
