//! What a page says on each subject: a map, a headline and some ranked panels. Their order is that of the command's lists.

mod build;
mod changes;
pub(crate) mod demand;
mod domain;
pub(crate) mod flow;
pub(crate) mod guarantee;
mod panel;
pub(crate) mod prices;
mod risk;
mod screen;
mod steps;
pub(crate) mod traffic;
mod view;

use portflow::{NodeId, physics};
use portflow_ask::{Answer, Value};
use serde::Serialize;

use crate::asking::Asking;
use crate::declared::Declared;
use crate::marks::{Marks, Pricing, Served};
use crate::text::{printable, sentences};
use crate::{ReportError, Result};
use panel::{Panel, Row};
pub(crate) use view::View;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Tab {
    pub(crate) id: &'static str,
    label: &'static str,
    /// Some words, a figure, and whether that is bad news.
    headline: Option<(&'static str, String, bool)>,
    view: View,
    panels: Vec<Panel>,
    steps: Option<steps::Steps>,
    domain: Option<Vec<domain::Edge>>,
}

impl Tab {
    fn new(id: &'static str, label: &'static str, network: Declared<'_>, marks: &Marks) -> Self {
        let view = View::with_every_label(network, marks);
        Self { id, label, headline: None, view, panels: Vec::new(), steps: None, domain: None }
    }

    fn headline(self, words: &'static str, figure: &str, is_bad: bool) -> Self {
        Self { headline: Some((words, figure.to_owned(), is_bad)), ..self }
    }

    fn with(mut self, panels: impl IntoIterator<Item = Panel>) -> Self {
        self.panels.extend(panels);
        self
    }
}

/// Each separate supply's node, and what a person calls the supply.
fn supply_names(network: Declared<'_>) -> Vec<(NodeId, String)> {
    let named = |(node, supply): (NodeId, portflow::Supply)| {
        (
            node,
            format!(
                "{} at {}",
                printable(supply.name().unwrap_or("the supply")),
                network.name(node)
            ),
        )
    };
    network.whole.separate_supplies().map(named).collect()
}

/// The marks of an answer, and its tabs. The first of those has these marks.
pub(crate) fn of_answer(
    asking: &Asking,
    network: Declared<'_>,
    answer: &Answer,
) -> Result<(Marks, Vec<Tab>)> {
    let summary = || sentences(&answer.text(0));
    let (marks, tab) = if let Some(routing) = answer.found() {
        traffic::of_routing(network, routing)
    } else if let Some(paths) = answer.found() {
        traffic::of_shortest_paths(network, paths, summary())
    } else if let Some(roads) = answer.found() {
        traffic::of_roads(network, roads, summary())
    } else if let Some(found) = answer.found() {
        risk::tab(network, found, summary())
    } else if let Some(plan) = answer.found() {
        build::tab(network, plan, summary())
    } else if let Some(screened) = answer.found() {
        screen::tab(network, screened, summary())?
    } else if let Some(facets) = answer.found::<Vec<physics::Facet>>() {
        domain::tab(network, facets)
    } else if let Some(run) = answer.series().zip(answer.found()) {
        steps::tab(asking, network, run, summary())?
    } else {
        return of_one_flow(network, answer).ok_or(ReportError::NoMap);
    };
    Ok((marks, vec![tab]))
}

/// For an answer of `flow`, `serve` or `cost`.
fn of_one_flow(network: Declared<'_>, answer: &Answer) -> Option<(Marks, Vec<Tab>)> {
    let carried = |marks: Marks| {
        let tab = flow::tab(network, &marks);
        let value = answer.value().map(|value| flow::span(value, value));
        Some((
            marks,
            vec![value.into_iter().fold(tab, |tab, value| tab.headline("Flow", &value, false))],
        ))
    };
    let served = |(marks, served): (Marks, Served)| {
        let tab = demand::tab(network, &marks, &served, None);
        Some((marks, vec![tab]))
    };
    let priced = |(marks, pricing): (Marks, Option<Pricing>)| {
        let tabs = prices::tabs(network, &marks, &pricing?);
        Some((marks, tabs))
    };
    let subject = |is_maximum: bool| {
        answer.value().map(|_| if is_maximum { "Greatest flow" } else { "Least flow" }.to_owned())
    };
    if let Some(flow) = answer.found::<portflow::Flow>() {
        return carried(Marks::of_flow(network, flow, subject(flow.is_maximum())));
    }
    if let Some(service) = answer.found() {
        return served(Marks::of_service(network, service));
    }
    if let Some(service) = answer.found() {
        return served(Marks::of_physical_service(network, service));
    }
    if let Some(cheapest) = answer.found() {
        return priced(Marks::of_cheapest(network, cheapest));
    }
    // Under physics a flow and a cost are both an optimum, and only their fields tell them apart.
    let (best, Value::Object(fields)) = (answer.found::<physics::Optimum>()?, answer.fields())
    else {
        return None;
    };
    let field = |name: &'static str| {
        fields.iter().find(|(key, _)| *key == Value::Text(name.into())).map(|it| &it.1)
    };
    match (field("cost"), field("flow")) {
        (Some(_), _) => priced(Marks::of_dispatch(network, best, field("value").is_some())),
        (None, range) => {
            let is_maximum =
                !matches!(range, Some(Value::Range(ends)) if Some(&ends[1]) != field("value"));
            carried(Marks::of_physical_flow(network, best, subject(is_maximum)))
        }
    }
}
