//! Building under physics, or with the cost of running: one program in floats, which the cases join as they fail.

use portflow_graph::{ArcId, Element, Field, Network, Series, Target};
use portflow_number::{Amount, Interval};
use tracing::debug;

use super::candidates::widened;
use super::requirement::{Case, Demands};
use super::served::Served;
use super::steps::widened_series;
use super::transport::{without_laws, without_rules};
use super::{BuildError, BuildQuery, Obstacle, Plan, Task, Unbuildable, decimals};
use crate::physics::{Cheapest, Demanded, Joint, Limit, Place};
use crate::{Error, Outcome, TimeQuery, Timeline};

/// Each share of the largest flow below which an amount is dropped, with the share that is added to the others. Floats only
/// just meet their bounds, so a plan that fails its check by rounding is tried with the next.
const MARGINS: [[f64; 2]; 5] =
    [[1e-8, 0.0], [1e-8, 1e-10], [1e-9, 1e-9], [1e-11, 1e-8], [0.0, 1e-7]];

impl Task<'_> {
    pub(super) fn solve_program(&self) -> Result<Outcome<Plan, Unbuildable>, BuildError> {
        let (mut network, mut candidates, query) =
            (self.network.clone(), self.candidates.clone(), self.query);
        if !(query.has_physics && query.has_steps) {
            self.network.stores().for_each(|(node, _)| network.set_stores(node, []));
            candidates.iter_mut().for_each(|candidate| candidate.store = None);
        }
        let task = Task { network: &network, candidates, losses: self.losses.clone(), ..*self };
        let varies = |(target, ..): (Target, _, _)| matches!(target, Target::Efficiency(_));
        let time = TimeQuery::default().physics(query.has_physics).value_only(true);
        let is_tied = time.ties_steps(&network, &query.series)
            || (query.has_physics && query.series.targets().any(varies));
        Program { served: Served::new(&task), task: &task, time, is_tied }.solve()
    }
}

struct Program<'a> {
    task: &'a Task<'a>,
    served: Served<'a>,
    time: TimeQuery,
    /// Whether the steps cannot be solved apart. A case is then a loss that lasts through them all, and its step is 0.
    is_tied: bool,
}

/// A network and its series.
type State = (Network, Series);

fn without((network, series): &State, lost: Option<ArcId>) -> State {
    let (mut network, mut series) = (network.clone(), series.clone());
    if let Some(arc) = lost {
        network.set_bounds(arc, Interval::ZERO);
        series.retain(|it| {
            it != Target::Lower(Element::Arc(arc)) && it != Target::Upper(Element::Arc(arc))
        });
    }
    (network, series)
}

