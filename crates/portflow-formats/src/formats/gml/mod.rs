//! GML: keys with values, some of which are lists in brackets.

mod names;
mod syntax;

use names::{ID_KEY, Names};
use syntax::{List, Value};

use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::graph::Graph;
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::words::truth;

pub(super) struct Gml;

impl Reader for Gml {
    fn recognises(&self, head: &Head) -> bool {
        let mut lines = head.lines().filter(|line| !line.starts_with('#')).take(20).peekable();
        while let Some(line) = lines.next() {
            let opens = line
                .split_once('[')
                .or_else(|| lines.peek().filter(|next| next.starts_with('[')).map(|_| (line, "")));
            if opens.is_some_and(|(key, _)| key.split_whitespace().last() == Some("graph")) {
                return true;
            }
        }
        false
    }

    fn minds_company(&self) -> bool {
        true
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let mut lists = Vec::new();
        List(text).each(|key, value| {
            match value {
                Value::List(list) if key == "graph" => lists.push((key, list)),
                _ => {}
            }
            Ok(())
        })?;
        match lists[..] {
            [] => Err(Fault::whole("there is no `graph [ ... ]`")),
            [(_, list)] => read_graph(list, draft),
            [_, (second, _), ..] => {
                Err(Fault::at(second, "the file has several graphs: save one to a file"))
            }
        }
    }
}

/// Takes a field that a node or an edge must have.
fn take<'a>(fields: &mut Vec<Field<'a>>, owner: &str, name: &str) -> Parsed<Field<'a>> {
    match fields.iter().position(|field| field.key == name) {
        Some(at) => Ok(fields.remove(at)),
        None => Err(Fault::at(owner, format_args!("the {owner} has no `{name}`"))),
    }
}

fn is_directed(field: &Field) -> Parsed<bool> {
    truth(&field.value).ok_or_else(|| field.fault("`directed` is 0 or 1"))
}

fn read_graph(list: List, draft: &mut Draft) -> Parsed {
    // `directed` and the nodes may come after the edges.
    let (mut directed, mut nodes) = (false, Vec::new());
    list.each(|key, value| {
        match (key, value) {
            ("directed", Value::Scalar(field)) => directed = is_directed(&field)?,
            ("node", Value::List(node)) => {
                let mut fields = node.fields()?;
                let label = take(&mut fields, key, "label").ok().map(|label| label.value);
                nodes
                    .push((take(&mut fields, key, "id")?, label.filter(|label| !label.is_empty())));
            }
            _ => {}
        }
        Ok(())
    })?;
    let names = Names::new(&nodes, draft)?;
    let mut graph = Graph::new(list.0, draft);
    list.each(|key, value| {
        let Value::List(list) = value else { return Ok(()) };
        let mut fields = list.fields()?;
        match key {
            "node" => {
                let id = take(&mut fields, key, "id")?;
                fields
                    .extend(names.are_labels().then(|| Field { key: ID_KEY.into(), ..id.clone() }));
                graph.node(&names.name(id)?, &fields)
            }
            "edge" => {
                let [from, to] =
                    ["source", "target"].map(|end| names.name(take(&mut fields, key, end)?));
                let own = fields
                    .iter()
                    .position(|field| field.key == "directed")
                    .map(|at| is_directed(&fields.remove(at)));
                graph.edge(key.into(), [&from?, &to?], own.unwrap_or(Ok(directed))?, &fields)
            }
            _ => Ok(()),
        }
    })?;
    graph.finish()?;
    if !draft.file.company.is_empty() {
        names.add_aliases(&nodes, draft);
    }
    Ok(())
}
