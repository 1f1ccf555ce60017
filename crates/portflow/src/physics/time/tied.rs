//! Steps that stores, ramp limits or a limit on emissions tie together: their plan, as a caller reads it.

use std::collections::BTreeSet;

use portflow_power::Duals;

use super::search::{Ending, Plan, Search};
use super::ties::{Burner, Program, Tie};
use super::{Stepper, Task};
use crate::physics::run::Run;
use crate::physics::{Error, Halt, outcome, rounded};
use crate::time::{Aim, feasible};
use crate::{Amount, ArcId, NodeId, Step, Timeline};

/// The most things that a reason names.
const MOST_NAMED: usize = 4;

pub(super) fn plan(mut stepper: Stepper<'_>, task: Task<'_>) -> Result<Timeline, Error> {
    let series = stepper.series;
    let mut program = match Program::new(&mut stepper, task) {
        Ok(program) => program,
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::Infeasible(conflict)) => {
            let reason = blocked_step(stepper, task)?.unwrap_or_else(|| conflict.to_string());
            return Ok(Timeline::blocked(series, reason));
        }
    };
    let mut search = Search { program: &mut program, stepper: stepper.clone() };
    let best = match search.solve(|| blocked_step(stepper.clone(), task))? {
        Ending::Blocked(reason) => return Ok(Timeline::blocked(series, reason)),
        Ending::Best(best) => *best,
        Ending::Infeasible(duals) => {
            return Ok(Timeline::blocked(series, reason(&stepper, &program, &duals)));
        }
        Ending::Unbounded => {
            let step = Step { cost: Amount::NEG_INFINITY, ..Step::default() };
            let steps = vec![Some(step); series.steps()];
            return Ok(Timeline { is_tied: true, is_exact: false, ..Timeline::of(series, steps) });
        }
    };
    let (plan, stranded) = match task.aim {
        Aim::Serve => search.with_least_stranded(best)?,
        Aim::Cost => (search.without_burning(best)?, 0.0),
    };
    read(&mut stepper, task, &program, &plan, stranded)
}

/// Why the first step has no flow that has none whatever the stores give within their power.
fn blocked_step(mut stepper: Stepper<'_>, task: Task<'_>) -> Result<Option<String>, Error> {
    let (series, mut conflict) = (stepper.series, None);
    for step in 0..series.steps() {
        let solve = |run: &mut Run<'_>| run.open(series, step, task).and_then(|_| run.try_solve());
        if feasible(series, step, outcome(stepper.at(step, solve))?, &mut conflict).is_none() {
            break;
        }
    }
    Ok(conflict)
}

/// The node, the steps and the ties that weigh in a proof that there is no plan.
fn reason(stepper: &Stepper<'_>, program: &Program, duals: &Duals) -> String {
    let (series, network) = (stepper.series, stepper.physics.network);
    let of_ties = &duals.limits[duals.limits.len() - program.ties.len()..];
    let largest = duals.nodes.iter().chain(of_ties).fold(0.0, |most: f64, it| most.max(it.abs()));
    let weighs = |dual: f64| dual.abs() > 1e-4 * largest;
    let ties = program.ties.iter().zip(of_ties).filter(|it| weighs(*it.1)).map(|it| *it.0);
    let ties: BTreeSet<Tie> = ties.collect();
    let name = |tie: &Tie| match *tie {
        Tie::Level(position) => {
            let (node, store) = network.stores().nth(position).expect("a tie's store is known");
            let name = store.name().map(|name| format!(" {name}")).unwrap_or_default();
            format!("the levels of the store{name} at {}", network.node_name(node))
        }
        Tie::Ramp(element) => format!("the ramp limits of {}", element.label(network)),
        Tie::Emissions => "the limit on emissions".to_owned(),
    };
    let mut names: Vec<String> = ties.iter().rev().take(MOST_NAMED).map(name).collect();
    names.extend((ties.len() > MOST_NAMED).then(|| format!("{} more", ties.len() - MOST_NAMED)));
    let names = if names.is_empty() { "its bounds".to_owned() } else { names.join(", ") };

    let count = network.declared_nodes().len();
    let heavy = || (0..duals.nodes.len()).filter(|&at| weighs(duals.nodes[at]));
    let by_weight = |&a: &usize, &b: &usize| duals.nodes[b].abs().total_cmp(&duals.nodes[a].abs());
    let (Some(first), Some(last), Some(heaviest)) =
        (heavy().next(), heavy().next_back(), heavy().min_by(by_weight))
    else {
        return format!("no plan keeps within {names}");
    };
    let when = match [first, last].map(|at| series.describe_step(at / count)) {
        [first, last] if first == last => format!("at {first}"),
        [first, last] => format!("from {first} to {last}"),
    };
    let node = network.node_name(NodeId::new(heaviest % count));
    format!("{when}, node {node} cannot balance within {names}")
}

