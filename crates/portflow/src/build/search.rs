//! Cutting planes: the master proposes amounts, and the demands answer with what those break.

use portflow_number::Amount;
use tracing::debug;

use super::master::Master;
use super::requirement::{Case, Demands, Finding};
use super::{BuildError, Plan, Task, Unbuildable};
use crate::{Error, Outcome};

/// The least and the most share by which proposals are above the master's amounts, where the demands want a margin.
const MARGINS: [f64; 2] = [1e-9, 1e-7];

impl Task<'_> {
    pub(super) fn search(
        &self,
        demands: &mut impl Demands,
    ) -> Result<Outcome<Plan, Unbuildable>, BuildError> {
        let (mut master, limits) = (Master::new(&self.candidates), self.limits());
        let [least, most] = MARGINS;
        let margin = if demands.wants_margin() {
            (self.query.gap.to_f64() / 4.0).clamp(least, most)
        } else {
            0.0
        };
        let mut best: Option<Plan> = None;
        let mut last_met = None;
        for round in 1.. {
            self.solver.settings.expect(1);
            master.solve(&self.stop()).map_err(|error| self.failure(&error))?;
            let amounts = master.amounts(margin);
            if last_met.as_ref() == Some(&amounts) {
                break;
            }
            let finding = demands.check(&amounts)?;
            self.solver.settings.advance(1);
            debug!("round {round}: building costs {:.9e}", self.building_cost(&amounts).to_f64());
            match finding {
                Finding::Broken(requirements) => {
                    if requirements.is_empty() {
                        return Err(Error::failed_check().into());
                    }
                    for requirement in requirements {
                        if requirement.lack(&limits).is_positive() {
                            return self.blame(demands, requirement.case).map(Outcome::Infeasible);
                        }
                        master.add(requirement)?;
                    }
                }
                Finding::Met(running) => {
                    let (running, floor) = running.unzip();
                    let plan = Plan::exact(amounts.clone(), running);
                    let plan =
                        best.take().into_iter().chain([plan]).min_by_key(|it| self.total(it));
                    best = plan;
                    let is_close =
                        |plan: &Plan| self.is_within_gap(&self.total(plan), &master.bound());
                    match floor
                        .filter(|it| it.least.is_positive() && !best.as_ref().is_some_and(is_close))
                    {
                        Some(floor) => master.add(floor)?,
                        None => break,
                    }
                    last_met = Some(amounts);
                }
            }
        }
        let mut best = best.ok_or(Error::failed_check())?;
        best.bound = master.bound();
        // The amounts without their margin are rounder and cheaper, if they will do.
        let lean = master.amounts(0.0);
        if lean != best.amounts
            && let Finding::Met(running) = demands.check(&lean)?
        {
            let lean =
                Plan { bound: best.bound.clone(), ..Plan::exact(lean, running.map(|it| it.0)) };
            best = std::cmp::min_by_key(best, lean, |plan| self.total(plan));
        }
        Ok(Outcome::Feasible(best))
    }

    /// Why a case fails with everything at its limit. A loss is blamed only if its step would do without it.
    fn blame(&self, demands: &impl Demands, case: Case) -> Result<Unbuildable, BuildError> {
        for case in [Case { lost: None, ..case }, case] {
            if let Some(obstacle) = demands.obstacle(&self.limits(), case)? {
                return Ok(Unbuildable { step: Some(case.step), lost: case.lost, obstacle });
            }
        }
        Err(Error::failed_check().into())
    }

    pub(super) fn limits(&self) -> Vec<Amount> {
        self.candidates.iter().map(|candidate| candidate.limit.clone()).collect()
    }
}
