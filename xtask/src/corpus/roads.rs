//! The link loads that are published with TNTP's networks.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

pub const NETWORKS: [&str; 2] = ["SiouxFalls", "Anaheim"];

/// The vehicles by which a link's load may differ. The fullest carry over ten thousand.
const MOST_DIFFERENCE: f64 = 0.01;

#[derive(Deserialize)]
struct Printed {
    arcs: Vec<Link>,
}

#[derive(Deserialize)]
struct Link {
    from: String,
    to: String,
    forward: f64,
}

pub fn check(binary: &Path, dir: &Path, name: &str) -> Result<()> {
    let [net, trips, flow] =
        ["net", "trips", "flow"].map(|part| dir.join(format!("data/tntp/{name}_{part}.tntp")));
    let mut command = Command::new(binary);
    command.arg("route").arg(net).arg("--demands").arg(trips);
    let output =
        command.args(["--objective", "equilibrium", "--gap", "1e-12", "--json"]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let Printed { arcs } = serde_json::from_slice(&output.stdout)?;
    let text = std::fs::read_to_string(flow)?;
    let rows = text.lines().filter_map(|line| match Vec::from_iter(line.split_whitespace())[..] {
        [from, to, load, _] => Some(((from, to), load.parse::<f64>().ok()?)),
        _ => None,
    });
    let published: HashMap<_, _> = rows.collect();
    ensure!(published.len() == arcs.len(), "{} links, not {}", arcs.len(), published.len());
    for Link { from, to, forward } in &arcs {
        let load =
            published.get(&(from, to)).with_context(|| format!("{from}->{to} is not published"))?;
        ensure!(
            (forward - load).abs() <= MOST_DIFFERENCE,
            "{from}->{to} carries {forward}, not {load}"
        );
    }
    Ok(())
}
