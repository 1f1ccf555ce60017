//! The questions that an optimal flow answers, whatever the width of its integers.

use portflow_engine::{Error, Settings};
use portflow_number::scaled::{Scale, Weight};
use portflow_number::{Amount, Interval, with_weight};
use tracing::debug_span;

use crate::circuit::{Circuit, Edges, Totals};
use crate::solution::Solution;
use crate::trials::answer_each;
use crate::{gains, pairs, sides};

/// An optimal flow in a [`Circuit`]. Every method but the first needs a [`solve`](Self::solve) that found a flow, and fails
/// only if the work is cancelled.
pub trait Optimum {
    /// Finds the optimum within these bounds, one for each edge, starting from the last. `None` if there is no flow.
    fn solve(&mut self, bounds: &[Interval]) -> Result<Option<Totals>, Error>;

    /// The flow on each edge. None goes round a cycle unless a bound forces it.
    fn flows(&self) -> Vec<Amount>;

    /// For each node, whether more could go from it to the last terminal.
    fn starved(&self) -> Vec<bool>;

    /// The totals after each loss, or `None` where no flow is left.
    fn without(&self, losses: &[Edges]) -> Result<Vec<Option<Totals>>, Error>;

    /// The `most` pairs of `edges` whose loss is worst: first those that leave no flow, then by what the last terminal
    /// takes, then by what the first sends, and ties in the order of the edges. `share` is `[index, count]`: only one of
    /// `count` shares of the pairs is tried.
    fn worst_pairs(
        &self,
        edges: &[usize],
        most: usize,
        share: [usize; 2],
    ) -> Result<Vec<[usize; 2]>, Error>;

    /// The edges whose upgrade alone lets the last terminal take more, and how much. `is_two_way` lists the first edges,
    /// which are those to try, and tells whether each may also be widened backwards.
    fn gains(&self, is_two_way: &[bool]) -> Result<Vec<(usize, Amount)>, Error>;

    /// Of two terminals, the first one's side of each minimum cut, from the smallest on.
    fn sides(&self) -> Box<dyn Iterator<Item = Vec<bool>>>;
}

impl Circuit {
    /// A flow to keep. `scale` must cover every set of bounds that it will be given.
    pub fn optimum<'a>(&'a self, scale: &Scale, settings: &'a Settings) -> Box<dyn Optimum + 'a> {
        if !self.tables.is_empty() {
            return Box::new(crate::tabled::Tabled::new(self, settings));
        }
        with_weight!(scale.width(), W => {
            Box::new(Solution::<W>::new(self, scale.saturating_units(), settings))
        })
    }
}

impl<W: Weight> Optimum for Solution<'_, W> {
    fn solve(&mut self, bounds: &[Interval]) -> Result<Option<Totals>, Error> {
        self.optimise(bounds)
    }

    fn flows(&self) -> Vec<Amount> {
        self.flows.iter().map(|flow| self.units.finite_amount(flow)).collect()
    }

    fn starved(&self) -> Vec<bool> {
        self.reaching_last()
    }

    fn without(&self, losses: &[Edges]) -> Result<Vec<Option<Totals>>, Error> {
        let _span = debug_span!("losses").entered();
        let rows = answer_each(
            self,
            losses,
            |ladder, edges| ladder.without(edges),
            |tabled, edges| tabled.totals_with(edges, &[W::ZERO, W::ZERO]),
        )?;
        Ok(rows.into_iter().map(|totals| Some(self.amounts(totals?))).collect())
    }

    fn worst_pairs(
        &self,
        edges: &[usize],
        most: usize,
        share: [usize; 2],
    ) -> Result<Vec<[usize; 2]>, Error> {
        let pairs = debug_span!("pairs").in_scope(|| pairs::worst(self, edges, most, share));
        self.settings.check().map(|()| pairs)
    }

    fn gains(&self, is_two_way: &[bool]) -> Result<Vec<(usize, Amount)>, Error> {
        debug_span!("gains").in_scope(|| gains::of_edges(self, is_two_way))
    }

    fn sides(&self) -> Box<dyn Iterator<Item = Vec<bool>>> {
        Box::new(sides::Sides::new(self))
    }
}
