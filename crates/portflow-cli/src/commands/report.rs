//! `portflow report`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use portflow::Direction;
use portflow_ask::request::{Flow, Type};
use portflow_ask::{Asker, Costs, Model, Needs, Purpose, Request};
use portflow_report::{Report, Subject};
use serde::Serialize;

use super::route::RoutingFlags;
use super::shared::SurviveFlags;
use crate::input::NetworkArgs;
use crate::output::{output_extension, print_either};
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write: .html for the page, or .svg or .dot for just the picture
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What the picture shows, and the page opens on
    #[arg(long, value_name = "SUBJECT", conflicts_with = "demands")]
    show: Option<Show>,
    /// The title [default: the names of the files]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Make flows follow reactances and efficiencies, as in a DC power flow
    #[arg(long, visible_alias = "dc", conflicts_with_all = ["demands", "survive"])]
    physics: bool,
    #[command(flatten)]
    losses: SurviveFlags,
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
    /// With --physics, how full each line is in that flow
    Loadings,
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
    let survive = args.losses.survive;
    ensure!(
        survive.is_some() || args.losses.reliable.arcs.is_empty(),
        "--reliable needs --survive K"
    );
    if let Some(demands) = &args.demands {
        ensure!(
            survive.is_none(),
            "--survive is about ports here; `route --survive 1` tries the traffic after each loss"
        );
        return of_traffic(args, demands, extension, context);
    }
    let routing_flags = ["objective", "scale", "gap", "shared", "time_limit"];
    if let Some(flag) = routing_flags.into_iter().find(|flag| context.usage.count(flag) > 0) {
        bail!("--{} says how to route, so it needs --demands FILE", flag.replace('_', "-"));
    }
    let is_page = extension.starts_with("htm");
    let costs = match args.show {
        Some(Show::Prices | Show::Loadings) => Costs::Required,
        _ if is_page => Costs::IfReadable,
        _ => Costs::Ignored,
    };
    let (asker, needs) = (&context.asker, Needs::new(Purpose::Supplies, costs));
    let part = asker.whole(&args.input.part(needs, context)?, needs)?;
    let part = asker.with_reliable(part, &args.losses.reliable.arcs)?;
    let network = asker.open_page(&part, needs, args.physics)?;
    ensure!(
        !(network.has_sealed_parts() && (args.physics || survive.is_some())),
        "a report beside a saved typing cannot take --physics or --survive"
    );
    let open = if args.physics { Report::with_physics } else { Report::new };
    let report = open(asker.solver(), network, &context.title())?;
    let has_transfer =
        report.is_feasible() && network.ports().any(|port| port.direction() != Direction::Out);
    let report = survive.into_iter().try_fold(report, Report::surviving)?;
    let (is_feasible, witness) = (report.is_feasible(), report.witness().cloned());
    let subject = match args.show {
        Some(Show::Flow) => Some(Subject::Flow),
        Some(Show::Demand) => Some(Subject::Demand),
        Some(Show::Prices) => Some(Subject::Prices),
        Some(Show::Loadings) => Some(Subject::Loadings),
        None => Some(Subject::Demand)
            .filter(|&it| !has_transfer && survive.is_none() && report.covers(it)),
    };
    context.draw(
        subject.into_iter().try_fold(report, Report::showing)?,
        &args.output,
        extension,
    )?;
    let question: Request = match (witness, survive) {
        (Some(witness), _) => return context.show(asker.infeasible(&part, &witness)),
        _ if is_feasible => {
            return args
                .announce(&Model::of_page(network, false, args.physics), context)
                .map(|()| Status::Yes);
        }
        (None, Some(_)) => Type::default().survive(survive).into(),
        (None, None) => Flow::default().physics(true).value_only(true).into(),
    };
    // It finds the proof that there is no flow. A silent asker does not repeat the notes on the model.
    context.show(Asker::new(asker.solver().clone()).ask(&question, std::slice::from_ref(&part))?)
}

fn of_traffic(args: &Args, demands: &Path, extension: &str, context: &Context) -> Result<Status> {
    let request = Request::from(args.routing.request(demands));
    let answer = context.asker.ask(&request, &[args.input.part(request.needs(), context)?])?;
    if answer.status() == Status::Infeasible {
        return context.show(answer);
    }
    context.draw(
        Report::of_answer(context.asker.solver(), &answer, &context.title())?,
        &args.output,
        extension,
    )?;
    args.announce(answer.model(), context)?;
    Ok(answer.status())
}

impl Args {
    fn announce(&self, model: &Model, context: &Context) -> Result<()> {
        let file = self.output.display().to_string();
        print_either(
            context,
            &Written { feasible: true, file, model: model.if_stated() },
            self.output.display(),
        )
    }
}
