//! Rankings of losses and upgrades, in which each row has the answer for the changed network.

use portflow::{Amount, ArcId, Contingency, Effect, Interval, Network, Shortfall, Upgrade};
use portflow_ask::text::{counted, figure};

use super::{Panel, Row, View};
use crate::Result;
use crate::asking::Asking;
use crate::declared::Declared;
use crate::marks::Marks;

/// Under physics each loss may take a linear program, which on a larger network keeps a page waiting for minutes.
const MOST_ARCS_UNDER_PHYSICS: usize = 1000;

pub(super) type Ask = fn(&Asking, Declared<'_>) -> Result<Marks>;

pub(super) fn unserved(asking: &Asking, network: Declared<'_>) -> Result<Marks> {
    Ok(asking.demand(network)?.0)
}

/// The panel that stands in for the outages where they would take too long. `command` lists them.
pub(super) fn out_of_reach(
    asking: &Asking,
    network: Declared<'_>,
    id: &'static str,
    command: &str,
) -> Option<Panel> {
    let note = format!(
        "On so large a network they are left out. Run portflow {command} --physics, or portflow screen."
    );
    (asking.physics && network.arc_count() > MOST_ARCS_UNDER_PHYSICS)
        .then(|| Panel::new(id, "Worst outages", note))
}

/// The loss of each arc that can fail.
pub(super) fn real_losses(network: Declared<'_>) -> Vec<Contingency> {
    network
        .arcs()
        .map(|arc| arc.id())
        .filter(|&arc| network.is_real(arc))
        .map(Contingency::Arc)
        .collect()
}

pub(super) fn lost_arc<T>(effect: &Effect<T>) -> ArcId {
    effect.lost().named_arcs()[0]
}

/// `Losing any one of 3 arcs` and what that does.
pub(super) fn losing(count: usize, effect: &str) -> String {
    format!(
        "Losing {}{} {effect}.",
        if count > 1 { "any one of " } else { "" },
        counted(count, "arc")
    )
}

/// The marks of what `ask` answers with some arcs closed.
pub(super) fn without(
    network: Declared<'_>,
    lost: &[ArcId],
    ask: impl FnOnce(Declared<'_>) -> Result<Marks>,
) -> Result<(Marks, View)> {
    let mut damaged = network.whole.clone();
    lost.iter().for_each(|&arc| damaged.set_bounds(arc, Interval::ZERO));
    let damaged = Declared::new(&damaged);
    let marks = Marks { lost: lost.iter().map(|arc| arc.index()).collect(), ..ask(damaged)? };
    let view = View::new(damaged, &marks);
    Ok((marks, view))
}

pub(super) fn imbalance(left: &Shortfall) -> Amount {
    left.unserved() + left.stranded()
}

/// Lists losses with what each leaves unserved and stranded.
pub(super) fn by_shortfall(
    asking: &Asking,
    network: Declared<'_>,
    panel: Panel,
    worst: &[&Effect<Shortfall>],
) -> Result<Panel> {
    let row = |effect: &&Effect<Shortfall>| {
        let place = network.place(lost_arc(effect));
        let Some(left) = effect.left() else {
            return Row {
                place: Some(place),
                text: "infeasible".into(),
                is_bad: true,
                ..Row::default()
            };
        };
        let text = match left.stranded().is_zero() {
            true => figure(left.unserved()),
            false => {
                format!("{}, and {} stranded", figure(left.unserved()), figure(left.stranded()))
            }
        };
        Row::at(place, text, &imbalance(left)).bad_if(!left.unserved().is_zero())
    };
    let view =
        |row: usize| without(network, &[lost_arc(worst[row])], |damaged| unserved(asking, damaged));
    (panel.ranking(["Without", "Unserved in all"], worst.iter().map(row))).with_views(
        asking.affordable(network),
        |row| {
            // Closing a port takes its own demand or forced production away, so such a map would show too little.
            let arc = network.whole.arc(lost_arc(worst[row]));
            let is_firm = arc.port().is_some()
                && (arc.bounds().lower().is_positive() || arc.bounds().upper().is_negative());
            (!is_firm).then(|| Ok(view(row)?.1)).transpose()
        },
    )
}

/// Ranks upgrades as `outages --upgrades` does. `aim` is what one does, such as `raises the greatest flow`.
pub(super) fn upgrades(
    asking: &Asking,
    network: Declared<'_>,
    [id, aim, column, otherwise]: [&'static str; 4],
    upgrades: &[Upgrade],
    ask: Ask,
) -> Result<Panel> {
    let note = match upgrades.len() {
        0 => format!("No upgrade of a single arc {aim}{otherwise}."),
        count => format!(
            "An upgrade of {}{} {aim}, by up to the gain shown. Choose one to see it built.",
            if count > 1 { "any one of " } else { "" },
            counted(count, "arc")
        ),
    };
    let row = |it: &Upgrade| {
        Row::at(
            network.place(it.arc()),
            format!("+{}", figure(it.gain()).replace("inf", "∞")),
            it.gain(),
        )
    };
    let view = |row: usize| {
        // Under physics a unit of gain may need many units of capacity.
        let (arc, by) = (
            upgrades[row].arc(),
            if asking.physics { &Amount::INFINITY } else { upgrades[row].gain() },
        );
        let words = if by.is_finite() {
            format!("raised by {}", figure(by))
        } else {
            "unlimited".to_owned()
        };
        let wider = widened(network.whole, arc, by);
        let wider = Declared::new(&wider);
        let marks = Marks { upgraded: Some((network.place(arc), words)), ..ask(asking, wider)? };
        Ok(Some(View::new(wider, &marks)))
    };
    let panel = Panel::new(id, "What to upgrade", note)
        .ranking(["Upgrade", column], upgrades.iter().map(row));
    panel.with_views(asking.affordable(network), view)
}

/// With an arc's upper bound raised, and its lower bound lowered as much if that is negative.
fn widened(network: &Network, arc: ArcId, by: &Amount) -> Network {
    let bounds = network.arc(arc).bounds();
    let lower = bounds.lower();
    let lower = if lower.is_negative() { lower - by } else { lower.clone() };
    let mut upgraded = network.clone();
    upgraded.set_bounds(arc, Interval::new(lower, bounds.upper() + by).expect("it only widens"));
    upgraded
}
