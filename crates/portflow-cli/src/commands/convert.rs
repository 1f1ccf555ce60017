//! `portflow convert`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use portflow::Network;
use portflow_ask::text::counted;
use portflow_ask::{Kind, Model};
use portflow_io::Format;
use serde::Serialize;

use crate::input::NetworkArgs;
use crate::output::{chosen_extension, format_of, print_either, write_file_of};
use crate::{Context, Status};

pub(super) const EXTENSIONS: &[&str] =
    &["json", "csv", "graphml", "dimacs", "max", "min", "dot", "gv"];

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write: .json, .csv, .graphml, .dimacs (or .max, .min) or .dot; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write as if the file had this extension [default for `-o -`: json]
    #[arg(long, value_name = "EXTENSION")]
    output_format: Option<String>,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let format =
        format_of(chosen_extension(&args.output, args.output_format.as_deref(), EXTENSIONS)?)?;
    save(&*args.input.copy(context)?, &Model::default(), &args.output, format, context)
}

pub(super) fn save(
    network: &Network,
    model: &Model,
    path: &Path,
    format: Format,
    context: &Context,
) -> Result<Status> {
    #[derive(Serialize)]
    struct Saved<'a> {
        file: String,
        nodes: usize,
        arcs: usize,
        ports: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        model: Option<&'a Model>,
    }
    let left_out = write_file_of(Kind::Network, context, path, |output| {
        portflow_io::write_network(network, format, output)
    })?;
    left_out.iter().for_each(|what| context.console().warn(what));
    let nodes = network.declared_nodes().len();
    let ports = network.ports().len();
    let arcs = network.arcs().filter(|arc| !arc.is_auxiliary()).count() - ports;
    let saved =
        Saved { file: path.display().to_string(), nodes, arcs, ports, model: model.if_stated() };
    let [nodes, arcs, ports] =
        [counted(nodes, "node"), counted(arcs, "arc"), counted(ports, "port")];
    print_either(context, &saved, format_args!("{}: {nodes}, {arcs}, {ports}", path.display()))?;
    Ok(Status::Yes)
}
