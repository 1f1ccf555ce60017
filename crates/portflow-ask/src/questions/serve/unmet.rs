//! The demands and the forced producers that fall short, in each form of an answer.

use std::io::{self, Write};

use portflow::{Amount, Network, Supply, Unmet};
use portflow_formats::{Cell, TableWriter};
use serde::Serialize;

use crate::json::geojson::Map;
use crate::json::pieces::{NodeName, Values};
use crate::text::{Page, node_name};

#[derive(Debug, Clone)]
pub(crate) struct Unmets<'a> {
    network: &'a Network,
    short: &'a [Unmet],
    stranded: &'a [Unmet],
    supplies: Vec<Supply>,
}

#[derive(Serialize)]
struct Row<'a> {
    node: NodeName<'a>,
    #[serde(flatten)]
    amounts: Values,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

impl<'a> Unmets<'a> {
    pub(crate) fn new(network: &'a Network, short: &'a [Unmet], stranded: &'a [Unmet]) -> Self {
        let supplies = network.separate_supplies().map(|(_, supply)| supply).collect();
        Self { network, short, stranded, supplies }
    }

    fn port(&self, unmet: &Unmet) -> Option<&'a str> {
        self.network.arc(unmet.port()?).name()
    }

    fn supply(&self, unmet: &Unmet) -> Option<&str> {
        self.supplies[unmet.supply()?].name()
    }

    /// The fields `short` and `curtailed`.
    pub(crate) fn json(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Lists<'a> {
            short: Vec<Row<'a>>,
            curtailed: Vec<Row<'a>>,
        }
        let rows = |list: &[Unmet], [asked, missing]: [&str; 2]| {
            let row = |unmet: &Unmet| Row {
                node: NodeName::of(self.network, unmet.node()),
                amounts: Values(vec![
                    (asked.into(), unmet.asked().into()),
                    (missing.into(), unmet.missing().into()),
                ]),
                port: self.port(unmet),
                name: self.supply(unmet),
            };
            list.iter().map(row).collect()
        };
        Lists {
            short: rows(self.short, ["demand", "unserved"]),
            curtailed: rows(self.stranded, ["forced", "stranded"]),
        }
    }

    /// A row for each.
    pub(crate) fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let header = ["node", "name", "demand", "unserved", "forced", "stranded"];
        let mut table = TableWriter::new(output, &header)?;
        for (list, column) in [(self.short, 2), (self.stranded, 4)] {
            for unmet in list {
                let (node, mut cells) =
                    (NodeName::of(self.network, unmet.node()), [Cell::Text(""); 6]);
                cells[0] = Cell::Text(&node);
                cells[1] = Cell::Text(self.port(unmet).or(self.supply(unmet)).unwrap_or(""));
                (cells[column], cells[column + 1]) =
                    (Cell::Amount(unmet.asked()), Cell::Amount(unmet.missing()));
                table.row(cells)?;
            }
        }
        table.finish()
    }

    /// Gives each node `unserved` and `stranded`.
    pub(crate) fn add_to(&self, map: &mut Map<'_>) {
        for (key, list) in [("unserved", self.short), ("stranded", self.stranded)] {
            let mut missing = vec![Amount::ZERO; self.network.declared_nodes().len()];
            list.iter().for_each(|unmet| missing[unmet.node().index()] += unmet.missing());
            self.network
                .nodes()
                .zip(&missing)
                .for_each(|(node, amount)| map.node(node, key, amount));
        }
    }

    /// One of the lists for a person, the greatest shortfall first.
    pub(crate) fn write(
        &self,
        page: &mut Page<'_>,
        title: &str,
        list: &[Unmet],
        figure: fn(&Amount) -> String,
    ) -> io::Result<()> {
        let line = |unmet: &Unmet| {
            let (node, name) =
                (node_name(self.network, unmet.node()), self.port(unmet).or(self.supply(unmet)));
            let who = match name.filter(|&name| name != self.network.node_name(unmet.node())) {
                Some(name) if !self.network.is_hub(unmet.node()) => format!("{name} at {node}"),
                Some(name) => name.to_owned(),
                None => node,
            };
            format!("{who} : {} of {}", figure(unmet.missing()), figure(unmet.asked()))
        };
        let mut list = Vec::from_iter(list);
        list.sort_by(|one, other| other.missing().cmp(one.missing()));
        page.section(title, list.into_iter().map(line))
    }
}
