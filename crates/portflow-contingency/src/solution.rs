//! An optimal flow in a circuit, in integers, kept from one set of bounds to the next.

use portflow_engine::survey::{capacities_of, nearest_zero};
use portflow_engine::{Error, Settings};
use portflow_graph::Adjacency;
use portflow_maxflow::{Residual, cancel_cycles_until};
use portflow_number::Interval;
use portflow_number::scaled::{Units, Weight};

use crate::circuit::{Circuit, Totals};

/// Scaling this many long fractions takes a few milliseconds, which is as long as a cancellation should wait.
const SCALED_AT_ONCE: usize = 1 << 10;

pub(crate) struct Solution<'a, W> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) settings: &'a Settings,
    pub(crate) units: Units<W>,
    pub(crate) graph: Adjacency,
    pub(crate) capacities: Vec<[W; 2]>,
    pub(crate) flows: Vec<W>,
    /// That of some optimal flow, which reaches the same nodes as any other.
    residual: Option<Residual<W>>,
}

impl<'a, W: Weight> Solution<'a, W> {
    pub(crate) fn new(circuit: &'a Circuit, units: Units<W>, settings: &'a Settings) -> Self {
        Self {
            circuit,
            settings,
            units,
            graph: Adjacency::new(circuit.inner + circuit.terminals, &circuit.ends),
            capacities: Vec::new(),
            flows: vec![W::ZERO; circuit.ends.len()],
            residual: None,
        }
    }

    pub(crate) fn optimise(&mut self, bounds: &[Interval]) -> Result<Option<Totals>, Error> {
        let Circuit { inner, terminals, .. } = *self.circuit;
        self.capacities.clear();
        for bounds in bounds.chunks(SCALED_AT_ONCE) {
            self.settings.check()?;
            self.capacities.extend(bounds.iter().map(|bounds| capacities_of(bounds, &self.units)));
        }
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
        self.settings.check()?;
        self.residual = Some(residual);
        Ok(Some(self.amounts([self.intake(inner).negated(), self.intake(inner + terminals - 1)])))
    }

    pub(crate) fn residual(&self) -> &Residual<W> {
        self.residual.as_ref().expect("a solve has found a flow")
    }

    pub(crate) fn rooms(&self) -> Vec<[W; 2]> {
        let edges = self.capacities.iter().zip(&self.flows);
        edges
            .map(|([forward, backward], flow)| [forward.minus(flow), backward.plus(flow)])
            .collect()
    }

    pub(crate) fn reaching_last(&self) -> Vec<bool> {
        self.residual().reaching([self.graph.node_count() as u32 - 1])
    }

    pub(crate) fn intake(&self, node: usize) -> W {
        self.graph.leaving(node).iter().fold(W::ZERO, |sum, half| {
            let flow = &self.flows[half.id() / 2];
            if half.id() % 2 == 0 { sum.minus(flow) } else { sum.plus(flow) }
        })
    }

    pub(crate) fn amounts(&self, totals: [W; 2]) -> Totals {
        totals.map(|total| self.units.amount(&total))
    }

    /// Takes the flow that leaves this much room, less its needless cycles.
    fn adopt(&mut self, room: &[[W; 2]]) {
        let surplus = |(bounds, room): (&[W; 2], &[W; 2])| {
            let extra = bounds[0].minus(&room[0]).minus(&nearest_zero(bounds));
            [extra.greatest(&W::ZERO), extra.negated().greatest(&W::ZERO)]
        };
        let mut surplus: Vec<[W; 2]> = self.capacities.iter().zip(room).map(surplus).collect();
        cancel_cycles_until(&self.graph, &mut surplus, &self.settings.stop());
        let edges = self.capacities.iter().zip(surplus);
        self.flows =
            edges.map(|(bounds, [on, back])| nearest_zero(bounds).plus(&on).minus(&back)).collect();
    }
}
