//! What the upgrade of each single arc would add to a maximum flow.

use portflow_graph::ArcId;
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use rayon::prelude::*;

use crate::flows::KeptFlow;
use crate::{Core, Error, Job};

/// Each arc that can help alone with its gain, in order, or `None` if there is no feasible flow.
pub fn gains(job: &Job<'_>) -> Result<Option<Vec<(ArcId, Amount)>>, Error> {
    let scale = &job.survey()?.scale;
    let gains = with_weight!(scale.width(), W => gains_in(job, &scale.saturating_units::<W>()));
    job.settings.check().map(|()| gains)
}

fn gains_in<W: Weight>(job: &Job<'_>, units: &Units<W>) -> Option<Vec<(ArcId, Amount)>> {
    let core = Core::new(job.problem, units);
    let mut flow = KeptFlow::new(&core, job.adjacency(), 0b01);
    let most = units.amount(&flow.settle(None)?);
    if !most.is_finite() {
        return Some(Vec::new());
    }
    // Only an arc that is in every minimum cut can help alone.
    let source = core.inner() as u32;
    let (fed, drained) =
        (flow.residual().reachable_from([source]), flow.residual().reaching([source + 1]));
    let gain = |edge: usize| {
        let (ends, old) = (core.ends[edge], &core.capacities[edge]);
        let way = (0..2).find(|&way| fed[ends[way] as usize] && drained[ends[1 - way] as usize])?;
        (way == 0 || old[1] > W::ZERO).then_some(())?;
        let (mut flow, mut new) = (flow.clone(), old.clone());
        new[way] = core.ceiling.clone();
        flow.change(edge, ends, old, &new);
        let gain = units.amount(&flow.settle(None)?) - &most;
        // An auxiliary arc that can help is a node's capacity, and is named so.
        Some((job.problem.arc(edge)?.id(), gain))
    };
    Some((0..job.problem.arc_count()).into_par_iter().filter_map(gain).collect())
}
