//! Paths and measures, for every answer that has a flow on each arc.

use std::io::{self, Write};

use portflow::{Amount, ArcId, FlowPath, Measures, Network, Paths};

use crate::json::flows::DetailsJson;
use crate::text::{Page, exact_if_short, grouped, number, percent, short_name};

pub(crate) struct Details {
    pub(crate) paths: Option<Paths>,
    pub(crate) measures: Option<Measures>,
    /// The ports by which flow leaves, ascending.
    exits: Vec<ArcId>,
}

impl Details {
    /// What was asked of these `flows`, one for each arc. An unbounded answer has none, and so no details.
    pub(crate) fn of(network: &Network, flows: &[Amount], paths: bool, measures: bool) -> Self {
        let has_flows = flows.len() == network.arc_count();
        let ports = network.ports().map(|port| port.arc()).filter(|_| has_flows);
        let exits = ports.filter(|arc| flows[arc.id().index()].is_positive() == arc.to().is_none());
        Self {
            exits: exits.map(|arc| arc.id()).collect(),
            paths: (paths && has_flows).then(|| Paths::of(network, flows)),
            measures: (measures && has_flows).then(|| Measures::of_flow(network, flows)),
        }
    }

    pub(crate) fn json<'a>(&self, network: &'a Network) -> DetailsJson<'a> {
        DetailsJson::new(network, self.paths.as_ref(), self.measures.as_ref())
    }

    pub(crate) fn text(&self, page: &mut Page<'_>, network: &Network) -> io::Result<()> {
        if let Some(measures) = &self.measures {
            writeln!(page, "\narcs used: {}", grouped(measures.arcs_used()))?;
            writeln!(page, "utilisation: {}", percent(measures.utilisation()))?;
            writeln!(page, "delay: {}", number(measures.delay()))?;
        }
        let Some(paths) = &self.paths else { return Ok(()) };
        for (title, list) in [("paths", paths.paths()), ("cycles", paths.cycles())] {
            page.section(title, list.iter().map(|path| line(network, path, &self.exits)))?;
        }
        Ok(())
    }
}

/// The amount, then the nodes that it passes, between its ports if it has any.
fn line(network: &Network, path: &FlowPath, exits: &[ArcId]) -> String {
    let port = |arc: Option<&ArcId>, is_exit: bool| {
        network.arc(*arc.filter(|arc| exits.binary_search(arc).is_ok() == is_exit)?).port()
    };
    let (first, last) = (port(path.arcs().first(), false), port(path.arcs().last(), true));
    let nodes = path
        .nodes()
        .iter()
        .filter(|&&node| !network.is_hub(node) || network.sealed_part(node).is_some());
    let [first, last] = [first, last].map(|port| port.map(|port| port.name().into()));
    let mut stops: Vec<_> =
        first.into_iter().chain(nodes.map(|&node| short_name(network, node))).chain(last).collect();
    // A port from a flag has the name of its node.
    if stops.len() > 2 || path.nodes().len() == 1 {
        stops.dedup();
    }
    format!("{} : {}", exact_if_short(path.amount()), stops.join(" -> "))
}
