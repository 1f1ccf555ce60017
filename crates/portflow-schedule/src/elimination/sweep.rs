//! One table, swept along the network.

use portflow_graph::{Adjacency, HalfEdge};

use super::regions::Regions;
use super::{Budget, Price};

/// One edge added to the table of a [`Sweep`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SweepStep {
    half_edge: u32,
    slots: [u8; 2],
    /// Bit `i` is set if this is the last edge of end `i`.
    finished: u8,
    width: u8,
}

impl SweepStep {
    /// The edge, as the [id](HalfEdge::id) of the half-edge from the first of [`slots`](Self::slots) to the second.
    #[inline(always)]
    pub fn half_edge(self) -> usize {
        self.half_edge as usize
    }

    /// The bits of the table's index that stand for the edge's two ends.
    #[inline(always)]
    pub fn slots(self) -> [u32; 2] {
        self.slots.map(u32::from)
    }

    /// Whether each end has no edge left. It is then eliminated, and its slot is free for another node.
    #[inline(always)]
    pub fn finishes(self) -> [bool; 2] {
        [self.finished & 1 != 0, self.finished & 2 != 0]
    }

    /// How many bits the table's index has during this step.
    #[inline(always)]
    pub fn width(self) -> u32 {
        self.width.into()
    }
}

/// An order of all edges in which few nodes are ever half done, with a bit of the table's index for each of those.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sweep {
    steps: Vec<SweepStep>,
    terminal_slots: Vec<Option<u32>>,
    price: Price,
}

impl Sweep {
    /// Plans a sweep that starts beside the first terminal, in linear time.
    pub fn from_terminal(graph: &Adjacency, terminals: usize, budget: Budget) -> Option<Self> {
        let inner = graph.node_count() - terminals;
        let beside = (inner..graph.node_count()).flat_map(|terminal| graph.leaving(terminal));
        Planner::new(graph, inner, budget).run(beside.map(|half| half.head()))
    }

    /// Plans a sweep that starts as far from node 0 as possible. That takes a search of the whole graph, but halves the
    /// width where the terminals are in the middle.
    pub fn from_far_end(graph: &Adjacency, terminals: usize, budget: Budget) -> Option<Self> {
        let inner = graph.node_count() - terminals;
        let mut seen = vec![false; inner];
        let (mut queue, mut ends) = (Vec::new(), Vec::new());
        for root in 0..inner {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            queue.clear();
            queue.push(root);
            let mut next = 0;
            while let Some(&node) = queue.get(next) {
                next += 1;
                let heads = graph.leaving(node).iter().map(|half| half.head());
                queue.extend(
                    heads.filter(|&head| head < inner && !std::mem::replace(&mut seen[head], true)),
                );
            }
            ends.extend(queue.last());
        }
        Planner::new(graph, inner, budget).run(ends.into_iter())
    }

    /// The steps, one for each edge that is no loop.
    pub fn steps(&self) -> &[SweepStep] {
        &self.steps
    }

    /// The slot of each terminal in the final table. A terminal with no edge has none.
    pub fn terminal_slots(&self) -> &[Option<u32>] {
        &self.terminal_slots
    }

    /// What the sweep costs.
    pub fn price(&self) -> Price {
        self.price
    }
}

const UNSEEN: u8 = u8::MAX;
const SLOTS: usize = 64;
/// A sweep gives up once it is this many entries ahead of an even pace through its budget.
const HEAD_START: u64 = 1 << 18;

/// If most of this many first steps leap this far through the numbering, the rest is fetched by [`Regions`].
const TRIAL: u64 = 1 << 12;
const LEAP: usize = 1 << 16;

struct Planner<'a> {
    graph: &'a Adjacency,
    inner: usize,
    budget: Budget,
    slot_of: Vec<u8>,
    used: u64,
    /// The slots of nodes that still have unseen neighbours.
    open: u64,
    /// For each open slot, its node's edges left, then its age, then the slot: the least is swept next.
    urgency: [u64; SLOTS],
    unexplored: [&'a [HalfEdge]; SLOTS],
    steps: Vec<SweepStep>,
    price: Price,
}

const ONE_EDGE: u64 = 1 << 35;

impl<'a> Planner<'a> {
    fn new(graph: &'a Adjacency, inner: usize, budget: Budget) -> Self {
        Self {
            graph,
            inner,
            budget,
            slot_of: vec![UNSEEN; graph.node_count()],
            used: 0,
            open: 0,
            urgency: [0; SLOTS],
            unexplored: [&[]; SLOTS],
            steps: Vec::with_capacity(graph.edge_count()),
            price: Price::default(),
        }
    }

