//! Saved parts within a network. Each stands as one hub, and its inside is auxiliary, so it is never lost or listed.
//!
//! The hub has an unlimited supply if the part has any, and the part's own supplies are arcs from it. They thus keep to
//! their bounds, and never go short.

use portflow_number::{Amount, Cost, Interval};

use super::{Arc, ArcId, Network, NetworkBuilder, NodeId, OUTSIDE};

/// One connected piece of a saved part. Its points are numbered from 0, and the point `nodes` is its ground.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
#[expect(clippy::exhaustive_structs, reason = "only the project's own crates see it")]
pub struct Inside {
    pub part: String,
    pub nodes: u32,
    pub arcs: Vec<([u32; 2], Interval, Option<Cost>)>,
    /// Points, and the most that can leave each set of them. Only a question that knows of tables may be asked.
    pub tables: Vec<(Vec<u32>, std::sync::Arc<[Amount]>)>,
    /// The declared arcs and ports that end at the hub, each with the point that it meets.
    pub seats: Vec<(ArcId, u32)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Sealed {
    inside: std::sync::Arc<Inside>,
    /// Where its auxiliary nodes and arcs start.
    first: (usize, usize),
}

impl Sealed {
    fn node(&self, hub: NodeId, point: u32) -> NodeId {
        if point == self.inside.nodes { hub } else { NodeId::new(self.first.0 + point as usize) }
    }
}

impl Network {
    /// Whether it holds a saved part.
    #[doc(hidden)]
    pub fn has_sealed_parts(&self) -> bool {
        !self.sealed.is_empty()
    }

    /// The name of the saved part that a node stands for, or lies in.
    #[doc(hidden)]
    pub fn sealed_part(&self, node: NodeId) -> Option<&str> {
        Some(&self.sealed.get(&self.declared_node(node))?.inside.part)
    }

    /// The tables within saved parts, each as its nodes and the most that can leave each set of them.
    #[doc(hidden)]
    pub fn tables(&self) -> impl Iterator<Item = (Vec<NodeId>, &std::sync::Arc<[Amount]>)> {
        self.sealed.iter().flat_map(|(&hub, sealed)| {
            sealed.inside.tables.iter().map(move |(points, cuts)| {
                (points.iter().map(|&point| sealed.node(hub, point)).collect(), cuts)
            })
        })
    }

    pub(super) fn add_insides(&mut self) {
        for (hub, mut sealed) in self.sealed.clone() {
            sealed.first = (self.node_count(), self.arc_count());
            for point in 0..sealed.inside.nodes {
                self.auxiliary_node(hub, &point.to_string());
            }
            for (points, bounds, cost) in &sealed.inside.arcs {
                let arc =
                    self.push_arc(None, points.map(|it| sealed.node(hub, it)), bounds.clone());
                self.costs.set(arc, cost.clone());
            }
            for &(arc, point) in &sealed.inside.seats {
                let ends = self.ends[arc.index()].iter_mut();
                ends.filter(|end| **end == hub).for_each(|end| *end = sealed.node(hub, point));
            }
            self.sealed.insert(hub, sealed);
        }
    }

    pub(super) fn forget_inner_costs(&mut self) {
        for Sealed { inside, first: (_, first) } in self.sealed.values() {
            (*first..).take(inside.arcs.len()).for_each(|it| self.costs.set(ArcId::new(it), None));
        }
    }
}

impl<'a> Arc<'a> {
    /// The name of a saved part, if the arc has no end outside such parts.
    #[doc(hidden)]
    pub fn sealed_part(self) -> Option<&'a str> {
        let mut parts =
            self.from().into_iter().chain(self.to()).map(|it| self.network.sealed_part(it));
        let first = parts.next()??;
        parts.all(|part| part.is_some()).then_some(first)
    }

    /// For an arc within a saved part that only repeats the bounds of the arc that leads to it: that arc.
    #[doc(hidden)]
    pub fn repeated(self) -> Option<Self> {
        let (network, hub) = (self.network, self.network.declared_node(self.from()?));
        let sealed = network.sealed.get(&hub).filter(|_| self.is_auxiliary())?;
        let (inside, ends) = (&sealed.inside, network.ends[self.id.index()]);
        inside.seats.iter().find_map(|&(tie, point)| {
            let (tie, seat) = (network.arc(tie), sealed.node(hub, point));
            let leaves = ends.iter().position(|&end| end == seat)? == 0;
            let is_alone = inside.arcs.iter().filter(|it| it.0.contains(&point)).count() == 1;
            let is_same = match leaves == (tie.to() == Some(seat)) {
                true => self.bounds() == tie.bounds(),
                false => -self.bounds() == *tie.bounds(),
            };
            (is_alone && is_same && tie.sealed_part().is_none()).then_some(tie)
        })
    }
}

impl NetworkBuilder {
    /// Adds a hub under this name, with a number after it if the name is taken.
    #[doc(hidden)]
    pub fn new_hub(&mut self, part: &str) -> NodeId {
        let numbered = (2..).map(|copy| format!("{part} #{copy}"));
        let mut names = std::iter::once(part.to_owned()).chain(numbered);
        let name = names.find(|name| self.network.find_node(name).is_none());
        let hub = self.node(name.expect("there are more numbers than nodes"));
        self.mark_hub(hub);
        hub
    }

    /// Makes a hub stand for a piece of a saved part.
    #[doc(hidden)]
    pub fn seal(&mut self, hub: NodeId, inside: Inside) {
        let ends = inside.arcs.iter().flat_map(|arc| &arc.0);
        let mut points = ends.chain(inside.tables.iter().flat_map(|table| &table.0));
        if points.any(|&point| point == inside.nodes) {
            self.supply(hub, Interval::UNBOUNDED);
        }
        self.network.sealed.insert(hub, Sealed { inside: inside.into(), first: (0, 0) });
    }

    /// Makes a port an arc, by ending it at a node. Its id, its name and the sign of its flow stay.
    #[doc(hidden)]
    pub fn end_port_at(&mut self, port: ArcId, node: NodeId) {
        let network = &mut self.network;
        if let Ok(position) = network.ports.binary_search_by_key(&port, |&(arc, _)| arc) {
            network.ports.remove(position);
            let ends = network.ends[port.index()].iter_mut();
            ends.filter(|end| **end == OUTSIDE).for_each(|end| *end = node);
        }
    }
}
