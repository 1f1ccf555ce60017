//! What the upgrade of each single edge would gain.

use portflow_number::Amount;
use portflow_number::scaled::Weight;

use crate::ladder::Ladder;
use crate::local::magnitude;
use crate::solution::Solution;
use crate::trials::{Tabled, answer_each};
use portflow_engine::Error;

pub(crate) fn of_edges<W: Weight>(
    solution: &Solution<'_, W>,
    is_two_way: &[bool],
) -> Result<Vec<(usize, Amount)>, Error> {
    let intact = solution.intake(solution.graph.node_count() - 1);
    if intact > *solution.units.limit() {
        return Ok(Vec::new());
    }
    // Only an edge that is in every minimum cut can help alone.
    let senders = solution.circuit.inner as u32..solution.graph.node_count() as u32 - 1;
    let (fed, starved) = (solution.residual().reachable_from(senders), solution.reaching_last());
    let candidate = |edge: usize| {
        let ends = solution.circuit.ends[edge].map(|end| end as usize);
        let way = (0..2).find(|&way| fed[ends[way]] && starved[ends[1 - way]])?;
        (way == 0 || is_two_way[edge]).then_some((edge, way))
    };
    let candidates: Vec<(usize, usize)> = (0..is_two_way.len()).filter_map(candidate).collect();
    let sizes = solution.capacities.as_flattened().iter().map(magnitude);
    let smallest = sizes.filter(|size| *size > W::ZERO).min();
    let smallest = smallest.unwrap_or_else(|| solution.units.ceiling().clone());

    solution.settings.expect(candidates.len() as u64);
    let by_repair = |ladder: &mut Ladder<'_, W>, &(edge, way): &(usize, usize)| {
        let mark = ladder.rungs.mark();
        // An upgrade that grows in steps stops at the nearer bottleneck, and never searches out the further one.
        let mut step = smallest.greatest(&solution.capacities[edge][way]);
        let mut if_all_is_used = intact.clone();
        let taken = loop {
            ladder.widen(edge, way, &step);
            if_all_is_used = if_all_is_used.plus(&step);
            let [_, taken] = ladder.totals();
            if taken < if_all_is_used
                || taken > *solution.units.limit()
                || solution.settings.is_stopped()
            {
                break taken;
            }
            step = step.plus(&step).plus(&step);
        };
        ladder.rungs.undo(mark);
        taken
    };
    let by_tables = |tabled: &Tabled<W>, &(edge, way): &(usize, usize)| {
        let mut widened = solution.capacities[edge].clone();
        widened[way] = solution.units.ceiling().clone();
        let [_, taken] =
            tabled.totals_with(&[edge], &widened).expect("an upgrade leaves the flow feasible");
        taken
    };
    let taken = answer_each(solution, &candidates, by_repair, by_tables)?;
    let gain = |taken: W| solution.units.amount(&taken) - solution.units.finite_amount(&intact);
    Ok(candidates.iter().map(|&(edge, _)| edge).zip(taken.into_iter().map(gain)).collect())
}
