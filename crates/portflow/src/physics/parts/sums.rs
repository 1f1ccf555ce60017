//! Flows and angles as weighted sums of the units' values, and how far such a sum can go.

use portflow_power::{Column, Grid, Model, PowerFlow};

use crate::physics::run::{Best, Run};
use crate::physics::{Error, Halt};

/// Weights are near 1, so one below this is rounding.
const NOISE: f64 = 1e-11;

/// A constant, and a weight for each unit.
#[derive(Debug, Clone)]
pub(super) struct Sum {
    pub(super) weights: Vec<f64>,
    pub(super) constant: f64,
}

impl Sum {
    pub(super) fn add(&mut self, factor: f64, other: &Self) {
        self.constant += factor * other.constant;
        self.weights.iter_mut().zip(&other.weights).for_each(|(own, it)| *own += factor * it);
    }

    pub(super) fn at(&self, values: &[f64]) -> f64 {
        self.constant + dot(&self.weights, values)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.weights.iter().copied().enumerate().filter(|(_, weight)| weight.abs() > NOISE)
    }
}

pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

/// A unit, with its weight in a sum and its share in a balance.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) weight: f64,
    pub(super) share: f64,
    pub(super) range: [f64; 2],
}

/// What the weighted sum cannot pass while each unit is in its range and the shares balance.
pub(super) fn ceiling(terms: &[Term]) -> f64 {
    // Any price for the balance gives a bound. The best is that of the last unit in the merit order that is needed.
    let (mut needed, mut offers) = (0.0, Vec::new());
    for &Term { weight, share, range } in terms.iter().filter(|term| term.share.abs() > NOISE) {
        let ends = range.map(|end| share * end);
        needed -= ends[0].min(ends[1]);
        let room = (ends[1] - ends[0]).abs();
        offers.extend((room > 0.0).then(|| (weight / share, room)));
    }
    offers.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
    let last = offers.iter().find(|&&(_, room)| {
        needed -= room;
        needed <= 0.0
    });
    let price = last.or(offers.last()).map_or(0.0, |offer| offer.0);
    let most = |&Term { weight, share, range: [lower, upper] }| match weight - price * share {
        margin if margin.abs() <= NOISE => 0.0,
        margin => (margin * lower).max(margin * upper),
    };
    terms.iter().map(most).sum()
}

/// A feasible run without costs, and its factorised lines.
pub(super) struct Linear<'a> {
    pub(super) run: Run<'a>,
    pub(super) grid: Grid,
    /// Some flow.
    pub(super) first: Best,
    /// What the shifts alone cause.
    unloaded: PowerFlow,
}

impl<'a> Linear<'a> {
    pub(super) fn new(mut run: Run<'a>) -> Result<Self, Halt> {
        let (first, model) = (run.verified()?, run.dispatch.model());
        let grid = Grid::new(model.node_count(), model.lines().to_vec())
            .map_err(|_| Error::Singular("a loop".to_owned()))?;
        let unloaded = grid.flow(&vec![0.0; model.node_count()]);
        Ok(Self { run, grid, first, unloaded })
    }

    pub(super) fn model(&self) -> &Model {
        self.run.dispatch.model()
    }

    pub(super) fn of_units(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> Sum {
        let mut weights = vec![0.0; self.model().units().len()];
        terms.into_iter().for_each(|(unit, weight)| weights[unit] += weight);
        Sum { weights, constant: 0.0 }
    }

    fn of_nodes(&self, constant: f64, weight: impl Fn(usize) -> f64) -> Sum {
        let feeds = self.model().feeds().iter();
        let terms = feeds.map(|&(unit, node, share)| (unit, share * weight(node)));
        Sum { constant, ..self.of_units(terms) }
    }

    pub(super) fn flow(&self, line: usize) -> Sum {
        let factors = self.grid.factors(line);
        self.of_nodes(self.unloaded.flows[line], |node| factors[node])
    }

    /// Above that of the island's reference.
    pub(super) fn angle(&self, node: usize) -> Sum {
        let mut injections = vec![0.0; self.grid.node_count()];
        injections[node] = 1.0;
        let (loaded, unloaded) = (self.grid.flow(&injections).angles, &self.unloaded.angles);
        self.of_nodes(unloaded[node], |other| loaded[other] - unloaded[other])
    }

    /// All that enters an island.
    pub(super) fn balance(&self, island: usize) -> Sum {
        self.of_nodes(0.0, |node| f64::from(u8::from(self.grid.island(node) == island)))
    }

    /// What `sign` times the sum cannot pass, by the units' bounds and the balance of one island alone. It takes no solve.
    pub(super) fn ceiling(&self, sum: &Sum, sign: f64) -> f64 {
        let (units, feeds) = (self.model().units(), self.model().feeds());
        let size = |feed: &&(usize, usize, f64)| sum.weights[feed.0].abs();
        let balance = match feeds.iter().max_by(|a, b| size(a).total_cmp(&size(b))) {
            Some(&(_, node, _)) => self.balance(self.grid.island(node)),
            None => self.of_units([]),
        };
        let terms = units.iter().zip(&sum.weights).zip(balance.weights);
        let term = |((unit, weight), share): ((&Column, &f64), f64)| Term {
            weight: sign * weight,
            share,
            range: [unit.lower, unit.upper],
        };
        sign * sum.constant + ceiling(&terms.map(term).collect::<Vec<_>>())
    }

    /// What `sign` times the sum is proven not to pass, and a flow that comes as near.
    pub(super) fn greatest(&mut self, sum: &Sum, sign: f64) -> Result<(f64, Best), Halt> {
        let scale = sum.terms().map(|(_, weight)| weight.abs()).reduce(f64::max).unwrap_or(1.0);
        (0..sum.weights.len()).for_each(|unit| self.run.change(unit, |it| it.costing(0.0)));
        for (unit, weight) in sum.terms() {
            self.run.change(unit, |it| it.costing(-sign * weight / scale));
        }
        let best = self.run.verified()?;
        Ok((sign * sum.constant - scale * best.proof.bound, best))
    }
}
