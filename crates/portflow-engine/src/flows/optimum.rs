//! From a value that is known to be optimal to a flow that has it, and its cut.

use portflow_maxflow::{Residual, cancel_cycles_until};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use tracing::debug_span;

use crate::strategy::Method;
use crate::survey::nearest_zero;
use crate::tables::{merges, sweep};
use crate::{Core, Error, Job};

/// A flow between two terminals, and the cut that allows no better.
#[derive(Debug)]
#[non_exhaustive]
pub struct OptimalFlow {
    /// The flow on each edge.
    pub amounts: Vec<Amount>,
    /// For each node, whether it is on the first terminal's side.
    pub is_source_side: Vec<bool>,
}

impl Job<'_> {
    /// A flow in which the first terminal sends `value`, which is the finite maximum or minimum.
    pub fn optimal_flow(
        &self,
        value: &Amount,
        is_maximum: bool,
        largest_side: bool,
    ) -> Result<OptimalFlow, Error> {
        // Without needless cycles no arc carries more than the value and the forced flows, whatever its bounds.
        let scale = self.survey()?.scale_around(value);
        with_weight!(scale.width(), W => {
            optimal_flow(self, value, &scale.saturating_units::<W>(), [is_maximum, largest_side])
        })
    }
}

fn optimal_flow<W: Weight>(
    job: &Job<'_>,
    value: &Amount,
    units: &Units<W>,
    [is_maximum, largest_side]: [bool; 2],
) -> Result<OptimalFlow, Error> {
    let problem = job.problem;
    let mut core = Core::new(problem, units);
    let mut flows = edge_flows(job, &core, &units.weight(value), units)?;
    let edges = core.capacities.iter_mut().zip(&mut flows).zip(&problem.ends);
    for ((room, flow), [from, to]) in edges {
        if from == to {
            *flow = nearest_zero(room);
        }
        *room = [room[0].minus(flow), room[1].plus(flow)];
    }

    let amounts = || flows.iter().map(|flow| units.finite_amount(flow)).collect::<Vec<_>>();
    let side = || {
        let _span = debug_span!("cut").entered();
        let residual = Residual::new(job.adjacency(), core.capacities, 2, units.ceiling());
        let residual = residual.expect("the room that a feasible flow leaves is not negative");
        let terminal = [(problem.inner + usize::from(largest_side)) as u32];
        if is_maximum == largest_side {
            residual.reaching(terminal)
        } else {
            residual.reachable_from(terminal)
        }
    };
    let (amounts, mut is_source_side) = rayon::join(amounts, side);
    is_source_side.iter_mut().for_each(|reached| *reached ^= largest_side);
    Ok(OptimalFlow { amounts, is_source_side })
}

fn edge_flows<W: Weight>(
    job: &Job<'_>,
    core: &Core<'_, W>,
    value: &W,
    units: &Units<W>,
) -> Result<Vec<W>, Error> {
    job.settings.check()?;
    let passed_back = match job.method_for_flow(core, units) {
        Method::Sweep(plan) => return sweep::flows(&plan, core, value, job.settings),
        Method::Merges(tree) => merges::flows(&tree, core, value, units.limit(), job.settings),
        _ => None,
    };
    job.settings.check()?;
    let mut flows = passed_back.map_or_else(|| routed(job, core, value), Ok)?;
    drop_cycles(job, core, &mut flows);
    job.settings.check()?;
    Ok(flows)
}

fn routed<W: Weight>(job: &Job<'_>, core: &Core<'_, W>, value: &W) -> Result<Vec<W>, Error> {
    let _span = debug_span!("route").entered();
    let (capacities, stop) = (core.capacities.clone(), job.settings.stop());
    let residual = Residual::with_stop(job.adjacency(), capacities, 2, &core.ceiling, stop);
    job.settings.check()?;
    let mut residual = residual.expect("the problem is known to be feasible");
    let source = job.problem.inner;
    let (capacities, room) = (core.capacities.as_flattened(), residual.room().as_flattened());
    let sent = job
        .adjacency()
        .leaving(source)
        .iter()
        .map(|half| capacities[half.id()].minus(&room[half.id()]));
    let missing = sent.fold(value.clone(), |missing, sent| missing.minus(&sent));
    residual.route(&mut [(source as u32, missing.clone()), (source as u32 + 1, missing.negated())]);
    job.settings.check()?;
    let edges = core.capacities.iter().zip(residual.room());
    Ok(edges.map(|(capacities, room)| capacities[0].minus(&room[0])).collect())
}

fn drop_cycles<W: Weight>(job: &Job<'_>, core: &Core<'_, W>, flows: &mut [W]) {
    let beyond_forced =
        flows.iter().zip(&core.capacities).map(|(flow, bounds)| flow.minus(&nearest_zero(bounds)));
    let mut surplus: Vec<[W; 2]> = beyond_forced
        .map(|extra| [extra.greatest(&W::ZERO), extra.negated().greatest(&W::ZERO)])
        .collect();
    cancel_cycles_until(job.adjacency(), &mut surplus, &job.settings.stop());
    for ((flow, bounds), [forward, backward]) in flows.iter_mut().zip(&core.capacities).zip(surplus)
    {
        *flow = nearest_zero(bounds).plus(&forward).minus(&backward);
    }
}
