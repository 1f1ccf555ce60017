//! NetworkX's node-link JSON.

use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::graph::Graph;
use crate::error::Parsed;
use crate::json::{Json, Object};

pub(super) fn read(file: &Object, draft: &mut Draft) -> Parsed {
    let directed = file.get("directed")?.map(Json::truth).transpose()?;
    let edges = match (file.get("links")?, file.get("edges")?) {
        (Some(_), Some(edges)) => return Err(edges.fault("the file has both `links` and `edges`")),
        (Some(links), None) => links,
        (None, _) => file.require("edges")?,
    };
    let mut graph = Graph::new(draft);
    let directed = directed.unwrap_or_else(|| graph.unstated_direction("directed"));
    let mut count = 0_usize;
    file.require("nodes")?.each(|node| {
        let object = node.object()?;
        let id = match object.get("id")? {
            Some(id) => id.field("id".into())?,
            // Links then refer to nodes by position, as in D3.
            None => {
                Field { key: "id".into(), value: count.to_string().into(), place: node.place() }
            }
        };
        count += 1;
        graph.node(&id, &node_fields(&object)?)
    })?;
    edges.each(|edge| {
        let object = edge.object()?;
        let [from, to] = ["source", "target"].map(|key| object.require(key)?.field(key.into()));
        let fields = fields(&object, &["source", "target"])?;
        graph.edge(edge.place(), [&from?, &to?], directed, &fields)
    })?;
    graph.finish()
}

fn fields<'a>(object: &Object<'a>, skipped: &[&str]) -> Parsed<Vec<Field<'a>>> {
    object.others(skipped).map(|(key, value)| value.field(key.text()?)).collect()
}

fn node_fields<'a>(node: &Object<'a>) -> Parsed<Vec<Field<'a>>> {
    let mut fields = fields(node, &["id", "pos"])?;
    if let Some(position) = node.get("pos")?.filter(|position| position.is_array()) {
        for (axis, value) in ["x", "y"].into_iter().zip(position.items()?) {
            fields.push(value.field(axis.into())?);
        }
    }
    Ok(fields)
}
