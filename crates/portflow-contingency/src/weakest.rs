//! The least cut of a whole network, with no terminals.
//!
//! As in Hao and Orlin's method, the nodes join one side in turn and the flow is kept, so each needs only a small repair.
//! Round a ring each repair would go the long way, so then the nodes join in a scattered order, which keeps halving it.

use std::cmp::Reverse;

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Interval, with_weight};

use crate::local::{Local, Role};
use crate::pieces::pieces;
use portflow_engine::survey::capacities_of;
use portflow_engine::{Error, Settings};

/// Repairs may look at each edge this often before the rest of the nodes are scattered.
const STEPS_PER_EDGE: u64 = 1 << 8;

/// The proper set of nodes that can let out least, among two nodes or more. Of loose pieces, it is the smallest.
///
/// # Errors
/// If the numbers are past a limit, or the work is cancelled.
pub fn weakest_cut(
    graph: &Adjacency,
    bounds: &[&Interval],
    settings: &Settings,
) -> Result<Vec<bool>, Error> {
    let scale = Scale::of(bounds.iter().flat_map(|bounds| [bounds.lower(), bounds.upper()]))?;
    let side = with_weight!(scale.width(), W => search(graph, bounds, &scale.saturating_units::<W>(), settings));
    settings.check().map(|()| side)
}

fn search<W: Weight>(
    graph: &Adjacency,
    bounds: &[&Interval],
    units: &Units<W>,
    settings: &Settings,
) -> Vec<bool> {
    let (nodes, ceiling) = (graph.node_count(), units.ceiling());
    let capacities = bounds.iter().map(|bounds| capacities_of(bounds, units)).collect();
    // A circulation changes no cut, and leaves no room negative. Without one, the least cut is below zero.
    let room = match Residual::with_stop(graph, capacities, 0, ceiling, settings.stop()) {
        Ok(residual) => residual.room().to_vec(),
        Err(blocked) => return blocked.overfull().to_vec(),
    };
    let pieces = pieces(graph);
    let order = pieces.iter().min_by_key(|piece| piece.len()).expect("there are nodes");
    if pieces.len() > 1 {
        return marked(nodes, order, true);
    }
    let alone = |node: usize| {
        let rooms = graph.leaving(node).iter().map(|half| &room.as_flattened()[half.id()]);
        (rooms.fold(W::ZERO, |sum, room| sum.plus(room).least(ceiling)), node)
    };
    let (mut least, node) = (0..nodes).map(alone).min().expect("there are nodes");
    // The nodes found, and whether the cut leaves them or enters them.
    let mut best = (vec![node], true);

    let is_symmetric = room.iter().all(|[forward, backward]| forward == backward);
    let ways: &[bool] = if is_symmetric { &[true] } else { &[true, false] };
    settings.expect((ways.len() * (nodes - 1)) as u64);
    for &leaves in ways {
        let mut local = Local::new(settings, graph, nodes, room.clone());
        let mut roles = vec![Role::Open; nodes];
        roles[order[0]] = Role::Terminal;
        let mut waiting: Vec<usize> = (1..nodes).rev().collect();
        let mut patience = STEPS_PER_EDGE * graph.edge_count() as u64;
        while let Some(place) = waiting.pop().filter(|_| !settings.is_stopped()) {
            if local.steps() > patience {
                waiting.sort_unstable_by_key(|place| Reverse(place.reverse_bits()));
                patience = u64::MAX;
            }
            let node = order[place];
            local.give(node, &if leaves { least.clone() } else { least.negated() });
            if !local.spread(node, |other| roles[other]) {
                let left = local.held(node);
                least = if leaves { least.minus(left) } else { least.plus(left) };
                best = (local.reached().iter().map(|&node| node as usize).collect(), leaves);
            }
            local.commit();
            roles[node] = Role::Terminal;
            settings.advance(1);
        }
    }
    marked(nodes, &best.0, best.1)
}

/// Gives `found` one mark, and all other nodes the other.
fn marked(nodes: usize, found: &[usize], mark: bool) -> Vec<bool> {
    let mut side = vec![!mark; nodes];
    found.iter().for_each(|&node| side[node] = mark);
    side
}
