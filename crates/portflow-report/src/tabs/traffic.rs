//! The fullest arcs, and those worth upgrading.

use portflow::physics::rounded;
use portflow::{Amount, Bottleneck, Equilibrium, Loading, Objective, Routing, ShortestPaths};
use portflow_ask::text::{counted, estimate, figure, percent, routing_summary};

use super::{Panel, Row, Tab};
use crate::Subject;
use crate::declared::{Declared, Place};
use crate::marks::{Account, Disc, Discs, Marks, Reason};
use crate::text::sentences;

/// The id of the tab of an equilibrium.
pub(crate) const ROADS: &str = "roads";
/// A search that ends at its gap leaves gains of this share of the best on arcs that set nothing.
const SLIGHT: f64 = 1e-4;

/// Adds the ranking of loads, and the peak as the headline.
pub(super) fn with_fullest(
    tab: Tab,
    heading: &'static str,
    mut note: String,
    fullest: &[(Place, Amount)],
) -> Tab {
    let is_over = |share: &Amount| *share > Amount::from(1);
    let over = fullest.partition_point(|(_, share)| is_over(share));
    if over > 0 {
        note += &format!(" Over 100%: {}.", counted(over, "arc"));
    }
    let row = |(place, share): &(Place, Amount)| {
        Row::at(*place, percent(share), share).bad_if(is_over(share))
    };
    let peak = fullest.first().map_or(Amount::ZERO, |(_, share)| share.clone());
    let panel = Panel::new("fullest", heading, note)
        .ranking(["Fullest arcs", "Load"], fullest.iter().map(row));
    tab.headline("Peak load", &percent(&peak), over > 0).with([panel])
}

/// Arcs and nodes together.
fn fullest(network: Declared<'_>, marks: &Marks, loading: &Loading) -> Vec<(Place, Amount)> {
    let mut used = marks.fullest(network);
    let nodes = loading.nodes().map(|(node, usage)| (Place::Node(node.index()), usage.share()));
    used.extend(nodes.filter(|(_, share)| share.is_positive()));
    used.sort_by(|a, b| b.1.cmp(&a.1));
    used
}

pub(crate) fn of_routing(network: Declared<'_>, routing: &Routing) -> (Marks, Tab) {
    let place = |(what, gain)| match what {
        Bottleneck::Arc(arc) => Some((Place::Arc(arc.index()), gain)),
        Bottleneck::Node(node) => Some((Place::Node(node.index()), gain)),
        _ => None,
    };
    let mut gains: Vec<(Place, f64)> = routing.upgrades().into_iter().filter_map(place).collect();
    let best = gains.first().map_or(0.0, |&(_, gain)| gain);
    gains.retain(|&(_, gain)| gain >= SLIGHT * best);

    let mut marks = Marks { caption: caption(routing), ..Marks::of_loading(routing.loading()) };
    let fullest = fullest(network, &marks, routing.loading());
    marks.discs = vec![Discs::new(
        Disc::Unserved,
        routing.demands().iter().map(|it| (it.to(), it.unserved())),
    )];
    marks.account = Account::of_fullest(&fullest);
    // Under the other objectives so many arcs gain something that marks would hide the loads.
    if routing.objective() == Objective::Utilisation {
        marks.proof.reason = Reason::Traffic;
        for &(place, _) in &gains {
            match place {
                Place::Arc(arc) => marks.proof.arcs.push(arc),
                Place::Node(node) => marks.proof.full_nodes.push(node),
            }
        }
        marks.proof.arcs.sort_unstable();
        marks.proof.full_nodes.sort_unstable();
        let share = |place| {
            fullest.iter().find(|it| it.0 == place).map(|it| percent(&it.1)).unwrap_or_default()
        };
        marks.account = Account::listing(
            "The peak is set by",
            gains.iter().map(|&(place, _)| (place, share(place))),
        );
    }

    let tab = Tab::new(Subject::Traffic.id(), "Traffic", network, &marks);
    let mut tab =
        with_fullest(tab, "Does the traffic fit?", sentences(&routing_summary(routing)), &fullest);
    let is_throughput = routing.objective() == Objective::Throughput;
    if is_throughput {
        let missing: Amount = routing.demands().iter().map(|it| it.unserved()).sum();
        tab = tab.headline("Not delivered", &figure(&missing), routing.fits() == Some(false));
    }
    let change = if is_throughput { "rise" } else { "fall" };
    let note = format!(
        "The estimated {change} in {} for each unit of capacity that is added.",
        routing.objective()
    );
    let row = |&(place, gain): &(Place, f64)| Row {
        place: Some(place),
        text: estimate(gain),
        bars: vec![[0.0, gain]],
        ..Row::default()
    };
    let upgrades = Panel::new("upgrades", "What to upgrade", note)
        .ranking(["Upgrade", "Gain for a unit"], gains.iter().map(row));
    (marks, tab.with(Some(upgrades).filter(|it| !it.is_empty())))
}

