//! The LEMON Graph Format: sections such as `@nodes` and `@arcs`, each a table with spaces between its cells.

use portflow_number::{Direction, Interval};

use super::edge_list::shape::lines;
use super::edge_list::spaced;
use super::tokens::{unquoted, words};
use super::{Head, Reader};
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::table;
use crate::words::{quoted, unknown_node};

pub(super) struct Lgf;

impl Reader for Lgf {
    fn recognises(&self, head: &Head) -> bool {
        matches!(
            words(head.first).next(),
            Some("@nodes" | "@red_nodes" | "@blue_nodes" | "@arcs" | "@edges" | "@attributes")
        )
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let mut starts =
            text.lines().map(str::trim).filter(|line| line.starts_with('@')).peekable();
        let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
        let (mut has_arcs, mut attributes) = (false, "");
        while let Some(title) = starts.next() {
            let body = &text[offset(title) + title.len()
                ..starts.peek().map_or(text.len(), |next| offset(next))];
            match words(title).next().unwrap_or(title) {
                "@nodes" | "@red_nodes" | "@blue_nodes" => read_nodes(body, draft)?,
                "@arcs" | "@edges" if has_arcs => {
                    return Err(Fault::at(
                        title,
                        "the file has several sections of arcs: save one to a file",
                    ));
                }
                kind @ ("@arcs" | "@edges") => {
                    has_arcs = true;
                    read_arcs(body, kind == "@edges", draft)?;
                }
                "@attributes" => attributes = body,
                _ => {}
            }
        }
        lines(attributes).try_for_each(|line| read_attribute(line, draft))
    }
}

/// A section's first line, and the maps that it names.
fn header(body: &str) -> Option<(&str, impl Iterator<Item = String>)> {
    let line = lines(body).next()?;
    Some((line, words(line).filter(|&word| word != "-").map(|word| unquoted(word).into_owned())))
}

fn read_nodes(body: &str, draft: &mut Draft) -> Parsed {
    let Some((line, names)) = header(body) else { return Ok(()) };
    let table = spaced(names.collect(), line, body, 1);
    let label = table.names.iter().position(|name| name == "label");
    let label = label.ok_or_else(|| Fault::at(line, "the nodes have no `label`"))?;
    table::read_nodes(&table, Some(label), draft)
}

fn read_arcs(body: &str, are_edges: bool, draft: &mut Draft) -> Parsed {
    let Some((line, maps)) = header(body) else { return Ok(()) };
    // With no maps, the line of names may be blank.
    let is_node = |word| draft.network().find_node(&unquoted(word)).is_some();
    let has_header = words(line).count() != 2 || !words(line).all(is_node);
    let names = ["from", "to"].map(str::to_owned).into_iter().chain(maps.filter(|_| has_header));
    let mut table = spaced(names.collect(), line, body, usize::from(has_header));
    table.hints.two_way = are_edges.then_some(true);
    if let Some(name) = table.names.iter().find(|name| are_edges && name.starts_with('+')) {
        draft.warn(format_args!(
            "{} has a value for each direction, and an edge gets one capacity for both",
            quoted(name)
        ));
    }
    let known = draft.network().node_count();
    table::read_arcs(&table, draft, |row, link, draft| {
        let stray = link
            .ends
            .iter()
            .position(|end| known > 0 && end.is_some_and(|node| node.index() >= known));
        let network = draft.network();
        let names = network.nodes().take(known).map(|node| network.node_name(node));
        stray.map_or(Ok(()), |end| Err(row.fault(end, unknown_node(row.cell(end), names))))
    })
}

/// The attributes `source` and `target` are the ports, unless the flags give some.
fn read_attribute(line: &str, draft: &mut Draft) -> Parsed {
    let mut words = words(line).map(unquoted);
    let direction = match words.next().as_deref() {
        Some("source") => Direction::In,
        Some("target" | "sink") => Direction::Out,
        _ => return Ok(()),
    };
    let name = words.next().unwrap_or_default();
    match draft.network().find_node(&name).filter(|_| draft.options.ports.is_empty()) {
        Some(node) => draft
            .add_port(&name, direction, node, Interval::NON_NEGATIVE)
            .map(drop)
            .map_err(|cause| Fault::at(line, cause)),
        None => Ok(()),
    }
}
