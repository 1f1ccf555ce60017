//! Rounds in which every bush improves, in parallel and on the same times, and flow then moves in one fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::Assignment;
use super::bush::{Branch, Bush, Labels};
use super::drift::{self, Drift};
use super::forks::Forks;
use super::law::{Lanes, Law};
use crate::model::Graph;
use crate::number::Number;
use crate::trees::LANES_PER_TASK;
use crate::{Error, Search};

/// How often in a round the forks are found, and how often they are then levelled before their drift is measured, and while it is.
const PASSES: usize = 2;
const SWEEPS: usize = 3;

/// Steps that take a few milliseconds. A search that has closed its gap goes on for this long, because loads settle much later
/// than the value does.
const GRACE: usize = 500_000;

/// The gap that rounding errors alone can leave.
const FINEST_GAP: f64 = 1e-13;

/// Rounds in a row in which the gap does not narrow by a hundredth, after which floats can do no more.
const STALLED: usize = 100;

pub(super) struct Origin {
    pub(super) trips: Range<usize>,
    pub(super) bush: Bush,
    forks: Forks,
}

pub(super) struct Rounds<'a> {
    search: &'a Search<'a>,
    graph: &'a Graph,
    /// For each trip.
    amounts: &'a [f64],
    pub(super) origins: Vec<Origin>,
    pub(super) lanes: Lanes,
}

/// Visits the origins in parallel. The results are in their order.
fn each<T: Send>(
    origins: &mut [Origin],
    graph: &Graph,
    visit: impl Fn(&mut Labels, &mut Origin) -> T + Sync + Send,
) -> Vec<T> {
    let origins = origins.par_iter_mut().with_min_len(LANES_PER_TASK / graph.ends.len() + 1);
    origins.map_init(|| Labels::new(graph.vertex_count()), visit).collect()
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        search: &'a Search,
        graph: &'a Graph,
        amounts: &'a [f64],
        laws: Vec<Law>,
        earlier: Option<&Assignment>,
    ) -> Result<Self, Error> {
        let ranges = graph.origins();
        let bytes = (ranges.len() * graph.vertex_count() * size_of::<Branch>() * 2) as u64;
        if bytes > search.memory_limit {
            return Err(Error::OutOfMemory(bytes));
        }
        let lanes = Lanes::new(laws, earlier.map_or(&[], |it| &it.loads));
        let known = earlier.map_or(&[][..], |it| &it.bushes);
        let origin = |trips: Range<usize>| {
            let root = graph.trips[trips.start].from;
            let bush = match known.binary_search_by_key(&root, |(_, bush)| bush.root) {
                Ok(at) => known[at].1.clone(),
                Err(_) => Bush { root, branches: Vec::new() },
            };
            Origin { trips, bush, forks: Forks::default() }
        };
        let mut origins: Vec<_> = ranges.into_iter().map(origin).collect();
        let pathless = each(&mut origins, graph, |labels, origin| {
            (!search.is_hurried()).then_some(())?;
            origin.bush.graft(graph, &lanes.times, labels);
            let trips = graph.trips[origin.trips.clone()].iter();
            trips.filter(|it| labels.near[it.to as usize].is_infinite()).map(|it| it.demand).min()
        });
        if search.is_hurried() {
            return Err(Error::Stopped);
        }
        match pathless.into_iter().flatten().min() {
            Some(demand) => Err(Error::NoPath(demand)),
            None => Ok(Self { search, graph, amounts, origins, lanes }),
        }
    }

    /// Runs until the gap is closed, or the search is stopped or can do no more. Gives the value and the bound.
    pub(super) fn run(&mut self) -> Result<[f64; 2], Error> {
        // The margin is for whoever checks the bound with other rounding errors.
        let target = self.search.gap.float() * 0.99;
        let mut grace = GRACE / self.graph.round_work().max(1);
        let (mut narrowest, mut stalled) = (f64::INFINITY, 0);
        loop {
            self.load();
            let (value, total) = (self.lanes.potential(), self.lanes.total_time());
            if !total.is_finite() {
                return Err(Error::Overflow);
            }
            let excess = (total - self.improve()).clamp(0.0, value);
            self.search.check()?;
            let gap = if excess > 0.0 { excess / value } else { 0.0 };
            (self.search.watcher)(gap);
            (narrowest, stalled) = match excess < 0.99 * narrowest {
                true => (excess, 0),
                false => (narrowest, stalled + 1),
            };
            let is_done = gap <= target && (grace == 0 || gap <= FINEST_GAP || stalled > 2);
            if is_done || stalled > STALLED || self.search.is_stopped() {
                return Ok([value, value - excess]);
            }
            grace = grace.saturating_sub(usize::from(gap <= target));
            (0..PASSES).take_while(|_| !self.search.is_stopped()).for_each(|_| self.level());
        }
    }

    fn load(&mut self) {
        let (search, graph, amounts) = (self.search, self.graph, self.amounts);
        each(&mut self.origins, graph, |labels, origin| {
            if search.check().is_err() {
                return;
            }
            let demands = origin.trips.clone().map(|trip| (graph.trips[trip].to, amounts[trip]));
            origin.bush.load(demands, labels);
        });
        let mut loads = vec![0.0; graph.ends.len()];
        for branch in self.origins.iter().flat_map(|origin| &origin.bush.branches) {
            loads[branch.lane as usize] += branch.flow;
        }
        self.lanes.set_loads(&loads);
    }

    /// Improves every bush, and gives the sum of each trip's amount times its least time.
    fn improve(&mut self) -> f64 {
        let (search, graph, amounts, times) =
            (self.search, self.graph, self.amounts, &self.lanes.times);
        let needs = each(&mut self.origins, graph, |labels, origin| {
            // An origin that is left out adds no need, so the bound stays true.
            (!search.is_hurried()).then_some(())?;
            origin.bush.improve(graph, times, labels);
            let need = |trip: usize| amounts[trip] * labels.near[graph.trips[trip].to as usize];
            Some(origin.trips.clone().map(need).sum::<f64>())
        });
        needs.into_iter().flatten().sum()
    }

    fn level(&mut self) {
        let (search, times) = (self.search, &self.lanes.times);
        each(&mut self.origins, self.graph, |labels, it| {
            if !search.is_stopped() {
                it.forks.find(&it.bush, times, labels);
            }
        });
        if search.is_stopped() {
            return;
        }
        self.sweep();
        self.origins.iter_mut().for_each(|origin| origin.forks.forget_moves());
        self.sweep();
        if search.is_stopped() {
            return;
        }
        let origins = self.origins.iter_mut();
        let mut drifts: Vec<_> =
            origins.map(|it| (Drift::of(it.forks.moves(), &it.bush), &mut it.bush)).collect();
        drift::follow(&mut drifts, &mut self.lanes);
    }

    fn sweep(&mut self) {
        for _ in 0..SWEEPS {
            self.origins
                .iter_mut()
                .take_while(|_| !self.search.is_stopped())
                .for_each(|it| it.forks.level(&mut it.bush, &mut self.lanes));
        }
    }

    /// For each trip, the mean of these `times` over its paths.
    pub(super) fn mean_times(&mut self, times: &[f64]) -> Vec<f64> {
        let graph = self.graph;
        let means = each(&mut self.origins, graph, |labels, origin| {
            origin.bush.label_mean(times, labels);
            let trips = graph.trips[origin.trips.clone()].iter();
            trips.map(|trip| labels.near[trip.to as usize]).collect::<Vec<_>>()
        });
        means.concat()
    }
}
