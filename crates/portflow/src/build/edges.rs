//! Arcs, ports and supplies as one list of edges, and the requirement that a set of nodes makes of them.

use portflow_graph::{ArcId, Element, NodeId};
use portflow_number::{Amount, Direction, Interval};

use super::Task;
use super::requirement::{Case, Requirement};

pub(super) struct Edge {
    pub(super) element: Element,
    /// A supply comes from nowhere, and so does the flow of a port.
    pub(super) ends: [Option<NodeId>; 2],
    pub(super) own: Interval,
    pub(super) candidate: Option<usize>,
    /// Whether it is a producer, whose forced production may be stranded.
    may_strand: bool,
}

impl Task<'_> {
    /// Every arc, the auxiliary ones too, and then every supply.
    pub(super) fn edges(&self) -> Vec<Edge> {
        let arcs = self.network.arcs().map(|arc| {
            let is_input = arc.port().is_some_and(|port| port.direction() == Direction::In);
            (Element::Arc(arc.id()), [arc.from(), arc.to()], arc.bounds(), is_input)
        });
        let supplies = self.network.supply_terms().enumerate();
        let supplies = supplies
            .map(|(at, (node, range, _))| (Element::Supply(at), [None, Some(node)], range, true));
        let edge = |(element, ends, own, may_strand): (_, _, &Interval, _)| {
            let candidate = self.candidates.binary_search_by_key(&element, |it| it.element).ok();
            Edge { element, ends, own: own.clone(), candidate, may_strand }
        };
        arcs.chain(supplies).map(edge).collect()
    }

    /// The bounds that an edge must keep at a step, before it is widened.
    pub(super) fn bounds_at(&self, edge: &Edge, step: usize) -> Interval {
        let bounds = self.query.series.bounds(edge.element, &edge.own, step);
        match edge.may_strand && bounds.lower().is_positive() {
            true => Interval::new(Amount::ZERO, bounds.upper().clone()).expect("it is above zero"),
            false => bounds,
        }
    }
}

/// A connected set of nodes, which must be able to take in what it needs or, if it is overfull, to let out what it gets.
pub(super) struct Side {
    pub(super) nodes: Vec<NodeId>,
    /// The edges that cross, each with whether it helps by its lower bound and not its upper.
    pub(super) crossing: Vec<(usize, bool)>,
    pub(super) is_overfull: bool,
}

impl Side {
    /// The connected pieces of a set of nodes. Each makes a requirement of its own, and together they say more than the set.
    pub(super) fn pieces(
        edges: &[Edge],
        lost: Option<ArcId>,
        nodes: &[NodeId],
        is_overfull: bool,
    ) -> Vec<Self> {
        let place = |end: Option<NodeId>| nodes.binary_search(&end?).ok();
        let mut leaders: Vec<_> = (0..nodes.len()).collect();
        let mut crossing = Vec::new();
        for (at, edge) in
            edges.iter().enumerate().filter(|(at, _)| lost.is_none_or(|it| it.index() != *at))
        {
            match edge.ends.map(place) {
                [Some(from), Some(to)] => {
                    let from = leader(&mut leaders, from);
                    leaders[from] = leader(&mut leaders, to);
                }
                [Some(from), None] => crossing.push((from, at, !is_overfull)),
                [None, Some(to)] => crossing.push((to, at, is_overfull)),
                [None, None] => {}
            }
        }
        let empty = |_| Self { nodes: Vec::new(), crossing: Vec::new(), is_overfull };
        let mut pieces: Vec<_> = nodes.iter().map(empty).collect();
        nodes
            .iter()
            .enumerate()
            .for_each(|(at, &node)| pieces[leader(&mut leaders, at)].nodes.push(node));
        for (node, edge, is_lower) in crossing {
            pieces[leader(&mut leaders, node)].crossing.push((edge, is_lower));
        }
        pieces.retain(|piece| !piece.nodes.is_empty());
        pieces
    }

    /// Hoffman's condition on this set. `None` if an unbounded edge meets it whatever is built.
    pub(super) fn requirement(
        &self,
        task: &Task<'_>,
        edges: &[Edge],
        case: Case,
    ) -> Option<Requirement> {
        let (mut terms, mut least) = (Vec::new(), Amount::ZERO);
        for &(edge, is_lower) in &self.crossing {
            let bounds = task.bounds_at(&edges[edge], case.step);
            let help = if is_lower { -bounds.lower() } else { bounds.upper().clone() };
            least -= Some(help).filter(Amount::is_finite)?;
            let Some(at) = edges[edge].candidate else { continue };
            let [up, down] = task.candidates[at].gains_at(&task.query.series, case.step);
            terms.extend(
                Some((at, if is_lower { down } else { up })).filter(|it| it.1.is_positive()),
            );
        }
        Some(Requirement { case, terms, counts_running: false, least })
    }
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
