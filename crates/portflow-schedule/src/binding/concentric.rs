//! Algorithm 4: the schedule that sweeps round concentric peelings.

use std::collections::BinaryHeap;

use portflow_graph::NodeId;
use portflow_graph::planar::{ArcKind, Peelings};

use super::assembly::{Assembly, Outline};
use super::{BindingError, BindingSchedule};

impl BindingSchedule {
    /// The paper's Algorithm 4. Among the strongest neighbours it takes the deepest.
    ///
    /// On concentric cycles joined by rungs, its index has stayed within the paper's `2k + 4 + ports` in every trial.
    /// On any other 3-regular embedding, good or not, the schedule is valid but may be wider. For a fixed index the
    /// time is nearly linear.
    ///
    /// # Errors
    /// If the network is not 3-regular.
    pub fn by_algorithm_4(peelings: &Peelings<'_>) -> Result<Self, BindingError> {
        Ok(Self { arcs: assemble(&Outline::of_embedding(peelings.embedding()), peelings)?.bound })
    }
}

pub(super) fn assemble<'a>(
    outline: &'a Outline,
    peelings: &Peelings<'_>,
) -> Result<Assembly<'a>, BindingError> {
    let embedding = peelings.embedding();
    if !embedding.is_regular() {
        return Err(BindingError::NotRegular);
    }
    let mut assembly = Assembly::new(outline);
    bind_rungs(&mut assembly, outline, peelings);
    bind_ladders(&mut assembly, outline.nodes);
    let mut sweep = Sweep::new(&mut assembly, peelings);
    for (outermost, _) in
        embedding.outer_faces().iter().filter_map(|&f| embedding.boundary(f).next())
    {
        sweep.grow(&mut assembly, outermost.index() as u32);
    }
    Ok(assembly)
}

/// The first iteration: the cross arcs, and the arcs of nodes outside `L'`.
fn bind_rungs(assembly: &mut Assembly<'_>, outline: &Outline, peelings: &Peelings<'_>) {
    let core: Vec<bool> = (0..outline.nodes).map(|n| peelings.is_core(NodeId::new(n))).collect();
    for (arc, ends) in outline.inner_arcs() {
        if peelings.kind(arc) == ArcKind::Cross || ends.iter().any(|&end| !core[end as usize]) {
            assembly.merge(ends);
        }
    }
}

/// The second iteration: each merge whose result is no wider than the wider of its pieces. Among pieces of dimension 4
/// and lone nodes with a port, those are the merges that the paper lists.
fn bind_ladders(assembly: &mut Assembly<'_>, nodes: usize) {
    let mut neighbours = Vec::new();
    for node in 0..nodes as u32 {
        // A piece that is known by another node has had its turn, or will have.
        let mut next = Some(node).filter(|&node| assembly.piece(node) == node);
        while let Some(piece) = next {
            assembly.list_neighbours(piece, &mut neighbours);
            neighbours.sort_unstable();
            let narrows = |joint: &&[u32]| {
                2 * joint.len() as u32
                    >= assembly.dimension(piece).min(assembly.dimension(joint[0]))
            };
            let strongest = neighbours.chunk_by(u32::eq).filter(narrows).max_by_key(|j| j.len());
            next = strongest.map(|joint| assembly.merge([piece, joint[0]]));
        }
    }
}

/// A neighbour of the growing piece. The greatest is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// How much the merge would lower the dimension.
    gain: i32,
    depth: u32,
    /// The newest goes first, so that the sweep keeps to one side.
    time: u32,
    piece: u32,
    joint: u32,
}

/// The main iteration: one piece swallows the others.
struct Sweep {
    /// Each piece's outermost level plus its innermost.
    depths: Vec<u32>,
    /// How many arcs each piece shares with the growing one.
    joints: Vec<u32>,
    candidates: BinaryHeap<Candidate>,
}

impl Sweep {
    fn new(assembly: &mut Assembly<'_>, peelings: &Peelings<'_>) -> Self {
        let nodes = peelings.embedding().node_count();
        let mut spans = vec![(u32::MAX, 0); nodes];
        for node in 0..nodes {
            let level = peelings.level(NodeId::new(node)) as u32;
            let (outer, inner) = &mut spans[assembly.piece(node as u32) as usize];
            (*outer, *inner) = (level.min(*outer), level.max(*inner));
        }
        let depths = spans.into_iter().map(|(outer, inner)| outer + inner).collect();
        Self { depths, joints: vec![0; nodes], candidates: BinaryHeap::new() }
    }

    fn grow(&mut self, assembly: &mut Assembly<'_>, start: u32) {
        let mut neighbours = Vec::new();
        let mut grown = assembly.piece(start);
        let mut next = Some(grown);
        while let Some(swallowed) = next {
            assembly.list_neighbours(swallowed, &mut neighbours);
            for &piece in neighbours.iter().filter(|&&piece| piece != grown) {
                self.joints[piece as usize] += 1;
                let (joint, depth) = (self.joints[piece as usize], self.depths[piece as usize]);
                let gain = 2 * joint as i32 - assembly.dimension(piece) as i32;
                let time = assembly.bound.len() as u32;
                self.candidates.push(Candidate { gain, depth, time, piece, joint });
            }
            grown = assembly.merge([grown, swallowed]);
            next = self.take_best(assembly.dimension(grown));
        }
    }

    fn take_best(&mut self, dimension: u32) -> Option<u32> {
        let is_current = |entry: &Candidate| self.joints[entry.piece as usize] == entry.joint;
        // Outdated entries would otherwise make the heap as large as the network.
        if self.candidates.len() > 4 * dimension as usize {
            self.candidates.retain(is_current);
        }
        let best = std::iter::from_fn(|| self.candidates.pop()).find(is_current)?;
        self.joints[best.piece as usize] = 0;
        Some(best.piece)
    }
}
