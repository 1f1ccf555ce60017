//! A smaller network that behaves the same at its ports.

use std::sync::Arc as Shared;

use super::kron::Mesh;
use super::sums::Linear;
use crate::laws::{add_link, copy_laws};
use crate::physics::layout::Purpose;
use crate::physics::{Physics, Solved};
use crate::{Amount, Arc, Field, Interval, Network, NetworkBuilder, NodeId, Supply};

/// The typing of a part under physics: a reduced network that has the same flows and angles at its ports, in any assembly.
///
/// It holds the ports, the lines whose limits can bind, the controllable arcs and the free supplies. The other lines are
/// Kron-reduced, and fixed supplies move with them. Nothing inside has a name. Ask [`Solver::physics`](crate::Solver::physics)
/// of its [`network`](Self::network), or [join](crate::Solver::join) that with others. Its lines are no longer the real ones,
/// so it cannot answer for outages or for demand that goes short.
#[derive(Debug, Clone, PartialEq)]
pub struct Equivalent {
    network: Shared<Network>,
    has_costs: bool,
}

impl Equivalent {
    /// One that was saved.
    #[doc(hidden)]
    pub fn from_saved(network: Network, has_costs: bool) -> Self {
        Self { network: network.into(), has_costs }
    }

    /// The reduced network.
    pub fn network(&self) -> &Shared<Network> {
        &self.network
    }

    /// Whether the least cost of each assignment is kept too.
    pub fn has_costs(&self) -> bool {
        self.has_costs
    }
}

/// What a reduction keeps beside the behaviour at the ports.
#[derive(Clone, Copy)]
pub(super) struct Keep {
    pub(super) names: bool,
    pub(super) costs: bool,
}

impl Physics<'_> {
    /// The network's typing under physics, with or without its costs.
    ///
    /// # Errors
    /// If a cost that is kept is not convex, and as for [every question](Physics).
    pub fn equivalent(&self, with_costs: bool) -> Solved<Equivalent> {
        if with_costs {
            crate::physics::layout::Layout::new(*self, Purpose::Costs(&[]))?;
        }
        let keep = Keep { names: false, costs: with_costs };
        self.reduced(keep, |network| Equivalent::from_saved(network, with_costs))
    }

    /// The network of its [`equivalent`](Self::equivalent) without costs, in which what is left keeps its name.
    ///
    /// # Errors
    /// As for [every question](Physics).
    pub fn reduce(&self) -> Solved<Network> {
        self.reduced(Keep { names: true, costs: false }, |network| network)
    }

    fn reduced<T>(&self, keep: Keep, wrap: impl FnOnce(Network) -> T) -> Solved<T> {
        self.refuse_rules()?;
        let _span = tracing::debug_span!("reduce").entered();
        self.ask(Purpose::Flows, |run| {
            let (layout, mut linear) = (run.layout, Linear::new(run)?);
            let is_seen = self.network.ports().len() > 0 || keep.costs;
            let is_idle = if is_seen { linear.idle_lines()? } else { Vec::new() };
            let is_idle = |arc: Arc<'_>| {
                let line = layout.edges[arc.id().index()].line;
                line.is_some_and(|line| is_idle.get(line as usize) == Some(&true))
            };
            Ok(wrap(rebuild(self.network, keep, is_idle)))
        })
    }
}

/// To 15 digits, which drops the rounding from a sum of short decimals.
fn decimal(number: f64) -> Amount {
    format!("{number:.14e}").parse().expect("it is a finite decimal")
}

/// The supplies that stay at each node. Fixed ones go into the mesh, and the free ones of a node become one.
fn supplies(network: &Network, keep: Keep, mesh: &mut Mesh) -> Vec<Vec<Supply>> {
    let mut staying = vec![Vec::new(); network.declared_nodes().len()];
    let mut free: Vec<Option<Interval>> = vec![None; staying.len()];
    for (node, range, cost) in network.supply_terms() {
        let node = node.index();
        match cost.filter(|_| keep.costs) {
            Some(cost) => staying[node].push(Supply::new(range.clone()).costing(cost.clone())),
            None if range.lower() == range.upper() => mesh.inject(node, range.lower().to_f64()),
            None => free[node] = Some(free[node].take().map_or(range.clone(), |it| &it + range)),
        }
    }
    for (staying, free) in staying.iter_mut().zip(free) {
        staying.extend(free.map(|range| Supply::new(range).named("free")));
    }
    staying
}

