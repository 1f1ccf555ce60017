//! What demands with their own destinations require of a widening. Any lengths give a requirement: the room must reach the need.

use portflow_graph::{ArcId, Element, Network};
use portflow_number::Amount;
use portflow_route::{Answer, Lengths, Search};
use rayon::prelude::*;

use super::traffic::Traffic;
use super::{Job, Loading, Objective, RouteQuery, verify};
use crate::build::candidates::{Candidate, product};
use crate::build::requirement::{Case, Demands, Finding, Requirement};
use crate::{BuildError, Error, Obstacle, Outcome, Solver};

/// The cases that are routed side by side. It is fixed, so that no answer depends on the threads.
const BATCH: usize = 4;

/// A link that may be widened.
pub(super) struct Extra {
    pub(super) candidate: usize,
    pub(super) arc: usize,
    pub(super) gains: [Amount; 2],
}

/// A case, with its last routes and the last loads that were proven to carry the demands.
struct Trial {
    case: Case,
    routes: Option<portflow_route::Routing>,
    loading: Option<Loading>,
}

pub(crate) struct Routed<'a> {
    solver: &'a Solver,
    network: &'a Network,
    query: RouteQuery,
    /// With nothing built, and with every direction open that building can open.
    pub(super) base: Traffic,
    open: Traffic,
    pub(super) extras: Vec<Extra>,
    /// In a ring: each check goes on where the last one ended.
    trials: Vec<Trial>,
}

impl<'a> Routed<'a> {
    pub(crate) fn new(
        solver: &'a Solver,
        network: &'a Network,
        query: &RouteQuery,
        candidates: &[Candidate],
        losses: &[ArcId],
        is_operating: bool,
    ) -> Result<Self, BuildError> {
        let objective = if is_operating { Objective::Cost } else { Objective::Utilisation };
        let query = RouteQuery {
            objective,
            gap: Amount::from(1) / Amount::from(1_000_000_000),
            time_limit: None,
            ..query.clone()
        };
        let (mut opened, mut extras) = (network.clone(), Vec::new());
        let mut base = Traffic::new(network, &query)?;
        for (candidate, Candidate { element, gains, .. }) in candidates.iter().enumerate() {
            let Element::Arc(id) = *element else { continue };
            let Some(link) = &base.links[id.index()] else { continue };
            let is_two_way = (0..2).all(|way| (&link.capacities[way] + &gains[way]).is_positive());
            if base.is_shared
                && is_two_way
                && (link.capacities[0] != link.capacities[1] || gains[0] != gains[1])
            {
                return Err(BuildError::Lopsided(network.arc(id).to_string()));
            }
            opened.set_bounds(
                id,
                crate::build::candidates::widen(network.arc(id).bounds(), gains, &1.into()),
            );
            extras.push(Extra { candidate, arc: id.index(), gains: gains.clone() });
        }
        let open = Traffic::new(&opened, &query)?;
        for (link, open) in base.links.iter_mut().flatten().zip(open.links.iter().flatten()) {
            link.costs = open.costs.clone();
        }
        let lost =
            losses.iter().filter(|arc| base.links[arc.index()].is_some()).map(|&arc| Some(arc));
        let trial = |lost| Trial { case: Case { step: 0, lost }, routes: None, loading: None };
        let trials = [None].into_iter().chain(lost).map(trial).collect();
        Ok(Self { solver, network, query, base, open, extras, trials })
    }

