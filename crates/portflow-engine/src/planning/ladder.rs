//! An optimal flow that is repaired near each change, and then put back.
//!
//! Every node stands on the rung of one terminal, and no room leads from a rung to a higher one. That proves the flow
//! optimal. A surplus is moved within its rung; if it is shut in, all that it reaches steps down, and a lack steps up.
//! So the proof is never lost, and no search has to go round the network to renew it.

use portflow_number::scaled::Weight;

use super::circuit::Kept;
use super::local::{self, Local, Role};

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark(local::Mark, usize);

#[derive(Clone)]
pub(super) struct Ladder<'a, W> {
    kept: &'a Kept<'a, W>,
    pub(super) local: Local<'a, W>,
    rungs: Vec<u8>,
    old_rungs: Vec<(u32, u8)>,
    /// The inner nodes that may not balance.
    pending: Vec<u32>,
}

impl<'a, W: Weight> Ladder<'a, W> {
    pub(super) fn new(kept: &'a Kept<'a, W>) -> Self {
        let (inner, residual) = (kept.circuit.inner, kept.residual());
        let top = kept.circuit.terminals - 1;
        let lowest = residual.reachable_from([inner as u32]);
        let rung = |(is_lowest, is_highest)| match (is_lowest, is_highest) {
            (true, _) => 0,
            (_, true) => top as u8,
            _ => 1,
        };
        let rungs = lowest.into_iter().zip(kept.reaching_last()).map(rung).collect();
        let mut local = Local::new(kept.settings, &kept.graph, inner, kept.rooms());
        (inner..=inner + top).for_each(|terminal| local.give(terminal, &kept.intake(terminal)));
        Self { kept, local, rungs, old_rungs: Vec::new(), pending: Vec::new() }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.local.mark(), self.old_rungs.len())
    }

    pub(super) fn undo(&mut self, Mark(local, rungs): Mark) {
        self.local.undo(local);
        for (node, rung) in self.old_rungs.drain(rungs..).rev() {
            self.rungs[node as usize] = rung;
        }
    }

    /// The flow on an edge that has been neither closed nor widened.
    pub(super) fn flow(&self, edge: usize) -> W {
        self.kept.capacities[edge][0].minus(&self.local.room(edge)[0])
    }

    /// What the first terminal sends, and what the last takes.
    pub(super) fn totals(&self) -> [W; 2] {
        let circuit = self.kept.circuit;
        let [first, last] = [circuit.inner, circuit.inner + circuit.terminals - 1];
        [self.local.held(first).negated(), self.local.held(last).clone()]
    }

    /// Closes distinct edges, and gives the totals unless no flow is left. After that, only an undo means anything.
    pub(super) fn close(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        for &edge in edges {
            let flow = self.flow(edge);
            self.local.set_room(edge, [W::ZERO, W::ZERO]);
            if flow != W::ZERO {
                self.carry(self.kept.circuit.ends[edge], &flow.negated());
            }
        }
        self.settle().then(|| self.totals())
    }

    /// The totals without some edges, which are then opened again.
    pub(super) fn without(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        let mark = self.mark();
        let totals = self.close(edges);
        self.undo(mark);
        totals
    }

    /// Lets an edge carry `more` forwards (way 0) or backwards.
    pub(super) fn widen(&mut self, edge: usize, way: usize, more: &W) {
        let ends = self.kept.circuit.ends[edge];
        let (from, to) = (ends[way], ends[1 - way]);
        let climbs = self.rungs[from as usize] < self.rungs[to as usize];
        // No room may lead upwards, so such an edge is filled at once.
        let (mut room, side) = (self.local.room(edge).clone(), way ^ usize::from(climbs));
        room[side] = room[side].plus(more);
        self.local.set_room(edge, room);
        if climbs {
            self.carry([from, to], more);
            self.settle();
        }
    }

    fn carry(&mut self, ends: [u32; 2], amount: &W) {
        self.local.give(ends[0] as usize, &amount.negated());
        self.local.give(ends[1] as usize, amount);
        let inner = self.kept.circuit.inner;
        self.pending.extend(ends.into_iter().filter(|&node| (node as usize) < inner));
    }

    /// Balances every node, and tells whether that could be done.
    fn settle(&mut self) -> bool {
        // Lacks go first: their searches end at the surplus beside them, or else at a spare source that must be found anyway.
        let mut pending = std::mem::take(&mut self.pending);
        pending.sort_by_key(|&node| *self.local.held(node as usize) > W::ZERO);
        let is_settled = pending.drain(..).all(|node| self.balance(node as usize));
        self.pending = pending;
        is_settled
    }

    fn balance(&mut self, node: usize) -> bool {
        let (inner, terminals) = (self.kept.circuit.inner, self.kept.circuit.terminals);
        loop {
            let (rungs, rung) = (&self.rungs, self.rungs[node]);
            let role = |other: usize| match rungs[other] == rung {
                false => Role::Barred,
                true if other >= inner => Role::Terminal,
                true => Role::Open,
            };
            if self.local.spread(node, role) {
                return true;
            }
            let next =
                if *self.local.held(node) > W::ZERO { rung.wrapping_sub(1) } else { rung + 1 };
            if usize::from(next) >= terminals {
                return false;
            }
            for &other in self.local.reached() {
                self.old_rungs.push((other, rung));
                self.rungs[other as usize] = next;
            }
        }
    }
}
