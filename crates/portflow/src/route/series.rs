//! Arcs in series: every route that uses one uses them all, so the loss of any one leaves the same answer.

use portflow_number::DisjointSets;

use super::Objective;
use super::traffic::{Link, Traffic};

/// A bend in a road has two one-way arcs on each side. A node with more is taken for a junction.
const MOST_ARCS: usize = 4;

/// An arc, as seen from one of its nodes.
#[derive(Clone, Copy)]
struct Arm {
    arc: u32,
    neighbour: usize,
    can_enter: bool,
    can_leave: bool,
}

impl Traffic {
    /// For each arc, a number that it shares with the arcs in series with it.
    pub(super) fn series(&self) -> Vec<u32> {
        let mut arms = vec![Vec::new(); self.is_zone.len()];
        let mut is_junction = vec![false; arms.len()];
        for (from, to, _) in &self.demands {
            (is_junction[from.index()], is_junction[to.index()]) = (true, true);
        }
        for (link, arc) in self.links.iter().zip(0..) {
            let Some(link @ Link { ends, capacities, .. }) = link else { continue };
            for (own, other) in [(0, 1), (1, 0)] {
                let [can_leave, can_enter] = [own, other].map(|way| capacities[way].is_positive());
                arms[ends[own]].push(Arm { arc, neighbour: ends[other], can_enter, can_leave });
                // Losing a free arc may break a cycle of no cost, which changes how shortest paths tie everywhere.
                is_junction[ends[own]] |= self.objective == Objective::Cost && is_free(link);
            }
        }
        let mut series = DisjointSets::new(self.links.len());
        let bends = arms.iter().zip(is_junction).filter(|(it, is)| it.len() <= MOST_ARCS && !is);
        for (arms, _) in bends {
            for (position, one) in arms.iter().enumerate() {
                let own = passages(arms, one.arc);
                let twins = arms[..position].iter().filter(|it| passages(arms, it.arc) == own);
                twins.for_each(|other| _ = series.union(one.arc, other.arc));
            }
        }
        series.into_numbers().0
    }
}

fn is_free(link: &Link) -> bool {
    link.capacities.iter().zip(&link.costs).any(|(most, cost)| most.is_positive() && cost.is_zero())
}

/// A bit for each way through a node, from one neighbour to another, that uses `arc`.
fn passages(arms: &[Arm], arc: u32) -> u16 {
    let pairs = arms.iter().flat_map(|entry| arms.iter().map(move |exit| (entry, exit)));
    pairs.fold(0, |bits, (entry, exit)| {
        let is_open = entry.can_enter && exit.can_leave && entry.neighbour != exit.neighbour;
        bits << 1 | u16::from(is_open && [entry.arc, exit.arc].contains(&arc))
    })
}
