//! What the upgrade of each single edge would gain.

use portflow_number::Amount;
use portflow_number::scaled::Weight;

use super::circuit::Kept;
use super::ladder::Ladder;
use super::local::magnitude;
use super::trials::{Tabled, answer_each};
use crate::Error;

pub(super) fn of_edges<W: Weight>(
    kept: &Kept<'_, W>,
    count: usize,
) -> Result<Vec<(usize, Amount)>, Error> {
    let intact = kept.intake(kept.graph.node_count() - 1);
    if intact > *kept.units.limit() {
        return Ok(Vec::new());
    }
    // Only an edge that is in every minimum cut can help alone.
    let senders = kept.circuit.inner as u32..kept.graph.node_count() as u32 - 1;
    let (fed, starved) = (kept.residual().reachable_from(senders), kept.reaching_last());
    let candidate = |edge: usize| {
        let ends = kept.circuit.ends[edge].map(|end| end as usize);
        let way = (0..2).find(|&way| fed[ends[way]] && starved[ends[1 - way]])?;
        (way == 0 || kept.capacities[edge][1] > W::ZERO).then_some((edge, way))
    };
    let candidates: Vec<(usize, usize)> = (0..count).filter_map(candidate).collect();
    let sizes = kept.capacities.as_flattened().iter().map(magnitude);
    let smallest = sizes.filter(|size| *size > W::ZERO).min();
    let smallest = smallest.unwrap_or_else(|| kept.units.ceiling().clone());

    kept.settings.expect(candidates.len() as u64);
    let by_repair = |ladder: &mut Ladder<'_, W>, &(edge, way): &(usize, usize)| {
        let mark = ladder.mark();
        // An upgrade that grows in steps stops at the nearer bottleneck, and never searches out the further one.
        let mut step = smallest.greatest(&kept.capacities[edge][way]);
        let mut if_all_is_used = intact.clone();
        let taken = loop {
            ladder.widen(edge, way, &step);
            if_all_is_used = if_all_is_used.plus(&step);
            let [_, taken] = ladder.totals();
            if taken < if_all_is_used || taken > *kept.units.limit() || kept.settings.is_stopped() {
                break taken;
            }
            step = step.plus(&step).plus(&step);
        };
        ladder.undo(mark);
        taken
    };
    let by_tables = |tabled: &Tabled<W>, &(edge, way): &(usize, usize)| {
        let mut widened = kept.capacities[edge].clone();
        widened[way] = kept.units.ceiling().clone();
        let [_, taken] =
            tabled.totals_with(&[edge], &widened).expect("an upgrade leaves the flow feasible");
        taken
    };
    let taken = answer_each(kept, &candidates, by_repair, by_tables)?;
    let gain = |taken: W| kept.units.amount(&taken) - kept.units.finite_amount(&intact);
    Ok(candidates.iter().map(|&(edge, _)| edge).zip(taken.into_iter().map(gain)).collect())
}
