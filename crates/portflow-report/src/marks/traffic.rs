//! How full each arc is, and the marks of traffic between origins and destinations.

use portflow::physics::rounded;
use portflow::{Amount, Arc, Equilibrium, Loading};
use portflow_ask::text::percent;

use super::{Account, Marks, limit};
use crate::declared::{Declared, Place};

/// What an arc carries, besides the flow in its fuller direction.
#[derive(Debug, Clone)]
pub(crate) struct Lanes {
    /// How full the arc is.
    pub(crate) share: Amount,
    pub(crate) oncoming: Amount,
}

impl Lanes {
    /// A share is good to a millionth, so that rounding overloads nothing.
    pub(crate) fn of_float(arc: Arc<'_>, flow: f64) -> Self {
        let share = flow.abs() / limit(arc.bounds(), flow < 0.0).to_f64();
        Self {
            share: if share.is_finite() { rounded(share, 1e3) } else { Amount::ZERO },
            oncoming: Amount::ZERO,
        }
    }

    /// The flow in the fuller of two directions, each given as its share and its load.
    fn of_ways([with, against]: [(Amount, Amount); 2], share: Amount) -> (Amount, Self) {
        let (flow, oncoming) =
            if against > with { (-against.1, with.1) } else { (with.1, against.1) };
        (flow, Self { share, oncoming })
    }
}

impl Account {
    pub(crate) fn of_fullest(fullest: &[(Place, Amount)]) -> Self {
        Self::listing(
            "The fullest are",
            fullest.iter().take(3).map(|(place, share)| (*place, percent(share))),
        )
    }
}

impl Marks {
    pub(crate) fn of_loading(loading: &Loading) -> Self {
        let (flows, lanes) = (loading.arcs())
            .map(|(arc, ways)| {
                Lanes::of_ways(
                    ways.each_ref().map(|way| (way.share(), way.load().clone())),
                    loading.share(arc),
                )
            })
            .unzip();
        Self { flows, lanes, ..Self::default() }
    }

    pub(crate) fn of_roads(traffic: &Equilibrium) -> Self {
        let (flows, lanes) = (traffic.arcs())
            .map(|(_, ways)| {
                let ways = ways
                    .each_ref()
                    .map(|way| (rounded(way.share(), 1.0), rounded(way.load(), 1e4 * way.load())));
                let share = ways[0].0.clone().max(ways[1].0.clone());
                Lanes::of_ways(ways, share)
            })
            .unzip();
        Self { flows, lanes, ..Self::default() }
    }

    /// The arcs in use, each with how full it is, the fullest first.
    pub(crate) fn fullest(&self, network: Declared<'_>) -> Vec<(Place, Amount)> {
        let used = network
            .arcs()
            .zip(&self.lanes)
            .filter(|(arc, it)| it.share.is_positive() && arc.port().is_none());
        let mut used =
            Vec::from_iter(used.map(|(arc, it)| (Place::Arc(arc.id().index()), it.share.clone())));
        used.sort_by(|a, b| b.1.cmp(&a.1));
        used
    }
}
