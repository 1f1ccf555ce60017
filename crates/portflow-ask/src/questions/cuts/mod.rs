//! The weakest cut, and the tree of minimum cuts.

mod result;

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, CutTreeError, Network, TreeEdge, WeakestCut};
pub use result::{CutTreeResult, WeakestCutResult};

use super::prelude::*;
use crate::text::ledger::Ledger;
use crate::text::{grouped, node_listing, node_name, own_nodes};

options! {
    /// The least that can leave any proper set of nodes. Ports and supplies are left out.
    pub struct Cuts {
        /// Gives a Gomory-Hu tree instead, which has the maximum flow between every two nodes.
        tree: bool,
    }
}

impl Question for Cuts {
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
        let network = Part::only(parts)?.links()?;
        let has_capacities =
            network.declared_nodes().any(|node| network.node_capacity(node).is_some());
        if has_capacities {
            asker.warn("these cuts are of arcs alone, so node capacities are left out");
        }
        let mut answer = if self.tree { tree(asker, network) } else { weakest(asker, network) }?;
        if has_capacities {
            answer.model.leave_out("node_capacity");
        }
        Ok(answer.about(network))
    }
}

fn weakest(asker: &Asker, network: &Arc<Network>) -> Asked<Answer> {
    match asker.solver.weakest_cut(network)? {
        Some(weakest) => Ok(Answer::new(Weakest { network: network.clone(), weakest })),
        None => refuse("a cut needs two nodes, and this network has fewer"),
    }
}

fn tree(asker: &Asker, network: &Arc<Network>) -> Asked<Answer> {
    match asker.solver.cut_tree(network) {
        Ok(edges) => Ok(Answer::new(Tree { network: network.clone(), edges })),
        Err(CutTreeError::Refused(cause)) => Err(cause.into()),
        Err(unlike) => {
            let advice = asker.spelt("[two_way] lets every arc carry its capacity both ways");
            refuse(format_args!("{unlike}; {advice}"))
        }
    }
}

struct Weakest {
    network: Arc<Network>,
    weakest: WeakestCut,
}

impl Found for Weakest {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, cut, rows) = (&self.network, self.weakest.cut(), page.rows);
        writeln!(page, "weakest cut: {}", grouped(self.weakest.value()))?;
        let mut others = own_nodes(network, &network.declared_nodes().collect::<Vec<_>>());
        others.retain(|node| cut.nodes().binary_search(node).is_err());
        if others.len() < cut.nodes().len() {
            writeln!(page, "out of: every node but {}", node_listing(network, &others, rows))?;
        } else {
            writeln!(page, "out of: {}", node_listing(network, cut.nodes(), rows))?;
        }
        let ledger = Ledger::of_bounds(network, cut, true);
        if !ledger.is_empty() {
            writeln!(page, "over: {}", ledger.line(rows))?;
        }
        let reason = WeakestCutResult::new(network, &self.weakest).reason();
        reason.map_or(Ok(()), |reason| writeln!(page, "because {reason}"))
    }

    fn result(&self) -> impl Forms {
        WeakestCutResult::new(&self.network, &self.weakest)
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.weakest.value())
    }

    fn inner(&self) -> &dyn Any {
        &self.weakest
    }
}

struct Tree {
    network: Arc<Network>,
    edges: Vec<TreeEdge>,
}

impl Found for Tree {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        writeln!(page, "the maximum flow between two nodes is the least value on their path:")?;
        let line = |edge: &TreeEdge| {
            let [from, to] = edge.ends().map(|node| node_name(&self.network, node));
            format!("{from} -- {to} : {}", grouped(edge.value()))
        };
        page.list(self.edges.iter().map(line), self.edges.len())
    }

    fn result(&self) -> impl Forms {
        CutTreeResult::new(&self.network, &self.edges)
    }

    fn inner(&self) -> &dyn Any {
        &self.edges
    }
}
