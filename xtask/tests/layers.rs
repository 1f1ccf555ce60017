//! The crates depend on one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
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
const ENGINE: &str = "portflow-engine";
const DRIVER: &str = "portflow";
const FORMATS: &str = "portflow-formats";
const IO: &str = "portflow-io";

const TOOLS: &[&str] = &["portflow-testkit", "xtask"];
const KERNELS: &[&str] = &[MAXFLOW, MINCOST, LP, POWER, ROUTE, ENGINE];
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
    (ENGINE, &[FILES, TERMINALS]),
    (DRIVER, &[&[MAXFLOW], FILES, TERMINALS]),
    ("portflow-saved", &[KERNELS, TERMINALS]),
    ("portflow-ask", &[KERNELS, TERMINALS]),
    (IO, &[KERNELS, TERMINALS]),
    ("portflow-report", &[KERNELS, TERMINALS]),
    ("portflow-cli", &[KERNELS, GRAPHS]),
    ("portflow-python", &[KERNELS, GRAPHS]),
];

/// The crates of the product, each with its direct dependencies other than those for development.
fn product_crates() -> BTreeMap<String, BTreeSet<String>> {
    let arguments = ["metadata", "--format-version=1", "--no-deps", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let packages = metadata["packages"].as_array().unwrap().iter();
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
