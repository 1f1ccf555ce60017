//! Solves of all the steps together, which end only in verified answers.

use std::ops::Range;

use portflow_power::{Column, Dispatch, Duals, Model, Outcome, Point, Stop};

use super::Stepper;
use super::ties::{Burner, Program};
use crate::NodeId;
use crate::physics::verify::{self, Flaw, Proof};
use crate::physics::{Error, outcome};

/// How often burners are held to one way before the plan that burns is taken.
const MOST_RETRIES: usize = 30;

/// A lossy arc or store that runs both ways in one step.
#[derive(Clone)]
pub(super) struct Burn {
    pub(super) burner: Burner,
    step: usize,
    units: Range<usize>,
}

/// A verified least value, in terms of the joined model.
pub(super) struct Plan {
    pub(super) point: Point,
    pub(super) duals: Duals,
    pub(super) proof: Proof,
    pub(super) burns: Vec<Burn>,
}

impl Plan {
    /// The value of an objective that sums flows and is never negative. It is 0 where the duals prove no more than rounding.
    pub(super) fn amount(&self) -> f64 {
        let Proof { value, bound, size, price, .. } = self.proof;
        if bound <= 1e-10 * size * price { 0.0 } else { value }
    }
}

pub(super) enum Ending {
    Best(Box<Plan>),
    Infeasible(Duals),
    /// One step has no flow by itself, for this reason.
    Blocked(String),
    Unbounded,
}

pub(super) struct Search<'a> {
    pub(super) program: &'a mut Program,
    pub(super) stepper: Stepper<'a>,
}

