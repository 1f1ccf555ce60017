//! The cuts of a network as a whole, without its ports and supplies.

mod links;

use portflow_contingency::{cut_tree, weakest_cut};
use portflow_graph::{Adjacency, ArcId, Network, NodeId};
use portflow_number::Amount;
use tracing::debug_span;

use crate::{Cut, Error, Solver};
use links::Links;

/// The set of nodes that can let out least.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WeakestCut {
    value: Amount,
    cut: Cut,
    capacities: Vec<Amount>,
}

impl WeakestCut {
    /// The most that can leave the set, less what is forced into it. So it is negative if bounds force more in than can leave.
    pub fn value(&self) -> &Amount {
        &self.value
    }

    /// The set, and the arcs between it and the other nodes. A loose piece has none.
    pub fn cut(&self) -> &Cut {
        &self.cut
    }

    /// What each arc of the cut can let out. They add up to the value.
    pub fn capacities(&self) -> &[Amount] {
        &self.capacities
    }
}

/// An edge of a Gomory-Hu tree. Without it, the tree falls into the two sides of a minimum cut between its ends.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TreeEdge {
    ends: [NodeId; 2],
    value: Amount,
}

impl TreeEdge {
    /// The two nodes.
    pub fn ends(&self) -> [NodeId; 2] {
        self.ends
    }

    /// The maximum flow between them. Between any two nodes, it is the least value on the tree's path.
    pub fn value(&self) -> &Amount {
        &self.value
    }
}

/// Why there is no cut tree.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum CutTreeError {
    /// More can go one way between two nodes than the other way.
    #[error(
        "a cut tree needs links that are alike both ways, but {forward} can go from {from} to {to} and {backward} back"
    )]
    #[non_exhaustive]
    Unlike {
        /// The first arc between them.
        arc: ArcId,
        /// The name of its first node.
        from: String,
        /// The name of its second.
        to: String,
        /// What all the arcs between them carry from the first to the second.
        forward: Box<Amount>,
        /// What they carry back.
        backward: Box<Amount>,
    },
    /// The numbers are past a limit, or the work was stopped.
    #[error(transparent)]
    Refused(#[from] Error),
}

impl Solver {
    /// The least that can leave any proper set of nodes, or `None` if there are not two nodes.
    ///
    /// Only the arcs between the user's own nodes count: not ports, supplies, node capacities or hubs.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn weakest_cut(&self, network: &Network) -> Result<Option<WeakestCut>, Error> {
        let _span = debug_span!("weakest cut").entered();
        let links = Links::new(network);
        if links.nodes.len() < 2 {
            return Ok(None);
        }
        let bounds: Vec<_> = links.arcs.iter().map(|arc| arc.bounds()).collect();
        let side =
            weakest_cut(&Adjacency::new(links.nodes.len(), &links.ends), &bounds, &self.settings)?;
        let (mut capacities, mut arcs) = (Vec::new(), Vec::new());
        for (arc, ends) in links.arcs.iter().zip(&links.ends) {
            match ends.map(|end| side[end as usize]) {
                [true, false] => capacities.push(arc.bounds().upper().clone()),
                [false, true] => capacities.push(-arc.bounds().lower()),
                _ => continue,
            }
            arcs.push(arc.id());
        }
        let nodes =
            links.nodes.into_iter().zip(side).filter_map(|(node, is_in)| is_in.then_some(node));
        Ok(Some(WeakestCut {
            value: capacities.iter().sum(),
            cut: Cut::new(nodes.collect(), arcs),
            capacities,
        }))
    }

    /// A tree that has the maximum flow between every two nodes, weakest edge first. It counts what
    /// [`weakest_cut`](Self::weakest_cut) does. Loose pieces are joined by edges of value 0.
    ///
    /// # Errors
    /// Unless the arcs between each two nodes together carry as much one way as the other, as two opposite one-way roads do.
    pub fn cut_tree(&self, network: &Network) -> Result<Vec<TreeEdge>, CutTreeError> {
        let _span = debug_span!("cut tree").entered();
        let links = Links::new(network);
        let tree = cut_tree(links.nodes.len(), &links.undirected(network)?, &self.settings)?;
        let edge = |(ends, value): ([u32; 2], Amount)| TreeEdge {
            ends: ends.map(|end| links.nodes[end as usize]),
            value,
        };
        let mut tree: Vec<TreeEdge> = tree.into_iter().map(edge).collect();
        tree.sort_unstable_by(|one, other| (&one.value, one.ends).cmp(&(&other.value, other.ends)));
        Ok(tree)
    }
}
