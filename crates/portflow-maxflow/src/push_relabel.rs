//! Highest-label push-relabel, with global relabelling and the gap rule.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::residual::push;
use crate::stop::{Spent, Watch};

const NONE: u32 = u32::MAX;
/// The label of a node that can reach no deficit.
const CUT_OFF: u32 = u32::MAX - 1;
/// What a relabelling costs beyond its scan, in edge visits.
const RELABEL_COST: u64 = 12;
/// All labels are made exact after this much work for each node and two for each edge, which is about what that costs.
const GLOBAL_COST_PER_NODE: usize = 4;

#[derive(Clone, Copy)]
struct Links {
    /// How many of the node's half-edges are known to be of no use at its label.
    tried: u32,
    next_active: u32,
    /// Neighbours in the list of all nodes with this label.
    before: u32,
    after: u32,
}

#[derive(Clone, Copy)]
struct Level {
    first_active: u32,
    first: u32,
}

const EMPTY_LEVEL: Level = Level { first_active: NONE, first: NONE };

pub(crate) struct PushRelabel<'a> {
    graph: &'a Adjacency,
    /// A lower bound on each node's distance to a deficit.
    labels: Vec<u32>,
    links: Vec<Links>,
    levels: Vec<Level>,
    /// No active node has this label or a higher one.
    active_below: usize,
    queue: Vec<u32>,
    work: u64,
    patience: u64,
    watch: Watch<'a>,
}

impl<'a> PushRelabel<'a> {
    pub(crate) fn new(graph: &'a Adjacency, patience: u64, watch: Watch<'a>) -> Self {
        let nodes = graph.node_count();
        Self {
            graph,
            labels: vec![CUT_OFF; nodes],
            links: vec![Links { tried: 0, next_active: NONE, before: NONE, after: NONE }; nodes],
            levels: Vec::new(),
            active_below: 0,
            queue: Vec::with_capacity(nodes),
            work: 0,
            patience,
            watch,
        }
    }

    /// Pushes positive excess towards negative excess until none of it can get there.
    pub(crate) fn run<W: Weight>(&mut self, room: &mut [W], excess: &mut [W]) -> Result<(), Spent> {
        let period =
            (GLOBAL_COST_PER_NODE * self.graph.node_count() + 2 * self.graph.edge_count()) as u64;
        loop {
            self.relabel_all(room, excess);
            let due = self.work + period;
            while self.work < due {
                let Some(node) = self.take_highest() else { return Ok(()) };
                self.discharge(node, room, excess);
                self.watch.check(self.work)?;
            }
            if self.work > self.patience {
                return Err(Spent);
            }
        }
    }

    fn relabel_all<W: Weight>(&mut self, room: &[W], excess: &[W]) {
        self.labels.fill(CUT_OFF);
        self.levels.clear();
        self.active_below = 0;
        self.queue.clear();
        self.queue.extend((0..excess.len() as u32).filter(|&node| excess[node as usize] < W::ZERO));
        self.queue.iter().for_each(|&node| self.labels[node as usize] = 0);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            let label = self.labels[node as usize];
            self.enlist(node, label);
            if excess[node as usize] > W::ZERO {
                self.activate(node, label);
            }
            for half in self.graph.leaving(node as usize) {
                if self.labels[half.head()] == CUT_OFF && room[half.id() ^ 1] > W::ZERO {
                    self.labels[half.head()] = label + 1;
                    self.queue.push(half.head() as u32);
                }
            }
        }
    }

    #[inline]
    fn take_highest(&mut self) -> Option<u32> {
        loop {
            let level = &mut self.levels[self.active_below.checked_sub(1)?];
            let node = level.first_active;
            if node != NONE {
                level.first_active = self.links[node as usize].next_active;
                return Some(node);
            }
            self.active_below -= 1;
        }
    }

    #[inline]
    fn discharge<W: Weight>(&mut self, node: u32, room: &mut [W], excess: &mut [W]) {
        let halves = self.graph.leaving(node as usize);
        let mut held = std::mem::replace(&mut excess[node as usize], W::ZERO);
        loop {
            let label = self.labels[node as usize];
            let tried = self.links[node as usize].tried as usize;
            for (position, half) in halves.iter().enumerate().skip(tried) {
                if self.labels[half.head()] + 1 != label || room[half.id()] <= W::ZERO {
                    continue;
                }
                let amount = held.least(&room[half.id()]);
                push(room, half.id(), &amount);
                let received = &mut excess[half.head()];
                let was_active = *received > W::ZERO;
                *received = received.plus(&amount);
                if !was_active && *received > W::ZERO {
                    self.activate(half.head() as u32, label - 1);
                }
                held = held.minus(&amount);
                if held == W::ZERO {
                    self.links[node as usize].tried = position as u32;
                    return;
                }
            }
            self.work += RELABEL_COST + halves.len() as u64;
            let open = halves
                .iter()
                .map(|h| if room[h.id()] > W::ZERO { self.labels[h.head()] } else { CUT_OFF });
            if !self.relabel(node, label, open.min().unwrap_or(CUT_OFF)) {
                excess[node as usize] = held;
                return;
            }
        }
    }

    /// Lifts `node` above its lowest open neighbour, and tells whether it may still reach a deficit.
    #[inline]
    fn relabel(&mut self, node: u32, label: u32, lowest: u32) -> bool {
        let Links { before, after, .. } = self.links[node as usize];
        if before == NONE && after == NONE {
            self.close_gap(label as usize);
            return false;
        }
        match self.links.get_mut(before as usize) {
            Some(links) => links.after = after,
            None => self.levels[label as usize].first = after,
        }
        if let Some(links) = self.links.get_mut(after as usize) {
            links.before = before;
        }
        if lowest == CUT_OFF {
            self.labels[node as usize] = CUT_OFF;
            return false;
        }
        self.labels[node as usize] = lowest + 1;
        self.enlist(node, lowest + 1);
        true
    }

    /// With no node left at this label, none above it can reach a deficit.
    fn close_gap(&mut self, label: usize) {
        for level in self.levels.drain(label..) {
            let mut node = level.first;
            while node != NONE {
                self.labels[node as usize] = CUT_OFF;
                node = self.links[node as usize].after;
            }
        }
        self.active_below = self.active_below.min(label);
    }

    #[inline]
    fn enlist(&mut self, node: u32, label: u32) {
        if self.levels.len() == label as usize {
            self.levels.push(EMPTY_LEVEL);
        }
        let after = std::mem::replace(&mut self.levels[label as usize].first, node);
        self.links[node as usize] = Links { tried: 0, next_active: NONE, before: NONE, after };
        if let Some(links) = self.links.get_mut(after as usize) {
            links.before = node;
        }
    }

    #[inline]
    fn activate(&mut self, node: u32, label: u32) {
        let first = &mut self.levels[label as usize].first_active;
        self.links[node as usize].next_active = std::mem::replace(first, node);
        self.active_below = self.active_below.max(label as usize + 1);
    }
}
