//! Many commodities: routes for demands that each have an origin and a destination.

mod answer;
mod deadline;
mod equilibrium;
mod error;
mod loading;
mod losses;
mod outages;
mod query;
mod series;
mod shortest;
mod traffic;
mod verify;
#[cfg(feature = "build")]
mod widening;

use std::sync::atomic::{AtomicU64, Ordering};

pub use answer::{Bottleneck, Delivery, Route, Routing, Unroutable};
use deadline::Deadline;
pub use equilibrium::{Equilibrium, RoadUse, RouteChoice};
pub use error::RouteError;
pub use loading::{Loading, Usage};
pub use outages::{RouteLoss, RouteLosses, RouteOutage, RouteOutages, WithoutArc};
use portflow_graph::{ArcId, Network};
use portflow_number::Amount;
pub use portflow_route::Objective;
use portflow_route::{Answer, Search};
pub use query::RouteQuery;
pub use shortest::ShortestPaths;
use tracing::{debug, debug_span};
use traffic::Traffic;
#[cfg(feature = "build")]
pub(crate) use widening::Routed;

use crate::{Error, Outcome, Solver};

/// The steps of progress from a gap of 1 to the one that was asked for, on a logarithmic scale.
const GAP_STEPS: u64 = 1_000;

/// Progress towards a gap of zero is shown as if towards this one.
const LEAST_GAP: f64 = 1e-9;

impl Solver {
    /// Routes demands, each from its own origin to its own destination and over any number of paths.
    ///
    /// On each arc, all that runs with it is at most its upper bound, and all that runs against it at most minus its lower
    /// bound. A node's capacity counts as an arc's. Ports and supplies are left out. The routes and the bound are checked
    /// in exact numbers before they are returned. Among routes that are equally good, those with fewer hops are preferred.
    ///
    /// ```
    /// use portflow::{Network, Objective, RouteQuery, Solver};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b, c] = ["a", "b", "c"].map(|name| builder.node(name));
    /// builder.arc(a, b, -2..=2);
    /// builder.arc(b, c, -2..=2);
    /// builder.arc(a, c, -4..=4);
    /// let network = builder.build()?;
    ///
    /// let query = RouteQuery::new(Objective::Utilisation).demand(a, c, 4).demand(b, c, 1);
    /// let routing = Solver::new().route(&network, &query)?.into_result().expect("every demand has a path");
    /// assert_eq!(routing.value().to_string(), "5/6");
    /// assert_eq!(routing.bound(), routing.value());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an arc must carry flow, a number is out of its range, a limit is passed or the work is cancelled.
    pub fn route(
        &self,
        network: &Network,
        query: &RouteQuery,
    ) -> Result<Outcome<Routing, Unroutable>, RouteError> {
        let traffic = Traffic::new(network, query)?;
        let job = Job::new(self, network, query, &traffic);
        job.prove(&traffic, &job.in_view(|search| job.search(&traffic, search))?)
    }
}

/// What the searches for one query share.
struct Job<'a> {
    solver: &'a Solver,
    query: &'a RouteQuery,
    deadline: Option<Deadline>,
    /// The declared arcs.
    arcs: Vec<ArcId>,
}

impl<'a> Job<'a> {
    fn new(
        solver: &'a Solver,
        network: &Network,
        query: &'a RouteQuery,
        traffic: &Traffic,
    ) -> Self {
        let deadline = query
            .time_limit
            .and_then(|limit| Deadline::after(limit, || verify::time_of_round(traffic)));
        let arcs = network.arcs().filter(|arc| !arc.is_auxiliary()).map(|arc| arc.id()).collect();
        Self { solver, query, deadline, arcs }
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(Deadline::stops_search)
    }

    /// Whether a check is to be given up.
    fn is_halted(&self) -> bool {
        self.solver.settings.is_stopped() || self.deadline.is_some_and(Deadline::stops_check)
    }

    /// The error for a check that did not pass.
    fn unchecked(&self) -> RouteError {
        match self.solver.settings.check() {
            Err(error) => error.into(),
            Ok(()) if self.is_halted() => RouteError::Undecided,
            Ok(()) => Error::failed_check().into(),
        }
    }

