//! A network, with what was understood on the way to it.

use std::fmt;

use portflow_graph::{Field, Network, NodeId, Series};

use super::checks::separated_ports;
use crate::draft::costs::{NoCosts, remove_costs};
use crate::draft::quantities::remove_faulty;
use crate::draft::{Domain, Draft, Snapshot};
use crate::formats::gaslib;
use crate::spelling::{IN, OUT, PORT, Spelling, spelled};
use crate::words::counted;
use crate::{Format, ReadError};

/// A network, with what was understood on the way to it.
#[derive(Debug, Clone)]
pub struct Reading {
    network: Network,
    formats: Vec<Format>,
    capacity_fields: Vec<String>,
    zones: Vec<NodeId>,
    no_costs: Option<NoCosts>,
    field_faults: Vec<(Field, ReadError)>,
    warnings: Vec<String>,
    notes: Vec<String>,
    snapshots: Vec<Snapshot>,
    series: Option<Series>,
    left_out_of_series: Vec<String>,
    domain: Option<Domain>,
    gas_unit: Option<u32>,
    spelling: Spelling,
}

impl Reading {
    pub(super) fn new(mut draft: Draft, snapshots: Vec<Snapshot>) -> Result<Self, ReadError> {
        let spelling = draft.options.speller();
        let spell = |texts: Vec<String>| texts.iter().map(|it| spelled(it, spelling)).collect();
        let no_costs = draft.finish_costs();
        let Draft {
            builder,
            formats,
            capacity_fields,
            zones,
            mut warnings,
            notes,
            new_bounds,
            quantities,
            gas_unit,
            ties,
            domain,
            ..
        } = draft;
        let mut network = builder.build().map_err(|error| ReadError::new(error.to_string()))?;
        new_bounds.into_iter().for_each(|(arc, bounds)| network.set_bounds(arc, bounds));
        if matches!(no_costs, Some(NoCosts::Unreadable(_))) {
            remove_costs(&mut network);
        }
        remove_faulty(&mut network, &quantities.faults);
        warnings.extend(separated_ports(&network));
        Ok(Self {
            network,
            formats,
            capacity_fields,
            zones: zones.nodes(),
            no_costs,
            field_faults: quantities.faults,
            warnings: spell(warnings),
            notes: spell(notes),
            snapshots,
            series: ties.series,
            left_out_of_series: ties.left_out,
            domain,
            gas_unit,
            spelling,
        })
    }

    /// Whether its network holds all that was read, so that a copy loses nothing.
    pub(super) fn can_be_copied(&self) -> bool {
        self.zones.is_empty() && self.snapshots.is_empty() && self.series.is_none()
    }

