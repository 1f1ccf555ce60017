//! Physics over a series of steps: each by itself, all tied together, or one sampled state after another.

mod alone;
#[cfg(feature = "build")]
mod joint;
mod judge;
mod search;
mod stepper;
mod stores;
mod tied;
mod ties;

use portflow_power::Point;

#[cfg(feature = "build")]
pub(crate) use joint::{Cheapest, Demanded, Joint};
pub(crate) use judge::Judges;
#[cfg(feature = "build")]
use ties::Program;

use super::run::Run;
use super::serve::Firm;
use super::{Halt, Physics, rounded};
use crate::time::Aim;
use crate::{Amount, Direction, Scenario, Series, Step, TimeError, TimeQuery, Timeline};
use stepper::Stepper;

/// What is asked of every step.
#[derive(Clone, Copy)]
struct Task<'a> {
    aim: Aim,
    /// It only gives ports their values.
    scenario: &'a Scenario,
    value_only: bool,
}

impl Physics<'_> {
    /// The best plan for a series that [fits](Series::check) the network.
    pub(crate) fn timeline(
        &self,
        series: &Series,
        query: &TimeQuery,
        aim: Aim,
    ) -> Result<Timeline, TimeError> {
        let scenario = &Scenario::default().at(query.assignment.clone());
        let task = Task { aim, scenario, value_only: query.value_only };
        let is_tied = query.ties_steps(self.network, series);
        let plan = |stepper: Stepper<'_>| match is_tied {
            true => tied::plan(stepper, task),
            false => alone::plan(&stepper, task),
        };
        Ok(self.stepping(series, aim, plan)??)
    }

    /// All the steps of a series as one program, unsolved.
    #[cfg(feature = "build")]
    fn program(&self, series: &Series, aim: Aim) -> Result<Program, Halt> {
        let task = Task { aim, scenario: &Scenario::default(), value_only: false };
        self.stepping(series, aim, |mut stepper| Program::new(&mut stepper, task))?
    }
}

impl Run<'_> {
    /// Sets a step up for a task, and gives its firm parts if they may fall short.
    fn take_up(&mut self, task: Task<'_>) -> Result<Vec<Firm>, Halt> {
        match task.aim {
            Aim::Serve => self.relieve(task.scenario),
            Aim::Cost => self.pin(&task.scenario.assignment).map(|()| Vec::new()),
        }
    }

    /// All that the demands must take.
    fn demand(&self) -> Amount {
        let network = self.layout.network();
        let outputs = network.ports().filter(|port| port.direction() == Direction::Out);
        let outputs = outputs.map(|port| self.bounds[port.arc().id().index()][0]);
        let supplies = self.bounds[network.arc_count()..].iter().map(|bounds| -bounds[1]);
        let demand: f64 = outputs.chain(supplies).map(|size| size.max(0.0)).sum();
        rounded(demand, 0.0)
    }

    /// A step with only the flows of a point, rounded as numbers of this size are.
    fn flows(&self, point: &Point, size: f64) -> Step {
        let network = self.layout.network();
        let flows = |edges: std::ops::Range<usize>| {
            edges.map(|edge| rounded(self.flow(edge, point), size)).collect()
        };
        Step {
            arcs: flows(0..network.declared_arcs().len()),
            supplies: flows(network.arc_count()..self.bounds.len()),
            angles: match point.flows.is_empty() {
                true => Vec::new(),
                false => all_rounded(&point.angles),
            },
            ..Step::default()
        }
    }
}

/// Numbers rounded alike, by the size of the largest.
fn all_rounded(numbers: &[f64]) -> Vec<Amount> {
    let largest = numbers.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
    numbers.iter().map(|&it| rounded(it, largest)).collect()
}
