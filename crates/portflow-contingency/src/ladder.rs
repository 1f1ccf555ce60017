//! An optimal flow in a circuit that is repaired near each change, and then put back. Each terminal has a rung.

use portflow_number::scaled::Weight;

use crate::rungs::Rungs;
use crate::solution::Solution;

#[derive(Clone)]
pub(crate) struct Ladder<'a, W> {
    solution: &'a Solution<'a, W>,
    pub(crate) rungs: Rungs<'a, W>,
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
        let mut rungs =
            Rungs::new(solution.settings, &solution.graph, inner, solution.rooms(), rungs, top + 1);
        (inner..=inner + top)
            .for_each(|terminal| rungs.local.give(terminal, &solution.intake(terminal)));
        Self { solution, rungs }
    }

    /// The flow on an edge that has not been closed.
    pub(crate) fn flow(&self, edge: usize) -> W {
        self.solution.capacities[edge][0].minus(&self.rungs.local.room(edge)[0])
    }

    /// What the first terminal sends, and what the last takes.
    pub(crate) fn totals(&self) -> [W; 2] {
        let circuit = self.solution.circuit;
        let [first, last] = [circuit.inner, circuit.inner + circuit.terminals - 1];
        [self.rungs.local.held(first).negated(), self.rungs.local.held(last).clone()]
    }

    /// Closes distinct edges, and gives the totals unless no flow is left. After that, only an undo means anything.
    pub(crate) fn close(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        for &edge in edges {
            let flow = self.flow(edge);
            self.rungs.local.set_room(edge, [W::ZERO, W::ZERO]);
            if flow != W::ZERO {
                self.rungs.carry(self.solution.circuit.ends[edge], &flow.negated());
            }
        }
        self.rungs.settle().then(|| self.totals())
    }

    /// The totals without some edges, which are then opened again.
    pub(crate) fn without(&mut self, edges: &[usize]) -> Option<[W; 2]> {
        let mark = self.rungs.mark();
        let totals = self.close(edges);
        self.rungs.undo(mark);
        totals
    }
}
