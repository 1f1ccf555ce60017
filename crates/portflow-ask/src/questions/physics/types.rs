//! The types of sets of ports. Under physics they do not decide an assignment, so they are a list and no typing.

use std::any::Any;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::applies;
use portflow::{Assignment, Direction, Interval, Network, PortLabel, PortSet, port_labels};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::{Floats, range};
use crate::json::pieces::{List, PortName, Range};
use crate::questions::prelude::*;
use crate::request::{Shape, Type};
use crate::security::Rules;

/// Each set takes two linear programs.
const MOST_PORTS: usize = 16;

pub(crate) fn answer(
    request: &Type,
    asker: &Asker,
    network: &Arc<Network>,
    rules: &Rules,
) -> Asked<Answer> {
    let (wanted, ports) = (&request.wanted, port_labels(network));
    let is_kept = wanted.file == Some(Form::Pft) || (wanted.keep && wanted.only.is_empty());
    if request.lean || wanted.costs || wanted.shape != Shape::Auto || is_kept {
        return refuse(asker.spelt(
            "with [physics] the types do not decide what a part can carry, so they cannot be saved as a typing or made lean: \
             list them, and ask `[?check]` of the network",
        ));
    }
    let (mut sets, mut is_partial) = (wanted.sets(&ports)?, false);
    if sets.is_empty() {
        let groups = connected_ports(network);
        let most = groups.iter().map(Vec::len).max().unwrap_or(0);
        is_partial = most > MOST_PORTS;
        sets = match is_partial {
            true => (0..ports.len()).map(|port| PortSet::from_iter([port])).collect(),
            false => groups.iter().flat_map(|group| subsets(group)).collect(),
        };
        if is_partial {
            let advice = asker.spelt("[only] gives any other set");
            asker.note(format_args!(
                "{most} ports are connected, so this lists each one alone: {advice}"
            ));
        }
    }
    let inputs: PortSet =
        (0..ports.len()).filter(|&port| ports[port].direction() == Direction::In).collect();
    let has_flow = !inputs.is_empty() && !wanted.keep;
    let asked: Vec<PortSet> = sets.iter().cloned().chain(has_flow.then_some(inputs)).collect();
    let listed = |mut ranges: Vec<Interval>| {
        let flow = ranges.pop_if(|_| has_flow);
        let types = sets.into_iter().zip(ranges).collect();
        Answer::new(Listed { ports, types, flow, is_partial, is_asked: !wanted.only.is_empty() })
    };
    if !(request.security.is_given() || (request.physics && applies(network))) {
        return Ok(listed(feasible(network, asker.solver.types(network, &asked)?)?));
    }
    let mut floats = Floats::new(asker, network).under(rules)?;
    let ranges = floats.found(floats.physics().types(&asked, &Assignment::default()))?;
    Ok(floats.finish(listed(ranges)))
}

/// The ports of each component, in the order of their first. A further end may tie any two components.
fn connected_ports(network: &Network) -> Vec<Vec<usize>> {
    let (components, mut groups) = (network.components(), BTreeMap::<usize, Vec<usize>>::new());
    for (position, port) in network.ports().enumerate() {
        let component = if network.has_further_ends() { 0 } else { components.of(port.node()) };
        groups.entry(component).or_default().push(position);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable();
    groups
}

fn subsets(ports: &[usize]) -> Vec<PortSet> {
    let members =
        |mask: usize| (0..ports.len()).filter(move |at| mask >> at & 1 == 1).map(|at| ports[at]);
    let mut sets: Vec<PortSet> =
        (1..1 << ports.len()).map(|mask| members(mask).collect()).collect();
    sets.sort_unstable();
    sets
}

struct Listed {
    ports: Vec<PortLabel>,
    types: Vec<(PortSet, Interval)>,
    flow: Option<Interval>,
    is_partial: bool,
    /// A list that was asked for is never shortened.
    is_asked: bool,
}

impl Found for Listed {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if self.ports.is_empty() {
            return writeln!(page, "feasible, with no ports");
        }
        self.flow.iter().try_for_each(|flow| writeln!(page, "flow: {}\n", range(flow)))?;
        page.rows = if self.is_asked { usize::MAX } else { page.rows };
        let lines = self
            .types
            .iter()
            .map(|(set, it)| format!("{} : {}", set.notation(&self.ports), range(it)));
        page.list(lines, self.types.len())
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.types
    }
}

impl Forms for &Listed {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["ports", "min", "max"])?;
        for (set, range) in &self.types {
            let (set, ends) =
                (set.notation(&self.ports).to_string(), [range.lower(), range.upper()]);
            table.row([Cell::Text(&set)].into_iter().chain(ends.map(Cell::Amount)))?;
        }
        table.finish()
    }
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<P, T> {
            feasible: bool,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            partial: bool,
            ports: P,
            flow: Option<Range>,
            types: T,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            ports: Vec<&'a str>,
            #[serde(flatten)]
            range: Range,
        }
        let ports = self.ports.iter().map(PortName::from);
        let types = self.types.iter().map(|(set, range)| Row {
            ports: set.iter().map(|port| self.ports[port].name()).collect(),
            range: range.into(),
        });
        let flow = self.flow.as_ref().map(Range::from);
        All {
            feasible: true,
            partial: self.is_partial,
            ports: List(ports),
            flow,
            types: List(types),
        }
        .serialize(serializer)
    }
}