fn read(
    stepper: &mut Stepper<'_>,
    task: Task<'_>,
    program: &Program,
    plan: &Plan,
    stranded: f64,
) -> Result<Timeline, Error> {
    let (series, Plan { point, duals, proof, .. }) = (stepper.series, plan);
    // An interior-point method gives two digits fewer than a vertex has.
    let coarseness = if program.horizon.is_small() { 1.0 } else { 100.0 };
    let (size, unserved) = (coarseness * proof.size, plan.amount());
    let mut steps = Vec::new();
    for (step, (frame, model)) in program.frames.iter().zip(program.horizon.steps()).enumerate() {
        let (own, [.., nodes]) = (program.part(point, step), frame.firsts);
        let missing = |is_demand: bool, total: f64| {
            let firms = frame.firms.iter().filter(|firm| firm.is_demand == is_demand);
            let counts = total > 0.0 || frame.weight == 0.0;
            rounded(firms.filter(|_| counts).map(|it| own.values[it.relief].abs()).sum(), size)
        };
        let read = |run: &mut Run<'_>| {
            run.open(series, step, task)?;
            let mut found = Step::default();
            if !task.value_only {
                found = Step { stores: run.store_states(&own, size), ..run.flows(&own, size) };
            }
            if task.aim == Aim::Cost {
                let costs = run.dispatch.model().units().iter().zip(&own.values);
                let cost: f64 = costs.map(|(unit, &value)| unit.cost_at(value)).sum();
                let hourly = if frame.weight > 0.0 { frame.weight.recip() } else { 0.0 };
                let scale = size * proof.price * hourly;
                found.cost = rounded(run.layout.constant + cost, scale);
                if !task.value_only {
                    let prices = &duals.nodes[nodes..][..model.node_count()];
                    found.prices = prices
                        .iter()
                        .map(|it| rounded(it * hourly, coarseness * proof.price * hourly))
                        .collect();
                }
            }
            let (unserved, stranded) = (missing(true, unserved), missing(false, stranded));
            Ok(Step { demand: run.demand(), unserved, stranded, ..found })
        };
        steps.push(outcome(stepper.at(step, read))?.into_result().ok());
    }

    let mut timeline = Timeline { is_tied: true, is_exact: false, ..Timeline::of(series, steps) };
    let total = |value: f64, least: f64| rounded(value, coarseness * value.abs().max(least));
    match task.aim {
        Aim::Serve => {
            timeline.energy[1] = total(unserved, proof.size);
            timeline.energy[2] = total(stranded, proof.size);
        }
        Aim::Cost => {
            [timeline.cost, timeline.bound] =
                [proof.value, proof.bound].map(|it| total(it, proof.size * proof.price));
        }
    }
    for burner in plan.burns.iter().map(|it| it.burner).collect::<BTreeSet<_>>() {
        match burner {
            Burner::Arc(arc) => timeline.burning_arcs.push(ArcId::new(arc)),
            Burner::Store(position) => timeline.burning_stores.push(position),
        }
    }
    Ok(timeline)
}
