//! `--paths` and `--measures`, for every command whose answer has a flow on each arc.

use std::io::{self, Write};

use portflow::{Amount, FlowPath, Measures, Network, Paths};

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
        Details {
            paths: (self.paths && has_flows).then(|| Paths::of(network, flows)),
            measures: (self.measures && has_flows).then(|| Measures::of_flow(network, flows)),
        }
    }
}

pub(crate) struct Details {
    pub(crate) paths: Option<Paths>,
    pub(crate) measures: Option<Measures>,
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
            section(output, title, list.iter().map(|path| line(network, path)), rows)?;
        }
        Ok(())
    }
}

/// The amount, then the nodes that it passes, between its ports if it has any.
fn line(network: &Network, path: &FlowPath) -> String {
    let port = |arc: &portflow::ArcId| network.arc(*arc).port();
    let (mut first, mut last) =
        (path.arcs().first().and_then(port), path.arcs().last().and_then(port));
    // A path of one port runs between it and a supply, and the port's direction says which comes first.
    if let ([_], Some(only)) = (path.arcs(), first) {
        if only.arc().to().is_some() { last = None } else { first = None }
    }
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
