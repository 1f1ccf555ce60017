//! `portflow report`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use portflow::{Direction, Routing};
use portflow_ask::{Costs, Model, Needs, Purpose, Request};
use portflow_report::{Report, Subject};
use serde::Serialize;

use super::route::RoutingFlags;
use crate::input::NetworkArgs;
use crate::output::{output_extension, print_either, write_file};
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
struct Written<'a> {
    feasible: bool,
    file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'a Model>,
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
    let (asker, needs) = (&context.asker, Needs::new(Purpose::Supplies, costs));
    let part = asker.whole(&args.input.part(needs, context)?, needs)?;
    let network = asker.open_page(&part, needs)?;
    let report = Report::new(asker.solver(), network, &args.title())?;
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
        Some(witness) => context.show(asker.infeasible(&part, witness)),
        None => args.announce(&Model::of_page(network, false), context).map(|()| Status::Yes),
    }
}

fn of_traffic(args: &Args, demands: &Path, extension: &str, context: &Context) -> Result<Status> {
    let aim = args.routing.objective;
    if !matches!(aim, portflow_ask::request::Aim::Best(_)) {
        bail!(
            "a page shows routes, and `--objective {aim}` gives only loads; `route -o FILE.geojson` maps those"
        );
    }
    let request = Request::from(args.routing.request(demands));
    let answer = context.asker.ask(&request, &[args.input.part(request.needs(), context)?])?;
    let Some((network, routing)) = answer.network().zip(answer.found::<Routing>()) else {
        return context.show(answer);
    };
    args.write(&Report::of_routing(network, routing, &args.title())?, extension, context)?;
    args.announce(answer.model(), context)?;
    Ok(answer.status())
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

    fn announce(&self, model: &Model, context: &Context) -> Result<()> {
        let file = self.output.display().to_string();
        print_either(
            context,
            &Written { feasible: true, file, model: model.if_stated() },
            self.output.display(),
        )
    }
}
