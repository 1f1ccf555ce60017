//! Flow among edges and tables: the least cut of a sum of submodular functions.
//!
//! A table lets flow pass from one of its points to another, up to the least room of a set that parts them (Kolmogorov,
//! *Minimizing a sum of submodular functions*, 2012). Excess moves in waves down exact distances to the sinks. Each push is
//! safe by itself, so a path may cross one table many times, and distances never fall, so the waves end.

use std::sync::Arc;

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use super::Stuck;
use super::slack::Slack;
use crate::mimic::Scaled;
use crate::survey::nearest_zero;
use crate::{Error, Settings};

/// Fewer sets than this are not worth sharing between threads.
const PARALLEL_FROM: usize = 32;
const UNREACHED: u32 = u32::MAX;

#[derive(Debug)]
struct Shape<W> {
    graph: Adjacency,
    inner: usize,
    ceiling: W,
    /// The points of each table.
    points: Vec<Vec<u32>>,
    /// For each point, the tables that it is in and its bits there.
    seats: Vec<Vec<(usize, usize)>>,
    /// The bytes of all the tables.
    bytes: u64,
}

/// A flow that need not be conserved. Copies share the tables that neither has changed.
#[derive(Debug, Clone)]
pub(crate) struct Preflow<W> {
    shape: Arc<Shape<W>>,
    pub(super) room: Vec<W>,
    tables: Vec<Arc<Slack<W>>>,
    /// What each point has taken in, less what it has sent.
    pub(super) excess: Vec<W>,
}

impl<W: Weight> Preflow<W> {
    /// A feasible flow, or the points that cannot balance. The units must be roomy.
    pub(crate) fn new(
        scaled: &Scaled<'_, W>,
        settings: &Settings,
    ) -> Result<Result<Self, Stuck>, Error> {
        let core = &scaled.core;
        let entries: u64 = scaled.terms.iter().map(|term| term.cuts.len() as u64).sum();
        let bytes = entries * scaled.units.weight_bytes();
        settings.reserve(2 * bytes)?;
        let (mut excess, mut room) = (vec![W::ZERO; core.nodes], Vec::new());
        let mut send = |point: u32, amount: &W| {
            excess[point as usize] = excess[point as usize].minus(amount);
        };
        for (&[from, to], capacities) in core.ends.iter().zip(&core.capacities) {
            let flow = nearest_zero(capacities);
            room.extend([capacities[0].minus(&flow), capacities[1].plus(&flow)]);
            send(from, &flow);
            send(to, &flow.negated());
        }
        let (mut tables, mut seats) = (Vec::new(), vec![Vec::new(); core.nodes]);
        for (table, term) in scaled.terms.iter().enumerate() {
            settings.check()?;
            let (slack, inflows) = Slack::new(scaled.weights(term), scaled.units);
            for (bit, (&point, inflow)) in term.points.iter().zip(&inflows).enumerate() {
                send(point, inflow);
                seats[point as usize].push((table, bit));
            }
            tables.push(Arc::new(slack));
        }
        let shape = Arc::new(Shape {
            graph: Adjacency::new(core.nodes, &core.ends),
            inner: core.inner(),
            ceiling: core.ceiling.clone(),
            points: scaled.terms.iter().map(|term| term.points.to_vec()).collect(),
            seats,
            bytes,
        });
        let mut flow = Self { shape, room, tables, excess };
        let is_terminal: Vec<bool> = (0..core.nodes).map(|point| point >= core.inner()).collect();
        let mut stuck = Stuck::default();
        for side in &mut stuck {
            flow.drain(&is_terminal, settings)?;
            let left = (0..core.inner()).filter(|&point| flow.excess[point] > W::ZERO);
            *side = flow.reachable_from(left);
            flow.mirror();
        }
        Ok(if stuck.iter().all(Vec::is_empty) { Ok(flow) } else { Err(stuck) })
    }

    /// Reverses every edge, table and flow, so that what was missing is in excess.
    pub(super) fn mirror(&mut self) {
        self.room.as_chunks_mut::<2>().0.iter_mut().for_each(|room| room.reverse());
        self.tables.iter_mut().for_each(|table| Arc::make_mut(table).mirror());
        self.excess.iter_mut().for_each(|excess| *excess = excess.negated());
    }

    /// Shows `visit` each point that `point` can send to, or with `is_backward` take from.
    #[inline]
    fn neighbours(&self, point: usize, is_backward: bool, mut visit: impl FnMut(usize)) {
        for half in self.shape.graph.leaving(point) {
            if self.room[half.id() ^ usize::from(is_backward)] > W::ZERO {
                visit(half.head());
            }
        }
        for &(table, own) in &self.shape.seats[point] {
            for (bit, &other) in self.shape.points[table].iter().enumerate() {
                let [from, to] = if is_backward { [bit, own] } else { [own, bit] };
                if self.tables[table].passes(from, to) {
                    visit(other as usize);
                }
            }
        }
    }

