//! Routes as a person reads them.

use std::cmp::Reverse;
use std::fmt::Display;
use std::io::{self, Write};

use portflow::{
    Amount, Bottleneck, Delivery, Loading, Network, Objective, Route, Routing, Unroutable, Usage,
};

use crate::text::{
    Page, arc_name, counted, estimate, listing, node_name, number, percent, printable, short_name,
};

/// The lines of each list where lists are shortened. There are up to four lists, and they should share a screen.
const TOP: usize = 10;

/// The first lines of the answer: the value, and whether the demands fit.
pub fn routing_summary(routing: &Routing) -> String {
    let mut text = Vec::new();
    summary(&mut Page::new(&mut text, 0, None), routing).expect("memory takes any text");
    String::from_utf8_lossy(&text).into_owned()
}

pub(super) fn summary(page: &mut Page<'_>, routing: &Routing) -> io::Result<()> {
    let (objective, value, bound) = (routing.objective(), routing.value(), routing.bound());
    let [best, better] =
        if objective == Objective::Throughput { ["most", "more"] } else { ["least", "less"] };
    write!(page, "{objective}: {}", number(value))?;
    if value == bound {
        writeln!(page, ", the {best} possible")?;
    } else {
        let open = if routing.is_within_gap() { "" } else { " (the gap is open)" };
        writeln!(page, "; no routes have {better} than {}{open}", number(bound))?;
    }
    writeln!(
        page,
        "{}, on {}",
        totals(routing.demands().iter()),
        counted(routing.routes().len(), "route")
    )?;
    match routing.fits() {
        fits if objective == Objective::Utilisation => fit(page, fits, value),
        None => fit(page, None, value),
        Some(false) => {
            let total: Amount = routing.demands().iter().map(Delivery::amount).sum();
            writeln!(page, "they do not fit: {} is not delivered", number(&(total - value)))
        }
        Some(true) if !value.is_finite() => writeln!(page, "they fit, but fill some arc"),
        Some(true) => Ok(()),
    }
}

/// `3 demands, 115 in all`.
pub(super) fn totals<'a>(demands: impl ExactSizeIterator<Item = &'a Delivery>) -> String {
    let count = counted(demands.len(), "demand");
    format!("{count}, {} in all", number(&demands.map(Delivery::amount).sum()))
}

/// Whether demands with this utilisation fit, and up to what size.
pub(super) fn fit(page: &mut Page<'_>, fits: Option<bool>, utilisation: &Amount) -> io::Result<()> {
    match (fits, Amount::from(1).checked_div(utilisation).as_ref().map(number)) {
        (None, _) => writeln!(page, "it is not yet known whether they fit"),
        (Some(true), Some(factor)) => {
            writeln!(page, "they fit, and would at {factor} times the size")
        }
        (Some(false), Some(factor)) => {
            writeln!(page, "they do not fit, but would at {factor} times the size")
        }
        (_, None) => Ok(()),
    }
}

/// A float, without the last digits that rounding has spoilt.
pub(super) fn float(value: f64) -> String {
    number(&format!("{value:.9e}").parse().unwrap_or_default())
}

/// Shortens the lists that follow, unless all is wanted.
pub(super) fn share_screen(page: &mut Page<'_>) {
    if page.rows < usize::MAX {
        page.rows = TOP;
    }
}

pub(super) fn fullest(page: &mut Page<'_>, network: &Network, loading: &Loading) -> io::Result<()> {
    share_screen(page);
    let arcs =
        loading.arcs().map(|(arc, ways)| (Bottleneck::Arc(arc), loading.share(arc), loads(ways)));
    let nodes = loading.nodes().map(|(node, it)| (Bottleneck::Node(node), it.share(), load(it)));
    let mut fullest: Vec<_> =
        arcs.chain(nodes).filter(|(_, share, _)| share.is_positive()).collect();
    fullest.sort_by(|a, b| b.1.cmp(&a.1));
    let line = |(what, share, loads): &(_, Amount, String)| {
        format!("{} : {}, {loads}", name(network, *what), percent(share))
    };
    page.section("fullest arcs", fullest.iter().map(line))
}

