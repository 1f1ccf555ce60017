//! `portflow route`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use portflow::Amount;
use portflow_ask::request::{Aim, Demands, Route, Seconds};

use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// Many commodities: routes for demands that each have their own origin and destination
#[derive(Debug, clap::Args)]
#[command(after_help = example!(
    "route fixtures/valley.json --demands fixtures/valley-demands.csv",
    "route fixtures/valley.json --demands fixtures/valley-demands.csv --objective throughput --scale 2",
    "route fixtures/town_net.tntp --demands fixtures/town_trips.tntp --objective equilibrium --outages"
))]
pub(crate) struct Args {
    /// A table with the columns from, to and amount, a matrix, TNTP trips or an SNDlib network [default: a sheet of NET, if it is a workbook]
    #[arg(long, value_name = "FILE")]
    demands: Option<PathBuf>,
    #[command(flatten)]
    routing: RoutingFlags,
    /// Also give the value with each arc lost in turn, worst first
    #[arg(long)]
    outages: bool,
    /// With 1, the same, and exit with 1 if the demands do not fit after some loss
    #[arg(long, value_name = "K")]
    survive: Option<usize>,
    #[command(flatten)]
    reliable: super::shared::ReliableFlag,
    /// Lose each node instead, with its arcs and its own demands
    #[arg(long)]
    nodes: bool,
    /// Lose each group of arcs that have one value of this attribute; of nodes, if no arc has it or with --nodes
    #[arg(long, value_name = "ATTRIBUTE")]
    by: Option<String>,
    /// For equilibrium and system, add this many times each arc's toll to its time
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    toll_weight: Option<Amount>,
    /// The same for each arc's length
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    length_weight: Option<Amount>,
    /// Leave out the routes and the arcs
    #[arg(long)]
    value_only: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

/// How to route, here and in `report`.
#[derive(Debug, clap::Args)]
pub(super) struct RoutingFlags {
    /// What to make best; or how routers (shortest) or drivers (equilibrium) choose
    #[arg(long, default_value = "utilisation", value_parser = objective_parser())]
    pub(super) objective: Aim,
    /// Multiply every demand
    #[arg(long, value_name = "FACTOR", default_value = "1", allow_negative_numbers = true)]
    scale: Amount,
    /// The share by which the bound may differ from the value; 0 is exact [default: 1e-6, and 1e-4 for delay]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    gap: Option<Amount>,
    /// Let an arc's two directions share it: their shares of their bounds add up to at most 1
    #[arg(long)]
    shared: bool,
    /// Stop searching after this long, and give the best routes and bound so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

fn objective_parser() -> impl TypedValueParser<Value = Aim> {
    PossibleValuesParser::new(Aim::all().map(Aim::name)).try_map(|name| name.parse::<Aim>())
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("give a number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let demands = args.input.table_or_workbook(args.demands.as_deref(), "--demands")?;
    let route = (args.routing.request(demands))
        .toll_weight(args.toll_weight.clone())
        .length_weight(args.length_weight.clone())
        .outages(args.outages)
        .survive(args.survive)
        .reliable(args.reliable.arcs.clone())
        .nodes(args.nodes)
        .by(args.by.clone())
        .value_only(args.value_only);
    context.answer(route, &args.input, &args.output)
}

impl RoutingFlags {
    pub(super) fn request(&self, demands: &Path) -> Route {
        Route::default()
            .demands(Demands::File(demands.into()))
            .objective(self.objective)
            .scale(self.scale.clone())
            .gap(self.gap.clone())
            .shared(self.shared)
            .time_limit(self.time_limit.map(Seconds::from))
    }
}
