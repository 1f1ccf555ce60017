//! DIMACS: a maximum-flow problem for a network with ports, and a minimum-cost one for a network without.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};

use portflow_graph::{Amount, Arc, Direction, Interval, Port};

use super::{Declared, cannot_hold, json_string};
use crate::formats::dimacs::PORT_COMMENT;
use crate::words::quoted;
use crate::{Format, WriteError};

/// An arc of the file, between nodes that are numbered from 1.
type Line = ([usize; 2], Amount, Amount);

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<Vec<String>, WriteError> {
    let is_max = network.0.ports().len() > 0;
    check(network, is_max)?;
    let (terminals, nodes) = terminals(network);
    let lines = || {
        let mut terminals = terminals.iter();
        network.arcs().flat_map(move |arc| {
            let ends = network.ends(arc).map(|end| end.map(|node| node.index() + 1));
            let outside = if ends.contains(&None) { terminals.next().copied() } else { None };
            let is_direct = outside.is_some() && ends.contains(&outside);
            let ends = ends.map(|end| end.or(outside).expect("each port has a terminal"));
            one_way_lines(ends, arc.bounds()).filter(move |_| !is_direct)
        })
    };
    let renamed = write_names(network, output)?;
    writeln!(output, "p {} {nodes} {}", if is_max { "max" } else { "min" }, lines().count())?;
    write_nodes(network, &terminals, output)?;
    for ([from, to], lower, upper) in lines() {
        match is_max {
            true => writeln!(output, "a {from} {to} {upper}")?,
            false => writeln!(output, "a {from} {to} {lower} {upper} 0")?,
        }
    }
    let mut left_out = network.node_details(Format::Dimacs);
    left_out.extend(
        renamed.then(|| "DIMACS numbers the nodes: their names are only in comments".to_owned()),
    );
    if network.arcs().any(|arc| arc.name().is_some() && arc.port().is_none()) {
        left_out.push("DIMACS leaves out the names of arcs".to_owned());
    }
    Ok(left_out)
}

fn refuse<T>(what: impl Display) -> Result<T, WriteError> {
    Err(cannot_hold(Format::Dimacs, what))
}

fn is_whole(amount: &Amount) -> bool {
    amount.to_ratio().is_some_and(|ratio| ratio.is_integer())
}

fn check(network: Declared, is_max: bool) -> Result<(), WriteError> {
    network.check_no_node_capacity(Format::Dimacs)?;
    for (node, supply) in network.0.supplies() {
        if is_max || supply.lower() != supply.upper() || !is_whole(supply.upper()) {
            let why =
                if is_max { "in a network with ports" } else { "as it is not one whole number" };
            return refuse(format_args!(
                "the supply {supply} of node {}, {why}",
                quoted(&network.0.node_name(node))
            ));
        }
    }
    if let Some(port) =
        network.0.ports().find(|port| port.direction() == Direction::Both || port.name().is_empty())
    {
        return refuse(format_args!(
            "the port {}, as it has only named sources and sinks",
            quoted(port.name())
        ));
    }
    let mut taken = HashSet::new();
    let mut open = network.0.ports().filter(|port| !port.arc().bounds().upper().is_finite());
    if let Some(port) = open.find(|port| !taken.insert(port.node())) {
        return refuse(format_args!(
            "the port {}, as its node has another unbounded one",
            quoted(port.name())
        ));
    }
    network.arcs().try_for_each(|arc| check_bounds(arc, is_max))
}

fn check_bounds(arc: Arc, is_max: bool) -> Result<(), WriteError> {
    let bounds = arc.bounds();
    let why = match arc.port() {
        Some(_) if *bounds == Interval::NON_NEGATIVE => return Ok(()),
        Some(_) if !bounds.lower().is_zero() => "its ports start at 0",
        _ if !is_whole(bounds.lower()) || !is_whole(bounds.upper()) => {
            "its bounds are whole numbers"
        }
        _ if is_max && !bounds.contains(&Amount::ZERO) => "it has lower bounds only without ports",
        _ => return Ok(()),
    };
    refuse(format_args!("the bounds {bounds} of {}, as {why}", quoted(&arc.to_string())))
}

/// The number of each port's terminal, and how many nodes there then are. A bounded port needs a new node.
fn terminals(network: Declared) -> (Vec<usize>, usize) {
    let mut nodes = network.0.node_count();
    let terminal = |port: Port| {
        if !port.arc().bounds().upper().is_finite() {
            return port.node().index() + 1;
        }
        nodes += 1;
        nodes
    };
    (network.0.ports().map(terminal).collect(), nodes)
}

/// An arc as one or two whose flows are never negative.
fn one_way_lines([from, to]: [usize; 2], bounds: &Interval) -> impl Iterator<Item = Line> + use<> {
    let (lower, upper) = (bounds.lower().clone(), bounds.upper().clone());
    let backward = lower.is_negative().then(|| ([to, from], (-&upper).max(Amount::ZERO), -&lower));
    let has_forward = backward.is_none() || upper.is_positive();
    has_forward.then(|| ([from, to], lower.max(Amount::ZERO), upper)).into_iter().chain(backward)
}

/// Lists the nodes that are not named by their numbers, and says whether there are any.
fn write_names(network: Declared, output: &mut impl Write) -> io::Result<bool> {
    let mut any = false;
    for node in network.nodes() {
        let (number, name) = (node.index() + 1, network.0.node_name(node));
        if name != number.to_string() {
            writeln!(output, "c node {number} {}", json_string(&name))?;
            any = true;
        }
    }
    Ok(any)
}

fn write_nodes(network: Declared, terminals: &[usize], output: &mut impl Write) -> io::Result<()> {
    for (port, number) in network.0.ports().zip(terminals) {
        if port.name() != number.to_string() {
            writeln!(output, "{PORT_COMMENT} {number} {}", json_string(port.name()))?;
        }
        writeln!(
            output,
            "n {number} {}",
            if port.direction() == Direction::In { 's' } else { 't' }
        )?;
    }
    let mut supplies = network.0.supplies();
    supplies.try_for_each(|(node, supply)| {
        writeln!(output, "n {} {}", node.index() + 1, supply.upper())
    })
}
