//! A schedule as a program for a stack of tables.

use portflow_graph::{ArcId, Network, NodeId};

use super::assembly::{Assembly, Outline};
use super::{BindingError, BindingSchedule};

/// One instruction for a stack of pieces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a binary tree has these and no others")]
pub enum Step {
    /// Push one node, with its loops bound.
    Node(NodeId),
    /// Replace the top two pieces by their merge, which binds this many arcs.
    Merge(u32),
}

/// The merges that a [`BindingSchedule`] makes, ready to run.
///
/// The first arc between two pieces brings all their other joint arcs with it, which never widens a piece. The merges
/// are then put in depth-first order, larger piece first, so the stack holds at most `1 + log2(nodes)` pieces.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reassembly {
    steps: Vec<Step>,
    /// Where each component's steps start, and where the last ones end.
    starts: Vec<usize>,
    arcs: Vec<ArcId>,
}

impl BindingSchedule {
    /// Checks the schedule and turns it into merges. For a fixed index the time is nearly linear.
    ///
    /// # Errors
    /// As for [`index`](Self::index).
    pub fn reassembly(&self, network: &Network) -> Result<Reassembly, BindingError> {
        Ok(Forest::new(&self.checked(network)?, &self.arcs).flatten())
    }
}

impl Reassembly {
    /// The steps of each of the network's [components](Network::components), in order. Each list leaves one piece.
    pub fn components(&self) -> impl ExactSizeIterator<Item = &[Step]> + Clone {
        self.starts.windows(2).map(|range| &self.steps[range[0]..range[1]])
    }

    /// The inner arcs other than loops, in the order in which the merges bind them.
    pub fn arcs(&self) -> &[ArcId] {
        &self.arcs
    }
}

/// A binary tree of merges for each component. Trees are numbered: first the nodes, then the merges.
struct Forest {
    nodes: usize,
    /// Each merge's trees, the larger first.
    children: Vec<[u32; 2]>,
    /// Where each merge's arcs start in `bound`, and where the last ones end.
    joints: Vec<u32>,
    bound: Vec<ArcId>,
    roots: Vec<u32>,
}

impl Forest {
    fn new(outline: &Outline, arcs: &[ArcId]) -> Self {
        let nodes = outline.nodes;
        let mut assembly = Assembly::new(outline);
        // For each piece, its number of nodes and its tree.
        let mut trees: Vec<(u32, u32)> = (0..nodes as u32).map(|node| (1, node)).collect();
        let (mut children, mut joints) = (Vec::with_capacity(nodes), Vec::with_capacity(nodes + 1));
        joints.push(assembly.bound.len() as u32);
        for arc in arcs {
            let pieces = outline.ends[arc.index()].map(|node| assembly.piece(node));
            if pieces[0] != pieces[1] {
                let [a, b] = pieces.map(|piece| trees[piece as usize]);
                trees[assembly.merge(pieces) as usize] =
                    (a.0 + b.0, (nodes + children.len()) as u32);
                children.push([a.max(b).1, a.min(b).1]);
                joints.push(assembly.bound.len() as u32);
            }
        }
        let mut roots = Vec::new();
        for node in 0..nodes as u32 {
            let (size, tree) = std::mem::take(&mut trees[assembly.piece(node) as usize]);
            roots.extend((size > 0).then_some(tree));
        }
        Self { nodes, children, joints, bound: assembly.bound, roots }
    }

    /// Writes the steps last first, which needs only a short stack of trees still to write.
    fn flatten(self) -> Reassembly {
        let total = self.nodes + self.children.len();
        let (mut steps, mut starts) = (Vec::with_capacity(total), vec![total]);
        let mut arcs = Vec::with_capacity(self.bound.len());
        let mut waiting = Vec::new();
        for &root in self.roots.iter().rev() {
            waiting.push(root);
            while let Some(tree) = waiting.pop() {
                let Some(merge) = (tree as usize).checked_sub(self.nodes) else {
                    steps.push(Step::Node(NodeId::new(tree as usize)));
                    continue;
                };
                let [start, end] = [self.joints[merge], self.joints[merge + 1]];
                steps.push(Step::Merge(end - start));
                arcs.extend(&self.bound[start as usize..end as usize]);
                waiting.extend(self.children[merge]);
            }
            starts.push(total - steps.len());
        }
        steps.reverse();
        starts.reverse();
        arcs.reverse();
        Reassembly { steps, starts, arcs }
    }
}
