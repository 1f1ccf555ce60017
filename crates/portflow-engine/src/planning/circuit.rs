//! A flow between ranked terminals, kept from one set of bounds to the next.

use portflow_graph::Adjacency;
use portflow_maxflow::{Residual, cancel_cycles};
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, Interval, with_weight};
use smallvec::SmallVec;
use tracing::debug_span;

use super::trials::answer_each;
use super::{gains, pairs, sides};
use crate::survey::{capacities_of, nearest_zero};
use crate::{Error, Settings};

/// Fewer repairs than this are not worth a copy of the flow for another thread.
pub(super) const REPAIRS_PER_TASK: usize = 128;

/// Distinct edges that are lost together.
pub type Edges = SmallVec<[usize; 3]>;

/// What the first terminal sends, and what the last takes.
pub type Totals = [Amount; 2];

/// Edges between numbered nodes, of which the last two or three are terminals.
///
/// A flow is optimal if the first terminal sends as much as it can, and the last takes as much as it can. One flow does both.
#[derive(Debug, Clone)]
pub struct Circuit {
    pub(super) inner: usize,
    pub(super) terminals: usize,
    pub(super) ends: Vec<[u32; 2]>,
}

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

    /// The `most` pairs of `edges` whose loss leaves the last terminal least: first those that leave no flow, and ties in the
    /// order of the edges.
    fn worst_pairs(&self, edges: &[usize], most: usize) -> Result<Vec<[usize; 2]>, Error>;

    /// The edges before `count` whose upgrade alone lets the last terminal take more, and how much.
    fn gains(&self, count: usize) -> Result<Vec<(usize, Amount)>, Error>;

    /// Of two terminals, the first one's side of each minimum cut, from the smallest on.
    fn sides(&self) -> Box<dyn Iterator<Item = Vec<bool>>>;
}

impl Circuit {
    /// The terminals are numbered from `inner`.
    ///
    /// # Panics
    /// Unless there are two or three.
    pub fn new(inner: usize, terminals: usize, ends: Vec<[u32; 2]>) -> Self {
        assert!((2..=3).contains(&terminals), "a circuit has two or three terminals");
        Self { inner, terminals, ends }
    }

    /// The ends of each edge.
    pub fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }

    /// A flow to keep. `scale` must cover every set of bounds that it will be given.
    pub fn optimum<'a>(&'a self, scale: &Scale, settings: &'a Settings) -> Box<dyn Optimum + 'a> {
        with_weight!(scale.width(), W => Box::new(Kept::<W> {
            circuit: self,
            settings,
            units: scale.saturating_units(),
            graph: Adjacency::new(self.inner + self.terminals, &self.ends),
            capacities: Vec::new(),
            flows: vec![W::ZERO; self.ends.len()],
            residual: None,
        }))
    }
}

pub(super) struct Kept<'a, W> {
    pub(super) circuit: &'a Circuit,
    pub(super) settings: &'a Settings,
    pub(super) units: Units<W>,
    pub(super) graph: Adjacency,
    pub(super) capacities: Vec<[W; 2]>,
    flows: Vec<W>,
    /// That of some optimal flow, which reaches the same nodes as any other.
    residual: Option<Residual<W>>,
}

impl<W: Weight> Kept<'_, W> {
    pub(super) fn residual(&self) -> &Residual<W> {
        self.residual.as_ref().expect("a solve has found a flow")
    }

    pub(super) fn rooms(&self) -> Vec<[W; 2]> {
        let edges = self.capacities.iter().zip(&self.flows);
        edges
            .map(|([forward, backward], flow)| [forward.minus(flow), backward.plus(flow)])
            .collect()
    }

    pub(super) fn reaching_last(&self) -> Vec<bool> {
        self.residual().reaching([self.graph.node_count() as u32 - 1])
    }

    pub(super) fn intake(&self, node: usize) -> W {
        self.graph.leaving(node).iter().fold(W::ZERO, |sum, half| {
            let flow = &self.flows[half.id() / 2];
            if half.id() % 2 == 0 { sum.minus(flow) } else { sum.plus(flow) }
        })
    }

    fn amounts(&self, totals: [W; 2]) -> Totals {
        totals.map(|total| self.units.amount(&total))
    }

    /// Takes the flow that leaves this much room, less its needless cycles.
    fn adopt(&mut self, room: &[[W; 2]]) {
        let surplus = |(bounds, room): (&[W; 2], &[W; 2])| {
            let extra = bounds[0].minus(&room[0]).minus(&nearest_zero(bounds));
            [extra.greatest(&W::ZERO), extra.negated().greatest(&W::ZERO)]
        };
        let mut surplus: Vec<[W; 2]> = self.capacities.iter().zip(room).map(surplus).collect();
        cancel_cycles(&self.graph, &mut surplus);
        let edges = self.capacities.iter().zip(surplus);
        self.flows =
            edges.map(|(bounds, [on, back])| nearest_zero(bounds).plus(&on).minus(&back)).collect();
    }
}

impl<W: Weight> Optimum for Kept<'_, W> {
    fn solve(&mut self, bounds: &[Interval]) -> Result<Option<Totals>, Error> {
        let Circuit { inner, terminals, .. } = *self.circuit;
        self.capacities = bounds.iter().map(|bounds| capacities_of(bounds, &self.units)).collect();
        let (ceiling, stop) = (self.units.ceiling(), self.settings.stop());
        let residual = Residual::with_stop(&self.graph, self.rooms(), terminals, ceiling, stop);
        self.settings.check()?;
        self.residual = None;
        let Ok(mut residual) = residual else { return Ok(None) };
        let offer = ceiling.plus(ceiling);
        for senders in 1..terminals {
            let balance = |rank| if rank < senders { offer.clone() } else { offer.negated() };
            let balances = (0..terminals).map(|rank| ((inner + rank) as u32, balance(rank)));
            residual.route(&mut balances.collect::<Vec<_>>());
        }
        self.settings.check()?;
        self.adopt(residual.room());
        self.residual = Some(residual);
        Ok(Some(self.amounts([self.intake(inner).negated(), self.intake(inner + terminals - 1)])))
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

    fn worst_pairs(&self, edges: &[usize], most: usize) -> Result<Vec<[usize; 2]>, Error> {
        let pairs = debug_span!("pairs").in_scope(|| pairs::worst(self, edges, most));
        self.settings.check().map(|()| pairs)
    }

    fn gains(&self, count: usize) -> Result<Vec<(usize, Amount)>, Error> {
        debug_span!("gains").in_scope(|| gains::of_edges(self, count))
    }

    fn sides(&self) -> Box<dyn Iterator<Item = Vec<bool>>> {
        Box::new(sides::Sides::new(self))
    }
}
