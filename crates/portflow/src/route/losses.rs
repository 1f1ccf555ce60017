//! Routing again with arcs, nodes or groups of them lost.

use std::cmp::Reverse;

use foldhash::HashMap;
use portflow_graph::{ArcId, Network};
use portflow_number::Amount;
use portflow_route::{Answer, Search};
use rayon::prelude::*;

use super::outages::{RouteLoss, RouteLosses, WithoutArc};
use super::traffic::Traffic;
use super::{
    Equilibrium, GAP_STEPS, Job, Objective, RouteChoice, RouteError, RouteQuery, Routing,
    ShortestPaths, Unroutable,
};
use crate::{Contingency, Error, Outcome, Solver};

type Studied<T> = Result<Outcome<RouteLosses<T>, Unroutable>, RouteError>;

impl Solver {
    /// [Routes](Self::route) the demands after each of these losses in turn. A lost node takes its arcs with it, and the demands
    /// that start or end at it. Each search starts from the whole network's routes and lengths, and a loss that those routes do
    /// not touch needs none. A time limit covers them all, fullest arcs first.
    ///
    /// # Errors
    /// As for [`route`](Self::route), or if a loss names what the network does not have.
    pub fn route_losses(
        &self,
        network: &Network,
        query: &RouteQuery,
        losses: &[Contingency],
    ) -> Studied<Routing> {
        let traffic = Traffic::new(network, query)?;
        let job = Job::new(self, network, query, &traffic);
        self.settings.expect(losses.len() as u64 * GAP_STEPS);
        let answer = job.in_view(|search| job.search(&traffic, search))?;
        let start = if let Answer::Routed(start) = &answer { Some(start) } else { None };
        let again = |traffic: &Traffic| {
            let search = Search::new(traffic.objective).prefer_short(false);
            job.prove(
                traffic,
                &job.search(traffic, start.into_iter().fold(search, Search::start_from))?,
            )
        };
        job.study(&traffic, job.prove(&traffic, &answer)?, losses, again)
    }

    /// The same for [shortest paths](Self::shortest_paths). Each value is the utilisation, and is its own bound.
    ///
    /// # Errors
    /// As for [`route_losses`](Self::route_losses).
    pub fn shortest_path_losses(
        &self,
        network: &Network,
        query: &RouteQuery,
        losses: &[Contingency],
    ) -> Studied<ShortestPaths> {
        let traffic = Traffic::new(network, query)?;
        let job = Job::new(self, network, query, &traffic);
        self.settings.expect(losses.len() as u64 * GAP_STEPS);
        job.study(&traffic, job.split_evenly(&traffic)?, losses, |left| job.split_evenly(left))
    }

    /// The same for an [equilibrium](Self::equilibrium), ranked by the [time that each loss adds](RouteLoss::added_time). A
    /// loss fails only if it leaves some demand with no path.
    ///
    /// # Errors
    /// As for [`equilibrium`](Self::equilibrium), or if a loss names what the network does not have.
    pub fn equilibrium_losses(
        &self,
        network: &Network,
        query: &RouteQuery,
        choice: &RouteChoice,
        losses: &[Contingency],
    ) -> Studied<Equilibrium> {
        let (traffic, roads) = choice.roads(network, query)?;
        let job = Job::new(self, network, query, &traffic);
        self.settings.expect(losses.len() as u64 * GAP_STEPS);
        let found = job.in_view(|search| job.assign(search, &traffic, &roads, choice, None))?;
        let (intact, start) = match found {
            Outcome::Feasible(found) => found,
            Outcome::Infeasible(proof) => return Ok(Outcome::Infeasible(proof)),
        };
        let again = |left: &Traffic| {
            let found =
                job.assign(Search::new(left.objective), left, &roads, choice, Some(&start))?;
            Ok(found.map(|(equilibrium, _)| equilibrium))
        };
        job.study(&traffic, Outcome::Feasible(intact), losses, again)
    }
}

/// What a study of losses reads in an answer.
trait Carried: Sync {
    /// How full an arc is, if it carries anything.
    fn fullness(&self, arc: ArcId) -> Option<Amount>;

    fn summary(&self) -> WithoutArc;

    fn fits(&self) -> Option<bool>;

    /// The total time, and what it has gained on that of the same trips in `intact`.
    fn times(&self, _intact: &Self) -> Option<[f64; 2]> {
        None
    }

    fn is_more_better(&self) -> bool {
        false
    }
}

impl Carried for Routing {
    fn fullness(&self, arc: ArcId) -> Option<Amount> {
        self.loading.is_used(arc).then(|| self.loading.share(arc))
    }

    fn summary(&self) -> WithoutArc {
        let (value, bound) = (self.value.clone(), self.bound.clone());
        WithoutArc::Routed { value, bound, is_within_gap: self.is_within_gap }
    }

    fn fits(&self) -> Option<bool> {
        Self::fits(self)
    }

    fn is_more_better(&self) -> bool {
        self.objective == Objective::Throughput
    }
}

impl Carried for ShortestPaths {
    fn fullness(&self, arc: ArcId) -> Option<Amount> {
        self.loading.is_used(arc).then(|| self.loading.share(arc))
    }

