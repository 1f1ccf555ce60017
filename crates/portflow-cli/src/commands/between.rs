//! `portflow flow --between`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use portflow::{Amount, Network, NodeId};
use portflow_io::results::PairFlowsResult;
use portflow_io::{Format, WriteError, read_pairs};
use tracing::debug_span;

use crate::answer::{Answer, OutputArgs, csv_or_json};
use crate::input::{Costs, NetworkArgs, Purpose, source};
use crate::names::node_name;
use crate::text::{grouped, write_rows};
use crate::{Context, Kind, Status};

pub(super) fn run(
    file: &Path,
    input: &NetworkArgs,
    output: &OutputArgs,
    context: &Context,
) -> Result<Status> {
    let destination = output.destination(&["json", "csv"])?;
    ensure!(
        file != "-" || input.files.iter().all(|file| file != "-"),
        "standard input can hold the network or the pairs, but not both"
    );
    let reading = input.reading(context, Purpose::Links, Costs::Ignored)?;
    let network = reading.network();
    let read = || read_pairs(source(file), network, &input.read.options());
    let pairs = debug_span!("read pairs").in_scope(read)?;
    context.has_read(file, Kind::Other);
    pairs.warnings().iter().for_each(|warning| context.console.warn(warning));
    if network.ports().len() + network.supplies().len() > 0 {
        context.console.note("a flow between two nodes leaves out the ports and the supplies");
    }

    let pairs = pairs.as_slice();
    let prepared = context.solver.prepare_with_zones(network, reading.zones())?;
    let values =
        debug_span!("flows", pairs = pairs.len()).in_scope(|| prepared.max_flows(pairs))?;
    destination.deliver(context, &Found { network, pairs, values: &values })?;
    Ok(Status::Yes)
}

struct Found<'a> {
    network: &'a Network,
    pairs: &'a [(NodeId, NodeId)],
    values: &'a [Amount],
}

impl Answer for Found<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        if self.pairs.is_empty() {
            return writeln!(output, "the file lists no pairs");
        }
        writeln!(output, "the most that can flow between each pair, by itself:")?;
        let lines = self.pairs.iter().zip(self.values).map(|(&(from, to), value)| {
            let [from, to] = [from, to].map(|node| node_name(self.network, node));
            format!("{from} to {to} : {}", grouped(value))
        });
        write_rows(output, lines, self.pairs.len(), rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        let result = PairFlowsResult::new(self.network, self.pairs, self.values);
        csv_or_json!(result, format, output)
    }
}
