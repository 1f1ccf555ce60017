//! The HTML page: a fixed frame, style and script, and one block of data. `assets/data.js` describes the data.

mod changes;
mod costs;
mod network;
mod outages;
mod paper;
mod service;
mod traffic;
mod types;
mod view;

use std::collections::BTreeMap;

use portflow::{Amount, Engine, Error};
use portflow_ask::Model;
use serde::Serialize;

use crate::Report;
use crate::marks::Marks;
use crate::subject::Subject;
use crate::text::{markup, printable};
pub(crate) use traffic::Traffic;
use view::View;

const STYLES: [&str; 5] = [
    include_str!("../../assets/palette.css"),
    include_str!("../../assets/page.css"),
    include_str!("../../assets/table.css"),
    include_str!("../../assets/plot.css"),
    include_str!("../../assets/map.css"),
];

/// Modules that are joined into one, so each comes after those that it imports and no two share a top-level name.
const SCRIPTS: [&str; 26] = [
    include_str!("../../assets/dom.js"),
    include_str!("../../assets/exact.js"),
    include_str!("../../assets/figures.js"),
    include_str!("../../assets/data.js"),
    include_str!("../../assets/dots.js"),
    include_str!("../../assets/look.js"),
    include_str!("../../assets/camera.js"),
    include_str!("../../assets/trace.js"),
    include_str!("../../assets/labels.js"),
    include_str!("../../assets/paint.js"),
    include_str!("../../assets/tooltip.js"),
    include_str!("../../assets/legend.js"),
    include_str!("../../assets/map.js"),
    include_str!("../../assets/subjects.js"),
    include_str!("../../assets/ranking.js"),
    include_str!("../../assets/types.js"),
    include_str!("../../assets/tradeoff.js"),
    include_str!("../../assets/region.js"),
    include_str!("../../assets/check.js"),
    include_str!("../../assets/outages.js"),
    include_str!("../../assets/service.js"),
    include_str!("../../assets/curve.js"),
    include_str!("../../assets/costs.js"),
    include_str!("../../assets/traffic.js"),
    include_str!("../../assets/paper.js"),
    include_str!("../../assets/main.js"),
];

#[derive(Serialize)]
struct Data {
    #[serde(flatten)]
    network: network::Parts,
    opening: Subject,
    views: BTreeMap<Subject, View>,
    omissions: Vec<String>,
    typing: Option<types::Types>,
    outages: Option<outages::Outages>,
    service: Option<service::Service>,
    costs: Option<costs::Costs>,
    traffic: Option<Traffic>,
    paper: Option<paper::Paper>,
}

impl Data {
    fn new(report: &Report<'_>) -> Result<Self, Error> {
        let &Report { network, subject, ref marks, ref plan, .. } = report;
        // Every engine gives the same answers, and the page asks hundreds of questions.
        let solver = &report.solver.clone().engine(Engine::Auto);
        let mut data = Self {
            network: network::Parts::new(report),
            opening: subject,
            views: [(subject, View::with_every_label(network, marks))].into(),
            omissions: left_out(report).into_iter().collect(),
            typing: None,
            outages: None,
            service: None,
            costs: None,
            traffic: report.traffic.clone(),
            paper: plan.as_ref().map(|plan| paper::Paper::new(network, plan)).transpose()?,
        };
        let mut show = |subject, marks: &Marks| {
            data.views.entry(subject).or_insert_with(|| View::with_every_label(network, marks));
        };
        if report.covers(Subject::Flow) {
            if subject != Subject::Flow {
                show(Subject::Flow, &Marks::of_greatest_flow(solver, network)?);
            }
            let (typing, outages) =
                rayon::join(|| types::find(solver, network), || outages::find(solver, network));
            (data.typing, data.outages) = (typing?, outages?);
        }
        if report.covers(Subject::Demand) {
            let (marks, service) = service::find(solver, network)?;
            show(Subject::Demand, &marks);
            data.service = service;
        }
        if report.covers(Subject::Prices) {
            match Marks::of_prices(solver, network) {
                // With nothing to carry, or no flow at all, a tab that was not asked for would say nothing.
                Ok((marks, Some(pricing)))
                    if subject == Subject::Prices || !marks.flows.iter().all(Amount::is_zero) =>
                {
                    show(Subject::Prices, &marks);
                    let omissions = &mut data.omissions;
                    data.costs = Some(costs::Costs::new(solver, network, pricing, omissions)?);
                }
                Ok(_) => {}
                Err(Error::Cost(cause)) => {
                    data.omissions.push(format!("Prices are left out: {cause}."))
                }
                Err(error) => return Err(error),
            }
        }
        Ok(data)
    }
}

/// What the network states and the page's model does not obey.
fn left_out(report: &Report<'_>) -> Option<String> {
    let model = Model::of_page(report.network.whole, report.traffic.is_some());
    let names = printable(&model.if_stated()?.left_out().join(", "));
    Some(format!("The model behind these figures leaves out: {names}."))
}

/// A module's imports come first, and each ends with the name of a file.
fn without_imports(module: &str) -> &str {
    module.rsplit_once(".js\";\n").map_or(module, |(_, rest)| rest)
}

pub(crate) fn html(report: &Report<'_>) -> Result<String, Error> {
    let data =
        serde_json::to_string(&Data::new(report)?).expect("the data has only text and numbers");
    Ok(format!(
        include_str!("../../assets/page.html"),
        title = markup(&report.title),
        style = STYLES.concat(),
        // Without `<`, no name can end the element or open a comment in it.
        data = data.replace('<', "\\u003c"),
        script = SCRIPTS.map(without_imports).concat(),
    ))
}
