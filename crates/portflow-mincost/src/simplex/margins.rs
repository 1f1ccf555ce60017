//! Prices that mean something: of all that prove a flow, those that tell what one more unit costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Simplex;
use super::incidence::Incidence;
use super::tree::NONE;
use crate::Integer;

/// The ways along which more can flow.
struct Openings<'a, C> {
    links: &'a Incidence<C>,
    /// Whether each link has room in the way it faces.
    is_open: Vec<bool>,
    /// The tree's arcs that have room against that way.
    returns: Incidence<C>,
    prices: &'a [C],
}

impl<F: Integer, C: Integer> Simplex<F, C> {
    /// Needs an optimal basis.
    pub(crate) fn marginal_prices(&mut self, origin: usize) -> Vec<C> {
        let count = self.supplies.len();
        let mut is_open: Vec<bool> = self.capacities.iter().map(|room| *room > F::ZERO).collect();
        let mut returns = Vec::new();
        for (index, (node, place)) in self.tree.nodes.iter().zip(&self.tree.places).enumerate() {
            if place.arc != NONE {
                let link = &self.links[place.arc as usize];
                let faces_up = link.tail as usize == index;
                let (ahead, behind) =
                    if faces_up { (&node.up, &node.down) } else { (&node.down, &node.up) };
                is_open[place.arc as usize] = *ahead > F::ZERO;
                returns.extend((*behind > F::ZERO).then(|| link.reversed()));
            }
        }
        let openings = Openings {
            links: self.incidence.get_or_insert_with(|| Incidence::new(count, &self.links)),
            is_open,
            returns: Incidence::new(count, &returns),
            prices: &self.tree.prices,
        };

        let mut ahead = vec![None; count];
        ahead[origin] = Some(C::ZERO);
        openings.shorten::<false>(&mut ahead, vec![false; count]);
        let is_reached: Vec<bool> = ahead.iter().map(Option::is_some).collect();
        // The others get the least prices that are not negative. Negated, those are distances too, but backwards.
        let negated = |price: Option<C>| Some(price.map_or(C::ZERO, |price| price.negated()));
        let mut behind: Vec<_> = ahead.into_iter().map(negated).collect();
        if is_reached.contains(&false) {
            openings.shorten::<true>(&mut behind, is_reached);
        }
        behind.into_iter().filter_map(negated).collect()
    }
}

impl<C: Integer> Openings<'_, C> {
    /// Dijkstra's method from every node that has a distance. The prices make all lengths positive or zero.
    fn shorten<const BACKWARDS: bool>(&self, distances: &mut [Option<C>], is_fixed: Vec<bool>) {
        let entry = |node: usize, distance: &C| {
            let price = &self.prices[node];
            Reverse((if BACKWARDS { distance.plus(price) } else { distance.minus(price) }, node))
        };
        let starts = distances.iter().enumerate();
        let mut heap: BinaryHeap<_> =
            starts.filter_map(|(node, distance)| Some(entry(node, distance.as_ref()?))).collect();
        let mut is_done = vec![false; distances.len()];
        // Most nodes are reached along the tree, at no distance, and need no turn in the heap.
        let mut level = Vec::new();
        while let Some(Reverse((key, node))) = level.pop().or_else(|| heap.pop()) {
            if std::mem::replace(&mut is_done[node], true) {
                continue;
            }
            let own = distances[node].clone().expect("only a node with a distance is queued");
            for (incidence, is_return) in [(self.links, false), (&self.returns, true)] {
                for step in incidence.at(node as u32, BACKWARDS) {
                    let (other, distance) = (step.other as usize, own.plus(&step.cost));
                    if distances[other].as_ref().is_none_or(|old| distance < *old)
                        && !is_fixed[other]
                        && (is_return || self.is_open[step.arc as usize])
                    {
                        let next = entry(other, &distance);
                        if next.0.0 == key {
                            level.push(next)
                        } else {
                            heap.push(next)
                        }
                        distances[other] = Some(distance);
                    }
                }
            }
        }
    }
}
