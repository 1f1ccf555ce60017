//! NetworkX's node-link JSON.

use foldhash::HashMap;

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
    let mut graph = Graph::new(file.json.raw(), draft);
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
    let repeats = repeats(file, edges, directed)?;
    let mut position = 0;
    edges.each(|edge| {
        position += 1;
        let later = match repeats.get(&(position - 1)) {
            Some(Repeat::Later) => return Ok(()),
            Some(Repeat::First(later)) => &later[..],
            None => &[],
        };
        let object = edge.object()?;
        let [from, to] = ends(&object)?;
        let keys = end_keys(&object)?;
        let mut found = fields(&object, &keys)?;
        for repeat in later {
            let newer = fields(&repeat.object()?, &keys)?;
            found.retain(|field| newer.iter().all(|other| other.key != field.key));
            found.extend(newer);
        }
        graph.edge(edge.place(), [&from, &to], directed, &found)
    })?;
    graph.finish()?;
    if !repeats.is_empty() {
        draft.warn("an edge that is listed again is one edge with its last values, as in NetworkX; parallel edges need `\"multigraph\": true` and keys of their own");
    }
    Ok(())
}

/// NetworkX's and D3's names for an edge's ends, and then vis.js's.
const ENDS: [[&str; 2]; 2] = [["source", "target"], ["from", "to"]];

fn end_keys(edge: &Object) -> Parsed<[&'static str; 2]> {
    let is_other = edge.get(ENDS[0][0])?.is_none() && edge.get(ENDS[1][0])?.is_some();
    Ok(ENDS[usize::from(is_other)])
}

fn ends<'a>(edge: &Object<'a>) -> Parsed<[Field<'a>; 2]> {
    let [from, to] = end_keys(edge)?.map(|key| edge.require(key)?.field(key.into()));
    Ok([from?, to?])
}

/// One listing of an edge that has several.
enum Repeat<'a> {
    /// With the later ones.
    First(Vec<Json<'a>>),
    Later,
}

/// By position, the edges that share their ends in a simple graph, or their ends and their key in a multigraph.
fn repeats<'a>(
    file: &Object,
    edges: Json<'a>,
    directed: bool,
) -> Parsed<HashMap<usize, Repeat<'a>>> {
    let stated = file.get("multigraph")?.and_then(|it| it.truth().ok());
    let (mut repeats, mut firsts, mut position) = (HashMap::default(), HashMap::default(), 0);
    if stated != Some(false) && !(stated == Some(true) && edges.raw().contains("\"key\"")) {
        return Ok(repeats);
    }
    edges.each(|edge| {
        position += 1;
        let object = edge.object()?;
        let key = object.get("key")?.filter(|_| stated == Some(true)).map(Json::raw);
        let mut pair = ends(&object)?.map(|end| end.value);
        if !directed {
            pair.sort_unstable();
        }
        let first = *firsts.entry((pair, key)).or_insert(position - 1);
        if first < position - 1 && (stated == Some(false) || key.is_some()) {
            repeats.insert(position - 1, Repeat::Later);
            if let Repeat::First(later) = repeats.entry(first).or_insert(Repeat::First(Vec::new()))
            {
                later.push(edge);
            }
        }
        Ok(())
    })?;
    Ok(repeats)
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