impl Program<'_> {
    fn solve(&self) -> Result<Outcome<Plan, Unbuildable>, BuildError> {
        let Task { solver, query, candidates, .. } = self.task;
        let (mut widest, mut cases) = (self.state(&self.task.limits()), Vec::new());
        if !query.has_physics {
            widest = (without_laws(&widest.0)?, without_rules(&widest.1));
        }
        let mut joint = Joint::new(solver, query.gap.to_f64(), candidates);
        if query.is_operating {
            let (network, series) = &widest;
            joint.add(&Demanded {
                network,
                series,
                own: (self.task.network, &query.series),
                lost: None,
                has_costs: true,
            })?;
            cases.extend((0..query.series.steps()).map(|step| Case { step, lost: None }));
        }
        let (first, mut margin) = (cases.len(), 1);
        loop {
            solver.settings.expect(1);
            let Some(cheapest) = joint.solve()? else {
                return self.blame().map(Outcome::Infeasible);
            };
            debug!("{} cases: no plan costs less than {:.9e}", cases.len(), cheapest.bound);
            let failing = loop {
                let amounts = self.amounts(&cheapest, margin)?;
                let failing = self.failing(&amounts)?;
                if failing.first().is_some_and(|worst| !cases.contains(worst)) {
                    break failing;
                }
                if failing.is_empty()
                    && let Some(plan) = self.finish(&cheapest, amounts)?
                {
                    solver.settings.advance(1);
                    return Ok(Outcome::Feasible(plan));
                }
                margin += 1;
            };
            // A few cases mend most of the others, so the program only doubles.
            let most = (cases.len() - first).max(1);
            let fresh: Vec<_> =
                failing.into_iter().filter(|it| !cases.contains(it)).take(most).collect();
            for case in fresh {
                let steps =
                    if self.is_tied { 0..query.series.steps() } else { case.step..case.step + 1 };
                let (network, series) = &without(&widest, case.lost);
                let (series, own) = (&series.slice(steps.clone()), query.series.slice(steps));
                joint.add(&Demanded {
                    network,
                    series,
                    own: (self.task.network, &own),
                    lost: case.lost,
                    has_costs: false,
                })?;
                cases.push(case);
            }
            solver.settings.advance(1);
        }
    }

    fn state(&self, amounts: &[Amount]) -> State {
        let Task { network, query, candidates, .. } = self.task;
        (
            widened(network, candidates, amounts),
            widened_series(network, &query.series, candidates, amounts),
        )
    }

    fn amounts(&self, cheapest: &Cheapest, margin: usize) -> Result<Vec<Amount>, BuildError> {
        let [least, more] =
            MARGINS.get(margin).ok_or(BuildError::Numerical)?.map(|share| share * cheapest.size);
        let tolerance = if margin == 0 { 1e-9 * cheapest.size } else { more / 2.0 };
        let amount = |(&value, limit): (&f64, Amount)| match value > least {
            true => decimals::near(value + more, tolerance).min(limit),
            false => Amount::ZERO,
        };
        Ok(cheapest.amounts.iter().zip(self.task.limits()).map(amount).collect())
    }

    fn serve(&self, (network, series): &State) -> Result<Timeline, BuildError> {
        Ok(self.task.solver.serve_series(network, series, &self.time)?)
    }

    /// The worst cases that these amounts fail.
    fn failing(&self, amounts: &[Amount]) -> Result<Vec<Case>, BuildError> {
        if !self.is_tied {
            return self.served.failing(amounts);
        }
        let (state, mut failing) = (self.state(amounts), Vec::new());
        for lost in [None].into_iter().chain(self.task.losses.iter().copied().map(Some)) {
            let served = self.serve(&without(&state, lost))?;
            let unserved =
                served.conflict().map_or(served.unserved_energy().clone(), |_| Amount::INFINITY);
            if unserved.is_positive() {
                failing.push((unserved, Case { step: 0, lost }));
                if lost.is_none() {
                    break;
                }
            }
        }
        failing.sort_by(|a, b| b.0.cmp(&a.0));
        Ok(failing.into_iter().map(|(_, case)| case).collect())
    }

    fn run(&self, amounts: &[Amount]) -> Result<Timeline, BuildError> {
        let ((network, series), BuildQuery { gap, .. }) = (self.state(amounts), self.task.query);
        let gap = (gap / Amount::from(10)).max("1e-8".parse().unwrap_or_default());
        Ok(self.task.solver.cost_series(&network, &series, &self.time.clone().gap(gap))?)
    }

    /// The plan, from amounts that serve every case. The amounts without a margin are rounder and cheaper, if they do too.
    fn finish(
        &self,
        cheapest: &Cheapest,
        amounts: Vec<Amount>,
    ) -> Result<Option<Plan>, BuildError> {
        let lean = self.amounts(cheapest, 0)?;
        let will_do = lean != amounts && self.failing(&lean)?.is_empty();
        for amounts in will_do.then_some(lean).into_iter().chain([amounts]) {
            let run = self.task.query.is_operating.then(|| self.run(&amounts)).transpose()?;
            if run.as_ref().is_some_and(|it| it.conflict().is_some()) {
                continue;
            }
            let mut plan = Plan {
                is_exact: false,
                ..Plan::exact(amounts, run.as_ref().map(|it| it.cost().clone()))
            };
            if plan.running.as_ref().is_some_and(|cost| !cost.is_finite()) {
                return Err(BuildError::Unbounded);
            }
            plan.bound = decimals::near(cheapest.bound, 1e-10 * cheapest.bound.abs())
                .min(self.task.total(&plan));
            return Ok(Some(Plan { run, ..plan }));
        }
        Ok(None)
    }

    /// Why the program has no point: the worst case that fails with everything at its limit.
    fn blame(&self) -> Result<Unbuildable, BuildError> {
        let (Task { solver, network, query, .. }, limits) = (self.task, self.task.limits());
        let Some(&case) = self.failing(&limits)?.first() else {
            // Every demand can be served, but not with all the production that is forced.
            let run = self.run(&limits)?;
            let reason =
                run.conflict().filter(|_| query.is_operating).ok_or(BuildError::Numerical)?;
            return Ok(Unbuildable {
                step: None,
                lost: None,
                obstacle: Obstacle::Conflict(reason.to_owned()),
            });
        };
        let blamed = |step, obstacle| Ok(Unbuildable { step, lost: case.lost, obstacle });
        if self.is_tied {
            let served = self.serve(&without(&self.state(&limits), case.lost))?;
            return match served.conflict() {
                Some(reason) => blamed(None, Obstacle::Conflict(reason.to_owned())),
                None => blamed(None, Obstacle::Energy(served.unserved_energy().clone())),
            };
        }
        // A cut is plainer, and holds whatever the reactances.
        let loses = [Field::Efficiency, Field::FixedLoss].iter().any(|&it| network.has_field(it))
            || network.has_further_ends();
        if !loses && let Some(cut) = self.served.obstacle(&limits, case)? {
            return blamed(Some(case.step), cut);
        }
        let widest = widened(network, &self.task.candidates, &limits);
        let element = |limit: &Limit| match limit.place() {
            Place::Supply(position) => Some(Element::Supply(position)),
            _ => limit.arc().map(Element::Arc),
        };
        let obstacle = match solver.physics(&widest).serve(&self.served.scenario(&limits, case))? {
            Outcome::Infeasible(conflict) => Obstacle::Conflict(conflict.to_string()),
            Outcome::Feasible(service) => {
                let service = service.into_found();
                let shortfall =
                    Some(service.shortfall().unserved().clone()).filter(Amount::is_positive);
                let elements = service.optimum().limits().iter().filter_map(element).collect();
                Obstacle::Limits { elements, shortfall: shortfall.ok_or(Error::failed_check())? }
            }
        };
        blamed(Some(case.step), obstacle)
    }
}
