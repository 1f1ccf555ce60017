//! `portflow flow`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use portflow::{Cut, Direction, Flow, FlowQuery, Interval, Network, PortSet, pinned, port_labels};
use portflow_io::results::FlowResult;
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, OutputArgs, csv_or_json, feasible};
use crate::details::{DetailFlags, Details};
use crate::input::{NetworkArgs, assignment, port_names};
use crate::ledger::Ledger;
use crate::names::{arc_name, node_listing, node_name, own_nodes};
use crate::text::{counted, grouped, listing, section, write_rows};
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
    #[arg(long, conflicts_with_all = ["paths", "measures", "all_cuts"])]
    value_only: bool,
    /// Also list the minimum cuts
    #[arg(long)]
    all_cuts: bool,
    /// The most cuts to list
    #[arg(long, value_name = "K", default_value_t = 100, requires = "all_cuts", value_parser = clap::value_parser!(u32).range(..=100_000))]
    top: u32,
    /// Give the maximum flow between each pair of nodes in a table with the columns from and to
    #[arg(long, value_name = "FILE", conflicts_with_all = ["min", "at", "through", "largest_cut", "all_cuts", "paths", "measures"])]
    between: Option<PathBuf>,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    if let Some(file) = &args.between {
        return super::between::run(file, &args.input, &args.output, context);
    }
    let destination = args.output.destination(&["json", "csv", "geojson"])?;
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
    ensure!(
        !(args.all_cuts && through.is_empty()),
        "--all-cuts needs a flow to cut: add --in NODE and --out NODE, or see `portflow cuts` for the network as a whole"
    );
    let set = PortSet::named(&ports, &through)?;
    let network = feasible!(context, &network, pinned(&network, &assignment(&args.at, &ports)?)?);
    let (network, solver, top) = (&*network, &context.solver, args.top as usize);

    let query = if args.min { FlowQuery::minimum() } else { FlowQuery::maximum() };
    let query = query.through(through.iter().copied()).largest_side(args.largest_cut);
    let (range, flow) = if args.value_only {
        (feasible!(context, network, solver.types(network, &[set])?).remove(0), None)
    } else {
        let flow = feasible!(context, network, solver.flow(network, &query)?);
        (flow.range().clone(), Some(flow))
    };
    let cuts = if args.all_cuts {
        Some(feasible!(context, network, solver.minimum_cuts(network, &query, top + 1)?))
    } else {
        None
    };
    let details = args.details.of(network, flow.as_ref().map_or(&[], Flow::arcs));
    let (has_ports, is_maximum) = (!through.is_empty(), !args.min);
    let found = Found { network, range, has_ports, is_maximum, flow, details, cuts, top };
    destination.deliver(context, &found)?;
    Ok(Status::Yes)
}

struct Found<'a> {
    network: &'a Network,
    range: Interval,
    /// Without a port to optimise, the range and the cut say nothing.
    has_ports: bool,
    is_maximum: bool,
    flow: Option<Flow>,
    details: Details,
    /// One more than `top`, if there are so many.
    cuts: Option<Vec<Cut>>,
    top: usize,
}

impl Found<'_> {
    fn result(&self) -> FlowResult<'_> {
        let result = match &self.flow {
            Some(flow) => FlowResult::new(self.network, flow),
            None => FlowResult::of_range(self.network, &self.range, self.is_maximum),
        };
        let result = if self.has_ports { result } else { result.without_ports() };
        let result = self.cuts.iter().fold(result, |it, cuts| it.with_cuts(cuts, self.top));
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn write_arcs(&self, output: &mut dyn Write, flow: &Flow, rows: usize) -> io::Result<()> {
        let network = self.network;
        let arcs = network.declared_arcs().zip(flow.arcs());
        let arcs = arcs.filter(|(_, flow)| !flow.is_zero());
        let supplies = flow.supplies().iter().filter(|(_, amount)| !amount.is_zero());
        let count = arcs.clone().count() + supplies.clone().count();
        let title = if count == 0 { "no arc carries flow" } else { "arcs that carry flow:" };
        writeln!(output, "\n{title}")?;
        let arcs = arcs.map(|(arc, flow)| {
            format!("{} : {} of {}", arc_name(network, arc), grouped(flow), grouped(arc.bounds()))
        });
        let supplies = supplies.map(|(node, amount)| {
            format!("supply at {} : {}", node_name(network, *node), grouped(amount))
        });
        write_rows(output, arcs.chain(supplies), count, rows)
    }

    fn write_cuts(&self, output: &mut dyn Write, flow: &Flow, rows: usize) -> io::Result<()> {
        let Some(cuts) = &self.cuts else { return Ok(()) };
        let title = if cuts.len() > self.top {
            format!("minimum cuts (the first {}; --top gives more)", grouped(self.top))
        } else {
            "minimum cuts".to_owned()
        };
        let line = |cut: &Cut| {
            let side = counted(own_nodes(self.network, cut.nodes()).len(), "node");
            format!("after {side} : {}", Ledger::of_flow(self.network, flow, cut).line(rows))
        };
        section(output, title, cuts.iter().take(self.top).map(line), rows)
    }
}

impl Answer for Found<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let network = self.network;
        if self.has_ports {
            writeln!(output, "flow: {}", grouped(&self.range))?;
        } else {
            writeln!(
                output,
                "feasible; there is no `in` port to optimise, but --through takes any ports"
            )?;
        }
        let Some(flow) = &self.flow else { return Ok(()) };
        if self.has_ports {
            let end = if self.is_maximum { "maximum" } else { "minimum" };
            writeln!(output, "{end}: {}", grouped(flow.value()))?;
        }
        if let Some(path) = flow.unbounded_path() {
            let arcs = path.iter().map(|&arc| network.arc(arc)).filter(|arc| !arc.is_auxiliary());
            let names = arcs.map(|arc| arc_name(network, arc));
            return writeln!(output, "unbounded along: {}", listing(names, rows));
        }
        if let Some(cut) = flow.cut().filter(|_| self.has_ports) {
            writeln!(output, "bottleneck: {}", Ledger::of_flow(network, flow, cut).line(rows))?;
            writeln!(output, "source side: {}", node_listing(network, cut.nodes(), rows))?;
        }
        self.write_cuts(output, flow, rows)?;
        if self.cuts.is_none() && self.details.paths.is_none() {
            self.write_arcs(output, flow, rows)?;
        }
        self.details.write_plain(output, network, rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result(), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write_geojson(output)
    }
}
