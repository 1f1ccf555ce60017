//! DIMACS: a maximum-flow problem for a network with ports, and a minimum-cost one for a network without.

use std::fmt::Display;
use std::io::{self, Write};

use portflow_graph::{Amount, Arc, Direction, Interval};
use portflow_number::CostShape;

use super::{Declared, attributes, cannot_hold, json_string};
use crate::formats::dimacs::{ARC_COMMENT, OUTSIDE_COMMENT, PORT_COMMENT};
use crate::words::quoted;
use crate::{Format, WriteError};

/// An arc of the file, whose flow is never negative, between nodes that are numbered from 1.
struct Line<'a> {
    arc: Arc<'a>,
    is_backward: bool,
    ends: [usize; 2],
    lower: Amount,
    upper: Amount,
}

pub(super) fn write(network: Declared, output: &mut impl Write) -> Result<Vec<String>, WriteError> {
    let is_max = network.0.ports().len() > 0;
    check(network, is_max)?;
    let renamed = write_names(network, output)?;
    let mut left_out = network.node_details(Format::Dimacs);
    left_out.extend(
        renamed.then(|| "DIMACS numbers the nodes: their names are only in comments".to_owned()),
    );
    if network.arcs().any(|arc| arc.name().is_some() && arc.port().is_none()) {
        left_out.push("DIMACS leaves out the names of arcs".to_owned());
    }
    left_out.extend(attributes::left_out(Format::Dimacs, network.0.arc_attribute_keys()));
    left_out.extend(if is_max { write_max(network, output) } else { write_min(network, output) }?);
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
    network.arcs().try_for_each(|arc| check_bounds(arc, is_max))
}

fn check_bounds(arc: Arc, is_max: bool) -> Result<(), WriteError> {
    let bounds = arc.bounds();
    let fits = |bound: &Amount| is_whole(bound) || (is_max && !bound.is_finite());
    let why = match arc.port() {
        Some(_) if !bounds.lower().is_zero() => "its ports start at 0",
        _ if !fits(bounds.lower()) || !fits(bounds.upper()) => "its bounds are whole numbers",
        _ if is_max && !bounds.contains(&Amount::ZERO) => "it has lower bounds only without ports",
        _ => return Ok(()),
    };
    refuse(format_args!("the bounds {bounds} of {}, as {why}", quoted(&arc.to_string())))
}

