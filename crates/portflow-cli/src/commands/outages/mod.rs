//! `portflow outages`.

mod losses;
mod upgrades;

use anyhow::{Result, bail, ensure};
use clap::ArgGroup;
use portflow::{Contingency, Direction, Network, Outcome, Study, Witness, pinned, port_labels};
use portflow_io::results::LossKind;

use crate::answer::{Destination, OutputArgs, feasible, infeasible};
use crate::input::{NetworkArgs, assignment};
use crate::scenarios::{ScenarioFlags, Scenarios};
use crate::text::listing;
use crate::{Context, Status};
use losses::{ByFlow, ByService};
use upgrades::Upgrades;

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
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    ensure!(
        args.pairs || context.usage.count("top") == 0,
        "--top is the number of --pairs to find"
    );
    ensure!(
        args.serve || !args.scenarios.is_given(),
        "--assignments and --snapshots give demands to serve: add --serve"
    );
    let destination = args.output.destination(&["json", "csv", "geojson"])?;
    if args.serve {
        by_service(args, &destination, context)
    } else {
        by_flow(args, &destination, context)
    }
}

fn by_flow(args: &Args, destination: &Destination<'_>, context: &Context) -> Result<Status> {
    let (network, solver) = (&args.input.network(context)?, &context.solver);
    let at = assignment(&args.at, &port_labels(network))?;
    let has_inputs = network.ports().any(|port| port.direction() == Direction::In);
    if args.upgrades {
        ensure!(
            has_inputs,
            "--upgrades needs an `in` port, whose flow is to be raised: add one with --in NODE, or add --serve"
        );
        let network = &*feasible!(context, network, pinned(network, &at)?);
        let mut upgrades = feasible!(context, network, solver.upgrades(network)?);
        upgrades.retain(|upgrade| {
            network.arc(upgrade.arc()).port().is_none_or(|port| at.get(port.name()).is_none())
        });
        destination.deliver(context, &Upgrades { network, upgrades, serves: false })?;
        return Ok(Status::Yes);
    }
    let (kind, attribute) = (args.kind(), args.by.as_deref().unwrap_or_default());
    let outcome = match kind {
        LossKind::Arcs => solver.arc_outages(network, &at)?.map(Study::from),
        LossKind::Nodes => solver.node_outages(network, &at)?.map(Study::from),
        LossKind::Pairs => solver.flow_pairs(network, &at, args.top as usize)?,
        _ => solver.flow_outages(network, &at, args.losses(network)?)?,
    };
    let study = feasible!(context, network, outcome);
    let answer =
        ByFlow { network, kind, attribute, study, has_inputs, is_pinned: !args.at.is_empty() };
    destination.deliver(context, &answer)?;
    if answer.has_infeasible_rows() && (answer.is_pinned || portflow::has_demand(network)) {
        context.console.note("--serve ranks the losses that leave no flow, by the demand unserved");
    }
    Ok(Status::Yes)
}

fn by_service(args: &Args, destination: &Destination<'_>, context: &Context) -> Result<Status> {
    let scenarios = args.scenarios.read(&args.input, &args.at, context)?;
    let (Scenarios { network, each, names }, solver) = (&scenarios, &context.solver);
    let (kind, attribute) = (args.kind(), args.by.as_deref().unwrap_or_default());
    let delivered = if args.upgrades {
        let answer = |upgrades| Upgrades { network, upgrades, serves: true };
        solver.serve_upgrades(network, each)?.map(|it| destination.deliver(context, &answer(it)))
    } else {
        let outcome = match kind {
            LossKind::Pairs => solver.serve_pairs(network, each, args.top as usize)?,
            _ => solver.serve_outages(network, each, args.losses(network)?)?,
        };
        outcome.map(|study| {
            destination.deliver(context, &ByService { network, kind, attribute, study, names })
        })
    };
    match delivered {
        Outcome::Feasible(result) => result.map(|()| Status::Yes),
        Outcome::Infeasible(witness) => infeasible_in(&scenarios, &witness, context),
    }
}

/// Prints the witness, and says which scenario it is of.
fn infeasible_in(scenarios: &Scenarios, witness: &Witness, context: &Context) -> Result<Status> {
    let Scenarios { network, each, names } = scenarios;
    if !names.is_empty() {
        let rows = context.solver.serve_each(network, each)?;
        if let Some((name, _)) = names.iter().zip(rows).find(|(_, row)| row.is_none()) {
            context.console.warn(format_args!("{name} has no flow even with nothing lost"));
        }
    }
    infeasible(context, network, witness)
}

impl Args {
    fn kind(&self) -> LossKind {
        let kinds = [
            (self.nodes, LossKind::Nodes),
            (self.pairs, LossKind::Pairs),
            (self.by.is_some(), LossKind::Groups),
            (self.producers, LossKind::Producers),
        ];
        kinds.into_iter().find(|&(is_asked, _)| is_asked).map_or(LossKind::Arcs, |(_, kind)| kind)
    }

    /// For any kind but pairs.
    fn losses(&self, network: &Network) -> Result<Vec<Contingency>> {
        if let Some(wanted) = &self.by {
            let keys = || network.attribute_keys();
            let key = keys().find(|key| key == wanted);
            let Some(key) = key.or_else(|| keys().find(|key| key.eq_ignore_ascii_case(wanted)))
            else {
                bail!(
                    "no node has the attribute `{wanted}`; those that some have: {}",
                    listing(keys(), 20)
                )
            };
            return Ok(Contingency::groups(network, key));
        }
        if self.producers {
            let producers = Contingency::producers(network);
            ensure!(
                !producers.is_empty(),
                "no supply can produce: --supplies reads generators, and inputs are lost among the arcs"
            );
            return Ok(producers);
        }
        Ok(if self.nodes { Contingency::nodes(network) } else { Contingency::arcs(network) })
    }
}