    fn job(&self) -> Job<'_> {
        Job::new(self.solver, self.network, &self.query, &self.base)
    }

    pub(super) fn traffic(&self, amounts: &[Amount], case: Case, objective: Objective) -> Traffic {
        let mut traffic = Traffic { objective, ..self.base.clone() };
        for Extra { candidate, arc, gains } in &self.extras {
            let capacities = traffic.links[*arc].iter_mut().flat_map(|link| &mut link.capacities);
            capacities.zip(gains).for_each(|(it, gain)| *it += product(gain, &amounts[*candidate]));
        }
        case.lost.inspect(|arc| traffic.links[arc.index()] = None);
        if objective != Objective::Cost {
            traffic.links.iter_mut().flatten().for_each(|link| link.costs = Default::default());
        }
        traffic
    }

    /// Routes one case, unless its last loads still fit. Gives what the amounts break, if they do not do.
    fn run(
        &self,
        trial: &mut Trial,
        amounts: &[Amount],
    ) -> Result<Option<Requirement>, BuildError> {
        let (job, traffic) =
            (self.job(), self.traffic(amounts, trial.case, Objective::Utilisation));
        if trial.loading.as_ref().is_some_and(|loading| loading.fits_in(&traffic)) {
            return Ok(None);
        }
        let search = trial
            .routes
            .iter()
            .fold(Search::new(traffic.objective).prefer_short(false), Search::start_from);
        let answer = job.search(&traffic, search)?;
        let Answer::Routed(found) = &answer else {
            return self.requirement(&traffic, trial.case, None).map(Some);
        };
        trial.routes = Some(found.clone());
        if *found.value() > 1.into() {
            return self.requirement(&traffic, trial.case, Some(found.lengths())).map(Some);
        }
        trial.loading =
            job.prove(&traffic, &answer)?.into_result().ok().map(|routing| routing.loading);
        Ok(None)
    }

    /// The requirement of the lengths that a search gave for `traffic`. Without any, some demand had no path.
    fn requirement(
        &self,
        traffic: &Traffic,
        case: Case,
        lengths: Option<&Lengths>,
    ) -> Result<Requirement, BuildError> {
        let ids = self.job().arcs;
        let mut loading = match lengths {
            Some(lengths) => Loading::new(traffic, &ids, &[], lengths),
            None => Loading::of_loads(traffic, &ids, vec![Default::default(); ids.len()]),
        };
        let mut open = self.open.clone();
        case.lost.inspect(|arc| open.links[arc.index()] = None);
        let counts_running = traffic.objective == Objective::Cost;
        let is_shut = |&(arc, way): &(usize, usize)| {
            let is_open = |it: &Traffic| {
                it.links[arc].as_ref().is_some_and(|it| it.capacities[way].is_positive())
            };
            is_open(&open) && !is_open(traffic)
        };
        let shut: Vec<_> =
            self.extras.iter().flat_map(|it| [(it.arc, 0), (it.arc, 1)]).filter(is_shut).collect();
        // The search gave these no length. The least that makes none of them a shortcut is the length of the way round.
        for (&(arc, way), length) in shut.iter().zip(verify::detours(traffic, &loading, &shut)) {
            loading.arcs[arc].1[way].length = length;
        }
        // A demand that has no path even then needs more than any room.
        let settings = &self.solver.settings;
        let need = verify::need(&open, &loading, counts_running, None, &|| settings.is_stopped());
        settings.check()?;
        let Some(need) = need else {
            return Ok(Requirement { case, terms: Vec::new(), counts_running, least: 1.into() });
        };
        let room = |arc: usize, capacities: &[Amount; 2]| {
            let [with, against] =
                [0, 1].map(|way| product(&loading.arcs[arc].1[way].length, &capacities[way]));
            if traffic.is_shared { with.max(against) } else { with + against }
        };
        let links = self
            .base
            .links
            .iter()
            .enumerate()
            .filter_map(|(arc, link)| Some(room(arc, &link.as_ref()?.capacities)));
        let nodes = loading.nodes().map(|(_, it)| product(it.length(), it.capacity()));
        let least = need - links.chain(nodes).sum::<Amount>();
        let terms = self.extras.iter().map(|it| (it.candidate, room(it.arc, &it.gains)));
        Ok(Requirement {
            case,
            terms: terms.filter(|it| it.1.is_positive()).collect(),
            counts_running,
            least,
        })
    }

    /// The least cost of the routes with nothing lost, and its requirement.
    fn running(&self, amounts: &[Amount]) -> Result<(Amount, Requirement), BuildError> {
        let (job, traffic) = (self.job(), self.traffic(amounts, Case::default(), Objective::Cost));
        let answer = job.search(&traffic, Search::new(traffic.objective).prefer_short(false))?;
        match (job.prove(&traffic, &answer)?, &answer) {
            (Outcome::Feasible(routing), Answer::Routed(found)) => Ok((
                routing.value,
                self.requirement(&traffic, Case::default(), Some(found.lengths()))?,
            )),
            _ => Err(Error::failed_check().into()),
        }
    }
}

impl Demands for Routed<'_> {
    fn check(&mut self, amounts: &[Amount]) -> Result<Finding, BuildError> {
        let mut trials = std::mem::take(&mut self.trials);
        let (mut broken, mut done) = (Vec::new(), 0);
        for batch in trials.chunks_mut(BATCH) {
            let found: Vec<_> =
                batch.par_iter_mut().map(|it| self.run(it, amounts)).collect::<Result<_, _>>()?;
            broken.extend(found.into_iter().flatten());
            done += batch.len();
            if !broken.is_empty() {
                break;
            }
        }
        trials.rotate_left(done);
        self.trials = trials;
        if !broken.iter().all(|requirement| requirement.lack(amounts).is_positive()) {
            return Err(Error::failed_check().into());
        }
        Ok(match (broken.is_empty(), self.query.objective) {
            (false, _) => Finding::Broken(broken),
            (true, Objective::Cost) => Finding::Met(Some(self.running(amounts)?)),
            (true, _) => Finding::Met(None),
        })
    }

    fn obstacle(&self, amounts: &[Amount], case: Case) -> Result<Option<Obstacle>, BuildError> {
        // With no costs, this asks only whether the demands fit.
        let traffic = Traffic {
            objective: Objective::Cost,
            ..self.traffic(amounts, case, Objective::Utilisation)
        };
        let job = self.job();
        let answer = job.search(&traffic, Search::new(traffic.objective).prefer_short(false))?;
        Ok(job.prove(&traffic, &answer)?.into_result().err().map(Obstacle::Routes))
    }

    fn wants_margin(&self) -> bool {
        true
    }
}
