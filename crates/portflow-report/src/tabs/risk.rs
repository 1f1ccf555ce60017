//! Where demand is at risk, and what is to blame.

use portflow::physics::rounded;
use portflow::{ArcId, Exposure, NodeId, Risk};
use portflow_ask::text::{estimate, spread};

use super::panel::SHOWN;
use super::{Panel, Row, Tab, supply_names};
use crate::declared::{Declared, Place};
use crate::marks::{Account, Disc, Discs, Marks, Proof, Reason};
use crate::text::printable;

fn row(place: Option<Place>, name: Option<String>, exposure: &Exposure) -> Row {
    let energy = exposure.energy();
    Row {
        place,
        name,
        text: spread(energy),
        aside: Some(format!("in {} h", estimate(exposure.hours().mean()))),
        bars: vec![[0.0, energy.mean()], [0.0, energy.high()]],
        ..Row::default()
    }
}

pub(super) fn tab(network: Declared<'_>, risk: &Risk, summary: String) -> (Marks, Tab) {
    let (hours, energy) = (spread(risk.shortfall_hours()), spread(risk.unserved_energy()));
    let blamed = Vec::from_iter(risk.arcs().iter().take(SHOWN).map(|&(arc, _)| arc));
    let tag = |exposure: &Exposure| format!("{} unserved", estimate(exposure.energy().mean()));
    // A mean has three digits that are worth reading.
    let mean = |it: &Exposure| rounded(it.energy().mean(), 1e7 * it.energy().mean());
    let causes = risk.arcs().iter().map(|(arc, it)| (network.place(*arc), tag(it)));
    let marks = Marks {
        caption: format!("Expected hours short: {hours}. Expected energy unserved: {energy}"),
        account: Account::listing(
            "The arcs most to blame, while they are full or out, are",
            causes,
        ),
        proof: Proof::new(network, Reason::Risk, [], &blamed, |_| true),
        tags: risk.arcs().iter().map(|(arc, it)| (arc.index(), tag(it))).collect(),
        discs: vec![Discs::new(
            Disc::AtRisk,
            risk.nodes().iter().map(|(node, it)| (network.whole.declared_node(*node), mean(it))),
        )],
        ..Marks::default()
    };

    let supplies = supply_names(network);
    let node = |(node, it): &(NodeId, Exposure)| {
        row(Some(Place::Node(network.index(*node))), Some(network.name(*node)), it).bad_if(true)
    };
    let area = |(area, it): &(String, Exposure)| row(None, Some(printable(area)), it).bad_if(true);
    let arc = |(arc, it): &(ArcId, Exposure)| row(Some(network.place(*arc)), None, it);
    let supply = |(at, it): &(usize, Exposure)| {
        row(Some(Place::Node(supplies[*at].0.index())), Some(supplies[*at].1.clone()), it)
    };
    let columns = |first| [first, "Energy unserved"];
    let rankings = [
        Panel::new("areas", "Areas at risk", "")
            .ranking(columns("Area"), risk.areas().iter().map(area)),
        Panel::new(
            "nodes",
            "Nodes at risk",
            "Neighbours may be able to share a shortfall differently.",
        )
        .ranking(columns("Node"), risk.nodes().iter().map(node)),
        Panel::new(
            "supplies",
            "Supplies to blame",
            "What goes unserved while each is out. Several can be out at once.",
        )
        .ranking(columns("Supply"), risk.supplies().iter().map(supply)),
        Panel::new("arcs", "Arcs to blame", "What goes unserved while each is full or out.")
            .ranking(columns("Arc"), risk.arcs().iter().map(arc)),
    ];
    let tab = Tab::new("risk", "Risk", network, &marks)
        .headline("Hours short", &hours, risk.shortfall_hours().mean() > 0.0)
        .with([Panel::new("risk", "The risk", summary)])
        .with(rankings.into_iter().filter(|panel| !panel.is_empty()));
    (marks, tab)
}
