//! `portflow plan`.

use anyhow::Result;
use portflow::paper::PaperPlan;
use portflow::paper::planar::Embedding;
use portflow::{Arc, Engine, Network};
use portflow_io::results::PlanResult;

use crate::answer::print_either;
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    let network = args.input.network(context)?;
    match context.solver.chosen_engine() {
        Engine::Paper => by_paper(&network, context)?,
        _ => by_components(&network, context)?,
    }
    Ok(Status::Yes)
}

fn by_paper(network: &Network, context: &Context) -> Result<()> {
    let plan = PaperPlan::new(network).map_err(portflow::Error::from)?;
    let bytes =
        context.solver.price_schedule(plan.regular().network(), plan.choice().schedule())?;
    let json = PlanResult::of_paper(&plan, bytes);
    print_either(context, &json, format_args!("engine: paper\n{plan}tables: {bytes} bytes"))
}

fn by_components(network: &Network, context: &Context) -> Result<()> {
    let plan = context.solver.plan(network)?;
    let outerplanarity =
        Embedding::new(network).ok().map(|embedding| embedding.peelings().outerplanarity());
    let shape = match outerplanarity {
        Some(k) => format!("planar, with outerplanarity {k}"),
        None if network.arcs().any(Arc::is_auxiliary) => {
            "not planar, counting the arcs that enforce node capacities".to_owned()
        }
        None => "not planar".to_owned(),
    };
    let task = if plan.is_full_typing() {
        ""
    } else {
        "too many ports for a full typing: this plans the flow range\n"
    };
    let json = PlanResult::new(&plan, outerplanarity);
    let text = format!("engine: {}\n{shape}\n{task}{plan}", plan.engine());
    print_either(context, &json, text.trim_end())
}
