//! The supply, arc, port or area that a name in a table means.

use std::collections::BTreeMap;

use foldhash::HashMap;
use portflow_graph::{Element, Interval, Network, NodeId, Supply};

use super::Names;
use super::arcs::Fits;
use crate::words::{field_key, listed, quoted, suggestion};

/// A word beside a name, which says what kind of thing is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hint {
    Demand,
    Producer,
    Arc,
    Area,
}

impl Hint {
    pub(crate) fn of(word: &str) -> Option<Self> {
        Some(match field_key(word).as_str() {
            "demand" | "load" => Self::Demand,
            "supply" | "supplymax" | "production" | "generation" => Self::Producer,
            "arc" | "port" => Self::Arc,
            "area" => Self::Area,
            _ => return None,
        })
    }
}

/// What a name means.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Meant {
    One(Element),
    /// The positions of an area's demands.
    Area(Vec<usize>),
}

pub(crate) struct Elements<'n> {
    pub(crate) network: &'n Network,
    pub(crate) supplies: Vec<(NodeId, Supply)>,
    nodes: Names<'n>,
    named: HashMap<String, Vec<Element>>,
    areas: BTreeMap<&'n str, Vec<usize>>,
}

/// Whether a supply consumes. One of size zero does if its name says so, or if it has nothing that a producer would.
pub(crate) fn consumes(supply: &Supply) -> bool {
    let is_bare = supply.cost().is_none() && supply.fields().next().is_none();
    match supply.name().map(str::to_lowercase) {
        _ if *supply.range() != Interval::ZERO => !supply.range().upper().is_positive(),
        Some(name) => name.contains("demand") || name.contains("load"),
        None => is_bare,
    }
}

impl<'n> Elements<'n> {
    pub(crate) fn new(network: &'n Network) -> Self {
        let supplies: Vec<_> = network.separate_supplies().collect();
        let (mut named, mut areas) =
            (HashMap::<_, Vec<_>>::default(), BTreeMap::<_, Vec<_>>::new());
        let area = network.attribute_keys().find(|key| field_key(key) == "area");
        for (position, (node, supply)) in supplies.iter().enumerate() {
            if let Some(name) = supply.name() {
                named.entry(name.to_owned()).or_default().push(Element::Supply(position));
            }
            if let Some(area) = area.and_then(|key| network.attribute(*node, key))
                && supply.range().upper().is_negative()
            {
                areas.entry(area).or_default().push(position);
            }
        }
        for arc in network.declared_arcs() {
            if let Some(name) = arc.name() {
                named.entry(name.to_owned()).or_default().push(Element::Arc(arc.id()));
            }
        }
        Self { network, supplies, nodes: Names::new(network), named, areas }
    }

    /// The positions of a node's supplies.
    pub(crate) fn at(&self, node: NodeId) -> std::ops::Range<usize> {
        self.supplies.partition_point(|it| it.0 < node)
            ..self.supplies.partition_point(|it| it.0 <= node)
    }

    pub(crate) fn node(&self, name: &str) -> Result<Option<NodeId>, String> {
        // A column of whole numbers with a gap in it is saved as floats.
        Ok(self.nodes.find(name)?.or_else(|| self.network.find_node(name.strip_suffix(".0")?)))
    }

    /// What a name means by itself, without a unit in brackets, or with a [`Hint`] before or after it. It is an error if
    /// several things fit.
    pub(crate) fn find(&self, text: &str, hint: Option<Hint>) -> Result<Option<Meant>, String> {
        let bare = text.split(['(', '[']).next().unwrap_or(text).trim_end();
        let marks = [' ', '_', ':', '.'];
        let before = bare
            .split_once(marks)
            .and_then(|(word, name)| Some((name.trim(), Some(Hint::of(word)?))));
        let after = bare
            .rsplit_once(marks)
            .and_then(|(name, word)| Some((name.trim(), Some(Hint::of(word)?))));
        for (name, hint) in [(text, hint), (bare, hint)].into_iter().chain(before).chain(after) {
            if let Some(meant) = self.exactly(name, hint)? {
                return Ok(Some(meant));
            }
        }
        Ok(None)
    }

