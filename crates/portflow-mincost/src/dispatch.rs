//! Problems whose costs are all at one hub, as in dispatch, where lines are free and only generators are paid.
//!
//! They need only maximum flows (Fujishige's decomposition). A region takes its offers in order of price, as if its lines
//! had no limits, and routes them. If some cannot arrive, the cut in the way is full in the cheapest flow too. The
//! price is then no higher on one side and no lower on the other, and each piece of each side is a region of its own.

use portflow_maxflow::{Adjacency, settle};

use crate::Integer;
use crate::meter::{End, Meter};
use crate::simplex::{Guess, Link, Simplex};

/// A maximum flow takes about this much work for each edge and node.
const WORK: u64 = 40;

/// An arc at the hub, as what it brings to its node beyond the least that it can.
struct Offer<F, C> {
    arc: usize,
    node: u32,
    price: C,
    taken: F,
}

struct Region<F, C> {
    /// Their numbers in the whole problem. All else here counts by positions in this list.
    nodes: Vec<u32>,
    excesses: Vec<F>,
    /// Each line's arc, and the opposite one if it stands for two.
    arcs: Vec<[u32; 2]>,
    ends: Vec<[u32; 2]>,
    rooms: Vec<[F; 2]>,
    /// Rising by price.
    offers: Vec<Offer<F, C>>,
    price: C,
}

/// Needs every arc empty. Gives `None` if the problem is of another kind, or has no flow.
pub(crate) fn solve<F: Integer, C: Integer>(
    problem: &Simplex<F, C>,
    meter: &mut Meter<'_>,
) -> Result<Option<Guess<F, C>>, End> {
    let Some((hub, whole)) = hub(problem).and_then(|hub| Some((hub, Region::whole(problem, hub)?)))
    else {
        return Ok(None);
    };
    let mut guess = Guess {
        flows: vec![F::ZERO; problem.links.len()],
        prices: vec![C::ZERO; problem.supplies.len()],
    };
    let mut regions = vec![whole];
    while let Some(mut region) = regions.pop() {
        meter.work += WORK * (region.nodes.len() + region.ends.len()) as u64;
        meter.check()?;
        let Some(graph) = region.route(problem) else { return Ok(None) };
        region.record(problem, hub, &mut guess);
        if region.excesses.iter().any(|excess| *excess > F::ZERO) {
            regions.extend(region.split(&graph));
        }
    }
    guess.prices[hub as usize] = C::ZERO;
    Ok(Some(guess))
}

/// A node at which every arc with a cost starts or ends.
fn hub<F: Integer, C: Integer>(problem: &Simplex<F, C>) -> Option<u32> {
    let costly = || problem.links.iter().filter(|link| link.cost != C::ZERO);
    let ends = costly().next().map(|first| [first.tail, first.head])?;
    ends.into_iter().find(|&node| costly().all(|link| link.tail == node || link.head == node))
}

impl<F: Integer, C: Integer> Region<F, C> {
    fn empty(price: C) -> Self {
        let (nodes, excesses, arcs, ends, rooms, offers) = Default::default();
        Self { nodes, excesses, arcs, ends, rooms, offers, price }
    }

    /// All the nodes, unless an offer has no bound. The hub is among them, with no lines and no excess.
    fn whole(problem: &Simplex<F, C>, hub: u32) -> Option<Self> {
        let mut region = Self::empty(C::ZERO);
        region.nodes.extend(0..problem.supplies.len() as u32);
        region.excesses.clone_from(&problem.supplies);
        region.excesses[hub as usize] = F::ZERO;
        for (arc, (link, capacity)) in problem.links.iter().zip(&problem.capacities).enumerate() {
            let Link { tail, head, cost } = link.clone();
            if tail == head {
                continue;
            }
            if tail == hub || head == hub {
                if problem.is_infinite(capacity) {
                    return None;
                }
                let (node, price) = if tail == hub { (head, cost) } else { (tail, cost.negated()) };
                let excess = &mut region.excesses[node as usize];
                *excess = excess.minus(&capacity.when(head == hub));
                region.offers.push(Offer { arc, node, price, taken: F::ZERO });
            } else if let Some(last) = region.ends.len().checked_sub(1)
                && region.ends[last] == [head, tail]
                && region.arcs[last][0] == region.arcs[last][1]
            {
                (region.arcs[last][1], region.rooms[last][1]) = (arc as u32, capacity.clone());
            } else {
                region.arcs.push([arc as u32; 2]);
                region.ends.push([tail, head]);
                region.rooms.push([capacity.clone(), F::ZERO]);
            }
        }
        region.offers.sort_by(|one, other| one.price.cmp(&other.price));
        Some(region)
    }

