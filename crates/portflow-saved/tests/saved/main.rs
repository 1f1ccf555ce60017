//! Saved typings and contracts, used as a caller would.

mod compact;
mod damage;
mod graded;
mod listed;

use std::path::PathBuf;

use portflow_formats::ReadOptions;

/// Networks in formats that a saved typing could be taken for, and in others.
const NETWORKS: [&str; 10] = [
    "valley.json",
    "valley_node_link.json",
    "valley.csv",
    "valley.gml",
    "valley.graphml",
    "valley.m",
    "valley.max",
    "valley.min",
    "valley.net",
    "valley_net.tntp",
];

fn fixture_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../fixtures/formats", name].iter().collect()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(fixture_path(name)).unwrap()
}

fn plain() -> ReadOptions {
    ReadOptions::new()
}
