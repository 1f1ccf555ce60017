//! From balances to a preflow, and from a settled preflow back to a flow.

use portflow_number::scaled::Weight;

use super::preflow::Preflow;
use super::pseudoflow::Start;
use crate::room::{mirror, push};
use crate::stop::Spent;

/// Offers spread this many edges: from a terminal through its port, and on from the port's node.
const SPREAD_STEPS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Untouched,
    Reached,
    Spread,
}

impl<W: Weight> Preflow<'_, W> {
    /// Routes all that can move between `balances`, from no excess anywhere, and gives the amount. With `value_only`,
    /// neither the room nor the balances mean anything afterwards.
    pub(crate) fn route(
        &mut self,
        balances: &mut [(u32, W)],
        value_only: bool,
    ) -> Result<W, Spent> {
        let mut offered = W::ZERO;
        for (node, balance) in &*balances {
            self.excess[*node as usize] = balance.clone();
            offered = offered.plus(&balance.greatest(&W::ZERO));
        }
        let [_, has_loans] = [0, 1].map(|flip| {
            let is_on_side = |(_, it): &&(u32, W)| *it != W::ZERO && (*it < W::ZERO) == (flip == 1);
            // Among several, the deficits that met at one node could overflow.
            match balances.iter().filter(is_on_side).take(2).collect::<Vec<_>>()[..] {
                [&(only, _)] => self.spread(only as usize, flip),
                _ => false,
            }
        });
        self.settle()?;
        let moved = self.excess.iter().fold(offered, |left, it| left.minus(&it.greatest(&W::ZERO)));
        if value_only {
            return Ok(moved);
        }
        self.return_stranded(balances)?;
        if has_loans {
            self.mirror(balances);
            self.return_stranded(balances)?;
            self.mirror(balances);
        }
        balances.iter_mut().for_each(|(node, left)| *left = self.excess[*node as usize].clone());
        Ok(moved)
    }

    /// Fills every edge out of a source (`flip` 0), or into a sink (1), if it has enough for them all, and tells whether it
    /// has. Its neighbours then stand in for it, and it is no hub through which every path must go.
    fn spread(&mut self, terminal: usize, flip: usize) -> bool {
        let signed = |amount: &W| if flip == 0 { amount.clone() } else { amount.negated() };
        let mut nodes = vec![terminal];
        let mut marks = vec![Mark::Untouched; self.excess.len()];
        for _ in 0..SPREAD_STEPS {
            for node in std::mem::take(&mut nodes) {
                let halves = self.graph.leaving(node).iter();
                let own = Some(signed(&self.excess[node])).filter(|own| *own > W::ZERO);
                let left = own.and_then(|own| {
                    halves.clone().filter(|half| marks[half.head()] != Mark::Spread).try_fold(
                        own,
                        |left, half| {
                            Some(left.minus(&self.room[half.id() ^ flip]))
                                .filter(|it| *it >= W::ZERO)
                        },
                    )
                });
                let Some(left) = left else { continue };
                (self.excess[node], marks[node]) = (signed(&left), Mark::Spread);
                for half in halves {
                    let (head, amount) = (half.head(), self.room[half.id() ^ flip].clone());
                    if marks[head] != Mark::Spread {
                        push(self.room, half.id() ^ flip, &amount);
                        self.excess[head] = self.excess[head].plus(&signed(&amount));
                        let before = std::mem::replace(&mut marks[head], Mark::Reached);
                        nodes.extend((before == Mark::Untouched).then_some(head));
                    }
                }
            }
        }
        marks[terminal] == Mark::Spread
    }

    /// Sends the excess that could not arrive back to where it was offered. Deficits stay as they are.
    fn return_stranded(&mut self, balances: &[(u32, W)]) -> Result<(), Spent> {
        let mut kept: Vec<W> = self.excess.iter().map(|excess| excess.least(&W::ZERO)).collect();
        for (node, balance) in balances.iter().filter(|(_, balance)| *balance > W::ZERO) {
            kept[*node as usize] = kept[*node as usize].plus(balance);
        }
        self.excess.iter_mut().zip(&kept).for_each(|(excess, kept)| *excess = excess.minus(kept));
        if self.excess.iter().any(|excess| *excess > W::ZERO) {
            let mut labels = Vec::new();
            self.measure(&mut labels)?;
            self.pseudoflow(labels, Start::Together)?;
        }
        self.excess.iter_mut().zip(&kept).for_each(|(excess, kept)| *excess = excess.plus(kept));
        Ok(())
    }

    /// Turns every edge and every sign round, which makes deficits into excess.
    fn mirror(&mut self, balances: &mut [(u32, W)]) {
        mirror(self.room, balances);
        self.excess.iter_mut().for_each(|excess| *excess = excess.negated());
    }
}
