//! What would run.

mod result;

use portflow::paper::PaperPlan;
use portflow::paper::planar::Embedding;
use portflow::{Arc, Engine, Network, Solver};
pub use result::PlanResult;

use super::physics;
use super::prelude::*;

options! {
    /// What a full typing would run, and what that would take, without running it.
    pub struct Plan {
        /// Plans the types of flows that follow reactances and efficiencies.
        physics: bool,
    }
}

impl Question for Plan {
    fn needs(&self) -> Needs {
        Needs::PORTS
    }

    fn scope(&self) -> Scope {
        Scope::RANGES.under(self.physics)
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::JSON)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        if let Some(network) = physics::in_play(self.physics, asker, parts)? {
            return Ok(physics::plan::answer(network));
        }
        let network = Part::only(parts)?.graph()?;
        match asker.solver.chosen_engine() {
            Engine::Paper => by_paper(&asker.solver, network),
            _ => by_components(&asker.solver, network),
        }
    }
}

fn by_paper(solver: &Solver, network: &Network) -> Asked<Answer> {
    let plan = PaperPlan::new(network).map_err(portflow::Error::from)?;
    let bytes = solver.price_schedule(plan.regular().network(), plan.choice().schedule())?;
    let text = format_args!("engine: paper\n{plan}tables: {bytes} bytes");
    Ok(Answer::statement(&PlanResult::of_paper(&plan, bytes), text))
}

fn by_components(solver: &Solver, network: &Network) -> Asked<Answer> {
    let plan = solver.plan(network)?;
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
    let text = format!("engine: {}\n{shape}\n{task}{plan}", plan.engine());
    Ok(Answer::statement(&PlanResult::new(&plan, outerplanarity), text.trim_end()))
}
