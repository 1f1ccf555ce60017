//! An assembly as one network, for the questions under physics.

use std::borrow::Cow;

use super::wiring::Wiring;
use super::{Assembly, AssemblyError, Member, Part};
use crate::laws::{LAWS, add_link, copy_laws, is_lossless};
use crate::{
    Amount, Arc, CompactTyping, Direction, Field, Network, NetworkBuilder, NodeId, Port, Solver,
};

impl Solver {
    /// The parts as one network with the assembly's open ports, to ask [`physics`](Self::physics) of. It keeps bounds, supplies,
    /// costs and the fields that physics obeys. A node is named `part:node`.
    ///
    /// Two bound ports become an arc. If both have a reactance, that arc is a line and ties their angles. Otherwise it is
    /// controllable.
    ///
    /// # Errors
    /// If the ports do not bind, a port has an efficiency, or a part is a typing for which no network is known.
    pub fn join(&self, assembly: &Assembly<'_>) -> Result<Network, AssemblyError> {
        let wiring = Wiring::new(assembly)?;
        let networks = assembly.members.iter().map(|member| self.network_of(member));
        let networks: Vec<Cow<'_, Network>> = networks.collect::<Result<_, _>>()?;
        let (mut builder, mut slots) = (NetworkBuilder::default(), Vec::new());
        for (member, network) in assembly.members.iter().zip(&networks) {
            let copies = copy_inside(&mut builder, &member.name, network);
            let node = |port: Port<'_>| copies[network.declared_node(port.node()).index()];
            slots.extend(network.ports().map(|port| (port, node(port))));
        }
        for (slot, &(port, node)) in (0..).zip(&slots) {
            let (name, arc) = (wiring.name(slot), port.arc());
            check_lossless(name, port)?;
            match wiring.partner(slot) {
                None => {
                    let copy = builder.port(name, port.direction(), node, arc.bounds().clone());
                    finish_copy(&mut builder, arc, copy, |node| node);
                }
                Some(partner) if slot < partner => {
                    bind(&mut builder, name, [(port, node), slots[partner as usize]]);
                }
                _ => {}
            }
        }
        builder.build().map_err(|error| AssemblyError::Unjoined { cause: error.to_string() })
    }

    fn network_of<'a>(&self, member: &'a Member<'_>) -> Result<Cow<'a, Network>, AssemblyError> {
        let network = match member.part() {
            Part::Network(network) => return Ok(Cow::Borrowed(network)),
            Part::Typing(typing) => self.asking(&CompactTyping::from(typing)).to_network()?,
            Part::Compact(typing) => self.asking(typing).to_network()?,
            Part::Graded(typing) => self.asking(typing.plain()).to_network()?,
        };
        let cause = format!("`{}` is a table, and must be saved as a network", member.name);
        network.map(Cow::Owned).ok_or(AssemblyError::Unjoined { cause })
    }
}

/// A node whose name no other has.
fn new_node(builder: &mut NetworkBuilder, mut name: String) -> NodeId {
    while builder.draft().find_node(&name).is_some() {
        name.push('\'');
    }
    builder.node(name)
}

pub(super) fn finish_copy(
    builder: &mut NetworkBuilder,
    arc: Arc<'_>,
    copy: crate::ArcId,
    place: impl Fn(NodeId) -> NodeId,
) {
    copy_laws(builder, arc, copy, place);
    arc.cost().into_iter().for_each(|cost| builder.cost(copy, cost));
}

/// Copies all but the ports, and gives the copy of each node.
fn copy_inside(builder: &mut NetworkBuilder, part: &str, network: &Network) -> Vec<NodeId> {
    let copy_node = |node| {
        let copy = new_node(builder, format!("{part}:{}", network.node_name(node)));
        network.supplies_at(node).for_each(|supply| builder.separate_supply(copy, supply));
        network.node_capacity(node).inspect(|&it| builder.node_capacity(copy, it.clone()));
        copy
    };
    let copies: Vec<NodeId> = network.declared_nodes().map(copy_node).collect();
    let place = |node| copies[network.declared_node(node).index()];
    for arc in network.declared_arcs() {
        if let Some(ends) = arc.from().zip(arc.to()) {
            let ends = <[NodeId; 2]>::from(ends).map(place);
            let copy = add_link(builder, arc.name(), ends, arc.bounds().clone());
            finish_copy(builder, arc, copy, place);
        }
    }
    copies
}

/// Whether a port adds nothing to its partner, as the receiving end of a cut arc does not.
fn is_bare(port: Port<'_>, partner: Port<'_>) -> bool {
    let inflow = |port: Port<'_>| match port.direction() {
        Direction::Out => -port.arc().bounds().clone(),
        _ => port.arc().bounds().clone(),
    };
    let (own, sent) = (inflow(port), -inflow(partner));
    let is_line = partner.arc().field(Field::Reactance).is_some();
    let is_neutral = |&field: &Field| match (field, port.arc().field(field)) {
        (Field::Reactance, Some(reactance)) => Amount::is_zero(reactance),
        (Field::Reactance, None) => !is_line,
        (_, value) => value.is_none(),
    };
    own.contains(sent.lower())
        && own.contains(sent.upper())
        && port.arc().cost().is_none()
        && LAWS.iter().all(is_neutral)
}

/// Turns each port into an arc that ends where the other does.
fn bind(builder: &mut NetworkBuilder, name: &str, [one, other]: [(Port<'_>, NodeId); 2]) {
    let (ports, junction) = match (is_bare(other.0, one.0), is_bare(one.0, other.0)) {
        (true, _) => (vec![one], other.1),
        (_, true) => (vec![other], one.1),
        _ => (vec![one, other], new_node(builder, name.to_owned())),
    };
    for (port, node) in ports {
        bind_end(builder, Some(name), port, [node, junction]);
    }
}

/// Adds a port as an arc between its node and a junction, with the same sign.
pub(super) fn bind_end(
    builder: &mut NetworkBuilder,
    name: Option<&str>,
    port: Port<'_>,
    [node, junction]: [NodeId; 2],
) {
    let ends = if port.direction() == Direction::Out { [node, junction] } else { [junction, node] };
    let copy = add_link(builder, name, ends, port.arc().bounds().clone());
    finish_copy(builder, port.arc(), copy, |node| node);
}

pub(super) fn check_lossless(name: &str, port: Port<'_>) -> Result<(), AssemblyError> {
    if is_lossless(port.arc()) {
        return Ok(());
    }
    let cause = format!(
        "the port `{name}` has an efficiency, which only an arc between two nodes can have. If it is a cut arc, split the \
         network under physics"
    );
    Err(AssemblyError::Unjoined { cause })
}
