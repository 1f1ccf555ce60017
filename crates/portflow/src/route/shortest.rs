//! What routers do by themselves: shortest paths, with ties split evenly.

use std::time::Duration;

use portflow_graph::Network;
use portflow_number::Amount;
use portflow_route::Search;

use super::deadline::Deadline;
use super::traffic::Traffic;
use super::{Delivery, Job, Loading, RouteError, RouteQuery, Unroutable, undelivered, verify};
use crate::{Error, Measures, Outcome, Solver};

/// The exact loads of routing on shortest paths.
#[derive(Debug, Clone)]
pub struct ShortestPaths {
    pub(super) loading: Loading,
    demands: Vec<Delivery>,
    utilisation: Amount,
}

impl ShortestPaths {
    /// The greatest load, as a share of its capacity.
    pub fn utilisation(&self) -> &Amount {
        &self.utilisation
    }

    /// Whether no load is above its capacity.
    pub fn fits(&self) -> bool {
        self.utilisation <= 1.into()
    }

    /// The load of each arc, and of each node that has a capacity. Every length is zero.
    pub fn loading(&self) -> &Loading {
        &self.loading
    }

    /// The demands after scaling, each pair once, in the order in which they first came.
    pub fn demands(&self) -> &[Delivery] {
        &self.demands
    }

    /// The arcs in use, the utilisation and the delay of these loads.
    pub fn measures(&self) -> Measures {
        self.loading.measures()
    }
}

impl Solver {
    /// The loads when each node splits what it has for a destination evenly over the arcs that lie on shortest paths, as
    /// equal-cost multi-path routing (ECMP) does. Capacities play no part in the choice, unless they are zero.
    ///
    /// Paths are measured by the arcs' costs if the query's objective is [`Cost`](crate::Objective::Cost), and else by hops.
    /// If arcs of cost 0 form a cycle, each arc of cost 0 counts as a little longer than nothing.
    ///
    /// # Errors
    /// As for [`route`](Self::route). A time limit that passes leaves no answer.
    pub fn shortest_paths(
        &self,
        network: &Network,
        query: &RouteQuery,
    ) -> Result<Outcome<ShortestPaths, Unroutable>, RouteError> {
        let traffic = Traffic::new(network, query)?;
        // It has no proof to leave time for.
        let deadline = query.time_limit.and_then(|limit| Deadline::after(limit, Duration::default));
        Job { deadline, ..Job::new(self, network, query, &traffic) }.split_evenly(&traffic)
    }
}

impl Job<'_> {
    pub(super) fn split_evenly(
        &self,
        traffic: &Traffic,
    ) -> Result<Outcome<ShortestPaths, Unroutable>, RouteError> {
        let search = Search::new(traffic.objective);
        let loads = self.run(search, |search| search.split_evenly(&traffic.problem()))?;
        let loading = match loads {
            Ok(loads) => Loading::of_loads(traffic, &self.arcs, loads),
            Err(demand) => return verify::no_path(traffic, demand).map(Outcome::Infeasible),
        };
        if !verify::balances(traffic, &loading) {
            return Err(Error::failed_check().into());
        }
        let demands = (0..traffic.demands.len()).map(|at| undelivered(traffic, at).in_full());
        let utilisation = loading.shares().into_iter().max().unwrap_or_default();
        Ok(Outcome::Feasible(ShortestPaths { loading, demands: demands.collect(), utilisation }))
    }
}
