//! From a value that is known to be optimal to a flow that has it, and its cut.

use portflow_graph::NodeId;
use portflow_maxflow::{Residual, cancel_cycles};
use portflow_number::scaled::{Units, Weight};
use portflow_number::with_weight;
use portflow_schedule::elimination::{Budget, MergeTree};
use tracing::debug_span;

use super::{Cut, Flow};
use crate::engine::{Core, Job, entry_bytes, flows_nanoseconds, merges, sweep, widest_table};
use crate::survey::nearest_zero;
use crate::{Engine, Error};

pub(super) fn fill_in(flow: &mut Flow, job: &Job<'_>, largest_side: bool) -> Result<(), Error> {
    // Without needless cycles no arc carries more than the value and the forced flows, whatever its bounds.
    let scale = job.survey()?.scale_around(flow.value());
    with_weight!(scale.width(), W => fill_in_with(flow, job, &scale.saturating_units::<W>(), largest_side));
    Ok(())
}

fn fill_in_with<W: Weight>(flow: &mut Flow, job: &Job<'_>, units: &Units<W>, largest_side: bool) {
    let problem = job.problem;
    let mut core = Core::new(problem, units);
    let mut flows = edge_flows(job, &core, &units.weight(flow.value()), units);
    let edges = core.capacities.iter_mut().zip(&mut flows).zip(&problem.ends);
    for ((room, flow), [from, to]) in edges {
        if from == to {
            *flow = nearest_zero(room);
        }
        *room = [room[0].minus(flow), room[1].plus(flow)];
    }

    let amounts = || flows.iter().map(|flow| units.finite_amount(flow)).collect::<Vec<_>>();
    let side = || {
        let _span = debug_span!("cut").entered();
        let residual = Residual::new(job.adjacency(), core.capacities, 2, units.ceiling());
        let residual = residual.expect("the room that a feasible flow leaves is not negative");
        let terminal = [(problem.inner + usize::from(largest_side)) as u32];
        if flow.is_maximum == largest_side {
            residual.reaching(terminal)
        } else {
            residual.reachable_from(terminal)
        }
    };
    let (mut amounts, reached) = rayon::join(amounts, side);

    let crossing = problem
        .ends
        .iter()
        .enumerate()
        .filter(|(_, ends)| reached[ends[0] as usize] != reached[ends[1] as usize]);
    flow.cut = Some(Cut {
        nodes: (0..problem.inner)
            .filter(|&node| reached[node] != largest_side)
            .map(NodeId::new)
            .collect(),
        arcs: crossing.filter_map(|(edge, _)| problem.arc(edge)).map(|arc| arc.id()).collect(),
    });
    let supplies = amounts.split_off(problem.arc_count());
    flow.supplies = problem.supplied().zip(supplies).collect();
    flow.arcs = amounts;
}

/// Passes the value back down a plan where the network is narrow, and routes it otherwise.
fn edge_flows<W: Weight>(job: &Job<'_>, core: &Core<'_, W>, value: &W, units: &Units<W>) -> Vec<W> {
    let bytes = job.solver.memory_limit;
    if let Some(plan) = job.quick_sweep()
        && plan.price().width() <= widest_table(bytes / sweep::tables_held(plan), W::WIDTH)
    {
        return sweep::flows(plan, core, value);
    }
    let tree = job.solved_by_flows.get().is_none().then(|| {
        // Every table is kept, so the work is also the memory.
        let fits = bytes / entry_bytes(W::WIDTH);
        let pays = if job.solver.engine == Engine::Tables {
            u64::MAX
        } else {
            flows_nanoseconds(core.ends.len(), 2, false)
        };
        MergeTree::by_min_degree(core.nodes, 2, &core.ends, Budget::new(u32::MAX, fits.min(pays)))
    });
    let passed_back =
        tree.flatten().and_then(|tree| merges::flows(&tree, core, value, units.limit()));
    let mut flows = passed_back.unwrap_or_else(|| routed(job, core, value));
    drop_cycles(job, core, &mut flows);
    flows
}

fn routed<W: Weight>(job: &Job<'_>, core: &Core<'_, W>, value: &W) -> Vec<W> {
    let _span = debug_span!("route").entered();
    let residual = Residual::new(job.adjacency(), core.capacities.clone(), 2, &core.ceiling);
    let mut residual = residual.expect("the problem is known to be feasible");
    let source = job.problem.inner;
    let (capacities, room) = (core.capacities.as_flattened(), residual.room().as_flattened());
    let sent = job
        .adjacency()
        .leaving(source)
        .iter()
        .map(|half| capacities[half.id()].minus(&room[half.id()]));
    let missing = sent.fold(value.clone(), |missing, sent| missing.minus(&sent));
    residual.route(&mut [(source as u32, missing.clone()), (source as u32 + 1, missing.negated())]);
    core.capacities
        .iter()
        .zip(residual.room())
        .map(|(capacities, room)| capacities[0].minus(&room[0]))
        .collect()
}

fn drop_cycles<W: Weight>(job: &Job<'_>, core: &Core<'_, W>, flows: &mut [W]) {
    let beyond_forced =
        flows.iter().zip(&core.capacities).map(|(flow, bounds)| flow.minus(&nearest_zero(bounds)));
    let mut surplus: Vec<[W; 2]> = beyond_forced
        .map(|extra| [extra.greatest(&W::ZERO), extra.negated().greatest(&W::ZERO)])
        .collect();
    cancel_cycles(job.adjacency(), &mut surplus);
    for ((flow, bounds), [forward, backward]) in flows.iter_mut().zip(&core.capacities).zip(surplus)
    {
        *flow = nearest_zero(bounds).plus(&forward).minus(&backward);
    }
}
