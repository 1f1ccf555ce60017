//! Arcs in order of importance, and the network with one of them changed.

use portflow::{Amount, ArcId, Error, Interval, Network};
use rayon::prelude::*;
use serde::Serialize;

use super::view::{View, affordable};
use crate::declared::Declared;
use crate::marks::Marks;

/// The most rows that a ranking lists.
pub(super) const SHOWN: usize = 20;

/// The first of `count` arcs, each with an amount.
#[derive(Serialize)]
pub(super) struct Ranking {
    count: usize,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    place: Place,
    amount: String,
    /// The answer once that arc has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<View>,
}

/// An arc as its user knows it: one that enforces a node's capacity is that node.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Place {
    Arc(usize),
    Node(usize),
}

impl Ranking {
    pub(super) fn new(network: Declared<'_>, arcs: &[(ArcId, Amount)]) -> Self {
        let row = |(arc, amount): &(ArcId, Amount)| {
            let arc = network.whole.arc(*arc);
            let node = network.ends(arc)[0].filter(|_| arc.is_auxiliary());
            let place = node.map_or(Place::Arc(arc.id().index()), Place::Node);
            Row { place, amount: amount.to_string(), view: None }
        };
        Self { count: arcs.len(), rows: arcs.iter().take(SHOWN).map(row).collect() }
    }

    /// Each row also has what `ask` answers once `change` has been made to its arc.
    pub(super) fn with_views(
        network: Declared<'_>,
        arcs: &[(ArcId, Amount)],
        change: fn(&Network, ArcId, &Amount) -> Network,
        ask: impl Fn(Declared<'_>) -> Result<Marks, Error> + Sync,
    ) -> Result<Self, Error> {
        let mut ranking = Self::new(network, arcs);
        ranking.rows.truncate(affordable(network));
        ranking.rows.par_iter_mut().zip(arcs).try_for_each(|(row, (arc, amount))| {
            let changed = change(network.whole, *arc, amount);
            let changed = Declared::new(&changed);
            ask(changed).map(|marks| row.view = Some(View::new(changed, &marks)))
        })?;
        Ok(ranking)
    }
}

pub(super) fn without(network: &Network, lost: ArcId) -> Network {
    let mut damaged = network.clone();
    damaged.set_bounds(lost, Interval::ZERO);
    damaged
}

/// With an arc's upper bound raised, and its lower bound lowered as much if that is negative.
pub(super) fn widened(network: &Network, arc: ArcId, by: &Amount) -> Network {
    let bounds = network.arc(arc).bounds();
    let lower = bounds.lower();
    let lower = if lower.is_negative() { lower - by } else { lower.clone() };
    let mut upgraded = network.clone();
    upgraded.set_bounds(arc, Interval::new(lower, bounds.upper() + by).expect("it only widens"));
    upgraded
}
