//! The value of one maximum flow, from a residual network that is not needed afterwards.

use crate::boykov_kolmogorov::{BoykovKolmogorov, Limits};
use crate::diffusion::{self, Machine};
use crate::residual::{Effort, FEW_PATHS};
use crate::stop::{Spent, Watch};
use crate::{CutOptions, Residual};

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
        let route = if is_wide { Self::route_in_bulk } else { Self::route_with };
        Some(moved.plus(&route(&mut self, &mut balances, &effort).ok()?))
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
