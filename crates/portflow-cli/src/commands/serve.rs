//! `portflow serve`.

use std::path::PathBuf;

use anyhow::Result;
use portflow_ask::request::{Serve, ServeSeries, Values};

use super::shared::{DetailFlags, ScenarioFlags};
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// Who goes short: the least demand that must go unserved, and the arcs to blame
#[derive(Debug, clap::Args)]
#[command(after_help = example!("serve fixtures/valley.json --at town=100 --growth"))]
pub(crate) struct Args {
    /// Also find the greatest factor by which every demand can be multiplied and still be served
    #[arg(long)]
    growth: bool,
    /// Make an output a demand of this size, or an input forced production; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    /// Serve each step of a table of hours, demands and capacities; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["assignments", "snapshots", "paths", "measures"])]
    series: Vec<PathBuf>,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    security: super::security::SecurityFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let steps = super::steps::steps(&args.series, args.scenarios.snapshots);
    let steps = super::steps::or_sheet(steps, &args.input, &args.output, context);
    if steps.are_given() && !args.details.paths && !args.details.measures {
        let serve =
            ServeSeries::default().steps(steps).growth(args.growth).at(Values::spelt(&args.at));
        let serve = serve.physics(args.model.physics).security(args.security.security());
        return context.answer(serve, &args.input, &args.output);
    }
    let serve = Serve::default()
        .physics(args.model.physics)
        .security(args.security.security())
        .growth(args.growth)
        .at(Values::spelt(&args.at))
        .assignments(args.scenarios.assignments())
        .snapshots(args.scenarios.snapshots)
        .paths(args.details.paths)
        .measures(args.details.measures);
    context.answer(serve, &args.input, &args.output)
}
