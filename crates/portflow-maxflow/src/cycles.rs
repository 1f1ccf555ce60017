//! Taking needless circulation out of a flow.

use portflow_graph::Adjacency;
use portflow_number::scaled::Weight;

use crate::Stop;
use crate::stop::Watch;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Waiting,
    /// On the present path, at this depth.
    OnPath(u32),
    Done,
}

/// Lowers `surplus`, an amount on each edge forwards and backwards, round cycles until no cycle of positive amounts is
/// left. What enters each node minus what leaves it stays the same.
pub fn cancel_cycles<W: Weight>(graph: &Adjacency, surplus: &mut [[W; 2]]) {
    cancel_cycles_until(graph, surplus, &Stop::default());
}

/// As [`cancel_cycles`], but cycles may be left once `stop` is due.
pub fn cancel_cycles_until<W: Weight>(graph: &Adjacency, surplus: &mut [[W; 2]], stop: &Stop) {
    let is_stopped = || stop.is_due();
    let (mut watch, mut work) = (Watch::new(&is_stopped, 0), 0);
    let surplus = surplus.as_flattened_mut();
    let mut visits = vec![Visit::Waiting; graph.node_count()];
    // The half-edge that each node follows; those before it are empty or lead to no cycle.
    let mut cursors = vec![0_u32; graph.node_count()];
    let mut path: Vec<usize> = Vec::new();
    for root in 0..graph.node_count() {
        if visits[root] == Visit::Waiting {
            visits[root] = Visit::OnPath(0);
            path.push(root);
        }
        while let Some(&node) = path.last() {
            work += 1;
            if watch.check(work).is_err() {
                return;
            }
            let Some(half) = graph.leaving(node).get(cursors[node] as usize) else {
                visits[node] = Visit::Done;
                path.pop();
                continue;
            };
            let visit =
                if surplus[half.id()] > W::ZERO { visits[half.head()] } else { Visit::Done };
            match visit {
                Visit::Done => cursors[node] += 1,
                Visit::Waiting => {
                    visits[half.head()] = Visit::OnPath(path.len() as u32);
                    path.push(half.head());
                }
                Visit::OnPath(depth) => {
                    let followed = |node: usize| graph.leaving(node)[cursors[node] as usize].id();
                    let cycle = depth as usize..path.len();
                    work += cycle.len() as u64;
                    let weakest = cycle.clone().min_by_key(|&at| &surplus[followed(path[at])]);
                    let weakest = weakest.unwrap_or(cycle.start);
                    let amount = surplus[followed(path[weakest])].clone();
                    for &node in &path[cycle] {
                        surplus[followed(node)] = surplus[followed(node)].minus(&amount);
                    }
                    path.drain(weakest + 1..).for_each(|node| visits[node] = Visit::Waiting);
                }
            }
        }
    }
}
