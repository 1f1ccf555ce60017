//! An optimal flow that is repaired near each change, and then put back.
//!
//! Every node stands on the rung of one terminal, and no room leads from a rung to a higher one. That proves the flow
//! optimal. A surplus is moved within its rung; if it is shut in, all that it reaches steps down, and a lack steps up.
//! So the proof is never lost, and no search has to go round the network to renew it.

use portflow_number::scaled::Weight;

use crate::local::{self, Local, Role};
use crate::solution::Solution;

/// A debug build checks the proof after each repair of a circuit with up to this many edges.
const CHECKED_UP_TO: usize = 64;

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark(local::Mark, usize);

#[derive(Clone)]
pub(crate) struct Ladder<'a, W> {
    solution: &'a Solution<'a, W>,
    pub(crate) local: Local<'a, W>,
    rungs: Vec<u8>,
    old_rungs: Vec<(u32, u8)>,
    /// The inner nodes that may not balance.
    pending: Vec<u32>,
}

impl<'a, W: Weight> Ladder<'a, W> {
    pub(crate) fn new(solution: &'a Solution<'a, W>) -> Self {
        let (inner, residual) = (solution.circuit.inner, solution.residual());
        let top = solution.circuit.terminals - 1;
        let lowest = residual.reachable_from([inner as u32]);
        let rung = |(is_lowest, is_highest)| match (is_lowest, is_highest) {
            (true, _) => 0,
            (_, true) => top as u8,
            _ => 1,
        };
        let rungs = lowest.into_iter().zip(solution.reaching_last()).map(rung).collect();
        let mut local = Local::new(solution.settings, &solution.graph, inner, solution.rooms());
        (inner..=inner + top).for_each(|terminal| local.give(terminal, &solution.intake(terminal)));
        Self { solution, local, rungs, old_rungs: Vec::new(), pending: Vec::new() }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.local.mark(), self.old_rungs.len())
    }

    pub(crate) fn undo(&mut self, Mark(local, rungs): Mark) {
        self.local.undo(local);
        for (node, rung) in self.old_rungs.drain(rungs..).rev() {
            self.rungs[node as usize] = rung;
        }
    }

    /// The flow on an edge that has been neither closed nor widened.
    pub(crate) fn flow(&self, edge: usize) -> W {
        self.solution.capacities[edge][0].minus(&self.local.room(edge)[0])
    }

    /// What the first terminal sends, and what the last takes.
    pub(crate) fn totals(&self) -> [W; 2] {
        let circuit = self.solution.circuit;
        let [first, last] = [circuit.inner, circuit.inner + circuit.terminals - 1];
        [self.local.held(first).negated(), self.local.held(last).clone()]
    }

    /// Closes distinct edges, and gives the totals unless no flow is left. After that, only an undo means anything.
    pub(crate) fn close(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        for &edge in edges {
            let flow = self.flow(edge);
            self.local.set_room(edge, [W::ZERO, W::ZERO]);
            if flow != W::ZERO {
                self.carry(self.solution.circuit.ends[edge], &flow.negated());
            }
        }
        self.settle().then(|| self.totals())
    }

    /// The totals without some edges, which are then opened again.
    pub(crate) fn without(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        let mark = self.mark();
        let totals = self.close(edges);
        self.undo(mark);
        totals
    }

    /// Lets an edge carry `more` forwards (way 0) or backwards.
    pub(crate) fn widen(&mut self, edge: usize, way: usize, more: &W) {
        let ends = self.solution.circuit.ends[edge];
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
        let inner = self.solution.circuit.inner;
        self.pending.extend(ends.into_iter().filter(|&node| (node as usize) < inner));
    }

    /// Balances every node, and tells whether that could be done.
    fn settle(&mut self) -> bool {
        // Lacks go first: their searches end at the surplus beside them, or else at a spare source that must be found anyway.
        let mut pending = std::mem::take(&mut self.pending);
        pending.sort_by_key(|&node| *self.local.held(node as usize) > W::ZERO);
        let is_settled = pending.drain(..).all(|node| self.balance(node as usize));
        self.pending = pending;
        debug_assert!(
            !is_settled || self.is_proven(),
            "room leads up a rung, or a node does not balance"
        );
        is_settled
    }

    /// The invariant, on a circuit that is small enough to check after every repair.
    fn is_proven(&self) -> bool {
        let circuit = self.solution.circuit;
        if circuit.ends.len() > CHECKED_UP_TO || self.solution.settings.is_stopped() {
            return true;
        }
        let climbs = |(edge, ends): (usize, &[u32; 2])| {
            let rungs = ends.map(|end| self.rungs[end as usize]);
            (0..2).any(|way| rungs[way] < rungs[1 - way] && self.local.room(edge)[way] > W::ZERO)
        };
        !circuit.ends.iter().enumerate().any(climbs)
            && (0..circuit.inner).all(|node| *self.local.held(node) == W::ZERO)
    }

    fn balance(&mut self, node: usize) -> bool {
        let (inner, terminals) = (self.solution.circuit.inner, self.solution.circuit.terminals);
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
