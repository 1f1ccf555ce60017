//! `portflow cuts`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use portflow::{CutTreeError, Network, TreeEdge, WeakestCut};
use portflow_io::results::{CutTreeResult, WeakestCutResult};
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, OutputArgs, csv_or_json};
use crate::input::{Costs, NetworkArgs, Purpose};
use crate::ledger::Ledger;
use crate::names::{node_listing, node_name, own_nodes};
use crate::text::{grouped, write_rows};
use crate::{Context, Status};

/// The weakest cut of the whole network, or the tree of its minimum cuts
#[derive(Debug, clap::Args)]
#[command(after_help = example!("cuts fixtures/valley.json", "cuts fixtures/valley.json --tree"))]
pub(crate) struct Args {
    /// Give a Gomory-Hu tree, which has the maximum flow between every two nodes
    #[arg(long)]
    tree: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let destination = args.output.destination(&["json", "csv"])?;
    let network = &args.input.reading(context, Purpose::Links, Costs::Ignored)?.into_network();
    if network.declared_nodes().any(|node| network.node_capacity(node).is_some()) {
        context.console.warn("these cuts are of arcs alone, so node capacities are left out");
    }
    if args.tree {
        let edges = match context.solver.cut_tree(network) {
            Ok(edges) => edges,
            Err(CutTreeError::Refused(cause)) => return Err(cause.into()),
            Err(unlike) => bail!("{unlike}; --two-way lets every arc carry its capacity both ways"),
        };
        destination.deliver(context, &Tree { network, edges })?;
    } else {
        let Some(weakest) = context.solver.weakest_cut(network)? else {
            bail!("a cut needs two nodes, and this network has fewer")
        };
        destination.deliver(context, &Weakest { network, weakest })?;
    }
    Ok(Status::Yes)
}

struct Weakest<'a> {
    network: &'a Network,
    weakest: WeakestCut,
}

impl Answer for Weakest<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (network, cut) = (self.network, self.weakest.cut());
        writeln!(output, "weakest cut: {}", grouped(self.weakest.value()))?;
        let all = own_nodes(network, &network.declared_nodes().collect::<Vec<_>>());
        let others: Vec<_> =
            all.into_iter().filter(|node| cut.nodes().binary_search(node).is_err()).collect();
        if others.len() < cut.nodes().len() {
            writeln!(output, "out of: every node but {}", node_listing(network, &others, rows))?;
        } else {
            writeln!(output, "out of: {}", node_listing(network, cut.nodes(), rows))?;
        }
        let ledger = Ledger::of_bounds(network, cut, true);
        if !ledger.is_empty() {
            writeln!(output, "over: {}", ledger.line(rows))?;
        }
        let reason = WeakestCutResult::new(network, &self.weakest).reason();
        reason.map_or(Ok(()), |reason| writeln!(output, "because {reason}"))
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(WeakestCutResult::new(self.network, &self.weakest), format, output)
    }
}

struct Tree<'a> {
    network: &'a Network,
    edges: Vec<TreeEdge>,
}

impl Answer for Tree<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        writeln!(output, "the maximum flow between two nodes is the least value on their path:")?;
        let line = |edge: &TreeEdge| {
            let [from, to] = edge.ends().map(|node| node_name(self.network, node));
            format!("{from} -- {to} : {}", grouped(edge.value()))
        };
        write_rows(output, self.edges.iter().map(line), self.edges.len(), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(CutTreeResult::new(self.network, &self.edges), format, output)
    }
}
