//! The shortest way round every edge of a narrow network, in linear time.
//!
//! A tree of merges cuts the network into pieces with few boundary nodes. One pass up the tree finds the distances between
//! those nodes inside each piece, and one pass down finds those outside it. Outside a single edge, they are its detours.

use portflow_engine::Settings;
use portflow_number::Amount;
use portflow_schedule::elimination::{Budget, MergeTree, Piece};
use smallvec::SmallVec;

/// A merge takes the cube of its width.
const WIDEST: u32 = 14;

/// The lengths of the shortest ways between some nodes that pass none of the others, row by row.
#[derive(Clone, Default)]
struct Distances {
    nodes: SmallVec<[u32; 4]>,
    lengths: Vec<Amount>,
}

impl Distances {
    fn between(&self, ends: [u32; 2]) -> Amount {
        match ends.map(|end| self.nodes.iter().position(|&node| node == end)) {
            [Some(from), Some(to)] => self.lengths[from * self.nodes.len() + to].clone(),
            _ => Amount::INFINITY,
        }
    }

    /// The ways through two pieces, between those of their nodes that are kept.
    fn join(&self, other: &Self, is_kept: impl Fn(u32) -> bool) -> Self {
        let mut nodes = self.nodes.clone();
        nodes.extend(other.nodes.iter().copied().filter(|node| !self.nodes.contains(node)));
        nodes.sort_unstable_by_key(|&node| !is_kept(node));
        let (count, kept) = (nodes.len(), nodes.partition_point(|&node| is_kept(node)));
        let mut lengths = vec![Amount::INFINITY; count * count];
        for part in [self, other] {
            let place = |own: &u32| nodes.iter().take_while(|&node| node != own).count();
            let places: SmallVec<[usize; 16]> = part.nodes.iter().map(place).collect();
            let cells =
                places.iter().flat_map(|from| places.iter().map(move |to| from * count + to));
            for (cell, length) in cells.zip(&part.lengths) {
                if *length < lengths[cell] {
                    lengths[cell] = length.clone();
                }
            }
        }
        for via in (kept..count).rev() {
            for (from, to) in (0..via).flat_map(|from| (0..via).map(move |to| (from, to))) {
                let (first, second) = (&lengths[from * count + via], &lengths[via * count + to]);
                if from != to && first.is_finite() && second.is_finite() {
                    let length = first + second;
                    if length < lengths[from * count + to] {
                        lengths[from * count + to] = length;
                    }
                }
            }
        }
        nodes.truncate(kept);
        let rows = lengths.chunks(count.max(1)).take(kept);
        Self { nodes, lengths: rows.flat_map(|row| &row[..kept]).cloned().collect() }
    }
}

/// For each edge, the shortest way without it from its first end to its second, and back. Each has its own `lengths` those
/// two ways, and none is negative. `None` if the network is too wide, or the work is stopped.
pub(crate) fn of_all(
    nodes: usize,
    ends: &[[u32; 2]],
    lengths: &[[Amount; 2]],
    settings: &Settings,
) -> Option<Vec<[Amount; 2]>> {
    let tree = MergeTree::by_min_degree(nodes, 0, ends, Budget::new(WIDEST, u64::MAX))?;
    let variables = |edge: u32| ends[edge as usize].map(|end| tree.variable(end));
    // Each merge keeps its two parts.
    let mut parts: Vec<[Distances; 2]> = Vec::with_capacity(tree.merge_count());
    let mut bytes = 0;
    for merge in 0..tree.merge_count() {
        let own = tree.pieces(merge).map(|piece| match piece {
            Piece::Empty => Distances::default(),
            Piece::Edge(edge) => {
                let [on, back] = lengths[edge as usize].clone();
                let lengths = vec![Amount::INFINITY, on, back, Amount::INFINITY];
                Distances { nodes: variables(edge).into_iter().collect(), lengths }
            }
            Piece::Merged(part) => {
                let [first, second] = &parts[part as usize];
                first.join(second, |node| !tree.eliminated(part as usize).contains(&node))
            }
        });
        bytes += own.iter().map(|it| size_of_val(&it.lengths[..]) as u64).sum::<u64>();
        settings.reserve(bytes).and_then(|()| settings.check()).ok()?;
        parts.push(own);
    }

    // The tree leaves out loops, whose ends are no way apart.
    let mut detours = vec![[Amount::ZERO; 2]; ends.len()];
    let mut pending = vec![(tree.merge_count() - 1, Distances::default())];
    while let Some((merge, outside)) = pending.pop() {
        settings.check().ok()?;
        let parts = std::mem::take(&mut parts[merge]);
        for (side, piece) in tree.pieces(merge).into_iter().enumerate() {
            let around = outside.join(&parts[1 - side], |node| parts[side].nodes.contains(&node));
            match piece {
                Piece::Empty => {}
                Piece::Edge(edge) => {
                    let [from, to] = variables(edge);
                    detours[edge as usize] = [[from, to], [to, from]].map(|it| around.between(it));
                }
                Piece::Merged(part) => pending.push((part as usize, around)),
            }
        }
    }
    Some(detours)
}
