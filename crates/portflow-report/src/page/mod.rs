//! The HTML page: a fixed frame, style and script, and one block of data. `assets/data.js` describes the data.

mod changes;
mod network;
mod outages;
mod paper;
mod types;
mod view;

use std::collections::BTreeMap;

use portflow::{Engine, Error};
use serde::Serialize;

use crate::Report;
use crate::subject::Subject;
use crate::text::markup;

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
    views: BTreeMap<Subject, view::View>,
    omissions: Vec<String>,
    typing: Option<types::Types>,
    outages: Option<outages::Outages>,
    paper: Option<paper::Paper>,
}

impl Data {
    fn new(report: &Report<'_>) -> Result<Self, Error> {
        let Report { network, marks, solver, plan, .. } = report;
        // Every engine gives the same answers, and the page asks hundreds of questions.
        let solver = &solver.clone().engine(Engine::Auto);
        let (typing, outages) =
            rayon::join(|| types::find(solver, *network), || outages::find(solver, *network));
        Ok(Self {
            network: network::Parts::new(report),
            opening: Subject::Flow,
            views: [(Subject::Flow, view::View::with_every_label(*network, marks))].into(),
            omissions: Vec::new(),
            typing: typing?,
            outages: outages?,
            paper: plan.as_ref().map(|plan| paper::Paper::new(*network, plan)).transpose()?,
        })
    }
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