/// Reduces a feasible network, given the lines whose limits may go.
pub(super) fn rebuild(network: &Network, keep: Keep, is_idle: impl Fn(Arc<'_>) -> bool) -> Network {
    let ends = |arc: Arc<'_>| {
        arc.from().into_iter().chain(arc.to()).map(|end| network.declared_node(end).index())
    };
    let has_capacity = |node| network.node_capacity(NodeId::new(node)).is_some();
    // What no port is connected to has a flow of its own, and shows only in the cost.
    let components = network.components();
    let mut is_seen = vec![keep.costs; components.count()];
    network.ports().for_each(|port| is_seen[components.of(port.node())] = true);
    let is_tied = network.has_further_ends() && network.ports().len() > 0;
    let is_seen = |node: usize| is_tied || is_seen[components.of(NodeId::new(node))];

    let mut mesh = Mesh::new(network.declared_nodes().len());
    let supplies = supplies(network, keep, &mut mesh);
    let pins = supplies.iter().enumerate().map(|(node, it)| !it.is_empty() || has_capacity(node));
    let (mut is_pinned, mut kept) = (pins.collect::<Vec<_>>(), Vec::new());
    for arc in network.declared_arcs().filter(|&arc| ends(arc).all(is_seen)) {
        let number = |field| arc.field(field).map_or(0.0, Amount::to_f64);
        let is_plain = arc.port().is_none() && !(keep.costs && arc.cost().is_some());
        if is_plain && *arc.bounds() == Interval::ZERO {
            continue;
        }
        let reactance = number(Field::Reactance);
        match ends(arc).collect::<Vec<_>>()[..] {
            [from, to]
                if is_plain && reactance != 0.0 && is_idle(arc) && !ends(arc).any(has_capacity) =>
            {
                mesh.add_line([from, to], reactance, number(Field::Shift));
            }
            _ => {
                let further = arc.further_ends().iter().map(|it| it.0.index());
                ends(arc).chain(further).for_each(|node| is_pinned[node] = true);
                kept.push(arc);
            }
        }
    }
    mesh.reduce(&is_pinned);

    let mut builder = NetworkBuilder::default();
    let mut copies = vec![NodeId::new(0); is_pinned.len()];
    for (index, supplies) in supplies.into_iter().enumerate() {
        if mesh.is_gone(index) || !is_seen(index) {
            continue;
        }
        let (node, number) = (NodeId::new(index), builder.draft().node_count() + 1);
        let name = if keep.names { network.node_name(node) } else { number.to_string().into() };
        let copy = builder.node(&*name);
        copies[index] = copy;
        let fixed = mesh.injection(index).map(decimal).map(|amount| {
            Supply::new(Interval::new(amount.clone(), amount).expect("it is finite")).named("fixed")
        });
        supplies.into_iter().chain(fixed).for_each(|it| builder.separate_supply(copy, it));
        network.node_capacity(node).inspect(|&it| builder.node_capacity(copy, it.clone()));
        network.position(node).filter(|_| keep.names).inspect(|&it| builder.position(copy, it));
    }
    let place = |node: NodeId| copies[network.declared_node(node).index()];
    for arc in kept {
        let bounds = arc.bounds().clone();
        let copy = match (arc.port(), arc.from().zip(arc.to())) {
            (Some(port), _) => {
                builder.port(port.name(), port.direction(), place(port.node()), bounds)
            }
            (None, ends) => {
                let ends = <[NodeId; 2]>::from(ends.expect("it is no port")).map(place);
                add_link(&mut builder, arc.name().filter(|_| keep.names), ends, bounds)
            }
        };
        copy_laws(&mut builder, arc, copy, place);
        arc.cost().filter(|_| keep.costs).into_iter().for_each(|it| builder.cost(copy, it));
    }
    for ([from, to], reactance) in mesh.lines() {
        let line = builder.arc(copies[from], copies[to], Interval::UNBOUNDED);
        builder.field(line, Field::Reactance, decimal(reactance));
    }
    // Files of networks need an arc.
    if builder.draft().arc_count() == 0 {
        builder.arc("1", "1", Interval::ZERO);
    }
    builder.build().expect("it is a part of a sound network")
}
