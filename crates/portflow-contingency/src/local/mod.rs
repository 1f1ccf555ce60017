//! Moving a node's surplus by searches that stay near it, with a log that takes each move back.

mod bulk;

use std::sync::Arc;

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use bulk::{Bulk, Offer};
use portflow_engine::Settings;

/// This many searches take far longer than asking whether to stop does.
const SEARCHES_BETWEEN_CHECKS: u32 = 64;

/// Most amounts need a few short paths. One that needs more goes on in bulk, since each path may cost a whole search.
const PATHS_ONE_BY_ONE: u32 = 16;

/// What a node is to a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Barred,
    /// Flow may pass, or settle what the node holds.
    Open,
    /// It gives or takes any amount, so no search goes on from it.
    Terminal,
}

/// A point in the log.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark([usize; 2]);

#[derive(Clone)]
pub(crate) struct Local<'a, W> {
    settings: &'a Settings,
    starts: Arc<[u32]>,
    /// Each node's half-edges as `[head, id]`. Those to terminals come first, so that a hub is seldom scanned.
    halves: Arc<[[u32; 2]]>,
    room: Vec<[W; 2]>,
    /// What enters each node, less what leaves it.
    held: Vec<W>,
    old_rooms: Vec<(u32, [W; 2])>,
    old_held: Vec<(u32, W)>,
    /// For each node: the last search to reach it, the node before, and the half-edge that flow would use.
    trail: Vec<[u32; 3]>,
    searches: u32,
    reached: Vec<u32>,
    /// How many paths the present amount has used.
    paths: u32,
    bulk: Bulk<W>,
    steps: u64,
}

impl<'a, W: Weight> Local<'a, W> {
    /// The nodes from `inner` on are always terminals.
    pub(crate) fn new(
        settings: &'a Settings,
        graph: &Adjacency,
        inner: usize,
        room: Vec<[W; 2]>,
    ) -> Self {
        let (mut starts, mut halves) = (vec![0], Vec::with_capacity(2 * room.len()));
        for node in 0..inner {
            for wants_terminals in [true, false] {
                let leaving = graph.leaving(node).iter();
                let chosen = leaving.filter(|half| (half.head() >= inner) == wants_terminals);
                halves.extend(chosen.map(|half| [half.head() as u32, half.id() as u32]));
            }
            starts.push(halves.len() as u32);
        }
        Self {
            settings,
            starts: starts.into(),
            halves: halves.into(),
            room,
            held: vec![W::ZERO; graph.node_count()],
            old_rooms: Vec::new(),
            old_held: Vec::new(),
            trail: vec![[0; 3]; graph.node_count()],
            searches: 0,
            reached: Vec::new(),
            paths: 0,
            bulk: Bulk::new(),
            steps: 0,
        }
    }

    pub(crate) fn room(&self, edge: usize) -> &[W; 2] {
        &self.room[edge]
    }

    /// An inner node's half-edges, as `[head, id]`.
    pub(crate) fn halves_of(&self, node: usize) -> &[[u32; 2]] {
        &self.halves[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.settings.is_stopped()
    }

    pub(crate) fn set_room(&mut self, edge: usize, room: [W; 2]) {
        self.old_rooms.push((edge as u32, std::mem::replace(&mut self.room[edge], room)));
    }

    pub(crate) fn held(&self, node: usize) -> &W {
        &self.held[node]
    }

    pub(crate) fn give(&mut self, node: usize, amount: &W) {
        let held = self.held[node].plus(amount);
        self.old_held.push((node as u32, std::mem::replace(&mut self.held[node], held)));
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark([self.old_rooms.len(), self.old_held.len()])
    }

    pub(crate) fn undo(&mut self, Mark([rooms, held]): Mark) {
        for (edge, room) in self.old_rooms.drain(rooms..).rev() {
            self.room[edge as usize] = room;
        }
        for (node, held) in self.old_held.drain(held..).rev() {
            self.held[node as usize] = held;
        }
    }

    /// Keeps the flow for good, and forgets what the nodes hold.
    pub(crate) fn commit(&mut self) {
        self.old_rooms.clear();
        self.undo(Mark::default());
    }

    /// Keeps the flow for good, and what the inner nodes hold.
    pub(crate) fn keep(&mut self) {
        self.old_rooms.clear();
        self.old_held.clear();
        self.held[self.starts.len() - 1..].fill(W::ZERO);
    }

    /// The edges in the log, some of them many times.
    pub(crate) fn touched(&self) -> impl ExactSizeIterator<Item = u32> {
        self.old_rooms.iter().map(|&(edge, _)| edge)
    }

    /// The nodes that the last search reached. After one that failed, no room leads out of them, or for a lack into them.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// How many half-edges all searches have looked at.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn has_reached(&self, node: usize) -> bool {
        self.trail[node][0] == self.searches
    }

