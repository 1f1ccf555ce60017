//! `portflow reduce`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use portflow::Realization;
use serde::Serialize;

use super::convert::{EXTENSIONS, save};
use crate::answer::{feasible, output_format, print_either};
use crate::input::{Loaded, ReadFlags};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A network, or a saved typing that is compact or has up to four terminals
    #[arg(value_name = "PART", required = true)]
    files: Vec<PathBuf>,
    /// The file to write, in any format that `convert` writes
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    #[derive(Serialize)]
    struct Unrealizable {
        realizable: bool,
        reason: String,
    }
    let format = output_format(&args.output, EXTENSIONS)?;
    let realization = match args.read.part(&args.files, context)? {
        Loaded::Network(network) => Realization::Network(
            feasible!(context, &network, context.solver.reduce(&network)?).into(),
        ),
        Loaded::Contract(_) => {
            bail!("this is a contract, and `reduce` needs a network or a principal typing")
        }
        Loaded::Typing(typing) => context.solver.realize(&typing)?,
        Loaded::Compact(typing) => context.solver.realize_compact(&typing)?,
    };
    let small = match realization {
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
            "a table of more than four terminals does not give a network: reduce the network itself, or save it with \
             `--as network`. This typing is submodular and no breach of Ingleton's inequality was found, so some \
             network may well have it"
        ),
    };
    if small.ports().len() == 0 {
        bail!("there are no ports, so nothing would be left: add some with --in, --out or --port");
    }
    save(&small, &args.output, format, context)
}
