//! The points of a component in JSON: an inner node's number, a port's name, or `null` for the ground.

use foldhash::HashMap;
use portflow_formats::internal::{Json, JsonAmount, Object, Parsed, json_string};
use portflow_typing::{Amount, PortLabel};

/// The position of each port, by its name.
pub(super) struct Positions<'a>(HashMap<&'a str, u32>);

impl<'a> Positions<'a> {
    pub(super) fn new(ports: &'a [PortLabel]) -> Self {
        Self(ports.iter().map(PortLabel::name).zip(0..).collect())
    }

    pub(super) fn of(&self, name: Json<'_>) -> Parsed<u32> {
        self.0.get(&*name.text()?).copied().ok_or_else(|| name.fault("there is no such port"))
    }

    pub(super) fn of_each(&self, names: Json<'_>) -> Parsed<Vec<u32>> {
        names.items()?.into_iter().map(|name| self.of(name)).collect()
    }

    /// A point of a component that has these ports and so many inner nodes.
    pub(super) fn point(&self, own: &[u32], inner: u32, point: Option<Json<'_>>) -> Parsed<u32> {
        let terminal = match point.filter(|point| point.raw() != "null") {
            None => own.len(),
            Some(name) if name.raw().starts_with('"') => {
                own.binary_search(&self.of(name)?).map_err(|_| {
                    name.fault("this port is not among its component's, in their order")
                })?
            }
            Some(number) => {
                let node = number.raw().parse().ok().filter(|&node| node < inner);
                return node.ok_or_else(|| {
                    number.fault(format_args!("a node is a whole number below {inner}"))
                });
            }
        };
        Ok(inner.saturating_add(terminal as u32))
    }
}

pub(super) fn read_node_count(component: &Object<'_>) -> Parsed<u32> {
    let nodes = component.require("nodes")?;
    nodes.text()?.parse().map_err(|_| nodes.fault("this is no count of nodes"))
}

pub(super) fn read_amounts(list: Json<'_>) -> Parsed<Vec<Amount>> {
    list.items()?.into_iter().map(Json::amount).collect()
}

/// An object with no key but `keys`: a key that is passed over would change the typing.
pub(super) fn exactly<'a>(json: Json<'a>, keys: &[&str]) -> Parsed<Object<'a>> {
    let object = json.object()?;
    let other = object.others(keys).next().map(|(key, _)| key);
    other.map_or(Ok(object), |key| {
        Err(key.fault(format_args!("the keys here are {}", keys.join(", "))))
    })
}

/// The text of a point of a component that has the ports `own` and so many inner nodes.
pub(super) fn point(ports: &[PortLabel], own: &[u32], inner: usize, point: u32) -> String {
    match (point as usize).checked_sub(inner) {
        Some(terminal) => {
            own.get(terminal).map_or_else(|| "null".to_owned(), |&it| name(ports, it))
        }
        None => point.to_string(),
    }
}

pub(super) fn name(ports: &[PortLabel], port: u32) -> String {
    json_string(ports[port as usize].name()).to_string()
}

pub(super) fn amounts(amounts: &[Amount]) -> String {
    list(amounts.iter().map(|it| JsonAmount(it).to_string()), ", ")
}

pub(super) fn list(items: impl Iterator<Item = String>, between: &str) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(between))
}