    /// Takes the offers that balance the region, and routes all that can be. Those at the very price are lines from one
    /// more node, so that the flow shares among them as suits it.
    fn route(&mut self, problem: &Simplex<F, C>) -> Option<Adjacency> {
        let size = |offer: &Offer<F, C>| &problem.capacities[offer.arc];
        let mut needed = self.offers.iter().fold(F::ZERO, |sum, offer| sum.plus(&offer.taken));
        needed = self.excesses.iter().fold(needed, |sum, excess| sum.minus(excess));
        let mut offered = F::ZERO;
        let last = self.offers.iter().find(|offer| {
            offered = offered.plus(size(offer));
            offered >= needed
        });
        if needed < F::ZERO || offered < needed {
            return None;
        }
        self.price = last.map_or(&self.price, |offer| &offer.price).clone();

        let (hub, lines) = (self.nodes.len() as u32, self.ends.len());
        for offer in &mut self.offers {
            if offer.price == self.price {
                self.ends.push([hub, offer.node]);
                self.rooms.push([size(offer).minus(&offer.taken), offer.taken.clone()]);
            } else {
                let taken = size(offer).when(offer.price < self.price);
                let excess = &mut self.excesses[offer.node as usize];
                *excess = excess.plus(&taken).minus(&offer.taken);
                offer.taken = taken;
            }
            needed = needed.minus(&offer.taken);
        }
        self.excesses.push(needed);
        let graph = Adjacency::new(self.excesses.len(), &self.ends);
        settle(&graph, &mut self.rooms, &mut self.excesses);
        let tied = self.offers.iter_mut().filter(|offer| offer.price == self.price);
        tied.zip(&self.rooms[lines..]).for_each(|(offer, [_, taken])| offer.taken = taken.clone());
        Some(graph)
    }

    fn record(&self, problem: &Simplex<F, C>, hub: u32, guess: &mut Guess<F, C>) {
        for (&[ahead, back], [room, _]) in self.arcs.iter().zip(&self.rooms) {
            let flow = problem.capacities[ahead as usize].minus(room);
            guess.flows[back as usize] = flow.negated().greatest(&F::ZERO);
            guess.flows[ahead as usize] = flow.greatest(&F::ZERO);
        }
        for Offer { arc, taken, .. } in &self.offers {
            let brings = problem.links[*arc].tail == hub;
            guess.flows[*arc] =
                if brings { taken.clone() } else { problem.capacities[*arc].minus(taken) };
        }
        self.nodes.iter().for_each(|&node| guess.prices[node as usize] = self.price.clone());
    }

    /// The connected pieces, on either side of the cut, that do not balance yet.
    fn split(self, graph: &Adjacency) -> Vec<Self> {
        const NOWHERE: [u32; 2] = [u32::MAX; 2];
        let mut is_cheap: Vec<bool> = self.excesses.iter().map(|it| *it > F::ZERO).collect();
        let mut stack: Vec<usize> = (0..is_cheap.len()).filter(|&node| is_cheap[node]).collect();
        while let Some(node) = stack.pop() {
            for half in graph.leaving(node) {
                if !is_cheap[half.head()] && self.rooms.as_flattened()[half.id()] > F::ZERO {
                    is_cheap[half.head()] = true;
                    stack.push(half.head());
                }
            }
        }

        // Each node's piece, and its position there.
        let (count, mut pieces) = (self.nodes.len(), Vec::new());
        let mut places = vec![NOWHERE; count + 1];
        for start in (0..count).filter(|&node| self.excesses[node] != F::ZERO) {
            if places[start] != NOWHERE {
                continue;
            }
            places[start][0] = pieces.len() as u32;
            stack.push(start);
            while let Some(node) = stack.pop() {
                for other in graph.leaving(node).iter().map(|half| half.head()) {
                    if other < count
                        && places[other] == NOWHERE
                        && is_cheap[other] == is_cheap[start]
                    {
                        places[other][0] = pieces.len() as u32;
                        stack.push(other);
                    }
                }
            }
            pieces.push(Self::empty(self.price.clone()));
        }
        for ((node, excess), place) in self.nodes.into_iter().zip(self.excesses).zip(&mut places) {
            if let Some(piece) = pieces.get_mut(place[0] as usize) {
                place[1] = piece.nodes.len() as u32;
                piece.nodes.push(node);
                piece.excesses.push(excess);
            }
        }
        for ((arcs, ends), rooms) in self.arcs.into_iter().zip(self.ends).zip(self.rooms) {
            let (from, to) = (places[ends[0] as usize], places[ends[1] as usize]);
            if let Some(piece) = pieces.get_mut(from[0] as usize).filter(|_| from[0] == to[0]) {
                piece.arcs.push(arcs);
                piece.ends.push([from[1], to[1]]);
                piece.rooms.push(rooms);
            }
        }
        for offer in self.offers {
            let [piece, node] = places[offer.node as usize];
            let is_open = offer.price == self.price
                || (offer.price < self.price) == is_cheap[offer.node as usize];
            if let Some(piece) = pieces.get_mut(piece as usize).filter(|_| is_open) {
                piece.offers.push(Offer { node, ..offer });
            }
        }
        pieces
    }
}
