//! The value of one maximum flow, from a residual network that is not needed afterwards.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::boykov_kolmogorov::{BoykovKolmogorov, Limits};
use crate::diffusion::{self, Machine};
use crate::residual::{Effort, Ending, FEW_PATHS};
use crate::room::mirror;
use crate::stop::{Spent, Watch};
use crate::{CutOptions, Residual};

/// From this many edges, a bulk method takes long enough to be worth a copy of the network for a second thread.
const RACE_FROM: usize = 1 << 16;
/// With fewer nodes than this for each source or sink, what those can move says where the least cut lies.
const SHALLOW: usize = 64;
/// A node with more edges is taken to pass on all its balance, since reading them would cost more than it tells.
const HUB: usize = 64;

impl<W: Machine> Residual<W> {
    /// What [`route`](Self::route) would return, without the work of leaving a flow behind. `ends` are those of the
    /// graph's edges, none of them a loop, and `W` must hold the sum of any three balances and capacities.
    ///
    /// The result is `None` only if the patience of `options` ran out, or it was stopped.
    #[doc(hidden)]
    pub fn into_most_routed(
        mut self,
        ends: Vec<[u32; 2]>,
        mut balances: Vec<(u32, W)>,
        options: CutOptions<'_>,
    ) -> Option<W> {
        let effort = Effort { value_only: true, ..options.effort() };
        let mut moved = W::ZERO;
        if diffusion::suits(&self.graph, &self.room, &balances) {
            let is_done;
            (moved, is_done) = self.route_nearby(ends, &mut balances, &effort).ok()?;
            if is_done {
                return Some(moved);
            }
        } else {
            drop(ends);
        }
        let sources = balances.iter().filter(|(_, balance)| *balance > W::ZERO).count();
        let is_wide = sources.min(balances.len() - sources) as u64 >= FEW_PATHS;
        if !is_wide {
            let (more, ending) = self.route_by_search(&mut balances, &effort).ok()?;
            moved = moved.plus(&more);
            if !matches!(ending, Ending::TooSlow) {
                return Some(moved);
            }
        }
        Some(moved.plus(&self.most_in_bulk(balances, &effort).ok()?))
    }

    /// A bulk method spends most of its time on excess that cannot arrive, so it matters from which end it pushes. In a
    /// shallow network the end with less to move is the better. A second thread tries the other, and the first to finish answers.
    fn most_in_bulk(
        mut self,
        mut balances: Vec<(u32, W)>,
        effort: &Effort<'_, W>,
    ) -> Result<W, Spent> {
        let wanted: i128 = balances.iter().map(|it| -i128::from(it.1.into().min(0))).sum();
        if wanted > 1 << (8 * size_of::<W>() - 2) {
            // As offers, those could overflow.
            return self.route_in_bulk(&mut balances, effort);
        }
        let is_shallow = SHALLOW * balances.len() >= self.graph.node_count();
        if is_shallow && self.most_at(&balances, 1) < self.most_at(&balances, 0) {
            mirror(&mut self.room, &mut balances);
        }
        if self.graph.edge_count() < RACE_FROM || rayon::current_num_threads() == 1 {
            return self.route_in_bulk(&mut balances, effort);
        }
        let (is_won, is_stopped) = (AtomicBool::new(false), effort.stopper(self.stop.clone()));
        let is_over = || is_won.load(Ordering::Relaxed) || is_stopped();
        let effort = Effort { stop: Some(&is_over), ..*effort };
        let run = |mut residual: Self, mut balances: Vec<(u32, W)>| {
            let moved = residual.route_in_bulk(&mut balances, &effort);
            moved.inspect(|_| is_won.store(true, Ordering::Relaxed))
        };
        let (mut other, mut mirrored) = (self.clone(), balances.clone());
        let backwards = || {
            mirror(&mut other.room, &mut mirrored);
            if is_over() { Err(Spent) } else { run(other, mirrored) }
        };
        let (first, second) = rayon::join(|| run(self, balances), backwards);
        first.or(second)
    }

    /// All that the sources (`flip` 0) can pass to their neighbours, or that the sinks (1) can take from theirs.
    fn most_at(&self, balances: &[(u32, W)], flip: usize) -> i128 {
        let most = |&(node, balance): &(u32, W)| {
            let size: i64 = if flip == 0 { balance.into() } else { -balance.into() };
            let halves = self.graph.leaving(node as usize);
            if size <= 0 || halves.len() > HUB {
                return i128::from(size.max(0));
            }
            let rooms = halves.iter().map(|half| i128::from(self.room[half.id() ^ flip].into()));
            rooms.sum::<i128>().min(size.into())
        };
        balances.iter().map(most).sum()
    }

    /// Routes what need not go far, and lists the balances afresh. Gives the amount, and whether no path is left.
    fn route_nearby(
        &mut self,
        ends: Vec<[u32; 2]>,
        balances: &mut Vec<(u32, W)>,
        effort: &Effort<'_, W>,
    ) -> Result<(W, bool), Spent> {
        let is_stopped = effort.stopper(self.stop.clone());
        let watch = Watch::new(&is_stopped, 0);
        let offered = |balances: &[(u32, W)]| {
            balances.iter().fold(W::ZERO, |sum, (_, balance)| sum.plus(&balance.greatest(&W::ZERO)))
        };
        let (before, mut excess) = (offered(balances), vec![W::ZERO; self.graph.node_count()]);
        balances.drain(..).for_each(|(node, balance)| excess[node as usize] = balance);
        diffusion::diffuse(&ends, self.room.as_chunks_mut().0, &mut excess, watch)?;
        drop(ends);
        balances.extend((0..).zip(excess).filter(|(_, excess)| *excess != W::ZERO));
        let trees = BoykovKolmogorov::new(&self.graph, &mut self.room, balances);
        let (_, is_done) = trees.run(Limits::SHORT_PATHS, watch)?;
        Ok((before.minus(&offered(balances)), is_done))
    }
}
