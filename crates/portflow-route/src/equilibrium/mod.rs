//! Traffic on arcs that slow down as they fill: Wardrop's equilibrium and the system optimum, by Dial's bushes.

mod bush;
mod drift;
mod forks;
mod law;
mod rounds;

use bush::Bush;
pub use law::TravelTime;
use law::{Lanes, Law};
use rounds::Rounds;

use crate::model::{Graph, NONE};
use crate::number::Number;
use crate::{Error, Objective, Problem, Search};

/// Who chooses the routes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Principle {
    /// Each trip for itself, so that none has a quicker path. The value is Beckmann's sum of the times' integrals.
    #[default]
    Equilibrium,
    /// One planner for all. The value is the total time.
    System,
}

/// The loads that a [`Principle`] leads to. All its numbers are floats.
#[derive(Debug, Clone)]
pub struct Assignment {
    value: f64,
    bound: f64,
    loads: Vec<f64>,
    demand_times: Vec<f64>,
    /// Each with the node that it starts from.
    bushes: Vec<(usize, Bush)>,
    arc_lanes: u32,
}

impl Assignment {
    /// What the principle makes least.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// No loads have a lower value. It is the value, less all that the trips would save on their quickest paths.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// For each arc, all that runs with it and against it.
    pub fn loads(&self) -> &[[f64; 2]] {
        self.loads[..self.arc_lanes as usize].as_chunks().0
    }

    /// For each demand, the mean time of its trips. It is zero for one that is skipped.
    pub fn demand_times(&self) -> &[f64] {
        &self.demand_times
    }

    /// Each origin with its own traffic: the arcs that carry some, whether it runs against them, and how much.
    pub fn flows(&self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, bool, f64)>)> {
        self.bushes.iter().map(|(origin, bush)| {
            let used = bush.branches.iter().filter(|it| it.flow > 0.0 && it.lane < self.arc_lanes);
            (*origin, used.map(|it| (it.lane as usize / 2, it.lane % 2 == 1, it.flow)))
        })
    }
}

impl Search<'_> {
    /// Assigns the demands to arcs with these travel `times`, one for each. A capacity is then no limit, unless it is zero.
    /// The search's objective plays no part. It starts from `earlier`, the answer to a problem like this one, if there is any.
    ///
    /// # Errors
    /// If a number is out of its range, a demand has no path, the memory limit is passed, or the search is cancelled.
    ///
    /// # Panics
    /// Unless there is one time for each arc.
    pub fn assign(
        &self,
        problem: &Problem,
        times: &[TravelTime],
        principle: Principle,
        earlier: Option<&Assignment>,
    ) -> Result<Assignment, Error> {
        assert_eq!(times.len(), problem.arcs.len(), "each arc needs a travel time");
        if !self.gap.is_positive() || !self.gap.is_finite() {
            return Err(Error::Gap);
        }
        problem.check(Objective::Utilisation)?;
        if let Some(arc) = times.iter().position(|time| !time.is_sound()) {
            return Err(Error::TravelTime(arc));
        }
        let (graph, terms) = Graph::new(problem, Objective::Utilisation);
        let law = |lane: usize| match problem.arcs.get(lane / 2) {
            Some(link) if graph.ends[lane][0] != NONE => {
                Law::new(times[lane / 2], link.capacities[lane % 2].to_f64())
            }
            _ => Law::default(),
        };
        let laws: Vec<_> = (0..graph.ends.len()).map(law).collect();
        let felt = match principle {
            Principle::Equilibrium => laws.clone(),
            Principle::System => laws.iter().map(|law| law.marginal()).collect(),
        };
        let amounts: Vec<_> = terms.amounts.iter().map(Number::float).collect();
        let mut rounds = Rounds::new(self, &graph, &amounts, felt, earlier)?;
        let [value, bound] = rounds.run()?;
        self.check()?;

        let lanes = Lanes::new(laws, &rounds.lanes.loads);
        let mut demand_times = vec![0.0; problem.demands.len()];
        for (trip, time) in graph.trips.iter().zip(rounds.mean_times(&lanes.times)) {
            demand_times[trip.demand] = time;
        }
        let start = |trip: usize| problem.demands[graph.trips[trip].demand].0[0];
        let bushes = rounds.origins.into_iter().map(|it| (start(it.trips.start), it.bush));
        let (bushes, arc_lanes) = (bushes.collect(), graph.arc_lanes);
        Ok(Assignment { value, bound, loads: lanes.loads, demand_times, bushes, arc_lanes })
    }
}
