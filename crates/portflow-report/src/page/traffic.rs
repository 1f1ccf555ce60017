//! The fullest arcs, and those that set the peak.

use portflow::{Amount, Objective, Routing};
use serde::Serialize;

use super::changes::Ranking;
use crate::declared::Place;
use crate::marks::shares_of_peak;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Traffic {
    /// The greatest share of a capacity that is used.
    value: String,
    /// No routes have a lower peak. It is only known if the peak is what was made least.
    bound: Option<String>,
    demands: usize,
    total: String,
    overloaded: usize,
    fullest: Ranking,
    binding: Ranking,
}

impl Traffic {
    pub(crate) fn new(routing: &Routing) -> Self {
        let loading = routing.loading();
        let arcs = loading.arcs().map(|(arc, _)| (Place::Arc(arc.index()), loading.share(arc)));
        let nodes = loading.nodes().map(|(node, usage)| (Place::Node(node.index()), usage.share()));
        let used: Vec<_> = arcs.chain(nodes).filter(|(_, share)| share.is_positive()).collect();
        let is_least = routing.objective() == Objective::Utilisation;
        Self {
            value: routing.measures().utilisation().to_string(),
            bound: is_least.then(|| routing.bound().to_string()),
            demands: routing.demands().len(),
            total: routing.demands().iter().map(|it| it.amount()).sum::<Amount>().to_string(),
            overloaded: used.iter().filter(|(_, share)| *share > Amount::from(1)).count(),
            fullest: Ranking::greatest_first(used),
            binding: Ranking::greatest_first(shares_of_peak(routing)),
        }
    }
}
