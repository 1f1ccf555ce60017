//! GasLib's `.net` files, and the nominations that go with them.

pub(crate) mod nomination;

use std::collections::HashSet;

use nomination::is_nomination;
use portflow_graph::NodeId;
use portflow_number::Amount;

use crate::draft::Domain;
use crate::draft::{Draft, Link};
use crate::error::Parsed;
use crate::formats::xml::{Element, Xml};
use crate::formats::{Head, Reader};
use crate::words::{listed, quoted, unknown_node};

/// The schema's units of flow, with their size in cubic metres an hour. The first is the default.
const UNITS: [(&str, u32); 3] =
    [("1000m_cube_per_hour", 1000), ("m_cube_per_hour", 1), ("m_cube_per_s", 3600)];

struct Parser<'d, 'o> {
    draft: &'d mut Draft<'o>,
    declared: HashSet<NodeId>,
    /// The nodes that have a longitude and a latitude.
    places: Vec<(NodeId, [f64; 2])>,
}

pub(super) struct GasLib;

impl Reader for GasLib {
    fn recognises(&self, head: &Head) -> bool {
        head.first.starts_with('<')
            && (is_nomination(head.text)
                || (!head.text.contains("graphml") && head.text.contains("network")))
    }

    fn waits(&self, _stem: &str, text: &str) -> bool {
        is_nomination(text)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        if is_nomination(text) {
            return nomination::read(text, draft);
        }
        draft.domain = Some(Domain::Gas);
        draft.costs.advice = Some("a GasLib network has none".to_owned());
        let mut reader = Parser { draft, declared: HashSet::new(), places: Vec::new() };
        Xml::read(text, "network", |xml, root| {
            xml.children(root, |xml, section| match section.name {
                "nodes" => xml.children(section, |xml, node| reader.node(xml, node)),
                "connections" => xml.children(section, |xml, connection| {
                    let ends = [reader.end(connection, "from")?, reader.end(connection, "to")?];
                    reader.link(xml, connection, ends.map(Some))
                }),
                _ => Ok(()),
            })
        })?;
        reader.place_on_earth();
        Ok(())
    }
}

impl Parser<'_, '_> {
    fn node<'a>(&mut self, xml: &mut Xml<'a>, element: Element<'a>) -> Parsed {
        let id = element.require("id")?;
        let node = self.draft.builder.node(&*id.value);
        if !self.declared.insert(node) {
            return Err(id.fault(format_args!("two nodes have the id {}", quoted(&id.value))));
        }
        let keys = ["x", "y", "geoWGS84Long", "geoWGS84Lat", "alias"];
        let fields = keys.into_iter().filter_map(|key| element.attribute(key).transpose());
        self.draft.describe_node(node, &fields.collect::<Parsed<Vec<_>>>()?)?;
        let degrees = |key, most: f64| -> Parsed<Option<f64>> {
            let value = element.attribute(key)?.and_then(|it| it.value.parse::<f64>().ok());
            Ok(value.filter(|it| it.abs() <= most))
        };
        let place = degrees("geoWGS84Long", 180.0)?.zip(degrees("geoWGS84Lat", 90.0)?);
        self.places.extend(place.map(|place| (node, place.into())));
        match element.name {
            "source" => self.link(xml, element, [None, Some(node)]),
            "sink" => self.link(xml, element, [Some(node), None]),
            "innode" => xml.children(element, |_, child| {
                self.leave_out_pressure(child.name);
                Ok(())
            }),
            other => Err(element.fault(format_args!(
                "a GasLib node is a `source`, a `sink` or an `innode`, not {}",
                quoted(other)
            ))),
        }
    }

    /// Prefers longitudes and latitudes to the schematic `x` and `y`, if every node has them and they are no filler.
    fn place_on_earth(&mut self) {
        let is_filler = |(_, place): &(NodeId, [f64; 2])| *place == self.places[0].1;
        if self.places.len() == self.declared.len() && !self.places.iter().all(is_filler) {
            self.places.iter().for_each(|&(node, place)| self.draft.builder.position(node, place));
            self.draft.note("positions are `geoWGS84Long` and `geoWGS84Lat`");
        }
    }

    fn leave_out_pressure(&mut self, element: &str) {
        if element.starts_with("pressure") {
            self.draft.builder.leave_out("pressure");
        }
    }

    fn end<'a>(&self, connection: Element<'a>, key: &'a str) -> Parsed<NodeId> {
        let (id, network) = (connection.require(key)?, self.draft.network());
        let names = network.nodes().map(|node| network.node_name(node));
        network.find_node(&id.value).ok_or_else(|| id.fault(unknown_node(&id.value, names)))
    }

    fn link<'a>(
        &mut self,
        xml: &mut Xml<'a>,
        element: Element<'a>,
        ends: [Option<NodeId>; 2],
    ) -> Parsed {
        let [mut lower, mut upper] = [None, None];
        xml.children(element, |_, child| {
            let bound = match child.name {
                "flowMin" => &mut lower,
                "flowMax" => &mut upper,
                other => {
                    self.leave_out_pressure(other);
                    return Ok(());
                }
            };
            let earlier = bound.replace(flow(child, self.draft)?);
            earlier.map_or(Ok(()), |_| {
                Err(child.fault(format_args!("`{}` is given twice", child.name)))
            })
        })?;
        if lower.is_none() {
            self.draft.warn("where `flowMin` is missing it was taken as 0");
        }
        let upper = upper.unwrap_or_else(|| self.draft.missing_capacity(|| element.tag.into()));
        let id = element.require("id")?;
        let link =
            Link { name: Some(&id.value), ends, direction: None, lower, upper, two_way: false };
        self.draft.add_link(link).map(drop).map_err(|cause| element.fault(cause))
    }
}

/// A unit of flow, with its size.
pub(crate) fn unit_named(name: &str) -> Result<(&'static str, u32), String> {
    let cause = || format!("the unit of a flow is one of {}", listed(UNITS.map(|(name, _)| name)));
    UNITS.into_iter().find(|unit| unit.0 == name).ok_or_else(cause)
}

pub(crate) fn unit_of_size(size: u32) -> Option<&'static str> {
    UNITS.into_iter().find(|unit| unit.1 == size).map(|(name, _)| name)
}

/// A flow, in the first unit that the files use.
fn flow(bound: Element, draft: &mut Draft) -> Parsed<Amount> {
    let value = bound.require("value")?.amount()?;
    let (name, size) = match bound.attribute("unit")? {
        None => {
            draft.warn(format_args!(
                "some `{}` has no unit, and was taken to be in {}",
                bound.name, UNITS[0].0
            ));
            UNITS[0]
        }
        Some(unit) => unit_named(&unit.value).map_err(|cause| unit.fault(cause))?,
    };
    if draft.gas_unit.is_none() {
        draft.capacity_from(format_args!("`flowMax` in {name}"));
    }
    let first = *draft.gas_unit.get_or_insert(size);
    Ok(if size == first { value } else { value * Amount::from(size) / Amount::from(first) })
}
