//! The user's own nodes, and the arcs between them.

use portflow_graph::{Arc, Network, NodeId};
use portflow_number::Amount;

use super::CutTreeError;
use crate::outages::is_link;

pub(super) struct Links<'a> {
    pub(super) nodes: Vec<NodeId>,
    pub(super) arcs: Vec<Arc<'a>>,
    /// For each arc, positions in `nodes`.
    pub(super) ends: Vec<[u32; 2]>,
}

impl<'a> Links<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let nodes: Vec<NodeId> =
            network.declared_nodes().filter(|&node| !network.is_hub(node)).collect();
        let mut positions = vec![None; network.node_count()];
        nodes.iter().zip(0..).for_each(|(node, position)| positions[node.index()] = Some(position));
        let position = |end: Option<NodeId>| positions[network.declared_node(end?).index()];
        let links = network.arcs().filter(|&arc| is_link(arc));
        let (arcs, ends) = links
            .filter_map(|arc| Some((arc, [position(arc.from())?, position(arc.to())?])))
            .unzip();
        Self { nodes, arcs, ends }
    }

    /// One edge for each two neighbours, with what can go between them either way.
    pub(super) fn undirected(
        &self,
        network: &Network,
    ) -> Result<Vec<([u32; 2], Amount)>, CutTreeError> {
        let pair = |&link: &usize| {
            let [from, to] = self.ends[link];
            [from.min(to), from.max(to)]
        };
        let mut links: Vec<usize> =
            (0..self.arcs.len()).filter(|&link| self.ends[link][0] != self.ends[link][1]).collect();
        links.sort_by_key(pair);
        let edge = |parallel: &[usize]| {
            let ends = self.ends[parallel[0]];
            let (mut forward, mut backward) = (Amount::ZERO, Amount::ZERO);
            for &link in parallel {
                let bounds = self.arcs[link].bounds();
                let bounds = if self.ends[link] == ends { bounds.clone() } else { -bounds };
                forward += bounds.upper();
                backward -= bounds.lower();
            }
            if forward == backward {
                return Ok((ends, forward));
            }
            let [from, to] =
                ends.map(|end| network.node_name(self.nodes[end as usize]).into_owned());
            let (arc, forward, backward) =
                (self.arcs[parallel[0]].id(), forward.into(), backward.into());
            Err(CutTreeError::Unlike { arc, from, to, forward, backward })
        };
        links.chunk_by(|one, next| pair(one) == pair(next)).map(edge).collect()
    }
}