    fn summary(&self) -> WithoutArc {
        let value = self.utilisation().clone();
        WithoutArc::Routed { bound: value.clone(), value, is_within_gap: true }
    }

    fn fits(&self) -> Option<bool> {
        Some(Self::fits(self))
    }
}

fn amount(float: f64) -> Amount {
    Amount::try_from(float).unwrap_or_default()
}

impl Carried for Equilibrium {
    fn fullness(&self, arc: ArcId) -> Option<Amount> {
        let [with, against] = self.arcs[arc.index()].1;
        (with.load() + against.load() > 0.0).then(|| amount(with.share().max(against.share())))
    }

    fn summary(&self) -> WithoutArc {
        let (value, bound) = (amount(self.value()), amount(self.bound()));
        WithoutArc::Routed { value, bound, is_within_gap: self.is_within_gap() }
    }

    fn fits(&self) -> Option<bool> {
        Some(true)
    }

    fn times(&self, intact: &Self) -> Option<[f64; 2]> {
        // The demands that are left keep their order.
        let mut before = intact.demands();
        let added = self.demands().filter_map(|(demand, time)| {
            let (_, earlier) = before.find(|(it, _)| it.ends == demand.ends)?;
            Some(demand.amount().to_f64() * (time - earlier))
        });
        Some([self.total_time(), added.fold(0.0, |sum, it| sum + it)])
    }
}

impl Job<'_> {
    fn study<T: Carried>(
        &self,
        traffic: &Traffic,
        intact: Outcome<T, Unroutable>,
        losses: &[Contingency],
        again: impl Fn(&Traffic) -> Result<Outcome<T, Unroutable>, RouteError> + Sync,
    ) -> Studied<T> {
        let intact = match intact {
            Outcome::Feasible(intact) => intact,
            Outcome::Infeasible(proof) => return Ok(Outcome::Infeasible(proof)),
        };
        let mut queue = Vec::with_capacity(losses.len());
        for (position, lost) in losses.iter().enumerate() {
            let arcs = traffic.arcs_of(lost).ok_or(Error::UnknownId)?;
            queue.push((position, arcs.into_iter().filter_map(|arc| intact.fullness(arc)).max()));
        }
        queue.sort_by(|a, b| b.1.cmp(&a.1));
        // Of arcs in series only the first is tried, and it stands for the others.
        let (series, mut firsts) = (traffic.series(), HashMap::default());
        let mut stand_ins: Vec<usize> = (0..losses.len()).collect();
        queue.retain(|&(position, _)| {
            if let Contingency::Arc(arc) = losses[position] {
                stand_ins[position] = *firsts.entry(series[arc.index()]).or_insert(position);
            }
            stand_ins[position] == position
        });
        self.solver.settings.advance((losses.len() - queue.len()) as u64 * GAP_STEPS);
        let unchanged = (intact.summary(), intact.fits(), intact.times(&intact));
        let try_loss = |(position, fullness): (usize, Option<Amount>)| {
            let (lost, undecided) = (&losses[position], (WithoutArc::Undecided, None, None));
            let left = if fullness.is_none() && lost.named_nodes().is_empty() {
                unchanged.clone()
            } else if self.is_late() {
                undecided
            } else {
                match again(&traffic.without(lost)) {
                    Ok(Outcome::Feasible(left)) => {
                        (left.summary(), left.fits(), left.times(&intact))
                    }
                    Ok(Outcome::Infeasible(proof)) => (proof.into(), Some(false), None),
                    Err(RouteError::Undecided) => undecided,
                    Err(error) => return Err(error),
                }
            };
            self.solver.settings.advance(GAP_STEPS);
            Ok((position, left))
        };
        let tried: HashMap<usize, _> =
            queue.into_iter().par_bridge().map(try_loss).collect::<Result<_, _>>()?;
        let row = |(lost, stand_in): (&Contingency, usize)| {
            let (result, fits, times) = tried[&stand_in].clone();
            let dropped = traffic.demand_at(lost.named_nodes());
            RouteLoss { lost: lost.clone(), result, fits, dropped, times }
        };
        let mut losses: Vec<RouteLoss> = losses.iter().zip(stand_ins).map(row).collect();
        losses.sort_by_cached_key(|row| Reverse(badness(row, &intact)));
        Ok(Outcome::Feasible(RouteLosses { fits: intact.fits(), intact, losses }))
    }
}

fn badness(row: &RouteLoss, intact: &impl Carried) -> (u8, Amount) {
    match (&row.result, row.added_time()) {
        (WithoutArc::NoPath(_), _) => (3, Amount::ZERO),
        (WithoutArc::Overloaded(utilisation), _) => (2, utilisation.clone()),
        (_, Some(added)) => (1, amount(added)),
        (WithoutArc::Routed { value, .. }, _) if intact.is_more_better() => {
            (1, -(value + &row.dropped))
        }
        (WithoutArc::Routed { value, .. }, _) => (1, value.clone()),
        (WithoutArc::Undecided, _) => (0, Amount::ZERO),
    }
}
