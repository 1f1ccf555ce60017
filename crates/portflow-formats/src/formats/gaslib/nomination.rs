//! GasLib's `.scn` files, which bound the flow at the entries and exits of a network.

use std::collections::HashSet;

use foldhash::HashMap;
use portflow_graph::ArcId;
use portflow_number::{Amount, Direction, Interval};
use portflow_typing::{Assignment, PortLabel};

use super::{UNITS, flow};
use crate::draft::Draft;
use crate::error::{Fault, Parsed, Place};
use crate::formats::xml::{Element, Xml, root_name};
use crate::spelling::SNAPSHOT;
use crate::words::{listed, quoted, suggestion};

const ROOT: &str = "boundaryValue";

/// Something of each port, and its direction, by its name.
type Ports<T> = HashMap<String, (T, Direction)>;

pub(crate) fn is_nomination(text: &str) -> bool {
    root_name(text) == Some(ROOT)
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Parsed {
    let ports = draft
        .network()
        .ports()
        .map(|port| (port.name().to_owned(), (port.arc().id(), port.direction())));
    let ports: HashMap<_, _> = ports.collect();
    if ports.is_empty() {
        return Err(Fault::whole(
            "this is a GasLib nomination: give the network's `.net` file with it",
        ));
    }
    let (asked, mut ids, mut chosen) = (draft.options.snapshot.as_deref(), Vec::new(), None);
    draft.heeds(&[SNAPSHOT]);
    Xml::read(text, ROOT, |xml, root| {
        xml.children(root, |xml, scenario| {
            if scenario.name != "scenario" {
                return Ok(());
            }
            let id = scenario.attribute("id")?.map(|id| id.value).unwrap_or_default();
            ids.push(id.clone());
            if chosen.is_some() || asked.is_some_and(|asked| asked != id) {
                return Ok(());
            }
            chosen = Some(id);
            xml.children(scenario, |xml, node| {
                if node.name == "node" { read_node(xml, node, &ports, draft) } else { Ok(()) }
            })
        })
    })?;
    let mut nominated = HashSet::new();
    if let Some(&(arc, _)) = draft.new_bounds.iter().find(|(arc, _)| !nominated.insert(*arc)) {
        let name = quoted(draft.network().arc(arc).name().unwrap_or(""));
        return Err(Fault::whole(format_args!(
            "{name} is nominated twice: give one nomination at a time"
        )));
    }
    match (chosen, asked) {
        (None, Some(asked)) => Err(Fault::whole(format_args!(
            "there is no scenario {}; there are {}",
            quoted(asked),
            listed(&ids)
        ))),
        (None, None) => Err(Fault::whole("there is no `scenario`")),
        (Some(id), None) if ids.len() > 1 => {
            draft.note(format_args!(
                "read the scenario {}, the first of {}; {SNAPSHOT} chooses another",
                quoted(&id),
                ids.len()
            ));
            Ok(())
        }
        _ => Ok(()),
    }
}

fn read_node<'a>(
    xml: &mut Xml<'a>,
    node: Element<'a>,
    ports: &Ports<ArcId>,
    draft: &mut Draft,
) -> Parsed {
    let id = node.require("id")?;
    let stated = stated_flow(xml, node, draft)?;
    if stated == [None, None] {
        return Ok(());
    }
    let (arc, _) = port_of(node, ports)?;
    let [lower, upper] = stated;
    let nominated =
        Interval::new(lower.unwrap_or(Amount::NEG_INFINITY), upper.unwrap_or(Amount::INFINITY))
            .map_err(|error| node.fault(error))?;
    let allowed = draft.network().arc(arc).bounds().clone();
    let bounds = nominated.intersection(&allowed).unwrap_or_else(|| {
        draft.warn(format_args!(
            "{} is nominated {nominated}, outside the network's {allowed}; the nomination was used",
            quoted(&id.value)
        ));
        // A bound on one side only is then met exactly.
        let finite =
            [nominated.lower(), nominated.upper()].map(|end| end.is_finite().then(|| end.clone()));
        let [lower, upper] =
            [0, 1].map(|end| finite[end].clone().or(finite[1 - end].clone()).unwrap_or_default());
        Interval::new(lower, upper).unwrap_or(nominated)
    });
    draft.new_bounds.push((arc, bounds));
    Ok(())
}

