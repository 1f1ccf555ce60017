//! A flow with the proof that it is optimal, which repairs keep.
//!
//! Every node stands on a rung, and no room leads from a rung to a higher one. That proves the flow
//! optimal. A surplus is moved within its rung; if it is shut in, all that it reaches steps down, and a lack steps up.
//! So the proof is never lost, and no search has to go round the network to renew it.

use std::cmp::Ordering;

use portflow_engine::Settings;
use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::local::{self, Local, Role};

/// A debug build checks the proof after each repair on a graph with up to this many nodes.
const CHECKED_UP_TO: usize = 32;

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark(local::Mark, usize);

#[derive(Clone)]
pub(crate) struct Rungs<'a, W> {
    pub(crate) local: Local<'a, W>,
    /// The nodes from here on are terminals, which never step.
    inner: usize,
    /// How many rungs there are.
    count: usize,
    rungs: Vec<u8>,
    old_rungs: Vec<(u32, u8)>,
    /// The inner nodes that may not balance.
    pending: Vec<u32>,
}

impl<'a, W: Weight> Rungs<'a, W> {
    /// No `room` may lead from a node to one on a higher of the `count` rungs.
    pub(crate) fn new(
        settings: &'a Settings,
        graph: &Adjacency,
        inner: usize,
        room: Vec<[W; 2]>,
        rungs: Vec<u8>,
        count: usize,
    ) -> Self {
        let local = Local::new(settings, graph, inner, room);
        Self { local, inner, count, rungs, old_rungs: Vec::new(), pending: Vec::new() }
    }

    #[inline]
    pub(crate) fn of(&self, node: usize) -> u8 {
        self.rungs[node]
    }

    /// Moves a terminal. The caller fills any edge that then leads upwards.
    pub(crate) fn put(&mut self, node: u32, rung: u8) {
        self.old_rungs.push((node, std::mem::replace(&mut self.rungs[node as usize], rung)));
    }

    /// The nodes that have stepped, some of them many times.
    pub(crate) fn moved_since(&self, Mark(_, first): Mark) -> impl Iterator<Item = usize> {
        self.old_rungs[first..].iter().map(|&(node, _)| node as usize)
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

    /// Moves flow along an edge whose room has been set, and leaves its ends to be settled.
    pub(crate) fn carry(&mut self, ends: [u32; 2], amount: &W) {
        self.local.give(ends[0] as usize, &amount.negated());
        self.local.give(ends[1] as usize, amount);
        let inner = self.inner;
        self.pending.extend(ends.into_iter().filter(|&node| (node as usize) < inner));
    }

    /// Balances every node, and tells whether that could be done.
    pub(crate) fn settle(&mut self) -> bool {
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

    /// The invariant, on a graph that is small enough to check after every repair.
    fn is_proven(&self) -> bool {
        if self.rungs.len() > CHECKED_UP_TO || self.local.is_stopped() {
            return true;
        }
        let is_sound = |node: usize| {
            let mut climbs = self.local.halves_of(node).iter().map(|&[head, half]| {
                match self.rungs[node].cmp(&self.rungs[head as usize]) {
                    Ordering::Less => Some(half as usize),
                    Ordering::Equal => None,
                    Ordering::Greater => Some(half as usize ^ 1),
                }
            });
            *self.local.held(node) == W::ZERO
                && climbs
                    .all(|it| it.is_none_or(|half| self.local.room(half / 2)[half % 2] == W::ZERO))
        };
        (0..self.inner).all(is_sound)
    }

    fn balance(&mut self, node: usize) -> bool {
        let (inner, terminals) = (self.inner, self.count);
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
