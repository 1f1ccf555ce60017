//! Traffic on roads that slow down as they fill.

mod answer;
mod choice;
mod verify;

pub use answer::{Equilibrium, RoadUse};
pub(super) use choice::Road;
pub use choice::RouteChoice;
use portflow_graph::Network;
use portflow_route::{Assignment, Search};

use super::traffic::Traffic;
use super::{Job, RouteError, RouteQuery, Unroutable, undelivered};
use crate::{Error, Outcome, Solver};

impl Solver {
    /// Assigns the demands to roads, each of which takes `time × (1 + b × (load / capacity)^power)`.
    ///
    /// Every open arc needs [`Field::Time`](crate::Field::Time); `b` is 0.15 and `power` is 4 unless it has those fields. Each
    /// direction of an arc has its own load, and its bound as its capacity. A capacity is no limit, unless it is zero. The query
    /// gives the demands, the zones, the gap and the time limit, and its objective plays no part. The answer is in floats. Its
    /// balance, its value and its bound are checked by code that the search does not use.
    ///
    /// ```
    /// use portflow::{Field, Network, RouteChoice, RouteQuery, Solver};
    ///
    /// // Pigou's two roads: one always takes 2, and the other 1 + load / 100.
    /// let mut builder = Network::builder();
    /// let [a, b] = ["a", "b"].map(|name| builder.node(name));
    /// let (wide, narrow) = (builder.arc(a, b, 0..), builder.arc(a, b, 0..=100));
    /// builder.field(wide, Field::Time, 2);
    /// for field in [Field::Time, Field::B, Field::Power] {
    ///     builder.field(narrow, field, 1);
    /// }
    /// let (network, query) = (builder.build()?, RouteQuery::default().demand(a, b, 100));
    ///
    /// for (choice, total_time) in [(RouteChoice::selfish(), 200.0), (RouteChoice::planned(), 175.0)] {
    ///     let traffic = Solver::new().equilibrium(&network, &query, &choice)?.into_result().expect("there is a path");
    ///     assert!((traffic.total_time() - total_time).abs() < 1e-6);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an arc has no time or must carry flow, a number is out of its range, the gap is 0, directions are shared, a limit is
    /// passed or the work is cancelled.
    pub fn equilibrium(
        &self,
        network: &Network,
        query: &RouteQuery,
        choice: &RouteChoice,
    ) -> Result<Outcome<Equilibrium, Unroutable>, RouteError> {
        let (traffic, roads) = choice.roads(network, query)?;
        let job = Job::new(self, network, query, &traffic);
        let found = job.in_view(|search| job.assign(search, &traffic, &roads, choice, None))?;
        Ok(found.map(|(equilibrium, _)| equilibrium))
    }
}

impl Job<'_> {
    /// The checked answer, and what another search can start from.
    pub(super) fn assign(
        &self,
        search: Search<'_>,
        traffic: &Traffic,
        roads: &[Road],
        choice: &RouteChoice,
        earlier: Option<&Assignment>,
    ) -> Result<Outcome<(Equilibrium, Assignment), Unroutable>, RouteError> {
        let times: Vec<_> = roads.iter().map(Road::travel_time).collect();
        let assign = |search: Search<'_>| {
            search.assign(&traffic.problem(), &times, choice.principle, earlier)
        };
        let found = match self.run(search, assign)? {
            Ok(found) => found,
            Err(demand) => return super::verify::no_path(traffic, demand).map(Outcome::Infeasible),
        };
        let arc = |at: usize| {
            let way = |way: usize| {
                let capacity =
                    traffic.links[at].as_ref().map_or(0.0, |it| it.capacities[way].to_f64());
                RoadUse::new(&roads[at], found.loads()[at][way], capacity)
            };
            (self.arcs[at], [0, 1].map(way))
        };
        let demands = (0..traffic.demands.len()).map(|at| undelivered(traffic, at).in_full());
        let (value, bound) = (found.value(), found.bound());
        let mut equilibrium = Equilibrium {
            value,
            bound,
            is_within_gap: value - bound <= value * self.query.gap.to_f64(),
            arcs: (0..self.arcs.len()).map(arc).collect(),
            demands: demands.collect(),
            demand_times: found.demand_times().to_vec(),
        };
        let holds = |answer: &Equilibrium| {
            verify::holds(traffic, roads, choice.principle, &found, answer, &|| self.is_halted())
        };
        if !holds(&equilibrium) {
            let RouteError::Undecided = self.unchecked() else { return Err(self.unchecked()) };
            (equilibrium.bound, equilibrium.is_within_gap) = (0.0, value == 0.0);
            holds(&equilibrium).then_some(()).ok_or(Error::failed_check())?;
        }
        Ok(Outcome::Feasible((equilibrium, found)))
    }
}
