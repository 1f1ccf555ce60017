//! Tables of a name and a number: a dispatch, or shift keys.

use std::collections::BTreeSet;

use portflow_graph::{ArcId, Element, Field, Network, NodeId};
use portflow_number::Amount;
use serde_json::Value;

use super::demands::node_named;
use crate::error::{Fault, Parsed};
use crate::naming::{Elements, Hint, Meant, Names};
use crate::table::{NO_ROWS, Numbers, Table};
use crate::words::{field_key, quoted};
use crate::{Format, ReadError, ReadOptions, Source};

/// The headers of the column of names, and of that of numbers, each in order of preference.
type Headers = [&'static [&'static str]; 2];

const DISPATCH: Headers = [
    &["name", "supply", "generator", "node", "bus", "id"],
    &["value", "set_point", "dispatch", "p_set", "pg", "p", "amount", "flow"],
];
const KEYS: Headers =
    [&["node", "bus", "name", "id"], &["key", "weight", "share", "factor", "value"]];

/// Each thing, once, with its finite number, and a sentence for each doubt.
type NamedValues<T> = (Vec<(T, Amount)>, Vec<String>);

/// The supply, port or controllable arc of this name. A node with a load and one producer means the producer.
fn dispatchable(elements: &Elements, name: &str) -> Result<Element, String> {
    let found = elements.find_in_any_case(name, None);
    match found
        .or_else(|cause| elements.find(name, Some(Hint::Producer))?.map(Some).ok_or(cause))?
    {
        Some(Meant::One(Element::Arc(arc)))
            if elements.network.arc(arc).field(Field::Reactance).is_some() =>
        {
            Err(format!("{} is a line, whose flow follows from the dispatch", quoted(name)))
        }
        Some(Meant::One(element)) => Ok(element),
        _ => Err(elements.unknown(name, &[])),
    }
}

/// The declared arcs, and then the supplies.
fn element_at(network: &Network, position: usize) -> Element {
    let supply = position.checked_sub(network.declared_arcs().len());
    supply.map_or(Element::Arc(ArcId::new(position)), Element::Supply)
}

/// Reads a dispatch: a table with the columns `name` and `value`, or the JSON or the table of a flow of this network. It gives
/// each value, and a sentence for each doubt.
///
/// # Errors
/// If a name is unknown or repeated, a value is not finite, or the flow is of another network.
pub fn read_dispatch(
    source: Source,
    network: &Network,
    options: &ReadOptions,
) -> Result<NamedValues<Element>, ReadError> {
    let elements = Elements::new(network);
    read(source, options, DISPATCH, |content, table| {
        if content.trim_start().starts_with('{') {
            return of_result(content, network);
        }
        let table = table?;
        let column = |name: &str| table.names.iter().position(|it| it == name);
        let [Some(kind), Some(from), Some(to), Some(_)] =
            ["kind", "from", "to", "flow"].map(column)
        else {
            return rows(&table, DISPATCH, options, |_, name| dispatchable(&elements, name));
        };
        let (all, added, mut next) = (ends(network), added_arcs(network), 0);
        let values = rows(&table, DISPATCH, options, |row, _| {
            if next == added.start && row.cell(kind) == "supply" {
                next = added.end;
            }
            let is_same = |ends: &[String; 2]| {
                ends.iter().zip([from, to]).all(|(end, at)| row.cell(at).ends_with(end.trim()))
            };
            let element = all.get(next).is_some_and(is_same).then(|| element_at(network, next));
            next += 1;
            element.ok_or_else(|| OTHER_NETWORK.to_owned())
        })?;
        match next == all.len() || (next..all.len()) == added {
            true => Ok(values),
            false => Err(Fault::whole(format_args!("{OTHER_NETWORK}: it has too few rows"))),
        }
    })
}

const OTHER_NETWORK: &str = "this is not a flow of the same network, with its supplies";

/// The last of the declared arcs, which flags have added. A flow that was saved without those flags lacks them.
fn added_arcs(network: &Network) -> std::ops::Range<usize> {
    let own = network.declared_arcs().filter(|arc| !arc.is_added()).map(|arc| arc.id().index() + 1);
    own.max().unwrap_or(0)..network.declared_arcs().len()
}

/// The names of the ends of each declared arc, and then of each supply's node.
fn ends(network: &Network) -> Vec<[String; 2]> {
    let name = |end: Option<NodeId>| {
        end.map_or_else(String::new, |it| network.node_name(network.declared_node(it)).into())
    };
    let arcs = network.declared_arcs().map(|arc| [arc.from(), arc.to()]);
    let supplies = network.separate_supplies().map(|(node, _)| [None, Some(node)]);
    arcs.chain(supplies).map(|ends| ends.map(name)).collect()
}

