//! The cut tree of one region by Gusfield's method, with searches that stay near their start.
//!
//! Nodes are taken from the strongest to the weakest. A node that is already known to be joined to the target by more
//! than the start can send lies on the target's side of every least cut, so the flow may end there too.

use std::cmp::Reverse;

use portflow_number::scaled::Weight;

use super::region::{Member, Region};
use crate::local::{Local, Mark, Role};
use portflow_engine::Settings;

/// Adds the region's edges to `tree`, and gives each edge that leaves the region its end here.
pub(super) fn grow<W: Weight>(
    region: &Region<W>,
    tree: &mut Vec<([u32; 2], W)>,
    settings: &Settings,
) {
    let count = region.members.len();
    let strengths: Vec<W> = (0..count).map(|at| region.strength(at)).collect();
    let mut order: Vec<usize> = (0..count).filter(|&at| region.node(at).is_some()).collect();
    // Equals are scattered, so that round a ring of equal lines each node soon has a finished one on either side.
    order.sort_by_key(|&at| (Reverse(&strengths[at]), at.reverse_bits()));
    let Some((&root, others)) = order.split_first() else { return };
    let mut local = Local::new(settings, &region.graph, count, region.room.clone());
    // The cut between each node and its parent, which is zero until the node's turn.
    let (mut parents, mut values) = (vec![root; count], vec![W::ZERO; count]);
    for &start in others.iter().take_while(|_| !settings.is_stopped()) {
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
            if target != root && local.has_reached(parents[target]) {
                (parents[start], parents[target]) = (parents[target], start);
                values.swap(start, target);
            }
        }
        local.undo(Mark::default());
        settings.advance(1);
    }
    for (at, (member, value)) in region.members.iter().zip(values).enumerate() {
        let parent = region.node(parents[at]).expect("only nodes are parents");
        match *member {
            Member::Node(_) if at == root => {}
            Member::Node(node) => tree.push(([node, parent], value)),
            Member::Beyond { edge, end } => tree[edge].0[end] = parent,
        }
    }
}
