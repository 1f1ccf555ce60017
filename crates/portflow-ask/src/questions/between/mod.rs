//! The maximum flow between each of some pairs of nodes.

mod result;

use std::any::Any;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use portflow::{Amount, Network, NodeId};
use portflow_formats::read_pairs;
pub use result::PairFlowsResult;
use tracing::debug_span;

use super::prelude::*;
use crate::text::{grouped, node_name};
use crate::values::node;

options! {
    /// The maximum flow between each of some pairs of nodes, by itself. Ports and supplies are left out.
    pub struct Between {
        /// The pairs, by name.
        pairs: Vec<(String, String)>,
        /// A table of more, with the columns `from` and `to`.
        file: Option<PathBuf>,
    }
}

impl Question for Between {
    fn needs(&self) -> Needs {
        Needs::LINKS
    }

    fn scope(&self) -> Scope {
        Scope::RANGES
    }

    fn forms(&self, _: &Asker) -> Asked<&'static [Form]> {
        Ok(Form::TABLE)
    }

    fn answer(&self, asker: &Asker, parts: &[Part]) -> Asked<Answer> {
        let part = Part::only(parts)?;
        let network = part.links()?;
        let ends = |(from, to): &(String, String)| Ok((node(network, from)?, node(network, to)?));
        let mut pairs = self.pairs.iter().map(ends).collect::<Asked<Vec<_>>>()?;
        if let Some(file) = &self.file {
            let read = |source, options: &_| read_pairs(source, network, options);
            pairs.extend(asker.read_table(file, read, |it| it.warnings())?.as_slice());
        }
        if network.ports().len() + network.supplies().len() > 0 {
            asker.note("a flow between two nodes leaves out the ports and the supplies");
        }
        let prepared = asker.solver.prepare_with_zones(network, &part.facts.zones)?;
        let values =
            debug_span!("flows", pairs = pairs.len()).in_scope(|| prepared.max_flows(&pairs))?;
        Ok(Answer::new(PairFlows { network: network.clone(), pairs, values }).about(network))
    }
}

struct PairFlows {
    network: Arc<Network>,
    pairs: Vec<(NodeId, NodeId)>,
    values: Vec<Amount>,
}

impl Found for PairFlows {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if self.pairs.is_empty() {
            return writeln!(page, "the file lists no pairs");
        }
        writeln!(page, "the most that can flow between each pair, by itself:")?;
        let lines = self.pairs.iter().zip(&self.values).map(|(&(from, to), value)| {
            let [from, to] = [from, to].map(|node| node_name(&self.network, node));
            format!("{from} to {to} : {}", grouped(value))
        });
        page.list(lines, self.pairs.len())
    }

    fn result(&self) -> impl Forms {
        PairFlowsResult::new(&self.network, &self.pairs, &self.values)
    }

    fn inner(&self) -> &dyn Any {
        &self.values
    }
}
