//! The XML form.

use super::{Demand, Item, Span};
use crate::draft::fields::Field;
use crate::error::Parsed;
use crate::formats::xml::{Element, Xml};
use crate::words::quoted;

type Visit<'v, 'a> = &'v mut dyn FnMut(Item<'a>) -> Parsed;

pub(super) fn each_item<'a>(text: &'a str, visit: Visit<'_, 'a>) -> Parsed {
    Xml::read(text, "network", |xml, root| walk(xml, root, visit))
}

fn walk<'a>(xml: &mut Xml<'a>, parent: Element<'a>, visit: Visit<'_, 'a>) -> Parsed {
    xml.children(parent, |xml, element| match element.name {
        "networkStructure" | "nodes" | "links" | "demands" => walk(xml, element, visit),
        "node" => {
            let mut coordinates = Vec::new();
            xml.children(element, |xml, child| {
                if child.name == "coordinates" {
                    coordinates = required(xml, child, ["x", "y"])?.into();
                }
                Ok(())
            })?;
            visit(Item::Node(element.require("id")?, coordinates))
        }
        "link" => link(xml, element, visit),
        "demand" => demand(xml, element, visit),
        _ => Ok(()),
    })
}

/// The texts of the children with these names. Every other child goes to `other`.
fn texts<'a, const N: usize>(
    xml: &mut Xml<'a>,
    parent: Element<'a>,
    names: [&'static str; N],
    mut other: impl FnMut(&mut Xml<'a>, Element<'a>) -> Parsed,
) -> Parsed<[Option<Field<'a>>; N]> {
    let mut found = names.map(|_| None);
    xml.children(parent, |xml, child| {
        let Some(at) = names.iter().position(|name| *name == child.name) else {
            return other(xml, child);
        };
        match found[at].replace(xml.text(child, names[at].into())?) {
            Some(_) => Err(child.fault(format_args!("`{}` is given twice", child.name))),
            None => Ok(()),
        }
    })?;
    Ok(found)
}

fn present<'a>(parent: Element<'a>, name: &str, field: Option<Field<'a>>) -> Parsed<Field<'a>> {
    field.ok_or_else(|| parent.fault(format_args!("{} has no `{name}`", quoted(parent.name))))
}

fn required<'a>(
    xml: &mut Xml<'a>,
    parent: Element<'a>,
    names: [&'static str; 2],
) -> Parsed<[Field<'a>; 2]> {
    let [first, second] = texts(xml, parent, names, |_, _| Ok(()))?;
    Ok([present(parent, names[0], first)?, present(parent, names[1], second)?])
}

fn names<'a>(element: Element<'a>, [from, to]: [Option<Field<'a>>; 2]) -> Parsed<[Field<'a>; 3]> {
    Ok([element.require("id")?, present(element, "source", from)?, present(element, "target", to)?])
}

fn link<'a>(xml: &mut Xml<'a>, element: Element<'a>, visit: Visit<'_, 'a>) -> Parsed {
    let (mut installed, mut modules) = (None, Vec::new());
    let keys = ["source", "target", "routingCost", "setupCost"];
    let [from, to, routing_cost, setup_cost] =
        texts(xml, element, keys, |xml, child| match child.name {
            "preInstalledModule" => {
                let [capacity] = texts(xml, child, ["capacity"], |_, _| Ok(()))?;
                installed = Some(present(child, "capacity", capacity)?);
                Ok(())
            }
            "additionalModules" => xml.children(child, |xml, module| {
                modules.push(required(xml, module, ["capacity", "cost"])?);
                Ok(())
            }),
            _ => Ok(()),
        })?;
    let names = names(element, [from, to])?;
    visit(Item::Link(Box::new(Span { names, installed, routing_cost, setup_cost, modules })))
}

fn demand<'a>(xml: &mut Xml<'a>, element: Element<'a>, visit: Visit<'_, 'a>) -> Parsed {
    let keys = ["source", "target", "routingUnit", "demandValue"];
    let [from, to, unit, value] = texts(xml, element, keys, |_, child| match child.name {
        "admissiblePaths" | "maxPathLength" => visit(Item::PathRule),
        _ => Ok(()),
    })?;
    let (names, value) = (names(element, [from, to])?, present(element, "demandValue", value)?);
    visit(Item::Demand(Box::new(Demand { names, unit, value })))
}
