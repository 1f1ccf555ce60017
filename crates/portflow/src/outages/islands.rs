//! The nodes that a loss cuts off from the rest.

use std::borrow::Cow;
use std::ops::Range;

use portflow_graph::{Adjacency, ArcId, Network, NodeId};
use portflow_number::Interval;

use super::is_link;
use crate::Contingency;

/// Finds what each loss cuts off: of each connected piece that it breaks, all but the largest part. Directions are ignored, and
/// closed and [added](crate::Arc::is_added) arcs join nothing. One arc or node takes constant time, and other losses a search of the pieces that they strike.
#[derive(Debug, Clone)]
pub struct Islands {
    /// Each arc has its own number, and one that joins nothing is a loop.
    graph: Adjacency,
    ends: Vec<[u32; 2]>,
    /// The nodes in depth-first order, so that each subtree is a range.
    order: Vec<NodeId>,
    visits: Vec<Visit>,
    /// The hubs of saved parts, ascending. A piece with one is explored from it, and its side counts as the largest.
    sealed: Vec<NodeId>,
}

#[derive(Debug, Clone, Default)]
struct Visit {
    subtree: Range<usize>,
    /// The earliest position that the subtree reaches without the arc from its parent.
    lowest: usize,
    entered_by: Option<usize>,
    root: usize,
}

/// The nodes that one loss cuts off. They need not be connected to each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Island<'a>(Vec<Cow<'a, [NodeId]>>);

impl Island<'_> {
    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.0.iter().map(|part| part.len()).sum()
    }

    /// The nodes, in no particular order.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone {
        self.0.iter().flat_map(|part| part.iter().copied())
    }
}

fn is_between_parts(arc: portflow_graph::Arc<'_>) -> bool {
    arc.sealed_part().is_some() && !arc.is_auxiliary() && arc.port().is_none()
}

impl Islands {
    /// Surveys a network, in linear time.
    pub fn new(network: &Network) -> Self {
        let ends: Vec<[u32; 2]> = network
            .arcs()
            .map(|arc| {
                let joins =
                    (is_link(arc) || is_between_parts(arc)) && *arc.bounds() != Interval::ZERO;
                let point = |end: Option<NodeId>| {
                    end.filter(|_| joins).map(|node| network.declared_node(node))
                };
                [arc.from(), arc.to()].map(|end| point(end).map_or(0, |node| node.index() as u32))
            })
            .collect();
        let nodes = network.declared_nodes().len();
        let (graph, visits) = (Adjacency::new(nodes, &ends), vec![Visit::default(); nodes]);
        let sealed = Vec::from_iter(
            network.declared_nodes().filter(|&it| network.sealed_part(it).is_some()),
        );
        let mut hubs = Vec::from_iter(sealed.iter().map(|hub| hub.index()));
        hubs.sort_by_key(|&hub| std::cmp::Reverse(graph.leaving(hub).len()));
        let mut islands = Self { graph, ends, order: Vec::with_capacity(nodes), visits, sealed };
        for root in hubs.into_iter().chain(0..nodes) {
            if islands.visits[root].subtree.is_empty() {
                islands.explore(root);
            }
        }
        islands
    }

    fn explore(&mut self, root: usize) {
        let Self { graph, order, visits, .. } = self;
        let mut enter = |node: usize, entered_by: Option<usize>| {
            let at = order.len();
            order.push(NodeId::new(node));
            Visit { subtree: at..at + 1, lowest: at, entered_by, root }
        };
        visits[root] = enter(root, None);
        let mut path = vec![(root, graph.leaving(root).iter())];
        while let Some((node, halves)) = path.last_mut() {
            let node = *node;
            let Some(half) = halves.next() else {
                path.pop();
                if let Some(&(parent, _)) = path.last() {
                    visits[parent].subtree.end = visits[node].subtree.end;
                    visits[parent].lowest = visits[parent].lowest.min(visits[node].lowest);
                }
                continue;
            };
            let (head, arc) = (half.head(), Some(half.id() / 2));
            if visits[head].subtree.is_empty() {
                visits[head] = enter(head, arc);
                path.push((head, graph.leaving(head).iter()));
            } else if arc != visits[node].entered_by {
                visits[node].lowest = visits[node].lowest.min(visits[head].subtree.start);
            }
        }
    }

    /// How many nodes are connected to a declared node with nothing lost, itself included.
    pub fn piece_size(&self, node: NodeId) -> usize {
        self.visits[self.visits[node.index()].root].subtree.len()
    }

