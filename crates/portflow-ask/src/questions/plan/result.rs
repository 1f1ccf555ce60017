//! The result of planning.

use portflow::paper::PaperPlan;
use portflow::{ComponentPlan, Engine, Plan};
use serde::Serialize;

/// How a network would be solved, and whether it is planar.
#[derive(Debug, Serialize)]
pub struct PlanResult {
    engine: String,
    planar: bool,
    outerplanarity: Option<usize>,
    #[serde(flatten)]
    details: Details,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Details {
    Components { full_typing: bool, components: Vec<Component> },
    Paper { regular: Regular, index: usize, schedule: String, why: String, bytes: u64 },
}

#[derive(Debug, Serialize)]
struct Component {
    nodes: usize,
    arcs: usize,
    core_nodes: usize,
    engine: String,
    width: Option<u32>,
    work: u64,
    bytes: u64,
}

#[derive(Debug, Serialize)]
struct Regular {
    nodes: usize,
    arcs: usize,
    outerplanarity: usize,
    good: bool,
}

impl PlanResult {
    /// For a network with this `outerplanarity`, if it is planar.
    pub fn new(plan: &Plan, outerplanarity: Option<usize>) -> Self {
        let component = |plan: &ComponentPlan| Component {
            nodes: plan.nodes(),
            arcs: plan.arcs(),
            core_nodes: plan.core_nodes(),
            engine: plan.engine().to_string(),
            width: plan.width(),
            work: plan.work(),
            bytes: plan.bytes(),
        };
        let components = plan.components().iter().map(component).collect();
        let details = Details::Components { full_typing: plan.is_full_typing(), components };
        Self {
            engine: plan.engine().to_string(),
            planar: outerplanarity.is_some(),
            outerplanarity,
            details,
        }
    }

    /// For the paper's algorithm, whose tables take `bytes`.
    pub fn of_paper(plan: &PaperPlan, bytes: u64) -> Self {
        let (regular, choice) = (plan.regular().network(), plan.choice());
        let regular = Regular {
            nodes: regular.node_count(),
            arcs: regular.arc_count(),
            outerplanarity: plan.regular_outerplanarity(),
            good: plan.is_good(),
        };
        let (index, schedule, why) =
            (choice.index(), choice.method().to_string(), choice.to_string());
        Self {
            engine: Engine::Paper.to_string(),
            planar: true,
            outerplanarity: Some(plan.outerplanarity()),
            details: Details::Paper { regular, index, schedule, why, bytes },
        }
    }
}
