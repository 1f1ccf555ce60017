//! `portflow outages`.

use std::borrow::Cow;
use std::io::{self, Write};

use anyhow::{Result, bail};
use portflow::{Direction, Interval, Loss, Network, Outage, Outages, Upgrade, pinned, port_labels};
use portflow_io::{Cell, Format, TableWriter, WriteError};
use serde::Serialize;

use crate::answer::{Answer, OutputArgs, feasible, write_rows};
use crate::input::{NetworkArgs, assignment};
use crate::json::{self, ArcName, List, Number, Range};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Lose each node instead of each arc
    #[arg(long)]
    nodes: bool,
    /// Fix a port's value, to see which losses make it impossible; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// List the arcs whose upgrade alone would raise the maximum flow instead
    #[arg(long, conflicts_with = "nodes")]
    upgrades: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let destination = args.output.destination(&["json", "csv"])?;
    let network = &args.input.network(context)?;
    let at = assignment(&args.at, &port_labels(network))?;
    let has_inputs = network.ports().any(|port| port.direction() == Direction::In);
    if args.upgrades {
        if !has_inputs {
            bail!(
                "--upgrades needs an `in` port, whose flow is to be raised: add one with --in NODE"
            );
        }
        let network = feasible!(context, network, pinned(network, &at)?);
        let mut upgrades = feasible!(context, &network, context.solver.upgrades(&network)?);
        upgrades.retain(|upgrade| {
            network.arc(upgrade.arc()).port().is_none_or(|port| at.get(port.name()).is_none())
        });
        destination.deliver(context, &Upgrades { network: &network, upgrades })?;
    } else {
        let solver = &context.solver;
        let outcome = if args.nodes {
            solver.node_outages(network, &at)?
        } else {
            solver.arc_outages(network, &at)?
        };
        let outages = feasible!(context, network, outcome);
        destination.deliver(
            context,
            &Losses {
                network,
                outages,
                has_inputs,
                is_pinned: !args.at.is_empty(),
                of_nodes: args.nodes,
            },
        )?;
    }
    Ok(Status::Yes)
}

struct Losses<'a> {
    network: &'a Network,
    outages: Outages,
    has_inputs: bool,
    is_pinned: bool,
    of_nodes: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Lost<'a> {
    Arc {
        arc: usize,
        #[serde(flatten)]
        name: ArcName<'a>,
    },
    Node {
        node: Cow<'a, str>,
        name: Cow<'a, str>,
    },
}

impl Losses<'_> {
    fn lost(&self, outage: &Outage) -> Lost<'_> {
        match outage.loss() {
            Loss::Arc(arc) => Lost::Arc {
                arc: arc.index(),
                name: ArcName::new(self.network, self.network.arc(arc)),
            },
            Loss::Node(node) => Lost::Node {
                node: self.network.node_name(node),
                name: self.network.node_name(node),
            },
        }
    }

    fn flow<'a>(&self, range: Option<&'a Interval>) -> Option<&'a Interval> {
        range.filter(|_| self.has_inputs)
    }

    fn line(&self, outage: &Outage) -> String {
        let name = match outage.loss() {
            Loss::Arc(arc) if self.network.arc(arc).name().is_none() => {
                format!("{} (#{})", self.network.arc(arc), arc.index())
            }
            Loss::Arc(arc) => self.network.arc(arc).to_string(),
            Loss::Node(node) => self.network.node_name(node).into_owned(),
        };
        match outage.flow() {
            Some(flow) => format!("without {name} : {flow}"),
            None if self.is_pinned => format!("without {name} : the assignment is impossible"),
            None => format!("without {name} : infeasible"),
        }
    }

    fn write_csv(&self, output: &mut dyn Write) -> io::Result<()> {
        let lost: &[&str] = if self.of_nodes { &["node"] } else { &["arc", "name", "from", "to"] };
        let mut table = TableWriter::new(output, &[lost, &["feasible", "min", "max"]].concat())?;
        for outage in self.outages.rows() {
            let lost = self.lost(outage);
            let mut cells = match &lost {
                Lost::Arc { arc, name } => {
                    [Cell::Count(*arc)].into_iter().chain(name.cells()).collect()
                }
                Lost::Node { node, .. } => vec![Cell::Text(node)],
            };
            cells.push(Cell::Text(if outage.flow().is_some() { "yes" } else { "no" }));
            let flow = self.flow(outage.flow());
            cells.extend(flow.map_or(["", ""].map(Cell::Text), |flow| {
                [flow.lower(), flow.upper()].map(Cell::Amount)
            }));
            table.row(cells)?;
        }
        table.finish()
    }
}

impl Answer for Losses<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if let Some(intact) = self.flow(Some(self.outages.intact())) {
            writeln!(output, "flow: {intact}\n")?;
        }
        let worst = self.outages.worst_first();
        write_rows(output, worst.iter().map(|outage| self.line(outage)), worst.len(), rows)?;
        let (harmless, all) = (self.outages.rows().len() - worst.len(), self.outages.rows().len());
        if self.has_inputs {
            return writeln!(output, "losses that change nothing: {harmless} of {all}");
        }
        writeln!(output, "losses that leave a feasible flow: {harmless} of {all}")?;
        writeln!(
            output,
            "there is no `in` port, so nothing else was tested: --in and --out give a flow to compare"
        )
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        #[derive(Serialize)]
        struct All<R> {
            feasible: bool,
            flow: Option<Range>,
            outages: R,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            lost: Lost<'a>,
            feasible: bool,
            flow: Option<Range>,
        }
        if format == Format::Csv {
            return Ok(self.write_csv(output)?);
        }
        let range = |range| self.flow(range).map(Range::from);
        let rows = self.outages.rows().iter();
        let rows = rows.map(|row| Row {
            lost: self.lost(row),
            feasible: row.flow().is_some(),
            flow: range(row.flow()),
        });
        Ok(json::write(
            output,
            &All { feasible: true, flow: range(Some(self.outages.intact())), outages: List(rows) },
        )?)
    }
}

struct Upgrades<'a> {
    network: &'a Network,
    upgrades: Vec<Upgrade>,
}

impl Answer for Upgrades<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if self.upgrades.is_empty() {
            return writeln!(output, "no single upgrade raises the maximum flow");
        }
        let line = |upgrade: &Upgrade| {
            format!("upgrading {} : up to {} more", self.network.arc(upgrade.arc()), upgrade.gain())
        };
        write_rows(output, self.upgrades.iter().map(line), self.upgrades.len(), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        #[derive(Serialize)]
        struct All<'a> {
            feasible: bool,
            upgrades: Vec<Row<'a>>,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            /// A node's capacity is no arc of the input.
            arc: Option<usize>,
            #[serde(flatten)]
            name: ArcName<'a>,
            gain: Number,
        }
        let upgrades = self.upgrades.iter().map(|upgrade| {
            let arc = self.network.arc(upgrade.arc());
            let index = (!arc.is_auxiliary()).then_some(arc.id().index());
            Row { arc: index, name: ArcName::new(self.network, arc), gain: upgrade.gain().into() }
        });
        if format != Format::Csv {
            return Ok(json::write(output, &All { feasible: true, upgrades: upgrades.collect() })?);
        }
        let mut table = TableWriter::new(output, &["arc", "name", "from", "to", "gain"])?;
        for Row { arc, name, gain } in upgrades {
            table.row(
                [arc.map_or(Cell::Text(""), Cell::Count)]
                    .into_iter()
                    .chain(name.cells())
                    .chain([Cell::Amount(&gain.0)]),
            )?;
        }
        Ok(table.finish()?)
    }
}
