//! Removing nodes whose part in every cut can be played by edges between their neighbours.
//!
//! Each rule keeps the least cut for every choice of sides of the nodes that remain, and none adds to the number of edges.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

use portflow_number::scaled::Weight;
use portflow_schedule::elimination::Skeleton;
use tracing::debug_span;

use crate::Core;

/// Nodes with more neighbours are not examined, which keeps the time linear.
const MAX_DEGREE: usize = 8;

/// A neighbour, the most that it can send to the node, and the most that it can take from it.
struct Spoke<W> {
    node: u32,
    sends: W,
    takes: W,
}

struct Shrinker<'a, W> {
    graph: Skeleton,
    capacities: Vec<W>,
    ceiling: &'a W,
}

/// What becomes of a node that is examined.
enum Fate {
    Kept,
    Removed,
    Infeasible,
}

/// A smaller problem with the same cuts, or `None` if that shows that there is no feasible flow.
pub fn shrink<W: Weight>(core: &Core<'_, W>) -> Option<Core<'static, W>> {
    shrunk(core, &core.ends).map(|(core, _)| core)
}

/// Moves each node's edges to its heir, and shrinks what is left. It also gives the nodes that remain.
pub(super) fn contract<W: Weight>(
    core: &Core<'_, W>,
    heirs: &[u32],
) -> Option<(Core<'static, W>, Vec<u32>)> {
    let moved = core.ends.iter().map(|ends| ends.map(|end| heirs[end as usize]));
    shrunk(core, &moved.collect::<Vec<_>>())
}

fn shrunk<W: Weight>(
    core: &Core<'_, W>,
    ends: &[[u32; 2]],
) -> Option<(Core<'static, W>, Vec<u32>)> {
    let _span = debug_span!("shrink", nodes = core.nodes).entered();
    let inner = core.nodes - core.terminals;
    let graph = Skeleton::new(core.nodes, core.ends.len());
    let mut shrinker = Shrinker {
        graph,
        capacities: Vec::with_capacity(3 * core.ends.len()),
        ceiling: &core.ceiling,
    };
    for (&[from, to], [forward, backward]) in ends.iter().zip(&core.capacities) {
        shrinker.add(from, to, forward, backward);
    }

    let mut pending: Vec<u32> = (0..inner as u32).rev().collect();
    let mut is_pending = vec![true; core.nodes];
    let (mut halves, mut spokes) = (Vec::new(), Vec::new());
    while let Some(node) = pending.pop() {
        is_pending[node as usize] = false;
        if shrinker.graph.degree(node).is_none_or(|degree| degree > MAX_DEGREE) {
            continue;
        }
        shrinker.graph.neighbours(node, &mut halves);
        spokes.clear();
        for &(node, half) in &halves {
            let (takes, sends) = (&shrinker.capacities[half], &shrinker.capacities[half ^ 1]);
            spokes.push(Spoke { node, sends: sends.clone(), takes: takes.clone() });
        }
        match shrinker.replace(&spokes) {
            Fate::Kept => continue,
            Fate::Infeasible => return None,
            Fate::Removed => shrinker.graph.remove(node),
        }
        // Terminals stay marked as pending, and so are never examined.
        for spoke in &spokes {
            if !std::mem::replace(&mut is_pending[spoke.node as usize], true) {
                pending.push(spoke.node);
            }
        }
    }
    Some(shrinker.into_core(core))
}

impl<W: Weight> Shrinker<'_, W> {
    fn add(&mut self, from: u32, to: u32, forward: &W, backward: &W) {
        if from == to || (*forward == W::ZERO && *backward == W::ZERO) {
            return;
        }
        let half = self.graph.link(from, to);
        if half >= self.capacities.len() {
            self.capacities.push(W::ZERO);
            self.capacities.push(W::ZERO);
        }
        for (half, more) in [(half, forward), (half ^ 1, backward)] {
            self.capacities[half] = self.capacities[half].plus(more).least(self.ceiling);
        }
    }

    /// Adds the edges that stand for a node with these spokes, if there are such edges.
    fn replace(&mut self, spokes: &[Spoke<W>]) -> Fate {
        let sent = spokes.iter().fold(W::ZERO, |sum, spoke| sum.plus(&spoke.sends));
        let taken = spokes.iter().fold(W::ZERO, |sum, spoke| sum.plus(&spoke.takes));
        if sent < W::ZERO || taken < W::ZERO {
            return Fate::Infeasible;
        }
        match spokes {
            [] | [_] => return Fate::Removed,
            [a, b] => {
                self.add(a.node, b.node, &a.sends.least(&b.takes), &b.sends.least(&a.takes));
                return Fate::Removed;
            }
            // Forced flows stay on edges of their own, so that their total never grows.
            _ if spokes.iter().any(|spoke| spoke.sends < W::ZERO || spoke.takes < W::ZERO) => {
                return Fate::Kept;
            }
            _ if sent == W::ZERO || taken == W::ZERO => return Fate::Removed,
            _ => {}
        }
        // A neighbour that can balance all the others alone may as well be the node itself.
        let dominates = |spoke: &&Spoke<W>| {
            spoke.sends >= taken.minus(&spoke.takes).least(self.ceiling)
                && spoke.takes >= sent.minus(&spoke.sends).least(self.ceiling)
        };
        if let Some(heir) = spokes.iter().find(dominates) {
            spokes
                .iter()
                .for_each(|spoke| self.add(spoke.node, heir.node, &spoke.sends, &spoke.takes));
            return Fate::Removed;
        }
        spokes.as_array().map_or(Fate::Kept, |star| self.star_to_triangle(star, &sent, &taken))
    }

    fn star_to_triangle(&mut self, star: &[Spoke<W>; 3], sent: &W, taken: &W) -> Fate {
        // The least cut with one neighbour alone on the source side, and with it alone on the sink side.
        let [a, b, c] = star.each_ref().map(|spoke| spoke.sends.least(&taken.minus(&spoke.takes)));
        let [not_a, not_b, not_c] =
            star.each_ref().map(|spoke| spoke.takes.least(&sent.minus(&spoke.sends)));
        if a.plus(&b).plus(&c) != not_a.plus(&not_b).plus(&not_c) {
            return Fate::Kept;
        }
        // Both ways of each side together. A circulation is then still free: take the least that is not negative.
        let (ab, ac, bc) =
            (a.plus(&b).minus(&not_c), a.plus(&c).minus(&not_b), b.plus(&c).minus(&not_a));
        let a_to_b = W::ZERO.greatest(&a.minus(&ac)).greatest(&ab.minus(&b));
        let (a_to_c, b_to_a) = (a.minus(&a_to_b), ab.minus(&a_to_b));
        let b_to_c = b.minus(&b_to_a);
        self.add(star[0].node, star[1].node, &a_to_b, &b_to_a);
        self.add(star[0].node, star[2].node, &a_to_c, &ac.minus(&a_to_c));
        self.add(star[1].node, star[2].node, &b_to_c, &bc.minus(&b_to_c));
        Fate::Removed
    }

    fn into_core(mut self, original: &Core<'_, W>) -> (Core<'static, W>, Vec<u32>) {
        let mut numbers = vec![0; original.nodes];
        let (mut kept, mut halves) = (Vec::new(), Vec::new());
        let (mut ends, mut capacities) = (Vec::new(), Vec::new());
        for node in 0..original.nodes as u32 {
            if self.graph.degree(node).is_none() {
                continue;
            }
            numbers[node as usize] = kept.len() as u32;
            self.graph.neighbours(node, &mut halves);
            for &(other, half) in halves.iter().filter(|&&(other, _)| other < node) {
                ends.push([node, other].map(|end| numbers[end as usize]));
                capacities.push([half, half ^ 1].map(|half| self.capacities[half].clone()));
            }
            kept.push(node);
        }
        let (terminals, ceiling) = (original.terminals, original.ceiling.clone());
        (Core { nodes: kept.len(), terminals, ends: Cow::Owned(ends), capacities, ceiling }, kept)
    }
}