    /// Sends away what `start` holds, or fetches what it lacks, and tells whether all of it could go.
    pub(crate) fn spread(&mut self, start: usize, role: impl Fn(usize) -> Role) -> bool {
        let way = u32::from(self.held[start] < W::ZERO);
        self.paths = 0;
        while self.held[start] != W::ZERO {
            if self.searches.is_multiple_of(SEARCHES_BETWEEN_CHECKS) && self.settings.is_stopped() {
                break;
            }
            if !self.search(start as u32, way, &role) {
                return false;
            }
        }
        true
    }

    /// Grows one tree, and uses each path that it finds. Tells whether it ended early, as one must whose tree is cut.
    fn search(&mut self, start: u32, way: u32, role: impl Fn(usize) -> Role) -> bool {
        if self.searches == u32::MAX {
            self.trail.fill([0; 3]);
            self.searches = 0;
        }
        self.searches += 1;
        self.trail[start as usize][0] = self.searches;
        self.reached.clear();
        self.reached.push(start);
        let (mut next, first_step, mut last_step) = (0, self.steps, u64::MAX);
        while let Some(&node) = self.reached.get(next).filter(|_| self.steps < last_step) {
            next += 1;
            let positions = self.starts[node as usize]..self.starts[node as usize + 1];
            self.steps += positions.len() as u64;
            for position in positions {
                let [head, id] = self.halves[position as usize];
                let (index, used) = (head as usize, id ^ way);
                if self.has_reached(index) || self.room.as_flattened()[used as usize] <= W::ZERO {
                    continue;
                }
                let wanted = match role(index) {
                    Role::Barred => continue,
                    Role::Terminal => None,
                    Role::Open => {
                        self.trail[index] = [self.searches, node, used];
                        self.reached.push(head);
                        let held = &self.held[index];
                        if *held == W::ZERO || (*held < W::ZERO) == (way == 1) {
                            continue;
                        }
                        Some(magnitude(held))
                    }
                };
                if self.paths < PATHS_ONE_BY_ONE {
                    self.paths += 1;
                    let is_over = self.augment([start, node, head], used, wanted);
                    if is_over || self.paths == PATHS_ONE_BY_ONE {
                        return true;
                    }
                } else if self.collect(start, Offer::new([node, head], used, wanted)) {
                    // The tree may not carry all that is offered. Going as far again keeps the searches few.
                    last_step = last_step.min(2 * self.steps - first_step);
                }
            }
        }
        self.use_offers(start)
    }

    /// Uses the tree's path to `last` and the half-edge from there to `end`. Tells whether the search is over.
    fn augment(&mut self, [start, last, end]: [u32; 3], used: u32, wanted: Option<W>) -> bool {
        let room = self.room.as_flattened();
        let mut narrowest = magnitude(&self.held[start as usize]);
        let mut node = last;
        while node != start {
            let [_, before, half] = self.trail[node as usize];
            (narrowest, node) = (narrowest.least(&room[half as usize]), before);
        }
        // An open node is part of the tree, and so is the half-edge to it.
        let amount = match wanted {
            Some(wanted) => {
                narrowest = narrowest.least(&room[used as usize]);
                narrowest.least(&wanted)
            }
            None => narrowest.least(&room[used as usize]),
        };
        self.push(used, &amount);
        node = last;
        while node != start {
            let [_, before, half] = self.trail[node as usize];
            self.push(half, &amount);
            node = before;
        }
        let is_over = amount == narrowest;
        let moved = if self.held[start as usize] < W::ZERO { amount.negated() } else { amount };
        self.give(start as usize, &moved.negated());
        self.give(end as usize, &moved);
        is_over
    }

    fn push(&mut self, half: u32, amount: &W) {
        let (edge, way) = (half as usize / 2, half as usize % 2);
        let mut room = self.room[edge].clone();
        (room[way], room[1 - way]) = (room[way].minus(amount), room[1 - way].plus(amount));
        self.set_room(edge, room);
    }
}

pub(crate) fn magnitude<W: Weight>(amount: &W) -> W {
    amount.greatest(&amount.negated())
}
