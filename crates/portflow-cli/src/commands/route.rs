//! `portflow route`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use portflow::{Amount, Objective};
use portflow_ask::request::{Demands, Route, Seconds};

use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// Many commodities: routes for demands that each have their own origin and destination
#[derive(Debug, clap::Args)]
#[command(after_help = example!(
    "route fixtures/valley.json --demands fixtures/valley-demands.csv",
    "route fixtures/valley.json --demands fixtures/valley-demands.csv --objective throughput --scale 2"
))]
pub(crate) struct Args {
    /// A table with the columns from, to and amount, a matrix, or TNTP trips [default: a sheet of NET, if it is a workbook]
    #[arg(long, value_name = "FILE")]
    demands: Option<PathBuf>,
    #[command(flatten)]
    routing: RoutingFlags,
    /// Also give the value with each arc lost in turn, worst first
    #[arg(long)]
    outages: bool,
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
    /// What to make best
    #[arg(long, default_value = "utilisation", value_parser = objective_parser())]
    objective: Objective,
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

fn objective_parser() -> impl TypedValueParser<Value = Objective> {
    let named = |name: String| {
        Objective::ALL.iter().copied().find(|it| it.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Objective::ALL.iter().map(|objective| objective.name())).map(named)
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("give a number of seconds, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let route = args
        .routing
        .request(args.input.table_or_workbook(args.demands.as_deref(), "--demands")?)
        .outages(args.outages)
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
