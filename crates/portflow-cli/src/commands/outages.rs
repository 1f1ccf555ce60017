//! `portflow outages`.

use anyhow::{Result, ensure};
use clap::ArgGroup;
use portflow_ask::request::{Losses, Outages, Upgrades, Values};

use super::shared::ScenarioFlags;
use crate::answer::OutputArgs;
use crate::input::NetworkArgs;
use crate::{Context, Status};

/// The flow or the unserved demand after each loss, worst first; or the upgrades that would help
#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("kind").args(["nodes", "pairs", "by", "producers", "upgrades"]))]
#[command(after_help = example!("outages fixtures/valley.json --at town=60", "outages fixtures/valley.json --at town=80 --serve --pairs"))]
pub(crate) struct Args {
    /// Judge by the demand that goes unserved, instead of by the flow
    #[arg(long)]
    serve: bool,
    /// Lose each node instead of each arc
    #[arg(long)]
    nodes: bool,
    /// Find the worst pairs of arcs
    #[arg(long)]
    pairs: bool,
    /// How many pairs to find
    #[arg(long, value_name = "K", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    top: u32,
    /// Lose the nodes with each value of this attribute together
    #[arg(long, value_name = "ATTRIBUTE")]
    by: Option<String>,
    /// Lose each supply that can produce
    #[arg(long)]
    producers: bool,
    /// List the arcs whose upgrade alone would raise the maximum flow, or serve more demand
    #[arg(long)]
    upgrades: bool,
    /// Fix a port's value, to see which losses make it impossible; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    #[command(flatten)]
    model: super::shared::PhysicsFlag,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    ensure!(
        args.pairs || context.usage.count("top") == 0,
        "--top is the number of --pairs to find"
    );
    let (at, scenarios) = (Values::spelt(&args.at), &args.scenarios);
    if args.upgrades {
        let upgrades = Upgrades::default()
            .physics(args.model.physics)
            .serve(args.serve)
            .at(at)
            .assignments(scenarios.assignments())
            .snapshots(scenarios.snapshots);
        return context.answer(upgrades, &args.input, &args.output);
    }
    let kinds = [
        (args.nodes, Losses::Nodes),
        (args.pairs, Losses::Pairs),
        (args.producers, Losses::Producers),
    ];
    let outages = Outages::default()
        .physics(args.model.physics)
        .of(kinds
            .into_iter()
            .find(|&(is_asked, _)| is_asked)
            .map_or(Losses::Arcs, |(_, kind)| kind))
        .by(args.by.clone())
        .top(args.top as usize)
        .serve(args.serve)
        .at(at)
        .assignments(scenarios.assignments())
        .snapshots(scenarios.snapshots);
    context.answer(outages, &args.input, &args.output)
}
