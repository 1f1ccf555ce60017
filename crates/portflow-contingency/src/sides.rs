//! Every minimum cut: the sets of nodes out of which a maximum flow leaves no room.

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::Weight;

use crate::solution::Solution;

/// Counts through the closed sets of strong components, in linear time for each.
pub(crate) struct Sides {
    /// The nodes that may be on either side, in groups that go together.
    groups: Vec<Group>,
    next: Option<Vec<bool>>,
}

pub(crate) struct Group {
    pub(crate) nodes: Vec<usize>,
    /// The nodes of other groups to which it has room.
    needs: Vec<usize>,
}

impl Sides {
    pub(crate) fn new<W: Weight>(solution: &Solution<'_, W>) -> Self {
        let smallest = solution.residual().reachable_from([solution.circuit.inner as u32]);
        let groups =
            groups(&solution.graph, solution.residual(), [&smallest, &solution.reaching_last()]);
        Self { groups, next: Some(smallest) }
    }
}

/// The nodes that a maximum flow leaves on neither of two `sides`, in groups. Room leads only to earlier groups.
pub(crate) fn groups<W: Weight>(
    graph: &Adjacency,
    flow: &Residual<W>,
    sides: [&[bool]; 2],
) -> Vec<Group> {
    let room = flow.room().as_flattened();
    let mut is_free: Vec<bool> =
        sides[0].iter().zip(sides[1]).map(|(fed, beyond)| !fed && !beyond).collect();
    // Kosaraju's method: in this order, each node reaches only its own component and those found before.
    let roots = finishing_order(graph, room, is_free.clone());
    let (mut groups, mut is_placed) = (Vec::new(), vec![false; is_free.len()]);
    for &root in roots.iter().rev() {
        if !std::mem::take(&mut is_free[root]) {
            continue;
        }
        let (mut group, mut next) = (Group { nodes: vec![root], needs: Vec::new() }, 0);
        while let Some(&node) = group.nodes.get(next) {
            next += 1;
            for half in graph.leaving(node).iter().filter(|half| room[half.id()] > W::ZERO) {
                if std::mem::take(&mut is_free[half.head()]) {
                    group.nodes.push(half.head());
                } else if is_placed[half.head()] {
                    group.needs.push(half.head());
                }
            }
        }
        group.nodes.iter().for_each(|&node| is_placed[node] = true);
        groups.push(group);
    }
    groups
}

/// The `waiting` nodes as a depth-first search against the room finishes them.
fn finishing_order<W: Weight>(graph: &Adjacency, room: &[W], mut waiting: Vec<bool>) -> Vec<usize> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in 0..waiting.len() {
        if std::mem::take(&mut waiting[root]) {
            path.push((root, graph.leaving(root).iter()));
        }
        while let Some((node, halves)) = path.last_mut() {
            match halves.find(|half| {
                room[half.id() ^ 1] > W::ZERO && std::mem::take(&mut waiting[half.head()])
            }) {
                Some(half) => path.push((half.head(), graph.leaving(half.head()).iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

impl Iterator for Sides {
    type Item = Vec<bool>;

    fn next(&mut self) -> Option<Vec<bool>> {
        let side = self.next.take()?;
        let can_join =
            |group: &Group| !side[group.nodes[0]] && group.needs.iter().all(|&node| side[node]);
        self.next = self.groups.iter().rposition(can_join).map(|joining| {
            let mut next = side.clone();
            for (position, group) in self.groups.iter().enumerate().skip(joining) {
                group.nodes.iter().for_each(|&node| next[node] = position == joining);
            }
            next
        });
        Some(side)
    }
}
