//! The prices of the cheapest flow, the congested arcs, and under physics the loadings.

use portflow::{Amount, ArcId, Error, NodeId};
use portflow_ask::text::figure;

use super::{Panel, Row, Tab, traffic};
use crate::asking::Asking;
use crate::declared::{Declared, Place};
use crate::marks::{Marks, Pricing};
use crate::{ReportError, Result, Subject};

/// Without asking anything more.
pub(super) fn tabs(network: Declared<'_>, marks: &Marks, pricing: &Pricing) -> Vec<Tab> {
    let held = if pricing.is_maximum { ", at the same flow" } else { "" };
    let note = match marks.limits.is_empty() {
        true => format!("One more unit of capacity on a single arc saves nothing{held}."),
        false => format!(
            "What a unit more on that arc alone would save{held}. It saves less if another limit then takes over."
        ),
    };
    let row =
        |(arc, saving): &(ArcId, Amount)| Row::at(network.place(*arc), figure(saving), saving);
    let congested = Panel::new("congested", "Congested arcs", note)
        .ranking(["Arc", "A unit more saves"], marks.limits.iter().map(row));

    let ranked = marks.dearest(network);
    let row = |(node, price): &(NodeId, Amount)| Row {
        name: Some(network.name(*node)),
        ..Row::at(Place::Node(node.index()), figure(price), price)
    };
    let note = "A node’s price is what a unit more of demand there would cost. Where a flow sits exactly at a limit, other prices can prove it too.";
    let note = if pricing.is_maximum {
        format!("{note} Prices are counted from the inputs.")
    } else {
        note.to_owned()
    };
    let dearest = Panel::new("dearest", "Dearest nodes", note)
        .ranking(["Node", "Price"], ranked.iter().map(row));
    let tab = Tab::new(Subject::Prices.id(), "Prices", network, marks);
    let mut tabs =
        vec![tab.headline("Least cost", &figure(&pricing.cost), false).with([congested, dearest])];
    if !marks.lanes.is_empty() {
        let (marks, note) =
            (marks.as_loadings(network), "Each flow as a share of the bound in its direction.");
        let tab = Tab::new(Subject::Loadings.id(), "Loadings", network, &marks);
        tabs.push(traffic::with_fullest(tab, "Fullest arcs", note.into(), &marks.fullest(network)));
    }
    tabs
}

/// Where there are no prices, the tab says why. `flow` has the marks to show then, and `opening` is the tab that must exist.
pub(crate) fn find(
    asking: &Asking,
    network: Declared<'_>,
    flow: &Marks,
    opening: &str,
) -> Result<Vec<Tab>> {
    let (marks, why) = match asking.prices(network) {
        Ok((marks, Some(pricing))) => return Ok(tabs(network, &marks, &pricing)),
        Ok((marks, None)) if marks.is_infeasible() => {
            let advice = match portflow::has_demand(network.whole) {
                true => " The Demand tab says who goes short.",
                false => "",
            };
            (
                flow.clone(),
                format!(
                    "Prices need a flow that serves every demand within every bound, and there is none.{advice}"
                ),
            )
        }
        Ok((marks, None)) => (
            marks,
            "The cost has no least value, because some flow pays and has no bound.".to_owned(),
        ),
        Err(ReportError::Solver(Error::Cost(cause))) => {
            (flow.clone(), format!("Prices are left out: {cause}."))
        }
        Err(error) => return Err(error),
    };
    let (id, label) = if opening == Subject::Loadings.id() {
        (Subject::Loadings.id(), "Loadings")
    } else {
        (Subject::Prices.id(), "Prices")
    };
    let tab = Tab::new(id, label, network, &marks).headline("", "No prices", true);
    Ok(vec![tab.with([Panel::new("unpriced", "There are no prices", why)])])
}
