//! Checking printed flows, cuts and witnesses against the network.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use portflow::{Amount, Direction, Network, NodeId, PortSet, verify};
use portflow_io::{ReadOptions, Source, read_network};

use super::answer::{Answer, Nodes};

/// The network that the binary reads when it is given `arguments` in `dir`.
pub fn read(dir: &Path, arguments: &[String]) -> Result<Network> {
    let (mut sources, mut options) = (Vec::new(), ReadOptions::new());
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().with_context(|| format!("{argument} has no value"));
        options = match argument.as_str() {
            "--in" => options.port(Direction::In, value()?),
            "--out" => options.port(Direction::Out, value()?),
            "--port" => options.port(Direction::Both, value()?),
            "--capacity" => options.capacity(value()?),
            "--default-capacity" => options.default_capacity(value()?.parse::<Amount>()?),
            "--format" => options.format(value()?.parse()?),
            "--supplies" => options.supplies(),
            "--two-way" => options.two_way(),
            "--one-way" => options.one_way(),
            flag if flag.starts_with("--") => bail!("the corpus check does not know {flag}"),
            file => {
                sources.push(Source::path(dir.join(file)));
                options
            }
        };
    }
    Ok(read_network(sources, &options)?.into_network())
}

pub fn input_ports(network: &Network) -> PortSet {
    let inputs = network.ports().enumerate().filter(|(_, port)| port.direction() == Direction::In);
    inputs.map(|(position, _)| position).collect()
}

fn node(network: &Network, name: &str) -> Result<NodeId> {
    network.find_node(name).with_context(|| format!("`{name}` is not a node"))
}

fn nodes(network: &Network, set: &Nodes) -> Result<Vec<NodeId>> {
    set.nodes.iter().map(|name| node(network, name)).collect()
}

/// Checks the witness of an infeasible answer, and the flow and the cut of one that should have them.
pub fn check(network: &Network, answer: &Answer, has_flow: bool) -> Result<()> {
    if !answer.feasible {
        let witness = answer.witness.as_ref().context("there is no witness")?;
        let shortfall = verify::witness(network, &nodes(network, witness)?)?;
        ensure!(
            witness.shortfall.as_ref().is_some_and(|claim| claim.0 == shortfall),
            "the shortfall should be {shortfall}"
        );
        return Ok(());
    }
    if has_flow { check_flow(network, answer) } else { Ok(()) }
}

fn check_flow(network: &Network, answer: &Answer) -> Result<()> {
    let maximum = answer.flow.as_ref().map(|range| &range.max.0);
    if let Some(maximum) = maximum {
        ensure!(
            answer.value.as_ref().is_some_and(|value| value.0 == *maximum),
            "the value is not {maximum}"
        );
    }
    if maximum == Some(&Amount::INFINITY) {
        return Ok(());
    }
    let arcs = answer.arcs.as_ref().context("there are no arcs")?;
    let arcs: Vec<Amount> = arcs.iter().map(|arc| arc.flow.0.clone()).collect();
    let supplies = answer.supplies.iter().flatten();
    let supplies: Vec<_> = supplies
        .map(|(name, amount)| Ok((node(network, name)?, amount.0.clone())))
        .collect::<Result<_>>()?;
    let inputs = input_ports(network);
    let carried = verify::flow(network, &arcs, &supplies, &inputs)?;
    if let Some(maximum) = maximum {
        ensure!(carried == *maximum, "the arcs carry {carried}, not {maximum}");
        let side = nodes(network, answer.cut.as_ref().context("there is no cut")?)?;
        let allowed = verify::cut(network, &side, &inputs)?;
        ensure!(allowed.upper() == maximum, "the cut allows {allowed}, not just {maximum}");
    }
    Ok(())
}
