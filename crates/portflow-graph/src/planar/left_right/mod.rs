//! The left-right planarity test of de Fraysseix and Rosenstiehl, in the three passes that Brandes gives it: orient the
//! graph by a depth-first search, give each back edge a side of the tree, and read off the rotation.

mod orient;
mod sides;

use super::NONE;
use super::rotation::Rotation;
use orient::{Forest, Visit};

/// Whether a simple graph is planar.
pub(super) fn is_planar(nodes: usize, edges: &[[u32; 2]]) -> bool {
    sides::choose(&Forest::new(nodes, edges)).is_some()
}

/// A planar rotation of a simple graph, if it has one.
pub(super) fn embed(nodes: usize, edges: &[[u32; 2]]) -> Option<Rotation> {
    let mut forest = Forest::new(nodes, edges);
    let on_left = sides::choose(&forest)?.resolve();

    // The outgoing edges of a node nest outwards on both sides of the way back to the root.
    let mut rotation = Rotation::blank(nodes, edges.len());
    let mut ordered = Vec::with_capacity(edges.len());
    for node in 0..nodes as u32 {
        let left = forest.outgoing(node).rev().filter(|&edge| on_left[edge as usize]);
        let right = forest.outgoing(node).filter(|&edge| !on_left[edge as usize]);
        for edge in left.chain(right) {
            let mut edge_on_side = forest.edges[edge as usize];
            edge_on_side.on_left = on_left[edge as usize];
            rotation.push(node, edge_on_side.dart);
            ordered.push(edge_on_side);
        }
    }
    forest.edges = ordered;

    // For each node on the search path, the darts next to which its back edges arrive: left, then right.
    let mut anchors = vec![[NONE; 2]; nodes];
    for visit in forest.walk() {
        let Visit::Enter { node, edge } = visit else { continue };
        let edge = forest.edges[edge as usize];
        let [left, right] = &mut anchors[edge.to as usize];
        if edge.in_tree {
            rotation.push(edge.to, edge.dart ^ 1);
            anchors[node as usize] = [edge.dart; 2];
        } else if edge.on_left {
            rotation.insert_before(*left, edge.dart ^ 1);
            *left = edge.dart ^ 1;
        } else {
            rotation.insert_after(*right, edge.dart ^ 1);
        }
    }
    Some(rotation)
}
