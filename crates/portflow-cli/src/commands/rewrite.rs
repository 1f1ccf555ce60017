//! `portflow reduce` and `portflow convert`: the commands whose result is a network.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use portflow::{Network, Realization};
use portflow_io::Format;
use serde::Serialize;

use crate::answer::{feasible, output_format, print_either, write_file};
use crate::input::{Loaded, NetworkArgs, ReadFlags};
use crate::{Context, Status};

const EXTENSIONS: &[&str] = &["json", "csv", "graphml", "dimacs", "max", "min", "dot", "gv"];

#[derive(Debug, clap::Args)]
pub(crate) struct ConvertArgs {
    /// The file to write: .json, .csv, .graphml, .dimacs (or .max, .min) or .dot
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: NetworkArgs,
}

#[derive(Debug, clap::Args)]
pub(crate) struct ReduceArgs {
    /// A network, or a saved typing with up to three ports
    #[arg(value_name = "PART", required = true)]
    files: Vec<PathBuf>,
    /// The file to write, in any format that `convert` writes
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn convert(args: &ConvertArgs, context: &Context) -> Result<Status> {
    let format = output_format(&args.output, EXTENSIONS)?;
    save(
        &args.input.read.network(&args.input.files, context, false)?,
        &args.output,
        format,
        context,
    )
}

pub(super) fn reduce(args: &ReduceArgs, context: &Context) -> Result<Status> {
    #[derive(Serialize)]
    struct Unrealizable {
        realizable: bool,
        reason: String,
    }
    let format = output_format(&args.output, EXTENSIONS)?;
    let small = match args.read.part(&args.files, context)? {
        Loaded::Network(network) => feasible!(context, &network, context.solver.reduce(&network)?),
        Loaded::Contract(_) => {
            bail!("this is a contract, and `reduce` needs a network or a principal typing")
        }
        Loaded::Typing(typing) => match context.solver.realize(&typing)? {
            Realization::Network(network) => *network,
            Realization::Impossible(violation) => {
                let reason = violation.to_string();
                print_either(
                    context,
                    &Unrealizable { realizable: false, reason },
                    format_args!("no: {violation}"),
                )?;
                return Ok(Status::No);
            }
            _ => bail!(
                "with more than three connected ports, the network itself is needed. This typing is submodular and no \
                 breach of Ingleton's inequality was found, so some network may well have it"
            ),
        },
    };
    if small.ports().len() == 0 {
        bail!("there are no ports, so nothing would be left: add some with --in, --out or --port");
    }
    save(&small, &args.output, format, context)
}

fn save(network: &Network, path: &Path, format: Format, context: &Context) -> Result<Status> {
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
