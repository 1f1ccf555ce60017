//! `portflow plan`.

use anyhow::Result;
use portflow::paper::PaperPlan;
use portflow::paper::planar::Embedding;
use portflow::{Arc, ComponentPlan, Engine, Network};
use serde::Serialize;

use crate::answer::print_either;
use crate::input::NetworkArgs;
use crate::{Context, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: NetworkArgs,
}

#[derive(Serialize)]
struct Plan<Details> {
    engine: String,
    planar: bool,
    outerplanarity: Option<usize>,
    #[serde(flatten)]
    details: Details,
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
    #[derive(Serialize)]
    struct Details {
        regular: Regular,
        index: usize,
        schedule: String,
        why: String,
        bytes: u64,
    }
    #[derive(Serialize)]
    struct Regular {
        nodes: usize,
        arcs: usize,
        outerplanarity: usize,
        good: bool,
    }
    let plan = PaperPlan::new(network).map_err(portflow::Error::from)?;
    let (regular, choice) = (plan.regular().network(), plan.choice());
    let bytes = context.solver.price_schedule(regular, choice.schedule())?;
    let regular = Regular {
        nodes: regular.node_count(),
        arcs: regular.arc_count(),
        outerplanarity: plan.regular_outerplanarity(),
        good: plan.is_good(),
    };
    let details = Details {
        regular,
        index: choice.index(),
        schedule: choice.method().to_string(),
        why: choice.to_string(),
        bytes,
    };
    let json = Plan {
        engine: Engine::Paper.to_string(),
        planar: true,
        outerplanarity: Some(plan.outerplanarity()),
        details,
    };
    print_either(context, &json, format_args!("engine: paper\n{plan}tables: {bytes} bytes"))
}

fn by_components(network: &Network, context: &Context) -> Result<()> {
    #[derive(Serialize)]
    struct Details {
        full_typing: bool,
        components: Vec<Component>,
    }
    #[derive(Serialize)]
    struct Component {
        nodes: usize,
        arcs: usize,
        core_nodes: usize,
        engine: String,
        width: Option<u32>,
        work: u64,
        bytes: u64,
    }
    let plan = context.solver.plan(network)?;
    let component = |plan: &ComponentPlan| Component {
        nodes: plan.nodes(),
        arcs: plan.arcs(),
        core_nodes: plan.core_nodes(),
        engine: plan.engine().to_string(),
        width: plan.width(),
        work: plan.work(),
        bytes: plan.bytes(),
    };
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
    let details = Details {
        full_typing: plan.is_full_typing(),
        components: plan.components().iter().map(component).collect(),
    };
    let json = Plan {
        engine: plan.engine().to_string(),
        planar: outerplanarity.is_some(),
        outerplanarity,
        details,
    };
    let text = format!("engine: {}\n{shape}\n{task}{plan}", plan.engine());
    print_either(context, &json, text.trim_end())
}
