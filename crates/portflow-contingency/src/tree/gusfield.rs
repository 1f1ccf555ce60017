//! The cut tree of one region by Gusfield's method, with searches that stay near their start.
//!
//! Nodes are taken from the strongest to the weakest. A node that is already known to be joined to the target by more
//! than the start can send lies on the target's side of every least cut, so the flow may end there too.

use std::cmp::Reverse;

use portflow_number::scaled::Weight;

use super::region::{Member, Region};
use crate::local::{Local, Mark, Role};
use portflow_engine::Settings;

/// Searches may look at each edge this often before the region is divided by other means.
const STEPS_PER_EDGE: u64 = 1 << 9;

/// Adds the region's edges to `tree`, and gives each edge that leaves the region its end here.
///
/// If the searches prove long, it calls `divide` once. If that gives something, it adds nothing and returns that.
pub(super) fn grow<W: Weight, T>(
    region: &Region<W>,
    tree: &mut Vec<([u32; 2], W)>,
    settings: &Settings,
    divide: impl FnOnce() -> Option<T>,
) -> Option<T> {
    let count = region.members.len();
    let strengths: Vec<W> = (0..count).map(|at| region.strength(at)).collect();
    let mut order: Vec<usize> = (0..count).filter(|&at| region.node(at).is_some()).collect();
    // Equals are scattered, so that round a ring of equal lines each node soon has a finished one on either side.
    order.sort_by_key(|&at| (Reverse(&strengths[at]), at.reverse_bits()));
    let (&root, others) = order.split_first()?;
    let (patience, mut divide) = (STEPS_PER_EDGE * region.room.len() as u64, Some(divide));
    let mut local = Local::new(settings, &region.graph, count, region.room.clone());
    // The cut between each node and its parent, which is zero until the node's turn.
    let (mut parents, mut values) = (vec![root; count], vec![W::ZERO; count]);
    for (&start, done) in others.iter().zip(0..).take_while(|_| !settings.is_stopped()) {
        if let Some(division) = divide.take_if(|_| local.steps() > patience).and_then(|it| it()) {
            settings.expect(done);
            return Some(division);
        }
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
    None
}
