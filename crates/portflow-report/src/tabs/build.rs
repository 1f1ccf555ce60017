//! What to build at least cost.

use portflow::{ArcId, Element, Expansion, Widening};
use portflow_ask::text::{brief, counted, figure};

use super::{Panel, Row, Tab, supply_names};
use crate::declared::{Declared, Place};
use crate::marks::{Account, Disc, Discs, Marks, Proof, Reason};

pub(super) fn tab(network: Declared<'_>, plan: &Expansion, summary: String) -> (Marks, Tab) {
    let (supplies, cost) = (supply_names(network), figure(&plan.cost()));
    let mut dearest = Vec::from_iter(plan.widenings());
    dearest.sort_by(|a, b| b.cost().cmp(a.cost()));
    let supply = |it: &Widening| {
        if let Element::Supply(at) = it.element() { Some(&supplies[at]) } else { None }
    };
    let arcs: Vec<(ArcId, String)> = (dearest.iter())
        .filter_map(|it| {
            if let Element::Arc(arc) = it.element() {
                Some((arc, format!("+{}", brief(it.amount()))))
            } else {
                None
            }
        })
        .collect();
    let caption = match (dearest.len(), plan.operating_cost()) {
        (0, _) => "Nothing needs to be built".to_owned(),
        (count, None) => format!("{}, for a cost of {cost}", counted(count, "widening")),
        (count, Some(_)) => {
            format!("{}, for a cost of {cost} with the running", counted(count, "widening"))
        }
    };
    let marks = Marks {
        caption,
        account: Account::listing(
            "The arcs to widen, dearest first, are",
            arcs.iter().map(|(arc, by)| (network.place(*arc), by.clone())),
        ),
        proof: Proof::new(
            network,
            Reason::Built,
            [],
            &Vec::from_iter(arcs.iter().map(|it| it.0)),
            |_| true,
        ),
        tags: arcs.iter().map(|(arc, by)| (arc.index(), by.clone())).collect(),
        discs: vec![Discs::new(
            Disc::Built,
            dearest.iter().filter_map(|it| Some((supply(it)?.0, it.amount().clone()))),
        )],
        ..Marks::default()
    };
    let row = |it: &&Widening| Row {
        place: match it.element() {
            Element::Arc(arc) => Some(network.place(arc)),
            _ => supply(it).map(|(node, _)| Place::Node(node.index())),
        },
        name: supply(it).map(|(_, name)| name.clone()),
        aside: Some(format!("{} more", figure(it.amount()))),
        ..Row::named(String::new(), figure(it.cost()), it.cost().to_f64())
    };
    let panel = Panel::new("build", "What to build", summary)
        .ranking(["Widen", "Cost"], dearest.iter().map(row));
    let tab = Tab::new("build", "Build", network, &marks)
        .headline("Least cost", &cost, false)
        .with([panel]);
    (marks, tab)
}
