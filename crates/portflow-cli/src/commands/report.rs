//! `portflow report`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use portflow::{Direction, Outcome};
use portflow_report::{Report, Subject};
use serde::Serialize;

use super::route::{RoutingFlags, unroutable, verdict};
use crate::answer::{infeasible, output_extension, print_either, write_file};
use crate::input::{Costs, NetworkArgs, Purpose};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write: .html for the page, or .svg or .dot for just the picture
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What the picture shows, and the page opens on
    #[arg(long, value_name = "SUBJECT", conflicts_with = "demands")]
    show: Option<Show>,
    /// Show the traffic of these demands instead, as `route` finds it
    #[arg(long, value_name = "FILE")]
    demands: Option<PathBuf>,
    #[command(flatten, next_help_heading = "With --demands")]
    routing: RoutingFlags,
    #[command(flatten)]
    input: NetworkArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Show {
    /// The greatest flow and its bottleneck
    Flow,
    /// Who goes short
    Demand,
    /// The cheapest flow, its prices and the congested arcs
    Prices,
}

#[derive(Serialize)]
struct Written {
    feasible: bool,
    file: String,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let extension = output_extension(&args.output, &["html", "htm", "svg", "dot", "gv"])?;
    if let Some(demands) = &args.demands {
        return of_traffic(args, demands, extension, context);
    }
    let routing_flags = ["objective", "scale", "gap", "shared", "time_limit"];
    if let Some(flag) = routing_flags.into_iter().find(|flag| context.usage.count(flag) > 0) {
        bail!("--{} says how to route, so it needs --demands FILE", flag.replace('_', "-"));
    }
    let is_page = extension.starts_with("htm");
    let costs = match args.show {
        Some(Show::Prices) => Costs::Required,
        _ if is_page => Costs::IfReadable,
        _ => Costs::Ignored,
    };
    let network = &args.input.reading(context, Purpose::Supplies, costs)?.into_network();
    let report = Report::new(&context.solver, network, &args.title())?;
    let has_transfer = report.witness().is_none()
        && network.ports().any(|port| port.direction() != Direction::Out);
    let subject = match args.show {
        Some(Show::Demand) => Subject::Demand,
        Some(Show::Prices) => Subject::Prices,
        None if is_page && !has_transfer && report.covers(Subject::Demand) => Subject::Demand,
        Some(Show::Flow) | None => Subject::Flow,
    };
    let report = report.showing(subject)?;
    args.write(&report, extension, context)?;
    match report.witness() {
        Some(witness) => infeasible(context, network, witness),
        None => args.announce(context).map(|()| Status::Yes),
    }
}

fn of_traffic(args: &Args, demands: &Path, extension: &str, context: &Context) -> Result<Status> {
    let (reading, query) = args.routing.read(&args.input, demands, context)?;
    let network = reading.network();
    let routing = match context.solver.route(network, &query)? {
        Outcome::Feasible(routing) => routing,
        Outcome::Infeasible(proof) => {
            return unroutable(context, network, args.routing.objective, &proof);
        }
    };
    args.write(&Report::of_routing(network, &routing, &args.title())?, extension, context)?;
    args.announce(context)?;
    Ok(verdict(&routing, context))
}

impl Args {
    /// A page gets passed on, so its title has no folders.
    fn title(&self) -> String {
        let files = self.input.files.iter().chain(&self.demands);
        let names = files.filter_map(|file| Some(file.file_name()?.to_string_lossy()));
        names.collect::<Vec<_>>().join(", ")
    }

    fn write(&self, report: &Report<'_>, extension: &str, context: &Context) -> Result<()> {
        let text = match extension {
            "svg" => report.to_svg(),
            "dot" | "gv" => report.to_dot(),
            _ => report.to_html()?,
        };
        write_file(context, &self.output, |output| Ok(output.write_all(text.as_bytes())?))
    }

    fn announce(&self, context: &Context) -> Result<()> {
        let file = self.output.display().to_string();
        print_either(context, &Written { feasible: true, file }, self.output.display())
    }
}
