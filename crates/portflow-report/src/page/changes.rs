//! Arcs in order of importance, and the network with one of them changed.

use portflow::{Amount, ArcId, Error, Interval, Network, Upgrade};
use rayon::prelude::*;
use serde::Serialize;

use super::view::{View, affordable};
use crate::declared::{Declared, Place};
use crate::marks::Marks;

/// The most rows that a ranking lists.
pub(super) const SHOWN: usize = 20;

/// The first of `count` arcs, each with an amount.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Ranking {
    count: usize,
    rows: Vec<Row>,
}

#[derive(Debug, Clone, Serialize)]
struct Row {
    #[serde(flatten)]
    place: Place,
    amount: String,
    /// The answer once that arc has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    view: Option<View>,
}

impl Ranking {
    fn new(places: impl ExactSizeIterator<Item = (Place, Amount)>) -> Self {
        let row = |(place, amount): (Place, Amount)| Row {
            place,
            amount: amount.to_string(),
            view: None,
        };
        Self { count: places.len(), rows: places.take(SHOWN).map(row).collect() }
    }

    pub(super) fn greatest_first(mut places: Vec<(Place, Amount)>) -> Self {
        places.sort_by(|a, b| b.1.cmp(&a.1));
        Self::new(places.into_iter())
    }

    /// Each row also has what `ask` answers once `change` has been made to its arc.
    pub(super) fn with_views(
        network: Declared<'_>,
        arcs: &[(ArcId, Amount)],
        change: fn(&Network, ArcId, &Amount) -> Network,
        ask: impl Fn(Declared<'_>) -> Result<Marks, Error> + Sync,
    ) -> Result<Self, Error> {
        let mut ranking =
            Self::new(arcs.iter().map(|(arc, amount)| (network.place(*arc), amount.clone())));
        ranking.rows.truncate(affordable(network));
        ranking.rows.par_iter_mut().zip(arcs).try_for_each(|(row, (arc, amount))| {
            let changed = change(network.whole, *arc, amount);
            let changed = Declared::new(&changed);
            ask(changed).map(|marks| row.view = Some(View::new(changed, &marks)))
        })?;
        Ok(ranking)
    }
}

/// The upgrades that could be built.
pub(super) fn real_gains(network: Declared<'_>, upgrades: &[Upgrade]) -> Vec<(ArcId, Amount)> {
    let real = upgrades.iter().filter(|upgrade| network.is_real(upgrade.arc()));
    real.map(|upgrade| (upgrade.arc(), upgrade.gain().clone())).collect()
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
