//! The readers and writers, used as a caller would.

mod containers;
mod conversions;
mod costs;
mod demands;
mod encodings;
mod fields;
mod formats;
mod geojson;
mod grids;
mod lists;
mod messages;
mod pandapower;
mod ports;
mod psse;
mod pypsa;
mod spreadsheets;
mod tables;
mod traffic;
mod workbooks;

use std::path::PathBuf;

use portflow_formats::{ReadError, ReadOptions, Reading, Source, read_network};
use portflow_graph::{Amount, Field, Network};

/// One network in each format.
const NETWORKS: [&str; 11] = [
    "valley.csv",
    "valley.json",
    "lines.csv",
    "valley.max",
    "valley.min",
    "valley.m",
    "valley_net.tntp",
    "valley.graphml",
    "valley.gml",
    "valley.net",
    "valley_node_link.json",
];

fn fixture_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../fixtures/formats", name].iter().collect()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(fixture_path(name)).unwrap()
}

/// Options that are spelled as flags.
fn plain() -> ReadOptions {
    ReadOptions::new().spelling(|option, value| {
        let value = value.map(|value| format!(" {value}")).unwrap_or_default();
        format!("--{}{value}", option.name().replace('_', "-"))
    })
}

fn read(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Reading, ReadError> {
    read_network([Source::bytes("file", bytes)], options)
}

/// The declared arcs and the supplies, in one line.
fn outline(network: &Network) -> String {
    let name = |end: Option<_>| {
        end.map(|node| network.node_name(network.declared_node(node))).unwrap_or_default()
    };
    let arcs = network.arcs().filter(|arc| !arc.is_auxiliary()).map(|arc| {
        let port = arc
            .port()
            .map(|port| format!("{} {} ", port.direction(), port.name()))
            .unwrap_or_default();
        format!("{port}{}>{} {}", name(arc.from()), name(arc.to()), arc.bounds())
    });
    let supplies =
        network.supplies().map(|(node, range)| format!("{} {range}", network.node_name(node)));
    arcs.chain(supplies).collect::<Vec<_>>().join("; ")
}

/// Each arc's fields and further ends, and then those of the nodes and the supplies that have any.
fn fields(network: &Network) -> String {
    fn list<'a>(fields: impl Iterator<Item = (Field, &'a Amount)>) -> Vec<String> {
        fields.map(|(field, value)| format!("{field} {value}")).collect()
    }
    let arcs = network.declared_arcs().map(|arc| {
        let ends = arc.further_ends().iter();
        let ends = ends.map(|(node, share)| format!("{} gets {share}", network.node_name(*node)));
        [list(arc.fields()), ends.collect()].concat().join(", ")
    });
    let nodes = network.nodes().map(|node| (node, list(network.node_fields(node))));
    let supplies = network.separate_supplies().map(|(node, it)| (node, list(it.fields())));
    let others = nodes.chain(supplies).filter(|(_, list)| !list.is_empty());
    let others =
        others.map(|(node, list)| format!("{}: {}", network.node_name(node), list.join(", ")));
    arcs.chain(others).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn arcs(text: &str, options: &ReadOptions) -> String {
    outline(read(text, options).unwrap().network())
}

/// Reads files, each after its name, as one network.
fn read_files(files: &[(&str, &str)], options: &ReadOptions) -> Result<Reading, ReadError> {
    read_network(files.iter().map(|&(name, text)| Source::bytes(name, text)), options)
}

/// The warnings and the notes, a line each.
fn remarks(reading: &Reading) -> String {
    [reading.warnings(), reading.notes()].concat().join("\n")
}

#[track_caller]
fn assert_says(message: impl std::fmt::Display, words: &str) {
    let message = message.to_string();
    assert!(message.contains(words), "`{words}` is not in: {message}");
}