fn of_result(content: &str, network: &Network) -> Parsed<Vec<(Element, Amount)>> {
    let result: Value = serde_json::from_str(content).map_err(Fault::whole)?;
    let (all, count) = (ends(network), network.declared_arcs().len());
    let zero = Value::from(0);
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let arcs = result["arcs"].as_array().into_iter().flatten();
    let mut found: Vec<_> =
        arcs.map(|it| ([text(&it["from"]), text(&it["to"])], &it["flow"])).collect();
    if found.len() == added_arcs(network).start {
        found.extend(added_arcs(network).map(|at| (all[at].clone(), &zero)));
    }
    match result["separate_supplies"].as_array() {
        Some(supplies) => found
            .extend(supplies.iter().map(|it| ([String::new(), text(&it["node"])], &it["amount"]))),
        // A node's total goes to its first supply.
        None => found.extend((count..all.len()).map(|at| {
            let is_first = at == count || all[at - 1] != all[at];
            (all[at].clone(), if is_first { &result["supplies"][&all[at][1]] } else { &zero })
        })),
    }
    let amount =
        |value: &Value| value.to_string().trim_matches('"').parse().ok().filter(Amount::is_finite);
    let values = found.iter().map(|it| amount(it.1)).collect::<Option<Vec<Amount>>>();
    let values = values.filter(|_| found.iter().map(|it| &it.0).eq(&all));
    let values = values.ok_or_else(|| Fault::whole(OTHER_NETWORK))?.into_iter().enumerate();
    Ok(values.map(|(position, value)| (element_at(network, position), value)).collect())
}

/// Reads shift keys: a table with the columns `node` and `key`. It gives each key, and a sentence for each doubt.
///
/// # Errors
/// If a node is unknown or repeated, or a key is not finite.
pub fn read_keys(
    source: Source,
    network: &Network,
    options: &ReadOptions,
) -> Result<NamedValues<NodeId>, ReadError> {
    let names = Names::new(network);
    read(source, options, KEYS, |_, table| {
        rows(&table?, KEYS, options, |_, name| node_named(network, &names, name))
    })
}

fn columns(names: &[String], headers: Headers) -> Option<[usize; 2]> {
    let column = |header: &&str| names.iter().position(|name| field_key(name) == field_key(header));
    let [name, value] = headers.map(|headers| headers.iter().find_map(column));
    Some([name?, value?])
}

fn read<T>(
    source: Source,
    options: &ReadOptions,
    headers: Headers,
    parse: impl FnOnce(&str, Parsed<Table>) -> Parsed<Vec<(T, Amount)>>,
) -> Result<NamedValues<T>, ReadError> {
    let score = |names: &[String]| usize::from(columns(names, headers).is_some());
    let is_wanted =
        |sheet: &str| Table::open(sheet, true, score).is_ok_and(|it| score(&it.names) > 0);
    let text = source.load()?.into_table(&options.for_tables(), &is_wanted)?;
    let is_sheet = text.format == Format::Workbook;
    let values = text.parse(|content| parse(content, Table::open(content, is_sheet, score)))?;
    Ok((values, Vec::from_iter(text.warning.clone())))
}

fn rows<T: Ord + Copy>(
    table: &Table,
    headers: Headers,
    options: &ReadOptions,
    mut find: impl FnMut(&crate::table::Row, &str) -> Result<T, String>,
) -> Parsed<Vec<(T, Amount)>> {
    let [name, value] = columns(&table.names, headers).ok_or_else(|| {
        table.fault(
            None,
            format_args!("the header must have `{}` and `{}`", headers[0][0], headers[1][0]),
        )
    })?;
    let (numbers, mut seen) = (Numbers::new(table, vec![value], options.decimal), BTreeSet::new());
    let mut values = Vec::new();
    table.each_row(|row| {
        let thing = find(row, row.cell(name)).map_err(|cause| row.fault(name, cause))?;
        if !seen.insert(thing) {
            return Err(row.fault(name, "an earlier row is for this too"));
        }
        let amount = numbers.get(row, Some(value))?.filter(Amount::is_finite);
        values.push((thing, amount.ok_or_else(|| row.fault(value, "this needs a finite number"))?));
        Ok(())
    })?;
    if values.is_empty() { Err(table.fault(None, NO_ROWS)) } else { Ok(values) }
}