/// The least and the greatest flow that a node is nominated.
fn stated_flow<'a>(
    xml: &mut Xml<'a>,
    node: Element<'a>,
    draft: &mut Draft,
) -> Parsed<[Option<Amount>; 2]> {
    let mut stated: [Option<Amount>; 2] = [None, None];
    xml.children(node, |_, bound| match bound.name {
        "flow" => {
            let (kind, value) = (bound.require("bound")?, flow(bound, draft)?);
            let ends = match &*kind.value {
                "lower" => 0..1,
                "upper" => 1..2,
                "both" => 0..2,
                _ => return Err(kind.fault("a bound is `lower`, `upper` or `both`")),
            };
            let is_repeated = stated[ends]
                .iter_mut()
                .any(|end| end.replace(value.clone()).is_some_and(|it| it != value));
            if is_repeated { Err(bound.fault("this bound is given twice")) } else { Ok(()) }
        }
        "power" => {
            draft.builder.leave_out("power");
            draft.warn("bounds on `power` were left out; only `flow` is used");
            Ok(())
        }
        _ => Ok(()),
    })?;
    Ok(stated)
}

/// The port that a node names, which must run the way that the node's `type` says.
fn port_of<T: Copy>(node: Element, ports: &Ports<T>) -> Parsed<(T, Direction)> {
    let id = node.require("id")?;
    let name = quoted(&id.value);
    let &(port, direction) = ports.get(&*id.value).ok_or_else(|| {
        let mut names: Vec<_> = ports.keys().collect();
        names.sort_unstable();
        let hint = suggestion(&id.value, names);
        id.fault(format_args!("the network has no source or sink {name}{hint}"))
    })?;
    let (expected, other) = match direction {
        Direction::In => ("source", "exit"),
        Direction::Out => ("sink", "entry"),
        _ => return Ok((port, direction)),
    };
    match node.attribute("type")?.filter(|kind| kind.value == other) {
        Some(kind) => Err(kind.fault(format_args!("{name} is a {expected} in the network"))),
        None => Ok((port, direction)),
    }
}

/// Each scenario as values for `labels`, in the unit of `draft`, or else in the first that the file uses.
pub(crate) fn assignments(
    text: &str,
    labels: &[PortLabel],
    draft: &mut Draft,
) -> Parsed<Vec<(Place, Assignment)>> {
    let ports = labels.iter().map(|port| (port.name().to_owned(), (port.name(), port.direction())));
    let (ports, mut rows): (Ports<&str>, _) = (ports.collect(), Vec::new());
    Xml::read(text, ROOT, |xml, root| {
        xml.children(root, |xml, scenario| {
            if scenario.name == "scenario" {
                rows.push((scenario.tag.into(), fixed_flows(xml, scenario, &ports, draft)?));
            }
            Ok(())
        })
    })?;
    if let Some((unit, _)) = UNITS[1..].iter().find(|(_, size)| draft.gas_unit == Some(*size))
        && draft.options.flow_unit.is_none()
    {
        draft.warn(format_args!("the values are in {unit}, and the ports are taken to be too"));
    }
    if rows.is_empty() { Err(Fault::whole("there is no `scenario`")) } else { Ok(rows) }
}

fn fixed_flows<'a>(
    xml: &mut Xml<'a>,
    scenario: Element<'a>,
    ports: &Ports<&str>,
    draft: &mut Draft,
) -> Parsed<Assignment> {
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    xml.children(scenario, |xml, node| {
        if node.name != "node" {
            return Ok(());
        }
        let value = match stated_flow(xml, node, draft)? {
            [None, None] => return Ok(()),
            [Some(lower), Some(upper)] if lower == upper && lower.is_finite() => lower,
            _ => return Err(node.fault(
                "this node is nominated a range, and one value is needed: ranges are read with the `.net` file, as part of the network",
            )),
        };
        let (name, direction) = port_of(node, ports)?;
        if !seen.insert(name) {
            return Err(node.fault(format_args!("{} is nominated twice", quoted(name))));
        }
        // A two-way port's value counts what enters.
        let is_exit = node.attribute("type")?.is_some_and(|kind| kind.value == "exit");
        let is_reversed = is_exit && direction == Direction::Both;
        values.push((name.to_owned(), if is_reversed { -value } else { value }));
        Ok(())
    })?;
    Ok(values.into_iter().collect())
}