    /// What a loss cuts off, if anything. Lost nodes are not part of it.
    ///
    /// # Panics
    /// If the loss names an arc or a node that the network lacks.
    pub fn after(&self, lost: &Contingency) -> Option<Island<'_>> {
        let island = match (lost.named_arcs(), lost.named_nodes()) {
            ([], []) => return None,
            ([arc], []) => {
                let [from, to] = self.ends[arc.index()];
                let mut ends =
                    [from, to].into_iter().filter_map(|end| self.visits.get(end as usize));
                let child = ends.find(|visit| visit.entered_by == Some(arc.index()))?;
                (child.lowest == child.subtree.start).then_some(())?;
                self.all_but_largest(child.root, vec![child.subtree.clone()], None)
            }
            ([], [node]) => {
                let (visit, halves) =
                    (&self.visits[node.index()], self.graph.leaving(node.index()));
                let children = halves.iter().map(|half| (&self.visits[half.head()], half.id() / 2));
                let loose = children.filter(|(child, arc)| {
                    child.entered_by == Some(*arc) && child.lowest >= visit.subtree.start
                });
                let parts = loose.map(|(child, _)| child.subtree.clone()).collect();
                self.all_but_largest(visit.root, parts, Some(visit.subtree.start))
            }
            _ => self.by_search(lost),
        };
        let island = match self.sealed.is_empty() {
            true => island,
            false => Island(vec![island.nodes().filter(|&node| !self.is_sealed(node)).collect()]),
        };
        (island.size() > 0).then_some(island)
    }

    fn is_sealed(&self, node: NodeId) -> bool {
        self.sealed.binary_search(&node).is_ok()
    }

    /// For a piece that falls into these subtrees, in order, and the rest of it less one lost position.
    fn all_but_largest(
        &self,
        root: usize,
        mut parts: Vec<Range<usize>>,
        lost: Option<usize>,
    ) -> Island<'_> {
        let whole = self.visits[root].subtree.clone();
        let rest =
            whole.len() - usize::from(lost.is_some()) - parts.iter().map(Range::len).sum::<usize>();
        if let Some(largest) = parts
            .iter()
            .rev()
            .max_by_key(|part| part.len())
            .filter(|part| part.len() > rest && !self.is_sealed(NodeId::new(root)))
        {
            let mut gaps =
                [lost.map_or(whole.start..whole.start, |at| at..at + 1), largest.clone()];
            gaps.sort_by_key(|gap| gap.start);
            let [first, second] = gaps;
            parts = vec![whole.start..first.start, first.end..second.start, second.end..whole.end];
        }
        Island(parts.into_iter().map(|part| self.order[part].into()).collect())
    }

    /// Searches the pieces in which something is lost, and no others.
    fn by_search(&self, lost: &Contingency) -> Island<'_> {
        let ends = lost.named_arcs().iter().map(|arc| self.ends[arc.index()]);
        let ends = ends.filter(|[from, to]| from != to).map(|[from, _]| from as usize);
        let nodes = lost.named_nodes().iter().map(|node| node.index());
        let mut struck: Vec<&Visit> = ends.chain(nodes).map(|node| &self.visits[node]).collect();
        struck.sort_unstable_by_key(|visit| visit.root);
        let mut parts = Vec::new();
        for struck in struck.chunk_by(|one, next| one.root == next.root) {
            let piece = self.visits[struck[0].root].subtree.clone();
            let mut is_taken = vec![false; piece.len()];
            if !lost.named_nodes().is_empty() {
                struck.iter().for_each(|visit| is_taken[visit.subtree.start - piece.start] = true);
            }
            let mut left = self.parts_of(piece, is_taken, lost.named_arcs());
            left.sort_by_key(|part| std::cmp::Reverse((self.is_sealed(part[0]), part.len())));
            parts.extend(left.into_iter().skip(1).map(Cow::Owned));
        }
        Island(parts)
    }

    /// What stays connected of a piece without some arcs, and without the positions that are taken.
    fn parts_of(
        &self,
        piece: Range<usize>,
        mut is_taken: Vec<bool>,
        lost: &[ArcId],
    ) -> Vec<Vec<NodeId>> {
        let mut take = |node: usize| {
            !std::mem::replace(&mut is_taken[self.visits[node].subtree.start - piece.start], true)
        };
        let mut parts = Vec::new();
        for &start in &self.order[piece.clone()] {
            if !take(start.index()) {
                continue;
            }
            let (mut part, mut next) = (vec![start], 0);
            while let Some(node) = part.get(next) {
                next += 1;
                let halves = self.graph.leaving(node.index()).iter();
                let open = halves.filter(|half| !lost.contains(&ArcId::new(half.id() / 2)));
                part.extend(
                    open.map(|half| half.head()).filter(|&head| take(head)).map(NodeId::new),
                );
            }
            parts.push(part);
        }
        parts
    }
}
