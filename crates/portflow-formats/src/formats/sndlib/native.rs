//! The native form: sections such as `LINKS ( ... )`, with one entry on each line.

use super::{Demand, Item, Span};
use crate::draft::fields::Field;
use crate::error::{Fault, Parsed};
use crate::words::{field_key, quoted};

/// The words of a line. A bracket is a word by itself, and a comma between coordinates is none.
fn words(line: &str) -> Vec<&str> {
    let pieces = line.split_whitespace().flat_map(|word| word.split_inclusive(['(', ')']));
    let parts = pieces
        .flat_map(|piece| <[_; 2]>::from(piece.split_at(piece.trim_end_matches(['(', ')']).len())));
    parts.map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty()).collect()
}

fn field<'a>(key: &'static str, word: &'a str) -> Field<'a> {
    Field { key: key.into(), value: word.into(), place: word.into() }
}

pub(super) fn each_item<'a>(text: &'a str, visit: &mut dyn FnMut(Item<'a>) -> Parsed) -> Parsed {
    // The open section's name, and how many brackets are open.
    let (mut section, mut depth) = ("", 0_usize);
    for line in text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()) {
        if line.starts_with('?') {
            let key = field_key(line);
            if key.contains("type") && !key.contains("typenetwork") {
                return Err(Fault::at(
                    line,
                    "this SNDlib file is no network; give the one whose type is `network`",
                ));
            }
            continue;
        }
        match (section, &words(line)[..]) {
            (_, []) | ("", [_, "(", ")"]) => {}
            ("", &[name @ ("META" | "NODES" | "LINKS" | "DEMANDS" | "ADMISSIBLE_PATHS"), "("]) => {
                (section, depth) = (name, 1)
            }
            ("", _) => {
                return Err(Fault::at(
                    line,
                    "expected `NODES (`, `LINKS (`, `DEMANDS (`, `ADMISSIBLE_PATHS (` or `META (`",
                ));
            }
            (_, [")"]) if depth == 1 => section = "",
            ("META", _) => {}
            ("ADMISSIBLE_PATHS", words) => {
                let count = |bracket: &str| words.iter().filter(|word| **word == bracket).count();
                depth = (depth + count("(")).saturating_sub(count(")")).max(1);
                visit(Item::PathRule)?;
            }
            (_, words) => entry(section, line, words, visit)?,
        }
    }
    match section {
        "" => Ok(()),
        _ => Err(Fault::at(
            section,
            format_args!("the file ends before the section {} does", quoted(section)),
        )),
    }
}

fn entry<'a>(
    section: &str,
    line: &str,
    words: &[&'a str],
    visit: &mut dyn FnMut(Item<'a>) -> Parsed,
) -> Parsed {
    let names = |words: [&'a str; 3]| words.map(|word| field("name", word));
    match (section, words) {
        ("NODES", &[id] | &[id, "(", ")"]) => visit(Item::Node(field("name", id), Vec::new())),
        ("NODES", &[id, "(", x, y, ")"]) => {
            visit(Item::Node(field("name", id), vec![field("x", x), field("y", y)]))
        }
        (
            "LINKS",
            &[id, "(", from, to, ")", installed, _, routing, setup, "(", ref modules @ .., ")"],
        ) if modules.len() % 2 == 0 => {
            let module = |&[size, cost]: &[&'a str; 2]| {
                [field("module's capacity", size), field("module's cost", cost)]
            };
            visit(Item::Link(Box::new(Span {
                names: names([id, from, to]),
                installed: Some(field("installed capacity", installed)),
                routing_cost: Some(field("routing cost", routing)),
                setup_cost: Some(field("setup cost", setup)),
                modules: modules.as_chunks().0.iter().map(module).collect(),
            })))
        }
        ("DEMANDS", &[id, "(", from, to, ")", unit, value, longest]) => {
            if !longest.eq_ignore_ascii_case("unlimited") {
                visit(Item::PathRule)?;
            }
            let (unit, value) = (Some(field("routing unit", unit)), field("demand", value));
            visit(Item::Demand(Box::new(Demand { names: names([id, from, to]), unit, value })))
        }
        ("NODES", _) => Err(Fault::at(line, "a node is `ID` or `ID ( X Y )`")),
        ("LINKS", _) => Err(Fault::at(
            line,
            "a link is `ID ( FROM TO ) CAPACITY ITS_COST ROUTING_COST SETUP_COST ( ... )`, with a capacity and a cost for each module",
        )),
        _ => Err(Fault::at(line, "a demand is `ID ( FROM TO ) ROUTING_UNIT VALUE LONGEST_PATH`")),
    }
}
