//! Merge trees of logarithmic depth, in which a change to one edge touches few tables.
//!
//! A run of consecutive pieces of a plan meets the rest of the network only where the plan starts and ends it. So each
//! heavy path of a tree can be regrouped into halves by weight, for at most three times the width.

use smallvec::SmallVec;

use super::merge_tree::Merge;
use super::{Budget, MergeTree, Piece, Price, Sweep, is_loop};

/// Boundary nodes, each with how many of its edges are outside the piece.
type Boundary = SmallVec<[(u32, u32); 16]>;

impl MergeTree {
    /// The edges of a sweep over these `nodes` and `edges`, halved again and again.
    pub fn from_sweep(
        sweep: &Sweep,
        nodes: usize,
        edges: &[[u32; 2]],
        budget: Budget,
    ) -> Option<Self> {
        let terminals = sweep.terminal_slots().len();
        let variables = (0..nodes).map(|node| ((node + terminals) % nodes) as u32).collect();
        let mut builder = Builder::new(variables, terminals, edges, budget, &[]);
        let run = sweep
            .steps()
            .iter()
            .zip(1..)
            .map(|(step, total)| (Piece::Edge(step.half_edge() as u32 / 2), total));
        let root = builder.halve(&run.collect::<Vec<_>>(), 0)?;
        builder.finish(root)
    }

    /// This tree, over the same `edges`, regrouped to logarithmic depth.
    pub fn balanced(&self, edges: &[impl AsRef<[u32]>], budget: Budget) -> Option<Self> {
        let mut builder =
            Builder::new(self.variables.clone(), self.terminals, edges, budget, &self.merges);
        let root = builder.rebuild(Piece::Merged(self.merges.len() as u32 - 1))?;
        builder.finish(root)
    }
}

struct Builder<'a, E> {
    tree: MergeTree,
    edges: &'a [E],
    degrees: Vec<u32>,
    budget: Budget,
    old: &'a [Merge],
    /// How many edges each old merge holds.
    weights: Vec<u32>,
}

impl<'a, E: AsRef<[u32]>> Builder<'a, E> {
    fn new(
        variables: Vec<u32>,
        terminals: usize,
        edges: &'a [E],
        budget: Budget,
        old: &'a [Merge],
    ) -> Self {
        let mut degrees = vec![0; variables.len()];
        edges
            .iter()
            .map(E::as_ref)
            .filter(|ends| !is_loop(ends))
            .flatten()
            .for_each(|&end| degrees[end as usize] += 1);
        // An edge that never comes keeps each terminal on the boundary.
        degrees.iter_mut().rev().take(terminals).for_each(|degree| *degree += 1);
        let merges = Vec::with_capacity(edges.len() + 1);
        let tree = MergeTree {
            merges,
            eliminated: Vec::new(),
            variables,
            terminals,
            price: Price::default(),
        };
        let mut builder =
            Self { tree, edges, degrees, budget, old, weights: Vec::with_capacity(old.len()) };
        for merge in old {
            builder.weights.push(merge.pieces.iter().map(|&piece| builder.weight(piece)).sum());
        }
        builder
    }

    fn weight(&self, piece: Piece) -> u32 {
        match piece {
            Piece::Empty => 0,
            Piece::Edge(_) => 1,
            Piece::Merged(merge) => self.weights[merge as usize],
        }
    }

    /// Rebuilds an old piece. This recurses only into light pieces and halves, so to logarithmic depth.
    fn rebuild(&mut self, mut piece: Piece) -> Option<(Piece, Boundary)> {
        if let Piece::Edge(edge) = piece {
            let ends = self.edges[edge as usize].as_ref().iter().copied();
            return Some((piece, ends.map(|end| (end, self.degrees[end as usize] - 1)).collect()));
        }
        let mut lights = Vec::new();
        while let Piece::Merged(merge) = piece {
            let mut pieces = self.old[merge as usize].pieces;
            pieces.sort_by_key(|&piece| self.weight(piece));
            lights.push(pieces[0]);
            piece = pieces[1];
        }
        let mut total = 0;
        let run = lights.into_iter().chain([piece]).filter(|&piece| self.weight(piece) > 0).map(
            |piece| {
                total += self.weight(piece);
                (piece, total)
            },
        );
        let run: Vec<(Piece, u32)> = run.collect();
        self.halve(&run, 0)
    }

    /// Joins a run of old pieces, each with the total weight up to its end. `before` is the total at the run's start.
    fn halve(&mut self, run: &[(Piece, u32)], before: u32) -> Option<(Piece, Boundary)> {
        match *run {
            [] => Some((Piece::Empty, Boundary::new())),
            [(only, _)] => self.rebuild(only),
            [.., (_, end)] => {
                let middle = before.midpoint(end);
                let split =
                    run.partition_point(|&(_, total)| total <= middle).clamp(1, run.len() - 1);
                let first = self.halve(&run[..split], before)?;
                let second = self.halve(&run[split..], run[split - 1].1)?;
                self.join(first, second)
            }
        }
    }

    fn join(
        &mut self,
        (first, mut boundary): (Piece, Boundary),
        second: (Piece, Boundary),
    ) -> Option<(Piece, Boundary)> {
        for (node, outside) in second.1 {
            match boundary.iter_mut().find(|(other, _)| *other == node) {
                Some((_, left)) => *left -= self.degrees[node as usize] - outside,
                None => boundary.push((node, outside)),
            }
        }
        let tree = &mut self.tree;
        tree.price.charge(boundary.len() as u32, 1, self.budget)?;
        let finished = boundary.iter().filter(|&&(_, outside)| outside == 0);
        tree.eliminated.extend(finished.map(|&(node, _)| tree.variables[node as usize]));
        boundary.retain(|&mut (_, outside)| outside > 0);
        tree.merges
            .push(Merge { pieces: [first, second.0], eliminated: tree.eliminated.len() as u32 });
        Some((Piece::Merged(tree.merges.len() as u32 - 1), boundary))
    }

    /// One more merge makes sure of a root, and eliminates the ends of a lone edge.
    fn finish(mut self, root: (Piece, Boundary)) -> Option<MergeTree> {
        self.join(root, (Piece::Empty, Boundary::new()))?;
        Some(self.tree)
    }
}
