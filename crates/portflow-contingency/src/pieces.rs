//! The connected pieces of a graph.

use portflow_graph::Adjacency;

/// Each connected piece in breadth-first order, so that a node lies beside those before it.
pub(crate) fn pieces(graph: &Adjacency) -> Vec<Vec<usize>> {
    let mut is_seen = vec![false; graph.node_count()];
    let piece = |root: usize| {
        (!std::mem::replace(&mut is_seen[root], true)).then_some(())?;
        let (mut order, mut next) = (vec![root], 0);
        while let Some(&node) = order.get(next) {
            next += 1;
            let heads = graph.leaving(node).iter().map(|half| half.head());
            order.extend(heads.filter(|&head| !std::mem::replace(&mut is_seen[head], true)));
        }
        Some(order)
    };
    (0..graph.node_count()).filter_map(piece).collect()
}
