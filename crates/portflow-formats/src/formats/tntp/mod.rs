//! TNTP link and node files.

mod roads;
pub(crate) mod trips;

use foldhash::HashMap;
use portflow_graph::NodeId;
use portflow_number::Cost;

use crate::draft::Domain;
use crate::draft::Draft;
use crate::draft::fields::find_asked;
use crate::draft::zones::Zone;
use crate::error::{Fault, Parsed};
use crate::formats::{Head, Reader};
use crate::number::{amount_at, whole_number};
use crate::spelling::{CAPACITY, COST, DEMANDS};
use crate::words::{counted, field_key, quoted};

/// The columns of a link file that has no header.
const COLUMNS: [&str; 10] = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
];

/// A number from the metadata, and its text.
type Stated<'a> = Option<(u64, &'a str)>;

#[derive(Default)]
struct Metadata<'a> {
    nodes: Stated<'a>,
    links: Stated<'a>,
    first_through: Stated<'a>,
    /// The last comment that names the columns.
    header: Option<&'a str>,
    /// Whether a header gives capacities for one lane.
    is_per_lane: bool,
}

pub(super) struct Tntp;

impl Reader for Tntp {
    fn recognises(&self, head: &Head) -> bool {
        let first = head.first.get(..20).unwrap_or(head.first).to_uppercase();
        let has_metadata =
            ["<NUMBER OF", "<FIRST THRU", "<END OF"].iter().any(|key| first.starts_with(key));
        has_metadata
            || (first.starts_with('<') && head.text.contains("<END OF METADATA>"))
            || is_node_header(head.first)
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        draft.domain = Some(Domain::Road);
        let mut lines = text.lines().filter(|line| !line.trim().is_empty()).peekable();
        let mut metadata = Metadata::default();
        while let Some(line) = lines.next_if(|line| line.trim_start().starts_with(['<', '~', '#']))
        {
            metadata.take(line.trim())?;
        }
        let has_nodes = lines.next_if(|line| is_node_header(line)).is_some();
        if let Some(line) = lines.next_if(|line| line.trim_start().starts_with(char::is_alphabetic))
        {
            if line.trim_start().starts_with("Origin") {
                return Err(Fault::at(
                    line,
                    format!(
                        "this is a TNTP table of trips; give the `_net` file, and this one to {DEMANDS}"
                    ),
                ));
            }
            metadata.header = Some(line);
        }
        let mut rows = lines.filter(|line| !matches!(line.trim().as_bytes(), [b'~', ..] | [b';']));
        if has_nodes {
            return rows.try_for_each(|line| read_position(line, draft));
        }
        read_links(rows, &metadata, draft)
    }
}

/// `node x y`, with or without a closing semicolon. With that, or without tabs, the names may be longer.
fn is_node_header(line: &str) -> bool {
    let words: Vec<_> = line.trim().trim_end_matches(';').split_whitespace().take(4).collect();
    let [node, x, y] = words[..] else { return false };
    let [node, x, y] = [node, x, y].map(str::to_lowercase);
    let may_be_table = (line.contains('\t') && !line.trim_end().ends_with(';'))
        || words.iter().any(|word| word.contains([',', ';', '|']));
    (&*node, &*x, &*y) == ("node", "x", "y")
        || (!may_be_table && node.starts_with("node") && x.starts_with('x') && y.starts_with('y'))
}

impl<'a> Metadata<'a> {
    fn take(&mut self, line: &'a str) -> Parsed {
        let lower = line.to_lowercase();
        self.is_per_lane |= lower.contains("cap")
            && ["/lane", "/ln", "per lane", "per_lane", "vphpl"]
                .iter()
                .any(|sign| lower.contains(sign));
        if let Some(comment) = line.strip_prefix('~') {
            let names_columns = comment.contains(['\t', ';']) && field_key(comment).contains("cap");
            self.header = Some(comment).filter(|_| names_columns).or(self.header);
            return Ok(());
        }
        let Some((key, value)) = line.split_once('>') else { return Ok(()) };
        let slot = match field_key(key).as_str() {
            "numberofnodes" => &mut self.nodes,
            "numberoflinks" => &mut self.links,
            "firstthrunode" => &mut self.first_through,
            _ => return Ok(()),
        };
        let value = value.split('~').next().unwrap_or(value).trim();
        // Some published files write -1 for a count that they do not give.
        if !matches!(value, "" | "-1") {
            *slot = Some((whole_number(value, "the value")?, value));
        }
        Ok(())
    }

    fn column_names(&self) -> Vec<&'a str> {
        let named: Vec<_> = self.header.map(|line| cells(line).collect()).unwrap_or_default();
        // With spaces between them, `Init node` would count as two columns.
        let is_clear = self.header.is_some_and(|line| line.trim().contains('\t'))
            || !named.iter().any(|name| name.eq_ignore_ascii_case("node"));
        if is_clear && named.len() > 2 { named } else { COLUMNS.to_vec() }
    }
}

