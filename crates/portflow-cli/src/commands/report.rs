//! `portflow report`.

use std::path::PathBuf;

use anyhow::Result;
use portflow_report::Report;
use serde::Serialize;

use crate::answer::{infeasible, output_extension, print_either, write_file};
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write: .html for the page, or .svg or .dot for just the picture
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: NetworkArgs,
}

#[derive(Serialize)]
struct Written {
    feasible: bool,
    file: String,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let extension = output_extension(&args.output, &["html", "htm", "svg", "dot", "gv"])?;
    let network = args.input.network(context)?;
    // A page gets passed on, so its title has no folders.
    let names = args
        .input
        .files
        .iter()
        .filter_map(|file| file.file_name())
        .map(|name| name.to_string_lossy());
    let report = Report::new(&context.solver, &network, &names.collect::<Vec<_>>().join(", "))?;
    let text = match extension {
        "svg" => report.to_svg(),
        "dot" | "gv" => report.to_dot(),
        _ => report.to_html()?,
    };
    write_file(context, &args.output, |output| Ok(output.write_all(text.as_bytes())?))?;
    if let Some(witness) = report.witness() {
        return infeasible(context, &network, witness);
    }
    let file = args.output.display().to_string();
    print_either(context, &Written { feasible: true, file }, args.output.display())?;
    Ok(Status::Yes)
}
