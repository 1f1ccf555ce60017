//! Routing again with each arc lost.

use std::cmp::{Ordering, Reverse};

use portflow_graph::{ArcId, Network};
use portflow_number::Amount;
use portflow_route::{Answer, Search};
use rayon::prelude::*;

use super::traffic::Traffic;
use super::{Delivery, GAP_STEPS, Job, Objective, RouteError, RouteQuery, Routing, Unroutable};
use crate::{Outcome, Solver};

/// The best routes of the whole network, and the value with each arc lost.
#[derive(Debug, Clone)]
pub struct RouteOutages {
    intact: Routing,
    outages: Vec<RouteOutage>,
}

impl RouteOutages {
    /// The answer with no arc lost.
    pub fn intact(&self) -> &Routing {
        &self.intact
    }

    /// Every arc between two nodes, worst first: a demand with no path, then overloads, then by value, and last those that
    /// a time limit left open.
    pub fn outages(&self) -> &[RouteOutage] {
        &self.outages
    }
}

/// The loss of one arc, in both its directions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RouteOutage {
    arc: ArcId,
    result: WithoutArc,
}

impl RouteOutage {
    /// The arc that is lost.
    pub fn arc(&self) -> ArcId {
        self.arc
    }

    /// What is left.
    pub fn result(&self) -> &WithoutArc {
        &self.result
    }
}

/// What routing gives without an arc. Its proof was checked; ask [`Solver::route`] with the arc closed to see it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WithoutArc {
    /// There are routes.
    #[non_exhaustive]
    Routed {
        /// What they attain.
        value: Amount,
        /// No routes do better than this.
        bound: Amount,
        /// Whether the two are within the gap.
        is_within_gap: bool,
    },
    /// This demand has no path.
    NoPath(Delivery),
    /// The demands do not fit, as they must for this objective: their utilisation is at least this.
    Overloaded(Amount),
    /// The time limit passed first.
    Undecided,
}

impl Solver {
    /// [Routes](Self::route) the demands with each arc lost in turn. Each search starts from the whole network's routes and
    /// lengths, and an arc that those routes do not use needs none. A time limit covers them all, fullest arcs first.
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn route_outages(
        &self,
        network: &Network,
        query: &RouteQuery,
    ) -> Result<Outcome<RouteOutages, Unroutable>, RouteError> {
        let (job, traffic) = (Job::new(self, network, query), Traffic::new(network, query)?);
        let mut arcs: Vec<_> =
            job.arcs.iter().copied().filter(|arc| traffic.links[arc.index()].is_some()).collect();
        self.settings.expect(arcs.len() as u64 * GAP_STEPS);
        let answer = job.search_in_view(&traffic)?;
        let (intact, start) = match (job.prove(&traffic, &answer)?, &answer) {
            (Outcome::Feasible(intact), Answer::Routed(start)) => (intact, start),
            (outcome, _) => {
                return Ok(outcome.map(|intact| RouteOutages { intact, outages: Vec::new() }));
            }
        };
        arcs.sort_by_cached_key(|&arc| Reverse(intact.loading.share(arc)));
        let outage = |arc: ArcId| {
            let is_idle = intact.loading.arcs[arc.index()].1.iter().all(|way| way.load.is_zero());
            let result = if is_idle { routed(&intact) } else { job.without(&traffic, arc, start)? };
            self.settings.advance(GAP_STEPS);
            Ok(RouteOutage { arc, result })
        };
        let mut outages =
            arcs.into_iter().par_bridge().map(outage).collect::<Result<Vec<_>, RouteError>>()?;
        outages.sort_by(|a, b| {
            worst_first(query.objective, &a.result, &b.result).then(a.arc.cmp(&b.arc))
        });
        Ok(Outcome::Feasible(RouteOutages { intact, outages }))
    }
}

impl Job<'_> {
    fn without(
        &self,
        traffic: &Traffic,
        arc: ArcId,
        start: &portflow_route::Routing,
    ) -> Result<WithoutArc, RouteError> {
        if self.is_late() {
            return Ok(WithoutArc::Undecided);
        }
        let mut traffic = traffic.clone();
        traffic.links[arc.index()] = None;
        let answer = match self.search(&traffic, Search::new(traffic.objective).start_from(start)) {
            Err(RouteError::Undecided) => return Ok(WithoutArc::Undecided),
            answer => answer?,
        };
        Ok(match self.prove(&traffic, &answer)? {
            Outcome::Feasible(routing) => routed(&routing),
            Outcome::Infeasible(Unroutable::NoPath(demand)) => WithoutArc::NoPath(demand),
            Outcome::Infeasible(Unroutable::Overloaded { utilisation, .. }) => {
                WithoutArc::Overloaded(utilisation)
            }
        })
    }
}

fn routed(routing: &Routing) -> WithoutArc {
    let (value, bound) = (routing.value.clone(), routing.bound.clone());
    WithoutArc::Routed { value, bound, is_within_gap: routing.is_within_gap }
}

fn worst_first(objective: Objective, a: &WithoutArc, b: &WithoutArc) -> Ordering {
    let badness = |result: &WithoutArc| match result {
        WithoutArc::NoPath(_) => (3, Amount::ZERO),
        WithoutArc::Overloaded(utilisation) => (2, utilisation.clone()),
        WithoutArc::Routed { value, .. } if objective == Objective::Throughput => (1, -value),
        WithoutArc::Routed { value, .. } => (1, value.clone()),
        WithoutArc::Undecided => (0, Amount::ZERO),
    };
    badness(b).cmp(&badness(a))
}
