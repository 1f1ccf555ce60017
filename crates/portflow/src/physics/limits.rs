//! The bounds that hold an answer back.

use portflow_power::Duals;

use super::run::Run;
use super::verify::Proof;
use crate::{ArcId, Network};

/// What has a [`Limit`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// An arc, a port, or the named arc of a node's capacity.
    Arc(ArcId),
    /// A line's limit on the angle across it, which is tighter than its bound.
    Angle(ArcId),
    /// The supply at this position in [`separate_supplies`](crate::Network::separate_supplies).
    Supply(usize),
}

/// A bound that holds an answer back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    pub(super) place: Place,
    pub(super) bound: f64,
    pub(super) is_upper: bool,
    pub(super) weight: f64,
    /// A lost line, and the weights on the two lines' flows before that give the flow after it.
    pub(super) loss: Option<(ArcId, [f64; 2])>,
}

impl Limit {
    /// What has it.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its arc, unless it is a supply's.
    pub fn arc(&self) -> Option<ArcId> {
        match self.place {
            Place::Arc(arc) | Place::Angle(arc) => Some(arc),
            Place::Supply(_) => None,
        }
    }

    /// The line after whose loss it binds, if it does not with nothing lost.
    pub fn lost(&self) -> Option<ArcId> {
        self.loss.map(|(arc, _)| arc)
    }

    pub(super) fn edge(&self, network: &Network) -> usize {
        match self.place {
            Place::Arc(arc) | Place::Angle(arc) => arc.index(),
            Place::Supply(position) => network.arc_count() + position,
        }
    }

    /// The flow that it allows no more, or no less, than.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Whether it is an upper bound.
    pub fn is_upper(&self) -> bool {
        self.is_upper
    }

    /// The most that a unit more of room would bring. It brings just that, until another bound takes over.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

impl Run<'_> {
    /// What widening an edge's lower and upper bound would bring.
    pub(super) fn weights(&self, index: usize, duals: &Duals, proof: &Proof) -> [f64; 2] {
        let (layout, [lower, upper]) = (self.layout, self.bounds[index]);
        let edge = &layout.edges[index];
        let of_line = edge.line.map_or(0.0, |line| proof.line_margins[line as usize]);
        let of_piece = |is_next: &dyn Fn([f64; 2]) -> bool| {
            let next = edge.pieces().find(|&unit| is_next(layout.spans[unit]));
            of_line + next.map_or(0.0, |unit| proof.unit_margins[unit])
        };
        let weights = match layout.capacities.binary_search_by_key(&index, |it| it.0) {
            Ok(at) => [0.0, -duals.limits[layout.capacities[at].1]],
            Err(_) => [of_piece(&|[_, end]| lower <= end), -of_piece(&|[_, end]| upper < end)],
        };
        weights.map(|weight| if weight > 1e-7 * proof.price { weight } else { 0.0 })
    }

    /// The weightiest first. Fixed supplies are left out, and so is a zero that only keeps an arc one-way or closed.
    pub(super) fn limits(&self, duals: &Duals, proof: &Proof) -> Vec<Limit> {
        let (arcs, mut limits) = (self.layout.network().arc_count(), Vec::new());
        for (index, (edge, &stated)) in self.layout.edges.iter().zip(&self.bounds).enumerate() {
            if stated == [0.0; 2] || (index >= arcs && stated[0] == stated[1]) {
                continue;
            }
            let bounds =
                edge.line.map_or(stated, |line| self.dispatch.model().ratings()[line as usize]);
            for (side, weight) in self.weights(index, duals, proof).into_iter().enumerate() {
                let bound = bounds[side];
                if weight > 0.0 && bound.is_finite() && (bound != 0.0 || edge.line.is_some()) {
                    let place = match index.checked_sub(arcs) {
                        Some(supply) => Place::Supply(supply),
                        None if bound == stated[side] => Place::Arc(ArcId::new(index)),
                        None => Place::Angle(ArcId::new(index)),
                    };
                    limits.push(Limit { place, bound, is_upper: side == 1, weight, loss: None });
                }
            }
        }
        limits.extend(self.guard.iter().flat_map(|guard| guard.limits(duals, 1e-7 * proof.price)));
        // Weights that differ only by rounding keep the order of the input.
        limits.sort_by_key(|limit| {
            std::cmp::Reverse((limit.weight / proof.price * 1e7).round() as u64)
        });
        limits
    }
}