    /// As [`find`](Self::find), and then by the only name that differs just in case. That takes a pass over all names.
    pub(crate) fn find_in_any_case(
        &self,
        text: &str,
        hint: Option<Hint>,
    ) -> Result<Option<Meant>, String> {
        if let Some(meant) = self.find(text, hint)? {
            return Ok(Some(meant));
        }
        let bare = text.split(['(', '[']).next().unwrap_or(text).trim_end();
        let mut alike: Vec<_> =
            self.names().filter(|name| name.eq_ignore_ascii_case(bare)).collect();
        alike.dedup();
        if let [name] = &alike[..] { self.find(name, hint) } else { Ok(None) }
    }

    fn exactly(&self, name: &str, hint: Option<Hint>) -> Result<Option<Meant>, String> {
        let suits = |element: &Element| match (*element, hint) {
            (_, None) => true,
            (Element::Supply(at), Some(Hint::Demand)) => consumes(&self.supplies[at].1),
            (Element::Supply(at), Some(Hint::Producer)) => !consumes(&self.supplies[at].1),
            (element, hint) => matches!((element, hint), (Element::Arc(_), Some(Hint::Arc))),
        };
        let mut fits: Vec<Element> =
            self.named.get(name).into_iter().flatten().copied().filter(suits).collect();
        if fits.iter().all(|it| matches!(it, Element::Arc(_))) {
            let own = self.node(name)?.into_iter().flat_map(|node| self.at(node));
            fits.extend(own.map(Element::Supply).filter(suits));
        }
        let is_load = |it: &Element| matches!(*it, Element::Supply(at) if self.supplies[at].1.name() == Some("load"));
        if hint == Some(Hint::Demand) && fits.iter().any(is_load) {
            fits.retain(is_load);
        }
        match fits[..] {
            [only] => return Ok(Some(Meant::One(only))),
            [] => {}
            _ => {
                let labels = listed(fits.iter().take(17).map(|it| it.label(self.network)));
                return Err(format!(
                    "{} could mean any of {labels}: use a supply's own name, or add the word `demand`, `supply` or `arc`",
                    quoted(name)
                ));
            }
        }
        let may_be_arc = name.starts_with('#') || name.contains("->") || name.contains(',');
        if may_be_arc && hint.is_none_or(|hint| hint == Hint::Arc) {
            let found = Fits::of_each(self.network, &[name])[0].only(self.network, name)?;
            return Ok(found.map(|(arc, _)| Meant::One(Element::Arc(arc))));
        }
        let is_area = matches!(hint, None | Some(Hint::Area | Hint::Demand));
        Ok(self.areas.get(name).filter(|_| is_area).cloned().map(Meant::Area))
    }

    fn names(&self) -> impl Iterator<Item = String> {
        let nodes =
            self.network.supplies().map(|(node, _)| self.network.node_name(node).into_owned());
        let supplies = self.supplies.iter().filter_map(|(_, supply)| supply.name());
        let arcs = self.network.declared_arcs().filter_map(|arc| arc.name());
        supplies.chain(arcs).map(str::to_owned).chain(nodes)
    }

    /// The message for a name that means nothing. `others` are the further names that would do.
    pub(crate) fn unknown(&self, name: &str, others: &[&str]) -> String {
        if let Ok(Some(_)) = self.node(name) {
            return format!(
                "the node {} has no such supply or demand; give it one in the network, if only of 0",
                quoted(name)
            );
        }
        let hint = suggestion(name, others.iter().map(|&it| it.to_owned()).chain(self.names()));
        format!("no supply, node, arc or port is named {}{hint}", quoted(name))
    }
}
