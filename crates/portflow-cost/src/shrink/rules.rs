//! Removing a node whose edges others can stand for, at the same cost.

use std::collections::VecDeque;

use portflow_engine::{Error, Settings};
use portflow_number::Interval;

use super::exactly;
use super::graph::Graph;
use crate::convex::Convex;

/// A node with more pieces than this on its edges stays. Each rule copies them, so a chain would take quadratic time.
const MOST_PIECES: usize = 256;
/// Likewise for its neighbours.
const MOST_NEIGHBOURS: usize = 12;

pub(super) fn apply(graph: &mut Graph, settings: &Settings) -> Result<(), Error> {
    let mut queue: VecDeque<usize> = (0..graph.is_kept.len()).collect();
    let mut is_queued = vec![true; queue.len()];
    while let Some(node) = queue.pop_front() {
        settings.check()?;
        is_queued[node] = false;
        if graph.is_kept[node] || graph.neighbours[node].len() > MOST_NEIGHBOURS {
            continue;
        }
        let others: Vec<usize> = graph.neighbours[node].iter().copied().collect();
        let edges = others.iter().flat_map(|&other| graph.bundle([node, other]));
        let pieces: usize = edges.take(MOST_PIECES + 1).map(|edge| edge.slopes.len()).sum();
        if pieces <= MOST_PIECES && remove(graph, node, &others).is_some() {
            queue.extend(
                others.into_iter().filter(|&it| !std::mem::replace(&mut is_queued[it], true)),
            );
        }
    }
    Ok(())
}

/// Changes nothing if no rule applies, or the node cannot balance.
fn remove(graph: &mut Graph, node: usize, others: &[usize]) -> Option<()> {
    let leaving: Vec<Convex> =
        others.iter().map(|&other| graph.merged([node, other])).collect::<Option<_>>()?;
    let offset = graph.offsets[node].clone();
    let (heir, edges) = match &leaving[..] {
        [] => return None,
        [only] => {
            graph.constant += only.bounds().contains(&offset).then(|| only.at(&offset))?;
            (others[0], Vec::new())
        }
        [back, on] => {
            let through = back.reversed().in_series(&on.shifted(&offset))?;
            (others[1], vec![([others[0], others[1]], through)])
        }
        _ => {
            let free =
                (0..others.len()).find(|&at| never_binds(&leaving, at, &exactly(&offset)))?;
            graph.constant += &leaving[free].base;
            let moved = others.iter().zip(leaving).filter(|&(&other, _)| other != others[free]);
            (others[free], moved.map(|(&other, edge)| ([others[free], other], edge)).collect())
        }
    };
    graph.clear(node);
    graph.offsets[heir] += offset;
    edges.into_iter().for_each(|(ends, convex)| graph.add(ends, convex));
    Some(())
}

/// Whether one of the edges that leave a node is free, and can carry whatever the others leave over.
fn never_binds(leaving: &[Convex], position: usize, offset: &Interval) -> bool {
    let edge = &leaving[position];
    if !matches!(&edge.slopes[..], [slope] if slope.is_zero()) {
        return false;
    }
    let others = leaving.iter().enumerate().filter(|&(at, _)| at != position);
    let needed = offset + &others.map(|(_, other)| -other.bounds()).sum::<Interval>();
    edge.lower() <= needed.lower() && needed.upper() <= edge.upper()
}
