//! A Gomory-Hu tree by Gusfield's method, with searches that stay near their start.
//!
//! Nodes are taken from the strongest to the weakest. A node that is already known to be joined to the target by more
//! than the start can send lies on the target's side of every least cut, so the flow may end there too.

use std::cmp::Reverse;

use portflow_graph::Adjacency;
use portflow_number::scaled::{Scale, Units, Weight};
use portflow_number::{Amount, with_weight};

use super::local::{Local, Mark, Role};
use super::weakest::pieces;
use crate::{Error, Settings};

/// Each edge of the tree of a network whose edges carry their capacity either way, with the value of its cut.
///
/// # Errors
/// If the numbers are past a limit, or the work is cancelled.
pub fn cut_tree(
    nodes: usize,
    edges: &[([u32; 2], Amount)],
    settings: &Settings,
) -> Result<Vec<([u32; 2], Amount)>, Error> {
    // No finite cut parts the ends of an unbounded edge, so one node stands for both.
    let (finite, infinite): (Vec<_>, Vec<_>) = edges.iter().partition(|(_, size)| size.is_finite());
    let infinite: Vec<[u32; 2]> = infinite.into_iter().map(|&(ends, _)| ends).collect();
    let mut leaders = vec![0; nodes];
    for piece in pieces(&Adjacency::new(nodes, &infinite)) {
        piece.iter().for_each(|&node| leaders[node] = piece[0] as u32);
    }
    let ends: Vec<[u32; 2]> =
        finite.iter().map(|(ends, _)| ends.map(|end| leaders[end as usize])).collect();
    let (graph, sizes) = (Adjacency::new(nodes, &ends), finite.iter().map(|(_, size)| size));
    let scale = Scale::of(sizes.clone())?;
    let (mut order, led): (Vec<u32>, Vec<u32>) =
        (0..nodes as u32).partition(|&node| leaders[node as usize] == node);
    let (is_peeled, is_twig) = peel(&graph, ends.len());
    order.retain(|&node| !is_peeled[node as usize]);
    let mut tree = with_weight!(scale.width(), W => {
        let units = scale.saturating_units::<W>();
        let both_ways = |(size, &is_twig): (&Amount, &bool)| match is_twig {
            true => [W::ZERO, W::ZERO],
            false => [units.weight(size), units.weight(size)],
        };
        grow(&graph, sizes.clone().zip(&is_twig).map(both_ways).collect(), order, &units, settings)
    });
    let twigs = ends.iter().zip(sizes).zip(is_twig).filter(|&(_, is_twig)| is_twig);
    tree.extend(twigs.map(|((&ends, size), _)| (ends, size.clone())));
    tree.extend(led.into_iter().map(|node| ([node, leaders[node as usize]], Amount::INFINITY)));
    settings.check().map(|()| tree)
}

/// Takes off one leaf after another, and marks those nodes and their edges. Each such edge is an edge of the tree as it
/// stands, and a search for its cut would run the length of a radial line.
fn peel(graph: &Adjacency, edges: usize) -> (Vec<bool>, Vec<bool>) {
    let nodes = graph.node_count();
    let mut degrees: Vec<usize> = (0..nodes).map(|node| graph.leaving(node).len()).collect();
    let mut leaves: Vec<usize> = (0..nodes).filter(|&node| degrees[node] == 1).collect();
    let (mut is_peeled, mut is_twig) = (vec![false; nodes], vec![false; edges]);
    while let Some(leaf) = leaves.pop() {
        let Some(half) = graph.leaving(leaf).iter().find(|half| !is_twig[half.id() / 2]) else {
            continue;
        };
        (is_peeled[leaf], is_twig[half.id() / 2]) = (true, true);
        degrees[half.head()] -= 1;
        leaves.extend((degrees[half.head()] == 1).then_some(half.head()));
    }
    (is_peeled, is_twig)
}

fn grow<W: Weight>(
    graph: &Adjacency,
    room: Vec<[W; 2]>,
    mut order: Vec<u32>,
    units: &Units<W>,
    settings: &Settings,
) -> Vec<([u32; 2], Amount)> {
    let nodes = graph.node_count();
    let strength = |node| {
        graph.leaving(node).iter().fold(W::ZERO, |sum, half| sum.plus(&room[half.id() / 2][0]))
    };
    let strengths: Vec<W> = (0..nodes).map(strength).collect();
    order.sort_by_key(|&node| Reverse(&strengths[node as usize]));
    let Some((&root, others)) = order.split_first() else { return Vec::new() };
    let mut local = Local::new(settings, graph, nodes, room);
    // The cut between each node and its parent, which is zero until the node's turn.
    let (mut parents, mut values) = (vec![root as usize; nodes], vec![W::ZERO; nodes]);
    settings.expect(others.len() as u64);
    for start in others.iter().map(|&node| node as usize).take_while(|_| !settings.is_stopped()) {
        let (target, most) = (parents[start], &strengths[start]);
        let is_with_target = |node: usize| {
            let is_strong =
                |child: usize, parent: usize| parents[child] == parent && values[child] >= *most;
            node == target || is_strong(node, target) || is_strong(target, node)
        };
        local.give(start, most);
        let is_alone = local
            .spread(start, |node| if is_with_target(node) { Role::Terminal } else { Role::Open });
        values[start] = most.minus(local.held(start));
        if !is_alone {
            for node in local.reached()[1..].iter().map(|&node| node as usize) {
                if parents[node] == target {
                    parents[node] = start;
                }
            }
            if target != root as usize && local.has_reached(parents[target]) {
                (parents[start], parents[target]) = (parents[target], start);
                values.swap(start, target);
            }
        }
        local.undo(Mark::default());
        settings.advance(1);
    }
    let edge =
        |&node: &u32| ([node, parents[node as usize] as u32], units.amount(&values[node as usize]));
    others.iter().map(edge).collect()
}
