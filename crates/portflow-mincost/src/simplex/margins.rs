//! Prices that mean something: of all that prove a flow, those that tell what one more unit costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tree::NONE;
use super::{Link, Simplex};
use crate::Integer;

impl<F: Integer, C: Integer> Simplex<F, C> {
    /// Needs an optimal basis.
    pub(crate) fn marginal_prices(&self, origin: usize) -> Vec<C> {
        let (count, prices) = (self.supplies.len(), self.prices());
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
        let openings = || {
            let open = self.links.iter().zip(&is_open).filter(|&(_, &is_open)| is_open);
            open.map(|(link, _)| link).chain(&returns)
        };

        let mut ahead = vec![None; count];
        ahead[origin] = Some(C::ZERO);
        if openings().any(|link| link.tail as usize == origin) {
            shorten(&mut ahead, openings().cloned(), prices);
        }
        // The others get the least prices that are not negative. Negated, those are distances too, but backwards.
        let is_reached: Vec<bool> = ahead.iter().map(Option::is_some).collect();
        let negated = |price: Option<C>| Some(price.map_or(C::ZERO, |price| price.negated()));
        let mut behind: Vec<_> = ahead.into_iter().map(negated).collect();
        if is_reached.contains(&false) {
            let backwards = openings().filter(|link| !is_reached[link.tail as usize]);
            let backwards = backwards.map(|link| Link {
                tail: link.head,
                head: link.tail,
                cost: link.cost.clone(),
            });
            shorten(&mut behind, backwards, &Vec::from_iter(prices.iter().map(C::negated)));
        }
        behind.into_iter().filter_map(negated).collect()
    }
}

/// Dijkstra's method from every node that has a distance. Under `prices`, no link pays.
fn shorten<C: Integer>(
    distances: &mut [Option<C>],
    links: impl Iterator<Item = Link<C>>,
    prices: &[C],
) {
    let entry = |node: usize, distance: &C| Reverse((distance.minus(&prices[node]), node as u32));
    let known = distances.iter().enumerate();
    let queue: Vec<_> = known.filter_map(|(node, it)| Some(entry(node, it.as_ref()?))).collect();
    let Some(Reverse((lowest, _))) = queue.iter().max().cloned() else { return };

    // No distance falls below the node's price plus the lowest key, so most dear links can shorten nothing.
    let (mut lasts, mut steps) = (vec![NONE; distances.len()], Vec::new());
    links.for_each(|Link { tail, head, cost }| {
        let least = lowest.plus(&prices[tail as usize]).plus(&cost);
        if distances[head as usize].as_ref().is_none_or(|old| least < *old) {
            let before = std::mem::replace(&mut lasts[tail as usize], steps.len() as u32);
            steps.push((before, head, cost));
        }
    });

    // Most nodes are reached along the tree, at the same key, and need no turn in the heap.
    let (mut heap, mut level) = (BinaryHeap::from(queue), Vec::new());
    while let Some(Reverse((key, node))) = level.pop().or_else(|| heap.pop()) {
        let mut next = std::mem::replace(&mut lasts[node as usize], NONE);
        let own = key.plus(&prices[node as usize]);
        while let Some((before, head, cost)) = steps.get(next as usize) {
            let (known, distance) = (&mut distances[*head as usize], own.plus(cost));
            if known.as_ref().is_none_or(|old| distance < *old) {
                let reached = entry(*head as usize, &distance);
                if reached.0.0 == key {
                    level.push(reached)
                } else {
                    heap.push(reached)
                }
                *known = Some(distance);
            }
            next = *before;
        }
    }
}
