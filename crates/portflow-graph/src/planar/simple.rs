//! The simple graph under a network: no ports, loops or parallel arcs.

use super::NONE;
use super::groups::Groups;
use super::rotation::{Rotation, dart_nodes};
use crate::{ArcId, Network};

/// Dart `2e + i` is end `i` of edge `e`.
pub(super) struct SimpleGraph<'a> {
    network: &'a Network,
    /// The smaller node comes first.
    pub(super) edges: Vec<[u32; 2]>,
    /// For each edge, the dart at its first node of the arc that it stands for.
    darts: Vec<u32>,
    /// Each further arc between the same nodes, by its dart at the first node, after the dart of the edge.
    parallels: Vec<[u32; 2]>,
}

impl<'a> SimpleGraph<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let nodes: Vec<u32> = dart_nodes(network).collect();
        let far = |dart: u32| nodes[dart as usize ^ 1];
        let upward = nodes.iter().copied().zip(0..);
        let upward = upward.filter(|&(node, dart)| node < far(dart) && far(dart) != NONE);
        let upward = Groups::new(network.node_count(), upward).items;

        let (mut edges, mut darts) =
            (Vec::with_capacity(upward.len()), Vec::with_capacity(upward.len()));
        let mut parallels = Vec::new();
        let mut latest = vec![NONE; network.node_count()];
        for dart in upward {
            let (near, earlier) = (nodes[dart as usize], &mut latest[far(dart) as usize]);
            if nodes.get(*earlier as usize) == Some(&near) {
                parallels.push([*earlier, dart]);
            } else {
                *earlier = dart;
                edges.push([near, far(dart)]);
                darts.push(dart);
            }
        }
        Self { network, edges, darts, parallels }
    }

    pub(super) fn arc(&self, edge: u32) -> ArcId {
        ArcId(self.darts[edge as usize] / 2)
    }

    /// The network's dart for one of this graph.
    fn network_dart(&self, dart: u32) -> u32 {
        self.darts[dart as usize / 2] ^ (dart & 1)
    }

    /// The network's rotation, from this graph's darts in their order round each node. Parallel arcs lie side by side,
    /// and loops and ports follow the node's last edge.
    pub(super) fn rotation(&self, darts: impl Iterator<Item = u32>) -> Rotation {
        let mut rotation = Rotation::blank(self.network.node_count(), self.network.arc_count());
        darts.for_each(|dart| {
            rotation.push(self.edges.as_flattened()[dart as usize], self.network_dart(dart));
        });
        for &[edge, parallel] in &self.parallels {
            rotation.insert_after(edge, parallel);
            rotation.insert_before(edge ^ 1, parallel ^ 1);
        }
        rotation.completed(self.network)
    }
}