    /// Runs a search that shows its gap as progress.
    fn in_view<T>(&self, run: impl FnOnce(Search<'_>) -> T) -> T {
        let (settings, shown) = (&self.solver.settings, AtomicU64::new(0));
        let show = |steps: u64| {
            settings.advance(steps.saturating_sub(shown.fetch_max(steps, Ordering::Relaxed)))
        };
        let target = self.query.gap.to_f64().clamp(LEAST_GAP, 0.5).ln();
        let watcher = |gap: f64| {
            debug!("gap {gap:.1e}");
            show(((gap.ln() / target * GAP_STEPS as f64) as u64).min(GAP_STEPS - 1));
        };
        settings.expect(GAP_STEPS);
        let _span = debug_span!("search").entered();
        let search = Search::new(self.query.objective).prefer_short(self.query.prefers_short);
        let answer = run(search.watch(&watcher));
        show(GAP_STEPS);
        answer
    }

    fn search(&self, traffic: &Traffic, search: Search<'_>) -> Result<Answer, RouteError> {
        let answer = self.run(search, |search| search.solve(&traffic.problem()))?;
        Ok(answer.unwrap_or_else(Answer::NoPath))
    }

    /// Runs a search within the limits. The inner error is a demand that has no path.
    fn run<T>(
        &self,
        search: Search<'_>,
        run: impl FnOnce(Search<'_>) -> Result<T, portflow_route::Error>,
    ) -> Result<Result<T, usize>, RouteError> {
        let settings = &self.solver.settings;
        settings.check()?;
        let (stop, cancel) = (|| self.is_late(), || settings.is_stopped());
        let search =
            search.gap(self.query.gap.clone()).max_memory(settings.room()).stop_when(&stop);
        let hurry = || self.deadline.is_some_and(Deadline::stops_proof);
        let answer = run(search.hurry_when(&hurry).cancel_when(&cancel));
        settings.check()?;
        if let Err(portflow_route::Error::NoPath(demand)) = answer {
            return Ok(Err(demand));
        }
        answer.map(Ok).map_err(|error| match error {
            portflow_route::Error::Overflow | portflow_route::Error::TravelTime(_) => {
                RouteError::Overflow
            }
            portflow_route::Error::Gap => RouteError::Gap,
            portflow_route::Error::Stopped => RouteError::Undecided,
            portflow_route::Error::OutOfMemory(bytes) => {
                settings.reserve(bytes).err().unwrap_or(Error::failed_check()).into()
            }
            // The traffic was checked for all the others.
            _ => Error::failed_check().into(),
        })
    }

    /// Puts an answer in the network's terms, and checks it.
    fn prove(
        &self,
        traffic: &Traffic,
        answer: &Answer,
    ) -> Result<Outcome<Routing, Unroutable>, RouteError> {
        let halt = || self.is_halted();
        let proof = match answer {
            Answer::Routed(found) => {
                let mut routing = self.routing(traffic, found);
                self.solver.settings.check()?;
                if !verify::routes(traffic, &routing) {
                    return Err(Error::failed_check().into());
                }
                if !verify::bound(traffic, &routing, &halt) {
                    let RouteError::Undecided = self.unchecked() else {
                        return Err(self.unchecked());
                    };
                    routing.bound = verify::weakest_bound(traffic);
                    routing.is_within_gap = routing.value == routing.bound;
                    routing.loading.forget_lengths();
                }
                return Ok(Outcome::Feasible(routing));
            }
            Answer::NoPath(demand) => Unroutable::NoPath(undelivered(traffic, *demand)),
            Answer::Overloaded(overload) => Unroutable::Overloaded {
                utilisation: overload.utilisation().clone(),
                lengths: Loading::new(traffic, &self.arcs, &[], overload.lengths()),
            },
            _ => return Err(Error::failed_check().into()),
        };
        verify::unroutable(traffic, &proof, &halt)
            .then_some(Outcome::Infeasible(proof))
            .ok_or_else(|| self.unchecked())
    }

    fn routing(&self, traffic: &Traffic, found: &portflow_route::Routing) -> Routing {
        let mut demands: Vec<_> =
            (0..traffic.demands.len()).map(|at| undelivered(traffic, at)).collect();
        let route = |route: &portflow_route::Route| {
            let (demand, amount) = (route.demand(), route.amount().clone());
            demands[demand].delivered += &amount;
            let mut steps = Vec::with_capacity(route.steps().count());
            steps.extend(route.steps().map(|(arc, is_against)| (self.arcs[arc], is_against)));
            Route { demand, ends: demands[demand].ends, amount, steps: steps.into() }
        };
        let routes: Vec<_> = found.routes().iter().map(route).collect();
        Routing {
            objective: traffic.objective,
            value: found.value().clone(),
            bound: found.bound().clone(),
            is_within_gap: found.is_within_gap(),
            loading: Loading::new(traffic, &self.arcs, &routes, found.lengths()),
            routes,
            demands,
        }
    }
}

fn undelivered(traffic: &Traffic, demand: usize) -> Delivery {
    let (from, to, amount) = traffic.demands[demand].clone();
    Delivery { ends: [from, to], amount, delivered: Amount::ZERO }
}
