//! The crates depend on one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const NUMBER: &str = "portflow-number";
const TYPING: &str = "portflow-typing";
const GRAPH: &str = "portflow-graph";
const SCHEDULE: &str = "portflow-schedule";
const MAXFLOW: &str = "portflow-maxflow";
const MINCOST: &str = "portflow-mincost";
const ROUTE: &str = "portflow-route";
const LP: &str = "portflow-lp";
const POWER: &str = "portflow-power";
const RISK: &str = "portflow-risk";
const ENGINE: &str = "portflow-engine";
const CONTINGENCY: &str = "portflow-contingency";
const COST: &str = "portflow-cost";
const DRIVER: &str = "portflow";
const FORMATS: &str = "portflow-formats";
const IO: &str = "portflow-io";

const TOOLS: &[&str] = &["portflow-testkit", "xtask"];
const KERNELS: &[&str] = &[MAXFLOW, MINCOST, LP, POWER, ROUTE, RISK, ENGINE, CONTINGENCY, COST];
const GRAPHS: &[&str] = &["petgraph"];
const FILES: &[&str] =
    &["bincode", "csv", "encoding_rs", "flate2", "quick-xml", "serde_json", "tempfile"];
const TERMINALS: &[&str] =
    &["annotate-snippets", "anstream", "clap", "indicatif", "tracing-subscriber"];

/// Each crate of the product, lowest first, with what it knows nothing of. None knows the crates after it.
const LAYERS: &[(&str, &[&[&str]])] = &[
    (NUMBER, &[GRAPHS, FILES, TERMINALS]),
    (TYPING, &[GRAPHS, FILES, TERMINALS]),
    (GRAPH, &[&[TYPING], FILES, TERMINALS]),
    (SCHEDULE, &[&[NUMBER, TYPING], FILES, TERMINALS]),
    (FORMATS, &[&[SCHEDULE], TERMINALS]),
    (MAXFLOW, &[&[TYPING, SCHEDULE], FILES, TERMINALS]),
    (MINCOST, &[&[TYPING, GRAPH, SCHEDULE], FILES, TERMINALS]),
    (LP, &[&[NUMBER, TYPING, GRAPH, SCHEDULE], FILES, TERMINALS]),
    (POWER, &[&[NUMBER, TYPING, GRAPH, SCHEDULE], FILES, TERMINALS]),
    (ROUTE, &[&[TYPING, GRAPH, SCHEDULE], FILES, TERMINALS]),
    (RISK, &[&[TYPING, SCHEDULE], FILES, TERMINALS]),
    (ENGINE, &[FILES, TERMINALS]),
    (CONTINGENCY, &[FILES, TERMINALS]),
    (COST, &[&[MAXFLOW], FILES, TERMINALS]),
    (DRIVER, &[&[MAXFLOW, MINCOST], FILES, TERMINALS]),
    ("portflow-saved", &[&[MAXFLOW, MINCOST, LP, POWER, ROUTE, CONTINGENCY, COST], TERMINALS]),
    ("portflow-ask", &[KERNELS, TERMINALS]),
    (IO, &[KERNELS, TERMINALS]),
    ("portflow-report", &[KERNELS, TERMINALS]),
    ("portflow-cli", &[KERNELS, GRAPHS]),
    ("portflow-python", &[KERNELS, GRAPHS]),
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The crates of the product, each with its direct dependencies other than those for development.
fn product_crates() -> BTreeMap<String, BTreeSet<String>> {
    let metadata = |manifest: &str| {
        let arguments =
            ["metadata", "--format-version=1", "--no-deps", "--offline", "--manifest-path"];
        let output =
            Command::new(env!("CARGO")).args(arguments).arg(root().join(manifest)).output();
        serde_json::from_slice::<Value>(&output.unwrap().stdout).unwrap()
    };
    // The Python package is outside the workspace.
    let metadata = ["Cargo.toml", "crates/portflow-python/Cargo.toml"].map(metadata);
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let packages = metadata.iter().flat_map(|it| it["packages"].as_array().unwrap());
    packages
        .filter(|package| !TOOLS.contains(&name(package).as_str()))
        .map(|package| {
            let dependencies = package["dependencies"].as_array().unwrap().iter();
            (name(package), dependencies.filter(|on| on["kind"] != "dev").map(name).collect())
        })
        .collect()
}

#[test]
fn each_crate_depends_only_on_lower_ones_that_it_may_know() {
    let crates = product_crates();
    assert!(crates[DRIVER].contains(TYPING), "the metadata was misread");
    for (name, _) in LAYERS {
        assert!(crates.contains_key(*name), "{name} has a layer, and was not read");
    }
    for (name, dependencies) in &crates {
        let place = LAYERS.iter().position(|(layer, _)| layer == name);
        let place = place.unwrap_or_else(|| panic!("{name} has no layer"));
        for dependency in dependencies {
            let is_lower = LAYERS[..place].iter().any(|(layer, _)| layer == dependency);
            assert!(
                is_lower || !dependency.starts_with(DRIVER),
                "{name} must not depend upwards, on {dependency}"
            );
            let is_foreign = LAYERS[place].1.concat().contains(&dependency.as_str());
            assert!(!is_foreign, "{name} must know nothing of {dependency}");
        }
    }
}

#[test]
fn reading_a_file_builds_only_the_model() {
    let crates = product_crates();
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![FORMATS]);
    while let Some(name) = waiting.pop() {
        let ours = crates[name].iter().map(String::as_str).filter(|it| it.starts_with(DRIVER));
        waiting.extend(ours.filter(|&it| reached.insert(it)));
    }
    assert_eq!(reached, BTreeSet::from([NUMBER, TYPING, GRAPH]));
}

/// Such a re-export would let a crate reach one that its row forbids.
#[test]
fn no_crate_hands_on_another_in_hiding() {
    for (name, _) in LAYERS {
        let source =
            fs::read_to_string(root().join("crates").join(name).join("src/lib.rs")).unwrap();
        let mut hidden = source.split("#[doc(hidden)]").skip(1);
        let found = hidden.find(|item| item.trim_start().starts_with("pub use portflow"));
        assert_eq!(found.and_then(|item| item.split(';').next()), None, "in {name}");
    }
}