    /// For a draft that holds the networks of some parts, with what was understood of those.
    pub(super) fn of_parts<'a>(
        draft: Draft,
        parts: impl Iterator<Item = &'a Self> + Clone,
    ) -> Result<Self, ReadError> {
        fn gather<T: PartialEq + Clone>(all: &mut Vec<T>, more: &[T]) {
            all.extend(Vec::from_iter(more.iter().filter(|it| !all.contains(it)).cloned()));
        }
        let mut whole = Self::new(draft, Vec::new())?;
        for part in parts.clone() {
            gather(&mut whole.formats, &part.formats);
            gather(&mut whole.capacity_fields, &part.capacity_fields);
            gather(&mut whole.field_faults, &part.field_faults);
            gather(&mut whole.notes, &part.notes);
            // A part need not be connected by itself.
            let apart = separated_ports(&part.network);
            gather(
                &mut whole.warnings,
                &Vec::from_iter(
                    part.warnings.iter().filter(|&it| apart.as_ref() != Some(it)).cloned(),
                ),
            );
            whole.domain = whole.domain.or(part.domain);
            whole.gas_unit = whole.gas_unit.or(part.gas_unit);
        }
        let lacks = || parts.clone().map(|part| part.no_costs.as_ref());
        let fault = lacks().flatten().find(|it| matches!(it, NoCosts::Unreadable(_)));
        if fault.is_some() {
            remove_costs(&mut whole.network);
        }
        whole.no_costs = fault.or(lacks().reduce(Option::and).flatten()).cloned();
        remove_faulty(&mut whole.network, &whole.field_faults);
        Ok(whole)
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The network, for changing its bounds, supplies or costs.
    pub fn network_mut(&mut self) -> &mut Network {
        &mut self.network
    }

    /// Changes the network. An arc that gets new bounds keeps them in every [snapshot](Self::snapshots).
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Network) -> T) -> T {
        let varying = self.snapshots.iter().take(1).flat_map(Snapshot::arcs);
        let before: Vec<_> =
            varying.map(|&(arc, _)| self.network.arc(arc).bounds().clone()).collect();
        let outcome = change(&mut self.network);
        for snapshot in &mut self.snapshots {
            let mut before = before.iter();
            snapshot.arcs.retain(|&(arc, _)| before.next() == Some(self.network.arc(arc).bounds()));
        }
        outcome
    }

    /// Every time step of the files' series, if [all were asked for](crate::ReadOptions::all_snapshots).
    pub fn snapshots(&self) -> &[Snapshot] {
        &self.snapshots
    }

    /// The files' snapshots as a series, if they have any and [that was asked for](crate::ReadOptions::series). It is for the
    /// network as it was read, and takes no note of [edits](Self::edit).
    pub fn series(&self) -> Option<&Series> {
        self.series.as_ref()
    }

    /// What ties those snapshots together or varies with them, and is in neither the series nor the network's stores.
    pub fn left_out_of_series(&self) -> &[String] {
        &self.left_out_of_series
    }

    /// The network alone.
    pub fn into_network(self) -> Network {
        self.network
    }

    /// One line: the format, the capacity field, and how many nodes, one-way arcs, two-way arcs and ports there are.
    /// Displaying it takes a pass over the arcs.
    pub fn summary(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            let formats: Vec<_> = self.formats.iter().map(Format::to_string).collect();
            f.write_str(&formats.join(" and "))?;
            if !self.capacity_fields.is_empty() {
                write!(f, ", capacity {}", self.capacity_fields.join(" and "))?;
            }
            write!(f, ": {}", self.counts().join(", "))
        })
    }

    fn counts(&self) -> Vec<String> {
        let network = &self.network;
        let mut arcs = [0; 2];
        for arc in network.arcs().filter(|arc| !arc.is_auxiliary()) {
            let is_two_way = (arc.bounds().lower().is_negative()
                && arc.bounds().upper().is_positive())
                || arc
                    .field(portflow_graph::Field::BuildBackGain)
                    .is_some_and(|gain| gain.is_positive());
            arcs[usize::from(is_two_way)] +=
                usize::from(arc.from().is_some() && arc.to().is_some());
        }
        let nodes = network.declared_nodes().len();
        let mut counts = vec![
            counted(nodes, "node"),
            counted(arcs[0], "one-way arc"),
            counted(arcs[1], "two-way arc"),
            counted(network.ports().len(), "port"),
        ];
        if network.supplies().len() > 0 {
            counts.push(format!("supplies at {}", counted(network.supplies().len(), "node")));
        }
        if !self.zones.is_empty() {
            counts.push(format!("{} closed to through flow", counted(self.zones.len(), "zone")));
        }
        counts
    }

    /// How many TNTP zones there are. Their links have no capacity, but for those that serve an `in` or an `out` port at
    /// the zone, so a copy of the network is of no use for other ports there.
    pub fn zone_count(&self) -> usize {
        self.zones.len()
    }

    /// The TNTP zones, in order: nodes where trips start and end, and through which no flow may pass.
    pub fn zones(&self) -> &[NodeId] {
        &self.zones
    }

    /// Why the files' costs could not be read, if [they were asked for](crate::ReadOptions::costs). The network then has
    /// none at all. Files without costs are no fault.
    pub fn cost_fault(&self) -> Option<&ReadError> {
        match &self.no_costs {
            Some(NoCosts::Unreadable(error)) => Some(error),
            _ => None,
        }
    }

    /// Checks that costs were read.
    ///
    /// # Errors
    /// The [fault in them](Self::cost_fault), or that no file has a cost field, with the fields that there are.
    pub fn require_costs(&self) -> Result<(), ReadError> {
        match &self.no_costs {
            Some(NoCosts::Absent(error) | NoCosts::Unreadable(error)) => Err(error.clone()),
            None => Ok(()),
        }
    }

    /// Checks that the values of some fields could be read. A question calls it for the fields that it obeys, so that a
    /// fault in one stops no other question. Files without them are no fault.
    ///
    /// # Errors
    /// The first fault in one of `fields`, with its file and line. The arcs then have no values for that field.
    pub fn require_fields(&self, fields: &[Field]) -> Result<(), ReadError> {
        let fault = self.field_faults.iter().find(|(field, _)| fields.contains(field));
        fault.map_or(Ok(()), |(_, error)| Err(error.clone().spelled(self.spelling)))
    }

    /// What was read but is probably not meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The choices that were made in reading, such as a sheet, a snapshot or a row to skip, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The unit of a GasLib network's flows, such as `m_cube_per_s`.
    pub fn flow_unit(&self) -> Option<&'static str> {
        gaslib::unit_of_size(self.gas_unit?)
    }

    /// What the files describe, where their format or their columns tell.
    pub fn domain(&self) -> Option<Domain> {
        self.domain
    }

    /// For a network without ports, a sentence that suggests the options for ports with two of its nodes.
    pub fn port_hint(&self) -> Option<String> {
        let network = &self.network;
        if network.ports().len() > 0 {
            return None;
        }
        let declared = || network.arcs().filter(|arc| !arc.is_auxiliary());
        let open = || declared().filter(|arc| arc.bounds().upper().is_positive());
        let start = open().next().or(declared().next())?.from()?;
        let ends = open().filter_map(|arc| arc.to()).map(|node| network.declared_node(node));
        let start = network.declared_node(start);
        let components = network.components();
        let is_reached = |&end: &NodeId| end != start && components.of(end) == components.of(start);
        let name = |node| network.node_name(node);
        let example = match ends.filter(is_reached).last() {
            Some(end) => format!("{} {}", IN.with(&name(start)), OUT.with(&name(end))),
            None => PORT.with(&name(start)),
        };
        let hint = format!(
            "the network has no ports: add some with {IN}, {OUT} or {PORT}, for example {example}"
        );
        Some(spelled(&hint, self.spelling))
    }
}