fn capacity_column(names: &[&str], draft: &mut Draft) -> Parsed<usize> {
    let column = match draft.capacity_among(names) {
        Some(found) => found.map_err(Fault::whole)?,
        None => names.iter().position(|name| field_key(name).starts_with("cap")).unwrap_or(2),
    };
    draft.heeds(&[CAPACITY]);
    draft.capacity_from(quoted(names[column]));
    Ok(column)
}

/// The free-flow time, unless another column is asked for.
fn cost_column(names: &[&str], draft: &mut Draft) -> Option<usize> {
    let column = match &draft.options.cost {
        Some(asked) => find_asked(names, asked, COST).ok(),
        None => names.iter().position(|name| roads::is_time(&field_key(name))),
    };
    match column {
        Some(_) => draft.heeds(&[COST]),
        None => draft.lacks_cost(names),
    }
    column
}

/// A row's cells. Between two tabs a cell may be empty.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    let row = line.split(';').next().unwrap_or(line).trim();
    let has_tabs = row.contains('\t');
    let cells = row.split(if has_tabs { '\t' } else { ' ' }).map(str::trim);
    cells.filter(move |cell| has_tabs || !cell.is_empty())
}

/// The cells of a row of numbers, where spaces always separate.
fn values(line: &str) -> impl Iterator<Item = &str> {
    cells(line).flat_map(|cell| cell.split_whitespace().chain(cell.is_empty().then_some(cell)))
}

fn read_links<'a>(
    rows: impl Iterator<Item = &'a str>,
    metadata: &Metadata,
    draft: &mut Draft,
) -> Parsed {
    let names = metadata.column_names();
    let (column, cost) = (capacity_column(&names, draft)?, cost_column(&names, draft));
    let roads = roads::Roads::new(&names);
    let first_through = metadata.first_through.map_or(0, |(number, _)| number);
    let mut nodes: HashMap<u64, (NodeId, Option<Zone>)> = HashMap::default();
    let (mut links, mut are_all_one) = (0, true);
    for line in rows {
        let cell = |position| values(line).nth(position).unwrap_or(&line[line.len()..]);
        let mut end = |position| {
            let number = whole_number(cell(position), "a node")?;
            Ok(*nodes.entry(number).or_insert_with(|| {
                let name = number.to_string();
                let node = draft.builder.node(&name);
                (
                    node,
                    (first_through > 1 && number < first_through).then(|| draft.zone(node, &name)),
                )
            }))
        };
        let (ends, word) = ([end(0)?, end(1)?], cell(column));
        if let Some(extra) =
            line.split_once(';').map(|it| it.1.trim()).filter(|it| it.contains(';'))
        {
            return Err(Fault::at(extra, "each link needs a line of its own"));
        }
        let upper = match word {
            "" => draft.missing_capacity(|| word.into()),
            _ => amount_at(word)?,
        };
        are_all_one = are_all_one && upper == 1.into();
        let is_closed = upper.is_zero();
        let added =
            draft.bounds(None, upper, false).and_then(|bounds| draft.add_road(ends, bounds));
        let arc = added.map_err(|cause| Fault::at(word, cause))?;
        draft.cost_arc(arc, || match cost.map(cell) {
            Some("") if is_closed => Ok(None),
            Some(price @ "") => Err(Fault::at(price, "the link's cost is missing")),
            price => price.map(|price| amount_at(price).map(Cost::per_unit)).transpose(),
        });
        roads.read(values(line), arc, draft);
        if draft.options.arc_attributes {
            let cells = names.iter().zip(values(line)).enumerate().skip(2);
            for (_, (key, value)) in cells
                .filter(|&(at, (_, value))| at != column && Some(at) != cost && !value.is_empty())
            {
                draft.add_arc_attribute(arc, key, value);
            }
        }
        links += 1;
    }
    if metadata.is_per_lane || names.iter().any(|name| field_key(name).ends_with("lanes")) {
        draft.warn("the header speaks of lanes, so capacities are probably per lane; they were read as they are, and not multiplied");
    }
    if are_all_one && links > 1 && field_key(names[column]).starts_with("cap") {
        draft.warn("every capacity is 1: such files fold the real capacity into the column `b`, so a flow only counts links");
    }
    let miscounted = |(stated, word): (u64, &str), found, noun| {
        Err(Fault::at(
            word,
            format_args!("the header says {stated} and the file has {}", counted(found, noun)),
        ))
    };
    match (metadata.links, metadata.nodes) {
        (Some(stated), _) if stated.0 != links as u64 => miscounted(stated, links, "link"),
        (_, Some(stated)) if stated.0 < nodes.len() as u64 => {
            miscounted(stated, nodes.len(), "node")
        }
        _ => Ok(()),
    }
}

pub(super) fn read_position(line: &str, draft: &mut Draft) -> Parsed {
    let mut cells = values(line).filter(|cell| !cell.is_empty());
    let [id, x, y] = [(); 3].map(|()| cells.next().unwrap_or(&line[line.len()..]));
    let node = draft.builder.node(whole_number(id, "a node")?.to_string());
    let coordinate =
        |cell: &str| cell.parse().map_err(|_| Fault::at(cell, "a coordinate must be a number"));
    draft.builder.position(node, [coordinate(x)?, coordinate(y)?]);
    Ok(())
}
