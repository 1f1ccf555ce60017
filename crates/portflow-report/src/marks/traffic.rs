//! The marks of traffic between origins and destinations.

use portflow::{Amount, Loading, Objective, Routing, Usage};

use super::{Marks, Proof, Reason, totals_at};
use crate::declared::Place;
use portflow_ask::text::{figure, percent};

/// What traffic puts on an arc, besides the flow in its fuller direction.
#[derive(Debug, Clone)]
pub(crate) struct Lanes {
    /// How full the arc is.
    pub(crate) share: Amount,
    pub(crate) oncoming: Amount,
}

impl Marks {
    pub(crate) fn of_routing(routing: &Routing) -> Self {
        let loading = routing.loading();
        let (flows, lanes) = (loading.arcs())
            .map(|(arc, [with, against])| {
                let is_backwards = (against.share(), against.load()) > (with.share(), with.load());
                let (flow, oncoming) = match is_backwards {
                    true => (-against.load(), with.load().clone()),
                    false => (with.load().clone(), against.load().clone()),
                };
                (flow, Lanes { share: loading.share(arc), oncoming })
            })
            .unzip();
        let mut proof = Proof { reason: Reason::Traffic, ..Proof::default() };
        for (place, _) in shares_of_peak(routing) {
            match place {
                Place::Arc(arc) => proof.arcs.push(arc),
                Place::Node(node) => proof.full_nodes.push(node),
            }
        }
        let unserved = totals_at(routing.demands().iter().map(|it| (it.to(), it.unserved())));
        Self { caption: caption(routing), flows, lanes, proof, unserved, ..Self::default() }
    }
}

fn caption(routing: &Routing) -> String {
    let peak = percent(routing.measures().utilisation());
    let value = figure(routing.value());
    match (routing.objective(), routing.fits()) {
        (Objective::Utilisation, Some(true)) => {
            format!("The traffic fits, with a peak load of {peak}")
        }
        (Objective::Utilisation, Some(false)) => {
            format!("The traffic does not fit: the peak load is {peak}")
        }
        (Objective::Utilisation, None) => format!("The best routes so far peak at {peak}"),
        (Objective::Throughput, _) => {
            let total = routing.demands().iter().map(|demand| demand.amount()).sum();
            format!("Delivered: {value} of {}", figure(&total))
        }
        (Objective::Cost, _) => format!("Routes that cost {value}, with a peak load of {peak}"),
        (Objective::Hops, _) => format!("Routes of {value} hops, with a peak load of {peak}"),
        (Objective::Delay, _) => {
            format!("Routes with a delay of {value} and a peak load of {peak}")
        }
        _ => format!("Routes with a peak load of {peak}"),
    }
}

/// The capacities that prove the least peak, each with its share in that proof. Arcs ascend, and then nodes.
pub(crate) fn shares_of_peak(routing: &Routing) -> Vec<(Place, Amount)> {
    /// A search that ends at its gap leaves slight lengths on arcs that set nothing.
    const SLIGHT: i32 = 10_000;
    if routing.objective() != Objective::Utilisation {
        return Vec::new();
    }
    let rooms = rooms(routing.loading());
    let total: Amount = rooms.iter().map(|(_, room)| room).sum();
    let counts = |(_, room): &(Place, Amount)| room * &Amount::from(SLIGHT) >= total;
    let share = |(place, room): (Place, Amount)| Some((place, room.checked_div(&total)?));
    rooms.into_iter().filter(counts).filter_map(share).collect()
}

/// Each capacity times its length, where that is not zero.
fn rooms(loading: &Loading) -> Vec<(Place, Amount)> {
    let room = |usage: &Usage| usage.length().checked_mul(usage.capacity()).unwrap_or_default();
    let arcs = loading.arcs().map(|(arc, ways)| {
        let [with, against] = ways.each_ref().map(room);
        let room = if loading.is_shared() { with.max(against) } else { with + against };
        (Place::Arc(arc.index()), room)
    });
    let nodes = loading.nodes().map(|(node, usage)| (Place::Node(node.index()), room(usage)));
    arcs.chain(nodes).filter(|(_, room)| room.is_positive()).collect()
}
