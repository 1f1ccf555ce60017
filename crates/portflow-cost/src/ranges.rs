//! How far each arc's cost may move with the flow still the cheapest.
//!
//! The flow stays cheapest while no cycle through the arc pays. So each end of the range is the cost of the cheapest
//! detour between the arc's ends, whichever prices happen to prove the flow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use portflow_engine::{Error, Fallback, Settings};
use portflow_graph::{Arc, ArcId, DisjointSets};
use portflow_number::{Amount, CostShape, Interval};
use rayon::prelude::*;

use crate::detours;
use crate::model::{Model, cost_of, is_two_way};

/// Searches may look at each edge this often before all detours are found at once, as a narrow network allows.
const STEPS_PER_EDGE: u64 = 1 << 7;

/// A way for more flow: the other node, the edge, and what a unit costs beyond the prices.
type Opening = (usize, usize, Amount);

struct Detours {
    /// The openings that leave each node, and those that enter it.
    openings: [Vec<Vec<Opening>>; 2],
    /// Nodes of one group are joined by edges that are free both ways.
    groups: Vec<u32>,
    is_free: Vec<bool>,
}

pub(crate) fn of(
    model: &Model<'_>,
    flows: &[Amount],
    prices: &[Amount],
    settings: &Settings,
) -> Result<Vec<Option<Interval>>, Error> {
    let detours = Detours::new(model, flows, prices);
    let arcs = model.network.declared_arcs().len();
    settings.expect(arcs as u64);
    let fallback = Fallback::new(settings, STEPS_PER_EDGE * flows.len() as u64);
    let range = |edge: usize| {
        settings.check()?;
        settings.advance(1);
        let (arc, flow) = (model.network.arc(ArcId::new(edge)), &flows[edge]);
        let ([from, to], _) = model.edge(edge);
        let rise = &prices[to] - &prices[from];
        let detour = |way: usize, limit: &Amount| {
            if flow == limit {
                return Amount::INFINITY;
            } else if let Some(all) = fallback.tables(|| detours.of_all(model, settings)) {
                return all[edge][way].clone();
            }
            let (length, steps) = detours.shortest([[from, to], [to, from]][way], edge);
            fallback.spend(steps as u64);
            length
        };
        Ok(price_range(arc, flow, || {
            [&rise - detour(1, arc.bounds().upper()), &rise + detour(0, arc.bounds().lower())]
        }))
    };
    (0..arcs).into_par_iter().map(range).collect()
}

/// The range of an arc's one price, from the least that its slope may be above the flow, and the most below.
fn price_range(arc: Arc<'_>, flow: &Amount, slopes: impl Fn() -> [Amount; 2]) -> Option<Interval> {
    let cost = cost_of(arc);
    let CostShape::PerUnit(with, against) = cost.shape() else { return None };
    let (bounds, is_toll) = (arc.bounds(), with == against);
    if is_two_way(bounds) && !is_toll && *with != -against {
        return None;
    }
    let [least, most] = slopes();
    let [lower, upper] = if is_two_way(bounds) && is_toll {
        // A toll that is paid either way is convex only while it is not negative.
        let [lower, upper] = match flow.cmp(&Amount::ZERO) {
            std::cmp::Ordering::Greater => [least, most],
            std::cmp::Ordering::Less => [-most, -least],
            std::cmp::Ordering::Equal => [least.max(-most), Amount::INFINITY],
        };
        [lower.max(Amount::ZERO), upper]
    } else if bounds.upper().is_positive() || *with == -against && !is_toll {
        [least, most]
    } else {
        [-most, -least]
    };
    Interval::new(lower, upper).ok()
}

impl Detours {
    fn new(model: &Model<'_>, flows: &[Amount], prices: &[Amount]) -> Self {
        let nodes = model.node_count();
        let mut openings = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
        let (mut sets, mut is_free) = (DisjointSets::new(nodes), Vec::new());
        for (edge, flow) in flows.iter().enumerate() {
            let ([from, to], convex) = model.edge(edge);
            let (rise, [below, above]) = (&prices[to] - &prices[from], convex.slopes_around(flow));
            is_free.push(below.is_some() && below == above);
            if is_free[edge] {
                sets.union(from as u32, to as u32);
            }
            let ways = [
                above.map(|up| (from, to, up - &rise)),
                below.map(|down| (to, from, &rise - down)),
            ];
            for (tail, head, length) in ways.into_iter().flatten() {
                openings[0][tail].push((head, edge, length.clone()));
                openings[1][head].push((tail, edge, length));
            }
        }
        Self { openings, groups: (0..nodes as u32).map(|node| sets.find(node)).collect(), is_free }
    }

    /// Each edge's detours forwards and backwards, unless the network is too wide.
    fn of_all(&self, model: &Model<'_>, settings: &Settings) -> Option<Vec<[Amount; 2]>> {
        let ends = |edge: usize| model.edge(edge).0.map(|end| end as u32);
        let ends: Vec<[u32; 2]> = (0..self.is_free.len()).map(ends).collect();
        let mut lengths = vec![[Amount::INFINITY; 2]; ends.len()];
        for (tail, openings) in self.openings[0].iter().enumerate() {
            for (_, edge, length) in openings {
                lengths[*edge][usize::from(ends[*edge][0] as usize != tail)] = length.clone();
            }
        }
        detours::of_all(self.groups.len(), &ends, &lengths, settings)
    }

    /// The length of the shortest way between two nodes that avoids an edge, by Dijkstra's method from both ends, and the
    /// steps that it took.
    fn shortest(&self, ends: [usize; 2], avoided: usize) -> (Amount, usize) {
        // Unless the edge itself is what holds its group together, a group is as good as one node.
        let place = |node: usize| {
            if self.is_free[avoided] { node as u32 } else { self.groups[node] }
        };
        if place(ends[0]) == place(ends[1]) {
            return (Amount::ZERO, 0);
        }
        let start = |key| HashMap::from_iter([(key, Amount::ZERO)]);
        let mut distances = ends.map(|end| start(end as u32));
        let mut nearest = ends.map(|end| start(place(end)));
        let mut heaps = ends.map(|end| BinaryHeap::from([Reverse((Amount::ZERO, end))]));
        let (mut best, mut work) = (Amount::INFINITY, [0, 0]);
        while let [Some(Reverse(ahead)), Some(Reverse(behind))] =
            heaps.each_ref().map(BinaryHeap::peek)
            && &ahead.0 + &behind.0 < best
        {
            let after = |side: usize, node: usize| work[side] + self.openings[side][node].len();
            let side = usize::from(after(1, behind.1) < after(0, ahead.1));
            let Some(Reverse((distance, node))) = heaps[side].pop() else { break };
            if distance > distances[side][&(node as u32)] {
                continue;
            }
            work[side] += self.openings[side][node].len() + 1;
            for (other, edge, length) in &self.openings[side][node] {
                let further = &distance + length;
                let known = distances[side].get(&(*other as u32));
                if *edge == avoided || further >= best || known.is_some_and(|old| *old <= further) {
                    continue;
                }
                if let Some(rest) = nearest[1 - side].get(&place(*other)) {
                    best = best.min(&further + rest);
                }
                let near = nearest[side].entry(place(*other)).or_insert(Amount::INFINITY);
                *near = further.clone().min(near.clone());
                distances[side].insert(*other as u32, further.clone());
                heaps[side].push(Reverse((further, *other)));
            }
        }
        (best, work[0] + work[1])
    }
}
