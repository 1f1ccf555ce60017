//! GraphML. Nested graphs are read as one.

use std::borrow::Cow;

use foldhash::HashMap;

use super::xml::{Element, Xml};
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::graph::Graph;
use crate::error::Parsed;
use crate::formats::{Head, Reader};
use crate::words::{quoted, truth};

/// The most keys that may have a default. Each is copied to every node or edge.
const MAX_DEFAULTS: usize = 256;

struct Parser<'a, 'd, 'o> {
    graph: Graph<'d, 'o>,
    /// The name of the field that each key stands for.
    names: HashMap<Cow<'a, str>, Cow<'a, str>>,
    /// Each default, after the kind of element that it is for.
    defaults: Vec<(Cow<'a, str>, Field<'a>)>,
    has_graph: bool,
}

pub(super) struct GraphMl;

impl Reader for GraphMl {
    fn recognises(&self, head: &Head) -> bool {
        head.first.starts_with('<')
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let graph = Graph::new(text, draft);
        let mut reader =
            Parser { graph, names: HashMap::default(), defaults: Vec::new(), has_graph: false };
        Xml::read(text, "graphml", |xml, root| {
            xml.children(root, |xml, child| match child.name {
                "key" if reader.has_graph => Err(child.fault("keys must come before the graph")),
                "graph" if reader.has_graph => {
                    Err(child.fault("the file has several graphs: save one to a file"))
                }
                "key" => reader.key(xml, child),
                "graph" => reader.graph(xml, child),
                _ => Ok(()),
            })
        })?;
        reader.graph.finish()
    }
}

impl<'a> Parser<'a, '_, '_> {
    fn key(&mut self, xml: &mut Xml<'a>, key: Element<'a>) -> Parsed {
        let id = key.require("id")?;
        // The only text in yEd's drawing of a node is its label.
        let is_drawing =
            key.attribute("yfiles.type")?.is_some_and(|kind| kind.value == "nodegraphics");
        let unnamed = if is_drawing { "label".into() } else { id.value.clone() };
        let name = key.attribute("attr.name")?.map_or(unnamed, |name| name.value);
        if self.names.insert(id.value.clone(), name.clone()).is_some_and(|earlier| earlier != name)
        {
            return Err(id.fault(format_args!("two keys have the id {}", quoted(&id.value))));
        }
        let kind = key.attribute("for")?.map_or("all".into(), |kind| kind.value);
        xml.children(key, |xml, child| {
            if child.name == "default" {
                self.defaults.push((kind.clone(), xml.text(child, name.clone())?));
            }
            if self.defaults.len() > MAX_DEFAULTS {
                return Err(
                    child.fault(format_args!("at most {MAX_DEFAULTS} keys may have a default"))
                );
            }
            Ok(())
        })
    }

    fn graph(&mut self, xml: &mut Xml<'a>, graph: Element<'a>) -> Parsed {
        self.has_graph = true;
        let directed = match graph.attribute("edgedefault")? {
            Some(default) if default.value == "directed" => true,
            Some(default) if default.value == "undirected" => false,
            Some(default) => {
                return Err(default.fault("`edgedefault` is `directed` or `undirected`"));
            }
            None => self.graph.unstated_direction("edgedefault"),
        };
        xml.children(graph, |xml, child| match child.name {
            "node" => {
                let fields = self.fields(xml, child)?;
                self.graph.node(&child.require("id")?, &fields)
            }
            "edge" => self.edge(xml, child, directed),
            "hyperedge" => {
                Err(child.fault("a hyperedge is no arc: replace it by a node and edges"))
            }
            "locator" => Err(elsewhere(child)),
            _ => Ok(()),
        })
    }

    fn edge(&mut self, xml: &mut Xml<'a>, edge: Element<'a>, default: bool) -> Parsed {
        let directed = match edge.attribute("directed")? {
            Some(own) => {
                truth(&own.value).ok_or_else(|| own.fault("`directed` is `true` or `false`"))?
            }
            None => default,
        };
        let fields = self.fields(xml, edge)?;
        self.graph.edge(
            edge.tag.into(),
            [&edge.require("source")?, &edge.require("target")?],
            directed,
            &fields,
        )
    }

    /// A node's or an edge's data, and the defaults for what it lacks.
    fn fields(&mut self, xml: &mut Xml<'a>, element: Element<'a>) -> Parsed<Vec<Field<'a>>> {
        let mut fields = Vec::new();
        xml.children(element, |xml, child| match child.name {
            "data" => {
                let key = child.require("key")?.value;
                let name = self.names.get(&key).cloned().unwrap_or(key);
                xml.text(child, name).map(|field| fields.push(field))
            }
            "graph" => self.graph(xml, child),
            "locator" => Err(elsewhere(child)),
            _ => Ok(()),
        })?;
        for (kind, default) in &self.defaults {
            if (kind == element.name || kind == "all")
                && fields.iter().all(|field| field.key != default.key)
            {
                fields.push(default.clone());
            }
        }
        Ok(fields)
    }
}

fn elsewhere(locator: Element) -> crate::error::Fault {
    locator.fault("this part of the graph is in another file, which is never fetched")
}
