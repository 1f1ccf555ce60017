//! With nothing lost, the cheapest widening for one step is a cheapest flow. Often the worst step's serves them all.

use portflow_graph::{Network, NodeId};
use portflow_number::{Amount, Cost, Interval};

use super::candidates::product;
use super::served::Served;
use super::{BuildError, Plan, Task};
use crate::{CostQuery, Outcome};

impl Served<'_> {
    /// The exact optimum, if what the worst step needs is enough for every case.
    pub(super) fn widen_for_one_step(&self) -> Result<Option<Plan>, BuildError> {
        let Task { solver, network, query, candidates, .. } = self.task;
        let mut amounts = vec![Amount::ZERO; candidates.len()];
        let step = match self.failing(&amounts)?.first() {
            None => return Ok(Some(Plan::exact(amounts, None))),
            Some(case) if case.lost.is_some() => return Ok(None),
            Some(case) => case.step,
        };
        // Each edge keeps its bounds at no cost, beside one more for each way in which it can be widened.
        let mut builder =
            portflow_graph::NetworkBuilder::with_numbered_nodes(network.node_count() + 1);
        let (outside, mut additions) = (NodeId::new(network.node_count()), Vec::new());
        for edge in &self.edges {
            let ends = edge.ends.map(|end| end.unwrap_or(outside));
            builder.arc(ends[0], ends[1], self.task.bounds_at(edge, step));
            let Some(at) = edge.candidate else { continue };
            let gains = candidates[at].gains_at(&query.series, step).into_iter().enumerate();
            for (way, gain) in gains.filter(|(_, gain)| gain.is_positive()) {
                let room = Interval::new(Amount::ZERO, product(&gain, &candidates[at].limit));
                let arc =
                    builder.arc(ends[way], ends[1 - way], room.expect("a limit is not negative"));
                builder.cost(arc, Cost::per_unit(&candidates[at].cost / &gain));
                additions.push((at, arc, gain));
            }
        }
        // Where a size or a common denominator is past a limit, the search by cuts still works.
        let cheapest = builder
            .build()
            .ok()
            .and_then(|it: Network| solver.cost(&it, &CostQuery::cheapest()).ok());
        solver.settings.check()?;
        let Some(Outcome::Feasible(cheapest)) = cheapest else { return Ok(None) };
        for (at, arc, gain) in additions {
            let needed = super::decimals::at_least(&cheapest.arcs()[arc.index()] / gain);
            amounts[at] = needed.min(candidates[at].limit.clone()).max(amounts[at].clone());
        }
        let is_enough = self.failing(&amounts)?.is_empty();
        Ok(is_enough
            .then(|| Plan { bound: cheapest.bound().clone(), ..Plan::exact(amounts, None) }))
    }
}
