//! The types of sets of ports. Under physics they do not decide an assignment, so they are a list, and the typing is
//! a reduced network.

use std::any::Any;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::Equivalent;
use portflow::{Assignment, Direction, Interval, Network, PortLabel, PortSet, port_labels};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::{Floats, range};
use crate::json::pieces::{List, PortName, Range};
use crate::questions::prelude::*;
use crate::request::{Shape, Wanted};
use crate::security::Rules;

/// Each set takes two linear programs.
pub(super) const MOST_PORTS: usize = 16;

/// Gives what is wanted of a network's typing. `known` is that typing, if it is at hand.
pub(crate) fn answer(
    wanted: &Wanted,
    asker: &Asker,
    network: &Arc<Network>,
    known: Option<&Arc<Equivalent>>,
    with_costs: bool,
) -> Asked<Answer> {
    if wanted.shape == Shape::Table && wanted.file != Some(Form::Csv) {
        return refuse(asker.spelt(
            "with [physics] a table of types does not decide what a part can carry: leave out [as table], or write .csv",
        ));
    }
    let mut floats = Floats::new(asker, network);
    let is_saved =
        wanted.is_whole() && (wanted.keep || matches!(wanted.file, Some(Form::Pft | Form::Json)));
    let typing = match known {
        _ if !is_saved => None,
        Some(typing) => Some(typing.clone()),
        None => Some(floats.found(floats.physics().equivalent(with_costs))?.into()),
    };
    let ranges =
        |sets: &[PortSet]| floats.found(floats.physics().types(sets, &Assignment::default()));
    let listed =
        (!is_saved || wanted.shown).then(|| list(wanted, asker, network, ranges)).transpose()?;
    let answer = match (typing, listed) {
        (Some(typing), shown) => super::saved::answer(asker, typing, shown),
        (None, listed) => Answer::new(listed.expect("what is not saved is listed")),
    };
    Ok(floats.finish(answer))
}

/// The list of types under some rules, which no typing keeps.
pub(crate) fn ruled(
    wanted: &Wanted,
    asker: &Asker,
    network: &Arc<Network>,
    rules: &Rules,
) -> Asked<Answer> {
    if wanted.keep && wanted.is_whole() {
        return refuse(asker.spelt("the types under [secure] or [keys] are a list, and no typing"));
    }
    let mut floats = Floats::new(asker, network).under(rules)?;
    let ranges =
        |sets: &[PortSet]| floats.found(floats.physics().types(sets, &Assignment::default()));
    let listed = list(wanted, asker, network, ranges)?;
    Ok(floats.finish(Answer::new(listed)))
}

/// The same list, of a network without physics.
pub(crate) fn exact(wanted: &Wanted, asker: &Asker, network: &Network) -> Asked<Answer> {
    let ranges = |sets: &[PortSet]| feasible(network, asker.solver.types(network, sets)?);
    list(wanted, asker, network, ranges).map(Answer::new)
}

fn list(
    wanted: &Wanted,
    asker: &Asker,
    network: &Network,
    ranges: impl FnOnce(&[PortSet]) -> Asked<Vec<Interval>>,
) -> Asked<Listed> {
    let ports = port_labels(network);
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
    let mut ranges = ranges(&asked)?;
    let flow = ranges.pop_if(|_| has_flow);
    let types = sets.into_iter().zip(ranges).collect();
    Ok(Listed { ports, types, flow, is_partial, is_asked: !wanted.is_whole() })
}

/// The ports of each component, in the order of their first. A further end may tie any two components.
pub(super) fn connected_ports(network: &Network) -> Vec<Vec<usize>> {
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

pub(super) struct Listed {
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
