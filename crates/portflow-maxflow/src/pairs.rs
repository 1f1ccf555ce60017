//! Many unrelated maximum flows on one network, each at the cost of what its searches touch.

use std::sync::{Arc, OnceLock};

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::guided::Guide;
use crate::landmarks::Landmarks;
use crate::residual::{COLD_SCANS, Effort, Ending};
use crate::stop::{Spent, Watch};
use crate::{CutOptions, Residual};

/// How many scans of the graph the searches for one pair may take. A bulk method costs several, and more to undo.
const PAIR_SCANS: u64 = 4;

/// A network with no forced flow, ready for a maximum flow between any nodes. Clones share all but their scratch space.
#[derive(Debug, Clone)]
pub struct PairFlows<W> {
    capacities: Arc<[W]>,
    /// Placing them takes longer than one flow, so that waits for a second question.
    landmarks: Arc<OnceLock<Landmarks>>,
    is_first: bool,
    ceiling: W,
    /// Between questions it carries no flow.
    residual: Residual<W>,
    guide: Guide,
    /// The half-edges that have carried flow, unless a bulk method ran.
    used: Option<Vec<u32>>,
}

impl<W: Weight> PairFlows<W> {
    /// Prepares a network, in linear time. The arguments are those of [`Residual::new`].
    ///
    /// # Panics
    /// Unless there is a pair of capacities for each edge, and none is negative.
    pub fn new(graph: &Adjacency, capacities: Vec<[W; 2]>, ceiling: &W) -> Self {
        let shared: Arc<[W]> = capacities.as_flattened().into();
        assert!(shared.iter().all(|room| *room >= W::ZERO), "a capacity is negative");
        Self {
            capacities: shared,
            landmarks: Arc::default(),
            is_first: true,
            ceiling: ceiling.clone(),
            residual: Residual::new(graph, capacities, 0, ceiling).expect("no flow is forced"),
            guide: Guide::new(),
            used: Some(Vec::new()),
        }
    }

    /// The most that can flow from `sources` to `sinks`, among which no node may be listed twice. An amount at the
    /// ceiling or above it is infinite.
    ///
    /// The result is `None` only if the patience of `options` ran out, or it was stopped.
    pub fn most(&mut self, sources: &[u32], sinks: &[u32], options: CutOptions<'_>) -> Option<W> {
        if !std::mem::take(&mut self.is_first) && self.landmarks.get().is_none() {
            let is_stopped = || options.check(&self.residual).is_err();
            let landmarks =
                Landmarks::new(&self.residual.graph, Watch::new(&is_stopped, 0)).ok()?;
            self.landmarks.get_or_init(|| landmarks);
        }
        let most = self.route_all(sources, sinks, options).ok();
        let room = &mut self.residual.room;
        match &mut self.used {
            Some(used) => used.drain(..).for_each(|half| {
                let edge = half as usize & !1..(half as usize | 1) + 1;
                room[edge.clone()].clone_from_slice(&self.capacities[edge]);
            }),
            None => room.clone_from_slice(&self.capacities),
        }
        self.used.get_or_insert_default();
        most
    }

    fn route_all(
        &mut self,
        mut sources: &[u32],
        sinks: &[u32],
        options: CutOptions<'_>,
    ) -> Result<W, Spent> {
        let mut balances: Vec<(u32, W)> =
            sinks.iter().map(|&sink| (sink, self.limit(sink, 1).negated())).collect();
        let add = |sum: W, (_, balance): &(u32, W)| sum.minus(balance).least(&self.ceiling);
        let (asked, mut moved) = (balances.iter().fold(W::ZERO, add), W::ZERO);
        // Unbounded sources take turns, or their offers would overflow together.
        while moved < asked && !sources.is_empty() {
            let mut offered = W::ZERO;
            balances.truncate(sinks.len());
            while offered < self.ceiling
                && let Some(&source) = sources.split_off_first()
            {
                let offer = self.limit(source, 0);
                offered = offered.plus(&offer);
                balances.push((source, offer));
            }
            let enough = Some(offered.least(&asked.minus(&moved)));
            let value_only = sources.is_empty();
            let effort = Effort { enough, searches: PAIR_SCANS, value_only, ..options.effort() };
            moved = moved.plus(&self.route(&mut balances, &effort)?);
        }
        Ok(moved)
    }

    fn route(&mut self, balances: &mut [(u32, W)], effort: &Effort<'_, W>) -> Result<W, Spent> {
        let Some(landmarks) = self.landmarks.get() else {
            self.used = None;
            let cold = Effort { enough: effort.enough.clone(), searches: COLD_SCANS, ..*effort };
            return self.residual.route_with(balances, &cold);
        };
        let find = |residual: &mut Residual<W>, balances: &[(u32, W)], wanted: &W| {
            self.guide.find(landmarks, residual, balances, wanted)
        };
        let note = |_, path: &[u32]| self.used.iter_mut().for_each(|used| used.extend(path));
        let (moved, ending) = self.residual.route_by_paths(balances, effort, find, note)?;
        let Ending::TooSlow = ending else { return Ok(moved) };
        self.used = None;
        Ok(moved.plus(&self.residual.route_in_bulk(balances, effort)?))
    }

    /// The most that the edges at `node` can carry away (`flip` 0), or bring (1).
    fn limit(&self, node: u32, flip: usize) -> W {
        let halves = self.residual.graph.leaving(node as usize).iter();
        halves.fold(W::ZERO, |sum, half| {
            sum.plus(&self.capacities[half.id() ^ flip]).least(&self.ceiling)
        })
    }
}
