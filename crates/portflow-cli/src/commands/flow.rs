//! `portflow flow`.

use std::io::{self, Write};

use anyhow::Result;
use portflow::{
    Amount, Arc, Direction, Flow, FlowQuery, Interval, Network, PortSet, pinned, port_labels,
};
use portflow_io::{Cell, Format, TableWriter, WriteError};
use serde::Serialize;

use crate::answer::{Answer, OutputArgs, bottleneck, feasible, listing, write_rows};
use crate::input::{NetworkArgs, assignment, port_names};
use crate::json::{self, ArcName, List, Number, Range, Side, Values};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Find a minimum flow instead of a maximum
    #[arg(long)]
    min: bool,
    /// Fix a port's value, and optimise over the ports left free; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Optimise the net inflow through these ports instead of the inputs: the bottleneck behind their type
    #[arg(long, value_name = "P,Q")]
    through: Option<String>,
    /// Give the cut with the largest source side instead of the smallest
    #[arg(long)]
    largest_cut: bool,
    /// Leave out the flow on each arc and the cut
    #[arg(long)]
    value_only: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let destination = args.output.destination(&["json", "csv"])?;
    let network = args.input.network(context)?;
    let ports = port_labels(&network);
    let inputs = || {
        ports
            .iter()
            .filter(|port| port.direction() == Direction::In)
            .map(|port| port.name())
            .collect()
    };
    let through: Vec<&str> =
        args.through.as_deref().map_or_else(inputs, |list| port_names(list, &ports));
    let set = PortSet::named(&ports, &through)?;
    let network = feasible!(context, &network, pinned(&network, &assignment(&args.at, &ports)?)?);

    let (range, flow) = if args.value_only {
        (feasible!(context, &network, context.solver.types(&network, &[set])?).remove(0), None)
    } else {
        let query = if args.min { FlowQuery::minimum() } else { FlowQuery::maximum() };
        let query = query.through(through.iter().copied()).largest_side(args.largest_cut);
        let flow = feasible!(context, &network, context.solver.flow(&network, &query)?);
        (flow.range().clone(), Some(flow))
    };
    let range = Some(range).filter(|_| !through.is_empty());
    destination
        .deliver(context, &Found { network: &network, range, flow, is_minimum: args.min })?;
    Ok(Status::Yes)
}

struct Found<'a> {
    network: &'a Network,
    /// There is none without a port to optimise.
    range: Option<Interval>,
    flow: Option<Flow>,
    is_minimum: bool,
}

impl Found<'_> {
    fn value(&self) -> Option<&Amount> {
        self.range.as_ref().map(|range| if self.is_minimum { range.lower() } else { range.upper() })
    }

    fn arcs(&self) -> impl Iterator<Item = (Arc<'_>, &Amount)> + Clone {
        let amounts = self.flow.as_ref().map_or(&[][..], Flow::arcs);
        self.network.arcs().zip(amounts).filter(|(arc, _)| !arc.is_auxiliary())
    }

    fn supplies(&self) -> impl Iterator<Item = (String, &Amount)> + Clone {
        let supplies = self.flow.as_ref().map_or(&[][..], Flow::supplies);
        supplies.iter().map(|(node, amount)| (self.network.node_name(*node).into_owned(), amount))
    }

    fn path(&self) -> Option<impl Iterator<Item = Arc<'_>>> {
        let path = self.flow.as_ref()?.unbounded_path()?;
        Some(path.iter().map(|&arc| self.network.arc(arc)).filter(|arc| !arc.is_auxiliary()))
    }

    fn side(&self) -> Option<Side<'_>> {
        let cut = self.flow.as_ref()?.cut().filter(|_| self.range.is_some())?;
        Some(Side::new(self.network, cut.nodes(), cut.arcs()))
    }

    fn write_json(&self, output: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Result<'a, A> {
            feasible: bool,
            flow: Option<Range>,
            value: Option<Number>,
            #[serde(flatten)]
            proof: Option<Proof<'a, A>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            path: Option<Vec<usize>>,
        }
        #[derive(Serialize)]
        struct Proof<'a, A> {
            arcs: A,
            supplies: Values,
            cut: Option<Side<'a>>,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            arc: ArcName<'a>,
            flow: Number,
        }
        let proof = self.flow.as_ref().filter(|flow| flow.value().is_finite()).map(|_| Proof {
            arcs: List(self.arcs().map(|(arc, flow)| Row {
                arc: ArcName::new(self.network, arc),
                flow: flow.into(),
            })),
            supplies: Values(self.supplies().map(|(node, amount)| (node, amount.into())).collect()),
            cut: self.side(),
        });
        let (flow, value) = (self.range.as_ref().map(Range::from), self.value().map(Number::from));
        let path = self.path().map(|path| path.map(|arc| arc.id().index()).collect());
        json::write(output, &Result { feasible: true, flow, value, proof, path })
    }

    fn write_csv(&self, output: &mut dyn Write) -> io::Result<()> {
        if self.flow.as_ref().is_none_or(|flow| !flow.value().is_finite()) {
            let mut table = TableWriter::new(output, &["min", "max"])?;
            self.range.iter().try_for_each(|range| {
                table.row([range.lower(), range.upper()].map(Cell::Amount))
            })?;
            return table.finish();
        }
        let mut table =
            TableWriter::new(output, &["kind", "name", "from", "to", "lower", "upper", "flow"])?;
        let mut row = |kind: &str, cells: [Cell<'_>; 3], bounds: &Interval, flow: &Amount| {
            let numbers = [bounds.lower(), bounds.upper(), flow].map(Cell::Amount);
            table.row([Cell::Text(kind)].into_iter().chain(cells).chain(numbers))
        };
        for (arc, flow) in self.arcs() {
            let kind = if arc.port().is_some() { "port" } else { "arc" };
            row(kind, ArcName::new(self.network, arc).cells(), arc.bounds(), flow)?;
        }
        for ((node, flow), (_, range)) in self.supplies().zip(self.network.supplies()) {
            row("supply", ["", "", &node].map(Cell::Text), range, flow)?;
        }
        table.finish()
    }
}

impl Answer for Found<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        match &self.range {
            Some(range) => writeln!(output, "flow: {range}")?,
            None => writeln!(
                output,
                "feasible; there is no `in` port to optimise, but --through takes any ports"
            )?,
        }
        let Some(flow) = &self.flow else { return Ok(()) };
        if let Some(value) = self.value() {
            writeln!(output, "{}: {value}", if self.is_minimum { "minimum" } else { "maximum" })?;
        }
        if let Some(path) = self.path() {
            return writeln!(output, "unbounded along: {}", listing(path, rows));
        }
        if let Some(side) = self.side() {
            writeln!(output, "bottleneck: {}", listing(bottleneck(self.network, flow), rows))?;
            writeln!(output, "source side: {}", listing(side.nodes, rows))?;
        }
        let arcs = self.arcs().filter(|(_, flow)| !flow.is_zero());
        let supplies = self.supplies().filter(|(_, amount)| !amount.is_zero());
        let count = arcs.clone().count() + supplies.clone().count();
        writeln!(
            output,
            "\n{}",
            if count == 0 { "no arc carries flow" } else { "arcs that carry flow:" }
        )?;
        let arcs = arcs.map(|(arc, flow)| format!("{arc} : {flow} of {}", arc.bounds()));
        let supplies = supplies.map(|(node, amount)| format!("supply at {node} : {amount}"));
        write_rows(output, arcs.chain(supplies), count, rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        if format == Format::Csv { self.write_csv(output) } else { self.write_json(output) }
            .map_err(WriteError::from)
    }
}
