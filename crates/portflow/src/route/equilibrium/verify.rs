//! Checks an assignment by its definitions alone. It shares no code with the search.

use portflow_route::{Assignment, Principle};

use super::{Equilibrium, Road, RoadUse};
use crate::route::traffic::Traffic;
use crate::route::verify::{Halt, float_need};

/// The share by which two floats that should be equal may differ.
const TOLERANCE: f64 = 1e-9;

fn is_close(a: f64, b: f64, size: f64) -> bool {
    (a - b).abs() <= TOLERANCE * size
}

/// Whether each origin's traffic delivers its demands, the loads attain the value, and their times prove the bound.
pub(super) fn holds(
    traffic: &Traffic,
    roads: &[Road],
    principle: Principle,
    found: &Assignment,
    answer: &Equilibrium,
    halt: Halt<'_>,
) -> bool {
    // The value's derivative by a load, and a load's term of the value.
    let terms = |arc: usize, way: &RoadUse| {
        let (free, delay, degree) = (way.free_time, way.delay(), roads[arc].power + 1.0);
        match principle {
            Principle::System => [free + degree * delay, way.load * way.time],
            _ => [way.time, way.load * (free + delay / degree)],
        }
    };
    let (mut value, mut spent) = (0.0, 0.0);
    for (arc, (_, ways)) in answer.arcs.iter().enumerate() {
        for way in ways {
            let [slope, term] = terms(arc, way);
            (value, spent) = (value + term, spent + slope * way.load);
        }
    }
    let is_proven = || {
        let need = float_need(traffic, |arc, way| terms(arc, &answer.arcs[arc].1[way])[0], halt);
        need.is_some_and(|need| answer.bound <= value - spent + need + TOLERANCE * spent)
    };
    let travelled: f64 = answer.demands().map(|(it, time)| it.amount().to_f64() * time).sum();
    (answer.bound == 0.0 || is_proven())
        && delivers(traffic, found, answer)
        && is_close(value, answer.value, value)
        && is_close(travelled, answer.total_time(), travelled)
}

fn delivers(traffic: &Traffic, found: &Assignment, answer: &Equilibrium) -> bool {
    let mut unsent = vec![Vec::new(); traffic.is_zone.len()];
    for (from, to, amount) in &traffic.demands {
        unsent[from.index()].push((to.index(), amount.to_f64()));
    }
    let closed = traffic.node_capacities.iter().filter(|(_, capacity)| capacity.is_zero());
    let mut is_closed = vec![false; traffic.is_zone.len()];
    closed.for_each(|(node, _)| is_closed[node.index()] = true);
    let mut loads = vec![[0.0; 2]; traffic.links.len()];
    for (origin, flows) in found.flows() {
        let mut owed = vec![0.0; traffic.is_zone.len()];
        for (to, amount) in std::mem::take(&mut unsent[origin]) {
            owed[to] += amount;
            owed[origin] -= amount;
        }
        let sent = -owed[origin];
        for (arc, is_against, flow) in flows {
            let way = usize::from(is_against);
            let Some(link) = &traffic.links[arc] else { return false };
            let (from, to) = (link.ends[way], link.ends[1 - way]);
            let is_barred =
                (traffic.is_zone[from] && from != origin) || is_closed[from] || is_closed[to];
            if is_barred || link.capacities[way].is_zero() || flow < 0.0 {
                return false;
            }
            owed[from] += flow;
            owed[to] -= flow;
            loads[arc][way] += flow;
        }
        if !owed.iter().all(|&left| is_close(left, 0.0, sent)) {
            return false;
        }
    }
    let mut stated = answer.arcs.iter().flat_map(|(_, ways)| ways).zip(loads.as_flattened());
    unsent.iter().all(Vec::is_empty) && stated.all(|(way, &load)| is_close(way.load, load, load))
}
