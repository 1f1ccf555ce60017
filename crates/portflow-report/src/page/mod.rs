//! The HTML page: a fixed frame, style and script, and one block of data. `assets/data.js` describes the data.

mod curve;
mod network;
mod paper;
mod types;

use serde::Serialize;

use crate::tabs::{self, Tab};
use crate::text::{ShortNames, markup, sentences};
use crate::{Report, Result, Subject};

const STYLES: [&str; 6] = [
    include_str!("../../assets/palette.css"),
    include_str!("../../assets/page.css"),
    include_str!("../../assets/table.css"),
    include_str!("../../assets/plot.css"),
    include_str!("../../assets/map.css"),
    include_str!("../../assets/print.css"),
];

/// Modules that are joined into one, so each comes after those that it imports and no two share a top-level name.
const SCRIPTS: &[&str] = &[
    include_str!("../../assets/dom.js"),
    include_str!("../../assets/exact.js"),
    include_str!("../../assets/figures.js"),
    include_str!("../../assets/data.js"),
    include_str!("../../assets/dots.js"),
    include_str!("../../assets/account.js"),
    include_str!("../../assets/look.js"),
    include_str!("../../assets/camera.js"),
    include_str!("../../assets/trace.js"),
    include_str!("../../assets/labels.js"),
    include_str!("../../assets/paint.js"),
    include_str!("../../assets/tooltip.js"),
    include_str!("../../assets/legend.js"),
    include_str!("../../assets/map.js"),
    include_str!("../../assets/search.js"),
    include_str!("../../assets/vector.js"),
    include_str!("../../assets/slide.js"),
    include_str!("../../assets/steps.js"),
    include_str!("../../assets/ranking.js"),
    include_str!("../../assets/subjects.js"),
    include_str!("../../assets/types.js"),
    include_str!("../../assets/tradeoff.js"),
    include_str!("../../assets/region.js"),
    include_str!("../../assets/polygon.js"),
    include_str!("../../assets/domain.js"),
    include_str!("../../assets/check.js"),
    include_str!("../../assets/curve.js"),
    include_str!("../../assets/paper.js"),
    include_str!("../../assets/main.js"),
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    #[serde(flatten)]
    network: network::Parts,
    short_names: ShortNames,
    /// The scenario and the model, in one line.
    context: String,
    physics: bool,
    opening: &'static str,
    tabs: Vec<Tab>,
    /// Paragraphs on the model, and on what the page leaves out.
    about: Vec<String>,
    warnings: Vec<String>,
    typing: Option<types::Types>,
    curve: Vec<[String; 2]>,
    paper: Option<paper::Paper>,
}

impl Data {
    fn new(report: &Report<'_>) -> Result<Self> {
        let &Report { ref asking, network, opening, ref plan, .. } = report;
        let mut data = Self {
            network: network::Parts::new(report),
            short_names: network.short_names(),
            context: report.context(),
            physics: asking.physics,
            opening,
            tabs: Vec::new(),
            about: about_the_model(report),
            warnings: report.warnings.iter().map(|it| sentences(&without_folders(it))).collect(),
            typing: None,
            curve: Vec::new(),
            paper: plan.as_ref().map(|plan| paper::Paper::new(network, plan)).transpose()?,
        };
        if let Some(flow) = &report.flow {
            let range = types::flow_range(asking, network)?;
            let (typing, tab) = rayon::join(
                || (!flow.is_infeasible()).then(|| types::find(asking, network)).transpose(),
                || tabs::flow::find(asking, network, flow, range.as_ref()),
            );
            data.typing = typing?;
            data.tabs.push(tab?);
            if report.covers(Subject::Demand) {
                data.tabs.push(tabs::demand::find(asking, network)?);
            }
            if report.covers(Subject::Prices) {
                data.tabs.extend(tabs::prices::find(asking, network, flow, opening)?);
                data.curve = curve::find(asking, network, &mut data.about)?;
            }
        }
        data.tabs.extend(report.given.iter().cloned());
        Ok(data)
    }
}

/// A warning may start with a file's path, and a page gets passed on.
fn without_folders(warning: &str) -> String {
    let (start, _) = warning.split_once(": ").unwrap_or_default();
    match start.rfind(std::path::is_separator) {
        Some(at) => format!("in {}", &warning[at + 1..]),
        None => warning.to_owned(),
    }
}

fn about_the_model(report: &Report<'_>) -> Vec<String> {
    let (model, numbers) = if report.has_congestion() {
        (
            "Each arc takes longer as its load grows, and its capacity is no limit. Queues do not spill back, and demands \
             do not change with the times.",
            "Figures are floating-point numbers.",
        )
    } else if report.asking.physics {
        (
            "Flows follow the arcs’ reactances, as in a DC power flow, and their efficiencies. Voltages, reactive power \
             and gas pressure are ignored.",
            "Figures are floating-point numbers, good to about seven digits.",
        )
    } else {
        (
            "This is a transport model: only the bounds and the balance at each node limit the flow. It ignores voltage \
             angles, gas pressure, efficiencies and congestion. Angles and pressure only forbid flows, so where nothing \
             else is left out, a range is an outer bound. Real prices and rankings may differ either way, and real \
             traffic may pass a road’s capacity.",
            "A figure is exact unless it starts with ≈, or is a percentage, an estimate or an expectation.",
        )
    };
    vec![
        model.to_owned(),
        format!("{numbers} M, G and T stand for millions, billions and trillions."),
    ]
}

/// A module's imports come first, and each ends with the name of a file.
fn without_imports(module: &str) -> &str {
    module.rsplit_once(".js\";\n").map_or(module, |(_, rest)| rest)
}

pub(crate) fn html(report: &Report<'_>) -> Result<String> {
    let data =
        serde_json::to_string(&Data::new(report)?).expect("the data has only text and numbers");
    Ok(format!(
        include_str!("../../assets/page.html"),
        title = markup(&report.title),
        style = STYLES.concat(),
        // Without `<`, no name can end the element or open a comment in it.
        data = data.replace('<', "\\u003c"),
        script = String::from_iter(SCRIPTS.iter().copied().map(without_imports)),
    ))
}
