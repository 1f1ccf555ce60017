//! Merging nodes by isolating cuts.
//!
//! Take the largest side of a least cut from a node to all the other terminals, and the same with every edge reversed.
//! Whatever lies in both can merge into the node: by submodularity, joining one of the two sides to any cut costs nothing.
//!
//! One trial is a pass or two over the problem. Strong nodes go first, because one of them usually swallows most of a
//! grid, which makes the later trials cheap.

use std::cmp::Reverse;

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::Weight;
use tracing::debug_span;

use super::shrink::contract;
use crate::flows::feasible_flow;
use crate::{Core, Error, Settings};

/// Once one in this many nodes has merged, shrinking again costs less than carrying them through more trials.
const REBUILD_AT: usize = 6;
/// How many inner nodes are tried before the terminals.
const STRONGEST: usize = 3;

/// A problem with the same cuts as a shrunk one, or `None` if there is no feasible flow.
///
/// Each flow that is tried takes the problem's present number of edges from `work`, and the trials end when that is spent.
pub fn isolate<W: Weight>(
    mut core: Core<'static, W>,
    mut work: u64,
    settings: &Settings,
) -> Result<Option<Core<'static, W>>, Error> {
    let _span = debug_span!("isolate", nodes = core.nodes).entered();
    let (mut is_tried, mut lead) = (vec![false; core.nodes], STRONGEST);
    while core.inner() > 0 {
        let Some(mut round) = Round::new(&core, settings)? else { return Ok(None) };
        round.merge_inseparable();
        for node in round.candidates(&is_tried, lead) {
            if work == 0 || round.merged * REBUILD_AT >= core.inner() {
                break;
            }
            (is_tried[node], lead) = (true, lead.saturating_sub(1));
            if round.heirs[node] as usize == node {
                work = work.saturating_sub(round.try_node(node) * core.ends.len() as u64);
                settings.check()?;
            }
        }
        if round.merged == 0 {
            break;
        }
        let Some((smaller, kept)) = contract(&core, &round.heirs) else { return Ok(None) };
        is_tried = kept.iter().map(|&node| is_tried[node as usize]).collect();
        core = smaller;
        if work == 0 {
            break;
        }
    }
    Ok(Some(core))
}

/// Trials on one graph. The edges among merged nodes are widened, which stands for the merge until the graph is rebuilt.
struct Round<'a, W> {
    core: &'a Core<'a, W>,
    graph: Adjacency,
    residual: Residual<W>,
    is_symmetric: bool,
    heirs: Vec<u32>,
    merged: usize,
}

impl<'a, W: Weight> Round<'a, W> {
    fn new(core: &'a Core<'a, W>, settings: &Settings) -> Result<Option<Self>, Error> {
        let graph = Adjacency::new(core.nodes, &core.ends);
        let Ok(residual) = feasible_flow(core, &graph, settings)? else { return Ok(None) };
        let (heirs, is_symmetric) = ((0..core.nodes as u32).collect(), core.is_symmetric());
        Ok(Some(Self { core, graph, residual, is_symmetric, heirs, merged: 0 }))
    }

    /// Merges what unbounded two-way edges join, and each piece that meets no terminal into one node.
    fn merge_inseparable(&mut self) {
        let core = self.core;
        let is_rigid = |edge: usize| core.capacities[edge].iter().all(|most| *most >= core.ceiling);
        let mut is_free: Vec<bool> = (0..core.nodes).map(|node| node < core.inner()).collect();
        let mut is_loose = is_free.clone();
        for terminal in core.inner()..core.nodes {
            self.piece(terminal, &mut is_loose, |_| true);
        }
        for node in (0..core.nodes).rev() {
            if node >= core.inner() || is_free[node] {
                let piece = self.piece(node, &mut is_free, |edge| is_loose[node] || is_rigid(edge));
                self.merge(&piece);
            }
        }
    }

    /// The nodes to try, in order: `lead` strong ones, the terminals, and the rest.
    fn candidates(&self, is_tried: &[bool], lead: usize) -> Vec<usize> {
        let strength = |node: usize| {
            let [out, into] = [0, 1].map(|way| {
                let rooms = self.graph.leaving(node).iter().map(|half| half.id() ^ way);
                let rooms = rooms.map(|half| &self.core.capacities[half / 2][half % 2]);
                rooms.fold(W::ZERO, |sum, room| sum.plus(room).least(&self.core.ceiling))
            });
            out.least(&into)
        };
        let mut nodes: Vec<usize> = (0..self.core.nodes).filter(|&node| !is_tried[node]).collect();
        let inner = nodes.partition_point(|&node| node < self.core.inner());
        nodes[..inner].sort_by_cached_key(|&node| Reverse(strength(node)));
        let lead = lead.min(inner);
        nodes[lead..].rotate_left(inner - lead);
        nodes
    }

    /// Merges into `node` all that its isolating cuts allow, and gives the number of flows that this took.
    fn try_node(&mut self, node: usize) -> u64 {
        let Some(mut inside) = self.side(node, false) else { return 1 };
        let has_company = self.graph.leaving(node).iter().any(|half| inside[half.head()]);
        let needs_both = has_company && !self.is_symmetric;
        if needs_both {
            let Some(other) = self.side(node, true) else { return 2 };
            inside.iter_mut().zip(other).for_each(|(inside, other)| *inside &= other);
        }
        let piece = self.piece(node, &mut inside, |_| true);
        self.merge(&piece);
        1 + u64::from(needs_both)
    }

    /// The largest side of a least cut between `node` and the other terminals, unless that cut is infinite.
    fn side(&self, node: usize, is_inward: bool) -> Option<Vec<bool>> {
        let others = (self.core.inner()..self.core.nodes).filter(|&other| other != node);
        let others = others.map(|other| other as u32);
        // Many terminals must not all offer the ceiling, so an inward flow runs outwards on reversed edges.
        let mut trial = self.residual.clone();
        if is_inward {
            for (edge, [forward, backward]) in self.residual.room().iter().enumerate() {
                trial.set_room(edge, [backward.clone(), forward.clone()]);
            }
        }
        let ceiling = &self.core.ceiling;
        let mut balances = vec![(node as u32, ceiling.clone())];
        balances.extend(others.clone().map(|other| (other, ceiling.negated())));
        let is_finite = trial.route(&mut balances) < *ceiling;
        is_finite.then(|| trial.reaching(others).into_iter().map(|reaches| !reaches).collect())
    }

    /// `root`, and the `available` nodes that usable edges connect it to. They are available no more.
    fn piece(
        &self,
        root: usize,
        available: &mut [bool],
        is_usable: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        available[root] = false;
        let (mut piece, mut next) = (vec![root], 0);
        while let Some(&node) = piece.get(next) {
            next += 1;
            let halves = self.graph.leaving(node).iter().filter(|half| is_usable(half.id() / 2));
            let heads = halves.map(|half| half.head());
            piece.extend(heads.filter(|&head| std::mem::take(&mut available[head])));
        }
        piece
    }

    /// Merges connected nodes into the first of them.
    fn merge(&mut self, piece: &[usize]) {
        let heir = piece[0] as u32;
        for &node in &piece[1..] {
            self.merged += usize::from(self.heirs[node] as usize == node);
            self.heirs[node] = heir;
        }
        for half in piece[1..].iter().flat_map(|&node| self.graph.leaving(node)) {
            if self.heirs[half.head()] == heir {
                let wide = self.core.ceiling.plus(&self.core.ceiling);
                self.residual.set_room(half.id() / 2, [wide.plus(&wide), wide.plus(&wide)]);
            }
        }
    }
}