/// Each arc as one line or two. Ports start at the node `outside[0]` or end at `outside[1]`, and have no line without them.
fn lines(network: Declared<'_>, outside: Option<[usize; 2]>) -> impl Iterator<Item = Line<'_>> {
    let numbered = move |arc| {
        let [from, to] = network.ends(arc).map(|end| end.map(|node| node.index() + 1));
        Some((arc, [from.or(outside.map(|it| it[0]))?, to.or(outside.map(|it| it[1]))?]))
    };
    network.arcs().filter_map(numbered).flat_map(|(arc, [from, to])| {
        let line = |is_backward, ends, bounds: Interval| {
            let (lower, upper) = (bounds.lower().clone().max(Amount::ZERO), bounds.upper().clone());
            Line { arc, is_backward, ends, lower, upper }
        };
        let bounds = arc.bounds();
        let backward = bounds.lower().is_negative().then(|| line(true, [to, from], -bounds));
        let has_forward = backward.is_none() || bounds.upper().is_positive();
        has_forward.then(|| line(false, [from, to], bounds.clone())).into_iter().chain(backward)
    })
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

/// The source and the sink, if the ports are just one unbounded input and one unbounded output elsewhere.
fn own_terminals(network: Declared) -> Option<[usize; 2]> {
    let [source, sink] = [Direction::In, Direction::Out].map(|direction| {
        let port = network.0.ports().find(|port| port.direction() == direction)?;
        (!port.arc().bounds().upper().is_finite()).then(|| port.node().index() + 1)
    });
    Some([source?, sink?]).filter(|_| network.0.ports().len() == 2 && source != sink)
}

/// The format has one source and one sink, so other ports become arcs from and to two more nodes.
fn write_max(network: Declared, output: &mut impl Write) -> io::Result<Vec<String>> {
    let (own, inner) = (own_terminals(network), network.0.node_count());
    let outside = own.is_none().then_some([inner + 1, inner + 2]);
    let [source, sink] = own.unwrap_or([inner + 1, inner + 2]);
    let nodes = inner.max(source).max(sink);
    for node in outside.into_iter().flatten() {
        writeln!(output, "{OUTSIDE_COMMENT} {node}")?;
    }
    let (mut count, mut unbounded) = (0, Vec::new());
    for line in lines(network, outside) {
        count += 1;
        let mark = if line.upper.is_finite() { "" } else { " inf" };
        unbounded.extend((!line.upper.is_finite()).then_some(line.ends));
        if let Some(port) = line.arc.port() {
            let (direction, name) = (port.direction(), json_string(port.name()));
            writeln!(output, "{ARC_COMMENT} {count} {direction}{mark} {name}")?;
        } else if !mark.is_empty() {
            writeln!(output, "{ARC_COMMENT} {count}{mark}")?;
        }
    }
    writeln!(output, "p max {nodes} {count}")?;
    if own.is_none() {
        writeln!(output, "n {source} s\nn {sink} t")?;
    }
    for port in network.0.ports().filter(|_| own.is_some()) {
        let number = port.node().index() + 1;
        if port.name() != number.to_string() {
            writeln!(output, "{PORT_COMMENT} {number} {}", json_string(port.name()))?;
        }
        writeln!(output, "n {number} {}", if number == source { 's' } else { 't' })?;
    }

    // No flow is more than a cut, so one more than the nearest finite cut is as good as no bound, and fits narrow integers.
    let side = reached(source, unbounded, nodes);
    let is_cut = |&Line { ends: [from, to], .. }: &Line| side[sink] || (side[from] && !side[to]);
    let cut = lines(network, outside).filter(is_cut).map(|line| line.upper);
    let stand_in = cut.filter(Amount::is_finite).sum::<Amount>() + Amount::from(1);
    for Line { ends: [from, to], upper, .. } in lines(network, outside) {
        writeln!(output, "a {from} {to} {}", if upper.is_finite() { &upper } else { &stand_in })?;
    }

    let lacks = |direction| network.0.ports().all(|port| port.direction() != direction);
    let remarks = [
        (network.0.has_costs(), "DIMACS leaves out the costs of a network with ports"),
        (lacks(Direction::In), "there is no `in` port, so the DIMACS source has no arcs"),
        (lacks(Direction::Out), "there is no `out` port, so the DIMACS sink has no arcs"),
        (
            side[sink],
            "the flow is unbounded, which DIMACS cannot say: other programs will find a finite one",
        ),
    ];
    Ok(those_that_apply(remarks))
}

/// For each node's number, whether these arcs lead to it from `start`.
fn reached(start: usize, mut arcs: Vec<[usize; 2]>, nodes: usize) -> Vec<bool> {
    arcs.sort_unstable();
    let (mut is_reached, mut stack) = (vec![false; nodes + 1], vec![start]);
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            let leaving = arcs[arcs.partition_point(|arc| arc[0] < node)..].iter();
            stack.extend(leaving.take_while(|arc| arc[0] == node).map(|arc| arc[1]));
        }
    }
    is_reached
}

fn write_min(network: Declared, output: &mut impl Write) -> io::Result<Vec<String>> {
    let count = lines(network, None).count();
    writeln!(output, "p min {} {count}", network.0.node_count())?;
    for (node, supply) in network.0.supplies() {
        writeln!(output, "n {} {}", node.index() + 1, supply.upper())?;
    }
    // Some of the costs would be taken for all.
    let keeps_costs = lines(network, None).all(|line| price(&line).is_some());
    for line in lines(network, None) {
        let cost = price(&line).filter(|_| keeps_costs).unwrap_or_default();
        let Line { ends: [from, to], lower, upper, .. } = line;
        writeln!(output, "a {from} {to} {lower} {upper} {cost}")?;
    }
    let supplies = || network.0.separate_supplies().map(|(_, supply)| supply);
    let are_separate = supplies().count() > network.0.supplies().len()
        || supplies().any(|supply| supply.name().is_some() || supply.cost().is_some());
    let asks_nothing = network.0.supplies().len() == 0 && !network.0.has_costs();
    Ok(those_that_apply([
        (asks_nothing, "there are no ports or supplies, so the DIMACS has no source and no sink"),
        (!keeps_costs, "DIMACS leaves out the costs, as not all are whole, linear and convex"),
        (are_separate, "DIMACS keeps only the sum of each node's supplies, without names or costs"),
    ]))
}

/// The cost of a unit on a line, if the format can say it.
fn price(line: &Line) -> Option<Amount> {
    let Some(cost) = line.arc.cost() else { return Some(Amount::ZERO) };
    let CostShape::PerUnit(with, against) = cost.shape() else { return None };
    let bounds = line.arc.bounds();
    // Flow would earn by going out along one line and back along the other.
    let pays_both_ways =
        bounds.lower().is_negative() && bounds.upper().is_positive() && *with < -against;
    let price = if line.is_backward { against } else { with };
    (is_whole(price) && !pays_both_ways).then(|| price.clone())
}

fn those_that_apply<const N: usize>(remarks: [(bool, &str); N]) -> Vec<String> {
    remarks.into_iter().filter(|&(applies, _)| applies).map(|(_, text)| text.to_owned()).collect()
}
