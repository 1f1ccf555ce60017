//! The schedule that merges up a spanning tree.

use portflow_graph::ArcId;
use portflow_graph::planar::Embedding;

use super::BindingSchedule;
use super::assembly::{Assembly, Outline};

impl BindingSchedule {
    /// Merges up the spanning forest of the arcs that a breadth-first search of the faces does not cross.
    ///
    /// It fits any embedding. If that is 3-regular and k-outerplanar, good or not, the index is at most
    /// `4k + 1 + ports`, and for a fixed k the time is nearly linear.
    pub fn by_spanning_tree(embedding: &Embedding) -> Self {
        Self { arcs: assemble(&Outline::of_embedding(embedding), embedding).bound }
    }
}

/// The arcs that leave a subtree are its own tree arc and those crossed on the way from that arc's two faces to the
/// outer one: at most `2k + 1`. A node joins two subtrees, which gives `2(2k + 1) + 3 - 4`.
pub(super) fn assemble<'a>(outline: &'a Outline, embedding: &Embedding) -> Assembly<'a> {
    let crossed = crossed_arcs(embedding);
    // Each node's degree in the tree, and its neighbours there combined by xor: a leaf's is its parent.
    let mut tree = vec![(0_u32, 0_u32); outline.nodes];
    for (_, [from, to]) in outline.inner_arcs().filter(|(arc, _)| !crossed[arc.index()]) {
        for (near, far) in [(from, to), (to, from)] {
            let (degree, neighbours) = &mut tree[near as usize];
            (*degree, *neighbours) = (*degree + 1, *neighbours ^ far);
        }
    }
    let mut assembly = Assembly::new(outline);
    for start in 0..outline.nodes as u32 {
        let mut leaf = start;
        // Waiting for the scan to reach a later node keeps the merges in the order of memory.
        while let (1, parent) = tree[leaf as usize]
            && leaf <= start
        {
            assembly.merge([leaf, parent]);
            tree[leaf as usize].0 = 0;
            let (degree, neighbours) = &mut tree[parent as usize];
            (*degree, *neighbours) = (*degree - 1, *neighbours ^ leaf);
            leaf = parent;
        }
    }
    assembly
}

/// The arcs by which a breadth-first search from the outer faces first reaches each face.
fn crossed_arcs(embedding: &Embedding) -> Vec<bool> {
    let mut crossed = vec![false; embedding.arc_count()];
    let mut reached = vec![false; embedding.faces().len()];
    let mut queue = embedding.outer_faces().to_vec();
    queue.iter().for_each(|face| reached[face.index()] = true);
    let mut next = 0;
    while let Some(&face) = queue.get(next) {
        next += 1;
        let mut cross = |arc: ArcId| {
            for side in embedding.sides(arc) {
                if !std::mem::replace(&mut reached[side.index()], true) {
                    crossed[arc.index()] = true;
                    queue.push(side);
                }
            }
        };
        embedding.boundary(face).for_each(|(_, arc)| cross(arc));
    }
    crossed
}
