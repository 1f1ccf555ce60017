//! Who goes short, and the least cost, over a series of steps.

mod result;
mod text;

use std::sync::Arc;

use portflow::{
    Amount, Network, Scenario, Series, TimeQuery, Timeline, cost_warnings, has_demand, port_labels,
};
use rayon::prelude::*;

use super::physics::Floats;
use super::prelude::*;
use crate::request::{Security, Steps, Values};

/// Batches start at multiples of this many steps, as the runs of warm starts do.
const RUN: usize = 64;

options! {
    /// The least energy that must go unserved over a series of steps. It is a no if any does.
    pub struct ServeSeries {
        /// The steps.
        steps: Steps,
        /// Obeys reactances and efficiencies, and lets stores tie the steps together.
        physics: bool,
        /// Keeps every step secure against the loss of a line.
        security: Security,
        /// Makes outputs demands of these sizes, and inputs forced production, at every step.
        at: Values,
        /// Also finds, for each step, the greatest factor by which every demand can be multiplied and still be served.
        growth: bool,
        /// Answers only one of some batches of the steps: its index, and their count. Tied steps are all in the first.
        batch: Option<(usize, usize)>,
    }
}

options! {
    /// The least cost of a series of steps, with each step's prices and each store's level.
    pub struct CostSeries {
        /// The steps.
        steps: Steps,
        /// Obeys reactances and efficiencies, and lets stores, ramp limits and a limit on emissions tie the steps together.
        physics: bool,
        /// Keeps every step secure against the loss of a line.
        security: Security,
        /// Fixes the values of some ports at every step.
        at: Values,
        /// Where the answer is not exact, the share by which the proven bound may fall short of the cost.
        gap: Option<Amount>,
        /// Leaves out the flows, the prices and the levels.
        value_only: bool,
        /// Answers only one of some batches of the steps: its index, and their count. Tied steps are all in the first.
        batch: Option<(usize, usize)>,
    }
}

/// What was found for some steps.
struct Run {
    network: Arc<Network>,
    series: Series,
    /// The number of the first step, from 0.
    first: usize,
    are_snapshots: bool,
    is_of_costs: bool,
    timeline: Timeline,
    growth: Option<Vec<Option<Amount>>>,
}

fn scope(own: Scope, steps: &Steps, security: &Security) -> Scope {
    let scope = security.scope(own);
    Scope { is_over_time: true, holds: steps.ties(scope.physics, true), ..scope }
}

/// The steps of one batch, after the number of the first. An empty batch ends the question.
fn batch(
    network: &Network,
    series: Series,
    query: &TimeQuery,
    batch: Option<(usize, usize)>,
) -> Asked<(usize, Series)> {
    let Some((index, count)) = batch else { return Ok((0, series)) };
    if index >= count {
        return refuse(format_args!("there is no batch {index} of {count}"));
    }
    let size = if query.ties_steps(network, &series) {
        series.steps()
    } else {
        series.steps().div_ceil(count).next_multiple_of(RUN)
    };
    let first = index.saturating_mul(size);
    if first >= series.steps() {
        return Err(Answer::statement(
            &serde_json::json!({"feasible": true, "results": []}),
            "no steps",
        )
        .stop());
    }
    Ok((first, series.slice(first..series.steps().min(first + size))))
}

impl Run {
    fn answer(self, steps: &Steps, part: &Part, asker: &Asker) -> Answer {
        let (timeline, network) = (&self.timeline, self.network.clone());
        if let Some(reason) = timeline.conflict().filter(|_| timeline.is_tied()) {
            let result = serde_json::json!({"feasible": false, "witness": {"reason": reason}});
            return steps.finish(part, Answer::infeasible(&result, reason));
        }
        if !(timeline.burning_arcs().is_empty() && timeline.burning_stores().is_empty()) {
            asker.warn("a lossy arc or store runs both ways at once to burn a surplus, so the value is only a bound");
        }
        let is_yes = timeline.unserved_energy().is_zero()
            && timeline
                .steps()
                .iter()
                .all(|step| step.as_ref().is_some_and(|it| it.unserved().is_zero()));
        let series = self.series.clone();
        steps.finish(part, Answer::new(self).yes_if(is_yes).about(&network).over(series))
    }
}

