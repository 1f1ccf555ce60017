//! Steps that each stand alone, under physics.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{Stepper, Task, all_rounded};
use crate::physics::run::Run;
use crate::physics::{Error, Halt, outcome, rounded};
use crate::time::{Aim, RUN, feasible};
use crate::{Amount, ArcId, Step, Timeline};

/// One step's answer, the bound on its cost, and the arcs that it burns in.
type Answer = (Step, Amount, Vec<usize>);

fn solve(run: &mut Run<'_>, task: Task<'_>) -> Result<Answer, Halt> {
    let firms = run.take_up(task)?;
    if task.aim == Aim::Serve {
        let served = run.serve(&firms)?;
        return Ok((Step::of(&served.shortfall(&firms)), Amount::ZERO, served.best.burns));
    }
    let best = run.solve()?;
    let proof = &best.proof;
    let [cost, bound] = [proof.value, proof.bound].map(|it| rounded(it, proof.size * proof.price));
    let mut step = Step::default();
    if !task.value_only && best.ray.is_none() {
        step = run.flows(&best.point, proof.size);
        step.prices = all_rounded(&best.duals.nodes);
    }
    Ok((Step { demand: run.demand(), cost, ..step }, bound, best.burns))
}

/// Steps go in stretches of a fixed length, each step from the basis of the one before, so no answer depends on the threads.
pub(super) fn plan(stepper: &Stepper<'_>, task: Task<'_>) -> Result<Timeline, Error> {
    let (series, settings) = (stepper.series, &stepper.physics.solver.settings);
    settings.expect(series.steps() as u64);
    let stretch = |first: usize| {
        let mut stepper = stepper.clone();
        let one = |step| {
            settings.advance(1);
            outcome(stepper.at(step, |run| solve(run, task)))
        };
        (first..series.steps().min(first + RUN)).map(one).collect::<Result<Vec<_>, Error>>()
    };
    let stretches = (0..series.steps()).into_par_iter().step_by(RUN).map(stretch);
    let stretches: Vec<_> = stretches.collect::<Result<_, _>>()?;

    let (mut steps, mut bound, mut burns, mut conflict) =
        (Vec::new(), Amount::ZERO, BTreeSet::new(), None);
    for (step, outcome) in stretches.into_iter().flatten().enumerate() {
        steps.push(feasible(series, step, outcome, &mut conflict).map(|(own, least, arcs)| {
            bound += series.cost_weights()[step].checked_mul(&least).unwrap_or_default();
            burns.extend(arcs);
            own
        }));
    }
    let burning_arcs = burns.into_iter().map(ArcId::new).collect();
    Ok(Timeline { is_exact: false, bound, conflict, burning_arcs, ..Timeline::of(series, steps) })
}
