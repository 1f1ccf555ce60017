//! Choosing the order of merges.
//!
//! Merges that widen nothing come first, which finishes chains and trees. What is left is a mesh. It is tried both by
//! merging the narrowest pair anywhere and by sweeping across from several starts, and the least work wins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cluster::Cluster;
use super::plan::Plan;

/// Below this many entries a step, running a plan is quicker than looking for a better one.
const CHEAP_STEP: u64 = 1 << 12;
const CORNERS: usize = 4;

/// The cheapest finished plan that was found.
pub(super) fn plan(cluster: &Cluster<'_>) -> Option<Plan> {
    let mesh = merge_narrowest(Plan::new(cluster), false)?;
    let roots: Vec<u32> = mesh.roots().collect();
    if roots.len() == 1 {
        return Some(mesh);
    }
    let mut best = merge_narrowest(mesh.clone(), true);
    for start in starts(&mesh, roots) {
        for tie in [Tie::FirstAdded, Tie::FirstMet, Tie::LastMet] {
            let budget = best.as_ref().map_or(u64::MAX, |plan| plan.work);
            if budget / mesh.steps.len() as u64 > CHEAP_STEP {
                best = sweep(mesh.clone(), start, tie, budget).or(best);
            }
        }
    }
    best
}

/// Merges the pair with the narrowest result, again and again. Small pairs win ties, which keeps the tree shallow.
fn merge_narrowest(mut plan: Plan, may_widen: bool) -> Option<Plan> {
    let mut pairs = BinaryHeap::new();
    let offer = |pairs: &mut BinaryHeap<_>, plan: &Plan, root: u32| {
        for (other, width) in plan.neighbours(root).filter(|&(other, _)| other < root) {
            let [first, second] = [other, root].map(|index| plan.step(index));
            if may_widen || width <= first.width().max(second.width()) {
                pairs.push(Reverse((width, first.pieces + second.pieces, other, root)));
            }
        }
    };
    plan.roots().for_each(|root| offer(&mut pairs, &plan, root));
    while let Some(Reverse((_, _, first, second))) = pairs.pop() {
        if plan.step(first).parent.is_none() && plan.step(second).parent.is_none() {
            let merged = plan.merge([first, second])?;
            offer(&mut pairs, &plan, merged);
        }
    }
    Some(plan)
}

/// The root with the first piece, those with the fewest ports, which tend to be corners, and the one with the most.
fn starts(mesh: &Plan, mut roots: Vec<u32>) -> Vec<u32> {
    roots.sort_by_key(|&root| (mesh.step(root).first_piece != 0, mesh.step(root).width()));
    let widest = roots.pop();
    roots.into_iter().take(1 + CORNERS).chain(widest).collect()
}

/// Which of two equally narrow neighbours a sweep takes.
#[derive(Clone, Copy)]
enum Tie {
    FirstAdded,
    FirstMet,
    LastMet,
}

/// Grows one table from `start`, always by the neighbour that leaves it narrowest, unless that takes `budget` work.
fn sweep(mut plan: Plan, start: u32, tie: Tie, budget: u64) -> Option<Plan> {
    let mut met = vec![None; plan.steps.len()];
    let mut front = start;
    loop {
        let next = plan.neighbours(front).map(|(other, width)| {
            let when: u32 = *met[other as usize].get_or_insert(plan.steps.len() as u32);
            let rank = match tie {
                Tie::FirstAdded => plan.step(other).first_piece,
                Tie::FirstMet => when,
                Tie::LastMet => !when,
            };
            (width, rank, other)
        });
        let Some((_, _, next)) = next.min() else { return Some(plan) };
        front = plan.merge([front, next]).filter(|_| plan.work < budget)?;
    }
}
