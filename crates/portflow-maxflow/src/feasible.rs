//! Finding a first flow that meets every lower bound.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::room::push;
use crate::search::PathSearch;
use crate::{Residual, Stop};

/// The proof that no flow meets the bounds: sets of inner nodes that cannot balance.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("no flow meets the bounds")]
pub struct Blocked {
    overfull: Vec<bool>,
    starved: Vec<bool>,
}

impl Blocked {
    /// For each node, whether it is in the smallest set that must take in the most beyond what it can let out. Each
    /// connected piece of that set is overfull too. It may be empty.
    pub fn overfull(&self) -> &[bool] {
        &self.overfull
    }

    /// Likewise for the set that must let out the most beyond what it can take in.
    pub fn starved(&self) -> &[bool] {
        &self.starved
    }
}

impl<W: Weight> Residual<W> {
    /// Finds a feasible flow. Each edge has the most that it may carry forwards and the most backwards; a negative
    /// capacity one way forces a flow the other way. The graph's last `terminals` nodes need not balance.
    ///
    /// `ceiling` stands for infinity. It must be no less than any capacity and more than all forced flows together, and
    /// `W` must hold 64 times it.
    ///
    /// # Errors
    /// If no flow meets the bounds.
    ///
    /// # Panics
    /// Unless there is a pair of capacities for each edge, with a sum that is not negative, and a node for each terminal.
    pub fn new(
        graph: &Adjacency,
        capacities: Vec<[W; 2]>,
        terminals: usize,
        ceiling: &W,
    ) -> Result<Self, Blocked> {
        Self::with_stop(graph, capacities, terminals, ceiling, Stop::default())
    }

    /// As [`new`](Self::new), with a [`set_stop`](Self::set_stop) that holds for the first flow too.
    ///
    /// # Errors
    /// If no flow meets the bounds. Once stopped, neither a success nor an error means anything.
    ///
    /// # Panics
    /// As `new` does.
    pub fn with_stop(
        graph: &Adjacency,
        capacities: Vec<[W; 2]>,
        terminals: usize,
        ceiling: &W,
        stop: Stop,
    ) -> Result<Self, Blocked> {
        assert_eq!(capacities.len(), graph.edge_count());
        assert!(terminals <= graph.node_count(), "there are more terminals than nodes");
        let first_outflows = vec![W::ZERO; terminals];
        let mut residual = Self {
            graph: graph.clone(),
            room: capacities.into_flattened(),
            first_outflows,
            search: PathSearch::default(),
            is_first_flow: true,
            stop,
        };
        if residual.room.iter().fold(W::ZERO, |least, room| least.least(room)) < W::ZERO {
            residual.meet_forced_flows(ceiling)?;
            residual.is_first_flow = true;
        }
        Ok(residual)
    }

    fn meet_forced_flows(&mut self, ceiling: &W) -> Result<(), Blocked> {
        let inner = self.graph.node_count() - self.first_outflows.len();
        let mut excess = vec![W::ZERO; self.graph.node_count()];
        for tail in 0..excess.len() {
            for half in self.graph.leaving(tail) {
                if let Some(forced) = push_forced(&mut self.room, half.id()) {
                    excess[tail] = excess[tail].minus(&forced);
                    excess[half.head()] = excess[half.head()].plus(&forced);
                }
            }
        }
        // What is left is on loops, which the graph does not list and no balance feels.
        (0..self.room.len()).for_each(|half| _ = push_forced(&mut self.room, half));
        self.first_outflows = excess.split_off(inner).iter().map(W::negated).collect();
        let mut balances: Vec<(u32, W)> =
            (0..).zip(excess).filter(|(_, excess)| *excess != W::ZERO).collect();
        let unbalanced = balances.len();

        // The terminals first take whatever is left over, then give whatever is still missing.
        let [overfull, starved] = [ceiling.negated(), ceiling.clone()].map(|offer| {
            let is_due =
                |balance: &W| *balance != W::ZERO && (*balance > W::ZERO) != (offer > W::ZERO);
            balances
                .extend((inner..self.graph.node_count()).map(|node| (node as u32, offer.clone())));
            self.route(&mut balances);
            for (outflow, (_, left)) in
                self.first_outflows.iter_mut().zip(balances.drain(unbalanced..))
            {
                *outflow = outflow.plus(&offer.minus(&left));
            }
            let stuck = balances.iter().filter(|(_, left)| is_due(left)).map(|&(node, _)| node);
            if offer < W::ZERO { self.reachable_from(stuck) } else { self.reaching(stuck) }
        });
        let is_feasible = balances.iter().all(|(_, left)| *left == W::ZERO);
        if is_feasible { Ok(()) } else { Err(Blocked { overfull, starved }) }
    }
}

/// Sends along a half-edge what its lower bound forces, if anything.
#[inline]
fn push_forced<W: Weight>(room: &mut [W], half: usize) -> Option<W> {
    let forced = Some(room[half ^ 1].negated()).filter(|forced| *forced > W::ZERO)?;
    assert!(forced <= room[half], "a lower bound is above its upper bound");
    push(room, half, &forced);
    Some(forced)
}
