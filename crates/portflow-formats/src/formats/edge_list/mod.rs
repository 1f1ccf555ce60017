//! Lists with one arc on each line, as NetworkX, igraph, SNAP and KONECT write them.

mod dictionary;
pub(super) mod shape;

use std::borrow::Cow;
use std::collections::HashSet;

use shape::{Shape, lines, names, split_dictionary};

use super::tokens::{unquoted, words};
use super::{Head, Reader, foreign, tntp};
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::error::{Fault, Parsed};
use crate::number::amount;
use crate::spelling::TWO_WAY;
use crate::table::{self, Capacity, Kind, Row, Table, kind_of};
use crate::{Format, ReadOptions};

pub(super) struct EdgeList;

impl Reader for EdgeList {
    fn recognises(&self, head: &Head) -> bool {
        let is_list = |shape: Shape| {
            !shape.is_table(head.text, head.options) && foreign::advice(head.text).is_none()
        };
        Shape::of(head.text, head.options).is_some_and(is_list)
    }

    fn minds_company(&self) -> bool {
        true
    }

    fn read(&self, text: &str, draft: &mut Draft) -> Parsed {
        let shape = shape_of(text, draft.options)?;
        if draft.file.company.contains(&Format::Tntp) && is_node_file(&shape) {
            draft.file.format = Some(Format::Tntp);
            draft.note("it has no header, and was read as the positions of the TNTP nodes");
            return lines(shape.body).try_for_each(|line| tntp::read_position(line, draft));
        }
        let comments = shape.comments.to_lowercase();
        if konect_kind(&shape) == Some("bip") {
            return Err(Fault::whole(
                "this KONECT graph is bipartite, and numbers each side from 1: give the two sides different names",
            ));
        }
        if comments.contains("undirected") && draft.options.two_way.is_none() {
            draft.warn(format!("a comment calls the graph undirected, and each line was read as a one-way arc; give {TWO_WAY}, unless both directions are listed"));
        }
        table::read(table_of(&shape, text, draft.options)?, draft)
    }
}

fn shape_of<'a>(text: &'a str, options: &ReadOptions) -> Parsed<Shape<'a>> {
    Shape::of(text, options).ok_or_else(|| {
        Fault::at(
            lines(text).next().unwrap_or(""),
            "each line of an edge list has two nodes, and then perhaps a number",
        )
    })
}

/// The list as a table.
pub(crate) fn open<'a>(text: &'a str, options: &ReadOptions) -> Parsed<Table<'a>> {
    table_of(&shape_of(text, options)?, text, options)
}

/// `sym`, `asym` or `bip`, which start a KONECT file.
fn konect_kind<'a>(shape: &Shape<'a>) -> Option<&'a str> {
    let word = shape.comments.trim_start().strip_prefix('%')?.split_whitespace().next();
    word.filter(|word| ["sym", "asym", "bip"].contains(word))
}

/// Whether the lines are `NODE X Y`, with each node once.
fn is_node_file(shape: &Shape) -> bool {
    let mut seen = HashSet::new();
    let is_new = |line| {
        words(line).next().and_then(|id| id.parse::<u64>().ok()).is_some_and(|id| seen.insert(id))
    };
    shape.separator.is_none()
        && shape.first.len() == 3
        && !shape.has_dictionaries
        && lines(shape.body).all(is_new)
}

fn table_of<'a>(shape: &Shape<'a>, text: &'a str, options: &ReadOptions) -> Parsed<Table<'a>> {
    let header = lines(shape.body).next().unwrap_or("");
    let (names, is_unnamed) = column_names(shape, options);
    let has_weight =
        is_unnamed && (names.len() == 3 || names.len() > 3 && konect_kind(shape).is_some());
    let mut table = match shape.separator {
        _ if shape.has_dictionaries => with_dictionaries(text, shape.separator)?,
        Some(separator) => Table::delimited(names, header, shape.body, separator as u8),
        None => spaced(names, header, shape.body, usize::from(shape.has_header)),
    };
    if has_weight && !shape.has_dictionaries {
        table.hints.capacity = Capacity::Column(2);
    }
    table.hints.two_way = (konect_kind(shape) == Some("sym")).then_some(true);
    Ok(table)
}

/// The names in the header or in the last comment, or else made-up ones; and whether the third is merely a weight.
fn column_names(shape: &Shape, options: &ReadOptions) -> (Vec<String>, bool) {
    if shape.has_header {
        return (names(&shape.first), false);
    }
    let comment = shape.comments.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("");
    let stated: Vec<_> =
        comment.split([' ', '\t', ',', ';', '#', '%']).filter(|it| !it.is_empty()).collect();
    if stated.len() == shape.first.len() && kind_of(&names(&stated), options) == Kind::Arcs {
        return (
            names(&stated),
            stated.get(2).is_some_and(|name| name.eq_ignore_ascii_case("weight")),
        );
    }
    let usual = ["from", "to", "weight"].map(str::to_owned).into_iter();
    (
        usual
            .chain((4..).map(|number| format!("column {number}")))
            .take(shape.first.len())
            .collect(),
        true,
    )
}

/// A table with spaces between its cells, below `skipped` lines.
pub(super) fn spaced<'a>(
    names: Vec<String>,
    header: &'a str,
    body: &'a str,
    skipped: usize,
) -> Table<'a> {
    let width = names.len();
    Table::listed(names, header, body, move |visit| {
        let mut row = Row::default();
        lines(body).skip(skipped).try_for_each(|line| {
            row.restart(line);
            for word in words(line) {
                if row.len() == width {
                    return Err(Fault::at(word, format_args!("this line has more than {width} cells; put a name that holds a space in quotes")));
                }
                row.push(&plain(word), word.into());
            }
            visit(&row)
        })
    })
}

/// A cell's text. NumPy writes the node 2 as `2.000000000000000000e+00`.
#[inline]
fn plain(word: &str) -> Cow<'_, str> {
    let is_numpy = word.len() == 24 && word.as_bytes()[20..].starts_with(b"e+");
    let number = is_numpy.then(|| amount(word).ok()).flatten();
    number.map_or_else(|| unquoted(word), |number| number.to_string().into())
}

fn with_dictionaries(text: &str, separator: Option<char>) -> Parsed<Table<'_>> {
    Table::of_records(text, move |visit| {
        let mut fields = Vec::new();
        lines(text).try_for_each(|line| {
            let (ends, entries) = split_dictionary(line, separator).ok_or_else(|| {
                Fault::at(line, "expected two nodes, and a dictionary such as {'capacity': 6}")
            })?;
            fields.clear();
            for (key, word) in ["from", "to"].into_iter().zip(ends) {
                fields.push(Field { key: key.into(), value: unquoted(word), place: word.into() });
            }
            dictionary::read(entries, &mut fields)?;
            visit(line, &fields)
        })
    })
}
