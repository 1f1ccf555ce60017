//! A part of a network whose cut tree can be found alone, as in Gomory and Hu's own method.
//!
//! On a long, thin network most least cuts run across it, and a search for one would cover all that lies on one side.
//! Dividing at such cuts first keeps every search inside a small region.

use std::cmp::Reverse;

use portflow_graph::Adjacency;
use portflow_maxflow::Residual;
use portflow_number::scaled::Weight;

use crate::pieces::pieces;
use crate::sides::groups;
use portflow_engine::Settings;

/// With fewer nodes, searches are short whatever the shape.
const DIVIDED_FROM: usize = 64;
/// Each side must keep one in this many nodes, which bounds the depth of division.
const LEAST_SHARE: usize = 16;
/// The two ends of a dividing cut are drawn from these eighths of a breadth-first order. Later pairs are tried in turn.
const EIGHTHS: [[usize; 2]; 2] = [[2, 5], [3, 6]];

/// What a region's node stands for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Member {
    Node(u32),
    /// All that lies beyond an edge of the tree, seen from this end of it.
    Beyond {
        edge: usize,
        end: usize,
    },
}

pub(super) struct Region<W> {
    pub(super) members: Vec<Member>,
    pub(super) graph: Adjacency,
    ends: Vec<[u32; 2]>,
    pub(super) room: Vec<[W; 2]>,
    /// Whether to choose the most even of the least cuts that tie. That pays only where searches have proved long.
    pub(super) weighs_ties: bool,
}

impl<W: Weight> Region<W> {
    /// Each edge has the position of its ends among the members, and its capacity.
    pub(super) fn new(members: Vec<Member>, edges: impl Iterator<Item = ([u32; 2], W)>) -> Self {
        let edges = edges.filter(|([from, to], size)| from != to && *size > W::ZERO);
        let (ends, room): (Vec<_>, _) =
            edges.map(|(ends, size)| (ends, [size.clone(), size])).unzip();
        Self {
            graph: Adjacency::new(members.len(), &ends),
            members,
            ends,
            room,
            weighs_ties: false,
        }
    }

    /// The network's node at this position, if it is one.
    pub(super) fn node(&self, position: usize) -> Option<u32> {
        match self.members[position] {
            Member::Node(node) => Some(node),
            Member::Beyond { .. } => None,
        }
    }

    pub(super) fn strength(&self, position: usize) -> W {
        let halves = self.graph.leaving(position).iter();
        halves.fold(W::ZERO, |sum, half| sum.plus(&self.room[half.id() / 2][0]))
    }

    /// One side of a least cut between some two nodes, and its value, if one is found that leaves many on each side.
    pub(super) fn even_cut(
        &self,
        weighs_ties: bool,
        ceiling: &W,
        settings: &Settings,
    ) -> Option<(Vec<bool>, W)> {
        let mut pieces = pieces(&self.graph);
        pieces.iter_mut().for_each(|piece| piece.retain(|&at| self.node(at).is_some()));
        pieces.sort_by_key(Vec::len);
        let (nodes, largest): (usize, _) = (pieces.iter().map(Vec::len).sum(), pieces.last()?);
        if largest.len() < DIVIDED_FROM {
            return None;
        }
        let is_even = |side: &[bool]| {
            let inside = pieces.iter().flatten().filter(|&&at| side[at]).count();
            inside.min(nodes - inside) * LEAST_SHARE >= nodes
        };
        let fresh = || {
            Residual::with_stop(&self.graph, self.room.clone(), 0, ceiling, settings.stop()).ok()
        };
        if (nodes - largest.len()) * LEAST_SHARE >= nodes {
            let every_other = pieces.iter().rev().step_by(2).filter_map(|piece| piece.first());
            let side = fresh()?.reachable_from(every_other.map(|&at| at as u32));
            return is_even(&side).then_some((side, W::ZERO));
        }
        EIGHTHS.into_iter().find_map(|eighths| {
            let [source, sink] = eighths.map(|eighth| {
                let band = &largest[largest.len() * eighth / 8..largest.len() * (eighth + 1) / 8];
                band.iter().min_by_key(|&&at| Reverse(self.strength(at))).map(|&at| at as u32)
            });
            let (source, sink, mut flow) = (source?, sink?, fresh()?);
            let value = flow.route(&mut [(source, ceiling.clone()), (sink, ceiling.negated())]);
            let mut side = flow.reachable_from([source]);
            if weighs_ties {
                self.even_out(&mut side, &flow, sink);
            }
            is_even(&side).then_some((side, value))
        })
    }

    /// Grows the smallest side of a least cut into another least cut's, for as long as that brings it nearer to a half.
    fn even_out(&self, side: &mut [bool], flow: &Residual<W>, sink: u32) {
        let mut inside = side.iter().filter(|&&is_inside| is_inside).count();
        for group in groups(&self.graph, flow, [side, &flow.reaching([sink])]) {
            if 2 * inside + group.nodes.len() > side.len() {
                break;
            }
            inside += group.nodes.len();
            group.nodes.into_iter().for_each(|at| side[at] = true);
        }
    }

    /// The region on each side of a cut, which is to be this edge of the tree.
    pub(super) fn divided(&self, side: &[bool], edge: usize, weighs_ties: bool) -> [Self; 2] {
        [0, 1].map(|end| {
            let mut members = vec![Member::Beyond { edge, end }];
            let mut place = |(member, &is_inside): (&Member, &bool)| {
                if is_inside == (end == 0) {
                    return 0;
                }
                members.push(*member);
                members.len() as u32 - 1
            };
            let places: Vec<u32> = self.members.iter().zip(side).map(&mut place).collect();
            let ends = self.ends.iter().map(|ends| ends.map(|at| places[at as usize]));
            let edges = ends.zip(self.room.iter().map(|[size, _]| size.clone()));
            Self { weighs_ties, ..Self::new(members, edges) }
        })
    }
}
