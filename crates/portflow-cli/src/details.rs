//! `--paths` and `--measures`, for every command whose answer has a flow on each arc.

use std::io::{self, Write};

use portflow::{Amount, ArcId, FlowPath, Measures, Network, Paths};

use crate::names::short_name;
use crate::text::{exact_if_short, grouped, number, percent, section};

#[derive(Debug, clap::Args)]
pub(crate) struct DetailFlags {
    /// Also give the flow as paths, and as cycles where it has any
    #[arg(long)]
    paths: bool,
    /// Also give the number of arcs in use, the greatest utilisation and the delay
    #[arg(long)]
    measures: bool,
}

impl DetailFlags {
    /// What was asked of these `flows`, one for each arc. An unbounded answer has none, and so no details.
    pub(crate) fn of(&self, network: &Network, flows: &[Amount]) -> Details {
        let has_flows = flows.len() == network.arc_count();
        let ports = network.ports().map(|port| port.arc()).filter(|_| has_flows);
        let exits = ports.filter(|arc| flows[arc.id().index()].is_positive() == arc.to().is_none());
        Details {
            exits: exits.map(|arc| arc.id()).collect(),
            paths: (self.paths && has_flows).then(|| Paths::of(network, flows)),
            measures: (self.measures && has_flows).then(|| Measures::of_flow(network, flows)),
        }
    }
}

pub(crate) struct Details {
    pub(crate) paths: Option<Paths>,
    pub(crate) measures: Option<Measures>,
    /// The ports by which flow leaves, ascending.
    exits: Vec<ArcId>,
}

impl Details {
    pub(crate) fn write_plain(
        &self,
        output: &mut dyn Write,
        network: &Network,
        rows: usize,
    ) -> io::Result<()> {
        if let Some(measures) = &self.measures {
            writeln!(output, "\narcs used: {}", grouped(measures.arcs_used()))?;
            writeln!(output, "utilisation: {}", percent(measures.utilisation()))?;
            writeln!(output, "delay: {}", number(measures.delay()))?;
        }
        let Some(paths) = &self.paths else { return Ok(()) };
        for (title, list) in [("paths", paths.paths()), ("cycles", paths.cycles())] {
            section(output, title, list.iter().map(|path| line(network, path, &self.exits)), rows)?;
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
    let nodes = path.nodes().iter().filter(|&&node| !network.is_hub(node));
    let [first, last] = [first, last].map(|port| port.map(|port| port.name().into()));
    let mut stops: Vec<_> =
        first.into_iter().chain(nodes.map(|&node| short_name(network, node))).chain(last).collect();
    // A port from a flag has the name of its node.
    if stops.len() > 2 || path.nodes().len() == 1 {
        stops.dedup();
    }
    format!("{} : {}", exact_if_short(path.amount()), stops.join(" -> "))
}