pub(super) fn details(page: &mut Page<'_>, network: &Network, routing: &Routing) -> io::Result<()> {
    fullest(page, network, routing.loading())?;

    let change = if routing.objective() == Objective::Throughput { "rise" } else { "fall" };
    let title = format!(
        "best upgrades, with the estimated {change} in {} for each unit",
        routing.objective()
    );
    let line = |(what, gain): (_, f64)| format!("{} : {}", name(network, what), estimate(gain));
    page.section(title, routing.upgrades().into_iter().map(line))?;

    let mut short: Vec<_> =
        routing.demands().iter().filter(|it| it.unserved().is_positive()).collect();
    short.sort_by_cached_key(|demand| Reverse(demand.unserved()));
    let line = |it: &Delivery| {
        format!(
            "{} : {} short of {}",
            ends(network, it),
            number(&it.unserved()),
            number(it.amount())
        )
    };
    page.section("demands that fall short", short.into_iter().map(line))?;

    let mut routes: Vec<_> = routing.routes().iter().collect();
    routes.sort_by(|a, b| b.amount().cmp(a.amount()));
    let line = |route: &Route| format!("{} : {}", stops(network, route), number(route.amount()));
    page.section("largest routes", routes.into_iter().map(line))
}

fn name(network: &Network, bottleneck: Bottleneck) -> String {
    match bottleneck {
        Bottleneck::Arc(arc) => arc_name(network, network.arc(arc)),
        Bottleneck::Node(node) => format!("node {}", node_name(network, node)),
        _ => format!("{bottleneck:?}"),
    }
}

fn load(usage: &Usage) -> String {
    format!("{} of {}", number(usage.load()), number(usage.capacity()))
}

fn loads(ways: &[Usage; 2]) -> String {
    let used = ways.iter().zip(["", " backwards"]).filter(|(way, _)| way.load().is_positive());
    used.map(|(way, direction)| load(way) + direction).collect::<Vec<_>>().join(" and ")
}

pub(crate) fn ends(network: &Network, demand: &Delivery) -> String {
    format!("{} to {}", short_name(network, demand.from()), short_name(network, demand.to()))
}

fn stops(network: &Network, route: &Route) -> String {
    let reached = route.steps().iter().filter_map(|&(arc, is_against)| {
        let arc = network.arc(arc);
        if is_against { arc.from() } else { arc.to() }
    });
    let nodes = [route.from()].into_iter().chain(reached);
    nodes.map(|node| short_name(network, node)).collect::<Vec<_>>().join(" > ")
}

pub(super) fn unroutable(network: &Network, reason: &impl Display, proof: &Unroutable) -> String {
    let reason = format!("infeasible: {}", printable(reason));
    let Unroutable::Overloaded { utilisation, lengths, .. } = proof else { return reason };
    format!("{reason}\n{}", overloaded(network, utilisation, lengths))
}

/// Names the arcs and nodes whose lengths prove an overload.
pub(crate) fn overloaded(network: &Network, utilisation: &Amount, lengths: &Loading) -> String {
    let is_blamed = |usage: &Usage| usage.length().is_positive();
    let arcs = lengths
        .arcs()
        .filter(|(_, ways)| ways.iter().any(is_blamed))
        .map(|(arc, _)| Bottleneck::Arc(arc));
    let nodes = lengths
        .nodes()
        .filter(|(_, usage)| is_blamed(usage))
        .map(|(node, _)| Bottleneck::Node(node));
    let blamed = listing(arcs.chain(nodes).map(|it| name(network, it)), TOP);
    format!("one of these has a utilisation of {} or more: {blamed}", number(utilisation))
}
