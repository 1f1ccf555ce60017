//! A screening for programs.

use std::io::{self, Write};

use portflow::physics::{Loading, Loss, rounded};
use portflow::{Amount, ArcId, Network};
use portflow_formats::{Cell, TableWriter, WriteError};
use serde::{Serialize, Serializer};

use super::{Overloads, share};
use crate::json::geojson::Map;
use crate::json::pieces::{ArcName, List, NodeName, Number, Values};
use crate::questions::prelude::*;
use crate::text::arc_name;

#[derive(Serialize)]
pub(super) struct Line {
    arc: usize,
    flow: Number,
    loading: Number,
}

impl Line {
    pub(super) const HEADER: [&str; 4] = ["worst_arc", "worst_name", "flow", "loading"];

    pub(super) fn of(line: &Loading) -> Self {
        let (flow, loading) = (rounded(line.flow(), 0.0), share(line.loading()));
        Self { arc: line.arc().index(), flow: Number(flow), loading: Number(loading) }
    }
}

/// Writes a row of a table whose last columns are [`Line::HEADER`].
pub(super) fn write_row(
    table: &mut TableWriter<&mut dyn Write>,
    network: &Network,
    cells: &[Cell<'_>],
    worst: Option<&Loading>,
) -> io::Result<()> {
    let worst = worst.map(|line| (Line::of(line), arc_name(network, network.arc(line.arc()))));
    let last = worst.as_ref().map_or([Cell::Text(""); 4], |(line, name)| {
        [
            Cell::Count(line.arc),
            Cell::Text(name),
            Cell::Amount(&line.flow.0),
            Cell::Amount(&line.loading.0),
        ]
    });
    table.row(cells.iter().copied().chain(last))
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outage<'a> {
    Meshed {
        arc: usize,
        overloads: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        worst: Option<Line>,
        #[serde(skip_serializing_if = "Option::is_none")]
        added: Option<Line>,
    },
    Bridge {
        arc: usize,
        island: Vec<NodeName<'a>>,
        island_size: usize,
        imbalance: Number,
    },
}

impl Overloads {
    fn amount(&self, flow: f64) -> Amount {
        rounded(flow, self.screened.size())
    }

    fn outage(&self, loss: &Loss) -> Outage<'_> {
        let (arc, overloads) = (loss.arc().index(), loss.overloads());
        let [worst, added] = [loss.worst(), loss.added()].map(|line| line.map(Line::of));
        loss.island().map_or(Outage::Meshed { arc, overloads, worst, added }, |island| {
            Outage::Bridge {
                arc,
                island: island
                    .nodes()
                    .iter()
                    .map(|&node| NodeName::of(&self.network, node))
                    .collect(),
                island_size: island.size(),
                imbalance: Number(self.amount(island.imbalance())),
            }
        })
    }
}

impl Serialize for Overloads {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, A, O> {
            secure: bool,
            limit: Number,
            arcs: A,
            angles: Values<NodeName<'a>>,
            references: Vec<Reference<'a>>,
            overloaded: Vec<usize>,
            outages: O,
            #[serde(skip_serializing_if = "Option::is_none")]
            pairs: Option<Vec<Pair>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            islanding_pairs: Option<u64>,
        }
        #[derive(Serialize)]
        struct Arc<'a> {
            #[serde(flatten)]
            arc: ArcName<'a>,
            flow: Number,
            loading: Option<Number>,
        }
        #[derive(Serialize)]
        struct Reference<'a> {
            node: NodeName<'a>,
            amount: Number,
        }
        #[derive(Serialize)]
        struct Pair {
            arcs: [usize; 2],
            worst: Line,
        }
        let (network, screened) = (&*self.network, &self.screened);
        let arcs = network.declared_arcs().zip(screened.flows().iter().zip(screened.loadings()));
        let arcs = arcs.map(|(arc, (&flow, loading))| Arc {
            arc: ArcName::new(network, arc),
            flow: Number(self.amount(flow)),
            loading: loading.map(share).map(Number),
        });
        let angles = crate::questions::physics::together(screened.angles()).into_iter().map(Number);
        let references = screened.references().iter().map(|&(node, amount)| Reference {
            node: NodeName::of(network, node),
            amount: Number(self.amount(amount)),
        });
        let pairs = screened.pairs().map(|pairs| {
            pairs
                .iter()
                .map(|it| Pair { arcs: it.arcs().map(ArcId::index), worst: Line::of(it.worst()) })
                .collect()
        });
        let all = All {
            secure: screened.is_secure(),
            limit: Number(share(screened.limit())),
            arcs: List(arcs),
            angles: Values(
                network
                    .declared_nodes()
                    .map(|node| NodeName::of(network, node))
                    .zip(angles)
                    .collect(),
            ),
            references: references.collect(),
            overloaded: screened.overloaded().iter().map(|line| line.arc().index()).collect(),
            outages: List(screened.losses().iter().map(|loss| self.outage(loss))),
            pairs,
            islanding_pairs: screened.islanding_pairs(),
        };
        all.serialize(serializer)
    }
}

impl Forms for &Overloads {
    /// A row for each pair if there are any. Otherwise one with nothing lost, and one for each loss.
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let (network, screened, none) = (&*self.network, &self.screened, Cell::Text(""));
        if let Some(pairs) = screened.pairs() {
            let header = ["first_arc", "first_name", "second_arc", "second_name"];
            let mut table = TableWriter::new(output, &[header, Line::HEADER].concat())?;
            for pair in pairs {
                let [one, other] =
                    pair.arcs().map(|arc| (arc.index(), arc_name(network, network.arc(arc))));
                let cells = [
                    Cell::Count(one.0),
                    Cell::Text(&one.1),
                    Cell::Count(other.0),
                    Cell::Text(&other.1),
                ];
                write_row(&mut table, network, &cells, Some(pair.worst()))?;
            }
            return table.finish();
        }
        let header = ["arc", "name", "from", "to", "island_size", "imbalance", "overloads"];
        let mut table = TableWriter::new(output, &[&header[..], &Line::HEADER].concat())?;
        let intact = [none, none, none, none, none, none, Cell::Count(screened.overloaded().len())];
        write_row(&mut table, network, &intact, screened.overloaded().first())?;
        for loss in screened.losses() {
            let names = ArcName::new(network, network.arc(loss.arc()));
            let island = loss.island().map(|it| (it.size(), self.amount(it.imbalance())));
            let effect = match &island {
                Some((size, imbalance)) => [Cell::Count(*size), Cell::Amount(imbalance), none],
                None => [none, none, Cell::Count(loss.overloads())],
            };
            let cells = [&[Cell::Count(loss.arc().index())][..], &names.cells(), &effect].concat();
            write_row(&mut table, network, &cells, loss.worst())?;
        }
        table.finish()
    }

    /// Arcs have `flow` and `loading`, and for their own loss `overloads`, `worst_loading` and `island_size`.
    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let (screened, mut map) = (&self.screened, Map::new(&self.network));
        for (index, (&flow, loading)) in
            screened.flows().iter().zip(screened.loadings()).enumerate()
        {
            map.arc(ArcId::new(index), "flow", &self.amount(flow));
            loading.inspect(|&it| map.arc(ArcId::new(index), "loading", &share(it)));
        }
        for loss in screened.losses() {
            match loss.island() {
                Some(island) => map.arc(loss.arc(), "island_size", island.size()),
                None => map.arc(loss.arc(), "overloads", loss.overloads()),
            }
            loss.worst().inspect(|it| map.arc(loss.arc(), "worst_loading", &share(it.loading())));
        }
        map.write(output)
    }
}