impl Search<'_> {
    fn stop(&self) -> Stop {
        let settings = self.stepper.physics.solver.settings.clone();
        Stop::when(move || settings.is_stopped())
    }

    /// By the method that suits the size, unless that gives up or its outcome fails the verifier.
    fn quickly(&self) -> Result<Option<Ending>, Error> {
        let solved = self.program.horizon.solve(&self.stop());
        self.stepper.physics.solver.settings.check()?;
        let Ok(Some(outcome)) = solved else { return Ok(None) };
        Ok(self.verify(&self.program.horizon.joined(), outcome).ok())
    }

    /// By the method that always works.
    fn surely(&self) -> Result<Ending, Error> {
        let mut whole = Dispatch::new(self.program.horizon.joined());
        let solved = whole.solve_whole(&self.stop(), &mut |_| Vec::new());
        self.stepper.physics.solver.settings.check()?;
        let network = self.stepper.physics.network;
        let place = match solved.map_or(Err(Flaw::Value), |it| self.verify(whole.model(), it)) {
            Ok(ending) => return Ok(ending),
            Err(Flaw::Node(node)) => {
                let node = NodeId::new(node % network.declared_nodes().len());
                format!("the node {}", network.node_name(node))
            }
            Err(_) => "some of the steps or stores".to_owned(),
        };
        Err(Error::BadlyScaled(place))
    }

    /// Solves, and adds the rows that security needs, until none is broken. Before it seeks a proof that there is no plan it asks
    /// `blocked`, since one step without a flow is much quicker to find, and plainer.
    pub(super) fn solve(
        &mut self,
        blocked: impl Fn() -> Result<Option<String>, Error>,
    ) -> Result<Ending, Error> {
        loop {
            let quick = self.quickly()?;
            if matches!(quick, None | Some(Ending::Infeasible(_)))
                && let Some(reason) = blocked()?
            {
                return Ok(Ending::Blocked(reason));
            }
            let ending = quick.map_or_else(|| self.surely(), Ok)?;
            match &ending {
                _ if self.stepper.physics.security.is_none() => return Ok(ending),
                Ending::Best(plan) if self.secure(&plan.point)? => {}
                Ending::Unbounded => {
                    return Err(Error::Setting(
                        "over tied steps, security needs a cost that is bounded without it",
                    ));
                }
                _ => return Ok(ending),
            }
        }
    }

    /// Adds the rows that a point breaks after some loss, and says whether there were any.
    fn secure(&mut self, point: &Point) -> Result<bool, Error> {
        let mut is_broken = false;
        for step in 0..self.program.frames.len() {
            let own = self.program.part(point, step);
            let rows = outcome(self.stepper.at(step, |run| Ok(run.broken_rows(&own)?)))?;
            for row in rows.into_result().unwrap_or_default() {
                is_broken |= self.program.horizon.add_limit(step, row);
            }
        }
        Ok(is_broken)
    }

    fn best(&mut self) -> Result<Option<Plan>, Error> {
        Ok(match self.solve(|| Ok(None))? {
            Ending::Best(plan) => Some(*plan),
            _ => None,
        })
    }

    fn verify(&self, model: &Model, outcome: Outcome) -> Result<Ending, Flaw> {
        let Program { least_size, constant, ref frames, .. } = *self.program;
        let (point, duals) = match outcome {
            Outcome::Optimal(point, duals) => (point, duals),
            Outcome::Infeasible(duals) => {
                return verify::refutation(model, &duals).map(|_| Ending::Infeasible(duals));
            }
            Outcome::Unbounded(point, ray) => {
                return verify::unbounded(model, &point, &ray, least_size)
                    .map(|_| Ending::Unbounded);
            }
        };
        let proof = verify::optimum(
            model,
            &point,
            &duals,
            [least_size, self.stepper.physics.gap, constant],
        )?;
        let mut burns = Vec::new();
        for (step, frame) in frames.iter().enumerate() {
            for (burner, units) in frame.burners.iter().cloned() {
                let values = &point.values[frame.firsts[0]..][units.clone()];
                let runs = |sign: f64| values.iter().any(|it| sign * it > 1e-8 * proof.size);
                burns.extend((runs(1.0) && runs(-1.0)).then_some(Burn { burner, step, units }));
            }
        }
        Ok(Ending::Best(Box::new(Plan { point, duals, proof, burns })))
    }

    fn change(&mut self, step: usize, unit: usize, change: impl FnOnce(Column) -> Column) {
        let horizon = &mut self.program.horizon;
        horizon.set_unit(step, unit, change(horizon.steps()[step].units()[unit]));
    }

    /// Whether all the nodes that it joins would pay to be rid of flow, so that no plan as good does without.
    fn is_paid(&self, burn: &Burn, plan: &Plan) -> bool {
        let (model, frame) =
            (&self.program.horizon.steps()[burn.step], &self.program.frames[burn.step]);
        let feeds = &model.feeds()[model.feeds().partition_point(|it| it.0 < burn.units.start)..];
        let mut own = feeds.iter().take_while(|it| it.0 < burn.units.end);
        own.all(|it| plan.duals.nodes[frame.firsts[2] + it.1] < -1e-5 * plan.proof.price)
    }

    /// Where a plan runs lossy arcs or stores both ways, one as good that does not is looked for.
    pub(super) fn without_burning(&mut self, mut best: Plan) -> Result<Plan, Error> {
        let is_needed = |plan: &Plan, search: &Self| {
            !search.program.horizon.is_small()
                && plan.burns.iter().all(|it| search.is_paid(it, plan))
        };
        let mut last: Option<Plan> = None;
        for _ in 0..MOST_RETRIES {
            let plan = last.as_ref().unwrap_or(&best);
            if plan.burns.is_empty() || is_needed(plan, self) {
                break;
            }
            for burn in &plan.burns {
                if !self.program.horizon.is_small() && self.is_paid(burn, plan) {
                    continue;
                }
                let values = &plan.point.values[self.program.frames[burn.step].firsts[0]..];
                let is_forward = values[burn.units.clone()].iter().sum::<f64>() >= 0.0;
                for unit in burn.units.clone() {
                    self.change(burn.step, unit, |it| match is_forward {
                        true => it.within(it.lower.max(0.0), it.upper.max(0.0)),
                        false => it.within(it.lower.min(0.0), it.upper.min(0.0)),
                    });
                }
            }
            match self.best() {
                Ok(Some(next)) if best.proof.admits(next.proof.value) => last = Some(next),
                Ok(_) | Err(Error::BadlyScaled(_)) => break,
                Err(error) => return Err(error),
            }
        }
        if let Some(Plan { point, proof, burns, .. }) = last {
            (best.point, best.proof.value, best.burns) = (point, proof.value, burns);
        }
        Ok(best)
    }

    /// From a plan that leaves the least unserved, one that also strands the least, and that amount.
    pub(super) fn with_least_stranded(&mut self, best: Plan) -> Result<(Plan, f64), Error> {
        let frames = &self.program.frames;
        let firms = frames.iter().enumerate().flat_map(|(step, frame)| {
            frame.firms.iter().map(move |&firm| (step, firm, frame.weight, frame.firsts[0]))
        });
        let (demands, forced): (Vec<_>, Vec<_>) = firms.partition(|it| it.1.is_demand);
        let strands = |plan: &Plan| {
            let missing = forced.iter().map(|it| plan.point.values[it.3 + it.1.relief].abs());
            missing.sum::<f64>() > 1e-10 * plan.proof.size
        };
        if !strands(&best) {
            // Burning must not be ended by stranding instead.
            forced.iter().for_each(|it| self.change(it.0, it.1.relief, |it| it.within(0.0, 0.0)));
            return Ok((self.without_burning(best)?, 0.0));
        }
        let (unserved, span) = (best.amount(), best.proof.price);
        for &(step, firm, ..) in &demands {
            self.change(step, firm.relief, |it| match unserved > 0.0 || it.cost == 0.0 {
                true => it.costing(0.0),
                false => Column::new(0.0, 0.0),
            });
        }
        for &(step, firm, weight, _) in &forced {
            self.change(step, firm.relief, |it| it.costing(-firm.sign * weight));
        }
        if unserved > 0.0 {
            let terms = demands.iter().map(|it| (it.0, it.1.relief, -it.1.sign * it.2 / span));
            let most = unserved / span * (1.0 + 1e-11) + 1e-12 * best.proof.size;
            self.program.horizon.add_tie(terms, f64::NEG_INFINITY, most);
        }
        let least =
            self.best()?.ok_or_else(|| Error::BadlyScaled("some of the steps".to_owned()))?;
        let least = self.without_burning(least)?;
        let stranded = least.amount();
        Ok((Plan { point: least.point, burns: least.burns, ..best }, stranded))
    }
}
