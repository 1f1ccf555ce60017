//! A shallow tree of ever larger sub-assemblies, each kept compact.

use std::sync::Arc;

use portflow_engine::Settings;
use portflow_engine::mimic::{Cluster, Effort, Mimic, Placed};
use rayon::prelude::*;

use super::wiring::Wiring;
use crate::Error;

/// How many neighbours make one sub-assembly. With more the tree is shallower, and each step up it dearer.
const FAN: usize = 4;

/// The connected pieces of a part or a sub-assembly, or `None` if it has no feasible flow.
pub(super) type Pieces = Option<Vec<Arc<Mimic<'static>>>>;

#[derive(Debug, Default)]
struct Node {
    children: Vec<usize>,
    parent: usize,
    pieces: Pieces,
}

/// The members are the first nodes. The root is the last, and keeps no pieces: its answer is made from its children.
#[derive(Debug)]
pub(super) struct Tree {
    pub(super) wiring: Wiring,
    nodes: Vec<Node>,
    members: usize,
}

impl Tree {
    pub(super) fn new(
        wiring: Wiring,
        leaves: Vec<Pieces>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (members, mut links): (usize, Vec<[usize; 2]>) =
            (leaves.len(), wiring.links().collect());
        let nodes = leaves.into_iter().map(|pieces| Node { pieces, ..Node::default() }).collect();
        let (mut tree, mut first) = (Self { wiring, nodes, members }, 0);
        loop {
            let count = tree.nodes.len() - first;
            let groups =
                if count <= FAN { vec![(0..count).collect()] } else { groups(count, &links) };
            let next = tree.nodes.len();
            for group in groups {
                let (children, parent): (Vec<_>, _) =
                    (group.iter().map(|at| first + at).collect(), tree.nodes.len());
                children.iter().for_each(|&child| tree.nodes[child].parent = parent);
                tree.nodes.push(Node { children, ..Node::default() });
            }
            if count <= FAN {
                return Ok(tree);
            }
            let level =
                (next..tree.nodes.len()).into_par_iter().map(|at| tree.condensed(at, settings));
            let level: Vec<Pieces> = level.collect::<Result<_, Error>>()?;
            tree.nodes[next..]
                .iter_mut()
                .zip(level)
                .for_each(|(node, pieces)| node.pieces = pieces);
            links
                .as_flattened_mut()
                .iter_mut()
                .for_each(|at| *at = tree.nodes[first + *at].parent - next);
            links.retain(|[one, other]| one != other);
            first = next;
        }
    }

    /// Gives a member other pieces with the same ports, and tells whether the answer may have changed. After an error
    /// nothing has.
    pub(super) fn swap(
        &mut self,
        member: usize,
        pieces: Pieces,
        settings: &Settings,
    ) -> Result<bool, Error> {
        let (mut node, mut pieces, mut replaced) = (member, pieces, Vec::new());
        while pieces != self.nodes[node].pieces {
            replaced.push((node, std::mem::replace(&mut self.nodes[node].pieces, pieces)));
            node = self.nodes[node].parent;
            if node + 1 == self.nodes.len() {
                return Ok(true);
            }
            pieces = self.condensed(node, settings).inspect_err(|_| {
                replaced.drain(..).for_each(|(node, old)| self.nodes[node].pieces = old);
            })?;
        }
        Ok(false)
    }

    /// The pieces of a node's children, if they are all feasible.
    fn below(&self, node: usize) -> Option<Vec<(&Arc<Mimic<'static>>, u32)>> {
        let mut below = Vec::new();
        for &child in &self.nodes[node].children {
            // Above the members, ports go by their variables already.
            let offset = if child < self.members { self.wiring.first_slot(child) } else { 0 };
            below.extend(self.nodes[child].pieces.as_ref()?.iter().map(|piece| (piece, offset)));
        }
        Some(below)
    }

    fn condensed(&self, node: usize, settings: &Settings) -> Result<Pieces, Error> {
        let Some(below) = self.below(node) else { return Ok(None) };
        let placed: Vec<Placed<'_>> =
            below.iter().map(|&(piece, offset)| (&**piece, offset)).collect();
        let (mut pieces, variable) = (Vec::new(), |slot: u32| self.wiring.variable(slot));
        for cluster in Cluster::all(&placed, variable) {
            let (first, offset) = below[cluster.members[0]];
            if cluster.bound.is_empty() && offset == 0 && first.ports == cluster.open {
                pieces.push(Arc::clone(first));
                continue;
            }
            let glued = cluster.glued(&placed, variable);
            let Some(small) = glued.condensed(Effort::Quick, settings)? else { return Ok(None) };
            pieces.extend((!small.ports.is_empty()).then(|| Arc::new(small)));
        }
        Ok(Some(pieces))
    }

    /// One mimic for each set of linked parts, unless some sub-assembly has no feasible flow.
    pub(super) fn glued(&self) -> Option<Vec<Mimic<'_>>> {
        let below = self.below(self.nodes.len() - 1)?;
        let placed: Vec<Placed<'_>> =
            below.into_iter().map(|(piece, offset)| (&**piece, offset)).collect();
        let variable = |slot: u32| self.wiring.variable(slot);
        Some(Cluster::all(&placed, variable).iter().map(|it| it.glued(&placed, variable)).collect())
    }
}

/// Gathers `count` nodes into groups of up to [`FAN`], each grown along its strongest links. Strays go together.
fn groups(count: usize, links: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for &[one, other] in links {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    let (mut is_taken, mut groups, mut strays) = (vec![false; count], Vec::new(), Vec::new());
    for first in 0..count {
        let (mut group, mut around) = (Vec::new(), Vec::new());
        let mut next = Some(first).filter(|&first| !is_taken[first]);
        while let Some(node) = next.filter(|_| group.len() < FAN) {
            is_taken[node] = true;
            group.push(node);
            around.extend(&neighbours[node]);
            around.retain(|&other: &usize| !is_taken[other]);
            around.sort_unstable();
            next =
                around.chunk_by(usize::eq).rev().max_by_key(|same| same.len()).map(|same| same[0]);
        }
        if group.len() > 1 { groups.push(group) } else { strays.extend(group) }
    }
    groups.extend(strays.chunks(FAN).map(<[usize]>::to_vec));
    groups
}
