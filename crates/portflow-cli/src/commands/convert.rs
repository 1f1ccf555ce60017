//! `portflow convert`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use portflow::Network;
use portflow_io::Format;
use serde::Serialize;

use crate::answer::{output_format, print_either, write_file};
use crate::input::NetworkArgs;
use crate::{Context, Status};

pub(super) const EXTENSIONS: &[&str] =
    &["json", "csv", "graphml", "dimacs", "max", "min", "dot", "gv"];

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write: .json, .csv, .graphml, .dimacs (or .max, .min) or .dot
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let format = output_format(&args.output, EXTENSIONS)?;
    save(
        &args.input.read.network(&args.input.files, context, false)?,
        &args.output,
        format,
        context,
    )
}

pub(super) fn save(
    network: &Network,
    path: &Path,
    format: Format,
    context: &Context,
) -> Result<Status> {
    #[derive(Serialize)]
    struct Saved {
        file: String,
        nodes: usize,
        arcs: usize,
        ports: usize,
    }
    let left_out =
        write_file(context, path, |output| portflow_io::write_network(network, format, output))?;
    left_out.iter().for_each(|what| context.console.warn(what));
    let nodes = network.declared_nodes().len();
    let ports = network.ports().len();
    let arcs = network.arcs().filter(|arc| !arc.is_auxiliary()).count() - ports;
    let saved = Saved { file: path.display().to_string(), nodes, arcs, ports };
    print_either(
        context,
        &saved,
        format_args!("{}: {nodes} nodes, {arcs} arcs, {ports} ports", path.display()),
    )?;
    Ok(Status::Yes)
}
