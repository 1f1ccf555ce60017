//! Finding nodes that cannot balance.

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::{Amount, Interval, with_weight};

use crate::survey::{Survey, capacities};
use crate::{Error, Problem, least_flow};

/// Connected nodes that cannot balance, in order, and whether they are overfull, if there is no feasible flow. A single
/// node is preferred. They do not depend on the engine.
pub fn unbalanced_nodes(problem: &Problem<'_>) -> Result<Option<(Vec<usize>, bool)>, Error> {
    if let Some((node, overfull)) = worst_node(problem) {
        return Ok(Some((vec![node], overfull)));
    }
    let graph = Adjacency::new(problem.node_count(), &problem.ends);
    let scale = Survey::new(problem)?.scale_around(&Amount::ZERO);
    let blocked = with_weight!(scale.width(), W => {
        let (units, terminals) = (scale.saturating_units::<W>(), problem.terminals.len());
        Residual::new(&graph, capacities(problem, &units), terminals, units.ceiling()).err()
    });
    Ok(blocked.and_then(|blocked| {
        let sides = [(blocked.overfull(), true), (blocked.starved(), false)].into_iter();
        let pieces =
            sides.filter_map(|(set, overfull)| Some((smallest_piece(&graph, set)?, overfull)));
        pieces.min_by_key(|(nodes, _)| nodes.len())
    }))
}

/// The node that is furthest from balancing by itself, if one cannot, and whether it is overfull.
fn worst_node(problem: &Problem<'_>) -> Option<(usize, bool)> {
    let mut inflows = vec![Interval::ZERO; problem.node_count()];
    for (edge, &[from, to]) in problem.ends.iter().enumerate().filter(|(_, [from, to])| from != to)
    {
        inflows[from as usize] = &inflows[from as usize] + &-problem.bounds_of(edge);
        inflows[to as usize] = &inflows[to as usize] + problem.bounds_of(edge);
    }
    let excess = inflows[..problem.inner].iter().map(least_flow).enumerate().rev();
    let (node, excess) = excess.max_by_key(|(_, excess)| excess.abs())?;
    (!excess.is_zero()).then(|| (node, excess.is_positive()))
}

/// The smallest connected piece of a set of nodes, in order.
fn smallest_piece(graph: &Adjacency, set: &[bool]) -> Option<Vec<usize>> {
    let mut waiting = set.to_vec();
    let pieces = (0..set.len()).filter_map(|root| {
        std::mem::take(&mut waiting[root]).then_some(())?;
        let (mut piece, mut next) = (vec![root], 0);
        while let Some(&node) = piece.get(next) {
            next += 1;
            let heads = graph.leaving(node).iter().map(|half| half.head());
            piece.extend(heads.filter(|&head| std::mem::take(&mut waiting[head])));
        }
        piece.sort_unstable();
        Some(piece)
    });
    pieces.min_by_key(Vec::len)
}
