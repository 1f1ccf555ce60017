//! `portflow route`.

mod plain;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use portflow::{
    Amount, Network, NodeId, Objective, Outcome, RouteOutage, RouteQuery, Routing, Unroutable,
};
use portflow_io::results::{RouteResult, UnroutableResult};
use portflow_io::{Content, Format, ReadOptions, Reading, WriteError, read_demands, read_part};
use tracing::debug_span;

use crate::answer::{Answer, OutputArgs, csv_or_json, print_either};
use crate::input::{Costs, NetworkArgs, Purpose, ReadFlags, source};
use crate::{Context, Kind, Status};

/// Many commodities: routes for demands that each have their own origin and destination
#[derive(Debug, clap::Args)]
#[command(after_help = example!(
    "route fixtures/valley.json --demands fixtures/valley-demands.csv",
    "route fixtures/valley.json --demands fixtures/valley-demands.csv --objective throughput --scale 2"
))]
pub(crate) struct Args {
    /// A table with the columns from, to and amount, a matrix, or TNTP trips
    #[arg(long, value_name = "FILE")]
    demands: PathBuf,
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
    pub(super) objective: Objective,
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
    let destination = args.output.destination(&["json", "csv", "geojson"])?;
    let (reading, query) = args.routing.read(&args.input, &args.demands, context)?;
    let network = reading.network();
    let deliver = |result: RouteResult<'_>, routing: &Routing, outages: Option<&[RouteOutage]>| {
        let result = result.value_only(args.value_only);
        let found = Found { network, routing, outages, result, is_value_only: args.value_only };
        destination.deliver(context, &found)?;
        Ok(verdict(routing, context))
    };
    let proof = if args.outages {
        match context.solver.route_outages(network, &query)? {
            Outcome::Feasible(all) => {
                return deliver(
                    RouteResult::of_outages(network, &all),
                    all.intact(),
                    Some(all.outages()),
                );
            }
            Outcome::Infeasible(proof) => proof,
        }
    } else {
        match context.solver.route(network, &query)? {
            Outcome::Feasible(routing) => {
                return deliver(RouteResult::new(network, &routing), &routing, None);
            }
            Outcome::Infeasible(proof) => proof,
        }
    };
    unroutable(context, network, args.routing.objective, &proof)
}

/// The exit status for these routes, after a warning if better ones may exist.
pub(super) fn verdict(routing: &Routing, context: &Context) -> Status {
    if !routing.is_within_gap() {
        context.console.warn("the gap is still open: better routes may exist, as far as the bound");
    }
    Status::from(routing.objective() != Objective::Utilisation || routing.fits() != Some(false))
}

impl RoutingFlags {
    /// Reads the network, and the question that the file of demands asks of it.
    pub(super) fn read(
        &self,
        input: &NetworkArgs,
        file: &Path,
        context: &Context,
    ) -> Result<(Reading, RouteQuery)> {
        let reading = self.reading(input, file, context)?;
        let query = RouteQuery::new(self.objective)
            .demands(demands(file, &reading, &input.read, context)?)
            .zones(reading.zones().iter().copied())
            .scale(self.scale.clone())
            .shared(self.shared);
        let query = self.gap.iter().cloned().fold(query, RouteQuery::gap);
        Ok((reading, self.time_limit.into_iter().fold(query, RouteQuery::time_limit)))
    }

    fn reading(&self, input: &NetworkArgs, demands: &Path, context: &Context) -> Result<Reading> {
        let files = &input.files;
        ensure!(
            demands != "-" || files.iter().all(|file| file != "-"),
            "standard input can hold the network or the demands, but not both"
        );
        let costs =
            if self.objective == Objective::Cost { Costs::Required } else { Costs::Ignored };
        input.reading(context, Purpose::Links, costs).map_err(|error| {
            let is_typing = |file: &&PathBuf| {
                let part = || read_part([source(file)], &ReadOptions::new());
                file.is_file() && part().is_ok_and(|part| !matches!(part, Content::Network(_)))
            };
            files.iter().find(is_typing).map_or(error, |file| {
                anyhow!(
                    "{} is a saved typing, which describes one commodity: it says how much can pass between ports, but \
                     not whose traffic it is. Two networks with the same typing can carry different demands, so `route` \
                     needs the network itself",
                    file.display()
                )
            })
        })
    }
}

/// Reads the file of `--demands`.
fn demands(
    path: &Path,
    reading: &Reading,
    flags: &ReadFlags,
    context: &Context,
) -> Result<Vec<(NodeId, NodeId, Amount)>> {
    let read = || read_demands(source(path), reading.network(), &flags.options());
    let demands = debug_span!("read demands").in_scope(read)?;
    context.has_read(path, Kind::Other);
    demands.warnings().iter().for_each(|warning| context.console.warn(warning));
    if demands.is_empty() {
        context
            .console
            .warn("there is nothing to route: every demand is 0, or from a node to itself");
    }
    Ok(demands.iter().map(|(from, to, amount)| (from, to, amount.clone())).collect())
}

/// Prints why there are no routes.
pub(super) fn unroutable(
    context: &Context,
    network: &Network,
    objective: Objective,
    proof: &Unroutable,
) -> Result<Status> {
    let result = UnroutableResult::new(network, objective, proof);
    print_either(context, &result, plain::unroutable(network, &result, proof))?;
    context.console.note("`--objective throughput` lets demands fall short, and finds the most that can be delivered");
    Ok(Status::No)
}

struct Found<'a> {
    network: &'a Network,
    routing: &'a Routing,
    outages: Option<&'a [RouteOutage]>,
    result: RouteResult<'a>,
    is_value_only: bool,
}

impl Answer for Found<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        plain::summary(output, self.routing)?;
        match self.outages {
            Some(outages) => {
                plain::outages(output, self.network, self.routing.objective(), outages, rows)
            }
            None if self.is_value_only => Ok(()),
            None => plain::details(output, self.network, self.routing, rows),
        }
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result, format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result.write_geojson(output)
    }
}