    /// The points that a search from `roots` finds, in order, and the distance of every point.
    fn search(&self, roots: impl Iterator<Item = usize>, is_backward: bool) -> [Vec<u32>; 2] {
        let mut distances = vec![UNREACHED; self.excess.len()];
        let (mut found, mut next): (Vec<u32>, _) = (roots.map(|root| root as u32).collect(), 0);
        found.iter().for_each(|&root| distances[root as usize] = 0);
        while let Some(&point) = found.get(next) {
            next += 1;
            let distance = distances[point as usize] + 1;
            self.neighbours(point as usize, is_backward, |other| {
                if distances[other] == UNREACHED {
                    distances[other] = distance;
                    found.push(other as u32);
                }
            });
        }
        [found, distances]
    }

    pub(super) fn reachable_from(&self, roots: impl Iterator<Item = usize>) -> Vec<u32> {
        let [found, _] = self.search(roots, false);
        found
    }

    /// Moves all the excess that it can to the sinks, which take any amount, and to points that are short.
    pub(super) fn drain(&mut self, is_sink: &[bool], settings: &Settings) -> Result<(), Error> {
        let shape = Arc::clone(&self.shape);
        loop {
            let takers = (0..is_sink.len()).filter(|&at| is_sink[at] || self.excess[at] < W::ZERO);
            let [found, distances] = self.search(takers, true);
            let mut is_done = true;
            for point in found.into_iter().rev().map(|point| point as usize) {
                if distances[point] > 0 && self.excess[point] > W::ZERO {
                    let is_nearer = |other: usize| distances[other] < distances[point];
                    self.discharge(&shape, point, is_nearer, settings)?;
                    is_done = false;
                }
            }
            settings.check()?;
            if is_done {
                return Ok(());
            }
        }
    }

    fn discharge(
        &mut self,
        shape: &Shape<W>,
        point: usize,
        is_nearer: impl Fn(usize) -> bool,
        settings: &Settings,
    ) -> Result<(), Error> {
        let mut left = self.excess[point].clone();
        for half in shape.graph.leaving(point).iter().filter(|half| is_nearer(half.head())) {
            let amount = left.least(&self.room[half.id()]);
            self.room[half.id()] = self.room[half.id()].minus(&amount);
            self.room[half.id() ^ 1] = self.room[half.id() ^ 1].plus(&amount);
            self.excess[half.head()] = self.excess[half.head()].plus(&amount);
            left = left.minus(&amount);
        }
        for &(table, own) in &shape.seats[point] {
            for (bit, other) in shape.points[table].iter().map(|&at| at as usize).enumerate() {
                if left > W::ZERO && is_nearer(other) && self.tables[table].passes(own, bit) {
                    let amount = Arc::make_mut(&mut self.tables[table]).pass(own, bit, &left);
                    self.excess[other] = self.excess[other].plus(&amount);
                    left = left.minus(&amount);
                    settings.check()?;
                }
            }
        }
        self.excess[point] = left;
        Ok(())
    }

    /// The least cut for each set of terminals, from a feasible flow. A set starts from the flow of a smaller one.
    pub(crate) fn terminal_cuts(&self, settings: &Settings) -> Result<Vec<W>, Error> {
        let (nodes, inner) = (self.excess.len(), self.shape.inner);
        let copies = (nodes - inner + 1) as u64;
        settings.reserve(copies * self.shape.bytes)?;
        let at_once = copies * self.shape.bytes * rayon::current_num_threads() as u64;
        let mut cuts = vec![W::ZERO; 1 << (nodes - inner)];
        settings.expect(cuts.len() as u64);
        let is_sink: Vec<bool> = (0..nodes).map(|point| point >= inner).collect();
        self.fill(&mut cuts, &is_sink, at_once <= settings.room(), settings)?;
        Ok(cuts)
    }

    /// Fills in the sets that add some of the first terminals to the present sources.
    fn fill(
        &self,
        cuts: &mut [W],
        is_sink: &[bool],
        is_parallel: bool,
        settings: &Settings,
    ) -> Result<(), Error> {
        let inner = self.shape.inner;
        if let [cut] = cuts {
            let sinks = (inner..is_sink.len()).filter(|&point| is_sink[point]);
            *cut = sinks.fold(W::ZERO, |sum, point| sum.plus(&self.excess[point]));
            settings.advance(1);
            return Ok(());
        }
        let (without, with) = cuts.split_at_mut(cuts.len() / 2);
        let (source, is_shared) =
            (inner + with.len().ilog2() as usize, with.len() >= PARALLEL_FROM);
        let mut lower = || self.fill(without, is_sink, is_parallel, settings);
        let mut upper = || {
            let (mut flow, mut is_sink) = (self.clone(), is_sink.to_vec());
            is_sink[source] = false;
            flow.excess[source] = flow.excess[source].plus(&self.shape.ceiling);
            flow.drain(&is_sink, settings)?;
            flow.fill(with, &is_sink, is_parallel, settings)
        };
        let (lower, upper) =
            if is_parallel && is_shared { rayon::join(lower, upper) } else { (lower(), upper()) };
        lower.and(upper)
    }
}