fn caption(routing: &Routing) -> String {
    let peak = percent(routing.measures().utilisation());
    let value = figure(routing.value());
    let total = || figure(&routing.demands().iter().map(|demand| demand.amount()).sum());
    match (routing.objective(), routing.fits()) {
        (Objective::Utilisation, Some(fits)) => fit(fits, &peak),
        (Objective::Utilisation, None) => format!("The best routes so far peak at {peak}"),
        (Objective::Throughput, Some(true)) => {
            format!("The traffic fits: all {} is delivered", total())
        }
        (Objective::Throughput, Some(false)) => {
            format!("The traffic does not fit: {value} of {} is delivered", total())
        }
        (Objective::Throughput, None) => {
            format!("The best routes so far deliver {value} of {}", total())
        }
        (Objective::Cost, _) => format!("Routes that cost {value}, with a peak load of {peak}"),
        (Objective::Hops, _) => format!("Routes of {value} hops, with a peak load of {peak}"),
        (Objective::Delay, _) => {
            format!("Routes with a delay of {value} and a peak load of {peak}")
        }
        _ => format!("Routes with a peak load of {peak}"),
    }
}

fn fit(fits: bool, peak: &str) -> String {
    match fits {
        true => format!("The traffic fits, with a peak load of {peak}"),
        false => format!("The traffic does not fit: the peak load is {peak}"),
    }
}

pub(super) fn of_shortest_paths(
    network: Declared<'_>,
    paths: &ShortestPaths,
    summary: String,
) -> (Marks, Tab) {
    let mut marks = Marks::of_loading(paths.loading());
    let fullest = fullest(network, &marks, paths.loading());
    marks.caption =
        format!("{} on shortest paths", fit(paths.fits(), &percent(paths.utilisation())));
    marks.account = Account::of_fullest(&fullest);
    let tab = Tab::new(Subject::Traffic.id(), "Traffic", network, &marks);
    (marks, with_fullest(tab, "Does the traffic fit?", summary, &fullest))
}

pub(super) fn of_roads(
    network: Declared<'_>,
    traffic: &Equilibrium,
    summary: String,
) -> (Marks, Tab) {
    let mut marks = Marks::of_roads(traffic);
    let fullest = marks.fullest(network);
    let total = figure(&rounded(traffic.total_time(), 0.0));
    marks.caption = match traffic.value() == traffic.total_time() {
        true => format!("The least total travel time is {total}"),
        false => format!("In equilibrium the total travel time is {total}"),
    };
    marks.account = Account::of_fullest(&fullest);

    let delays = traffic
        .arcs()
        .map(|(arc, ways)| (arc, ways.iter().map(|way| way.load() * way.delay()).sum::<f64>()));
    let mut delays = Vec::from_iter(delays.filter(|&(_, delay)| delay > 0.0));
    delays.sort_by(|a, b| b.1.total_cmp(&a.1));
    let row = |&(arc, delay): &(_, f64)| {
        Row::at(network.place(arc), estimate(delay), &rounded(delay, 0.0))
    };
    let note = "Each arc’s load, times how much longer it takes than when it is empty.";
    let delays = Panel::new("delays", "Where time is lost", note)
        .ranking(["Arc", "Delay in all"], delays.iter().map(row));
    let tab = with_fullest(Tab::new(ROADS, "Traffic", network, &marks), "Loads", summary, &fullest);
    (marks, tab.headline("Total time", &total, false).with([delays]))
}
