//! GeoJSON. Its lines are a table of arcs, and its points a table of nodes.

use foldhash::HashMap;

use crate::Format;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::error::{Fault, Parsed, Place};
use crate::json::{Json, Object};
use crate::spelling::{FROM_COLUMN, ONE_WAY};
use crate::table::{self, Keys, Table};

type Position = [f64; 2];

struct Feature<'a> {
    json: Json<'a>,
    fields: Vec<Field<'a>>,
    /// A line's two ends, or a point twice.
    ends: Option<[Position; 2]>,
}

/// The features of a file that is a collection of them.
pub(super) fn features<'a>(file: &Object<'a>) -> Parsed<Option<Json<'a>>> {
    let is_collection = file.get("type")?.is_some_and(|kind| kind.raw() == "\"FeatureCollection\"");
    is_collection.then(|| file.require("features")).transpose()
}

pub(super) fn read<'a>(text: &'a str, features: Json<'a>, draft: &mut Draft) -> Parsed {
    draft.file.format = Some(Format::GeoJson);
    let (mut lines, mut points) = (Vec::new(), Vec::new());
    features.each(|json| {
        let feature = json.object()?;
        let members = feature.get("properties")?.map(Json::object).transpose()?;
        let members = members.into_iter().flat_map(|properties| properties.members);
        let fields = members.map(|(key, value)| value.field(key.text()?)).collect::<Parsed<_>>()?;
        let Some(geometry) = feature.get("geometry")? else {
            lines.push(Feature { json, fields, ends: None });
            return Ok(());
        };
        let geometry = geometry.object()?;
        let kind = geometry.require("type")?.text()?;
        let (list, depth) = match &*kind {
            "Point" => (&mut points, 0),
            "LineString" => (&mut lines, 1),
            "MultiLineString" => (&mut lines, 2),
            _ => {
                draft.warn("features that are no lines or points were skipped");
                return Ok(());
            }
        };
        list.push(Feature {
            json,
            fields,
            ends: Some(ends(geometry.require("coordinates")?, depth)?),
        });
        Ok(())
    })?;
    let names = read_points(text, &mut points, draft)?;
    if lines.is_empty() { Ok(()) } else { read_lines(text, &mut lines, &names, draft) }
}

/// The first and the last position in lists that are nested so deep.
fn ends(coordinates: Json, depth: usize) -> Parsed<[Position; 2]> {
    let items = coordinates.items()?;
    let number = |json: Json| json.raw().parse::<f64>().ok().filter(|it| it.is_finite());
    match items[..] {
        [x, y, ..]
            if depth == 0
                && let Some((x, y)) = number(x).zip(number(y)) =>
        {
            Ok([[x, y]; 2])
        }
        [only] if depth > 1 => ends(only, depth - 1),
        [first, .., last] if depth > 0 => {
            Ok([ends(first, depth - 1)?[0], ends(last, depth - 1)?[1]])
        }
        _ => {
            Err(coordinates
                .fault("a position is two numbers, and a line has two positions or more"))
        }
    }
}

fn table_of<'a>(text: &'a str, features: &'a [Feature]) -> Parsed<Table<'a>> {
    Table::of_records(text, move |visit| {
        features.iter().try_for_each(|it| visit(it.json.raw(), &it.fields))
    })
}

impl Feature<'_> {
    fn add(&mut self, key: &'static str, value: String) {
        self.fields.push(Field { key: key.into(), value: value.into(), place: self.json.place() });
    }
}

/// The name of a node that only a position tells.
fn spelled([x, y]: Position) -> String {
    // Adding 0 takes the sign off a zero.
    format!("{} {}", x + 0.0, y + 0.0)
}

/// Reads the points as nodes, and gives the name of the node at each position that has one.
fn read_points(
    text: &str,
    points: &mut [Feature],
    draft: &mut Draft,
) -> Parsed<HashMap<String, String>> {
    let mut names = HashMap::default();
    if points.is_empty() {
        return Ok(names);
    }
    let key = {
        let table = table_of(text, points)?;
        Keys::new(&table.names).node_id().map(|column| table.names[column].clone())
    };
    for point in points.iter_mut() {
        let [position, _] = point.ends.unwrap_or_default();
        let own = point.fields.iter().position(|field| Some(&*field.key) == key.as_deref());
        let name =
            own.map_or_else(|| spelled(position), |at| point.fields.remove(at).value.into_owned());
        let node = draft.named_node(&name);
        draft.builder.position(node, position);
        names.entry(spelled(position)).or_insert_with(|| name.clone());
        point.add(POINT_ID, name);
    }
    let table = table_of(text, points)?;
    table::read_nodes(&table, table.names.iter().position(|name| name == POINT_ID), draft)?;
    Ok(names)
}

const POINT_ID: &str = "portflow_point";

fn read_lines(
    text: &str,
    lines: &mut [Feature],
    names: &HashMap<String, String>,
    draft: &mut Draft,
) -> Parsed {
    let options = draft.options;
    let has_ends = options.from_column.is_some()
        || Keys::new(&table_of(text, lines)?.names).usual_ends().next().is_some();
    if !has_ends {
        draft.note(format_args!("lines are joined where their ends have the same position; {FROM_COLUMN} names a property instead"));
        for line in lines.iter_mut() {
            let ends = line.ends.ok_or_else(|| {
                line.json.fault("this feature has no geometry, and no `from` and `to`")
            })?;
            for (key, end) in ["from", "to"].into_iter().zip(ends.map(spelled)) {
                line.add(key, names.get(&end).cloned().unwrap_or(end));
            }
        }
    }
    let mut table = table_of(text, lines)?;
    if !has_ends {
        table.hints.two_way = Some(true);
        if options.two_way.is_none() {
            draft.warn(format_args!("lines are two-way unless a property says otherwise; {ONE_WAY} makes them run as drawn"));
        }
    }
    let start = |place: Place| place.within(text).map(|span| span.start);
    table::read_arcs(&table, draft, |row, link, draft| {
        let at = lines.binary_search_by_key(&start(row.whole()), |line| start(line.json.place()));
        let line = &lines[at.map_err(|_| Fault::at(row.whole(), "this is no feature"))?];
        for (node, position) in link.ends.into_iter().zip(line.ends.into_iter().flatten()) {
            if let Some(node) = node.filter(|&node| draft.network().position(node).is_none()) {
                draft.builder.position(node, position);
            }
        }
        Ok(())
    })
}
