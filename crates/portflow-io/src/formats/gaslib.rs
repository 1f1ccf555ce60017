//! GasLib's `.net` files.

use std::collections::HashSet;

use portflow_graph::NodeId;
use portflow_number::Amount;

use super::xml::{Element, Xml};
use crate::draft::Domain;
use crate::draft::{Draft, Link};
use crate::error::Parsed;
use crate::words::{listed, quoted, unknown_node};

/// The schema's units of flow, with their size in cubic metres an hour. The first is the default.
const UNITS: [(&str, u32); 3] =
    [("1000m_cube_per_hour", 1000), ("m_cube_per_hour", 1), ("m_cube_per_s", 3600)];

struct Reader<'d, 'o> {
    draft: &'d mut Draft<'o>,
    declared: HashSet<NodeId>,
    /// The size of the file's first unit, to which the others are converted.
    unit: Option<u32>,
}

pub(crate) fn read(text: &str, draft: &mut Draft) -> Parsed {
    draft.domain = Some(Domain::Gas);
    let mut reader = Reader { draft, declared: HashSet::new(), unit: None };
    Xml::read(text, "network", |xml, root| {
        xml.children(root, |xml, section| match section.name {
            "nodes" => xml.children(section, |xml, node| reader.node(xml, node)),
            "connections" => xml.children(section, |xml, connection| {
                let ends = [reader.end(connection, "from")?, reader.end(connection, "to")?];
                reader.link(xml, connection, ends.map(Some))
            }),
            _ => Ok(()),
        })
    })
}

impl Reader<'_, '_> {
    fn node<'a>(&mut self, xml: &mut Xml<'a>, element: Element<'a>) -> Parsed {
        let id = element.require("id")?;
        let node = self.draft.builder.node(&*id.value);
        if !self.declared.insert(node) {
            return Err(id.fault(format_args!("two nodes have the id {}", quoted(&id.value))));
        }
        let keys = ["x", "y", "geoWGS84Long", "geoWGS84Lat", "alias"];
        let fields = keys.into_iter().filter_map(|key| element.attribute(key).transpose());
        self.draft.describe_node(node, &fields.collect::<Parsed<Vec<_>>>()?)?;
        match element.name {
            "source" => self.link(xml, element, [None, Some(node)]),
            "sink" => self.link(xml, element, [Some(node), None]),
            "innode" => Ok(()),
            other => Err(element.fault(format_args!(
                "a GasLib node is a `source`, a `sink` or an `innode`, not {}",
                quoted(other)
            ))),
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
                _ => return Ok(()),
            };
            let earlier = bound.replace(self.flow(child)?);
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

    fn flow(&mut self, bound: Element) -> Parsed<Amount> {
        let value = bound.require("value")?.amount()?;
        let (name, size) = match bound.attribute("unit")? {
            None => UNITS[0],
            Some(unit) => {
                UNITS.into_iter().find(|(name, _)| *name == unit.value).ok_or_else(|| {
                    unit.fault(format_args!(
                        "the unit of a flow is one of {}",
                        listed(UNITS.map(|(name, _)| name))
                    ))
                })?
            }
        };
        let first = *self.unit.get_or_insert_with(|| {
            self.draft.capacity_from(format_args!("`flowMax` in {name}"));
            size
        });
        if size == first {
            return Ok(value);
        }
        let converted =
            value.checked_mul(&size.into()).and_then(|it| it.checked_div(&first.into()));
        Ok(converted.expect("units are finite and not zero"))
    }
}