    fn run(mut self, starts: impl Iterator<Item = usize>) -> Option<Sweep> {
        let pace = self.budget.work / self.graph.edge_count().max(1) as u64;
        let head_start = HEAD_START.max(self.budget.work / 64);
        let (mut age, mut last, mut leaps, mut regions) = (0, 0, 0, None);
        for start in starts.chain(0..self.inner) {
            let mut next = (start < self.inner && self.slot_of[start] == UNSEEN).then_some(start);
            while let Some(node) = next {
                leaps += u64::from(node.abs_diff(std::mem::replace(&mut last, node)) > LEAP);
                if age == TRIAL && leaps > TRIAL / 2 {
                    regions = Some(Regions::new(self.graph));
                }
                if let Some(regions) = &mut regions {
                    regions.fetch(node, self.graph, &self.slot_of);
                }
                self.introduce(node, age)?;
                age += 1;
                let allowed =
                    pace.saturating_mul(self.steps.len() as u64).saturating_add(head_start);
                (self.price.work <= allowed).then_some(())?;
                next = self.next_node();
            }
        }
        let terminals = self.inner..self.graph.node_count();
        for terminal in terminals.clone() {
            for half in self.graph.leaving(terminal).iter().filter(|half| half.head() > terminal) {
                let slots = [terminal, half.head()].map(|end| self.slot(end));
                self.push(*half, slots, 0)?;
            }
        }
        let slot = |terminal: usize| Some(self.slot_of[terminal]).filter(|&slot| slot != UNSEEN);
        let terminal_slots = terminals.map(|terminal| slot(terminal).map(u32::from)).collect();
        Some(Sweep { steps: self.steps, terminal_slots, price: self.price })
    }

    /// A neighbour of the open node that is nearest to being finished.
    #[inline]
    fn next_node(&mut self) -> Option<usize> {
        let (mut rest, mut least) = (self.open, u64::MAX);
        while rest != 0 {
            least = least.min(self.urgency[rest.trailing_zeros() as usize % SLOTS]);
            rest &= rest - 1;
        }
        let halves = &mut self.unexplored[(self.open != 0).then_some(least as usize % SLOTS)?];
        loop {
            let head = halves.split_off_first()?.head();
            if head < self.inner && self.slot_of[head] == UNSEEN {
                return Some(head);
            }
        }
    }

    #[inline]
    fn slot(&mut self, node: usize) -> u8 {
        if self.slot_of[node] == UNSEEN {
            let free = self.used.trailing_ones();
            self.used |= 1 << free;
            self.slot_of[node] = free as u8;
        }
        self.slot_of[node]
    }

    /// Gives `node` a slot, and adds its edges to terminals and to nodes seen before.
    #[inline]
    fn introduce(&mut self, node: usize, age: u64) -> Option<()> {
        let own = self.slot(node);
        let halves = self.graph.leaving(node);
        let mut left = 0;
        for &half in halves {
            let other = self.slot_of[half.head()];
            if half.head() >= self.inner {
                let other = self.slot(half.head());
                self.push(half, [own, other], 0)?;
            } else if other == UNSEEN {
                left += 1;
            } else {
                let urgency = &mut self.urgency[usize::from(other) % SLOTS];
                *urgency -= ONE_EDGE;
                let finished = u8::from(*urgency < ONE_EDGE);
                self.push(half, [own, other], finished << 1)?;
                self.used &= !(u64::from(finished) << other);
                self.open &= !(u64::from(finished) << other);
            }
        }
        if left > 0 {
            self.open |= 1 << own;
            self.urgency[usize::from(own) % SLOTS] =
                left * ONE_EDGE + age * SLOTS as u64 + u64::from(own);
            self.unexplored[usize::from(own) % SLOTS] = halves;
        } else {
            self.used &= !(1 << own);
            if let Some(last) = self.steps.last_mut().filter(|_| !halves.is_empty()) {
                last.finished |= 1;
            }
        }
        (self.used.count_ones() <= self.budget.width).then_some(())
    }

    #[inline]
    fn push(&mut self, half: HalfEdge, slots: [u8; 2], finished: u8) -> Option<()> {
        let width = u64::BITS - self.used.leading_zeros();
        self.steps.push(SweepStep {
            half_edge: half.id() as u32,
            slots,
            finished,
            width: width as u8,
        });
        self.price.charge(width, 1, self.budget)
    }
}