impl Question for ServeSeries {
    fn needs(&self) -> Needs {
        Needs {
            is_tied: self.physics || self.security.is_given(),
            ..self.steps.needs(Needs::new(Purpose::Supplies, Costs::Ignored))
        }
    }

    fn scope(&self) -> Scope {
        scope(Scope::RANGES.under(self.physics).serving(true), &self.steps, &self.security)
    }

    fn forms(&self, asker: &Asker) -> Asked<&'static [Form]> {
        match self.growth && self.scope().physics {
            true => refuse(asker.spelt("over steps, [growth] is for the transport model: leave out [physics], or choose one [snapshot]")),
            false => Ok(Form::TABLE),
        }
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let (part, solver) = (Part::only(parts)?, &asker.solver);
        let (network, series) = (part.graph()?.clone(), self.steps.read(part, asker)?);
        let at = self.at.among(&port_labels(&network))?;
        let (rules, shared) = (self.security.rules_over_steps(asker, parts)?, network.clone());
        let floats = Floats::new(asker, &shared).under(&rules)?;
        let query = TimeQuery::default().physics(self.physics).at(at.clone());
        let query = rules.security().cloned().into_iter().fold(query, TimeQuery::secure);
        let (first, series) = batch(&network, series, &query, self.batch)?;
        let timeline = solver.serve_series(&network, &series, &query)?;
        if self.at.is_empty() && timeline.demand_energy().is_zero() && !has_demand(&network) {
            asker.warn(asker.spelt(
                "there is no demand to serve: read loads with [supplies], or give an output a value with [at PORT=VALUE]",
            ));
        }
        let factor = |step: usize| -> Asked<_> {
            let scenario = Scenario::of_step(&network, &series, step).at(at.clone());
            let growth = solver.growth(&network, &scenario)?.into_result().ok().flatten();
            Ok(growth.map(|growth| growth.factor().clone()))
        };
        let growth = self
            .growth
            .then(|| (0..series.steps()).into_par_iter().map(factor).collect::<Asked<_>>());
        let (are_snapshots, growth) = (self.steps.snapshots, growth.transpose()?);
        let run =
            Run { network, series, first, are_snapshots, is_of_costs: false, timeline, growth };
        Ok(floats.with_islanding(run.answer(&self.steps, part, asker)))
    }
}

impl Question for CostSeries {
    fn needs(&self) -> Needs {
        Needs {
            is_tied: self.physics || self.security.is_given(),
            ..self.steps.needs(Needs::new(Purpose::Supplies, Costs::Required))
        }
    }

    fn scope(&self) -> Scope {
        scope(Scope::of(Subject::Prices).under(self.physics), &self.steps, &self.security)
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::TABLE)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let (network, series) = (part.graph()?.clone(), self.steps.read(part, asker)?);
        cost_warnings(&network).iter().for_each(|warning| asker.warn(warning));
        let query =
            TimeQuery::default().physics(self.physics).at(self.at.among(&port_labels(&network))?);
        let query =
            self.gap.iter().cloned().fold(query.value_only(self.value_only), TimeQuery::gap);
        let (rules, shared) = (self.security.rules_over_steps(asker, parts)?, network.clone());
        let floats = Floats::new(asker, &shared).under(&rules)?;
        let query = rules.security().cloned().into_iter().fold(query, TimeQuery::secure);
        let (first, series) = batch(&network, series, &query, self.batch)?;
        let timeline = asker.solver.cost_series(&network, &series, &query)?;
        let are_snapshots = self.steps.snapshots;
        let run = Run {
            network,
            series,
            first,
            are_snapshots,
            is_of_costs: true,
            timeline,
            growth: None,
        };
        Ok(floats.with_islanding(run.answer(&self.steps, part, asker)))
    }
}
