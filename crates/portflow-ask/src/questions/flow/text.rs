//! A flow as a person reads it.

use std::any::Any;
use std::io::{self, Write};

use portflow::{Amount, Cut, Flow};

use super::{FlowResult, Optimum};
use crate::questions::prelude::*;
use crate::text::ledger::Ledger;
use crate::text::{arc_name, counted, grouped, listing, node_listing, node_name, own_nodes};

impl Optimum {
    fn write_arcs(&self, page: &mut Page<'_>, flow: &Flow) -> io::Result<()> {
        let network = &self.network;
        let arcs = network.declared_arcs().zip(flow.arcs()).filter(|(_, flow)| !flow.is_zero());
        let supplies = flow.supplies().iter().filter(|(_, amount)| !amount.is_zero());
        let count = arcs.clone().count() + supplies.clone().count();
        let title = if count == 0 { "no arc carries flow" } else { "arcs that carry flow:" };
        writeln!(page, "\n{title}")?;
        let arcs = arcs.map(|(arc, flow)| {
            format!("{} : {} of {}", arc_name(network, arc), grouped(flow), grouped(arc.bounds()))
        });
        let supplies = supplies.map(|(node, amount)| {
            format!("supply at {} : {}", node_name(network, *node), grouped(amount))
        });
        page.list(arcs.chain(supplies), count)
    }

    fn write_cuts(&self, page: &mut Page<'_>, flow: &Flow) -> io::Result<()> {
        let (Some((cuts, most)), rows) = (&self.cuts, page.rows) else { return Ok(()) };
        let title = if cuts.len() > *most {
            format!(
                "minimum cuts (the first {}; {})",
                grouped(most),
                page.spelt("[top] gives more")
            )
        } else {
            "minimum cuts".to_owned()
        };
        let line = |cut: &Cut| {
            let side = counted(own_nodes(&self.network, cut.nodes()).len(), "node");
            format!("after {side} : {}", Ledger::of_flow(&self.network, flow, cut).line(rows))
        };
        page.section(title, cuts.iter().take(*most).map(line))
    }
}

impl Found for Optimum {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, rows) = (&self.network, page.rows);
        if self.has_ports {
            writeln!(page, "flow: {}", grouped(&self.range))?;
        } else {
            let text = "feasible; there is no `in` port to optimise, but [through] takes any ports";
            writeln!(page, "{}", page.spelt(text))?;
        }
        let Some(flow) = &self.flow else { return Ok(()) };
        if self.has_ports {
            let end = if self.is_maximum { "maximum" } else { "minimum" };
            writeln!(page, "{end}: {}", grouped(flow.value()))?;
        }
        if let Some(path) = flow.unbounded_path() {
            let arcs = path.iter().map(|&arc| network.arc(arc)).filter(|arc| !arc.is_auxiliary());
            let names = arcs.map(|arc| arc_name(network, arc));
            return writeln!(page, "unbounded along: {}", listing(names, rows));
        }
        if let Some(cut) = flow.cut().filter(|_| self.has_ports) {
            writeln!(page, "bottleneck: {}", Ledger::of_flow(network, flow, cut).line(rows))?;
            writeln!(page, "source side: {}", node_listing(network, cut.nodes(), rows))?;
        }
        self.write_cuts(page, flow)?;
        if self.cuts.is_none() && self.details.paths.is_none() {
            self.write_arcs(page, flow)?;
        }
        self.details.text(page, network)
    }

    fn result(&self) -> impl Forms {
        let result = match &self.flow {
            Some(flow) => FlowResult::new(&self.network, flow),
            None => FlowResult::of_range(&self.network, &self.range, self.is_maximum),
        };
        let result = if self.has_ports { result } else { result.without_ports() };
        let result = self.cuts.iter().fold(result, |it, (cuts, most)| it.with_cuts(cuts, *most));
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn value(&self) -> Option<&Amount> {
        self.has_ports
            .then(|| if self.is_maximum { self.range.upper() } else { self.range.lower() })
    }

    fn flows(&self) -> Option<&[Amount]> {
        self.flow.as_ref().filter(|flow| flow.value().is_finite()).map(Flow::arcs)
    }

    fn inner(&self) -> &dyn Any {
        self.flow.as_ref().map_or(&self.range as &dyn Any, |flow| flow)
    }
}
